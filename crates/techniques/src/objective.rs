//! Finding the sum that an objective is.

use conche_engine::IntView;
use conche_lower::Views;
use conche_model::{Expr, Model};
use conche_structure::Definitions;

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
        let opaque = Self { view, terms: Vec::new(), constant: 0 };
        let Some(sum) = Definitions::new(model).expand(model, expr, ROUNDS) else { return opaque };
        let mut terms = Vec::new();
        let mut magnitude = 0_i128;
        for &(weight, var) in &sum.terms {
            let x = views.var(var);
            let size = views.poster.max(x).max(-views.poster.min(x)).max(1);
            magnitude = magnitude.saturating_add(i128::from(weight).abs() * i128::from(size));
            terms.push((weight.saturating_abs(), if weight < 0 { -x } else { x }));
        }
        if magnitude >= LARGEST - i128::from(sum.constant).abs() {
            return opaque;
        }
        Self { view, terms, constant: sum.constant }
    }
}
