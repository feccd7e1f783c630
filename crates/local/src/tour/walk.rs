//! Walking a tour, to find the loads and times at its nodes.
//!
//! Each is kept as the interval of the values that the path so far allows. Where that is empty, the shortfall counts
//! as excess and the walk goes on from the nearest value, like the time warp of Nagata, Bräysy and Dullaert.

use super::order::Order;
use crate::graph::Graph;
use crate::network::within_reach;

/// Loads and times are cut to this size, so that adding a gap cannot overflow.
const LARGEST: i64 = 1 << 60;

/// What a tour costs beyond its arcs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SideCost {
    /// By how much it breaks the side constraints.
    pub(super) excess: f64,
    /// What its loads and times add to the objective, above their best bounds.
    pub(super) cost: f64,
}

#[derive(Debug)]
pub(super) struct Walker {
    nodes: usize,
    domains: Vec<(i64, i64)>,
    intervals: Vec<(i64, i64)>,
    /// The node to start from: a depot if there is one, and else the one with the narrowest domains.
    origin: usize,
    typical_gap: f64,
    typical_cost: f64,
}

impl Walker {
    pub(super) fn new(graph: &Graph) -> Self {
        let (nodes, mut domains, mut widths) = (graph.nodes(), Vec::new(), vec![0_u64; graph.nodes()]);
        for quantity in &graph.routing.quantities {
            let (min, max) = within_reach(quantity.bounds);
            domains.push((min.clamp(-LARGEST, LARGEST), max.clamp(-LARGEST, LARGEST)));
            widths[quantity.node] = widths[quantity.node].saturating_add(max.abs_diff(min));
        }
        let short = (0..nodes).flat_map(|tail| graph.neighbors[tail].iter().map(move |&head| (tail, head as usize)));
        let gaps =
            short.flat_map(|(tail, head)| graph.links_of(tail, head)).map(|link| link.min_gap).filter(|&gap| gap > 0);
        let typical_gap = (gaps.clone().map(|gap| gap as f64).sum::<f64>() / gaps.count().max(1) as f64).max(1.0);
        Self {
            nodes,
            origin: (0..nodes).min_by_key(|&node| (!graph.is_depot[node], widths[node])).unwrap_or(0),
            intervals: domains.clone(),
            domains,
            typical_gap,
            typical_cost: typical_gap * graph.weights.iter().fold(0.0, |most, weight| weight.abs().max(most)),
        }
    }

    /// How much a short arc adds to a load or a time.
    pub(super) fn typical_gap(&self) -> f64 {
        self.typical_gap
    }

    /// What that costs.
    pub(super) fn typical_cost(&self) -> f64 {
        self.typical_cost
    }

    pub(super) fn work_per_walk(&self) -> u64 {
        if self.domains.is_empty() { 0 } else { (self.nodes + self.domains.len()) as u64 }
    }

    pub(super) fn walk(&mut self, graph: &Graph, order: &Order) -> SideCost {
        let mut side_cost = SideCost::default();
        if graph.routing.links.is_empty() {
            return side_cost;
        }
        self.intervals.copy_from_slice(&self.domains);
        let (before, after) = order.nodes().split_at(order.place_of(self.origin) + 1);
        let mut tail = self.origin;
        for head in after.iter().chain(before).map(|&node| node as usize) {
            for link in graph.links_of(tail, head) {
                let interval = |place: Option<u32>| place.map_or((0, 0), |place| self.intervals[place as usize]);
                let ((from_min, from_max), (min, max)) = (interval(link.from), interval(link.to));
                let (least, greatest) = (from_min + link.min_gap, from_max + link.max_gap);
                if least > max || greatest < min {
                    side_cost.excess += (least - max).max(min - greatest) as f64;
                }
                if let Some(place) = link.to {
                    self.intervals[place as usize] = (least.clamp(min, max), greatest.clamp(min, max));
                }
            }
            tail = head;
        }
        for ((weight, (min, max)), (floor, ceiling)) in graph.weights.iter().zip(&self.intervals).zip(&self.domains) {
            side_cost.cost += weight * if *weight > 0.0 { min - floor } else { max - ceiling } as f64;
        }
        side_cost
    }
}
