//! Inserting the stops of a ruin again, one by one, each where it costs least.

use std::cmp::Reverse;

use rand::Rng;
use rand::seq::SliceRandom;
use smallvec::SmallVec;

use super::Annealing;
use super::insertion::Insertion;
use crate::instance::Shipping;

/// So few free decisions of the side constraints are settled for each place that is tried.
const FEW_FREE: usize = 4;

impl Annealing {
    /// Tells whether it got to the end, without passing `threshold`. With `is_forcing`, it inserts an optional stop even
    /// for more than its prize, since a few together may pay for a detour.
    pub(super) fn recreate(&mut self, threshold: f64, is_forcing: bool) -> bool {
        self.order_removed();
        self.side.follow(&self.plan, &self.plan.changed, &self.removed);
        let mut may_gain = self.plan.instance.classes.len() > 1 || !self.side.is_idle();
        let mut opens = self.unit > 0.0 && self.random.random_bool(self.tuning.opening);
        for index in 0..self.removed.len() {
            let stop = self.removed[index];
            let delivery = match self.instance.shipping[stop as usize] {
                Shipping::None => None,
                Shipping::To(delivery) => Some(delivery),
                Shipping::From(_) => continue,
            };
            let prize = self.prize_of(stop);
            may_gain |= is_forcing && prize.is_some();
            // What a forced stop may cost is what the others could make up for.
            let limit =
                prize.map_or(f64::INFINITY, |prize| if is_forcing { prize * self.removed.len() as f64 } else { prize });
            if std::mem::take(&mut opens) && self.find_spare_places(stop, delivery) {
                may_gain |= prize.is_some();
                if self.insert_best(stop, delivery, f64::INFINITY) {
                    continue;
                }
            }
            self.find_places(stop, delivery, if self.side.is_idle() { limit } else { f64::INFINITY });
            if !self.insert_best(stop, delivery, limit) {
                self.lost += prize.expect("a stop that is required has a place");
            }
            if !may_gain && self.value() > threshold {
                return false;
            }
        }
        true
    }

    /// What it costs to leave out a stop, with the other end of its shipment.
    fn prize_of(&self, stop: u32) -> Option<f64> {
        let partner = self.instance.partner(stop).map_or(Some(0.0), |partner| self.instance.prize(partner));
        Some(self.instance.prize(stop)? + partner?)
    }

    fn order_removed(&mut self) {
        let instance = &*self.instance;
        let from_depot = |&stop: &u32| instance.tariff.leg(0, instance.vehicles[0].start, stop);
        let window = |stop: u32| instance.timed_clocks().first().map_or((0, 0), |it| it.leaving[stop as usize].bounds);
        let demand = |&stop: &u32| instance.demands.first().map_or(0, |demand| demand.amounts[stop as usize]);
        self.removed.shuffle(&mut self.random);
        self.plan.work += 10 * self.removed.len() as u64;
        // The first plan begins with the stops that are hardest to place.
        let choice =
            if self.unit == 0.0 { 8 } else { self.random.random_range(0..if instance.timed > 0 { 14 } else { 11 }) };
        match choice {
            0..4 => {}
            4..8 => self.removed.sort_by_key(|stop| Reverse(demand(stop))),
            8..10 => self.removed.sort_by_key(|stop| Reverse(from_depot(stop))),
            10 => self.removed.sort_by_key(from_depot),
            11 => self.removed.sort_by_key(|&stop| window(stop).1 - window(stop).0),
            12 => self.removed.sort_by_key(|&stop| window(stop).0),
            _ => self.removed.sort_by_key(|&stop| Reverse(window(stop).1)),
        }
    }

    fn apply(&mut self, Insertion { vehicle, after, delivery_after, .. }: Insertion, stop: u32, delivery: Option<u32>) {
        self.plan.edit(vehicle as usize, |nodes| {
            if let Some(delivery) = delivery {
                nodes.insert(delivery_after as usize + 1, delivery);
            }
            nodes.insert(after as usize + 1, stop);
        });
    }

    /// Takes the best place of the shortlist, with what the side constraints say of it, if that costs less than `limit`.
    fn insert_best(&mut self, stop: u32, delivery: Option<u32>, limit: f64) -> bool {
        if self.side.is_idle() {
            let Some(&best) = self.shortlist.places().first() else { return false };
            self.apply(best, stop, delivery);
            return true;
        }
        let stops: &[u32] = &[stop, delivery.unwrap_or(stop)][..1 + usize::from(delivery.is_some())];
        // An insertion may mend a constraint, but is not expected to lower the side's cost.
        let (floor, mut least, mut best) = (self.side.cost(), limit + self.side_value(), None);
        let mut applied: Option<Insertion> = None;
        let undo = |this: &mut Self, applied: Option<Insertion>| {
            if let Some(Insertion { vehicle, .. }) = applied {
                this.plan.take_out(vehicle as usize, stops);
                this.side.follow(&this.plan, &[vehicle], stops);
            }
        };
        for index in 0..self.shortlist.places().len() {
            let place = self.shortlist.places()[index];
            if place.cost + floor >= least && (best.is_some() || self.side.evaluator.objective() == 0) {
                break;
            }
            undo(self, applied.replace(place));
            self.try_place(place, stop, delivery);
            if place.cost + self.side_value() < least {
                (least, best) = (place.cost + self.side_value(), Some(place));
            }
        }
        if best != applied {
            undo(self, applied);
            best.into_iter().for_each(|place| self.try_place(place, stop, delivery));
        }
        best.is_some()
    }

    fn try_place(&mut self, place: Insertion, stop: u32, delivery: Option<u32>) {
        self.apply(place, stop, delivery);
        self.side.follow(&self.plan, &[place.vehicle], &[]);
        if self.side.evaluator.free_values().len() <= FEW_FREE {
            self.side.evaluator.settle(self.prices.of_side());
        }
    }

    /// Leaves out again the optional stops of the ruin that do not earn their place: one by one, or a whole route.
    pub(super) fn drop_unprofitable(&mut self) {
        for index in (0..self.removed.len()).rev() {
            let stop = self.removed[index];
            let (Some(slot), Some(prize)) = (self.plan.slots[stop as usize], self.prize_of(stop)) else { continue };
            let (vehicle, place) = (slot.vehicle as usize, slot.place as usize);
            let route = &self.plan.routes[vehicle];
            let shortcut = self.instance.tariff.leg(vehicle, route.nodes[place - 1], route.nodes[place + 1]);
            let saved = self.plan.rate * (route.legs[place - 1] + route.legs[place] - shortcut) as f64;
            let partner = self.instance.partner(stop);
            if partner.is_some() || saved + route.bill.penalty + route.bill.fees.abs() > prize {
                self.drop_if_better(vehicle, [stop].into_iter().chain(partner).collect());
            }
        }
        for index in 0..self.plan.changed.len() {
            let vehicle = self.plan.changed[index] as usize;
            let route = &self.plan.routes[vehicle];
            let prizes: Option<f64> = route.stops().iter().map(|&stop| self.instance.prize(stop)).sum();
            if prizes.is_some_and(|prizes| prizes < self.plan.value(route.bill)) && !route.is_empty() {
                self.drop_if_better(vehicle, route.stops().into());
            }
        }
    }

    fn drop_if_better(&mut self, vehicle: usize, stops: SmallVec<[u32; 2]>) {
        let (before, lost, nodes) = (self.value(), self.lost, self.plan.routes[vehicle].nodes.clone());
        self.plan.take_out(vehicle, &stops);
        self.lost += stops.iter().filter_map(|&stop| self.instance.prize(stop)).sum::<f64>();
        self.side.follow(&self.plan, &[vehicle as u32], &stops);
        if self.value() < before {
            // Taking the plan back must tell the side constraints of them.
            self.removed.extend(stops.into_iter().filter(|stop| !self.removed.contains(stop)).collect::<Vec<_>>());
        } else {
            self.lost = lost;
            self.plan.edit(vehicle, |own| *own = nodes);
            self.side.follow(&self.plan, &[vehicle as u32], &[]);
        }
    }
}
