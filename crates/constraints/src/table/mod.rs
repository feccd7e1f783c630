//! Constraints given by their tuples, or by an automaton that accepts them.
//!
//! ```
//! use conche_constraints::table::{self, Algorithm};
//! use conche_engine::Engine;
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let (x, y) = (poster.new_int(2..=9), poster.new_int(0..=9));
//! table::allowed(&mut poster, &[x, y], [[1, 1], [2, 4], [3, 9]], Algorithm::default());
//! engine.propagate()?;
//! assert_eq!(engine.domain(y), [4, 9].into());
//! # Ok::<(), conche_engine::Halt>(())
//! ```

mod ac4;
mod cheapest;
mod clauses;
mod columns;
mod compact;
mod diagram;
mod layered;
mod relation;
mod unroll;

use conche_engine::{IntView, Poster};

use self::ac4::{Allowed, Forbidden};
pub use self::clauses::complement;
use self::compact::CompactTable;
pub use self::diagram::{Diagram, Transition};
use self::relation::Relation;
pub use self::unroll::{cost_diagram, diagram};

/// How a table of allowed tuples is propagated. Each is domain consistent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Clauses if a few are enough, and else compact table.
    #[default]
    Auto,
    /// A bitset of the tuples left. A table whose bitsets would be mostly empty, or take over 128 MB, gets AC-4.
    CompactTable,
    /// A count of the tuples left for each value.
    Ac4,
}

/// Posts that `xs` are one of `tuples`. A wide gap between the values of a column only moves bounds.
///
/// # Panics
/// If a tuple's length is not that of `xs`.
pub fn allowed(
    poster: &mut Poster<'_>,
    xs: &[IntView],
    tuples: impl IntoIterator<Item = impl AsRef<[i64]>>,
    algorithm: Algorithm,
) {
    let tuples: Vec<_> = tuples.into_iter().collect();
    if poster.has_unbounded() {
        // The relation drops the tuples that are out of range, so the store must see their values first.
        for (column, &x) in xs.iter().enumerate() {
            poster.note_values_beyond(x, &tuples.iter().map(|tuple| tuple.as_ref()[column]).collect());
        }
    }
    if algorithm == Algorithm::Auto
        && let Some(clauses) = clauses::of_allowed(poster, xs, &tuples)
    {
        return clauses.into_iter().for_each(|clause| poster.clause(clause));
    }
    let Some(relation) = Relation::new(poster, xs, tuples) else { return poster.clause([]) };
    for (column, &x) in xs.iter().enumerate() {
        poster.restrict(x, &relation.entries_of(column).map(|entry| relation.value(entry)).collect());
    }
    match algorithm {
        _ if xs.len() < 2 => {}
        Algorithm::Auto | Algorithm::CompactTable if CompactTable::fits(&relation) => {
            poster.add(CompactTable::new(relation))
        }
        _ => poster.add(Allowed::new(relation)),
    }
}

/// Posts that `xs` are none of `tuples`. It is domain consistent.
///
/// # Panics
/// If a tuple's length is not that of `xs`.
pub fn forbidden(poster: &mut Poster<'_>, xs: &[IntView], tuples: impl IntoIterator<Item = impl AsRef<[i64]>>) {
    match Relation::new(poster, xs, tuples) {
        None => {}
        Some(_) if xs.is_empty() => poster.clause([]),
        Some(relation) => poster.add(Forbidden::new(relation)),
    }
}
