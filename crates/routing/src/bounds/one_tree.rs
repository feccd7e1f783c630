//! The bound of Held and Karp for a tour.
//!
//! A tour is a tree on the stops and two edges at the depot, in which each stop has two edges. A price on the edges of
//! each stop changes the cost of every tour alike, so the cheapest such tree gives a bound under any prices. Subgradient
//! steps seek good ones on a few edges for each stop. Now and then a pass over all edges gives the bound, and adds the
//! edges that were missing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Edges, Known, Method};

const NEIGHBORS: usize = 6;
/// Prices are whole multiples of one part in so many.
const PRECISION: i128 = 1024;
/// The subgradient steps between two passes, and the passes.
const STEPS: usize = 40;
const PASSES: usize = 8;
/// The first step, as a part of the mean edge, and what each pass leaves of it.
const FIRST_STEP: f64 = 0.1;
const SHRINKING: f64 = 0.55;
/// The part of its direction that a step keeps from the one before.
const MOMENTUM: f64 = 0.5;

#[derive(Debug)]
pub(super) struct OneTree {
    /// For each stop, the other ends of its edges with their costs.
    sparse: Vec<Vec<(u32, i64)>>,
    prices: Vec<f64>,
    direction: Vec<f64>,
    step_size: f64,
    steps: usize,
    work: u64,
}

/// The cheapest tree under some prices.
struct Tree {
    /// Its cost with the prices, less twice their sum, times the precision.
    value: i128,
    degrees: Vec<i32>,
}

impl OneTree {
    pub(super) fn new(edges: &Edges) -> Self {
        let count = edges.vertices();
        Self {
            sparse: Vec::new(),
            prices: vec![0.0; count],
            direction: vec![0.0; count],
            step_size: 0.0,
            steps: 0,
            work: 0,
        }
    }

    fn connect(&mut self, edges: &Edges, a: usize, b: usize) {
        if !self.sparse[a].iter().any(|edge| edge.0 as usize == b) {
            self.sparse[a].push((b as u32, edges.edge(a, b)));
            self.sparse[b].push((a as u32, edges.edge(a, b)));
        }
    }

    fn whole_prices(&self) -> Vec<i128> {
        self.prices.iter().map(|price| i128::from((price * PRECISION as f64) as i64)).collect()
    }

    /// Adds the way out of the depot and the way back to a tree on the stops, each at another stop.
    fn close(edges: &Edges, prices: &[i128], mut tree: Tree) -> Tree {
        let two_cheapest = |cost: &dyn Fn(usize) -> i64| {
            let mut best = [(i128::MAX / 4, 0); 2];
            for entry in (1..edges.vertices()).map(|stop| (PRECISION * i128::from(cost(stop)) + prices[stop], stop)) {
                best = [best[0].min(entry), best[1].min(best[0].max(entry))];
            }
            best
        };
        let (out, back) = (two_cheapest(&|stop| edges.arc(0, stop)), two_cheapest(&|stop| edges.arc(stop, 0)));
        let pairs = [(out[0], back[0]), (out[0], back[1]), (out[1], back[0])].into_iter().filter(|(a, b)| a.1 != b.1);
        let (out, back) = pairs.min_by_key(|(a, b)| a.0 + b.0).expect("a tour has two stops");
        tree.degrees[out.1] += 1;
        tree.degrees[back.1] += 1;
        tree.value += out.0 + back.0 - 2 * prices[1..].iter().sum::<i128>();
        tree
    }

    /// Prim's algorithm on all the edges.
    fn dense_tree(&mut self, edges: &Edges) -> Tree {
        let (prices, count) = (self.whole_prices(), edges.vertices());
        let mut tree = Tree { value: 0, degrees: vec![0; count] };
        let mut open: Vec<(i128, usize, usize)> = (2..count).map(|stop| (i128::MAX, 1, stop)).collect();
        let mut newest = 1;
        while !open.is_empty() {
            let mut nearest = 0;
            for place in 0..open.len() {
                let (least, parent, stop) = &mut open[place];
                let cost = PRECISION * i128::from(edges.edge(newest, *stop)) + prices[newest] + prices[*stop];
                if cost < *least {
                    (*least, *parent) = (cost, newest);
                }
                if open[place].0 < open[nearest].0 {
                    nearest = place;
                }
            }
            let (cost, parent, stop) = open.swap_remove(nearest);
            tree.value += cost;
            tree.degrees[parent] += 1;
            tree.degrees[stop] += 1;
            self.connect(edges, parent, stop);
            newest = stop;
        }
        self.work += count.pow(2) as u64;
        Self::close(edges, &prices, tree)
    }

    fn sparse_tree(&mut self, edges: &Edges) -> Tree {
        let (prices, count) = (self.whole_prices(), edges.vertices());
        let mut tree = Tree { value: 0, degrees: vec![0; count] };
        let (mut least, mut heap) = (vec![i128::MAX; count], BinaryHeap::from([Reverse((0, 1, 0))]));
        while let Some(Reverse((cost, stop, parent))) = heap.pop() {
            if std::mem::replace(&mut least[stop], i128::MIN) == i128::MIN {
                continue;
            }
            tree.value += cost;
            tree.degrees[parent] += 1;
            tree.degrees[stop] += i32::from(parent != 0);
            for &(other, length) in &self.sparse[stop] {
                let (other, cost) =
                    (other as usize, PRECISION * i128::from(length) + prices[stop] + prices[other as usize]);
                if cost < least[other] {
                    least[other] = cost;
                    heap.push(Reverse((cost, other, stop)));
                }
            }
        }
        self.work += 50 * count as u64;
        Self::close(edges, &prices, tree)
    }
}

impl Method for OneTree {
    fn step(&mut self, edges: &Edges, _: Known) -> Option<i128> {
        if self.sparse.is_empty() {
            self.sparse = vec![Vec::new(); edges.vertices()];
            edges.short_edges(NEIGHBORS).into_iter().for_each(|[a, b]| self.connect(edges, a as usize, b as usize));
            self.work += 2 * edges.vertices().pow(2) as u64;
        }
        let is_pass = self.steps.is_multiple_of(STEPS);
        let tree = if is_pass { self.dense_tree(edges) } else { self.sparse_tree(edges) };
        if self.steps == 0 {
            let forbidden = edges.instance.tariff.forbidden.map_or(i64::MAX, |forbidden| forbidden / 2);
            let lengths = || self.sparse.iter().flatten().map(|edge| edge.1.abs()).filter(|&length| length < forbidden);
            self.step_size =
                FIRST_STEP * lengths().map(|length| length as f64).sum::<f64>() / lengths().count().max(1) as f64;
        } else if is_pass {
            self.step_size *= SHRINKING;
        }
        for stop in 1..edges.vertices() {
            self.direction[stop] =
                MOMENTUM * self.direction[stop] + (1.0 - MOMENTUM) * f64::from(tree.degrees[stop] - 2);
            self.prices[stop] += self.step_size * self.direction[stop];
        }
        self.steps += 1;
        is_pass.then(|| (tree.value + PRECISION - 1).div_euclid(PRECISION))
    }

    fn is_done(&self) -> bool {
        self.steps > STEPS * PASSES
    }

    fn work(&self) -> u64 {
        self.work
    }
}
