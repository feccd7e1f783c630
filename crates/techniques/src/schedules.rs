//! The searches on schedules and their bounds, as techniques.

use std::sync::Arc;

use conche_portfolio::{Candidate, Info, Report, Shared, Technique, Turn};
use conche_scheduling::{Instance, ListSearch, Search, ShopSearch, Tuning};
use conche_search::State;

use crate::SLICE;

/// From so many tasks on, the engine has little chance of a proof or of a better plan, and a search is worth its whole
/// share. With fewer, it is worth the fourth power of their part of that. The engine gets further on plain shops.
const MANY_TASKS: f64 = 120.0;
const MANY_TASKS_OF_SHOP: f64 = 280.0;
/// It is worth this part of that if the engine must complete its plans, or if it does not suit the instance.
const WORTH_IF_UNSUITED: f64 = 0.04;
/// A turn that has a better plan ends after so much for each task, which is several times what checking it takes.
const WORK_PER_PROPOSED_TASK: u64 = 5000;
/// Working out the bounds takes about so much for each task.
const WORK_PER_BOUNDED_TASK: u64 = 200;

pub(crate) fn lists(info: Info) -> Box<dyn Technique> {
    Searching::boxed(info, |instance, seed| Some(ListSearch::new(instance, Tuning::default(), seed)))
}

pub(crate) fn tabu(info: Info) -> Box<dyn Technique> {
    Searching::boxed(info, |instance, seed| ShopSearch::new(instance, Tuning::default(), seed))
}

pub(crate) fn bounds(info: Info) -> Box<dyn Technique> {
    Box::new(Bounding { info, has_run: false })
}

/// The one reading of the schedule. The first to ask pays for it.
pub(crate) fn instance(shared: &mut Shared<'_>) -> Option<Arc<Instance>> {
    let mut work = 0;
    let instance = shared.reading(|structure| Instance::new(structure).inspect(|instance| work = instance.work()));
    shared.charge(work);
    instance
}

struct Searching<S> {
    info: Info,
    make: fn(Arc<Instance>, u64) -> Option<S>,
    search: Option<S>,
    tasks: u64,
    worth_by_size: f64,
    is_whole: bool,
    /// The part of its work that it has charged for.
    charged: u64,
}

impl<S: Search + Send + 'static> Searching<S> {
    fn boxed(info: Info, make: fn(Arc<Instance>, u64) -> Option<S>) -> Box<dyn Technique> {
        Box::new(Self { info, make, search: None, tasks: 0, worth_by_size: 0.0, is_whole: false, charged: 0 })
    }

    fn prepare(&mut self, shared: &mut Shared<'_>) -> Option<()> {
        let instance = instance(shared)?;
        let search = (self.make)(Arc::clone(&instance), shared.seed())?;
        self.tasks = instance.task_count() as u64;
        let many = if instance.is_shop() && instance.has_one_goal() { MANY_TASKS_OF_SHOP } else { MANY_TASKS };
        self.worth_by_size = (self.tasks as f64 / many).min(1.0).powi(4);
        self.is_whole = instance.is_whole();
        self.search = Some(search);
        Some(())
    }
}

impl<S: Search + Send + 'static> Technique for Searching<S> {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, work: u64) -> Turn {
        if !shared.wants_candidates() || (self.search.is_none() && self.prepare(shared).is_none()) {
            return Turn::Done;
        }
        let Some(search) = &mut self.search else { return Turn::Done };
        if let Some(solution) = shared.news() {
            search.compete_with(&solution);
        }
        let end = search.work() + work.max(SLICE);
        // A plan is not kept waiting for long, since it is lost if the solve stops before it is checked.
        let enough = search.work() + if shared.has_solution() { WORK_PER_PROPOSED_TASK * self.tasks } else { 0 };
        while search.work() < end && !shared.interrupt().is_due() {
            if search.run(SLICE.min(end - search.work())) && search.work() >= enough {
                break;
            }
        }
        shared.charge(search.work() - self.charged);
        self.charged = search.work();
        search.take_best().map_or(Turn::Worked, |values| Turn::Propose(Candidate::new(values)))
    }

    fn report(&self, _: &State) -> Report {
        let is_suited = self.is_whole && self.search.as_ref().is_some_and(S::is_suited);
        Report { worth: self.worth_by_size * if is_suited { 1.0 } else { WORTH_IF_UNSUITED }, ..Report::default() }
    }
}

struct Bounding {
    info: Info,
    has_run: bool,
}

impl Technique for Bounding {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, _: u64) -> Turn {
        // A first solution is not kept waiting.
        if shared.best().is_none() {
            return Turn::Idle;
        } else if std::mem::replace(&mut self.has_run, true) {
            return Turn::Done;
        }
        let Some(instance) = instance(shared) else { return Turn::Done };
        shared.charge(WORK_PER_BOUNDED_TASK * instance.task_count() as u64);
        instance.lower_bound().map_or(Turn::Done, Turn::Prove)
    }
}
