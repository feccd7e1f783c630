//! Levels and undo for backtracking search.
//!
//! A [`Trail`] owns every reversible word. The structures built on it ([`Rev`], [`RevSparseSet`], [`RevBitSet`])
//! are handles: they read and write through the trail, and need no call of their own on backtracking.
//!
//! ```
//! use conche_trail::{RevSparseSet, Trail};
//!
//! let mut trail = Trail::new();
//! let cost = trail.cell(0_i64);
//! let mut open = RevSparseSet::full(&mut trail, 4);
//!
//! trail.push_level();
//! trail.set(cost, 7);
//! open.remove(&mut trail, 2);
//! assert_eq!((trail.get(cost), open.len(&trail)), (7, 3));
//!
//! trail.backtrack_to(0);
//! assert_eq!((trail.get(cost), open.len(&trail)), (0, 4));
//! ```

mod bit_set;
mod sparse_set;
mod trail;
mod word;

pub use bit_set::RevBitSet;
pub use sparse_set::RevSparseSet;
pub use trail::{Rev, RevArray, Trail};
pub use word::Word;
