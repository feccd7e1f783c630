//! The changes that strings cannot make: trading the tails of two routes, changing a vehicle and emptying a route.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Annealing;
use crate::plan::Slot;

impl Annealing {
    /// Sometimes makes one of those changes at `stop`. The ruin that follows there can mend what it breaks.
    pub(super) fn shake(&mut self, stop: u32) {
        let Some(slot) = self.plan.slots[stop as usize] else { return };
        if self.random.random_bool(self.tuning.tail_trade) {
            self.trade_tails(stop, slot);
        } else if self.instance.classes.len() > 1 && self.random.random_bool(self.tuning.vehicle_change) {
            self.change_vehicle(stop, slot.vehicle as usize);
        } else if self.plan.used > 1 && self.random.random_bool(self.tuning.route_removal) {
            self.remove(slot.vehicle as usize, |_| true);
        }
    }

    /// 2-opt*: the route goes on from `stop` with a near stop of another route and all that follows there. It takes the
    /// best such trade by legs, loads and times.
    fn trade_tails(&mut self, stop: u32, own: Slot) {
        let (instance, first) = (&*Arc::clone(&self.instance), own.vehicle as usize);
        let mut best: Option<(f64, Slot)> = None;
        for index in 0..self.neighbors[stop as usize].len().min(self.tuning.insertion_neighbors) {
            let head = self.neighbors[stop as usize][index];
            let Some(other) = self.plan.slots[head as usize].filter(|other| other.vehicle != own.vehicle) else {
                continue;
            };
            let second = other.vehicle as usize;
            let (ours, theirs) = (&self.plan.routes[first], &self.plan.routes[second]);
            let (cut, their_cut) = (own.place as usize, other.place as usize - 1);
            let (tail, their_tail) = (ours.nodes[cut + 1], theirs.nodes[their_cut]);
            let joins = instance.tariff.leg(first, stop, head) + instance.tariff.leg(second, their_tail, tail);
            let moved = |it: usize| {
                theirs.demand(it) - theirs.demand_until(it, their_cut) - ours.demand(it) + ours.demand_until(it, cut)
            };
            let mut cost = self.plan.rate * (joins - ours.legs[cut] - theirs.legs[their_cut]) as f64
                + self.plan.overloading(first, moved)
                + self.plan.overloading(second, |it| -moved(it))
                - ours.surcharge
                - theirs.surcharge;
            cost += self.plan.surcharge(own, &[], other, f64::NEG_INFINITY);
            let (before, after) = (Slot { place: their_cut as u32, ..other }, Slot { place: own.place + 1, ..own });
            cost += self.plan.surcharge(before, &[], after, f64::NEG_INFINITY);
            self.plan.work += 10;
            if best.is_none_or(|best| cost < best.0) {
                best = Some((cost, other));
            }
        }
        let Some((_, other)) = best else { return };
        let (ours, theirs) = (self.plan.routes[first].stops(), self.plan.routes[other.vehicle as usize].stops());
        let ((our_head, our_tail), (their_head, their_tail)) =
            (ours.split_at(own.place as usize), theirs.split_at(other.place as usize - 1));
        let is_cut =
            |tail: &[u32]| tail.iter().filter_map(|&it| instance.partner(it)).any(|partner| !tail.contains(&partner));
        if !is_cut(our_tail) && !is_cut(their_tail) {
            self.assign([
                (first, [our_head, their_tail].concat()),
                (other.vehicle as usize, [their_head, our_tail].concat()),
            ]);
        }
    }

    /// Gives two vehicles these stops, if they may serve them.
    fn assign(&mut self, tours: [(usize, Vec<u32>); 2]) -> bool {
        let is_allowed =
            tours.iter().all(|(vehicle, stops)| stops.iter().all(|&stop| self.instance.allows(stop, *vehicle)));
        for (vehicle, stops) in tours.into_iter().filter(|_| is_allowed) {
            self.plan.edit(vehicle, |nodes| _ = nodes.splice(1..nodes.len() - 1, stops));
        }
        is_allowed
    }

    fn swap_vehicles(&mut self, first: usize, second: usize) -> bool {
        let stops = |vehicle: usize| self.plan.routes[vehicle].stops().to_vec();
        self.assign([(first, stops(second)), (second, stops(first))])
    }

    /// Gives the route of `stop` to a spare vehicle of another class, or swaps it with a route near by.
    fn change_vehicle(&mut self, stop: u32, vehicle: usize) {
        let class = self.random.random_range(0..self.instance.classes.len());
        let near = self.neighbors[stop as usize].choose(&mut self.random).and_then(|&it| self.plan.slots[it as usize]);
        let other = match self.spare(class) {
            Some(spare) if self.random.random_ratio(2, 3) => Some(spare),
            _ => near.map(|slot| slot.vehicle as usize),
        };
        let class_of = |vehicle: usize| self.instance.vehicles[vehicle].class;
        if let Some(other) = other.filter(|&other| class_of(other) != class_of(vehicle)) {
            self.swap_vehicles(vehicle, other);
        }
    }

    /// Gives each changed route to the spare vehicle that is cheapest for it, by its legs and its demands, if that is
    /// better by all that counts.
    pub(super) fn shrink_vehicles(&mut self) {
        if self.instance.classes.len() == 1 {
            return;
        }
        for index in 0..self.plan.changed.len() {
            let vehicle = self.plan.changed[index] as usize;
            let mut best = (self.estimate(vehicle, vehicle), vehicle);
            for class in 0..self.spares.len() {
                if let Some(spare) = self.spare(class)
                    && self.estimate(vehicle, spare) < best.0
                {
                    best = (self.estimate(vehicle, spare), spare);
                }
            }
            let before = self.plan.value(self.plan.bill);
            if best.1 != vehicle && self.swap_vehicles(vehicle, best.1) && self.plan.value(self.plan.bill) >= before {
                self.swap_vehicles(vehicle, best.1);
            }
        }
    }

    /// What the route of `vehicle` would cost with `other`, apart from its times. It is infinite for an empty one.
    fn estimate(&mut self, vehicle: usize, other: usize) -> f64 {
        let (instance, route) = (&*self.instance, &self.plan.routes[vehicle]);
        let (tariff, stops) = (&instance.tariff, route.stops());
        let (Some(&first), Some(&last)) = (stops.first(), stops.last()) else { return f64::INFINITY };
        let ends = tariff.leg(other, instance.vehicles[other].start, first)
            + tariff.leg(other, last, instance.vehicles[other].end);
        let inner: i64 = stops.windows(2).map(|leg| tariff.leg(other, leg[0], leg[1])).sum();
        let excesses =
            instance.demands.iter().enumerate().map(|(it, demand)| route.demand(it) - demand.capacities[other]);
        let penalty: f64 = excesses.zip(&self.plan.prices).map(|(excess, price)| price * excess.max(0) as f64).sum();
        let cost = self.plan.rate * (ends + inner) as f64 + tariff.openings[other] as f64 + penalty;
        self.plan.work += 4 + stops.len() as u64;
        cost
    }
}
