//! Non-linear arithmetic, extrema, array access, membership and parity.
//!
//! ```
//! use conche_constraints::arithmetic;
//! use conche_engine::Engine;
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let (x, y, z) = (poster.new_int(3..=9), poster.new_int(4..=9), poster.new_int(0..=15));
//! arithmetic::times(&mut poster, x, y, z);
//! engine.propagate()?;
//! assert_eq!((engine.value(x), engine.max(y), engine.min(z)), (Some(3), 5, 12));
//! # Ok::<(), conche_engine::Halt>(())
//! ```

mod abs;
mod arg_max;
mod bounds;
mod division;
mod divisors;
mod element;
mod element_var;
mod envelope;
mod max;
mod member;
mod parity;
mod power;
mod times;

pub use abs::abs;
pub use arg_max::{arg_max, arg_min};
pub use division::{div, modulo};
pub use element::element;
pub use element_var::element_var;
pub use max::{max, maximum, min, minimum};
pub use member::{member, member_iff};
pub use parity::parity;
pub use power::pow;
pub use times::times;
