//! Constraints on a part of a graph.

use super::{Subgraph, unequal};
use crate::{BadArgument, Constraint, Expr, Global, Topology};

fn shaped(name: &'static str, graph: Subgraph, topology: Topology) -> Constraint {
    let (nodes, edges) = (graph.nodes.len(), graph.edges.len());
    if graph.ends.len() != edges {
        return unequal(name, (edges, "edges"), (graph.ends.len(), "pairs of ends"));
    }
    if let Some((weights, _)) = graph.weight.as_ref().filter(|(weights, _)| weights.len() != edges) {
        return unequal(name, (edges, "edges"), (weights.len(), "weights"));
    }
    if let Some((edge, end)) = graph.ends.iter().map(|&(a, b)| a.max(b)).enumerate().find(|&(_, end)| end >= nodes) {
        return Constraint::refused(BadArgument::MissingNode { name, edge, node: end, nodes });
    }
    Constraint::global(Global::Graph { graph, topology })
}

/// The ends of each chosen edge are chosen. Every other constraint on a [`Subgraph`] includes this.
pub fn subgraph(graph: Subgraph) -> Constraint {
    shaped("subgraph", graph, Topology::Any)
}

/// The chosen edges form no cycle: they are a DAG, or without directions a forest. A self-loop is a cycle.
pub fn acyclic(graph: Subgraph) -> Constraint {
    shaped("acyclic", graph, Topology::Acyclic)
}

/// Some chosen node reaches all the others by chosen edges. So at least one node is chosen.
pub fn connected(graph: Subgraph) -> Constraint {
    shaped("connected", graph, Topology::Connected { root: None })
}

/// `root` is a chosen node, and reaches all the others by chosen edges.
pub fn reachable(graph: Subgraph, root: impl Into<Expr>) -> Constraint {
    shaped("reachable", graph, Topology::Connected { root: Some(root.into()) })
}

/// The chosen nodes and edges are a tree, of at least one node. Directed edges lead away from one of them.
///
/// On a [weighted](Subgraph::weighted) graph it is a Steiner tree, or a spanning tree if every node must be chosen.
pub fn tree(graph: Subgraph) -> Constraint {
    shaped("tree", graph, Topology::Tree { root: None })
}

/// A [`tree`] that has the node `root`, and whose directed edges lead away from it.
pub fn rooted_tree(graph: Subgraph, root: impl Into<Expr>) -> Constraint {
    shaped("rooted_tree", graph, Topology::Tree { root: Some(root.into()) })
}

/// The chosen nodes and edges are a simple path from `source` to `target`. If those are equal, it is that node alone.
///
/// On a [weighted](Subgraph::weighted) graph, the shortest path bounds the total.
pub fn path(graph: Subgraph, source: impl Into<Expr>, target: impl Into<Expr>) -> Constraint {
    shaped("path", graph, Topology::Path { source: source.into(), target: target.into() })
}
