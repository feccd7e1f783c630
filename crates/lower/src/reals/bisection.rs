//! Branching on reals: a decision keeps one half of an interval.

use conche_constraints::real::RealView;
use conche_engine::{Atom, IntView, Store};
use conche_model::Model;
use conche_search::strategy::{Operator, Sequence, Strategy, VarOrder};
use conche_search::{Decision, Search, State};

use super::center;
use crate::Bindings;

/// No real is split below this part of its magnitude, where rounding errors would pass for solutions of their own.
const RELATIVE_PRECISION: f64 = 1e-12;

/// Makes `search` end each branch by splitting a real objective, then the outputs, and then the other reals.
pub fn refine(search: &mut Search, model: &Model, bindings: &Bindings) {
    if model.declared_reals().len() == 0 {
        return;
    }
    let (mut outputs, mut others) = (Vec::new(), Vec::new());
    for var in model.declared_reals() {
        let tier = if model.variables()[var.codes().index()].is_output { &mut outputs } else { &mut others };
        tier.push(Real { codes: bindings.real(var).codes(), precision: model.precision(var) });
    }
    let all = [&outputs[..], &others].concat();
    let objective = move |state: &mut State| {
        let codes = state.objective()?;
        let real = Real { codes, ..*all.iter().find(|real| real.codes.var() == codes.var())? };
        real.open_width(state).map(|_| real.lower_half(state).into())
    };
    let widest = |reals| Bisection { reals, variables: VarOrder::AntiFirstFail, operator: Operator::Split };
    search.set_refinement(Box::new(Sequence::new().then(objective).then(widest(outputs)).then(widest(others))));
}

#[derive(Clone, Copy)]
pub(crate) struct Real {
    pub(crate) codes: IntView,
    pub(crate) precision: f64,
}

impl Real {
    fn bounds(self, store: &Store) -> (f64, f64) {
        let interval = RealView::from_codes(self.codes).interval(store);
        (interval.lower(), interval.upper())
    }

    /// Its width, if it is still to be split.
    fn open_width(self, store: &Store) -> Option<f64> {
        let (lower, upper) = self.bounds(store);
        let enough = self.precision.max(RELATIVE_PRECISION * lower.abs().min(upper.abs()));
        (!store.is_fixed(self.codes) && upper - lower > enough).then_some(upper - lower)
    }

    fn lower_half(self, store: &Store) -> Atom {
        let middle = RealView::code(center(RealView::from_codes(self.codes).interval(store)));
        self.codes.le(middle.clamp(store.min(self.codes), store.max(self.codes) - 1))
    }
}

pub(crate) struct Bisection {
    pub(crate) reals: Vec<Real>,
    pub(crate) variables: VarOrder,
    pub(crate) operator: Operator,
}

impl Bisection {
    /// The key of `real`, of which the least is chosen, if it is still to be split.
    fn rank(&self, real: Real, state: &mut State) -> Option<f64> {
        let width = real.open_width(state)?;
        Some(match self.variables {
            VarOrder::Input => 0.0,
            VarOrder::FirstFail => width,
            VarOrder::Smallest => real.bounds(state).0,
            VarOrder::Largest => -real.bounds(state).1,
            VarOrder::Random => state.random_fraction(),
            _ => -width,
        })
    }
}

impl Strategy for Bisection {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        let ranked = self.reals.iter().filter_map(|&real| Some((self.rank(real, state)?, real)));
        let (_, real) = ranked.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let is_lower_first = match (real.bounds(state), self.operator) {
            // The bounded part comes first, or the search would dive to an infinity.
            ((f64::NEG_INFINITY, _), _) => false,
            ((_, f64::INFINITY), _) => true,
            (_, Operator::RandomSplit) => state.random_below(2) == 0,
            (_, operator) => operator != Operator::ReverseSplit,
        };
        let lower_half = real.lower_half(state);
        Some(if is_lower_first { lower_half } else { !lower_half }.into())
    }
}
