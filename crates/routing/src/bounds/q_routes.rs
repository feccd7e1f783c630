//! The q-route bound of Christofides, Mingozzi and Toth, for routes with a capacity.
//!
//! Let each stop bear the cost of its route in proportion to its demand. Then it bears at least its part of the walk
//! through it that is cheapest for its load, which a dynamic program finds. That stays true if each stop is paid a price
//! for each visit and charged it once, so subgradient steps seek good prices, on a few arcs for each stop. Now and then a
//! pass over all the arcs gives the bound, and adds the arcs that were missing.

use super::walks::{Links, NONE, Walks};
use super::{Edges, Known, Method};

const NEIGHBORS: usize = 8;
/// Costs and prices are whole multiples of one part in so many.
const PRECISION: i64 = 64;
/// No cost or price is greater, so that no walk overflows.
const DEAREST: i64 = 1 << 48;
/// Demands are scaled down until a capacity has no more steps, and a pass over all arcs takes no more.
const FINEST: usize = 200;
const LONGEST_PASS: usize = 300_000_000;
/// Rounding down to fewer steps loses too much.
const COARSEST: usize = 40;
/// The rounds that are passes. It ends with the last.
const PASSES: [usize; 3] = [4, 30, 90];
/// The first step, as a part of the mean short arc, and what each leaves of the one before.
const FIRST_STEP: f64 = 0.12;
const SHRINKING: f64 = 0.965;

#[derive(Debug)]
pub(super) struct QRoutes {
    /// No route has more weight than the capacity.
    weights: Vec<usize>,
    capacity: usize,
    /// Those from the depot onwards, and those back from it.
    links: [Links; 2],
    /// During a pass, all those of one direction.
    all_links: Links,
    walks: [Walks; 2],
    prices: Vec<i64>,
    step_size: f64,
    /// The changes of the prices so far, and the loads that both directions together have had since.
    rounds: usize,
    loads_done: usize,
    work: u64,
}

/// A walk through a stop: its cost less its prices, and for each half its load and its place among the ends.
#[derive(Clone, Copy)]
struct Through {
    cost: i64,
    loads: [usize; 2],
    places: [usize; 2],
}

impl QRoutes {
    /// It takes the demand that needs the most vehicles. There is none if a stop needs more than any vehicle has.
    pub(super) fn new(edges: &Edges) -> Option<Self> {
        let (count, largest) = (edges.vertices(), |capacities: &[i64]| capacities.iter().copied().fold(1, i64::max));
        let demand =
            edges.instance.demands.iter().max_by_key(|it| it.amounts.iter().sum::<i64>() / largest(&it.capacities))?;
        let (amounts, room): (Vec<i64>, _) =
            ((1..count).map(|it| demand.amounts[edges.stop(it) as usize]).collect(), largest(&demand.capacities));
        let steps = room.min(FINEST.min(LONGEST_PASS / count.pow(2)) as i64);
        let scaled = |amount: i64| (i128::from(amount) * i128::from(steps) / i128::from(room)) as usize;
        // A stop that rounds down to nothing weighs 1, so the capacity grows by as many as fit.
        let mut light: Vec<i64> = amounts.iter().copied().filter(|&amount| scaled(amount) == 0).collect();
        light.sort_unstable();
        let mut left = room;
        light.retain(|amount| {
            left -= amount;
            left >= 0
        });
        let capacity = steps as usize + light.len();
        let is_too_cheap =
            |tail: usize| (0..count).any(|head| head != tail && edges.arc(tail, head) < -DEAREST / PRECISION);
        if (0..count).any(is_too_cheap) {
            return None;
        }
        if steps < room.min(COARSEST as i64) || capacity > 2 * FINEST || amounts.iter().any(|&amount| amount > room) {
            return None;
        }
        let weights = [0].into_iter().chain(amounts.into_iter().map(|amount| scaled(amount).max(1))).collect();
        let (links, all_links, walks, step_size, rounds, loads_done, work) = Default::default();
        Some(Self {
            weights,
            capacity,
            links,
            all_links,
            walks,
            prices: vec![0; count],
            step_size,
            rounds,
            loads_done,
            work,
        })
    }

    /// The cost of a link in one direction. Cutting a dear one down only weakens the bound.
    fn link(edges: &Edges, direction: usize, from: usize, to: usize) -> (u32, i64) {
        let cost = if direction == 0 { edges.arc(from, to) } else { edges.arc(to, from) };
        (from as u32, cost.saturating_mul(PRECISION).clamp(-DEAREST, DEAREST))
    }

    fn begin(&mut self, edges: &Edges) {
        let (count, short) = (edges.vertices(), edges.short_edges(NEIGHBORS));
        for (direction, links) in self.links.iter_mut().enumerate() {
            *links = (0..count).map(|stop| vec![Self::link(edges, direction, 0, stop)]).collect();
            for (from, to) in short.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
                links[to as usize].push(Self::link(edges, direction, from as usize, to as usize));
            }
        }
        let mut lengths: Vec<i64> =
            self.links[0].iter().flat_map(|links| &links[1..]).map(|link| link.1.abs()).collect();
        lengths.sort_unstable();
        self.step_size = FIRST_STEP * lengths.get(lengths.len() / 2).map_or(1.0, |&median| median as f64);
        // Each stop pays for its part of the way out and back.
        for stop in 1..count {
            let trip = self.links[0][stop][0].1 + self.links[1][stop][0].1;
            self.prices[stop] = trip / self.capacity as i64 * self.weights[stop] as i64;
        }
        self.work += 2 * count.pow(2) as u64;
    }

    /// Finds the walks of one more load, first out and then back, and tells whether it has them all.
    fn extend_walks(&mut self, edges: &Edges, is_pass: bool) -> bool {
        let (count, direction) = (edges.vertices(), self.loads_done / self.capacity);
        if self.loads_done.is_multiple_of(self.capacity) {
            self.walks[direction].restart(count);
            let into = |to: usize| {
                let others = (0..count).filter(move |&from| from != to || to == 0);
                others.map(move |from| Self::link(edges, direction, from, to)).collect()
            };
            self.all_links.clear();
            self.all_links.extend((0..count).filter(|_| is_pass).map(into));
        }
        let links = if is_pass { &self.all_links } else { &self.links[direction] };
        self.walks[direction].extend(links, &self.weights, &self.prices);
        self.work += (links.iter().map(Vec::len).sum::<usize>() / if is_pass { 3 } else { 1 }) as u64;
        self.loads_done = (self.loads_done + 1) % (2 * self.capacity);
        self.loads_done == 0
    }

    fn through(&self, stop: usize, loads: [usize; 2]) -> Option<Through> {
        let (cost, places) = self.walks[0].at(loads[0], stop).joined(self.walks[1].at(loads[1], stop));
        (cost < NONE / 2).then(|| Through { cost: cost + self.prices[stop], loads, places })
    }

    fn load(&self, stop: usize, walk: &Through) -> usize {
        walk.loads[0] + walk.loads[1] - self.weights[stop]
    }

    /// The walk through `stop` that is cheapest for its load. Unless it `is_exact`, it only tries the cheapest way back
    /// that fits after each way out.
    fn cheapest(&self, stop: usize, is_exact: bool) -> Through {
        let (weight, mut best, mut back) = (self.weights[stop], None::<(Through, usize)>, self.weights[stop]);
        let mut offer = |loads: [usize; 2]| {
            let Some(walk) = self.through(stop, loads) else { return };
            let load = self.load(stop, &walk);
            let is_cheaper = |(other, theirs): (Through, usize)| {
                i128::from(walk.cost) * (theirs as i128) < i128::from(other.cost) * load as i128
            };
            if best.is_none_or(is_cheaper) {
                best = Some((walk, load));
            }
        };
        for (out, most) in (weight..=self.capacity).rev().zip(weight..) {
            if self.walks[1].at(most, stop).costs[0] <= self.walks[1].at(back, stop).costs[0] {
                back = most;
            }
            if is_exact {
                (weight..=most).for_each(|back| offer([out, back]))
            } else {
                [back, most].into_iter().for_each(|back| offer([out, back]))
            }
        }
        offer([weight; 2]);
        best.expect("a stop can have a route of its own").0
    }
}

impl Method for QRoutes {
    fn step(&mut self, edges: &Edges, _: Known) -> Option<i128> {
        if self.links[0].is_empty() {
            self.begin(edges);
        }
        let (count, is_pass) = (edges.vertices(), PASSES.contains(&(self.rounds + 1)));
        if !self.extend_walks(edges, is_pass) {
            return None;
        }
        self.rounds += 1;
        // How often the walks visit each stop. Each walk counts by the part of it that its own stop bears.
        let (mut visits, mut bound) = (vec![0.0; count], 0);
        for stop in 1..count {
            let walk = self.cheapest(stop, is_pass);
            let (weight, load) = (self.weights[stop], self.load(stop, &walk));
            let share =
                (i128::from(walk.cost) * weight as i128).div_euclid(load as i128) + i128::from(self.prices[stop]);
            let prize = edges.prize(stop).map_or(i128::MAX, |prize| i128::from(prize) * i128::from(PRECISION));
            bound += share.min(prize);
            if share > prize {
                visits[stop] += 1.0;
                continue;
            }
            visits[stop] += weight as f64 / load as f64;
            for (direction, (walks, links)) in self.walks.iter().zip(&mut self.links).enumerate() {
                walks.trace(&self.weights, stop, walk.loads[direction], walk.places[direction], |to, from| {
                    visits[from] += weight as f64 / load as f64;
                    if is_pass && !links[to].iter().any(|link| link.0 as usize == from) {
                        links[to].push(Self::link(edges, direction, from, to));
                    }
                });
            }
        }
        self.work += (count * self.capacity * if is_pass { self.capacity / 2 } else { 8 }) as u64;
        for (price, visits) in self.prices.iter_mut().zip(visits).skip(1) {
            *price = (*price + (self.step_size * (1.0_f64 - visits).max(-1.0)) as i64).clamp(-DEAREST, DEAREST);
        }
        self.step_size *= SHRINKING;
        is_pass.then(|| (bound + i128::from(PRECISION) - 1).div_euclid(PRECISION.into()))
    }

    fn is_done(&self) -> bool {
        self.rounds >= PASSES[PASSES.len() - 1]
    }

    fn work(&self) -> u64 {
        self.work
    }
}
