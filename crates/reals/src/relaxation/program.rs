//! Linear rows over the real and integer variables of an engine, with exact coefficients.

use conche_constraints::real::RealView;
use conche_domain::RealInterval;
use conche_engine::{Atom, BoolView, FAR, IntView, Store, Var};
use rustc_hash::FxHashMap;

use super::rational::{Rational, Terms, enclose, merged};

/// A row with a larger number would only upset the simplex, and is left out.
const LARGEST_NUMBER: f64 = 1e20;

/// How a sum compares with 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    /// `= 0`
    Zero,
    /// `>= 0`
    NonNegative,
    /// `> 0`
    Positive,
}

/// How well the numbers of a row are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Accuracy {
    /// They are as given.
    Exact,
    /// They come from [rounded](conche_domain::Number::is_rounded) numbers, and no tie may hang on their last digits.
    Rounded,
}

impl Accuracy {
    /// The most by which a number of this size may be off.
    pub(super) fn error(self, size: f64) -> f64 {
        if self == Self::Rounded { 128.0 * f64::EPSILON * size.abs() } else { 0.0 }
    }

    fn enclose(self, value: &Rational) -> RealInterval {
        let enclosure = enclose(value);
        let error = self.error(enclosure.abs().lower());
        enclosure + RealInterval::new(-error, error)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub(crate) view: IntView,
    is_real: bool,
    /// Its range when it was made a column, which for most is before any propagation.
    pub(crate) declared: RealInterval,
}

impl Column {
    pub(super) fn is_integer(self) -> bool {
        !self.is_real
    }

    pub(super) fn range(self, store: &Store) -> RealInterval {
        self.between(store.min(self.view), store.max(self.view))
    }

    pub(super) fn root_range(self, store: &Store) -> RealInterval {
        self.between(store.root_min(self.view), store.root_max(self.view))
    }

    /// The stand-in for an integer's missing bound must not be taken for a number.
    fn between(self, min: i64, max: i64) -> RealInterval {
        let least = |min: i64| if min <= -FAR { f64::NEG_INFINITY } else { RealInterval::from(min).lower() };
        if self.is_real { RealView::decode(min, max) } else { RealInterval::new(least(min), -least(-max)) }
    }
}

/// While its guard holds, the sum of its terms less `least` is as its sense says.
#[derive(Debug)]
pub(super) struct Row {
    pub(crate) terms: Terms,
    pub(crate) least: Rational,
    pub(crate) sense: Sense,
    pub(crate) guard: Atom,
    pub(crate) accuracy: Accuracy,
    /// Enclosures of `terms` and of `least`.
    pub(crate) enclosed_terms: Vec<(usize, RealInterval)>,
    pub(crate) enclosed_least: RealInterval,
    /// The magnitude of its largest coefficient.
    pub(crate) scale: f64,
}

impl Row {
    /// There is none if its numbers are too large.
    pub(super) fn new(terms: Terms, least: Rational, sense: Sense, guard: Atom, accuracy: Accuracy) -> Option<Self> {
        let enclosed_terms: Vec<_> = terms.iter().map(|(column, it)| (*column, accuracy.enclose(it))).collect();
        let scale = enclosed_terms.iter().map(|term| term.1.abs().upper()).reduce(f64::max).unwrap_or(1.0);
        let enclosed_least = accuracy.enclose(&least);
        let fits = scale.max(enclosed_least.abs().upper()) <= LARGEST_NUMBER;
        fits.then_some(Self { terms, least, sense, guard, accuracy, enclosed_terms, enclosed_least, scale })
    }
}

/// The column that is minimised, or maximised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Objective {
    pub(crate) column: usize,
    pub(crate) is_maximized: bool,
}

/// The rows that a [`RealRelaxation`](super::RealRelaxation) is made of. An ordinal is a real, and any other variable an integer.
#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    pub(super) objective: Option<Objective>,
    /// Each row that has a guard, until it has got its big-M row.
    pub(super) guarded: Vec<(usize, BoolView)>,
    column_of: FxHashMap<Var, usize>,
}

impl Program {
    /// The variables that are in a row.
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> {
        self.columns.iter().map(|column| column.view.var())
    }

    /// Minimises `objective`, if its variable is in a row by now.
    pub(crate) fn minimize(&mut self, objective: IntView) {
        let column = self.column_of.get(&objective.var());
        self.objective = column.map(|&column| Objective { column, is_maximized: objective.is_negated() });
    }

    /// Whether it can tell more than the propagators of its rows do, each alone.
    pub(crate) fn is_worth_solving(&self) -> bool {
        self.rows.len() > 1 || self.rows.iter().any(|row| row.terms.is_empty())
    }

    /// Says that `terms + constant` is as `sense` says whenever `guard` is true. The store must be at its root.
    pub(crate) fn add(
        &mut self,
        store: &Store,
        terms: &[(Var, Rational)],
        constant: &Rational,
        sense: Sense,
        guard: BoolView,
        accuracy: Accuracy,
    ) {
        let terms = merged(terms.iter().map(|(var, coefficient)| (self.column(store, *var), coefficient.clone())));
        let is_certain = store.is_true(guard);
        let Some(row) = Row::new(terms, -constant, sense, if is_certain { Atom::TRUE } else { guard.atom() }, accuracy)
        else {
            return;
        };
        if !is_certain {
            self.guarded.push((self.rows.len(), guard));
        }
        self.rows.push(row);
    }

    pub(super) fn column(&mut self, store: &Store, var: Var) -> usize {
        let mut column = Column { view: var.view(), is_real: store.is_ordinal(var), declared: RealInterval::ENTIRE };
        column.declared = column.root_range(store);
        *self.column_of.entry(var).or_insert_with(|| {
            self.columns.push(column);
            self.columns.len() - 1
        })
    }
}

/// A float for the simplex to use in place of an enclosed number.
pub(super) fn middle(interval: RealInterval) -> f64 {
    interval.lower().midpoint(interval.upper())
}
