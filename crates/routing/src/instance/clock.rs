//! A quantity that grows along routes and may wait, such as a time, and the values that it takes on one route.

use std::sync::Arc;

use conche_domain::IntSet;
use conche_model::Legs;

use crate::segments::TimeSegment;

/// A side with no bound is cut off here. A window lies within half of it, and so does the sum of a route's legs.
pub(super) const FAR: i64 = 1 << 51;

/// The values that a clock may have at a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Window {
    pub(crate) bounds: (i64, i64),
    /// Its values, if it has holes.
    pub(crate) values: Option<Arc<IntSet>>,
}

/// What a clock allows one vehicle, and what it charges it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shift {
    pub(crate) profile: usize,
    pub(crate) longest: i64,
    /// The cost of each unit from its start to its end, and of each unit of its end.
    pub(crate) duration_cost: i64,
    pub(crate) end_cost: i64,
}

#[derive(Debug)]
pub(crate) struct Clock {
    pub(crate) legs: Arc<Legs>,
    /// These are by node, and the same at a stop.
    pub(crate) leaving: Vec<Window>,
    pub(crate) arriving: Vec<Window>,
    pub(crate) shifts: Vec<Shift>,
    /// For each node, the value above which each unit has a cost, and that cost.
    pub(crate) dues: Vec<(i64, i64)>,
    /// The value of each stop that is left out.
    pub(crate) resting: Vec<i64>,
    /// Whether it never waits. The search lets it, so unless that changes nothing, it `needs_check`.
    pub(crate) is_exact: bool,
    pub(crate) needs_check: bool,
    /// Whether segments tell all about it, since it has no holes and no dues.
    pub(crate) is_regular: bool,
}

/// The values of a clock along one route.
#[derive(Debug, Default)]
pub(crate) struct Schedule {
    pub(crate) values: Vec<i64>,
    /// By how much they break its windows and its longest duration.
    pub(crate) excess: i64,
    pub(crate) cost: f64,
    legs: Vec<i64>,
}

impl Window {
    /// Its least value, unless that only stands in for a side with no bound.
    pub(crate) fn least(&self) -> Option<i64> {
        (self.bounds.0 > -FAR).then_some(self.bounds.0)
    }

    /// Its first value from `value` on, or else its last.
    #[inline]
    pub(super) fn first_from(&self, value: i64) -> i64 {
        let within = value.clamp(self.bounds.0, self.bounds.1);
        self.values.as_ref().and_then(|values| values.at_or_after(within)).unwrap_or(within)
    }

    /// Its last value up to `value`, or else its first.
    #[inline]
    fn last_until(&self, value: i64) -> i64 {
        let within = value.clamp(self.bounds.0, self.bounds.1);
        self.values.as_ref().and_then(|values| values.at_or_before(within)).unwrap_or(within)
    }
}

impl Clock {
    #[inline]
    pub(crate) fn leg(&self, vehicle: usize, tail: u32, head: u32) -> i64 {
        self.legs.get(self.shifts[vehicle].profile, tail as usize, head as usize)
    }

    #[inline]
    pub(crate) fn at_stop(&self, stop: u32) -> TimeSegment {
        TimeSegment::within(self.leaving[stop as usize].bounds)
    }

    /// The excess and the cost of a whole route, if the clock is regular. Otherwise they may be greater.
    #[inline]
    pub(crate) fn judge(&self, vehicle: usize, route: TimeSegment) -> (i64, f64) {
        let Shift { longest, duration_cost, end_cost, .. } = self.shifts[vehicle];
        let elapsed = route.duration - route.warp;
        let cost = duration_cost as f64 * route.duration as f64 + end_cost as f64 * (route.earliest + elapsed) as f64;
        (route.warp + (elapsed - longest).max(0), cost)
    }

    fn window(&self, nodes: &[u32], place: usize) -> &Window {
        &(if place == 0 { &self.leaving } else { &self.arriving })[nodes[place] as usize]
    }

    /// The best values for the route `nodes`: it ends as early as it can, and leaves as late as it then can with no stop
    /// later than its due. A node for which `release` gives a value has at least that, and is not delayed beyond need.
    pub(crate) fn drive(
        &self,
        vehicle: usize,
        nodes: &[u32],
        release: impl Fn(u32) -> Option<i64>,
        plan: &mut Schedule,
    ) {
        let last = nodes.len() - 1;
        plan.legs.clear();
        plan.legs.extend(nodes.windows(2).map(|leg| self.leg(vehicle, leg[0], leg[1])));
        let release_at = |place: usize| if place == last { None } else { release(nodes[place]) };
        let forward = |departure: i64, plan: &mut Schedule| {
            (plan.excess, plan.cost) = (0, 0.0);
            plan.values.clear();
            let mut arrival = departure;
            for place in 0..=last {
                let wanted = arrival.max(release_at(place).unwrap_or(i64::MIN));
                let value = self.window(nodes, place).first_from(wanted);
                plan.excess += (wanted - value).max(0);
                plan.values.push(value);
                arrival = value + plan.legs.get(place).copied().unwrap_or(0);
            }
        };
        forward(self.window(nodes, 0).bounds.0, plan);
        let mut latest = plan.values[last];
        for place in (0..last).rev() {
            let (earliest, (due, _)) = (plan.values[place], self.dues[nodes[place] as usize]);
            let limit = if release_at(place).is_some() { earliest } else { due };
            latest = self.window(nodes, place).last_until((latest - plan.legs[place]).min(limit)).max(earliest);
        }
        if latest > plan.values[0] {
            forward(latest, plan);
        }

        let (shift, duration) = (self.shifts[vehicle], plan.values[last] - plan.values[0]);
        plan.excess += (duration - shift.longest).max(0);
        plan.cost = shift.duration_cost as f64 * duration as f64 + shift.end_cost as f64 * plan.values[last] as f64;
        for (&stop, &value) in nodes[1..last].iter().zip(&plan.values[1..]) {
            let (due, weight) = self.dues[stop as usize];
            plan.cost += weight as f64 * value.saturating_sub(due).max(0) as f64;
        }
    }

    /// The least values for the route `nodes` if nothing waits, and their excess.
    pub(crate) fn run_exactly(&self, vehicle: usize, nodes: &[u32], plan: &mut Schedule) {
        (plan.excess, plan.cost) = (0, 0.0);
        plan.values.clear();
        // Each part between free legs is shifted as a whole, by the least amount that brings it up to its windows.
        let mut first = 0;
        for place in 0..nodes.len() {
            let leg = if place == first { 0 } else { self.leg(vehicle, nodes[place - 1], nodes[place]) };
            plan.values.push(if place == first { 0 } else { plan.values[place - 1] + leg });
            if nodes.get(place + 1).is_some_and(|&next| self.leg(vehicle, nodes[place], next) != Legs::FREE) {
                continue;
            }
            let bounds = (first..=place).map(|at| (self.window(nodes, at).bounds, plan.values[at]));
            let least = bounds.clone().map(|((min, _), value)| min - value).max().unwrap_or(0);
            let fixed = bounds.filter(|((min, max), _)| min == max).map(|((min, _), value)| min - value).next();
            for at in first..=place {
                let wanted = plan.values[at] + fixed.unwrap_or(least);
                plan.values[at] = self.window(nodes, at).first_from(wanted);
                plan.excess += (wanted - plan.values[at]).abs();
            }
            first = place + 1;
        }
    }

    /// The values that the variables of the route `nodes` get.
    pub(crate) fn values(
        &self,
        vehicle: usize,
        nodes: &[u32],
        release: impl Fn(u32) -> Option<i64>,
        plan: &mut Schedule,
    ) {
        if self.is_exact { self.run_exactly(vehicle, nodes, plan) } else { self.drive(vehicle, nodes, release, plan) }
    }
}
