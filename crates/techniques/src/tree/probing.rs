//! Probing: a Boolean value, or an end of a domain, that fails by propagation alone is removed.

use conche_engine::{Atom, Halt};
use conche_portfolio::{Info, Report, Shared, Technique, Turn};
use conche_search::State;

/// The work that removing a value is worth.
const REWARD: u64 = 20_000;
/// The work of a probe besides its propagation.
const WORK_PER_PROBE: u64 = 20;
/// After a pass over all the variables, it rests until the work has grown by this factor.
const REST: u64 = 4;

pub(super) struct Probing {
    info: Info,
    /// The next variable and side to try.
    cursor: usize,
    /// How many values beyond its end to try at once. It doubles while they fail.
    reach: i64,
    rest_until: u64,
    /// The rewards of the last turn, and its work.
    earned: u64,
    spent: u64,
}

impl Probing {
    pub(super) fn new(info: Info) -> Self {
        Self { info, cursor: 0, reach: 0, rest_until: 0, earned: 0, spent: 0 }
    }

    /// Probes until the work `end`, or until the engine fails or is interrupted.
    fn probe(&mut self, state: &mut State, end: u64) -> Result<(), Halt> {
        while state.work() <= end {
            let Some(var) = state.vars().nth(self.cursor / 2) else {
                self.cursor = 0;
                self.rest_until = REST * state.work();
                break;
            };
            let x = if self.cursor.is_multiple_of(2) { var.view() } else { -var.view() };
            if !state.is_fixed(x) && !state.is_ordinal(var) {
                let low_end = x.le(state.min(x).saturating_add(self.reach).min(state.max(x) - 1));
                if fails(state, low_end)? {
                    if self.reach == 0 {
                        self.earned += REWARD;
                    }
                    self.reach = self.reach.saturating_mul(2).saturating_add(1);
                    state.refute(!low_end, None);
                    state.engine_mut().propagate()?;
                    continue;
                }
            }
            self.cursor += 1;
            self.reach = 0;
        }
        Ok(())
    }
}

/// Whether propagation fails under `atom`.
fn fails(state: &mut State, atom: Atom) -> Result<bool, Halt> {
    let level = state.level();
    state.charge(WORK_PER_PROBE);
    let engine = state.engine_mut();
    engine.decide(atom);
    let outcome = engine.propagate();
    engine.backtrack_to(level);
    match outcome {
        Ok(()) => Ok(false),
        Err(Halt::Conflict) => Ok(true),
        Err(halt) => Err(halt),
    }
}

impl Technique for Probing {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, work: u64) -> Turn {
        let Some(state) = shared.state() else { return Turn::Idle };
        // A probe may come to rest on the stand-in for an unbounded side, which would cost the proof.
        if state.has_unbounded() || state.work() < self.rest_until || state.level() > state.pinned().len() {
            return Turn::Idle;
        }
        let start = state.work();
        self.earned = 0;
        // The search meets the failure or the interruption again when it propagates.
        let _ = self.probe(state, start + work);
        self.spent = state.work() - start;
        Turn::Worked
    }

    fn report(&self, _: &State) -> Report {
        Report { worth: self.earned as f64 / (1 + self.spent) as f64, has_gained: self.earned > 0 }
    }
}
