//! Constraints on sets of integers.
//!
//! A set is a Boolean for each element that it may hold, and an integer for its size. So nearly every constraint is
//! clauses and sums, which explain themselves. Each also relates the sizes, which the clauses alone cannot.
//!
//! ```
//! use conche_constraints::set::{self, SetView};
//! use conche_engine::Engine;
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let (a, b) = (SetView::new(&mut poster, 1..=3), SetView::new(&mut poster, 2..=9));
//! set::subset(&mut poster, &a, &b);
//! poster.clause([a.size().ge(2)]);
//! engine.propagate()?;
//! assert_eq!(b.kernel(&engine), [2, 3].into());
//! # Ok::<(), conche_engine::Halt>(())
//! ```

mod integers;
mod operations;
mod order;
mod relations;
mod shared;
mod view;

use conche_engine::{IntView, Poster};
pub use integers::{channel, contains, element, excludes, max, min, weighted_sum};
pub use operations::{all_disjoint, difference, intersection, partition, symmetric_difference, union};
pub use order::{less, less_eq};
pub use relations::{differs, equal, not_subset, subset};
pub use shared::{share_at_most, share_more_than};
pub use view::SetView;

use crate::Strength;
use crate::linear::{self, Relation};

/// Posts a linear constraint on sizes and members.
fn count(poster: &mut Poster<'_>, terms: &[(i64, IntView)], relation: Relation, constant: i64) {
    linear::linear(poster, terms, relation, constant.into(), Strength::Auto).expect("unit terms cannot overflow");
}
