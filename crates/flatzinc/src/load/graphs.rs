//! The predicates on graphs that `mznlib/conche_graphs.mzn` declares.
//!
//! Each begins with the same arguments: whether edges are directed, their tails, their heads, the number of the first
//! node, the nodes and the edges. Weights and their total come last.

use conche::Constraint;
use conche::constraints::{self as c, Subgraph};

use super::{Args, Cause};

pub(super) fn build(name: &str, args: Args<'_>) -> Result<Option<Constraint>, Cause> {
    let graph = |count| subgraph(args.of(count)?);
    let weighted = |count: usize| -> Result<Subgraph, Cause> {
        Ok(graph(count)?.weighted(&args.constants(count - 2)?.collect::<Vec<_>>(), args.int(count - 1)?))
    };
    let node = |place| -> Result<_, Cause> { Ok(args.int(place)? - args.constant(3)?) };
    Ok(Some(match name {
        "acyclic" => c::acyclic(graph(6)?),
        "connected" => c::connected(graph(6)?),
        "reachable" => c::reachable(graph(7)?, node(6)?),
        "tree" => c::rooted_tree(graph(7)?, node(6)?),
        "path" => c::path(graph(8)?, node(6)?, node(7)?),
        "steiner" => c::tree(weighted(8)?),
        "rooted_steiner" => c::rooted_tree(weighted(9)?, node(6)?),
        "bounded_path" => c::path(weighted(10)?, node(6)?, node(7)?),
        _ => return Ok(None),
    }))
}

fn subgraph(args: Args<'_>) -> Result<Subgraph, Cause> {
    let (tails, heads, first, nodes) = (args.constants(1)?, args.constants(2)?, args.constant(3)?, args.bits(4)?);
    if tails.len() != heads.len() {
        return Err(format!("its edges have {} tails but {} heads", tails.len(), heads.len()));
    }
    let count = nodes.len();
    let node = |number: i64| {
        let place = number.checked_sub(first).and_then(|place| usize::try_from(place).ok());
        let missing = || format!("an edge ends at {number}, which is not one of its {count} nodes from {first} up");
        place.filter(|&place| place < count).ok_or_else(missing)
    };
    let ends: Vec<_> = tails.zip(heads).map(|(a, b)| Ok((node(a)?, node(b)?))).collect::<Result<_, Cause>>()?;
    Ok(match args.constant(0)? {
        0 => Subgraph::undirected(&ends, nodes, args.bits(5)?),
        _ => Subgraph::directed(&ends, nodes, args.bits(5)?),
    })
}
