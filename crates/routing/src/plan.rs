//! A route for each vehicle, with the summaries by which a change is priced in constant time, and a way back.

use std::ops::Range;
use std::sync::Arc;

use crate::instance::{Instance, Schedule};
use crate::segments::{LoadSegment, TimeSegment};

/// Where a stop is: its vehicle, and its place among that one's nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub(crate) vehicle: u32,
    pub(crate) place: u32,
}

/// The summaries of the nodes up to a place, and from it on.
#[derive(Clone, Copy, Debug, Default)]
struct Around<T> {
    head: T,
    tail: T,
}

/// What a route or a whole plan comes to.
#[derive(Clone, Copy, Debug, Default, derive_more::Add, derive_more::Sub)]
pub(crate) struct Bill {
    /// The cost of its legs by the tariff.
    pub(crate) travel: f64,
    /// Its other costs.
    pub(crate) fees: f64,
    /// The price of its excesses.
    pub(crate) penalty: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Route {
    /// Its start, its stops and its end.
    pub(crate) nodes: Vec<u32>,
    /// The cost of the leg that leaves each.
    pub(crate) legs: Vec<i64>,
    /// These have an entry for each place, one quantity after the other. The demands are sums up to there.
    demands: Vec<i64>,
    loads: Vec<Around<LoadSegment>>,
    times: Vec<Around<TimeSegment>>,
    pub(crate) bill: Bill,
    /// The part of its fees and its penalty that depends on the order of its stops.
    pub(crate) surcharge: f64,
    /// A bit for each limit that it breaks. The last bit stands for any further ones.
    broken: u32,
}

impl Route {
    #[inline]
    pub(crate) fn stops(&self) -> &[u32] {
        &self.nodes[1..self.nodes.len() - 1]
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.nodes.len() == 2
    }

    /// The sum of one demand over its places up to `place`.
    #[inline]
    pub(crate) fn demand_until(&self, demand: usize, place: usize) -> i64 {
        self.demands[demand * self.nodes.len() + place]
    }

    #[inline]
    pub(crate) fn demand(&self, demand: usize) -> i64 {
        self.demand_until(demand, self.nodes.len() - 1)
    }

    /// Like `clone_from`, which a derived `Clone` would not do in place.
    fn copy(&mut self, other: &Self) {
        self.nodes.clone_from(&other.nodes);
        self.legs.clone_from(&other.legs);
        self.demands.clone_from(&other.demands);
        self.loads.clone_from(&other.loads);
        self.times.clone_from(&other.times);
        (self.bill, self.surcharge, self.broken) = (other.bill, other.surcharge, other.broken);
    }
}

pub(crate) fn bit_of(limit: usize) -> u32 {
    1 << limit.min(31)
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) instance: Arc<Instance>,
    pub(crate) routes: Vec<Route>,
    /// For each node that is a stop of some route.
    pub(crate) slots: Vec<Option<Slot>>,
    /// The cost of a unit of excess, for each limit.
    pub(crate) prices: Vec<f64>,
    /// The weight of the travel. It is 1 unless the legs are only a guide.
    pub(crate) rate: f64,
    /// The sum over the routes. Prizes are not in it.
    pub(crate) bill: Bill,
    /// The number of vehicles that were used, and of stops that were visited, at the last [`keep`](Self::keep).
    pub(crate) used: usize,
    pub(crate) visited: usize,
    pub(crate) work: u64,
    /// The routes as they were at the last [`keep`](Self::keep), the vehicles that have changed since, and the bill then.
    kept: Vec<Route>,
    pub(crate) changed: Vec<u32>,
    kept_bill: Bill,
    /// The number of kept routes that break each limit, by its bit.
    breaches: [u32; 32],
    scratch: (Vec<u32>, Schedule),
}

impl Plan {
    /// One in which no vehicle is used.
    pub(crate) fn new(instance: Arc<Instance>, prices: Vec<f64>, rate: f64) -> Self {
        let count = instance.vehicles.len();
        let mut plan = Self {
            routes: (0..count).map(|_| Route::default()).collect(),
            kept: (0..count).map(|_| Route::default()).collect(),
            slots: vec![None; instance.nodes()],
            prices,
            rate,
            bill: Bill::default(),
            used: 0,
            visited: 0,
            work: 0,
            changed: Vec::new(),
            kept_bill: Bill::default(),
            breaches: [0; 32],
            scratch: Default::default(),
            instance,
        };
        plan.set_tours(&vec![Vec::new(); count]);
        plan
    }

    /// Gives each vehicle these stops, and keeps that.
    pub(crate) fn set_tours(&mut self, tours: &[Vec<u32>]) {
        self.slots.fill(None);
        for ((route, vehicle), stops) in self.routes.iter_mut().zip(&self.instance.vehicles).zip(tours) {
            route.nodes.clear();
            route.nodes.extend([vehicle.start].iter().chain(stops).chain([&vehicle.end]));
        }
        self.changed.clear();
        self.changed.extend(0..self.routes.len() as u32);
        self.reprice();
    }

    /// Takes other prices, when nothing has changed since the last [`keep`](Self::keep).
    pub(crate) fn set_prices(&mut self, prices: Vec<f64>) {
        self.prices = prices;
        self.changed.extend((0..self.routes.len() as u32).filter(|&vehicle| self.routes[vehicle as usize].broken != 0));
        self.reprice();
    }

    /// Works out the changed routes anew, and keeps that. The sum is made afresh, so that no rounding builds up in it.
    fn reprice(&mut self) {
        (0..self.changed.len()).for_each(|index| self.refresh(self.changed[index] as usize));
        self.work += self.routes.len() as u64;
        self.bill = self.routes.iter().fold(Bill::default(), |sum, route| sum + route.bill);
        self.keep();
    }

    /// The stops of each vehicle.
    pub(crate) fn tours(&self) -> impl Iterator<Item = &[u32]> {
        self.routes.iter().map(Route::stops)
    }

    /// What the search minimises of `bill`.
    #[inline]
    pub(crate) fn value(&self, bill: Bill) -> f64 {
        self.rate * bill.travel + bill.fees + bill.penalty
    }

    /// Lets `change` edit the nodes of a vehicle. A stop that it takes out must be put in another.
    #[inline]
    pub(crate) fn edit(&mut self, vehicle: usize, change: impl FnOnce(&mut Vec<u32>)) {
        if !self.changed.contains(&(vehicle as u32)) {
            self.changed.push(vehicle as u32);
        }
        change(&mut self.routes[vehicle].nodes);
        self.refresh(vehicle);
    }

    /// Leaves out some stops of a vehicle.
    pub(crate) fn take_out(&mut self, vehicle: usize, stops: &[u32]) {
        stops.iter().for_each(|&stop| self.slots[stop as usize] = None);
        let (mut nodes, ends) = (std::mem::take(&mut self.routes[vehicle].nodes), &self.instance.vehicles[vehicle]);
        nodes.retain(|&node| self.slots[node as usize].is_some() || node == ends.start || node == ends.end);
        self.edit(vehicle, |own| *own = nodes);
    }

    /// The limits that it breaks, by their bits.
    pub(crate) fn broken(&self) -> u32 {
        let mut breaches = self.breaches;
        for &vehicle in &self.changed {
            count_breaches(&mut breaches, self.kept[vehicle as usize].broken, self.routes[vehicle as usize].broken);
        }
        let limits = 0..self.prices.len().min(32);
        limits.filter(|&limit| breaches[limit] > 0).fold(0, |bits, limit| bits | bit_of(limit))
    }

    /// Makes the changes stand.
    pub(crate) fn keep(&mut self) {
        for vehicle in self.changed.drain(..).map(|vehicle| vehicle as usize) {
            count_breaches(&mut self.breaches, self.kept[vehicle].broken, self.routes[vehicle].broken);
            let [old, new] = [&self.kept[vehicle], &self.routes[vehicle]].map(|it| it.nodes.len().saturating_sub(2));
            self.used = self.used + new.min(1) - old.min(1);
            self.visited = self.visited + new - old;
            self.kept[vehicle].copy(&self.routes[vehicle]);
        }
        self.kept_bill = self.bill;
    }

    /// Undoes the changes since the last [`keep`](Self::keep).
    pub(crate) fn take_back(&mut self) {
        for &vehicle in &self.changed {
            self.routes[vehicle as usize].stops().iter().for_each(|&stop| self.slots[stop as usize] = None);
        }
        for vehicle in self.changed.drain(..) {
            let route = &mut self.routes[vehicle as usize];
            route.copy(&self.kept[vehicle as usize]);
            route
                .stops()
                .iter()
                .zip(1..)
                .for_each(|(&stop, place)| self.slots[stop as usize] = Some(Slot { vehicle, place }));
            self.work += route.nodes.len() as u64;
        }
        self.bill = self.kept_bill;
    }

    fn refresh(&mut self, vehicle: usize) {
        let (instance, route) = (&*self.instance, &mut self.routes[vehicle]);
        let (count, before) = (route.nodes.len(), route.bill);
        self.work += 8 + (count * (2 + instance.loads.len() + 4 * instance.timed)) as u64;
        for (&stop, place) in route.stops().iter().zip(1..) {
            self.slots[stop as usize] = Some(Slot { vehicle: vehicle as u32, place });
        }
        route.legs.clear();
        if count == 2 {
            route.legs.push(0);
            route.bill = Bill::default();
        } else {
            route.legs.extend(route.nodes.windows(2).map(|leg| instance.tariff.leg(vehicle, leg[0], leg[1])));
            let (travel, fees) = (route.legs.iter().sum::<i64>() as f64, instance.tariff.openings[vehicle] as f64);
            route.bill = Bill { travel, fees, penalty: 0.0 };
        }
        (route.broken, route.surcharge) = (0, 0.0);
        let mut limit = 0;
        let mut charge = |route: &mut Route, excess: i64, cost: f64, is_by_order: bool| {
            let penalty = self.prices[limit] * excess.max(0) as f64;
            route.bill = route.bill + Bill { travel: 0.0, fees: cost, penalty };
            route.surcharge += if is_by_order { cost + penalty } else { 0.0 };
            route.broken |= if excess > 0 { bit_of(limit) } else { 0 };
            limit += 1;
        };

        route.demands.clear();
        for demand in &instance.demands {
            let mut sum = 0;
            route.demands.extend(route.nodes.iter().map(|&node| {
                sum += demand.amounts[node as usize];
                sum
            }));
            charge(route, sum - demand.capacities[vehicle], 0.0, false);
        }
        route.loads.resize(count * instance.loads.len(), Around::default());
        for (index, load) in instance.loads.iter().enumerate() {
            let (around, nodes) = (&mut route.loads[index * count..][..count], &route.nodes);
            let (mut head, mut tail) = (LoadSegment::default(), LoadSegment::default());
            for (place, back) in (0..count).zip((0..count).rev()) {
                head = head.join(load.at_nodes[nodes[place] as usize]);
                tail = load.at_nodes[nodes[back] as usize].join(tail);
                (around[place].head, around[back].tail) = (head, tail);
            }
            charge(route, head.peak() - load.capacities[vehicle], 0.0, true);
        }
        route.times.resize(count * instance.timed, Around::default());
        for (index, clock) in instance.timed_clocks().iter().enumerate() {
            let (around, nodes) = (&mut route.times[index * count..][..count], &route.nodes);
            let at_end = TimeSegment::within(clock.arriving[nodes[count - 1] as usize].bounds);
            let at = |place: usize| if place == count - 1 { at_end } else { clock.at_stop(nodes[place]) };
            (around[0].head, around[count - 1].tail) = (at(0), at_end);
            for (place, back) in (1..count).zip((0..count - 1).rev()) {
                around[place].head =
                    around[place - 1].head.join(clock.leg(vehicle, nodes[place - 1], nodes[place]), at(place));
                around[back].tail =
                    at(back).join(clock.leg(vehicle, nodes[back], nodes[back + 1]), around[back + 1].tail);
            }
            let (mut excess, mut cost) = clock.judge(vehicle, around[count - 1].head);
            if !clock.is_regular {
                clock.drive(vehicle, nodes, |_| None, &mut self.scratch.1);
                (excess, cost) = (self.scratch.1.excess, self.scratch.1.cost);
            }
            charge(route, excess, cost, true);
        }
        self.bill = self.bill + route.bill - before;
    }

    /// The change of the penalty if the demands of a vehicle change by `change(demand)`.
    #[inline]
    pub(crate) fn overloading(&self, vehicle: usize, change: impl Fn(usize) -> i64) -> f64 {
        let mut rise = 0.0;
        for (index, demand) in self.instance.demands.iter().enumerate() {
            let excess = self.routes[vehicle].demand(index) - demand.capacities[vehicle];
            rise += self.prices[index] * ((excess + change(index)).max(0) - excess.max(0)) as f64;
        }
        rise
    }

    /// The places of a vehicle after which the window of `stop` alone does not make it cost over `allowance`. Times grow
    /// along a route, so they are found by halving, and with no look at a matrix.
    #[inline]
    pub(crate) fn timely_places(&mut self, vehicle: usize, stop: u32, allowance: f64) -> Range<usize> {
        let route = &self.routes[vehicle];
        let count = route.legs.len();
        let Some(clock) = self.instance.timed_clocks().first() else { return 0..count };
        let tolerance = (allowance + route.surcharge) / self.prices[self.prices.len() - self.instance.timed];
        let is_too_much = |warp: i64| warp as f64 > tolerance;
        let own = clock.at_stop(stop);
        self.work += 6;
        let first = route.times[1..=count].partition_point(|next| is_too_much(own.earliest - next.tail.latest));
        let timely = route.times[first..count].partition_point(|it| !is_too_much(it.head.earliest_end() - own.latest));
        first..first + timely
    }

    /// The price of the time warp that `stop` adds after a place of a vehicle.
    #[inline]
    pub(crate) fn delaying(&mut self, vehicle: usize, after: usize, stop: u32) -> f64 {
        let (route, mut sum) = (&self.routes[vehicle], 0.0);
        let prices = &self.prices[self.prices.len() - self.instance.timed..];
        for ((index, clock), price) in self.instance.timed_clocks().iter().enumerate().zip(prices) {
            let times = &route.times[index * route.nodes.len()..];
            let head = times[after].head.join(clock.leg(vehicle, route.nodes[after], stop), clock.at_stop(stop));
            let whole = head.join(clock.leg(vehicle, stop, route.nodes[after + 1]), times[after + 1].tail);
            sum += price * (whole.warp - times[0].tail.warp).max(0) as f64;
            self.work += 6;
        }
        sum
    }

    /// The surcharge of a route that has the nodes of `head`'s vehicle up to it, then `middle`, and then those of
    /// `tail`'s vehicle from it on. It is exact if the two vehicles are of one class. Above `limit`, it may give less.
    #[inline]
    pub(crate) fn surcharge(&mut self, head: Slot, middle: &[u32], tail: Slot, limit: f64) -> f64 {
        let (instance, vehicle) = (&*self.instance, head.vehicle as usize);
        let (first, second) = (&self.routes[vehicle], &self.routes[tail.vehicle as usize]);
        let (from, to) = (head.place as usize, tail.place as usize);
        let (mut prices, mut sum) = (self.prices[instance.demands.len()..].iter(), 0.0);
        self.work += ((instance.loads.len() + 6 * instance.timed) * (1 + middle.len())) as u64;
        for ((index, load), price) in instance.loads.iter().enumerate().zip(&mut prices) {
            let start = first.loads[index * first.nodes.len() + from].head;
            let joined = middle.iter().fold(start, |sum, &stop| sum.join(load.at_nodes[stop as usize]));
            let peak = joined.join(second.loads[index * second.nodes.len() + to].tail).peak();
            sum += price * (peak - load.capacities[vehicle]).max(0) as f64;
        }
        for ((index, clock), price) in instance.timed_clocks().iter().enumerate().zip(prices) {
            let (mut joined, mut last) = (first.times[index * first.nodes.len() + from].head, first.nodes[from]);
            for &stop in middle {
                joined = joined.join(clock.leg(vehicle, last, stop), clock.at_stop(stop));
                last = stop;
            }
            let rest = second.times[index * second.nodes.len() + to].tail;
            let (mut excess, mut cost) =
                clock.judge(vehicle, joined.join(clock.leg(vehicle, last, second.nodes[to]), rest));
            if !clock.is_regular && sum + cost + price * (excess as f64) < limit {
                let (nodes, schedule) = &mut self.scratch;
                nodes.clear();
                nodes.extend(first.nodes[..=from].iter().chain(middle).chain(&second.nodes[to..]));
                clock.drive(vehicle, nodes, |_| None, schedule);
                self.work += 6 * nodes.len() as u64;
                (excess, cost) = (schedule.excess, schedule.cost);
            }
            sum += cost + price * excess as f64;
        }
        sum
    }
}

fn count_breaches(breaches: &mut [u32; 32], before: u32, after: u32) {
    let mut flipped = before ^ after;
    while flipped != 0 {
        let bit = flipped.trailing_zeros() as usize;
        breaches[bit] = if after >> bit & 1 == 1 { breaches[bit] + 1 } else { breaches[bit] - 1 };
        flipped &= flipped - 1;
    }
}
