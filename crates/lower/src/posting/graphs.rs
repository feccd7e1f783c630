//! The propagators of a constraint on a graph.

use conche_constraints::graph;
use conche_engine::{IntView, Poster};
use conche_model::constraints::Subgraph;
use conche_model::{Fault, Topology};

pub(super) fn post(
    poster: &mut Poster<'_>,
    graph: &Subgraph<IntView>,
    topology: &Topology<IntView>,
) -> Result<(), Fault> {
    let mut positives = |xs: &[IntView]| xs.iter().map(|x| poster.bool_view(x.ge(1))).collect::<Vec<_>>();
    let make = if graph.is_directed { graph::Subgraph::directed } else { graph::Subgraph::undirected };
    let mut lowered = make(&graph.ends, &positives(&graph.nodes), &positives(&graph.edges));
    if let Some((weights, total)) = &graph.weight {
        lowered = lowered.weighted(weights, *total);
    }
    let outcome = match *topology {
        Topology::Any => graph::subgraph(poster, &lowered),
        Topology::Acyclic => graph::acyclic(poster, &lowered),
        Topology::Connected { root } => graph::connected(poster, &lowered, root),
        Topology::Tree { root } => graph::tree(poster, &lowered, root),
        Topology::Path { source, target } => graph::path(poster, &lowered, source, target),
    };
    outcome.map_err(|_| Fault::TooLarge)
}
