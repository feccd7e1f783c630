//! Core-guided lower bounds for an objective that is a sum (OLL, as Gange, Berg, Demirović and Stuckey fit it to CP).
//!
//! A run assumes that the heavy terms are all at their least. A set of them that cannot be is a core: its sum is
//! then greater by at least 1, so that sum becomes a term of its own, and takes over weight from the core's terms.
//! Shorter runs first *minimise* the core, by trying to do without each term, and later *exhaust* it, by trying to
//! raise the bound of its sum alone.

mod at_most_ones;
mod terms;

use conche_portfolio::{Info, Report, Shared, Technique, Turn};
use conche_search::moves::{Move, Schedule};
use conche_search::strategy::{Sequence, Strategy};
use conche_search::{DeadEnd, State};

use self::terms::{Assumption, Terms};
use crate::ObjectiveSum;

/// The failures of the shortest run that seeks a core, and of a run that refines one.
const SHORTEST_RUN: u64 = 100;
const REFINING_RUN: u64 = 20;
/// Refining cores may take so many times the work of seeking them.
const REFINING_PER_SEEKING: u64 = 2;
/// Its worth while its bound closes little of the gap.
const MODEST_WORTH: f64 = 0.15;
/// A core of a few terms is little more than a bound on the objective, which any run can prove. So its worth grows with
/// the terms, up to so many.
const MANY_TERMS: usize = 20;

/// What the next run is for.
enum Task {
    /// Reading the at-most-ones, which comes first and needs no run.
    Prepare,
    Seek,
    /// These two together are a core, and the run leaves out the last of `untested`.
    Minimize {
        needed: Vec<Assumption>,
        untested: Vec<Assumption>,
    },
    /// The run assumes that this term is within `reach` of its least value.
    Exhaust {
        index: usize,
        reach: i64,
    },
}

/// How a run ended.
enum Answer {
    /// These of its assumptions cannot all hold.
    Core(Vec<Assumption>),
    Solution,
    Unknown,
}

/// The current run.
struct Run {
    assumed: Vec<Assumption>,
    /// The count of failures at which it ends.
    end: u64,
    /// The counts when it began.
    solutions: u64,
    work: u64,
}

/// The cores of one context.
struct Progress {
    terms: Terms,
    task: Task,
    /// The terms that are still to be exhausted.
    fresh: Vec<usize>,
    /// Only terms of this weight or more are assumed.
    stratum: i64,
    /// The runs since the last core.
    misses: u64,
    seeking_work: u64,
    refining_work: u64,
    /// The bound of the terms at first, when this turn began, and now.
    first_bound: i64,
    earlier_bound: i64,
    bound: i64,
}

pub(super) struct CoreGuided {
    info: Info,
    original: ObjectiveSum,
    strategy: Sequence,
    progress: Option<Progress>,
    /// There is none until the search has reached a fixpoint under the context alone.
    run: Option<Run>,
}

impl Progress {
    fn new(terms: Terms) -> Self {
        Self {
            terms,
            task: Task::Prepare,
            fresh: Vec::new(),
            stratum: i64::MAX,
            misses: 0,
            seeking_work: 0,
            refining_work: 0,
            first_bound: i64::MIN,
            earlier_bound: i64::MIN,
            bound: i64::MIN,
        }
    }

    fn may_refine(&self) -> bool {
        self.refining_work <= REFINING_PER_SEEKING * self.seeking_work
    }

    /// The next run, unless the engine must propagate first.
    fn ask(&mut self, state: &mut State) -> Option<Run> {
        self.bound = self.terms.least(state);
        if self.terms.tighten(state) {
            return None;
        }
        let (assumed, length) = match &self.task {
            Task::Prepare => {
                self.first_bound = self.bound;
                self.task = Task::Seek;
                at_most_ones::relax(&mut self.terms, state);
                return None;
            }
            Task::Seek => (self.heavy_terms(state), Schedule::luby(SHORTEST_RUN, 2).length(self.misses)),
            Task::Minimize { needed, untested } => ([needed, &untested[..untested.len() - 1]].concat(), REFINING_RUN),
            &Task::Exhaust { index, reach } => {
                let x = self.terms.list[index].1;
                (vec![Assumption { index, most: (state.min(x) + reach).min(state.max(x)) }], REFINING_RUN)
            }
        };
        assumed.iter().for_each(|&assumption| state.pin(self.terms.atom(assumption)));
        let end = state.failures().saturating_add(length);
        Some(Run { assumed, end, solutions: state.solutions(), work: state.work() })
    }

    /// The assumptions of the stratum, the heaviest first.
    fn heavy_terms(&mut self, state: &State) -> Vec<Assumption> {
        let mut open: Vec<Assumption> = self.terms.open(state).collect();
        open.sort_by_key(|&assumption| std::cmp::Reverse(self.terms.weight(assumption)));
        self.stratum = self.stratum.min(open.first().map_or(1, |&heaviest| self.terms.weight(heaviest)));
        open.retain(|&assumption| self.terms.weight(assumption) >= self.stratum);
        open
    }

    /// Takes the answer to the current task, and chooses the next one. The search is back at the context, or above it.
    fn hear(&mut self, answer: Answer, work: u64, state: &mut State) {
        let task = std::mem::replace(&mut self.task, Task::Seek);
        if matches!(task, Task::Seek) {
            self.seeking_work += work;
        } else {
            self.refining_work += work;
        }
        match (task, answer) {
            (Task::Seek, Answer::Core(mut core)) => {
                self.misses = 0;
                // The lightest go first, since the core gains the least of its weights.
                core.sort_by_key(|&assumption| std::cmp::Reverse(self.terms.weight(assumption)));
                self.minimize(Vec::new(), core, state);
            }
            (Task::Seek, answer) => self.widen(matches!(answer, Answer::Solution), state),
            (Task::Minimize { mut needed, mut untested }, Answer::Core(core)) => {
                needed.retain(|assumption| core.contains(assumption));
                untested.retain(|assumption| core.contains(assumption));
                self.minimize(needed, untested, state);
            }
            (Task::Minimize { mut needed, mut untested }, _) => {
                needed.extend(untested.pop());
                self.minimize(needed, untested, state);
            }
            (Task::Exhaust { index, reach }, Answer::Core(core)) if !core.is_empty() => {
                self.terms.require(state, !self.terms.atom(core[0]));
                self.task = Task::Exhaust { index, reach: 2 * reach + i64::from(self.is_wide(index, state)) };
            }
            (Task::Exhaust { index, reach: reach @ 1.. }, _) if self.may_refine() => {
                self.task = Task::Exhaust { index, reach: reach / 4 };
            }
            (Task::Exhaust { .. } | Task::Prepare, _) => self.exhaust_next(),
        }
    }

    /// Whether steps of 1 would be slow to raise the term at `index`.
    fn is_wide(&self, index: usize, state: &State) -> bool {
        const NARROW: u64 = 32;

        let x = self.terms.list[index].1;
        state.max(x).abs_diff(state.min(x)) > NARROW
    }

    /// Goes on with the core that these make together, or takes it as it is.
    fn minimize(&mut self, mut needed: Vec<Assumption>, untested: Vec<Assumption>, state: &mut State) {
        if !untested.is_empty() && needed.len() + untested.len() > 1 && self.may_refine() {
            self.task = Task::Minimize { needed, untested };
            return;
        }
        needed.extend(untested);
        match needed[..] {
            [] => {}
            [only] => {
                self.terms.require(state, !self.terms.atom(only));
                self.fresh.push(only.index);
                self.exhaust_next();
            }
            _ => self.terms.relax(&needed, 1),
        }
    }

    fn exhaust_next(&mut self) {
        if !self.may_refine() {
            self.fresh.clear();
        }
        self.task = self.fresh.pop().map_or(Task::Seek, |index| Task::Exhaust { index, reach: 0 });
    }

    /// After a run that found no core, makes the next one assume more: the waiting sums, or else lighter terms.
    fn widen(&mut self, has_solution: bool, state: &mut State) {
        self.misses += u64::from(!has_solution);
        if self.terms.has_waiting() {
            self.fresh.extend(self.terms.reformulate(state));
            return self.exhaust_next();
        }
        let lighter = self.terms.list.iter().map(|term| term.0).filter(|&weight| weight < self.stratum).max();
        self.stratum = lighter.unwrap_or(1).min(self.stratum - self.stratum / 3).max(1);
    }
}

impl Run {
    /// The assumptions behind the one that is pinned at `depth`, if that is false.
    fn core(&self, state: &mut State, floor: usize, depth: usize) -> Answer {
        let refuted = state.pinned()[depth - 1];
        if state.level() != depth - 1 || !state.holds(!refuted) {
            return Answer::Unknown;
        }
        let levels = state.levels_behind(Some(!refuted)).into_iter().chain([depth]);
        Answer::Core(levels.filter(|&level| level > floor).map(|level| self.assumed[level - floor - 1]).collect())
    }
}

impl CoreGuided {
    pub(super) fn new(info: Info, original: ObjectiveSum, strategy: Sequence) -> Self {
        Self { info, original, strategy, progress: None, run: None }
    }
}

impl Technique for CoreGuided {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, _: u64) -> Turn {
        match shared.state() {
            Some(state) if state.objective() == Some(self.original.view) && state.is_logging() => Turn::Search,
            _ => Turn::Idle,
        }
    }

    /// It is worth the square of the part of the gap that it has closed, less what it lags behind the best bound.
    fn report(&self, state: &State) -> Report {
        let modest = Report { worth: MODEST_WORTH, has_gained: false };
        let (Some(progress), Some(best)) = (&self.progress, state.best()) else { return modest };
        if progress.bound == progress.first_bound {
            return modest;
        }
        let [first, bound, best] = [progress.first_bound, progress.bound, best].map(|value| value as f64);
        let lag = state.bound().map_or(0.0, |proved| proved as f64 - bound).max(0.0);
        let closed = ((bound - first - lag) / (best - first).max(1.0)).clamp(0.0, 1.0);
        let worth = closed * closed * self.original.terms.len().min(MANY_TERMS) as f64 / MANY_TERMS as f64;
        Report {
            worth: worth.max(MODEST_WORTH),
            has_gained: worth > MODEST_WORTH && progress.bound > progress.earlier_bound,
        }
    }

    fn mover(&mut self) -> Option<&mut dyn Move> {
        Some(self)
    }

    fn as_move(&self) -> Option<&dyn Move> {
        Some(self)
    }
}

impl Move for CoreGuided {
    fn start(&mut self, state: &mut State) {
        self.progress.take_if(|progress| progress.terms.context != state.pinned());
        let progress = self.progress.get_or_insert_with(|| Progress::new(Terms::new(&self.original, state)));
        progress.earlier_bound = progress.bound;
        self.run = None;
    }

    fn extend(&mut self, state: &mut State) -> bool {
        let progress = self.progress.as_mut().expect("it has started");
        // Below a decision that a learner has made, the bounds say nothing of the whole problem.
        if self.run.is_none() && state.level() == progress.terms.context.len() {
            self.run = progress.ask(state);
            return true;
        }
        self.strategy.decide(state).map(|decision| state.decide(decision)).is_some()
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let progress = self.progress.as_mut().expect("it has started");
        let floor = progress.terms.context.len();
        let outcome = state.take_other_branch(dead_end);
        if let Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) = outcome
            && depth <= floor
        {
            return Err(last);
        }
        let Some(run) = &self.run else {
            state.restart(floor);
            return Ok(());
        };
        let answer = match outcome {
            _ if state.solutions() != run.solutions => Answer::Solution,
            Err(DeadEnd::Refuted(depth)) => run.core(state, floor, depth),
            Ok(()) if state.failures() < run.end => return Ok(()),
            _ => Answer::Unknown,
        };
        let work = state.work() - run.work;
        state.restart(floor);
        progress.hear(answer, work, state);
        self.run = None;
        Ok(())
    }
}
