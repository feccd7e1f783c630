//! Branching on reals: a decision keeps one half of an interval.

use conche_constraints::real::RealView;
use conche_domain::RealInterval;
use conche_engine::{Atom, IntView, Store};
use conche_model::{Model, RealVar};
use conche_search::strategy::{Operator, Strategy, VarOrder};
use conche_search::{Decision, State};

use crate::center;
use conche_lower::Bindings;

/// No real is split below this part of its magnitude, where rounding errors would pass for solutions of their own.
const RELATIVE_PRECISION: f64 = 1e-12;
/// A box that has given no checked point may be split down to this part of its precision, and of its magnitude.
const FINEST_OF_PRECISION: f64 = 1e-9;
const FINEST_RELATIVE: f64 = 1e-15;
/// From here on, floats are too coarse for most sums to hold within their tolerance.
const FAR_OUT: f64 = 1e12;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Real {
    pub(crate) codes: IntView,
    pub(crate) precision: f64,
    pub(crate) is_output: bool,
    /// The floats that a point may take. The codes reach a little further, to hold the decimals of its ends.
    pub(crate) declared: RealInterval,
}

impl Real {
    pub(super) fn interval(self, store: &Store) -> RealInterval {
        RealView::from_codes(self.codes).interval(store)
    }

    /// The declared value that is nearest to `value`.
    pub(super) fn confine(self, value: f64) -> f64 {
        value.max(self.declared.lower()).min(self.declared.upper())
    }

    fn bounds(self, store: &Store) -> (f64, f64) {
        let interval = self.interval(store);
        (interval.lower(), interval.upper())
    }

    /// Its width, if it is still to be split.
    pub(super) fn open_width(self, store: &Store) -> Option<f64> {
        self.width_above(store, self.precision, RELATIVE_PRECISION)
    }

    fn width_above(self, store: &Store, absolute: f64, relative: f64) -> Option<f64> {
        let (lower, upper) = self.bounds(store);
        let enough = absolute.max(relative * lower.abs().min(upper.abs()));
        (!store.is_fixed(self.codes) && upper - lower > enough).then_some(upper - lower)
    }

    /// Its values near `value`, which are too few to be split. Once it is that narrow itself, they are all its values.
    pub(super) fn around(self, value: f64, store: &Store) -> RealInterval {
        if self.open_width(store).is_none() {
            return self.interval(store);
        }
        let reach = 0.4 * self.precision.max(RELATIVE_PRECISION * value.abs());
        self.interval(store).intersection(RealInterval::new(value - reach, value + reach))
    }

    pub(super) fn is_far_below_zero(self, store: &Store) -> bool {
        self.bounds(store).1 < -FAR_OUT
    }

    pub(super) fn lower_half(self, store: &Store) -> Atom {
        let middle = RealView::code(center(self.interval(store)));
        self.codes.le(middle.clamp(store.min(self.codes), store.max(self.codes) - 1))
    }

    /// The half to try first: the bounded one, or the search would dive to an infinity, and else as `is_lower` says.
    fn first_half(self, store: &Store, is_lower: bool) -> Atom {
        let (lower, upper) = self.bounds(store);
        let is_lower = lower != f64::NEG_INFINITY && (upper == f64::INFINITY || is_lower);
        if is_lower { self.lower_half(store) } else { !self.lower_half(store) }
    }
}

/// The reals of a model, in the order that they were made.
#[derive(Debug)]
pub(super) struct Reals(Vec<Real>);

impl Reals {
    pub(super) fn of(model: &Model, bindings: &Bindings) -> Self {
        let real = |var: RealVar| Real {
            codes: bindings.real(var).codes(),
            precision: model.precision(var),
            is_output: model.variables()[var.codes().index()].is_output,
            declared: model.real_floats(var),
        };
        Self(model.declared_reals().map(real).collect())
    }

    pub(super) fn all(&self) -> &[Real] {
        &self.0
    }

    /// The place of the real that `codes` is a view of, and that real as the view sees it.
    pub(super) fn find(&self, codes: IntView) -> Option<(usize, Real)> {
        let place = self.0.iter().position(|real| real.codes.var() == codes.var())?;
        Some((place, Real { codes, ..self.0[place] }))
    }

    /// The next split: of the objective, then of the widest output, and then of the widest other real.
    pub(super) fn split(&self, store: &Store, objective: Option<Real>) -> Option<Atom> {
        let objective = objective.filter(|real| real.open_width(store).is_some());
        objective.map(|real| real.lower_half(store)).or_else(|| self.split_widest(store, None))
    }

    pub(super) fn split_widest(&self, store: &Store, spared: Option<Real>) -> Option<Atom> {
        let is_spared = |real: Real| spared.is_some_and(|spared| spared.codes.var() == real.codes.var());
        [true, false].into_iter().find_map(|is_output| {
            self.halve_widest(store, |real| {
                if real.is_output == is_output && !is_spared(real) { real.open_width(store) } else { None }
            })
        })
    }

    /// A split beyond the precision.
    pub(super) fn split_finely(&self, store: &Store) -> Option<Atom> {
        self.halve_widest(store, |real| {
            real.width_above(store, FINEST_OF_PRECISION * real.precision.min(1.0), FINEST_RELATIVE)
        })
    }

    fn halve_widest(&self, store: &Store, width: impl Fn(Real) -> Option<f64>) -> Option<Atom> {
        let open = self.0.iter().filter_map(|&real| Some((width(real)?, real)));
        open.min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, real)| real.first_half(store, true))
    }
}

/// The strategy that chooses a real which is wider than its precision, and splits it.
#[derive(Debug)]
pub struct Bisection {
    reals: Vec<Real>,
    variables: VarOrder,
    operator: Operator,
}

impl Bisection {
    /// It splits `reals`, each given by the view of its codes and by its precision.
    pub fn new(reals: impl IntoIterator<Item = (IntView, f64)>, variables: VarOrder, operator: Operator) -> Self {
        let real = |(codes, precision)| Real { codes, precision, is_output: true, declared: RealInterval::ENTIRE };
        Self { reals: reals.into_iter().map(real).collect(), variables, operator }
    }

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
        let is_lower = match self.operator {
            Operator::RandomSplit => state.random_below(2) == 0,
            operator => operator != Operator::ReverseSplit,
        };
        Some(real.first_half(state, is_lower).into())
    }
}
