//! Reversible domains: the values that a variable may still take.
//!
//! [`Domain`] is the interface. [`Interval`], [`Bitset`] and [`Bucket`] implement it, and so can your own type.
//! [`IntSet`] is the constant set that a domain starts from.
//!
//! ```
//! use conche_domain::{Bitset, Domain, IntSet};
//! use conche_trail::Trail;
//!
//! let mut trail = Trail::new();
//! let mut domain = Bitset::new(&mut trail, &IntSet::from([1, 4, 7, 9]));
//!
//! trail.push_level();
//! domain.remove(&mut trail, 7);
//! domain.remove_below(&mut trail, 2);
//! assert_eq!(domain.values(&trail).collect::<Vec<_>>(), [4, 9]);
//!
//! trail.backtrack_to(0);
//! assert_eq!(domain.size(&trail), 4);
//! ```

mod bitset;
mod bucket;
mod domain;
mod int_set;
mod interval;
mod real;

pub use bitset::{Bitset, DenseValues};
pub use bucket::Bucket;
pub use domain::{Domain, Values};
pub use int_set::IntSet;
pub use interval::{Interval, SparseValues};
pub use real::{Exact, Number, RealInterval};

/// The greatest value of an integer variable; the least is its negation. Two values add up without overflow.
pub const MAX_VALUE: i64 = (1 << 62) - 1;
