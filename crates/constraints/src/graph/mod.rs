//! A subgraph of a given graph, with a Boolean for each node and edge: connected, acyclic, a tree or a path.
//!
//! ```
//! use conche_constraints::graph::{self, Subgraph};
//! use conche_engine::{BoolView, Engine};
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let (edges, total) = ([(); 3].map(|()| poster.new_bool()), poster.new_int(0..=99));
//! let triangle = Subgraph::undirected(&[(0, 1), (1, 2), (2, 0)], &[BoolView::TRUE; 3], &edges);
//! graph::tree(&mut poster, &triangle.weighted(&[4, 9, 2], total), None).unwrap();
//! engine.propagate()?;
//! assert_eq!(engine.min(total), 6);
//! # Ok::<(), conche_engine::Halt>(())
//! ```

mod connected;
mod cycles;
mod dijkstra;
mod dual_ascent;
mod reachable;
mod subgraph;

use conche_engine::{Atom, IntView, Poster};

use self::connected::Connected;
use self::cycles::{Dag, Forest};
use self::dual_ascent::DualAscent;
use self::reachable::Reachable;
use self::subgraph::Direction;
pub use self::subgraph::Subgraph;
use crate::Strength;
use crate::linear::{Overflow, Relation, linear};

/// Posts that the ends of each chosen edge are chosen, and that the weights, if any, add up to their total.
///
/// Every other function of this module includes it.
pub fn subgraph(poster: &mut Poster<'_>, graph: &Subgraph) -> Result<(), Overflow> {
    for (&edge, &(tail, head)) in graph.edges.iter().zip(&graph.ends) {
        poster.clause([!edge.atom(), graph.nodes[tail].atom()]);
        poster.clause([!edge.atom(), graph.nodes[head].atom()]);
    }
    let Some((weights, total)) = &graph.weight else { return Ok(()) };
    let terms = weights.iter().zip(&graph.edges).map(|(&weight, edge)| (weight, edge.int()));
    equate(poster, terms.chain([(-1, *total)]), 0)
}

/// Posts that the subgraph has no cycle. A self-loop is one, and so are two parallel edges without a direction.
pub fn acyclic(poster: &mut Poster<'_>, graph: &Subgraph) -> Result<(), Overflow> {
    forbid_loops(poster, graph);
    if graph.is_directed {
        poster.add(Dag::new(graph));
    } else {
        poster.add(Forest::new(graph));
    }
    subgraph(poster, graph)
}

/// Posts that some chosen node, which is `root` if that is given, reaches all the others by chosen edges.
pub fn connected(poster: &mut Poster<'_>, graph: &Subgraph, root: Option<IntView>) -> Result<(), Overflow> {
    poster.clause(graph.nodes.iter().map(|node| node.atom()));
    if let Some(root) = root {
        choose(poster, graph, root);
        for (node, chosen) in graph.nodes.iter().enumerate() {
            let entering = graph.steps(node, graph.backward()).iter().filter(|step| step.to != node);
            let entering = entering.map(|step| graph.edges[step.edge].atom());
            poster.clause(entering.chain([!chosen.atom(), root.eq(node as i64)]));
        }
    }
    poster.add(Connected::new(graph));
    if graph.is_directed {
        poster.add(Reachable::new(graph, root));
    }
    subgraph(poster, graph)
}

/// Posts that the subgraph is a tree. Directed edges lead away from one node, which is `root` if that is given.
pub fn tree(poster: &mut Poster<'_>, graph: &Subgraph, root: Option<IntView>) -> Result<(), Overflow> {
    rooted_tree(poster, graph, root, None)
}

/// Posts that the subgraph is a simple path from `source` to `target`. If they are equal, it is that node alone.
pub fn path(poster: &mut Poster<'_>, graph: &Subgraph, source: IntView, target: IntView) -> Result<(), Overflow> {
    choose(poster, graph, target);
    rooted_tree(poster, graph, Some(source), Some(target))?;
    if graph.is_directed {
        degrees(poster, graph, Direction::Forward, &[target])
    } else {
        degrees(poster, graph, Direction::Both, &[source, target])
    }
}

/// With a `target`, the caller makes the tree a path that ends there.
fn rooted_tree(
    poster: &mut Poster<'_>,
    graph: &Subgraph,
    root: Option<IntView>,
    target: Option<IntView>,
) -> Result<(), Overflow> {
    connected(poster, graph, root)?;
    forbid_loops(poster, graph);
    poster.add(Forest::new(graph));
    let (nodes, edges) = (graph.nodes.iter().map(|b| (1, b.int())), graph.edges.iter().map(|b| (-1, b.int())));
    equate(poster, nodes.chain(edges), 1)?;
    if let Some(root) = root.filter(|_| graph.is_directed) {
        degrees(poster, graph, Direction::Backward, &[root])?;
    }
    if let Some(bound) = DualAscent::new(graph, root, target) {
        poster.add(bound);
    }
    Ok(())
}

/// A chosen node has one edge in `direction` for each of `exempt` that it is not.
fn degrees(
    poster: &mut Poster<'_>,
    graph: &Subgraph,
    direction: Direction,
    exempt: &[IntView],
) -> Result<(), Overflow> {
    for (node, chosen) in graph.nodes.iter().enumerate() {
        let mut terms = vec![(-(exempt.len() as i64), chosen.int())];
        terms.extend(exempt.iter().map(|end| (1, poster.bool_view(end.eq(node as i64)).int())));
        terms.extend(graph.steps(node, direction).iter().map(|step| (1, graph.edges[step.edge].int())));
        equate(poster, terms.into_iter(), 0)?;
    }
    Ok(())
}

/// `index` is a chosen node.
fn choose(poster: &mut Poster<'_>, graph: &Subgraph, index: IntView) {
    poster.clause([index.ge(0)]);
    poster.clause([index.le(graph.nodes.len() as i64 - 1)]);
    (0..).zip(&graph.nodes).for_each(|(node, chosen)| poster.clause([index.ne(node), chosen.atom()]));
}

fn forbid_loops(poster: &mut Poster<'_>, graph: &Subgraph) {
    let loops = graph.edges.iter().zip(&graph.ends).filter(|(_, (tail, head))| tail == head);
    loops.for_each(|(&edge, _)| poster.clause([!Atom::from(edge)]));
}

fn equate(poster: &mut Poster<'_>, terms: impl Iterator<Item = (i64, IntView)>, sum: i128) -> Result<(), Overflow> {
    linear(poster, &terms.collect::<Vec<_>>(), Relation::Equal, sum, Strength::Auto)
}
