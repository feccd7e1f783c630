//! The arguments of a constraint on a graph.

use std::sync::Arc;

use crate::Expr;

/// The variables that choose a part of a graph. A node or an edge is chosen if its variable is positive.
///
/// Nodes count from 0. Self-loops and parallel edges are allowed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subgraph<X = Expr> {
    /// The two nodes of each edge.
    pub ends: Arc<[(usize, usize)]>,
    /// Whether an edge only leads from the first of its ends to the second.
    pub is_directed: bool,
    /// One for each node.
    pub nodes: Vec<X>,
    /// One for each edge.
    pub edges: Vec<X>,
    /// The weight of each edge, and the total of those that are chosen.
    pub weight: Option<(Arc<[i64]>, X)>,
}

/// What a [`Subgraph`] must be. In each case, the ends of a chosen edge are chosen.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "each variant's line names its fields")]
pub enum Topology<X = Expr> {
    /// Nothing more.
    Any,
    /// It has no cycle.
    Acyclic,
    /// Some chosen node, which is `root` if that is given, reaches all the others.
    Connected { root: Option<X> },
    /// It is connected from `root`, with no edge to spare.
    Tree { root: Option<X> },
    /// It is a simple path from `source` to `target`.
    Path { source: X, target: X },
}

impl Subgraph {
    /// A part of the graph in which each edge leads from the first of its `ends` to the second.
    pub fn directed(
        ends: &[(usize, usize)],
        nodes: impl IntoIterator<Item = impl Into<Expr>>,
        edges: impl IntoIterator<Item = impl Into<Expr>>,
    ) -> Self {
        let (nodes, edges) = (nodes.into_iter().map(Into::into).collect(), edges.into_iter().map(Into::into).collect());
        Self { ends: ends.into(), is_directed: true, nodes, edges, weight: None }
    }

    /// A part of the graph in which each edge joins its `ends` both ways.
    pub fn undirected(
        ends: &[(usize, usize)],
        nodes: impl IntoIterator<Item = impl Into<Expr>>,
        edges: impl IntoIterator<Item = impl Into<Expr>>,
    ) -> Self {
        Self { is_directed: false, ..Self::directed(ends, nodes, edges) }
    }

    /// The same, where the `weights` of the chosen edges add up to `total`. A weight may be negative.
    #[must_use]
    pub fn weighted(self, weights: &[i64], total: impl Into<Expr>) -> Self {
        Self { weight: Some((weights.into(), total.into())), ..self }
    }
}

impl<X> Subgraph<X> {
    pub(super) fn map<'a, Y>(&'a self, f: &mut impl FnMut(&'a X) -> Y) -> Subgraph<Y> {
        Subgraph {
            ends: self.ends.clone(),
            is_directed: self.is_directed,
            nodes: self.nodes.iter().map(&mut *f).collect(),
            edges: self.edges.iter().map(&mut *f).collect(),
            weight: self.weight.as_ref().map(|(weights, total)| (weights.clone(), f(total))),
        }
    }
}

impl<X> Topology<X> {
    pub(super) fn map<'a, Y>(&'a self, f: &mut impl FnMut(&'a X) -> Y) -> Topology<Y> {
        match self {
            Self::Any => Topology::Any,
            Self::Acyclic => Topology::Acyclic,
            Self::Connected { root } => Topology::Connected { root: root.as_ref().map(f) },
            Self::Tree { root } => Topology::Tree { root: root.as_ref().map(f) },
            Self::Path { source, target } => Topology::Path { source: f(source), target: f(target) },
        }
    }
}
