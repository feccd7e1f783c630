//! Routes for several vehicles, as one circuit that has a copy of the depot for each.

use std::ops::RangeInclusive;

use crate::constraints::circuit;
use crate::expressions::element;
use crate::{BadArgument, Constraint, Expr, IntVar, Model, Subject};

/// Tours of identical vehicles, which leave from place 0 and between them visit each other place once.
///
/// A vehicle may stay at the depot. A listing has the same tours several times, with other vehicles or in another order.
#[derive(Clone, Debug)]
#[must_use]
pub struct Routes {
    next: Vec<IntVar>,
    places: usize,
}

impl Routes {
    /// The successor of each node of the circuit. The first nodes are the places, and the others are further copies
    /// of the depot. A vehicle leaves from one copy, and comes back to the next.
    pub fn successors(&self) -> &[IntVar] {
        &self.next
    }

    /// The sum of `cost(from, to)` over the legs that are driven. A vehicle that stays at the depot costs nothing.
    pub fn cost(&self, mut cost: impl FnMut(usize, usize) -> i64) -> Expr {
        let nodes = 0..self.next.len();
        let leg = |(from, next): (usize, &IntVar)| {
            let (from, places) = (self.place(from), nodes.clone().map(|to| self.place(to)));
            element(next, places.map(|to| if from == to { 0 } else { cost(from, to) }))
        };
        self.next.iter().enumerate().map(leg).sum()
    }

    /// The number of vehicles that leave the depot.
    pub fn vehicles_used(&self) -> Expr {
        self.depots().map(|depot| self.next[depot].is_in(1..self.places as i64)).sum()
    }

    /// The places that each vehicle visits, in order, given the value of each successor in a solution. The depot and
    /// the vehicles that stay there are left out.
    pub fn tours(&self, value_of: impl Fn(IntVar) -> i64) -> Vec<Vec<usize>> {
        let step = |&node: &usize| usize::try_from(value_of(self.next[node])).ok().filter(|&to| self.place(to) != 0);
        let tour = |depot| std::iter::successors(step(&depot), step).take(self.places).collect::<Vec<_>>();
        self.depots().map(tour).filter(|tour| !tour.is_empty()).collect()
    }

    fn place(&self, node: usize) -> usize {
        if node < self.places { node } else { 0 }
    }

    fn depots(&self) -> impl Iterator<Item = usize> {
        (0..self.next.len()).filter(|&node| self.place(node) == 0)
    }

    /// The constraints that `amounts`, one for each node, grow by `gap(from, to)` along each leg to a customer.
    fn growing(&self, amounts: &[IntVar], mut gap: impl FnMut(usize, usize) -> i64) -> Vec<Constraint> {
        let legs = (0..self.next.len()).flat_map(|from| (1..self.places).map(move |to| (from, to)));
        let grows = |(from, to): (usize, usize)| {
            self.next[from].eq(to as i64).implies(amounts[to].ge(amounts[from] + gap(self.place(from), to)))
        };
        legs.filter(|(from, to)| from != to).map(grows).collect()
    }
}

impl Model {
    /// Makes the routes of at most `vehicles` through `places`, of which the first is the depot.
    #[track_caller]
    pub fn routes(&mut self, name: &str, places: usize, vehicles: usize) -> Routes {
        if places == 0 || vehicles == 0 {
            self.refuse(Subject::Routes(name.into()), BadArgument::NoDepotOrVehicle);
        }
        // No more vehicles can be used than there are customers.
        let nodes = places + vehicles.min(places.saturating_sub(1)).saturating_sub(1);
        let next = self.ints(name, nodes, 0..nodes as i64);
        if nodes > 1 {
            self.post_named(name, circuit(&next));
        }
        Routes { next, places }
    }

    /// Requires that the customers of each vehicle demand at most `capacity` between them. No demand may be negative.
    #[track_caller]
    pub fn route_capacity(&mut self, name: &str, routes: &Routes, capacity: i64, mut demand: impl FnMut(usize) -> i64) {
        let demands: Vec<i64> = (0..routes.places).map(|place| if place == 0 { 0 } else { demand(place) }).collect();
        if let Some(place) = demands.iter().position(|&demand| demand < 0) {
            return self
                .refuse(Subject::Load(name.into()), BadArgument::NegativeDemand { place, demand: demands[place] });
        }
        if capacity < 0 {
            return self.refuse(Subject::Load(name.into()), BadArgument::NegativeCapacity(capacity));
        }
        let total: i128 = demands.iter().copied().map(i128::from).sum();
        let greatest = total.min(capacity.into()) as i64;
        let mut load = |node| {
            let load = self.int(&format!("{name}[{node}]"), 0..=if routes.place(node) == 0 { 0 } else { greatest });
            self.set_output(load, false);
            load
        };
        let loads: Vec<IntVar> = (0..routes.next.len()).map(&mut load).collect();
        // As constraints and not as domains, so that a conflict can name them.
        let own = loads.iter().zip(&demands).map(|(load, &demand)| load.ge(demand));
        // Search would take very long to count this out.
        let shortage =
            (total > routes.depots().count() as i128 * i128::from(capacity)).then(|| Constraint::constant(false));
        let parts = shortage.into_iter().chain(own).chain(routes.growing(&loads, |_, to| demands[to]));
        self.post_named(name, Constraint::parts(parts));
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
        mut travel: impl FnMut(usize, usize) -> i64,
    ) -> Vec<IntVar> {
        let windows: Vec<RangeInclusive<i64>> = (0..routes.places).map(window).collect();
        if let Some(place) = windows.iter().position(RangeInclusive::is_empty) {
            self.refuse(Subject::Time(name.into()), BadArgument::EmptyWindow { place, window: windows[place].clone() });
        }
        let (opens, closes) = windows.first().map_or((0, 0), |depot| (*depot.start(), *depot.end()));
        let mut time = |node| match routes.place(node) {
            0 => self.int(&if node == 0 { format!("{name}[0]") } else { String::new() }, opens..=opens),
            place => self.int(&format!("{name}[{place}]"), windows[place].clone()),
        };
        let mut times: Vec<IntVar> = (0..routes.next.len()).map(&mut time).collect();
        let mut parts = routes.growing(&times, &mut travel);
        if closes != i64::MAX {
            for (last, &time) in times[..routes.places].iter().enumerate().skip(1) {
                let is_back = (time + travel(last, 0)).le(closes);
                parts.extend(routes.depots().map(|depot| routes.next[last].eq(depot as i64).implies(is_back.clone())));
            }
        }
        self.post_named(name, Constraint::parts(parts));
        times.truncate(routes.places);
        times
    }
}
