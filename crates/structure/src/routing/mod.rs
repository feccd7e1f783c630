//! The routes in a model: their arcs, the costs of those, and the loads and times that grow along them.

mod booleans;
mod guards;
mod links;
mod successors;

use std::sync::Arc;

use conche_model::{IntVar, Model};

pub use self::successors::Successor;
use crate::{Definitions, Sum};

/// A graph in which the used arcs form routes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routing {
    /// The number of nodes.
    pub nodes: usize,
    /// How the model says which arcs are used.
    pub arcs: Arcs,
    /// The loads and times at the nodes, by the index of their variable.
    pub quantities: Vec<Quantity>,
    /// What the arcs say of those, by tail and then head.
    pub links: Arc<[Link]>,
}

/// The variables that choose the arcs of a [`Routing`].
#[derive(Clone, Debug)]
pub enum Arcs {
    /// Each node has a successor.
    Successors {
        /// The index of their circuit or subcircuit.
        constraint: usize,
        /// One for each node.
        successors: Vec<Successor>,
    },
    /// Each arc has a Boolean. Each node but 0, the depot, has one used arc out and one in. Each arc between two of
    /// those customers has a link with a positive gap, so each used cycle passes the depot.
    Booleans(Vec<Leg>),
}

/// An arc with a Boolean of its own.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Leg {
    /// Where it starts.
    pub tail: usize,
    /// Where it ends.
    pub head: usize,
    /// It is 1 if the arc is used, and else 0.
    pub is_used: IntVar,
}

/// A load, a time or a position at a node.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Quantity {
    /// Its variable.
    pub var: IntVar,
    /// Its node.
    pub node: usize,
    /// Its least and its greatest value.
    pub bounds: (i64, i64),
}

/// If any arc from `tail` to `head` is used, then `to - from` lies within `min_gap..=max_gap`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Link {
    /// Where the arc starts.
    pub tail: u32,
    /// Where it ends.
    pub head: u32,
    /// The place of a quantity of the tail. A missing one stands for 0.
    pub from: Option<u32>,
    /// The same for the head.
    pub to: Option<u32>,
    /// It is `-OPEN` if there is no such bound.
    pub min_gap: i64,
    /// It is `OPEN` if there is no such bound.
    pub max_gap: i64,
    /// The index of the constraint that says so. There is none for a link that is only likely, since it was read on a
    /// circuit that looks like the inverse of this one. No proof may rest on that.
    pub source: Option<u32>,
}

impl Link {
    /// The gap of a side that has no bound. Any other gap is smaller, and sums of a few do not overflow.
    pub const OPEN: i64 = 1 << 60;
}

impl Routing {
    fn new(nodes: usize, arcs: Arcs, quantities: Vec<Quantity>, mut links: Vec<Link>) -> Self {
        links.sort_by_key(|link| (link.tail, link.head));
        Self { nodes, arcs, quantities, links: links.into() }
    }

    /// The links of one arc.
    pub fn links_of(&self, tail: usize, head: usize) -> &[Link] {
        let arc = (tail as u32, head as u32);
        let later = &self.links[self.links.partition_point(|link| (link.tail, link.head) < arc)..];
        &later[..later.partition_point(|link| (link.tail, link.head) == arc)]
    }

    pub(crate) fn for_each_cost(
        &self,
        model: &Model,
        definitions: &Definitions,
        costs: &Sum,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        match &self.arcs {
            Arcs::Successors { successors, .. } => {
                successors::for_each_cost(model, definitions, successors, costs, visit)
            }
            Arcs::Booleans(legs) => {
                legs.iter().for_each(|leg| visit(leg.tail, leg.head, costs.weight(leg.is_used) as f64))
            }
        }
    }
}
