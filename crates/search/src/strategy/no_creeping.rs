//! A guard against decisions that step through a wide domain value by value.
//!
//! A strategy that leaves a makespan or a cost at its last value, or at its worst, gains only what the objective cut
//! forces. The search notices a variable that moves by 1 from one solution to the next, and this guard halves its
//! domain instead, the better half first. A strategy that wants a value inside a domain may also try one neighbour
//! after another, which moves no bound. The guard then splits the domain there.

use conche_engine::{Atom, Comparison, Var};

use super::Strategy;
use crate::{Decision, State};

/// A domain is split at a gap that is wider than this, if it has so many values and more values than holes.
const WIDEST_GAP: u64 = 16;
const MANY_VALUES: u64 = 1024;

/// A strategy whose decisions on a creeping variable are replaced by a bisection.
#[derive(Debug)]
pub struct NoCreeping<S>(pub S);

#[inline]
fn hasten(decision: Decision, state: &State) -> Decision {
    if let Some(x) = state.creeping(decision.atom().var()) {
        return x.le(state.min(x).midpoint(state.max(x) - 1)).into();
    }
    split_at_gap(decision.atom(), state).map_or(decision, Decision::from)
}

/// If `atom` assigns the value at the edge of a gap, the side of the gap that it is on.
#[inline]
fn split_at_gap(atom: Atom, state: &State) -> Option<Atom> {
    let (x, value) = (atom.var().view(), atom.value());
    let width = state.max(x).abs_diff(state.min(x));
    if atom.comparison() != Comparison::Equal || width < MANY_VALUES || state.size(x) < MANY_VALUES.max(width / 2) {
        return None;
    }
    for (x, value) in [(x, value), (-x, -value)] {
        if state.next(x, value)?.abs_diff(value) > WIDEST_GAP {
            return Some(x.le(value));
        }
    }
    None
}

impl<S: Strategy> Strategy for NoCreeping<S> {
    #[inline]
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        self.0.decide(state).map(|decision| hasten(decision, state))
    }

    fn decide_on(&mut self, var: Var, state: &mut State) -> Option<Decision> {
        self.0.decide_on(var, state).map(|decision| hasten(decision, state))
    }
}
