//! Routes of identical vehicles from one depot, whose rules are added one by one.

use std::ops::RangeInclusive;
use std::sync::Arc;

use conche_constraints::routing::{Endpoint, TravelMatrix};

use super::Routes;
use super::validation::{check_amount, check_matrix};
use crate::{BadArgument, Cargo, Expr, Growth, IntVar, Model, RouteRule, Subject};

impl Model {
    /// Makes the routes of at most `vehicles` through `places`. The first is the depot, and each other is a stop.
    #[track_caller]
    pub fn routes(&mut self, name: &str, places: usize, vehicles: usize) -> Routes {
        if places == 0 || vehicles == 0 {
            self.refuse(Subject::Routes(name.into()), BadArgument::NoDepotOrVehicle);
        }
        // No more vehicles can be used than there are customers.
        let (places, vehicles) = (places.max(1), vehicles.min(places.saturating_sub(1)).max(1));
        let endpoint = |node: usize| {
            let place = if node < places { node as u32 } else { 0 };
            Endpoint { row: Some(place), column: Some(place), is_depot: place == 0, ..Endpoint::default() }
        };
        self.bare_routes(name, (0..places + vehicles - 1).map(endpoint).collect(), places, false)
    }

    /// Requires that the stops of each vehicle demand at most `capacity` between them, by their places. No demand may
    /// be negative.
    #[track_caller]
    pub fn route_capacity(&mut self, name: &str, routes: &Routes, capacity: i64, mut demand: impl FnMut(usize) -> i64) {
        let delivered: Vec<i64> = routes.stop_places().map(|place| place.map_or(0, &mut demand)).collect();
        if let Some(place) = delivered.iter().position(|&demand| demand < 0) {
            return self
                .refuse(Subject::Load(name.into()), BadArgument::NegativeDemand { place, demand: delivered[place] });
        }
        if capacity < 0 {
            return self.refuse(Subject::Load(name.into()), BadArgument::NegativeCapacity(capacity));
        }
        let total = delivered.iter().fold(0_i64, |total, &demand| total.saturating_add(demand));
        if let Err(cause) = check_amount(|| "the sum of the demands".into(), total) {
            return self.refuse(Subject::Load(name.into()), cause);
        }
        let capacities = vec![capacity.min(total); routes.vehicle_count()];
        let cargo = Cargo { capacities, picked_up: vec![0; delivered.len()], delivered };
        self.post_named(name, routes.vars.obey(RouteRule::Capacity(Arc::new(cargo))));
    }

    /// Makes a variable for the time at which each place is served, which is within its `window`. A leg takes
    /// `travel(from, to)`, with the service at `from`, and a vehicle may wait.
    ///
    /// The vehicles leave when the depot's window opens, which is the first of the times, and are back when it closes.
    #[track_caller]
    pub fn route_times(
        &mut self,
        name: &str,
        routes: &Routes,
        window: impl FnMut(usize) -> RangeInclusive<i64>,
        travel: impl FnMut(usize, usize) -> i64,
    ) -> Vec<IntVar> {
        self.route_times_by(name, routes, window, &routes.matrix(travel))
    }

    /// The same, by a matrix.
    #[track_caller]
    pub fn route_times_by(
        &mut self,
        name: &str,
        routes: &Routes,
        window: impl FnMut(usize) -> RangeInclusive<i64>,
        travel: &TravelMatrix,
    ) -> Vec<IntVar> {
        let windows: Vec<RangeInclusive<i64>> = (0..routes.places).map(window).collect();
        let (opens, closes) = (*windows[0].start(), *windows[0].end());
        let time = |(place, window): (usize, &RangeInclusive<i64>)| {
            self.int(&format!("{name}[{place}]"), if place == 0 { opens..=opens } else { window.clone() })
        };
        let times: Vec<IntVar> = windows.iter().enumerate().map(time).collect();
        let outcome = match windows.iter().position(RangeInclusive::is_empty) {
            _ if routes.details.dispatch.is_some() => Err(BadArgument::TimesOfDispatch),
            Some(place) => Err(BadArgument::EmptyWindow { place, window: windows[place].clone() }),
            None => check_matrix("travel times", travel, routes.places, 0),
        };
        if let Err(cause) = outcome {
            self.refuse(Subject::Time(name.into()), cause);
            return times;
        }

        let leaving: Vec<Expr> = routes.stop_places().map(|place| times[place.unwrap_or(0)].into()).collect();
        let mut arriving = leaving.clone();
        for &depot in routes.vars.depots.iter() {
            let back = self.int("", opens..=closes);
            self.set_output(back, false);
            arriving[depot] = back.into();
        }
        let legs = Arc::new(routes.legs_on(travel.clone()));
        let growth = Growth { leaving, arriving, legs, is_exact: false, resting: Arc::default() };
        self.post_named(name, routes.vars.obey(RouteRule::Growth(growth)));
        times
    }
}

impl Routes {
    /// The place of each node that is a stop.
    fn stop_places(&self) -> impl Iterator<Item = Option<usize>> {
        self.endpoints
            .iter()
            .map(|endpoint| if endpoint.is_depot { None } else { endpoint.row.map(|row| row as usize) })
    }
}
