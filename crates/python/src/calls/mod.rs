//! The functions on expressions and the global constraints, each by the name that it has in Python.

mod arguments;
mod constraints;
mod expressions;
mod graphs;
mod sets;

pub(crate) use self::constraints::constraint;
pub(crate) use self::expressions::expression;
