//! The search on routes and their bounds, as techniques.

use conche_portfolio::{Candidate, Info, Report, Shared, Technique, Turn};
use conche_routing::{RouteBounds, RouteSearch, Tuning};
use conche_search::State;

use crate::SLICE;

/// From so many stops on, or cities of a plain tour, the engine has little chance of a proof or of a better plan, and
/// the search is worth its whole share. With fewer, it is worth the square of their part of that.
const MANY_STOPS: f64 = 200.0;
const MANY_CITIES: f64 = 1000.0;
/// While it has no plan, it asks the engine to complete one that breaks side constraints, so many times. The first
/// comes after this much work for each stop, and each later one after four times as much.
const MOST_GUESSES: u32 = 4;
const WORK_BEFORE_GUESS: u64 = 400_000;
/// The first bound tells a user far more than the later ones, which get this part of its share.
const WORTH_OF_LATER_BOUNDS: f64 = 0.25;

pub(crate) fn search(info: Info) -> Box<dyn Technique> {
    Box::new(Searching { info, search: None, charged: 0, guesses: 0 })
}

pub(crate) fn bounds(info: Info) -> Box<dyn Technique> {
    Box::new(Bounding { info, bounds: None, charged: 0, has_bound: false })
}

struct Searching {
    info: Info,
    search: Option<RouteSearch>,
    /// The part of its work that it has charged for.
    charged: u64,
    guesses: u32,
}

impl Technique for Searching {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, work: u64) -> Turn {
        if !shared.wants_candidates() {
            return Turn::Done;
        }
        if self.search.is_none() {
            let seed = shared.seed();
            self.search = shared.with_structure(|structure| RouteSearch::new(structure, Tuning::default(), seed));
        }
        let Some(search) = &mut self.search else { return Turn::Done };
        if let Some(solution) = shared.news() {
            search.compete_with(&solution);
        }
        if let Some(limit) = shared.greatest_objective() {
            search.limit(limit);
        }
        let end = search.work() + work.max(SLICE);
        while search.work() < end && !shared.interrupt().is_due() {
            // A first solution is not kept waiting.
            if search.run(SLICE.min(end - search.work())) && !shared.has_solution() {
                break;
            }
        }
        let mut found = search.take_best();
        let is_stuck = search.work() > (WORK_BEFORE_GUESS * search.stops() as u64) << (2 * self.guesses);
        if found.is_none() && !shared.has_solution() && is_stuck && self.guesses < MOST_GUESSES {
            found = search.guess();
            self.guesses += u32::from(found.is_some());
        }
        shared.charge(search.work() - self.charged);
        self.charged = search.work();
        found.map_or(Turn::Worked, |values| Turn::Propose(Candidate::new(values)))
    }

    fn report(&self, _: &State) -> Report {
        let size = |it: &RouteSearch| it.stops() as f64 / if it.is_plain_tour() { MANY_CITIES } else { MANY_STOPS };
        Report { worth: self.search.as_ref().map_or(0.0, size).powi(2), ..Report::default() }
    }
}

struct Bounding {
    info: Info,
    bounds: Option<RouteBounds>,
    charged: u64,
    has_bound: bool,
}

impl Technique for Bounding {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, work: u64) -> Turn {
        // A first solution is not kept waiting.
        let Some(best) = shared.best() else { return Turn::Idle };
        if self.bounds.is_none() {
            self.bounds = shared.with_structure(RouteBounds::new);
        }
        let Some(bounds) = &mut self.bounds else { return Turn::Done };
        if bounds.is_done() {
            return bounds.take_tour().map_or(Turn::Done, |tour| Turn::Propose(Candidate::new(tour)));
        }
        let (end, mut bound) = (bounds.work() + work.max(SLICE), None);
        while bounds.work() < end && !bounds.is_done() && !shared.interrupt().is_due() {
            bound = bounds.run(SLICE, Some(best));
        }
        shared.charge(bounds.work() - self.charged);
        self.charged = bounds.work();
        self.has_bound |= bound.is_some();
        bound.map_or(Turn::Worked, Turn::Prove)
    }

    fn report(&self, _: &State) -> Report {
        let worth = if self.has_bound { WORTH_OF_LATER_BOUNDS } else { 1.0 };
        Report { worth, has_gained: self.bounds.as_ref().is_some_and(RouteBounds::is_solving) }
    }
}
