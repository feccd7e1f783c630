//! Reading a routing problem from a model: its circuit, the cost of each arc, and the loads and times along it.

mod links;

use std::cmp::Reverse;

use conche_model::Model;
use rustc_hash::FxHashMap;

pub(crate) use self::links::Links;
use crate::network::{Affine, Cell, Network, Rule};

/// A larger circuit is left alone, since its arcs take memory by the square.
const MOST_NODES: usize = 5000;
/// A circuit with fewer nodes is left alone too.
const FEWEST_NODES: usize = 5;
/// The neighbours that each node has a list of.
const NEIGHBORS: usize = 12;
/// An arc that is ruled out costs at least this, since loads and times add to the cost of a tour too.
const LEAST_FORBIDDEN: f32 = 1e10;

/// The largest circuit of a model.
#[derive(Debug)]
pub(crate) struct Routes {
    pub(crate) successors: Vec<Affine>,
    /// What each arc adds to the objective, by tail and then head.
    costs: Vec<f32>,
    has_costs: bool,
    /// The cost of an arc that the domains rule out. It is far above that of any tour without one.
    pub(crate) forbidden: f64,
    pub(crate) is_symmetric: bool,
    /// For each node, the nodes that are cheapest to go to.
    pub(crate) neighbors: Vec<Vec<u32>>,
    pub(crate) links: Links,
    /// The weight in the objective of each load or time.
    pub(crate) weights: Vec<f64>,
}

/// The head of an arc, with the arc's cost and what it adds to the loads and times.
struct Neighbor {
    cost: f64,
    gap: f64,
    head: u32,
}

/// The node of each cell that is a successor.
type Tails = FxHashMap<Cell, usize>;

fn tails_of(successors: &[Affine]) -> Tails {
    successors.iter().zip(0..).filter(|(x, _)| !x.is_constant()).map(|(x, node)| (x.cell, node)).collect()
}

/// The cell that `cell` compares with a value or uses as an index, or else `cell` itself.
fn argument_of(network: &Network, cell: Cell) -> Cell {
    match &network.rules[cell as usize] {
        Rule::Is { of, .. } => *of,
        Rule::Lookup { index, .. } | Rule::Element { index, .. } => index.cell,
        _ => cell,
    }
}

/// What `cell` comes to when its argument has `value`.
fn given(network: &Network, cell: Cell, value: i64) -> Option<Affine> {
    let place = |index: &Affine| usize::try_from(index.apply(value)).ok();
    Some(match &network.rules[cell as usize] {
        Rule::Is { value: wanted, .. } => Affine::constant((value == *wanted).into()),
        Rule::Lookup { index, table } => Affine::constant(*table.get(place(index)?)?),
        Rule::Element { index, xs } => *xs.get(place(index)?)?,
        _ => Affine::constant(value),
    })
}

impl Routes {
    /// A model may have a second circuit, of predecessors. The one that it says most about is taken.
    pub(crate) fn new(model: &Model, network: &Network) -> Option<Self> {
        let circuits = network.permutations.iter().filter(|it| it.is_circuit && it.members.len() <= MOST_NODES);
        let largest = circuits.clone().map(|circuit| circuit.members.len()).max()?;
        let candidates = circuits.map(|circuit| &circuit.members).filter(|members| members.len() == largest).take(2);
        let routes = candidates.clone().filter_map(|members| Self::along(model, network, members.clone(), &[]));
        let chosen = routes.min_by_key(|routes| (!routes.has_costs, Reverse(routes.links.cells.len())))?;
        match candidates.into_iter().find(|&members| *members != chosen.successors) {
            Some(other) => Self::along(model, network, chosen.successors, other),
            None => Some(chosen),
        }
    }

    fn along(model: &Model, network: &Network, successors: Vec<Affine>, other: &[Affine]) -> Option<Self> {
        let nodes = successors.len();
        if nodes < FEWEST_NODES {
            return None;
        }
        let (tails, links) = (tails_of(&successors), Links::new(network, &successors, other));
        let (mut costs, mut weights) = (vec![0.0; nodes * nodes], vec![0.0; links.cells.len()]);
        for (weight, cell) in network.objective.iter().flat_map(|&objective| network.expanded([(1, objective)]).terms) {
            let Some(&tail) = tails.get(&argument_of(network, cell)) else {
                links.place_of(cell).into_iter().for_each(|place| weights[place] = weight as f64);
                continue;
            };
            let heads = match network.rules[cell as usize] {
                Rule::Is { value, .. } => successors[tail].apply(value)..=successors[tail].apply(value),
                _ => 0..=nodes as i64 - 1,
            };
            for head in heads.filter(|head| (0..nodes as i64).contains(head)) {
                let cost = successors[tail].solve(head).and_then(|value| given(network, cell, value));
                let cost = cost.filter(|cost| cost.is_constant()).map_or(0, |cost| cost.offset);
                costs[tail * nodes + head as usize] += weight as f32 * cost as f32;
            }
        }
        let dearest = costs.iter().fold(0.0, |dearest: f32, cost| dearest.max(cost.abs()));
        let forbidden = (4.0 * dearest * nodes as f32).max(LEAST_FORBIDDEN);
        for (row, x) in costs.chunks_mut(nodes).zip(&successors) {
            let domain = network.var_of(x.cell).map(|var| model.variables()[var].domain());
            let is_allowed = |head: i64| match &domain {
                Some(domain) => x.solve(head).is_some_and(|value| domain.contains(value)),
                None => x.offset == head,
            };
            row.iter_mut().zip(0..).filter(|&(_, head)| !is_allowed(head)).for_each(|(cost, _)| *cost = forbidden);
        }
        let is_symmetric = (0..nodes).all(|a| (0..a).all(|b| costs[a * nodes + b] == costs[b * nodes + a]));
        let mut routes = Self {
            successors,
            costs,
            has_costs: dearest > 0.0,
            forbidden: forbidden.into(),
            is_symmetric,
            neighbors: Vec::new(),
            links,
            weights,
        };
        routes.neighbors = (0..nodes).map(|node| routes.nearest_to(node)).collect();
        Some(routes)
    }

    pub(crate) fn nodes(&self) -> usize {
        self.successors.len()
    }

    #[inline]
    pub(crate) fn cost(&self, tail: usize, head: usize) -> f64 {
        self.costs[tail * self.nodes() + head].into()
    }

    /// Where the objective has no costs of arcs, the nearest are those that add least to a load or a time.
    fn nearest_to(&self, tail: usize) -> Vec<u32> {
        let neighbor = |head: usize| {
            let gaps = self.links.of_arc(tail, head).iter().map(|link| link.min_gap.max(0) as f64);
            Neighbor { cost: self.cost(tail, head), gap: gaps.sum(), head: head as u32 }
        };
        let mut heads: Vec<_> = (0..self.nodes())
            .filter(|&head| head != tail && self.cost(tail, head) < self.forbidden)
            .map(neighbor)
            .collect();
        let order = |a: &Neighbor, b: &Neighbor| a.cost.total_cmp(&b.cost).then(a.gap.total_cmp(&b.gap));
        if heads.len() > NEIGHBORS {
            heads.select_nth_unstable_by(NEIGHBORS, order);
            heads.truncate(NEIGHBORS);
        }
        heads.sort_by(order);
        heads.into_iter().map(|neighbor| neighbor.head).collect()
    }
}
