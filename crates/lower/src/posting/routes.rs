//! The propagators of each rule on routes. A load, a vehicle and a position are all quantities that grow.

use std::sync::Arc;

use conche_constraints::Strength;
use conche_constraints::linear::{self, Relation};
use conche_constraints::routing::{Levels, RouteGraph, growth, leg_costs};
use conche_engine::{Atom, IntView, Poster};
use conche_model::{Cargo, Endpoint, Fault, Legs, RouteRule, Routed};

pub(super) fn post(poster: &mut Poster<'_>, routed: &Routed<IntView>) -> Result<(), Fault> {
    let mut is_depot = vec![false; routed.next.len()];
    routed.depots.iter().for_each(|&depot| is_depot[depot] = true);
    let mut routes = Routes { poster, graph: RouteGraph::new(&routed.next, &routed.vehicles), routed, is_depot };
    match &routed.rule {
        RouteRule::Vehicles => routes.vehicles(),
        RouteRule::Capacity(cargo) => routes.capacity(cargo)?,
        RouteRule::Growth(rule) => {
            let levels = Levels { leaving: &rule.leaving, arriving: &rule.arriving };
            growth(routes.poster, &routes.graph, levels, &rule.legs, rule.is_exact);
            for stop in routes.stops().into_iter().filter(|_| !rule.resting.is_empty()) {
                routes.rest(stop, rule.leaving[stop], rule.resting[stop]);
            }
        }
        RouteRule::Costs { costs, legs } => leg_costs(routes.poster, &routes.graph, costs, legs),
        RouteRule::Shipments(pairs) => routes.shipments(pairs),
    }
    Ok(())
}

struct Routes<'a, 'b> {
    poster: &'a mut Poster<'b>,
    routed: &'a Routed<IntView>,
    graph: RouteGraph,
    is_depot: Vec<bool>,
}

impl Routes<'_, '_> {
    fn stops(&self) -> Vec<usize> {
        (0..self.is_depot.len()).filter(|&node| !self.is_depot[node]).collect()
    }

    fn is_visited(&self, stop: usize) -> Atom {
        self.routed.next[stop].ne(stop as i64)
    }

    /// The node at which a vehicle ends.
    fn end_of(&self, vehicle: usize) -> usize {
        self.routed.depots[(vehicle + 1) % self.routed.depots.len()]
    }

    fn rest(&mut self, stop: usize, x: IntView, value: i64) {
        for bound in [x.ge(value), x.le(value)] {
            self.poster.clause([self.is_visited(stop), bound]);
        }
    }

    /// Makes a quantity grow by `amounts[stop]` at each stop.
    fn accumulate(&mut self, levels: Levels<'_>, amounts: impl Fn(usize) -> i64, is_exact: bool) {
        let endpoint = |(node, &is_depot): (usize, &bool)| Endpoint {
            arriving: if is_depot { 0 } else { amounts(node) },
            is_depot,
            ..Endpoint::default()
        };
        let legs = Legs { endpoints: self.is_depot.iter().enumerate().map(endpoint).collect(), profiles: Vec::new() };
        growth(self.poster, &self.graph, levels, &Arc::new(legs), is_exact);
    }

    /// A new variable for each node.
    fn fresh(&mut self, min: i64, max: i64) -> Vec<IntView> {
        self.is_depot.iter().map(|_| self.poster.unguarded().new_int(min..=max)).collect()
    }

    /// Like `at_stops`, but a vehicle leaves its depot with `start(vehicle)`.
    fn leaving(&self, at_stops: &[IntView], start: impl Fn(usize) -> i64) -> Vec<IntView> {
        let mut leaving = at_stops.to_vec();
        for (vehicle, &depot) in self.routed.depots.iter().enumerate() {
            leaving[depot] = IntView::constant(start(vehicle));
        }
        leaving
    }

    fn vehicles(&mut self) {
        let Routed { next, vehicles, depots, .. } = self.routed;
        if let [depot] = depots[..] {
            for stop in self.stops() {
                self.poster.clause([next[depot].ne(depot as i64), !self.is_visited(stop)]);
            }
            return;
        }
        let mut arriving = vehicles.clone();
        for (vehicle, &depot) in depots.iter().enumerate() {
            arriving[self.end_of(vehicle)] = IntView::constant(vehicle as i64);
            self.poster.clause([self.is_visited(depot)]);
            self.poster.restrict(vehicles[depot], &(vehicle as i64..=vehicle as i64).into());
        }
        self.accumulate(Levels { leaving: vehicles, arriving: &arriving }, |_| 0, true);
        for stop in self.stops() {
            self.rest(stop, vehicles[stop], -1);
            self.poster.clause([!self.is_visited(stop), vehicles[stop].ge(0)]);
        }
    }

    /// A smaller vehicle counts as one of the largest that is partly full from the start.
    fn capacity(&mut self, cargo: &Cargo) -> Result<(), Fault> {
        let Cargo { capacities, delivered, picked_up } = cargo;
        let largest = capacities.iter().copied().max().unwrap_or(0);
        let taken = |vehicle: usize| largest - capacities[vehicle];
        let (has_deliveries, has_pickups) = (delivered.iter().any(|&it| it != 0), picked_up.iter().any(|&it| it != 0));
        let has_drops = picked_up.iter().any(|&amount| amount < 0);
        if !has_drops && !(has_deliveries && has_pickups) {
            let (loads, amounts) = (self.fresh(0, largest), if has_deliveries { delivered } else { picked_up });
            self.accumulate(
                Levels { leaving: &self.leaving(&loads, taken), arriving: &loads },
                |stop| amounts[stop],
                false,
            );
            for stop in self.stops() {
                self.poster.clause([!self.is_visited(stop), loads[stop].ge(amounts[stop])]);
            }
            return self.total(amounts, capacities);
        }
        // What has been picked up grows from 0. What is still to be delivered falls, to the part that is taken.
        let (collected, pending) = (self.fresh(0, largest), self.fresh(0, largest));
        let leaving = self.leaving(&collected, |_| 0);
        self.accumulate(Levels { leaving: &leaving, arriving: &collected }, |stop| picked_up[stop], true);
        let negated: Vec<IntView> = pending.iter().map(|&x| -x).collect();
        let mut arriving = negated.clone();
        (0..capacities.len()).for_each(|vehicle| arriving[self.end_of(vehicle)] = IntView::constant(-taken(vehicle)));
        self.accumulate(Levels { leaving: &negated, arriving: &arriving }, |stop| delivered[stop], false);
        for stop in self.stops() {
            linear::at_most(self.poster, collected[stop], -pending[stop] + largest);
        }
        self.total(delivered, capacities)
    }

    /// The vehicles that are used can take the `amounts` of the stops that are visited. Search could not count that out.
    fn total(&mut self, amounts: &[i64], capacities: &[i64]) -> Result<(), Fault> {
        let mut terms = Vec::new();
        for stop in self.stops().into_iter().filter(|&stop| amounts[stop] != 0) {
            terms.push((amounts[stop], self.poster.bool_view(self.is_visited(stop)).int()));
        }
        for (vehicle, &depot) in self.routed.depots.iter().enumerate() {
            let is_used = self.routed.next[depot].ne(self.end_of(vehicle) as i64);
            terms.push((-capacities[vehicle], self.poster.bool_view(is_used).int()));
        }
        linear::linear(self.poster, &terms, Relation::AtMost, 0, Strength::Auto).map_err(|_| Fault::TooLarge)
    }

    fn shipments(&mut self, pairs: &[(usize, usize)]) {
        let Routed { next, vehicles, depots, .. } = self.routed;
        let positions = self.fresh(0, next.len() as i64);
        self.accumulate(Levels { leaving: &self.leaving(&positions, |_| 0), arriving: &positions }, |_| 1, true);
        for &(pickup, delivery) in pairs {
            let is_carried = self.is_visited(pickup);
            self.poster.clause([!is_carried, self.is_visited(delivery)]);
            self.poster.clause([is_carried, !self.is_visited(delivery)]);
            self.poster.clause([next[delivery].ne(pickup as i64)]);
            for &depot in depots.iter() {
                self.poster.clause([next[depot].ne(delivery as i64)]);
                self.poster.clause([next[pickup].ne(depot as i64)]);
            }
            linear::at_most(&mut self.poster.when(is_carried), positions[pickup] + 1, positions[delivery]);
            if !vehicles.is_empty() {
                linear::at_most(self.poster, vehicles[pickup], vehicles[delivery]);
                linear::at_most(self.poster, vehicles[delivery], vehicles[pickup]);
            }
        }
    }
}
