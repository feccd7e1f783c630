//! Orders on sequences, mostly for breaking symmetry.
//!
//! Each is written with clauses and comparisons of two variables, which wake only where something changed and give
//! learning a Boolean for each prefix.
//!
//! ```
//! use conche_constraints::order;
//! use conche_engine::Engine;
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let xs = [poster.new_int(0..=1), poster.new_int(5..=9)];
//! let ys = [poster.new_int(0..=1), poster.new_int(0..=5)];
//! order::lex_less(&mut poster, &xs, &ys);
//! engine.propagate()?;
//! assert_eq!((engine.value(xs[0]), engine.value(ys[0])), (Some(0), Some(1)));
//! # Ok::<(), conche_engine::Halt>(())
//! ```

mod lex;
mod precede;

use conche_engine::{IntView, Poster};

pub use self::lex::{lex_less, lex_less_eq};
pub use self::precede::{seq_precede_chain, value_precede_chain};
use crate::Strength;
use crate::linear::{Relation, linear};

/// Posts that each of `xs` is at most the next. It is domain consistent.
pub fn increasing(poster: &mut Poster<'_>, xs: &[IntView]) {
    xs.windows(2).for_each(|pair| post_gap(poster, pair[0], 0, pair[1]));
}

/// Posts that each of `xs` is less than the next. It is domain consistent.
pub fn strictly_increasing(poster: &mut Poster<'_>, xs: &[IntView]) {
    xs.windows(2).for_each(|pair| post_gap(poster, pair[0], 1, pair[1]));
}

/// Posts `x + gap <= y`.
fn post_gap(poster: &mut Poster<'_>, x: IntView, gap: i128, y: IntView) {
    linear(poster, &[(1, x), (-1, y)], Relation::AtMost, -gap, Strength::Auto).expect("unit terms fit");
}
