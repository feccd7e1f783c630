//! Routes for vehicles, as one circuit that has a node for each stop and a depot for each vehicle.
//!
//! A [`Dispatch`] describes real fleets, and `posting.rs` turns it into rules. `identical.rs` has the shorter calls for
//! vehicles that are all alike. Either way the result is [`Routes`], whose parts are expressions.

mod arcs;
mod diagnosis;
mod dispatch;
mod identical;
mod layout;
mod posting;
#[cfg(feature = "serde")]
mod sending;
mod timetable;
mod validation;

use std::sync::Arc;

use conche_constraints::Strength;
use conche_constraints::routing::{Endpoint, Legs, Profile, TravelMatrix};
use conche_domain::IntSet;

pub use self::dispatch::{Dispatch, Fleet, Stop};
pub use self::timetable::{Timetable, Trip, Visit};
use crate::constraints::subcircuit;
use crate::formula::{Measure, Operator, Reach, RouteVars};
use crate::{BadArgument, Constraint, Expr, IntVar, Model, RouteRule};

/// A circuit with more nodes is not pruned by connectivity, which takes quadratic time at each decision.
const MOST_CONNECTED: usize = 250;

/// The routes of some vehicles. Each method that is named after a part of a plan gives an expression, which adds
/// nothing to the model until it is used there. A solution has its value either way.
///
/// A listing has the same tours several times, with other vehicles.
#[derive(Clone, derive_more::Debug)]
#[debug("Routes of {} vehicles", vars.depots.len())]
#[must_use]
pub struct Routes {
    vars: Arc<RouteVars>,
    /// The places of each node, which the legs on any matrix start from.
    endpoints: Arc<[Endpoint]>,
    /// The number of places that a matrix has.
    places: usize,
    positions: Arc<Measure>,
    details: Arc<Details>,
}

/// What only a [`Dispatch`] has.
#[derive(Debug, Default)]
struct Details {
    dispatch: Option<Dispatch>,
    distances: Option<Arc<Measure>>,
    /// For each kind of load, what is still to be delivered (negated) and what has been picked up, if any stop has some.
    loads: Vec<[Option<Arc<Measure>>; 2]>,
    times: Option<Times>,
    cost: Option<Expr>,
}

#[derive(Debug)]
struct Times {
    /// For each node, the start of its service, or the departure of its vehicle.
    at_nodes: Vec<IntVar>,
    /// These are for each vehicle.
    returns: Vec<IntVar>,
    durations: Vec<IntVar>,
}

fn refusal(cause: BadArgument) -> Expr {
    Operator::Invalid(cause.into()).apply(Vec::new())
}

impl Routes {
    /// The successor of each node of the circuit. The stops have their own numbers, and the other nodes are depots. A
    /// vehicle leaves from one of those, and comes back to the next. A stop that is left out is its own successor.
    pub fn successors(&self) -> &[IntVar] {
        &self.vars.next
    }

    /// The number of vehicles. They are numbered from 0, fleet by fleet.
    pub fn vehicle_count(&self) -> usize {
        self.vars.depots.len()
    }

    /// The number of places, which each matrix has a row for.
    pub fn place_count(&self) -> usize {
        self.places
    }

    /// The whole cost of a [`Dispatch`]: that of the vehicles, of their distances and durations, of lateness, and of the
    /// prizes that are lost.
    pub fn total_cost(&self) -> Expr {
        self.details.cost.clone().unwrap_or_else(|| refusal(BadArgument::NotOnRoutes("costs")))
    }

    /// The sum of `cost(from, to)` over the legs that are driven, by their places. A vehicle that stays at home costs
    /// nothing.
    pub fn cost(&self, cost: impl FnMut(usize, usize) -> i64) -> Expr {
        self.cost_by(&self.matrix(cost))
    }

    /// The same, by a matrix.
    pub fn cost_by(&self, costs: &TravelMatrix) -> Expr {
        if let Err(cause) = validation::check_matrix("costs", costs, self.places, -Legs::LARGEST) {
            return refusal(cause);
        }
        self.measure(self.legs_on(costs.clone()), Reach::Next).total()
    }

    /// The number of vehicles that leave their depot.
    pub fn vehicles_used(&self) -> Expr {
        (0..self.vehicle_count()).map(|vehicle| Expr::from(self.is_used(vehicle))).sum()
    }

    /// That a vehicle visits a stop.
    pub fn is_used(&self, vehicle: usize) -> Constraint {
        match self.depot(vehicle) {
            Ok(depot) => self.vars.next[depot].ne(self.end_of(vehicle) as i64),
            Err(cause) => Constraint::refused(cause),
        }
    }

    /// How far a vehicle drives.
    pub fn distance_of(&self, vehicle: usize) -> Expr {
        let distances = self.details.distances.as_ref().ok_or(BadArgument::NotOnRoutes("distances"));
        distances.and_then(|distances| Ok(distances.at(self.depot(vehicle)?))).unwrap_or_else(refusal)
    }

    /// The time from a vehicle's departure to its return, waits included. It is 0 for one that is not used.
    pub fn duration_of(&self, vehicle: usize) -> Expr {
        self.depot(vehicle).and_then(|_| Ok(self.times()?.durations[vehicle].into())).unwrap_or_else(refusal)
    }

    /// When a vehicle leaves.
    pub fn departure_of(&self, vehicle: usize) -> Expr {
        self.depot(vehicle).and_then(|depot| Ok(self.times()?.at_nodes[depot].into())).unwrap_or_else(refusal)
    }

    /// When a vehicle is at its end.
    pub fn return_of(&self, vehicle: usize) -> Expr {
        self.depot(vehicle).and_then(|_| Ok(self.times()?.returns[vehicle].into())).unwrap_or_else(refusal)
    }

    /// That a stop is not left out.
    pub fn is_visited(&self, stop: usize) -> Constraint {
        self.check_stop(stop).map_or_else(Constraint::refused, |()| self.vars.next[stop].ne(stop as i64))
    }

    /// The vehicle of a stop, or -1 if it is left out.
    pub fn vehicle_of(&self, stop: usize) -> Expr {
        let only_one = || Expr::from(self.is_visited(stop)) - 1;
        self.check_stop(stop).map_or_else(refusal, |()| self.vars.vehicles.get(stop).map_or_else(only_one, Expr::from))
    }

    /// The stop that comes next. After the last of a route it is the number of a depot, which no stop has.
    pub fn successor_of(&self, stop: usize) -> Expr {
        self.check_stop(stop).map_or_else(refusal, |()| self.vars.next[stop].into())
    }

    /// How many stops its vehicle visits before a stop, or -1 if that is left out.
    pub fn position_of(&self, stop: usize) -> Expr {
        self.check_stop(stop).map_or_else(refusal, |()| self.positions.at(stop) - 1)
    }

    /// When the service at a stop begins. For one that is left out, that is when its first window opens.
    pub fn time_of(&self, stop: usize) -> Expr {
        self.check_stop(stop).and_then(|()| Ok(self.times()?.at_nodes[stop].into())).unwrap_or_else(refusal)
    }

    /// How much of one kind of load the vehicle has when it leaves a stop, or 0 if that is left out.
    pub fn load_of(&self, stop: usize, kind: usize) -> Expr {
        let count = self.details.loads.len();
        let measures = self.details.loads.get(kind).ok_or(BadArgument::Unknown { what: "load", number: kind, count });
        let load = |[delivered, picked_up]: &[Option<Arc<Measure>>; 2]| {
            let at = |measure: &Option<Arc<Measure>>| measure.as_ref().map_or(0.into(), |measure| measure.at(stop));
            at(picked_up) - at(delivered)
        };
        self.check_stop(stop).and(measures).map_or_else(refusal, load)
    }

    /// The stops that each vehicle visits, in order, given the value of each successor in a solution. The vehicles
    /// that stay at home are left out.
    pub fn tours(&self, value_of: impl Fn(IntVar) -> i64) -> Vec<Vec<usize>> {
        let tours = (0..self.vehicle_count()).map(|vehicle| self.tour(vehicle, &value_of));
        tours.filter(|tour| !tour.is_empty()).collect()
    }

    fn tour(&self, vehicle: usize, value_of: &impl Fn(IntVar) -> i64) -> Vec<usize> {
        let is_stop = |&node: &usize| self.check_stop(node).is_ok();
        let step = |&node: &usize| usize::try_from(value_of(self.vars.next[node])).ok().filter(is_stop);
        std::iter::successors(step(&self.vars.depots[vehicle]), step).take(self.vars.next.len()).collect()
    }

    fn check_stop(&self, stop: usize) -> Result<(), BadArgument> {
        if self.endpoints.get(stop).is_some_and(|endpoint| !endpoint.is_depot) {
            return Ok(());
        }
        Err(BadArgument::Unknown { what: "stop", number: stop, count: self.endpoints.len() - self.vehicle_count() })
    }

    fn depot(&self, vehicle: usize) -> Result<usize, BadArgument> {
        let count = self.vehicle_count();
        self.vars.depots.get(vehicle).copied().ok_or(BadArgument::Unknown { what: "vehicle", number: vehicle, count })
    }

    /// The node at which a vehicle ends.
    fn end_of(&self, vehicle: usize) -> usize {
        self.vars.depots[(vehicle + 1) % self.vehicle_count()]
    }

    fn times(&self) -> Result<&Times, BadArgument> {
        self.details.times.as_ref().ok_or(BadArgument::NotOnRoutes("durations, windows or shifts"))
    }

    /// No leg goes from a place to itself, unless two nodes share that place.
    fn matrix(&self, mut entry: impl FnMut(usize, usize) -> i64) -> TravelMatrix {
        let shares_places = self.details.dispatch.is_some();
        TravelMatrix::from_fn(self.places, |from, to| if from != to || shares_places { entry(from, to) } else { 0 })
    }

    fn legs_on(&self, matrix: TravelMatrix) -> Legs {
        Legs { endpoints: self.endpoints.to_vec(), profiles: vec![Profile { first_vehicle: 0, matrix, factor: 1 }] }
    }

    fn measure(&self, legs: Legs, reach: Reach) -> Arc<Measure> {
        Arc::new(Measure { routes: Arc::clone(&self.vars), legs: Arc::new(legs), reach })
    }
}

/// The legs that add `amount(stop)` when they enter a stop.
fn legs_by_head(endpoints: &[Endpoint], amount: impl Fn(usize) -> i64) -> Legs {
    let endpoint = |(node, &Endpoint { is_depot, .. }): (usize, &Endpoint)| Endpoint {
        arriving: if is_depot { 0 } else { amount(node) },
        is_depot,
        ..Endpoint::default()
    };
    Legs { endpoints: endpoints.iter().enumerate().map(endpoint).collect(), profiles: Vec::new() }
}

impl Model {
    /// Makes routes that have no rule yet, and so are definitions. With `may_skip`, any stop may be left out.
    fn bare_routes(&mut self, name: &str, endpoints: Vec<Endpoint>, places: usize, may_skip: bool) -> Routes {
        let nodes = endpoints.len();
        let depots: Arc<[usize]> = (0..nodes).filter(|&node| endpoints[node].is_depot).collect();
        let mut next = Vec::new();
        for (node, endpoint) in (0..).zip(&endpoints) {
            let has_loop = nodes == 1 || may_skip && (!endpoint.is_depot || depots.len() == 1);
            let gap = i64::from(!has_loop);
            let heads = IntSet::from_ranges([(0, node - gap), (node + 1, nodes as i64 - 1)]);
            next.push(self.int(&format!("{name}[{node}]"), heads));
        }
        self.name_array(name, next.iter().copied());
        let mut vehicles = Vec::new();
        if depots.len() > 1 {
            let (first, last) = (-i64::from(may_skip), depots.len() as i64 - 1);
            for node in 0..nodes {
                let own = depots.binary_search(&node).map(|vehicle| vehicle as i64);
                vehicles.push(self.int("", own.map_or(first..=last, |own| own..=own)));
            }
        }
        let strength = if nodes > MOST_CONNECTED { Strength::Value } else { Strength::Auto };
        self.add_owned(subcircuit(&next).strength(strength), None);
        let vars = Arc::new(RouteVars { next, vehicles, depots });
        self.add_owned(vars.obey(RouteRule::Vehicles), None);
        let legs = Arc::new(legs_by_head(&endpoints, |_| 1));
        let positions = Arc::new(Measure { routes: Arc::clone(&vars), legs, reach: Reach::Before });
        Routes { vars, endpoints: endpoints.into(), places, positions, details: Arc::default() }
    }
}
