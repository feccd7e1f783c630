//! Arithmetic beyond sums.

use std::sync::Arc;

use conche_constraints::arithmetic;
use conche_engine::{IntView, Poster};

use super::after;
use crate::{Constraint, Expr};

/// A constraint `z = f(x, y)`, where `f` is partial.
fn binary(
    name: &'static str,
    args: [Expr; 3],
    post: fn(&mut Poster<'_>, IntView, IntView, IntView),
    function: fn(i64, i64) -> Option<i64>,
) -> Constraint {
    Constraint::custom(
        name,
        args,
        move |poster, v, _| post(poster, v[0], v[1], v[2]),
        move |v| function(v[0], v[1]) == Some(v[2]),
    )
}

/// `x * y = product`
pub fn times(x: impl Into<Expr>, y: impl Into<Expr>, product: impl Into<Expr>) -> Constraint {
    binary("times", [x.into(), y.into(), product.into()], arithmetic::times, i64::checked_mul)
}

/// `x / y = quotient`, rounded towards zero. It is false if `y` is 0.
pub fn div(x: impl Into<Expr>, y: impl Into<Expr>, quotient: impl Into<Expr>) -> Constraint {
    binary("div", [x.into(), y.into(), quotient.into()], arithmetic::div, i64::checked_div)
}

/// `x % y = remainder`, with the sign of `x`. It is false if `y` is 0.
pub fn modulo(x: impl Into<Expr>, y: impl Into<Expr>, remainder: impl Into<Expr>) -> Constraint {
    binary("modulo", [x.into(), y.into(), remainder.into()], arithmetic::modulo, i64::checked_rem)
}

/// `base ^ exponent = power`, where `0 ^ 0` is 1 and a negative exponent gives `1 / base ^ -exponent`.
pub fn pow(base: impl Into<Expr>, exponent: impl Into<Expr>, power: impl Into<Expr>) -> Constraint {
    binary("pow", [base.into(), exponent.into(), power.into()], arithmetic::pow, |base, exponent| match base {
        0 if exponent < 0 => None,
        -1 | 1 => Some(if exponent % 2 == 0 { 1 } else { base }),
        _ if exponent < 0 => Some(0),
        _ => base.checked_pow(exponent.min(64) as u32),
    })
}

/// `|x| = magnitude`
pub fn abs(x: impl Into<Expr>, magnitude: impl Into<Expr>) -> Constraint {
    let args = [x.into(), magnitude.into()];
    Constraint::custom("abs", args, |poster, v, _| arithmetic::abs(poster, v[0], v[1]), |v| v[0].abs() == v[1])
}

/// `greatest` is the greatest of `xs`. It is false if there are none.
pub fn maximum<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, greatest: impl Into<Expr>) -> Constraint {
    let holds = |v: &[i64]| v[1..].iter().max() == Some(&v[0]);
    Constraint::custom(
        "maximum",
        after([greatest.into()], xs),
        |poster, v, _| arithmetic::maximum(poster, &v[1..], v[0]),
        holds,
    )
}

/// `least` is the least of `xs`. It is false if there are none.
pub fn minimum<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, least: impl Into<Expr>) -> Constraint {
    let holds = |v: &[i64]| v[1..].iter().min() == Some(&v[0]);
    Constraint::custom(
        "minimum",
        after([least.into()], xs),
        |poster, v, _| arithmetic::minimum(poster, &v[1..], v[0]),
        holds,
    )
}

/// `index` is the first place of the greatest of `xs`. It is false if there are none.
pub fn arg_max<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, index: impl Into<Expr>) -> Constraint {
    let holds = |v: &[i64]| v[1..].iter().zip(0..).min_by_key(|&(&x, _)| -x).is_some_and(|best| v[0] == best.1);
    let post = |poster: &mut Poster<'_>, v: &[IntView], _| arithmetic::arg_max(poster, &v[1..], v[0]);
    Constraint::custom("arg_max", after([index.into()], xs), post, holds)
}

/// `index` is the first place of the least of `xs`. It is false if there are none.
pub fn arg_min<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, index: impl Into<Expr>) -> Constraint {
    let holds = |v: &[i64]| v[1..].iter().zip(0..).min().is_some_and(|best| v[0] == best.1);
    let post = |poster: &mut Poster<'_>, v: &[IntView], _| arithmetic::arg_min(poster, &v[1..], v[0]);
    Constraint::custom("arg_min", after([index.into()], xs), post, holds)
}

/// `xs[index] = value`. It is false if the index is out of range.
pub fn element<X: Into<Expr>>(
    index: impl Into<Expr>,
    xs: impl IntoIterator<Item = X>,
    value: impl Into<Expr>,
) -> Constraint {
    let args: Vec<Expr> = after([index.into(), value.into()], xs).collect();
    let selects = |v: &[i64], table: &[i64]| usize::try_from(v[0]).is_ok_and(|index| table.get(index) == Some(&v[1]));
    let as_constant =
        |x: &Expr| x.constant.get().filter(|constant| x.terms.is_empty() && constant.abs() <= crate::MAX_VALUE);
    let Some(table) = args[2..].iter().map(as_constant).collect::<Option<Arc<[i64]>>>() else {
        let post = |poster: &mut Poster<'_>, v: &[IntView], strength| {
            arithmetic::element_var(poster, v[0], &v[2..], v[1], strength)
        };
        return Constraint::custom("element", args, post, move |v| selects(v, &v[2..]));
    };
    let posted = Arc::clone(&table);
    let post = move |poster: &mut Poster<'_>, v: &[IntView], _| arithmetic::element(poster, v[0], &posted, v[1]);
    Constraint::custom("element", &args[..2], post, move |v| selects(v, &table))
}

/// An odd number of `xs` are positive. On Booleans, this is their exclusive or.
pub fn odd<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    let post = |poster: &mut Poster<'_>, v: &[IntView], _| {
        let positives: Vec<_> = v.iter().map(|x| poster.bool_view(x.ge(1))).collect();
        arithmetic::parity(poster, &positives, true);
    };
    Constraint::custom("odd", xs, post, |v| v.iter().filter(|&&value| value > 0).count() % 2 == 1)
}
