//! The rules on routes, as data.

use std::sync::Arc;

use conche_constraints::routing::Legs;

use super::integers::each;
use crate::{BadArgument, Constraint, Expr, Global};

/// A rule on routes. They are one circuit or subcircuit, which is a constraint of its own.
///
/// Each vehicle has a node, its *depot*. Its route is the stops from there to the next depot, so the node also stands
/// for the end of the vehicle before it. A stop that is its own successor is left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routed<X = Expr> {
    /// The successor of each node.
    pub next: Vec<X>,
    /// The vehicle of each node, as the rule [`Vehicles`](RouteRule::Vehicles) has it. There may be none if there is one
    /// vehicle, or if the rule has legs that are the same for all.
    pub vehicles: Vec<X>,
    /// The node of each vehicle.
    pub depots: Arc<[usize]>,
    /// What it says of the routes.
    pub rule: RouteRule<X>,
}

/// What a [`Routed`] says.
#[derive(Clone, Debug)]
pub enum RouteRule<X = Expr> {
    /// The circuit passes the depots in their order. Each node has the vehicle of its route, or -1 if it is left out.
    Vehicles,
    /// No vehicle ever carries more than its capacity.
    Capacity(Arc<Cargo>),
    /// A quantity grows along each route.
    Growth(Growth<X>),
    /// Each node has the cost of the leg that leaves it, or 0 if it is left out.
    Costs {
        /// One for each node.
        costs: Vec<X>,
        /// What each leg costs.
        legs: Arc<Legs>,
    },
    /// Of each pair of stops, both are left out, or one vehicle visits the first and later the second.
    Shipments(Arc<[(usize, usize)]>),
}

/// One kind of load. What a vehicle has picked up, less what it has dropped of that, is never below 0.
#[derive(Clone, PartialEq, Eq, derive_more::Debug)]
#[debug("Cargo for {} vehicles", capacities.len())]
pub struct Cargo {
    /// One for each vehicle.
    pub capacities: Vec<i64>,
    /// For each node, what is brought to it from the depot, which is at least 0.
    pub delivered: Vec<i64>,
    /// For each node, what is picked up there. It is negative where a shipment is dropped.
    pub picked_up: Vec<i64>,
}

/// `arriving[next[i]] >= leaving[i] + leg(i, next[i])`, for each node that is not left out and each leg that is not
/// [free](Legs::FREE). A vehicle that stays at home arrives with just what it left with.
#[derive(Clone, Debug)]
pub struct Growth<X = Expr> {
    /// For each node, the value with which a vehicle leaves it.
    pub leaving: Vec<X>,
    /// For each node, the value with which one arrives. At a stop, the two are usually one variable.
    pub arriving: Vec<X>,
    /// What each leg adds.
    pub legs: Arc<Legs>,
    /// Whether a leg adds no more than that, so that nothing waits.
    pub is_exact: bool,
    /// For each node, the value that it leaves with if it is left out. If there are none, it may have any.
    pub resting: Arc<[i64]>,
}

impl<X> Routed<X> {
    /// The `rule` on routes whose vehicles are all alike.
    pub fn new(next: Vec<X>, depots: Arc<[usize]>, rule: RouteRule<X>) -> Self {
        Self { next, vehicles: Vec::new(), depots, rule }
    }

    /// The number of its arcs, which is what posting it costs.
    pub fn arcs(&self) -> usize {
        self.next.len().pow(2)
    }

    /// The same rule with each argument passed through `to`.
    pub fn map<'a, Y>(&'a self, to: &mut impl FnMut(&'a X) -> Y) -> Routed<Y> {
        let (next, vehicles) = (each(&self.next, to), each(&self.vehicles, to));
        let rule = match &self.rule {
            RouteRule::Vehicles => RouteRule::Vehicles,
            RouteRule::Capacity(cargo) => RouteRule::Capacity(cargo.clone()),
            RouteRule::Growth(growth) => RouteRule::Growth(Growth {
                leaving: each(&growth.leaving, to),
                arriving: each(&growth.arriving, to),
                legs: growth.legs.clone(),
                is_exact: growth.is_exact,
                resting: growth.resting.clone(),
            }),
            RouteRule::Costs { costs, legs } => RouteRule::Costs { costs: each(costs, to), legs: legs.clone() },
            RouteRule::Shipments(pairs) => RouteRule::Shipments(pairs.clone()),
        };
        Routed { next, vehicles, depots: self.depots.clone(), rule }
    }

    /// The arguments that go with the successors: vehicles, loads, times and costs.
    pub fn carried(&self) -> impl Iterator<Item = &X> {
        let own: [&[X]; 2] = match &self.rule {
            RouteRule::Growth(growth) => [&growth.leaving, &growth.arriving],
            RouteRule::Costs { costs, .. } => [costs, &[]],
            RouteRule::Vehicles | RouteRule::Capacity(_) | RouteRule::Shipments(_) => [&[], &[]],
        };
        self.vehicles.iter().chain(own.into_iter().flatten())
    }
}

impl Routed {
    /// Whether it has an entry for each node or vehicle wherever it must, and vehicles if its rule tells them apart.
    /// No delivery may be negative.
    fn is_complete(&self) -> bool {
        let (nodes, count) = (self.next.len(), self.depots.len());
        let knows_vehicles = self.vehicles.len() == nodes || self.vehicles.is_empty() && count == 1;
        let fits = |legs: &Legs| {
            let places = legs.endpoints.iter().flat_map(|endpoint| [endpoint.row, endpoint.column]).flatten();
            let needed = places.max().map_or(0, |place| place as usize + 1);
            legs.endpoints.len() == nodes
                && legs.profiles.iter().all(|profile| profile.matrix.places() >= needed)
                && (self.vehicles.len() == nodes || self.vehicles.is_empty() && !legs.depend_on_vehicle())
        };
        let is_sound = match &self.rule {
            RouteRule::Vehicles => knows_vehicles,
            RouteRule::Capacity(cargo) => {
                knows_vehicles
                    && [cargo.capacities.len(), cargo.delivered.len(), cargo.picked_up.len()] == [count, nodes, nodes]
                    && cargo.delivered.iter().all(|&amount| amount >= 0)
            }
            RouteRule::Growth(Growth { leaving, arriving, legs, resting, .. }) => {
                fits(legs) && [leaving.len(), arriving.len()] == [nodes; 2] && [0, nodes].contains(&resting.len())
            }
            RouteRule::Costs { costs, legs } => fits(legs) && costs.len() == nodes,
            RouteRule::Shipments(pairs) => knows_vehicles && pairs.iter().all(|&(from, to)| from.max(to) < nodes),
        };
        is_sound && count > 0 && self.depots.iter().all(|&depot| depot < nodes)
    }
}

impl From<Routed> for Constraint {
    fn from(routed: Routed) -> Self {
        if !routed.is_complete() {
            return Self::refused(BadArgument::IncompleteRule);
        }
        Self::global(Global::Routed(Box::new(routed)))
    }
}
