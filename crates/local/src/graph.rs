//! The circuit that the neighbourhoods work on, and which of its nodes are near each other.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use conche_model::{Global, RouteRule};
use conche_structure::{ArcCosts, Routing, Structure, Successor};

/// A circuit with fewer nodes is left alone, and so is one with more, whose arcs take too long to look at.
const NODES: RangeInclusive<usize> = 5..=5000;
/// The neighbours that each node has a list of.
const NEIGHBORS: usize = 12;

#[derive(Debug)]
pub(crate) struct Graph {
    pub(crate) routing: Routing,
    pub(crate) is_depot: Vec<bool>,
    neighbors: Vec<OnceLock<Vec<u32>>>,
}

impl Graph {
    /// A model may have a second circuit, of predecessors. The one that it says most about is taken.
    pub(crate) fn of_largest_circuit(structure: &Structure) -> Option<Self> {
        let Structure { model, definitions, routings, .. } = structure;
        let is_usable = |routing: &&Routing| {
            let is_whole = matches!(model.constraints()[routing.circuit].as_global(), Some(Global::Circuit { .. }));
            NODES.contains(&routing.nodes())
                && (is_whole || !routing.rules.is_empty())
                && routing.successors.iter().filter_map(|x| x.var).all(|var| definitions.definer(var.index()).is_none())
        };
        let weight =
            |routing: &&Routing| (routing.nodes(), ArcCosts::new(structure, routing).exist(), routing.rules.len());
        let routing = routings.iter().rev().filter(is_usable).max_by_key(weight)?.clone();
        let mut is_depot = vec![false; routing.nodes()];
        routing.depots(model).iter().for_each(|&depot| is_depot[depot] = true);
        Some(Self { neighbors: vec![OnceLock::new(); routing.nodes()], routing, is_depot })
    }

    pub(crate) fn nodes(&self) -> usize {
        self.routing.nodes()
    }

    pub(crate) fn successors(&self) -> &[Successor] {
        &self.routing.successors
    }

    /// The nodes that are cheapest to go to. Where arcs have no costs, those that add least to a load or a time.
    pub(crate) fn neighbors(&self, structure: &Structure, tail: usize, costs: &ArcCosts<'_>) -> &[u32] {
        self.neighbors[tail].get_or_init(|| {
            let gaps = self.routing.rules(&structure.model).filter_map(|(_, routed)| match &routed.rule {
                RouteRule::Growth(growth) => Some(&growth.legs),
                RouteRule::Vehicles | RouteRule::Capacity(_) | RouteRule::Costs { .. } | RouteRule::Shipments(_) => {
                    None
                }
            });
            let neighbor = |head: usize| {
                let legs =
                    costs.legs.iter().map(|(weight, legs)| i128::from(*weight) * i128::from(legs.get(0, tail, head)));
                let cost = legs.sum::<i128>() + i128::from(costs.extra(tail, head)?);
                let gap: i64 = gaps.clone().map(|legs| legs.get(0, tail, head).max(0)).sum();
                Some((cost, gap, head as u32))
            };
            let heads =
                (0..self.nodes()).filter(|&head| head != tail && self.routing.allows(&structure.model, tail, head));
            let mut heads: Vec<_> = heads.filter_map(neighbor).collect();
            heads.sort_unstable();
            heads.into_iter().take(NEIGHBORS).map(|neighbor| neighbor.2).collect()
        })
    }
}
