//! Large neighbourhood search (Shaw): keep part of the best solution, and search the rest for a better one.

mod combination;
mod guided;
mod random;

pub use combination::Combination;
pub use guided::{Guide, Guided};
pub use random::{RandomNeighborhood, Shape};

use conche_engine::Atom;

use crate::moves::{Counter, Move, Schedule};
use crate::{DeadEnd, State};

/// A round whose work is limited may take this much in any case.
const SHORTEST_ROUND: u64 = 200_000;

/// Chooses what to keep of the best solution, whose values are in [`State::best_value`].
#[auto_impl::auto_impl(Box)]
pub trait Neighborhood: Send {
    /// Hears that there is a new best solution.
    fn record(&mut self, state: &mut State) {
        let _ = state;
    }

    /// Starts a round. The domains may not be at a fixpoint.
    fn open(&mut self, state: &mut State);

    /// The next atom to keep, or nothing once the round has them all. It is asked at each fixpoint, so it can
    /// follow propagation. An atom that is already true or false is passed over.
    fn fix(&mut self, state: &mut State) -> Option<Atom>;

    /// Hears that the round had no better solution, so that it should keep less.
    fn restrict_less(&mut self);

    /// Hears that the round was too large to finish.
    fn restrict_more(&mut self) {}

    /// Whether its rounds now keep nothing, so that one may run without a limit and end in a proof.
    fn is_complete(&self) -> bool;

    /// Whether its rounds must wait for a first solution, as they do by default.
    fn needs_solution(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// There is no solution yet, so the inner move has the whole tree.
    Seeking,
    Fixing,
    /// The inner move searches until its counter reaches this.
    Repairing(u64),
}

/// The move of large neighbourhood search. Another move finds the first solution and searches each round.
///
/// What a round keeps is pinned, so all that is learnt in it holds everywhere. It ends with a proof only if a
/// round that kept nothing, or what was learnt, gives one.
#[derive(Debug)]
pub struct Lns<M, N> {
    inner: M,
    neighborhood: N,
    failures: Schedule,
    counter: Counter,
    /// The rounds that met their limit since the last solution.
    timeouts: u64,
    /// The part of the work so far that a round may take, if it is limited, and the work at which this round ends.
    work_share: Option<f64>,
    work_end: u64,
    floor: usize,
    /// The best value and the count of solutions that the neighbourhood has heard of.
    recorded: (Option<i64>, u64),
    stage: Stage,
}

impl<M: Move, N: Neighborhood> Lns<M, N> {
    /// Rounds of `inner` in `neighborhood`. A round may have 100 failures at first, and more as rounds fail.
    pub fn new(inner: M, neighborhood: N) -> Self {
        let failures = Schedule::from_fn(|timeouts| 100 + timeouts);
        Self {
            inner,
            neighborhood,
            failures,
            counter: Counter::Failures,
            timeouts: 0,
            work_share: None,
            work_end: u64::MAX,
            floor: 0,
            recorded: (None, 0),
            stage: Stage::Seeking,
        }
    }

    /// Fast restarts: a round may have as many failures as `failures` gives for the number of rounds that have met
    /// their limit since the last solution.
    pub fn failures_per_round(self, failures: Schedule) -> Self {
        Self { failures, ..self }
    }

    /// Counts the length of a round in something else than failures.
    pub fn counting(self, counter: Counter) -> Self {
        Self { counter, ..self }
    }

    /// Also ends a round once it has taken this `share` of all the [work](State::work) so far. That is for an inner
    /// move whose nodes are dear. A round that keeps nothing is not limited.
    pub fn work_per_round(self, share: f64) -> Self {
        Self { work_share: Some(share), ..self }
    }

    fn has_news(&self, state: &State) -> bool {
        state.best().is_some() && self.recorded != (state.best(), state.solutions())
    }

    fn open_round(&mut self, state: &mut State) {
        if self.has_news(state) {
            (self.recorded, self.timeouts) = ((state.best(), state.solutions()), 0);
            self.neighborhood.record(state);
        }
        self.neighborhood.open(state);
        self.stage = Stage::Fixing;
    }
}

impl<M: Move, N: Neighborhood> Move for Lns<M, N> {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        if state.best().is_some() || !self.neighborhood.needs_solution() {
            return self.open_round(state);
        }
        self.stage = Stage::Seeking;
        self.inner.start(state);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        if self.stage == Stage::Fixing {
            while let Some(atom) = self.neighborhood.fix(state) {
                if state.truth(atom).is_none() {
                    state.pin(atom);
                    return true;
                }
            }
            let limit = if self.neighborhood.is_complete() { u64::MAX } else { self.failures.length(self.timeouts) };
            self.stage = Stage::Repairing(self.counter.read(state).saturating_add(limit));
            let share = self.work_share.filter(|_| !self.neighborhood.is_complete());
            self.work_end =
                share.map_or(u64::MAX, |share| (state.work() as f64 * (1.0 + share)) as u64 + SHORTEST_ROUND);
            self.inner.start(state);
            // What it has pinned must be decided before it is asked.
            if state.level() < state.pinned().len() {
                return true;
            }
        } else if self.work_share.is_some() && self.stage != Stage::Seeking && state.work() >= self.work_end {
            self.neighborhood.restrict_more();
            state.restart(self.floor);
            self.open_round(state);
            return true;
        }
        self.inner.extend(state)
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let outcome = match self.stage {
            Stage::Fixing => state.take_other_branch(dead_end),
            _ => self.inner.repair(state, dead_end),
        };
        match (outcome, self.stage) {
            (Err(last @ DeadEnd::Refuted(depth)), _) if depth <= self.floor => {
                state.unpin_to(self.floor);
                return Err(last);
            }
            _ if self.has_news(state) => {}
            (_, Stage::Seeking) => return outcome,
            // The inner move has given up on the whole tree, and would again.
            (Err(last @ DeadEnd::Abandoned(depth)), _) if depth <= self.floor => return Err(last),
            (Err(_), _) => self.neighborhood.restrict_less(),
            (Ok(()), Stage::Repairing(end)) if self.counter.read(state) >= end => {
                self.timeouts += 1;
                self.neighborhood.restrict_more();
            }
            (Ok(()), _) => return Ok(()),
        }
        state.restart(self.floor);
        self.open_round(state);
        Ok(())
    }

    fn inner(&self) -> Option<&dyn Move> {
        Some(&self.inner)
    }
}
