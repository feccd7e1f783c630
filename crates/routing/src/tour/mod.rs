//! One tour with no limits: chained Lin-Kernighan (Martin, Otto and Felten), with Or-opt moves.
//!
//! A kick lets short paths of the tour change places, a descent from their ends mends it, and the result stays if it is
//! no longer. Where a leg costs the same both ways, the descent chains reversals as Lin and Kernighan do. Or-opt moves a
//! path of any length without reversing it, so it serves any costs.

mod descent;
mod order;

use std::collections::VecDeque;
use std::sync::Arc;

use rand::{Rng, SeedableRng};

use self::order::Order;
use crate::Random;
use crate::instance::Instance;

/// A tour with fewer cities is left to the general search.
pub(crate) const FEWEST_CITIES: usize = 8;
/// A move tries to join a city to so many of its nearest.
const NEIGHBORS: usize = 10;
/// No path of a kick is longer.
const LONGEST_KICK: usize = 50;
/// A longer tour is kept after so many vain kicks for each city, to leave a deep valley.
const PATIENCE: u64 = 10;

/// Its cities are the nodes of the instance. The depot is the start as a tail, and the end as a head.
#[derive(Debug)]
pub(crate) struct Tour {
    instance: Arc<Instance>,
    is_symmetric: bool,
    /// The cheapest heads of each city, each with the cost of that leg.
    neighbors: Vec<Vec<(u32, i64)>>,
    order: Order,
    length: i64,
    /// The cities from which a move may gain.
    active: VecDeque<u32>,
    is_active: Vec<bool>,
    /// The shortest tour so far, unless the current one is.
    record: Option<(i64, Vec<u32>)>,
    vain_kicks: u64,
    random: Random,
}

impl Tour {
    pub(crate) fn new(instance: Arc<Instance>, seed: u64) -> Self {
        let (count, tariff, depot) = (instance.nodes(), &instance.tariff, instance.vehicles[0].start);
        let is_mirrored = |&stop: &u32| tariff.leg(0, depot, stop) == tariff.leg(0, stop, depot);
        let mut heads = Vec::new();
        let nearest = |city: u32| {
            heads.clear();
            heads.extend(
                (0..count as u32)
                    .filter(|&head| head != city)
                    .map(|head| (tariff.leg(0, city, head), head.wrapping_sub(city))),
            );
            let kept = NEIGHBORS.min(heads.len());
            heads.select_nth_unstable(kept - 1);
            heads[..kept].sort_unstable();
            heads[..kept].iter().map(|&(cost, offset)| (offset.wrapping_add(city), cost)).collect()
        };
        let mut tour = Self {
            is_symmetric: tariff.is_symmetric && instance.stops.iter().all(is_mirrored),
            neighbors: (0..count as u32).map(nearest).collect(),
            order: Order::new(Vec::new()),
            length: 0,
            active: VecDeque::new(),
            is_active: vec![false; count],
            record: None,
            vain_kicks: 0,
            random: Random::seed_from_u64(seed),
            instance,
        };
        tour.start_from(tour.nearest_neighbor_tour());
        tour.order.work = 2 * count.pow(2) as u64;
        tour
    }

    #[inline]
    fn cost(&self, tail: u32, head: u32) -> i64 {
        self.instance.tariff.leg(0, tail, head)
    }

    fn nearest_neighbor_tour(&self) -> Vec<u32> {
        let (mut tour, mut rest) = (vec![self.instance.vehicles[0].start], self.instance.stops.clone());
        while let Some(place) = (0..rest.len()).min_by_key(|&place| self.cost(tour[tour.len() - 1], rest[place])) {
            tour.push(rest.swap_remove(place));
        }
        tour
    }

    fn start_from(&mut self, cities: Vec<u32>) {
        self.length = self.length_of(&cities);
        cities.iter().for_each(|&city| self.activate(city));
        let work = self.order.work;
        self.order = Order::new(cities);
        self.order.work = work;
    }

    fn length_of(&self, cities: &[u32]) -> i64 {
        cities.iter().zip(cities.iter().cycle().skip(1)).map(|(&tail, &head)| self.cost(tail, head)).sum()
    }

    fn activate(&mut self, city: u32) {
        if !std::mem::replace(&mut self.is_active[city as usize], true) {
            self.active.push_back(city);
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.order.work
    }

    /// Goes on from the tour with these stops, if it is the shortest so far.
    pub(crate) fn compete_with(&mut self, stops: &[u32]) {
        let cities = [&[self.instance.vehicles[0].start], stops].concat();
        if self.length_of(&cities) < self.shortest() {
            self.record = None;
            self.start_from(cities);
        }
    }

    /// The length of the shortest tour so far.
    pub(crate) fn shortest(&self) -> i64 {
        self.record.as_ref().map_or(self.length, |record| record.0)
    }

    /// The stops of that tour.
    pub(crate) fn best_stops(&self) -> Vec<u32> {
        self.record.as_ref().map_or_else(|| self.stops(), |record| record.1.clone())
    }

    fn stops(&self) -> Vec<u32> {
        let cities = std::iter::successors(Some(self.instance.vehicles[0].start), |&city| Some(self.order.next(city)));
        cities.skip(1).take(self.instance.stops.len()).collect()
    }

    /// Searches for about this much work.
    pub(crate) fn run(&mut self, work: u64) {
        let end = self.work().saturating_add(work);
        self.descend();
        while self.work() < end {
            let before = self.length;
            let wanders = self.vain_kicks >= PATIENCE * self.is_active.len() as u64;
            if wanders && self.record.is_none() {
                self.record = Some((self.length, self.stops()));
            }
            self.order.journal.clear();
            self.kick();
            self.descend();
            self.vain_kicks =
                if self.length < before || wanders && self.length > before { 0 } else { self.vain_kicks + 1 };
            if self.length > before && !wanders {
                self.order.undo_to(0);
                self.length = before;
            }
            self.record.take_if(|record| self.length <= record.0);
        }
        self.record.take_if(|record| self.length <= record.0);
    }

    /// The double bridge: of three paths in a row, the first and the last change places.
    fn kick(&mut self) {
        let count = self.is_active.len();
        let before = self.random.random_range(0..count as u32);
        let mut last = before;
        let [a, b, c] = [(); 3].map(|()| {
            let first = self.order.next(last);
            let length = self.random.random_range(1..=LONGEST_KICK.min((count - 2) / 3));
            (0..length).for_each(|_| last = self.order.next(last));
            [first, last]
        });
        let after = self.order.next(last);
        let legs = |ends: [(u32, u32); 4]| ends.into_iter().map(|(tail, head)| self.cost(tail, head)).sum::<i64>();
        self.length += legs([(before, c[0]), (c[1], b[0]), (b[1], a[0]), (a[1], after)])
            - legs([(before, a[0]), (a[1], b[0]), (b[1], c[0]), (c[1], after)]);
        self.order.reverse(a[0], c[1]);
        [c, b, a].into_iter().for_each(|[first, last]| self.order.reverse(last, first));
        [[before, after], a, b, c].into_iter().flatten().for_each(|city| self.activate(city));
        self.order.work += 100;
    }
}
