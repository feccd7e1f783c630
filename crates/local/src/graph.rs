//! Routes as one circuit, with the cost and the links of each arc at hand.

use std::cmp::Reverse;

use conche_model::Global;
use conche_structure::{Arcs, Link, Routing, Structure, Successor};

/// A circuit with fewer nodes is left alone.
const FEWEST_NODES: usize = 5;
/// The neighbours that each node has a list of.
const NEIGHBORS: usize = 12;
/// An arc that is ruled out costs at least this, since loads and times add to the cost of a tour too.
const LEAST_FORBIDDEN: f32 = 1e10;

/// Its nodes are those of its routing, and then any further copies of the depot.
#[derive(Debug)]
pub(crate) struct Graph {
    pub(crate) routing: Routing,
    nodes: usize,
    /// What each arc adds to the objective, by tail and then head.
    costs: Vec<f32>,
    has_costs: bool,
    /// The cost of an arc that the model rules out. It is far above that of any tour without one.
    pub(crate) forbidden: f64,
    pub(crate) is_symmetric: bool,
    /// For each node, the nodes that are cheapest to go to.
    pub(crate) neighbors: Vec<Vec<u32>>,
    /// Where the links of each arc start among those of the routing, if it has any.
    link_starts: Vec<u32>,
    /// Whether the loads or times of each node never depend on those before it.
    pub(crate) is_depot: Vec<bool>,
    /// The weight in the objective of each load or time.
    pub(crate) weights: Vec<f64>,
}

/// The head of an arc, with the arc's cost and what it adds to the loads and times.
struct Neighbor {
    cost: f64,
    gap: f64,
    head: u32,
}

impl Graph {
    /// A model may have a second circuit, of predecessors. The one that it says most about is taken.
    pub(crate) fn of_largest_circuit(structure: &Structure) -> Option<Self> {
        let Structure { model, definitions, routings, .. } = structure;
        let is_on_decisions = |routing: &&Routing| {
            let Arcs::Successors { constraint, successors } = &routing.arcs else { return false };
            matches!(model.constraints()[*constraint].as_global(), Some(Global::Circuit { .. }))
                && successors.iter().filter_map(|x| x.var).all(|var| definitions.definer(var.index()).is_none())
        };
        let circuits = routings.iter().filter(is_on_decisions);
        let nodes = circuits.clone().map(|routing| routing.nodes).max()?;
        let graphs = circuits.filter(|it| it.nodes == nodes).take(2).filter_map(|it| Self::new(structure, it, nodes));
        let own_links = |graph: &Self| graph.routing.links.iter().filter(|link| link.source.is_some()).count();
        graphs.min_by_key(|graph| (!graph.has_costs, Reverse(own_links(graph))))
    }

    pub(crate) fn new(structure: &Structure, routing: &Routing, nodes: usize) -> Option<Self> {
        if nodes < FEWEST_NODES {
            return None;
        }
        let mut costs = vec![0.0; nodes * nodes];
        structure.for_each_arc_cost(routing, |tail, head, cost| costs[tail * nodes + head] += cost as f32);
        let dearest = costs.iter().fold(0.0, |dearest: f32, cost| dearest.max(cost.abs()));
        let forbidden = (4.0 * dearest * nodes as f32).max(LEAST_FORBIDDEN);
        for (cost, is_allowed) in costs.iter_mut().zip(allowed(structure, routing, nodes)) {
            if !is_allowed {
                *cost = forbidden;
            }
        }
        for copy in routing.nodes..nodes {
            (0..nodes).for_each(|tail| costs[tail * nodes + copy] = costs[tail * nodes]);
        }
        for copy in routing.nodes..nodes {
            costs.copy_within(..nodes, copy * nodes);
        }

        let (mut link_starts, mut is_depot) = (Vec::new(), vec![true; nodes]);
        for (link, place) in routing.links.iter().zip(0..) {
            link_starts.resize(link.tail as usize * nodes + link.head as usize + 1, place);
            is_depot[link.head as usize] &= link.from.is_none() || link.to.is_none();
        }
        if !link_starts.is_empty() {
            link_starts.resize(nodes * nodes + 1, routing.links.len() as u32);
        }
        let mut graph = Self {
            routing: routing.clone(),
            nodes,
            is_symmetric: (0..nodes).all(|a| (0..a).all(|b| costs[a * nodes + b] == costs[b * nodes + a])),
            costs,
            has_costs: dearest > 0.0,
            forbidden: forbidden.into(),
            neighbors: Vec::new(),
            link_starts,
            is_depot,
            weights: routing.quantities.iter().map(|quantity| structure.costs.weight(quantity.var) as f64).collect(),
        };
        graph.neighbors = (0..nodes).map(|node| graph.nearest_to(node)).collect();
        Some(graph)
    }

    pub(crate) fn nodes(&self) -> usize {
        self.nodes
    }

    /// There are none if its arcs are Booleans.
    pub(crate) fn successors(&self) -> &[Successor] {
        match &self.routing.arcs {
            Arcs::Successors { successors, .. } => successors,
            Arcs::Booleans(_) => &[],
        }
    }

    #[inline]
    pub(crate) fn cost(&self, tail: usize, head: usize) -> f64 {
        self.costs[tail * self.nodes + head].into()
    }

    #[inline]
    pub(crate) fn links_of(&self, tail: usize, head: usize) -> &[Link] {
        let arc = tail * self.nodes + head;
        let Some(&[first, end]) = self.link_starts.get(arc..arc + 2) else { return &[] };
        &self.routing.links[first as usize..end as usize]
    }

    /// Where the objective has no costs of arcs, the nearest are those that add least to a load or a time.
    fn nearest_to(&self, tail: usize) -> Vec<u32> {
        let neighbor = |head: usize| {
            let gaps = self.links_of(tail, head).iter().map(|link| link.min_gap.max(0) as f64);
            Neighbor { cost: self.cost(tail, head), gap: gaps.sum(), head: head as u32 }
        };
        let heads = (0..self.nodes).filter(|&head| head != tail && self.cost(tail, head) < self.forbidden);
        let mut heads: Vec<_> = heads.map(neighbor).collect();
        let order = |a: &Neighbor, b: &Neighbor| a.cost.total_cmp(&b.cost).then(a.gap.total_cmp(&b.gap));
        if heads.len() > NEIGHBORS {
            heads.select_nth_unstable_by(NEIGHBORS, order);
            heads.truncate(NEIGHBORS);
        }
        heads.sort_by(order);
        heads.into_iter().map(|neighbor| neighbor.head).collect()
    }
}

/// Whether the model has each arc among the nodes of `routing`, in a matrix for so many `nodes`.
fn allowed(structure: &Structure, routing: &Routing, nodes: usize) -> Vec<bool> {
    let mut is_allowed = vec![false; nodes * nodes];
    match &routing.arcs {
        Arcs::Successors { successors, .. } => {
            for (row, x) in is_allowed.chunks_mut(nodes).zip(successors) {
                let domain = x.var.map(|var| structure.model.variables()[var.index()].domain());
                for (head, is_allowed) in row.iter_mut().enumerate() {
                    *is_allowed = match &domain {
                        Some(domain) => x.value_for(head).is_some_and(|value| domain.contains(value)),
                        None => x.head(0) == Some(head),
                    };
                }
            }
        }
        Arcs::Booleans(legs) => {
            legs.iter().for_each(|leg| is_allowed[leg.tail * nodes + leg.head] = true);
            // A vehicle may stay at the depot.
            is_allowed[0] = true;
        }
    }
    is_allowed
}
