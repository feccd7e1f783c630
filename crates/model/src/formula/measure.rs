//! Numbers that follow from routes, such as the position of each stop. They get variables only once one of them is used.

use std::sync::Arc;

use conche_constraints::routing::Legs;

use super::global::tours;
use super::{Expr, Operator, RouteRule, Routed};
use crate::{Constraint, IntVar};

/// The variables of some routes, as [`Routed`] has them.
#[derive(Debug)]
pub(crate) struct RouteVars {
    pub(crate) next: Vec<IntVar>,
    pub(crate) vehicles: Vec<IntVar>,
    pub(crate) depots: Arc<[usize]>,
}

impl RouteVars {
    /// The constraint that these routes obey `rule`.
    pub(crate) fn obey(&self, rule: RouteRule) -> Constraint {
        let exprs = |vars: &[IntVar]| vars.iter().map(Expr::from).collect();
        Routed { next: exprs(&self.next), vehicles: exprs(&self.vehicles), depots: self.depots.clone(), rule }.into()
    }
}

/// Which legs a [`Measure`] adds up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// The one that leaves a node.
    Next,
    /// Those of its route before a stop. A depot has all the legs of its vehicle.
    Before,
    /// Those of its route after a stop, negated. A depot likewise has all.
    After,
}

/// A number for each node. That of a stop which is left out is 0.
#[derive(Debug)]
pub(crate) struct Measure {
    pub(crate) routes: Arc<RouteVars>,
    pub(crate) legs: Arc<Legs>,
    pub(crate) reach: Reach,
}

impl Measure {
    /// The number of one node.
    pub(crate) fn at(self: &Arc<Self>, node: usize) -> Expr {
        Operator::Measure(Arc::clone(self), node).apply(Vec::new())
    }

    /// The sum of them all.
    pub(crate) fn total(self: &Arc<Self>) -> Expr {
        (0..self.routes.next.len()).map(|node| self.at(node)).sum()
    }

    /// The number of each node, if these successors are routes and nothing overflows.
    pub(crate) fn evaluate(&self, next: &[i64]) -> Option<Vec<i64>> {
        let mut values = vec![0; next.len()];
        for (vehicle, tour) in tours(next, &self.routes.depots)?.into_iter().enumerate() {
            let (depot, profile) = (self.routes.depots[vehicle], self.legs.profile_of(vehicle as i64));
            let nodes = || [depot].into_iter().chain(tour.stops.iter().copied());
            let mut sum = 0_i64;
            for node in nodes() {
                let leg = self.legs.get(profile, node, next[node] as usize);
                values[node] = if self.reach == Reach::Next { leg } else { sum };
                sum = sum.checked_add(leg)?;
            }
            match self.reach {
                Reach::Next => {}
                Reach::Before => values[depot] = sum,
                Reach::After => nodes().for_each(|node| values[node] -= sum),
            }
        }
        Some(values)
    }
}
