//! A guard against solutions that each improve by 1.
//!
//! A strategy that leaves a makespan or a cost at its last value, or at its worst, gains only what the objective cut
//! forces. The search notices a variable that moves by 1 from one solution to the next, and this guard halves its
//! domain instead, the better half first.

use conche_engine::Var;

use super::Strategy;
use crate::{Decision, State};

/// A strategy whose decisions on a creeping variable are replaced by a bisection.
#[derive(Debug)]
pub struct NoCreeping<S>(pub S);

#[inline]
fn hasten(decision: Decision, state: &State) -> Decision {
    state.creeping(decision.atom().var()).map_or(decision, |x| x.le(state.min(x).midpoint(state.max(x) - 1)).into())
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
