//! Constraints beyond comparisons. Wherever one takes a variable, it also takes a constant or an expression.
//!
//! Indices count from 0. To count from elsewhere, pass `index - first`. Arguments that do not go together, such as
//! arrays of unequal lengths, give an error when the solver is built.

mod arithmetic;
mod calendars;
mod counting;
mod diagram;
mod distinct;
mod graph;
mod matching;
mod order;
mod packing;
mod real;
mod reservoir;
mod routing;
mod scheduling;
mod set;
mod setups;
mod table;

pub use arithmetic::{abs, arg_max, arg_min, div, element, maximum, minimum, modulo, odd, pow, times};
pub use calendars::{avoid, cumulative_over};
pub use conche_constraints::counting::Cover;
pub use conche_constraints::table::{Algorithm as TableAlgorithm, Diagram, Transition};
pub use counting::{
    among, count, count_at_least, count_at_most, count_differs, global_cardinality, global_cardinality_between,
};
pub use diagram::{cost_diagram, diagram, regular};
pub use distinct::{all_different, all_different_except, inverse, n_value};
pub use graph::{acyclic, connected, path, reachable, rooted_tree, subgraph, tree};
pub use matching::assignment;
pub use order::{increasing, lex_less, lex_less_eq, seq_precede_chain, strictly_increasing, value_precede_chain};
pub use packing::{Rectangle, bin_packing, diffn, diffn_strict};
pub use real::real_element;
pub use reservoir::{Event, reservoir};
pub use routing::{circuit, subcircuit};
pub use scheduling::{Task, batches, cumulative, disjunctive, disjunctive_strict};
pub use set::{
    all_disjoint, difference, intersection, partition, set_channel, set_element, set_max, set_min, set_sum,
    symmetric_difference, union,
};
pub use setups::disjunctive_with_setups;
pub use table::{forbidden, table, table_with};

pub use crate::formula::Subgraph;
use crate::{BadArgument, Constraint, Expr};

fn exprs<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Vec<Expr> {
    xs.into_iter().map(Into::into).collect()
}

/// The error of two arrays that must be equally long, each given as its length and what it holds.
fn unequal(name: &'static str, first: (usize, &'static str), second: (usize, &'static str)) -> Constraint {
    let ((count, items), (other_count, others)) = (first, second);
    Constraint::refused(BadArgument::UnequalLengths { name, count, items, other_count, others })
}
