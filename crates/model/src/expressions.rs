//! Functions whose result is a value, with no variable to make for it.
//!
//! ```
//! use conche_model::Model;
//! use conche_model::expressions::{count, element, if_else, max, sum};
//!
//! let mut model = Model::new();
//! let sizes = model.ints("size", 4, 0..=2);
//! let price = sum(sizes.iter().map(|size| element(size, [3, 5, 8])));
//! model.post((max(&sizes) * count(&sizes, 0)).le(4));
//! model.minimize(price + if_else(sizes[0].eq(sizes[1]), 0, 2));
//! assert!(model.error().is_none());
//! ```
//!
//! A quotient by 0 and an element out of range are *undefined*. A comparison or a global constraint on an undefined
//! value is false, so `y.ne(0).implies((x / y).eq(2))` allows `y = 0`, and `(x / y).eq(2)` does not.

use crate::formula::Operator;
use crate::{BadArgument, Constraint, Expr, Extreme};

/// The sum of `xs`. A constraint among them counts as 1 where it holds.
pub fn sum<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Expr {
    xs.into_iter().sum()
}

/// The least of `xs`, of which there must be one.
pub fn min<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Expr {
    of_some("min", Operator::Extremum(Extreme::Min), None, xs)
}

/// The greatest of `xs`, of which there must be one.
pub fn max<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Expr {
    of_some("max", Operator::Extremum(Extreme::Max), None, xs)
}

/// `xs[index]`, counted from 0. There must be an entry. It is undefined where the index is out of range.
pub fn element<X: Into<Expr>>(index: impl Into<Expr>, xs: impl IntoIterator<Item = X>) -> Expr {
    of_some("element", Operator::Element, Some(index.into()), xs)
}

/// How many of `xs` equal `value`.
pub fn count<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, value: impl Into<Expr>) -> Expr {
    let value = value.into();
    xs.into_iter().map(|x| x.into().eq(&value)).sum()
}

/// `then` where `condition` holds, and `otherwise` where it does not. Only that one has to be defined.
pub fn if_else(condition: impl Into<Constraint>, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Expr {
    let (holds, then, otherwise) = (Expr::from(condition.into()), then.into(), otherwise.into());
    match then.as_constant().zip(otherwise.as_constant()) {
        Some((then, otherwise)) if let Some(step) = then.checked_sub(otherwise) => holds * step + otherwise,
        _ => element(holds, [otherwise, then]),
    }
}

/// A continuous, piecewise linear function of `x`. It has the slope `first_slope` up to the first of `breakpoints`,
/// where it is 0. Each breakpoint is a value of `x` and the slope from there on, and they ascend.
///
/// So `piecewise(end, -1, [(10, 0), (20, 3)])` costs 1 for each step before 10, and 3 for each step after 20.
pub fn piecewise(x: impl Into<Expr>, first_slope: i64, breakpoints: impl IntoIterator<Item = (i64, i64)>) -> Expr {
    let (x, breakpoints): (Expr, Vec<(i64, i64)>) = (x.into(), breakpoints.into_iter().collect());
    let refused = |cause: BadArgument| Operator::Invalid(cause.into()).apply(Vec::new());
    let Some(&(first, _)) = breakpoints.first() else { return refused(BadArgument::NoValues { name: "piecewise" }) };
    if let Some(pair) = breakpoints.windows(2).find(|pair| pair[0].0 >= pair[1].0) {
        return refused(BadArgument::UnorderedBreakpoints { earlier: pair[0].0, later: pair[1].0 });
    }
    let (mut value, mut slope) = (Expr::default(), 0_i64);
    if first_slope != 0 {
        value -= (first - x.clone()).max(0) * first_slope;
    }
    for (at, next) in breakpoints {
        match next.checked_sub(slope) {
            Some(0) => {}
            Some(bend) => value += (x.clone() - at).max(0) * bend,
            None => return refused(BadArgument::ValueOutOfRange),
        }
        slope = next;
    }
    value
}

/// `operator` on `first` and `xs`, or an error if there are no `xs`.
fn of_some<X: Into<Expr>>(
    name: &'static str,
    operator: Operator,
    first: Option<Expr>,
    xs: impl IntoIterator<Item = X>,
) -> Expr {
    let mut xs = xs.into_iter().map(Into::into).peekable();
    if xs.peek().is_none() {
        return Operator::Invalid(BadArgument::NoValues { name }.into()).apply(Vec::new());
    }
    operator.apply(first.into_iter().chain(xs).collect())
}
