//! Turning a [`Dispatch`] into rules on routes. Each has a name of its own, so that a conflict can tell them apart.

use std::sync::Arc;

use conche_constraints::routing::Endpoint;
use conche_domain::{IntSet, MAX_VALUE};

use super::{Details, Dispatch, Routes, Times, legs_by_head};
use crate::formula::Reach;
use crate::{Constraint, Expr, Growth, IntVar, Model, RouteRule, Subject};

impl Model {
    /// Makes the routes of a dispatcher's problem. It sets no objective: the usual one is
    /// [`total_cost`](Routes::total_cost).
    #[track_caller]
    pub fn dispatch(&mut self, name: &str, dispatch: &Dispatch) -> Routes {
        if let Err(cause) = dispatch.check() {
            self.refuse(Subject::Routes(name.into()), cause);
            return self.bare_routes(name, vec![Endpoint { is_depot: true, ..Endpoint::default() }], 1, true);
        }
        let mut routes = self.bare_routes(name, dispatch.endpoints(), dispatch.distances.places(), true);
        if let Some(obstacle) = dispatch.obstacle() {
            self.post_named(&format!("{name}: {obstacle}"), Constraint::constant(false));
        }
        let mut details = Details { dispatch: Some(dispatch.clone()), ..Details::default() };
        details.distances = Some(routes.measure(dispatch.distance_legs(), Reach::Before));
        for kind in 0..dispatch.kinds_of_load() {
            let cargo = dispatch.cargo(kind);
            let measure = |amounts: &[i64], reach| {
                let legs = legs_by_head(&routes.endpoints, |stop| amounts[stop]);
                amounts.iter().any(|&amount| amount != 0).then(|| routes.measure(legs, reach))
            };
            details.loads.push([measure(&cargo.delivered, Reach::After), measure(&cargo.picked_up, Reach::Before)]);
            if dispatch.fleets.iter().any(|fleet| fleet.capacity.is_some()) {
                let rule = RouteRule::Capacity(Arc::new(cargo));
                self.post_named(&format!("{name}: the capacities for load {kind}"), routes.vars.obey(rule));
            }
        }
        if !dispatch.shipments.is_empty() {
            let pairs = dispatch.shipments.iter().map(|shipment| (shipment.pickup, shipment.delivery)).collect();
            self.post_named(&format!("{name}: the shipments"), routes.vars.obey(RouteRule::Shipments(pairs)));
        }
        if dispatch.has_times() {
            details.times = Some(self.dispatch_times(name, dispatch, &routes));
        }
        routes.details = Arc::new(details);
        self.limit_vehicles(name, dispatch, &routes);
        self.require_stops(name, dispatch, &routes);
        let cost = cost_of(dispatch, &routes);
        Arc::get_mut(&mut routes.details).expect("it was just made").cost = Some(cost);
        routes
    }

    #[track_caller]
    fn dispatch_times(&mut self, name: &str, dispatch: &Dispatch, routes: &Routes) -> Times {
        let (legs, horizon) = (dispatch.time_legs(), dispatch.horizon());
        let mut times = Times { at_nodes: Vec::new(), returns: Vec::new(), durations: Vec::new() };
        for (number, stop) in dispatch.stops.iter().enumerate() {
            times.at_nodes.push(self.int(&format!("{name}.time[{number}]"), stop.times(&horizon)));
        }
        for fleet in dispatch.vehicles() {
            let (opens, closes) = fleet.hours().into_inner();
            let [departure, back] = [(); 2].map(|()| self.int("", opens..=closes));
            let duration = self.int("", 0..=if closes == i64::MAX { closes } else { closes - opens });
            self.add_owned(duration.eq(back - departure), None);
            times.at_nodes.push(departure);
            times.returns.push(back);
            times.durations.push(duration);
        }
        let leaving: Vec<Expr> = times.at_nodes.iter().map(Expr::from).collect();
        let mut arriving = leaving.clone();
        times.returns.iter().enumerate().for_each(|(vehicle, back)| arriving[routes.end_of(vehicle)] = back.into());
        let resting = times.at_nodes.iter().map(|time: &IntVar| self.variables()[time.index()].bounds.0).collect();
        let growth = Growth { leaving, arriving, legs: Arc::new(legs), is_exact: false, resting };
        self.post_named(&format!("{name}: the windows and shifts"), routes.vars.obey(RouteRule::Growth(growth)));
        times
    }

    #[track_caller]
    fn limit_vehicles(&mut self, name: &str, dispatch: &Dispatch, routes: &Routes) {
        for (number, fleet) in dispatch.fleets.iter().enumerate() {
            let limits: [(_, _, fn(&Routes, usize) -> Expr); 2] = [
                ("duration", fleet.max_duration, Routes::duration_of),
                ("distance", fleet.max_distance, Routes::distance_of),
            ];
            for (what, limit, measure) in limits {
                if let Some(limit) = limit.filter(|&limit| limit <= MAX_VALUE) {
                    let each = dispatch.vehicles_of(number).map(|vehicle| measure(routes, vehicle).le(limit));
                    let title = format!("{name}: the longest {what} of {}", dispatch.fleet_title(number));
                    self.post_named(&title, Constraint::parts(each));
                }
            }
        }
    }

    #[track_caller]
    fn require_stops(&mut self, name: &str, dispatch: &Dispatch, routes: &Routes) {
        for (number, stop) in dispatch.stops.iter().enumerate() {
            let title = dispatch.stop_title(number);
            if stop.prize.is_none() {
                self.post_named(&format!("{name}: {title} is served"), routes.is_visited(number));
            }
            if let Some(fleets) = &stop.fleets {
                let vehicles = fleets.iter().flat_map(|&fleet| dispatch.vehicles_of(fleet));
                let allowed: IntSet = vehicles.map(|vehicle| vehicle as i64).chain([-1]).collect();
                if allowed.size() <= routes.vehicle_count() as u64 {
                    let rule = routes.vehicle_of(number).is_in(allowed);
                    self.post_named(&format!("{name}: only some fleets may serve {title}"), rule);
                }
            }
        }
    }
}

fn cost_of(dispatch: &Dispatch, routes: &Routes) -> Expr {
    let mut cost = routes.measure(dispatch.cost_legs(), Reach::Next).total();
    for (vehicle, fleet) in dispatch.vehicles().enumerate().filter(|(_, fleet)| fleet.duration_cost > 0) {
        cost += fleet.duration_cost * routes.duration_of(vehicle);
    }
    for (number, stop) in dispatch.stops.iter().enumerate() {
        if let Some(prize @ 1..) = stop.prize {
            cost += prize * Expr::from(routes.successor_of(number).eq(number as i64));
        }
        if let Some((due, weight @ 1..)) = stop.due().zip(stop.lateness_cost) {
            cost += weight * (routes.time_of(number) - due).max(0);
        }
    }
    cost
}
