//! Finding the sum that an objective is.

use conche_constraints::linear::Relation;
use conche_engine::IntView;

use crate::lower::Views;
use crate::model::constraint::Kind;
use crate::{Expr, IntVar, Model};

/// How many times terms are replaced by the sums that define them.
const ROUNDS: usize = 3;
/// Larger weights and values are left to other moves, so that no sum of them can overflow.
const LARGEST: i128 = 1 << 56;

/// `view = constant + the sum of the terms`, with positive weights.
#[derive(Clone, Debug)]
pub(crate) struct ObjectiveSum {
    pub(super) view: IntView,
    pub(super) terms: Vec<(i64, IntView)>,
    pub(super) constant: i64,
}

/// The objective `expr`, whose view is `view`, with the variables that an equation defines replaced by their terms.
pub(crate) fn objective_sum(model: &Model, expr: &Expr, view: IntView, views: &mut Views<'_>) -> ObjectiveSum {
    let sum = expand(model, expr.clone());
    let lower = |&(weight, var): &(i64, IntVar)| {
        (weight.saturating_abs(), if weight < 0 { -views.var(var) } else { views.var(var) })
    };
    let terms: Vec<(i64, IntView)> = sum.terms.iter().filter(|term| term.0 != 0).map(lower).collect();
    let size = |&(weight, x): &(i64, IntView)| {
        i128::from(weight) * i128::from(views.poster.max(x).max(-views.poster.min(x)).max(1))
    };
    let magnitude = terms.iter().map(size).fold(0, i128::saturating_add);
    match sum.constant.get().filter(|&constant| magnitude.saturating_add(constant.abs().into()) < LARGEST) {
        Some(constant) => ObjectiveSum { view, terms, constant },
        None => ObjectiveSum { view, terms: Vec::new(), constant: 0 },
    }
}

fn expand(model: &Model, mut sum: Expr) -> Expr {
    let width = |var: IntVar| {
        let (min, max) = model.variables.list[var.index()].bounds;
        max.abs_diff(min)
    };
    // An equation defines its widest variable, if that has weight ±1 and the equation is no mere alias of Booleans.
    let mut definitions: Vec<Option<&Expr>> = vec![None; model.var_count()];
    for kind in model.constraints.iter() {
        if let Kind::Linear { sum, relation: Relation::Equal, .. } = kind
            && let Some(&(1 | -1, var)) =
                sum.terms.iter().max_by_key(|&&(weight, var)| (width(var), weight.unsigned_abs() == 1))
            && width(var) > 1
        {
            definitions[var.index()].get_or_insert(sum);
        }
    }
    for _ in 0..ROUNDS {
        for (weight, var) in std::mem::take(&mut sum.terms) {
            let definition = definitions[var.index()]
                .take()
                .filter(|definition| definition.vars().filter(|&other| other == var).count() == 1);
            match definition
                .and_then(|definition| Some((definition, definition.terms.iter().find(|term| term.1 == var)?.0)))
            {
                Some((definition, own)) => {
                    let mut rest = definition.clone();
                    rest.terms.retain(|term| term.1 != var);
                    sum -= rest * own * weight;
                }
                None => sum.terms.push((weight, var)),
            }
        }
    }
    sum
}
