//! Branching on reals.

use std::sync::Arc;

use conche_model::{Model, RealVar};
use conche_reals::Bisection;
use conche_search::strategy::{Operator, VarOrder};

use crate::{Branching, Recipe};

impl Branching {
    /// Chooses one of these `reals` of `model` that is wider than its precision, and splits it. The lower half is
    /// first, unless the operator is [`Operator::ReverseSplit`] or [`Operator::RandomSplit`].
    ///
    /// The orders read a width as the size of a domain. Those that need more than bounds take the widest.
    pub fn reals(
        model: &Model,
        reals: impl IntoIterator<Item = RealVar>,
        variables: VarOrder,
        operator: Operator,
    ) -> Self {
        let reals: Arc<[RealVar]> = reals.into_iter().collect();
        let precisions: Arc<[f64]> = reals.iter().map(|&var| model.precision(var)).collect();
        let bisecting = Self::custom(reals.iter().map(|var| var.codes()), move |views| {
            Bisection::new(views.into_iter().zip(precisions.iter().copied()), variables, operator)
        });
        bisecting.made_by(Recipe::Reals { reals, variables, operator })
    }
}
