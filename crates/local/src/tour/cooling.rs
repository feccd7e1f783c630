//! Simulated annealing on a circuit, by 2-opt (Croes) and or-opt (Or) moves between near neighbours.
//!
//! A move is priced by the arcs that it changes. Only one that passes on that price is walked, to see what it does to
//! the loads and times. These may be exceeded on the way, at a penalty that adapts so that about half of the tours
//! are feasible. The search cools again and again, each time from the best tour and more slowly.

use std::sync::Arc;

use rand::{Rng, SeedableRng};

use super::order::{Move, Order};
use super::walk::{SideCost, Walker};
use crate::Random;
use crate::graph::Graph;

/// The moves for each node in the first cooling. Each later one has this many times more, up to the longest.
const FIRST_COOLING: u64 = 200;
const SLOWING: f64 = 1.6;
const LONGEST_COOLING: u64 = 200_000;
/// The first and the last temperature, as parts of the mean cost of a short arc.
const HOTTEST: f64 = 0.5;
const COLDEST: f64 = 0.01;
/// The temperature and the penalty are set once for this many moves.
const BATCH: u64 = 256;
const LONGEST_SEGMENT: usize = 3;

#[derive(Debug)]
pub(super) struct Cooling {
    pub(super) graph: Arc<Graph>,
    order: Order,
    walker: Walker,
    /// The costs of the current tour's arcs, and what its loads and times add.
    length: f64,
    side_cost: SideCost,
    /// The cost of one unit of excess.
    penalty: f64,
    /// The best feasible tour.
    best: Option<Tour>,
    /// The mean cost of a short arc.
    unit: f64,
    /// The moves so far in this cooling, and how many it has.
    moves: u64,
    cooling: u64,
    pub(super) work: u64,
    random: Random,
}

#[derive(Debug)]
struct Tour {
    cost: f64,
    nodes: Vec<u32>,
}

impl Cooling {
    pub(super) fn new(graph: Arc<Graph>, seed: u64) -> Self {
        let walker = Walker::new(&graph);
        let spread = |tail: usize| {
            let costs = graph.neighbors[tail].iter().map(|&head| graph.cost(tail, head as usize));
            costs.clone().fold(f64::MIN, f64::max) - costs.fold(f64::MAX, f64::min)
        };
        let spreads = (0..graph.nodes()).map(spread).filter(|spread| spread.is_finite());
        let unit = (spreads.sum::<f64>() / graph.nodes() as f64).max(walker.typical_cost()).max(1.0);
        let mut cooling = Self {
            order: Order::new(nearest_neighbor_tour(&graph)),
            length: 0.0,
            side_cost: SideCost::default(),
            penalty: unit / walker.typical_gap(),
            best: None,
            unit,
            moves: 0,
            cooling: FIRST_COOLING * graph.nodes() as u64,
            work: graph.nodes().pow(2) as u64,
            random: Random::seed_from_u64(seed),
            walker,
            graph,
        };
        cooling.measure();
        cooling
    }

    pub(super) fn compete_with(&mut self, tour: Vec<u32>) {
        let order = Order::new(tour);
        let cost = order.length(&self.graph) + self.walker.walk(&self.graph, &order).cost;
        self.best = Some(Tour { cost, nodes: order.nodes().to_vec() });
    }

    /// Searches for about this much work, and gives the best tour if that is new.
    pub(super) fn run(&mut self, work: u64) -> Option<&[u32]> {
        let (graph, end) = (&*Arc::clone(&self.graph), self.work.saturating_add(work));
        let to_beat = self.best.as_ref().map(|best| best.cost);
        self.keep_if_best();
        while self.work < end {
            if self.moves >= self.cooling {
                self.reheat(graph);
            }
            let progress = self.moves as f64 / self.cooling as f64;
            let temperature = self.unit * HOTTEST * (COLDEST / HOTTEST).powf(progress);
            (0..BATCH).for_each(|_| self.try_move(graph, temperature));
            self.moves += BATCH;
            let factor = if self.side_cost.excess > 0.0 { 1.02 } else { 0.98 };
            self.penalty = (self.penalty * factor).clamp(self.unit * 1e-9, self.unit * 1e6);
        }
        let best = self.best.as_ref()?;
        (Some(best.cost) != to_beat).then_some(&best.nodes)
    }

    fn reheat(&mut self, graph: &Graph) {
        self.moves = 0;
        self.cooling = ((self.cooling as f64 * SLOWING) as u64).min(LONGEST_COOLING * graph.nodes() as u64);
        if let Some(best) = &self.best {
            self.order = Order::new(best.nodes.clone());
        }
        self.measure();
    }

    fn measure(&mut self) {
        self.length = self.order.length(&self.graph);
        self.side_cost = self.walker.walk(&self.graph, &self.order);
    }

    fn draw_move(&mut self, graph: &Graph) -> Option<Move> {
        let nodes = graph.nodes();
        let node = self.random.random_range(0..nodes);
        let neighbors = &graph.neighbors[node];
        // The few distant choices keep every tour within reach.
        let other = match neighbors.get(self.random.random_range(0..=neighbors.len())) {
            Some(&neighbor) => neighbor as usize,
            None => self.random.random_range(0..nodes),
        };
        let length = self.random.random_range(1..=LONGEST_SEGMENT);
        self.order.move_joining(node, other, self.random.random_range(0..Move::KINDS), length)
    }

    fn try_move(&mut self, graph: &Graph, temperature: f64) {
        self.work += 12;
        let Some(step) = self.draw_move(graph) else { return };
        let allowance = -temperature * (1.0 - self.random.random::<f64>()).ln();
        let side_cost = |side_cost: SideCost| side_cost.cost + self.penalty * side_cost.excess;
        let lengthening = self.order.lengthening(graph, step, &mut self.work);
        if lengthening - side_cost(self.side_cost) > allowance {
            return;
        }
        let undo = self.order.apply(step, &mut self.work);
        let new = self.walker.walk(graph, &self.order);
        self.work += self.walker.work_per_walk();
        if lengthening + side_cost(new) - side_cost(self.side_cost) > allowance {
            return self.order.undo(undo);
        }
        self.length += lengthening;
        self.side_cost = new;
        self.keep_if_best();
    }

    fn keep_if_best(&mut self) {
        let cost = self.length + self.side_cost.cost;
        // Costs are whole numbers, so the margin only hides rounding.
        let is_feasible = self.side_cost.excess == 0.0 && self.length < self.graph.forbidden / 2.0;
        if is_feasible && self.best.as_ref().is_none_or(|best| cost < best.cost - 0.5) {
            self.work += self.order.nodes().len() as u64 / 16;
            self.best = Some(Tour { cost, nodes: self.order.nodes().to_vec() });
        }
    }
}

fn nearest_neighbor_tour(graph: &Graph) -> Vec<u32> {
    let (mut tour, mut rest): (Vec<u32>, Vec<u32>) = (vec![0], (1..graph.nodes() as u32).collect());
    loop {
        let cost = |place: usize| graph.cost(tour[tour.len() - 1] as usize, rest[place] as usize);
        let Some(place) = (0..rest.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b))) else { return tour };
        tour.push(rest.swap_remove(place));
    }
}
