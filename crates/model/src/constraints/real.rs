//! Constraints on reals that are no comparison of two formulas.

use crate::{Constraint, Expr, RealExpr};

/// `result = values[index]`, counting from 0.
pub fn real_element<X: Into<RealExpr>>(
    index: impl Into<Expr>,
    values: impl IntoIterator<Item = X>,
    result: impl Into<RealExpr>,
) -> Constraint {
    let (index, result) = (index.into(), result.into());
    let case = |(place, value): (i64, X)| index.clone().eq(place).implies(result.clone().eq(value));
    let cases: Vec<Constraint> = (0..).zip(values).map(case).collect();
    let range = [index.clone().ge(0), index.lt(cases.len() as i64)];
    Constraint::all(range.into_iter().chain(cases))
}
