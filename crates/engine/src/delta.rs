//! The values that a variable has lost, for a propagator that reacts to each removal.
//!
//! Events do not carry their values, since few propagators want them and all would pay. One that does keeps the domain
//! as it last saw it, on a stack whose height is reversible.

use conche_domain::IntSet;
use conche_trail::Rev;

use crate::{Context, IntView, Notice, Setup, Store};

/// Tells one propagator which values of one variable have gone since it last asked. It follows backtracking.
///
/// Each question costs as much as reading the variable's [domain](Store::domain).
#[derive(Debug)]
pub struct Delta {
    x: IntView,
    seen: Vec<IntSet>,
    /// The place of the domain that was last seen on this branch.
    top: Rev<usize>,
}

impl Delta {
    fn take(&mut self, store: &mut Store) -> IntSet {
        let (top, now) = (store.get(self.top), store.domain(self.x));
        let removed = self.seen[top].intersection(&now.complement());
        if !removed.is_empty() {
            self.seen.truncate(top + 1);
            self.seen.push(now);
            store.trail.set(self.top, top + 1);
        }
        removed
    }
}

impl Setup<'_> {
    /// Starts to follow the values that `x` loses. The propagator must also subscribe to it.
    pub fn delta(&mut self, x: impl Into<IntView>) -> Delta {
        let x = x.into();
        Delta { x, seen: vec![self.domain(x)], top: self.trail_mut().cell(0) }
    }
}

impl Notice<'_> {
    /// The values that the variable has lost since the last call, whether one by one or by a bound.
    pub fn removed(&mut self, delta: &mut Delta) -> IntSet {
        delta.take(self.store)
    }
}

impl Context<'_> {
    /// The values that the variable has lost since the last call, whether one by one or by a bound.
    pub fn removed(&mut self, delta: &mut Delta) -> IntSet {
        delta.take(self.store)
    }
}
