//! Arithmetic beyond sums.

use std::sync::Arc;

use conche_domain::MAX_VALUE;

use super::exprs;
use crate::{Constraint, Expr, Extreme, Function, Global};

fn apply(function: Function, x: Expr, y: Expr, result: Expr) -> Constraint {
    Constraint::global(Global::Function { function, x, y, result })
}

/// `x * y = product`
pub fn times(x: impl Into<Expr>, y: impl Into<Expr>, product: impl Into<Expr>) -> Constraint {
    apply(Function::Times, x.into(), y.into(), product.into())
}

/// `x / y = quotient`, rounded towards zero. It is false if `y` is 0.
pub fn div(x: impl Into<Expr>, y: impl Into<Expr>, quotient: impl Into<Expr>) -> Constraint {
    apply(Function::Div, x.into(), y.into(), quotient.into())
}

/// `x % y = remainder`, with the sign of `x`. It is false if `y` is 0.
pub fn modulo(x: impl Into<Expr>, y: impl Into<Expr>, remainder: impl Into<Expr>) -> Constraint {
    apply(Function::Modulo, x.into(), y.into(), remainder.into())
}

/// `base ^ exponent = power`, where `0 ^ 0` is 1 and a negative exponent gives `1 / base ^ -exponent`.
pub fn pow(base: impl Into<Expr>, exponent: impl Into<Expr>, power: impl Into<Expr>) -> Constraint {
    apply(Function::Pow, base.into(), exponent.into(), power.into())
}

/// `|x| = magnitude`
pub fn abs(x: impl Into<Expr>, magnitude: impl Into<Expr>) -> Constraint {
    Constraint::global(Global::Abs { x: x.into(), result: magnitude.into() })
}

/// `greatest` is the greatest of `xs`. It is false if there are none.
pub fn maximum<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, greatest: impl Into<Expr>) -> Constraint {
    Constraint::global(Global::Extremum { extreme: Extreme::Max, result: greatest.into(), xs: exprs(xs) })
}

/// `least` is the least of `xs`. It is false if there are none.
pub fn minimum<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, least: impl Into<Expr>) -> Constraint {
    Constraint::global(Global::Extremum { extreme: Extreme::Min, result: least.into(), xs: exprs(xs) })
}

/// `index` is the first place of the greatest of `xs`. It is false if there are none.
pub fn arg_max<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, index: impl Into<Expr>) -> Constraint {
    Constraint::global(Global::ArgExtremum { extreme: Extreme::Max, index: index.into(), xs: exprs(xs) })
}

/// `index` is the first place of the least of `xs`. It is false if there are none.
pub fn arg_min<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, index: impl Into<Expr>) -> Constraint {
    Constraint::global(Global::ArgExtremum { extreme: Extreme::Min, index: index.into(), xs: exprs(xs) })
}

/// `xs[index] = value`. It is false if the index is out of range.
pub fn element<X: Into<Expr>>(
    index: impl Into<Expr>,
    xs: impl IntoIterator<Item = X>,
    value: impl Into<Expr>,
) -> Constraint {
    let (index, xs, result) = (index.into(), exprs(xs), value.into());
    let as_constant = |x: &Expr| x.constant().filter(|constant| x.terms().is_empty() && constant.abs() <= MAX_VALUE);
    Constraint::global(match xs.iter().map(as_constant).collect::<Option<Arc<[i64]>>>() {
        Some(table) => Global::Lookup { index, result, table },
        None => Global::Element { index, result, xs: xs.into() },
    })
}

/// An odd number of `xs` are positive. On Booleans, this is their exclusive or.
pub fn odd<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::global(Global::Odd { xs: exprs(xs) })
}
