//! Finding the sum that an objective is.

use conche_constraints::Strength;
use conche_constraints::linear::{Relation, linear};
use conche_engine::{IntView, Poster};
use conche_model::{Expr, IntVar, Kind, Model};
use conche_search::free::ObjectiveSum;

use conche_lower::Views;

/// How many times terms are replaced by the sums that define them.
const ROUNDS: usize = 3;

/// The objective `expr`, whose view is `view`, with the variables that an equation defines replaced by their terms.
pub fn objective_sum(model: &Model, expr: &Expr, view: IntView, views: &mut Views<'_>) -> ObjectiveSum {
    let sum = expand(model, expr.clone());
    let terms: Vec<_> =
        sum.terms().iter().filter(|term| term.0 != 0).map(|&(weight, var)| (weight, views.var(var))).collect();
    sum.constant().map_or(ObjectiveSum::opaque(view), |constant| {
        ObjectiveSum::new(&views.poster, view, &terms, constant, define_sum)
    })
}

fn define_sum(poster: &mut Poster<'_>, parts: &[IntView]) -> IntView {
    let (min, max) = parts.iter().fold((0, 0), |(min, max), &x| (min + poster.min(x), max + poster.max(x)));
    let sum = poster.new_int(min..=max);
    let terms: Vec<_> = parts.iter().map(|&x| (1, x)).chain([(-1, sum)]).collect();
    linear(poster, &terms, Relation::Equal, 0, Strength::Auto).expect("the objective's terms are small");
    sum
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
