//! Expressions and constraints as immutable values that are cheap to share, and that print as they were written.

mod arithmetic;
mod condition;
mod decimal;
mod number;
mod real;
mod sum;
mod text;

pub(crate) use self::arithmetic::Rounding;
pub(crate) use self::condition::Condition;
pub(crate) use self::number::Number;
pub(crate) use self::real::{Binary, Real, Step, Unary};
pub(crate) use self::sum::Sum;
pub(crate) use self::text::{capped, list, text};
