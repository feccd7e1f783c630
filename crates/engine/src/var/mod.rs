//! Variables as propagators name them. A view makes atoms, and an atom names its variable.

mod atom;
mod view;

pub use self::atom::{Atom, Comparison};
pub(crate) use self::view::Side;
pub use self::view::{BoolView, IntView, Var};
