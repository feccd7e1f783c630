//! The propagate-learn-move loop (after Jussien and Lhomme's unifying view of search algorithms).

use std::time::Instant;

use conche_engine::{Atom, Engine, Halt};

use super::{Search, Stage, Verdict};
use crate::learn::Creep;
use crate::solution::{completion, rule_out, rule_out_path};
use crate::state::Posting;
use crate::strategy::Strategy;
use crate::{DeadEnd, Outcome, Phase, Step};

type Judge<'a> = &'a mut dyn FnMut(&mut Engine) -> Verdict;

impl Search {
    /// Searches until the next solution, the end or a stop.
    ///
    /// A leaf is a solution only once `judge` accepts it, as [`Verdict::accept`] always does. Until then neither the
    /// monitors nor the objective hear of it. The judge may decide and propagate below the leaf; that is undone.
    pub fn advance(&mut self, mut judge: impl FnMut(&mut Engine) -> Verdict) -> Outcome {
        if let Stage::Over(outcome) = self.stage {
            return outcome;
        }
        let start = Instant::now();
        self.state.running_since = Some(start);
        let Err(outcome) = self.watched(|search| search.run(&mut judge));
        self.state.running_since = None;
        self.state.statistics.solve_time += start.elapsed();
        outcome
    }

    fn run(&mut self, judge: Judge<'_>) -> Result<std::convert::Infallible, Outcome> {
        if self.stage == Stage::Initializing {
            self.initialize()?;
        }
        loop {
            self.limits.enforce(&self.state, self.scale.as_ref())?;
            if self.stage == Stage::AtSolution {
                self.leave_solution()?;
            }
            match self.state.apply_cut().map_err(Halt::from).and_then(|()| self.state.engine.propagate()) {
                Ok(()) => self.descend(judge)?,
                Err(halt) => self.halted(halt)?,
            }
        }
    }

    fn initialize(&mut self) -> Result<(), Outcome> {
        if !self.mover.starts_early() {
            self.state.ask_for_constraints();
        }
        if self.state.posting == Posting::Wanted {
            return Err(Outcome::Unposted);
        }
        let start = Instant::now();
        let technique = self.state.credit("first propagation");
        let outcome = self.state.observed(Step::Initialize, |state| state.engine.propagate());
        self.state.credit(technique);
        self.state.statistics.initial_propagation_time += start.elapsed();
        if outcome == Err(Halt::Interrupted) {
            return self.halted(Halt::Interrupted);
        }
        self.completion = completion(&self.state);
        self.creep = Creep::default();
        self.learner.start(&mut self.state);
        self.mover.start(&mut self.state);
        self.stage = Stage::Searching;
        Ok(())
    }

    #[inline]
    fn descend(&mut self, judge: Judge<'_>) -> Result<(), Outcome> {
        let level = self.state.level();
        let state = &mut self.state;
        if level == 0 {
            state.engine.simplify();
        }
        if let Some(&atom) = state.pinned.get(level) {
            if state.holds(!atom) {
                return self.repair(DeadEnd::Refuted(level + 1));
            }
            state.decide(atom);
            return Ok(());
        }
        if let Some(objective) = state.objective().filter(|_| level == state.base) {
            state.raise_bound(state.min(objective));
        }
        let moved = self.creep.resume(state)
            || self.learner.resume(state)
            || state.observed(Step::OpenNode, |state| {
                self.mover.extend(state) || {
                    let next = self.completion.decide(state);
                    next.map(|next| state.decide(next)).is_some()
                }
            });
        if self.state.posting == Posting::Wanted {
            return Err(Outcome::Unposted);
        }
        if moved { Ok(()) } else { self.reach_leaf(judge) }
    }

    fn reach_leaf(&mut self, judge: Judge<'_>) -> Result<(), Outcome> {
        let changes = self.state.counters().changes;
        if let Err(halt) = self.state.engine.complete() {
            return self.halted(halt);
        }
        if self.state.counters().changes != changes {
            return Ok(());
        }
        let level = self.state.level();
        let verdict = judge(&mut self.state.engine);
        self.state.engine.backtrack_to(level);
        match verdict {
            Verdict::Accept => self.accept_leaf(),
            Verdict::Branch(atom) => {
                self.state.decide(atom);
                Ok(())
            }
            Verdict::Skip => self.skip_leaf(),
            // The next propagation fails.
            Verdict::Refute => Ok(()),
            Verdict::Abort => Err(self.close(Outcome::Aborted)),
        }
    }

    /// Rules the leaf out as if it were a solution, so that no move comes back to it, and notes what that costs.
    fn skip_leaf(&mut self) -> Result<(), Outcome> {
        let state = &mut self.state;
        let least = state.objective().map_or(i64::MIN, |objective| state.min(objective));
        state.least_skipped = state.least_skipped.min(least);
        state.skipped_leaves += 1;
        let may_come_back = state.is_logging() || self.mover.may_come_back();
        rule_out_path(state, state.level(), may_come_back).map_or(Ok(()), |dead_end| self.repair(dead_end))
    }

    fn accept_leaf(&mut self) -> Result<(), Outcome> {
        self.state.observed(Step::Solution, |state| {
            state.statistics.solutions += 1;
            if let Some(objective) = state.objective() {
                state.note_solution(state.min(objective));
                state.adopt_best(state.min(objective), state.vars().map(|var| state.min(var.view())).collect());
            }
        });
        self.stage = Stage::AtSolution;
        Err(Outcome::Solution)
    }

    fn leave_solution(&mut self) -> Result<(), Outcome> {
        self.stage = Stage::Searching;
        let state = &mut self.state;
        let is_cut_off = state.objective.as_ref().is_some_and(|objective| objective.cut < state.min(objective.view));
        let dead_end = if !is_cut_off {
            rule_out(state, state.is_logging() || self.mover.may_come_back())
        } else if self.learner.survives_restarts(state) {
            // Near the root, the cut simplifies clauses and stays out of the new ones.
            state.backtrack_to(state.base);
            state.find_backdoor();
            Some(DeadEnd::Repaired)
        } else {
            Some(DeadEnd::Refuted(state.level()))
        };
        dead_end.map_or(Ok(()), |dead_end| self.repair(dead_end))
    }

    #[inline]
    fn halted(&mut self, halt: Halt) -> Result<(), Outcome> {
        if halt != Halt::Conflict {
            return Err(self.cause_of_interruption());
        }
        self.state.note_failure();
        self.state.tell(Phase::Before, Step::Contradiction);
        let dead_end = if self.state.level() == 0 { DeadEnd::Refuted(0) } else { self.learner.record(&mut self.state) };
        self.state.tell(Phase::After, Step::Contradiction);
        self.repair(dead_end)
    }

    #[inline]
    fn repair(&mut self, dead_end: DeadEnd) -> Result<(), Outcome> {
        let outcome = match dead_end {
            DeadEnd::Refuted(depth) if depth <= self.state.base => Err(dead_end),
            _ => self.mover.repair(&mut self.state, dead_end),
        };
        outcome.map_err(|last| self.finish(last))?;
        self.learner.forget(&mut self.state);
        Ok(())
    }

    #[cold]
    fn finish(&mut self, last: DeadEnd) -> Outcome {
        let outcome = match last {
            DeadEnd::Refuted(depth) if !self.state.met_invented_bound() && !self.state.has_skipped_leaves() => {
                self.failed_assumptions = self.blame_assumptions(depth.min(self.state.base));
                self.state
                    .raise_bound(self.state.objective.as_ref().map_or(0, |objective| objective.cut.saturating_add(1)));
                Outcome::Exhausted
            }
            _ => Outcome::Inconclusive,
        };
        self.close(outcome)
    }

    fn close(&mut self, outcome: Outcome) -> Outcome {
        self.state.queued_nodes = 0;
        self.state.observed(Step::Close, |state| state.backtrack_to(0));
        self.stage = Stage::Over(outcome);
        outcome
    }

    /// The assumptions behind a dead end at `depth`: one that is false, or a failure under them.
    fn blame_assumptions(&mut self, depth: usize) -> Vec<Atom> {
        let state = &mut self.state;
        let mut levels: Vec<usize> = (1..=depth).collect();
        if state.is_logging() && depth > 0 {
            let last = state.pinned[depth - 1];
            if state.level() == depth - 1 && state.holds(!last) {
                levels = state.levels_behind(Some(!last));
                levels.push(depth);
            } else if state.has_failed() {
                let behind = state.levels_behind(None);
                if behind.iter().all(|&level| level <= depth) {
                    levels = behind;
                }
            }
        }
        levels.into_iter().map(|level| state.pinned[level - 1]).filter(|&atom| Some(atom) != state.selector).collect()
    }
}
