//! The constraints on a part of a graph.

use conche::Constraint;
use conche::constraints::{self as global, Subgraph};
use pyo3::prelude::*;

use super::arguments::Arguments;
use crate::objects::integer;
use crate::routes::number;

/// The arguments begin with the fields of a `Graph`.
pub(super) fn constraint(name: &str, args: &mut Arguments<'_>) -> PyResult<Constraint> {
    let ends =
        args.tuples("an edge (from, to)", |[from, to]| Ok((number(&from, "a node")?, number(&to, "a node")?)))?;
    let (nodes, edges) = (args.exprs()?, args.exprs()?);
    let mut graph = Subgraph::directed(&ends, nodes, edges);
    graph.is_directed = args.flag()?;
    let weights = crate::objects::each(&args.next()?, integer)?;
    if let Some(total) = args.optional_expr()? {
        graph = graph.weighted(&weights, total);
    }
    Ok(match name {
        "subgraph" => global::subgraph(graph),
        "acyclic" => global::acyclic(graph),
        "path" => global::path(graph, args.expr()?, args.expr()?),
        "connected" => match args.optional_expr()? {
            Some(root) => global::reachable(graph, root),
            None => global::connected(graph),
        },
        _ => match args.optional_expr()? {
            Some(root) => global::rooted_tree(graph, root),
            None => global::tree(graph),
        },
    })
}
