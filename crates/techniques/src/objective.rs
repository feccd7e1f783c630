//! Finding the sum that an objective is.

use conche_engine::IntView;
use conche_lower::Views;
use conche_model::{Expr, IntVar, Kind, Model, Relation};

/// How many times terms are replaced by the sums that define them.
const ROUNDS: usize = 3;
/// Larger weights and values get no cores, so that no sum of them can overflow.
const LARGEST: i128 = 1 << 56;

/// An objective, with the sum that it equals in every solution.
#[derive(Clone, Debug)]
pub struct ObjectiveSum {
    pub(crate) view: IntView,
    /// The weights are positive. There are none if the sum is too large.
    pub(crate) terms: Vec<(i64, IntView)>,
    pub(crate) constant: i64,
}

impl ObjectiveSum {
    /// The objective `expr`, whose view is `view`, with the variables that an equation of `model` defines replaced by
    /// their terms.
    pub fn new(model: &Model, expr: &Expr, view: IntView, views: &mut Views<'_>) -> Self {
        let sum = expand(model, expr.clone());
        let mut terms = Vec::new();
        let mut magnitude = 0_i128;
        for &(weight, var) in sum.terms().iter().filter(|term| term.0 != 0) {
            let x = views.var(var);
            let size = views.poster.max(x).max(-views.poster.min(x)).max(1);
            magnitude = magnitude.saturating_add(i128::from(weight).abs() * i128::from(size));
            terms.push((weight.saturating_abs(), if weight < 0 { -x } else { x }));
        }
        match sum.constant() {
            Some(constant) if magnitude < LARGEST - i128::from(constant).abs() => Self { view, terms, constant },
            _ => Self { view, terms: Vec::new(), constant: 0 },
        }
    }
}

fn expand(model: &Model, mut sum: Expr) -> Expr {
    let width = |var: IntVar| {
        let (min, max) = model.variables()[var.index()].bounds;
        max.abs_diff(min)
    };
    // An equation defines its widest variable, if that has weight ±1 and the equation is no mere alias of Booleans.
    let mut definitions: Vec<Option<&Expr>> = vec![None; model.var_count()];
    for kind in model.constraints().iter() {
        if let Kind::Linear { sum, relation: Relation::Equal, .. } = kind
            && let Some(&(1 | -1, var)) =
                sum.terms().iter().max_by_key(|&&(weight, var)| (width(var), weight.unsigned_abs() == 1))
            && width(var) > 1
        {
            definitions[var.index()].get_or_insert(sum);
        }
    }
    for _ in 0..ROUNDS {
        let mut expanded = Expr::from(sum.constant().unwrap_or(i64::MIN));
        for &(weight, var) in sum.terms() {
            match definitions[var.index()].take().and_then(|equation| solved_for(equation, var)) {
                Some(definition) => expanded += definition * weight,
                None => expanded += weight * var,
            }
        }
        sum = expanded;
    }
    sum
}

/// What `var` equals if `equation` is 0, where it occurs once and with a weight of ±1.
fn solved_for(equation: &Expr, var: IntVar) -> Option<Expr> {
    let (own, others): (Vec<_>, Vec<_>) = equation.terms().iter().copied().partition(|term| term.1 == var);
    let [(sign, _)] = own[..] else { return None };
    Some((Expr::weighted(others) + equation.constant()?) * -sign)
}
