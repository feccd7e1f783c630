//! Leaping over solutions that each improve by the same tiny step.
//!
//! A search order may leave the objective to move only as far as the cut forces it. Once that has happened many times
//! in a row, the search starts again and asks for twice the gain of the last solution, or for half of what is left.
//! The order is the same, so under a static one it reports some of the same solutions, and the same last one.

use conche_engine::{Atom, FAR};

use super::Move;
use crate::strategy::Strategy;
use crate::{DeadEnd, State};

/// Solutions creep once so many have repeated one of the last few gains, with this many such gains to go.
const CREEPING_SOLUTIONS: u32 = 16;
const RECENT_GAINS: usize = 4;
const CREEPING_GAP: i64 = 1024;

/// Another move, which is asked for ever greater gains if its solutions creep. Until then it changes nothing.
#[derive(Debug)]
pub struct Leaping<M> {
    inner: M,
    floor: usize,
    /// The demand on the objective that is pinned.
    leap: Option<Atom>,
    best: Option<i64>,
    gains: [i64; RECENT_GAINS],
    repeats: u32,
    /// A leap has found nothing below this.
    least: i64,
}

impl<M: Move> Leaping<M> {
    /// `inner`, with leaps.
    pub fn new(inner: M) -> Self {
        Self { inner, floor: 0, leap: None, best: None, gains: [0; RECENT_GAINS], repeats: 0, least: i64::MIN }
    }

    /// Takes note of a better solution, and gives the leap that should follow it.
    fn next_leap(&mut self, state: &State) -> Option<Atom> {
        let last = std::mem::replace(&mut self.best, state.best());
        let (Some(last), Some(best)) = (last, self.best) else {
            self.repeats = 0;
            return None;
        };
        let objective = state.objective()?;
        if best >= last || !state.wants_any_gain() || state.is_ordinal(objective.var()) {
            return None;
        }
        let (gain, gap) = (last.saturating_sub(best), best.saturating_sub(state.bound()?.max(self.least)));
        if self.repeats < CREEPING_SOLUTIONS {
            if gap / gain < CREEPING_GAP {
                self.repeats = 0;
            } else if self.gains.contains(&gain) {
                self.repeats += 1;
            }
            self.gains.rotate_right(1);
            self.gains[0] = gain;
            return None;
        }
        let step = gain.saturating_mul(2).max(self.gains[0]).min(gap / 2);
        self.gains[0] = step;
        // A far value could only be refuted by the stand-in for an unbounded side.
        if step > 1 && best - step > -FAR / 2 { Some(objective.le(best - step)) } else { None }
    }

    fn open_run(&mut self, leap: Option<Atom>, state: &mut State) {
        self.leap = leap;
        if let Some(atom) = leap {
            state.pin(atom);
        }
        self.inner.start(state);
    }
}

impl<M: Move> Move for Leaping<M> {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        self.least = i64::MIN;
        let leap = self.next_leap(state).or(self.leap);
        self.open_run(leap.filter(|_| state.best().is_some()), state);
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        // A move around this one may ask before the loop has decided the leap.
        state.level() < state.pinned().len() || self.inner.extend(state)
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let outcome = self.inner.repair(state, dead_end);
        if let Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) = outcome
            && depth <= self.floor
        {
            state.unpin_to(self.floor);
            return Err(last);
        }
        let has_improved = state.best() != self.best;
        let leap = if has_improved { self.next_leap(state) } else { None };
        let ends_leap = self.leap.is_some() && (has_improved || outcome.is_err());
        if !ends_leap && (leap.is_none() || outcome.is_err()) {
            return outcome;
        }
        // After a leap that finds nothing comes the plain search, so an optimum costs at most one more proof.
        let mut nogood = None;
        if let (Err(last), Some(failed), Some(objective)) = (outcome, self.leap, state.objective()) {
            self.least = objective.apply(failed.value()).saturating_add(1);
            if matches!(last, DeadEnd::Refuted(_)) {
                nogood =
                    Some(state.pinned()[..self.floor].iter().chain([&failed]).map(|&atom| !atom).collect::<Vec<_>>());
            }
        }
        state.restart_with_nogoods(self.floor);
        if let Some(nogood) = nogood {
            let _ = state.engine.add_clause(nogood);
        }
        self.open_run(leap, state);
        Ok(())
    }

    fn may_come_back(&self) -> bool {
        self.repeats == CREEPING_SOLUTIONS || self.inner.may_come_back()
    }

    fn strategy(&self) -> Option<&dyn Strategy> {
        self.inner.strategy()
    }

    fn inner(&self) -> Option<&dyn Move> {
        self.inner.inner()
    }

    fn describe(&self) -> String {
        self.inner.describe()
    }
}
