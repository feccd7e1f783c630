//! The variables that the constraints on routes have in common, and how they read the legs of a node.

use std::sync::Arc;

use conche_engine::{Atom, IntView, Past, Store};

use super::Legs;

/// The successor of each node, and its vehicle.
#[derive(Clone, Debug)]
pub struct RouteGraph {
    pub(super) next: Arc<[IntView]>,
    vehicles: Arc<[IntView]>,
}

impl RouteGraph {
    /// The successors must form a [subcircuit](super::subcircuit). `vehicles` are only read for legs that
    /// [depend on them](Legs::depend_on_vehicle), so there may be none.
    pub fn new(next: &[IntView], vehicles: &[IntView]) -> Self {
        Self { next: next.into(), vehicles: vehicles.into() }
    }

    /// The vehicle of `node`, if it matters to `legs`.
    #[inline]
    pub(super) fn vehicle(&self, legs: &Legs, node: usize) -> Option<IntView> {
        legs.depend_on_vehicle().then(|| self.vehicles[node])
    }

    /// The first and the last profile that `node` may have.
    #[inline]
    pub(super) fn profiles(&self, legs: &Legs, node: usize, store: &Store) -> (usize, usize) {
        self.vehicle(legs, node).map_or((0, 0), |x| (legs.profile_of(store.min(x)), legs.profile_of(store.max(x))))
    }

    /// Those that it may have had.
    pub(super) fn past_profiles(&self, legs: &Legs, node: usize, past: &Past<'_>) -> (usize, usize) {
        self.vehicle(legs, node).map_or((0, 0), |x| (legs.profile_of(past.min(x)), legs.profile_of(past.max(x))))
    }

    /// The atoms which say that `node` has one of these profiles.
    pub(super) fn among(&self, legs: &Legs, node: usize, (first, last): (usize, usize)) -> [Atom; 2] {
        let mut atoms = [Atom::TRUE; 2];
        if first > 0 {
            atoms[0] = self.vehicles[node].ge(legs.profiles[first].first_vehicle as i64);
        }
        if let Some(later) = legs.profiles.get(last + 1) {
            atoms[1] = self.vehicles[node].le(later.first_vehicle as i64 - 1);
        }
        atoms
    }

    /// The least successor of `node` above `after`.
    #[inline]
    pub(super) fn head_after(&self, node: usize, after: i64, store: &Store) -> Option<usize> {
        store.next(self.next[node], after).map(|head| head as usize).filter(|&head| head < self.next.len())
    }
}
