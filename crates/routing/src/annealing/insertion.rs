//! Finding the cheapest places for a stop, or for the two ends of a shipment.
//!
//! A place is first priced by its legs. Only if that leaves it a chance are its loads and times joined from segments.

use std::ops::Range;

use rand::Rng;
use smallvec::SmallVec;

use super::Annealing;
use crate::plan::Slot;

/// The stop goes after the node at one place of a vehicle. A delivery goes after the one at another, or after the stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Insertion {
    pub(super) cost: f64,
    pub(super) vehicle: u32,
    pub(super) after: u32,
    pub(super) delivery_after: u32,
    /// Whether it adds to a penalty.
    is_strained: bool,
}

/// The cheapest few insertions so far.
#[derive(Debug)]
pub(super) struct Shortlist {
    places: Vec<Insertion>,
    room: usize,
    /// Whether it takes several of one vehicle.
    takes_alike: bool,
    /// What an insertion must cost less than.
    limit: f64,
}

impl Shortlist {
    pub(super) fn new(room: usize, takes_alike: bool) -> Self {
        Self { places: Vec::new(), room, takes_alike, limit: f64::INFINITY }
    }

    /// The cheapest comes first.
    pub(super) fn places(&self) -> &[Insertion] {
        &self.places
    }

    #[inline]
    fn offer(&mut self, place: Insertion) {
        if place.cost >= self.limit {
            return;
        }
        if !self.takes_alike
            && let Some(rival) = self.places.iter().position(|other| other.vehicle == place.vehicle)
        {
            if self.places[rival].cost <= place.cost {
                return;
            }
            self.places.remove(rival);
        }
        self.places.truncate(self.room - 1);
        self.places.insert(self.places.partition_point(|other| other.cost <= place.cost), place);
        if self.places.len() == self.room {
            self.limit = self.places[self.room - 1].cost;
        }
    }
}

type Detours = SmallVec<[f64; 128]>;

impl Annealing {
    /// Fills the shortlist with places that cost less than `limit`.
    pub(super) fn find_places(&mut self, stop: u32, delivery: Option<u32>, limit: f64) {
        self.begin_insertion(limit);
        for end in [stop].into_iter().chain(delivery).map(|end| end as usize) {
            for index in 0..self.neighbors[end].len().min(self.tuning.insertion_neighbors) {
                if let Some(slot) = self.plan.slots[self.neighbors[end][index] as usize] {
                    self.look_at(slot.vehicle as usize, stop, delivery);
                }
            }
            self.plan.work += self.tuning.insertion_neighbors as u64;
        }
        for index in 0..self.plan.changed.len().min(self.tuning.insertion_neighbors) {
            self.look_at(self.plan.changed[index] as usize, stop, delivery);
        }
        // A route that only passes by is worth finding before a limit is broken, or a vehicle is opened.
        let is_poor = self.shortlist.places.first().is_none_or(|best| best.is_strained);
        if is_poor && limit == f64::INFINITY {
            self.look_at_all(stop, delivery);
        }
        for class in 0..self.spares.len() {
            if let Some(vehicle) = self.spare(class) {
                self.look_at(vehicle, stop, delivery);
            }
        }
        if self.shortlist.places.is_empty() && limit == f64::INFINITY {
            // Every place was overlooked.
            let until_blink = std::mem::replace(&mut self.until_blink, u32::MAX);
            self.insertions += 1;
            (0..self.plan.routes.len()).for_each(|vehicle| self.look_at(vehicle, stop, delivery));
            self.until_blink = until_blink;
        }
    }

    /// Fills it with the place in a spare vehicle of any class, and tells whether there is one.
    pub(super) fn find_spare_places(&mut self, stop: u32, delivery: Option<u32>) -> bool {
        self.begin_insertion(f64::INFINITY);
        let class = self.random.random_range(0..self.spares.len());
        if let Some(vehicle) = self.spare(class) {
            self.look_at(vehicle, stop, delivery);
        }
        !self.shortlist.places.is_empty()
    }

    fn begin_insertion(&mut self, limit: f64) {
        self.shortlist.places.clear();
        self.shortlist.limit = limit;
        self.insertions += 1;
    }

    fn look_at_all(&mut self, stop: u32, delivery: Option<u32>) {
        for vehicle in 0..self.plan.routes.len() {
            if !self.plan.routes[vehicle].is_empty() {
                self.look_at(vehicle, stop, delivery);
            }
        }
        self.plan.work += self.plan.routes.len() as u64 / 2;
    }

    /// A vehicle of `class` that is not in use. The side constraints may tell them apart, and then any may come.
    pub(super) fn spare(&mut self, class: usize) -> Option<usize> {
        let is_spare = |&vehicle: &u32| self.plan.routes[vehicle as usize].is_empty();
        if !is_spare(&self.spares[class]) || !self.side.is_idle() {
            let members = &self.instance.classes[class];
            let first = if self.side.is_idle() { 0 } else { self.random.random_range(0..members.len()) };
            let place = (first..members.len()).chain(0..first).position(|place| is_spare(&members[place]));
            self.plan.work += place.unwrap_or(members.len()) as u64;
            self.spares[class] = members[(first + place?) % members.len()];
        }
        Some(self.spares[class] as usize)
    }

    #[inline]
    fn look_at(&mut self, vehicle: usize, stop: u32, delivery: Option<u32>) {
        if std::mem::replace(&mut self.marks[vehicle], self.insertions) == self.insertions {
            return;
        }
        let instance = &*self.instance;
        let amount = |demand: usize, stop: u32| instance.demands[demand].amounts[stop as usize];
        let overloading =
            self.plan.overloading(vehicle, |it| amount(it, stop) + delivery.map_or(0, |end| amount(it, end)));
        let opening = if self.plan.routes[vehicle].is_empty() { instance.tariff.openings[vehicle] as f64 } else { 0.0 };
        self.plan.work += 3;
        let is_allowed = instance.allows(stop, vehicle) && delivery.is_none_or(|end| instance.allows(end, vehicle));
        if overloading + opening < self.shortlist.limit && is_allowed {
            let base = Insertion {
                cost: overloading + opening,
                vehicle: vehicle as u32,
                after: 0,
                delivery_after: 0,
                is_strained: overloading > 0.0,
            };
            match delivery {
                None => self.scan(base, stop),
                Some(delivery) => self.scan_pairs(base, stop, delivery),
            }
        }
    }

    /// Whether the next place is overlooked.
    #[inline]
    fn blinks(&mut self) -> bool {
        if self.until_blink > 0 {
            self.until_blink -= 1;
            return false;
        }
        self.until_blink = (libm::log(1.0 - self.random.random::<f64>()) / libm::log(1.0 - self.tuning.blink)) as u32;
        true
    }

    /// What the legs cost more with `stop` after each of some places of a vehicle.
    #[inline]
    fn detours(&mut self, vehicle: usize, stop: u32, places: Range<usize>, detours: &mut Detours) {
        let (tariff, route, rate) = (&self.instance.tariff, &self.plan.routes[vehicle], self.plan.rate);
        self.plan.work += 5 + places.len() as u64;
        let Some(profile) = tariff.legs.profiles.get(tariff.profiles[vehicle]) else {
            return detours.resize(places.len(), 0.0);
        };
        let (cells, width, place) =
            (profile.matrix.cells(), profile.matrix.places(), tariff.places[stop as usize] as usize);
        let row = &cells[place * width..][..width];
        let last = places.end - 1;
        let mut to_stop = tariff.leg(vehicle, route.nodes[places.start], stop);
        for (&next, &leg) in route.nodes[places.start + 1..=last].iter().zip(&route.legs[places.start..]) {
            let other = tariff.places[next as usize] as usize;
            let from_stop = profile.factor * row[other];
            detours.push(rate * (to_stop + from_stop - leg) as f64);
            to_stop = if tariff.is_symmetric { from_stop } else { profile.factor * cells[other * width + place] };
        }
        let from_stop = tariff.leg(vehicle, stop, route.nodes[last + 1]);
        detours.push(rate * (to_stop + from_stop - route.legs[last]) as f64);
    }

    /// `place` with the surcharge of its route if `middle` takes the place of the nodes between two others.
    #[inline]
    fn surcharged(&mut self, place: Insertion, middle: &[u32], until: u32) -> Insertion {
        if self.instance.loads.is_empty() && self.instance.timed == 0 {
            return place;
        }
        let (route, vehicle) = (&self.plan.routes[place.vehicle as usize], place.vehicle);
        let (before, has_costs) = (route.surcharge, self.instance.has_clock_costs);
        let limit = self.shortlist.limit - place.cost + before;
        let rise =
            self.plan.surcharge(Slot { vehicle, place: place.after }, middle, Slot { vehicle, place: until }, limit)
                - before;
        Insertion {
            cost: place.cost + rise,
            is_strained: place.is_strained || rise > if has_costs { 4.0 * self.unit } else { 0.0 },
            ..place
        }
    }

    fn scan(&mut self, base: Insertion, stop: u32) {
        let places = self.plan.timely_places(base.vehicle as usize, stop, self.shortlist.limit - base.cost);
        if places.is_empty() {
            return;
        }
        let mut detours = Detours::new();
        self.detours(base.vehicle as usize, stop, places.clone(), &mut detours);
        for (&detour, after) in detours.iter().zip(places.start as u32..) {
            if base.cost + detour < self.shortlist.limit && !self.blinks() {
                let place = self.surcharged(Insertion { cost: base.cost + detour, after, ..base }, &[stop], after + 1);
                self.shortlist.offer(place);
            }
        }
    }

    /// What each end adds by itself to the times is taken as a bound on what the two add.
    fn scan_pairs(&mut self, base: Insertion, pickup: u32, delivery: u32) {
        let (vehicle, mut firsts, mut seconds) = (base.vehicle as usize, Detours::new(), Detours::new());
        let places = 0..self.plan.routes[vehicle].legs.len();
        self.detours(vehicle, pickup, places.clone(), &mut firsts);
        self.detours(vehicle, delivery, places, &mut seconds);
        let lateness = |this: &mut Self, stop: u32, after: usize| this.plan.delaying(vehicle, after, stop);
        let delays: Detours = (0..seconds.len()).map(|after| lateness(self, delivery, after)).collect();
        let mut middle = SmallVec::<[u32; 128]>::new();
        for after in 0..firsts.len() {
            if base.cost + firsts[after] >= self.shortlist.limit {
                continue;
            }
            let delay = lateness(self, pickup, after);
            if base.cost + firsts[after] + delay >= self.shortlist.limit || self.blinks() {
                continue;
            }
            self.plan.work += (firsts.len() - after) as u64;
            for until in after..firsts.len() {
                let route = &self.plan.routes[vehicle];
                let cost = base.cost
                    + firsts[after]
                    + if until > after {
                        seconds[until]
                    } else {
                        let leg = |tail, head| self.instance.tariff.leg(vehicle, tail, head);
                        let next = route.nodes[after + 1];
                        self.plan.rate * (leg(pickup, delivery) + leg(delivery, next) - leg(pickup, next)) as f64
                    };
                if cost + delay.max(delays[until]) < self.shortlist.limit {
                    middle.clear();
                    middle.extend([pickup].iter().chain(&route.nodes[after + 1..=until]).chain([&delivery]).copied());
                    let place = Insertion { cost, after: after as u32, delivery_after: until as u32, ..base };
                    let place = self.surcharged(place, &middle, until as u32 + 1);
                    self.shortlist.offer(place);
                }
            }
        }
    }
}
