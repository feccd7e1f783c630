//! The priorities of propagators, by arity and cost.

use crate::{Level, Network, PropagatorId};

impl Network {
    /// The cost of a propagator from 1 to 7: its arity if that is at most 3, and otherwise 4 for linear time, 5 for
    /// less than quadratic, 6 for quadratic and 7 for more.
    pub fn priority(&self, propagator: PropagatorId) -> usize {
        self.priority_at_arity(propagator, self.scope(propagator).len())
    }

    /// The [`priority`](Self::priority) that counts only the variables that are not fixed.
    #[inline(always)]
    pub fn dynamic_priority(&self, propagator: PropagatorId) -> usize {
        let open = self.scope(propagator).iter().filter(|var| !self.store.is_fixed(var.view()));
        self.priority_at_arity(propagator, open.take(4).count())
    }

    #[inline]
    fn priority_at_arity(&self, propagator: PropagatorId, arity: usize) -> usize {
        if arity <= 3 { arity.max(1) } else { self.level(propagator).max(Level::Linear).number() }
    }
}
