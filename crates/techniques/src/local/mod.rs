//! Local search and large neighbourhoods as techniques. They work on the model, and the engine only checks what they
//! propose.

mod fixing;
mod rounds;
mod searches;

use std::sync::Arc;

use conche_local::{Annealing, Jump, Pattern, SearchSpace};
use conche_portfolio::{Candidate, Info, Report, Shared, Technique, Turn};
use conche_search::State;

pub(crate) use self::fixing::Fixing;
use self::rounds::Rounds;
use self::searches::LocalSearch;
use crate::SLICE;

pub(crate) fn jump(info: Info) -> Box<dyn Technique> {
    Local::boxed(info, |space, seed| Some(Jump::new(space, seed)))
}

pub(crate) fn annealing(info: Info) -> Box<dyn Technique> {
    Local::boxed(info, Annealing::new)
}

pub(crate) fn structural_lns(info: Info) -> Box<dyn Technique> {
    Local::boxed(info, |space, seed| Rounds::new(space, Pattern::ALL, seed))
}

pub(crate) fn earliest_start(info: Info) -> Box<dyn Technique> {
    Box::new(EarliestStart { info, has_dived: false })
}

/// The technique of a local search, which `make` gives at its first turn if the model has a use for it.
struct Local<S, F> {
    info: Info,
    make: F,
    search: Option<S>,
    /// The part of its work that it has charged for.
    charged: u64,
    was_promising: bool,
}

impl<S: LocalSearch, F: Fn(Arc<SearchSpace>, u64) -> Option<S> + Send + 'static> Local<S, F> {
    fn boxed(info: Info, make: F) -> Box<dyn Technique> {
        Box::new(Self { info, make, search: None, charged: 0, was_promising: false })
    }
}

impl<S: LocalSearch, F: Fn(Arc<SearchSpace>, u64) -> Option<S> + Send> Technique for Local<S, F> {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, work: u64) -> Turn {
        if !shared.wants_candidates() {
            return Turn::Done;
        }
        if S::NEEDS_SOLUTION && !shared.has_solution() {
            return Turn::Idle;
        }
        if self.search.is_none() {
            self.search = shared.search_space().and_then(|space| (self.make)(space, shared.seed()));
        }
        let Some(search) = &mut self.search else { return Turn::Done };
        if shared.total_work() < search.delay() {
            return Turn::Idle;
        }
        if let Some(solution) = shared.news() {
            search.hear_of(solution);
        }
        search.prepare(shared);
        let end = search.work() + work.max(SLICE);
        let mut found = None;
        self.was_promising = false;
        while search.work() < end && !shared.interrupt().is_due() {
            found = search.run(SLICE.min(end - search.work()), shared.interrupt()).or(found);
            self.was_promising |= search.is_promising();
            // A first solution is not kept waiting.
            if found.is_some() && !shared.has_solution() {
                break;
            }
        }
        shared.charge(search.work() - self.charged);
        self.charged = search.work();
        match found {
            Some(values) => Turn::Propose(Candidate::new(values)),
            None => Turn::Worked,
        }
    }

    fn report(&self, _: &State) -> Report {
        Report { has_gained: self.was_promising, ..Report::default() }
    }
}

/// It is for the schedules whose resources list scheduling cannot read, as when a length depends on a time. There it
/// gives a far better first solution than a general strategy does.
struct EarliestStart {
    info: Info,
    has_dived: bool,
}

impl Technique for EarliestStart {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, _: u64) -> Turn {
        if self.has_dived || !shared.wants_candidates() {
            return Turn::Done;
        }
        self.has_dived = true;
        let Some(space) = shared.search_space() else { return Turn::Done };
        if space.starts().len() == 0 || crate::schedules::instance(shared).is_some_and(|it| it.reads_all_resources()) {
            return Turn::Done;
        }
        Turn::Propose(Candidate::default().then_earliest(space.starts()))
    }
}
