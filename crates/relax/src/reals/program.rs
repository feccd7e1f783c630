//! Linear rows over the real and integer variables of an engine, with exact coefficients.

use std::collections::BTreeMap;

use conche_domain::RealInterval;
use conche_engine::{Atom, BoolView, FAR, IntView, Store, Var};
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::rational::{Rational, Terms, enclose, nearest};

/// A row with a larger number would only upset the simplex, and is left out.
const LARGEST_NUMBER: f64 = 1e20;
/// A guard gets no coefficient that is larger than this many times the others of its row.
const LARGEST_BIG_M: f64 = 1e7;

/// How the values of an [ordinal](conche_engine::Poster::new_ordinal) stand for reals.
#[derive(Clone, Copy, Debug)]
pub struct Codec {
    /// The code that holds a float.
    pub code: fn(f64) -> i64,
    /// The closed interval around the codes from the first to the second.
    pub decode: fn(i64, i64) -> RealInterval,
}

/// How a sum compares with 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// `= 0`
    Zero,
    /// `>= 0`
    NonNegative,
    /// `> 0`
    Positive,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub view: IntView,
    /// An integer has none.
    pub codec: Option<Codec>,
}

impl Column {
    pub(super) fn is_integer(self) -> bool {
        self.codec.is_none()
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
        self.codec.map_or_else(|| RealInterval::new(least(min), -least(-max)), |codec| (codec.decode)(min, max))
    }
}

/// While its guard holds, the sum of its terms less `least` is as its sense says.
#[derive(Debug)]
pub(super) struct Row {
    pub terms: Terms,
    pub least: Rational,
    pub sense: Sense,
    pub guard: Atom,
    /// Enclosures of `terms` and of `least`.
    pub enclosed_terms: Vec<(usize, RealInterval)>,
    pub enclosed_least: RealInterval,
    /// The magnitude of its largest coefficient.
    pub scale: f64,
}

/// The column that is minimised, or maximised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Objective {
    pub column: usize,
    pub is_maximized: bool,
}

/// The rows that a [`Relaxation`](super::Relaxation) is made of. An ordinal is a real, and any other variable an integer.
#[derive(Debug)]
pub struct Program {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    pub(super) objective: Option<Objective>,
    pub(super) column_of: FxHashMap<Var, usize>,
    codec: Codec,
}

impl Program {
    /// A program without rows.
    pub fn new(codec: Codec) -> Self {
        Self { columns: Vec::new(), rows: Vec::new(), objective: None, column_of: FxHashMap::default(), codec }
    }

    /// The variables that are in a row.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.columns.iter().map(|column| column.view.var())
    }

    /// Minimises `objective`, if its variable is in a row by now.
    pub fn minimize(&mut self, objective: IntView) {
        let column = self.column_of.get(&objective.var());
        self.objective = column.map(|&column| Objective { column, is_maximized: objective.is_negated() });
    }

    /// The values that `var` can take.
    pub fn range(&self, store: &Store, var: Var) -> RealInterval {
        self.describe(store, var).range(store)
    }

    fn describe(&self, store: &Store, var: Var) -> Column {
        Column { view: var.view(), codec: store.is_ordinal(var).then_some(self.codec) }
    }

    /// Says that `terms + constant` is as `sense` says whenever `guard` is true. The store must be at its root.
    ///
    /// While a guard is open, the row holds up to what its variables' bounds allow, times the guard's falsity.
    pub fn add(
        &mut self,
        store: &Store,
        terms: &[(Var, Rational)],
        constant: &Rational,
        sense: Sense,
        guard: BoolView,
    ) {
        let mut merged: BTreeMap<Var, Rational> = BTreeMap::new();
        for (var, coefficient) in terms {
            merged.entry(*var).and_modify(|sum| *sum += coefficient).or_insert_with(|| coefficient.clone());
        }
        let terms: Vec<_> = merged.into_iter().filter(|term| !term.1.is_zero()).collect();
        if !store.is_true(guard) {
            self.add_big_m(store, terms.clone(), constant.clone(), guard);
            if sense == Sense::Zero {
                self.add_big_m(store, terms.iter().map(|(var, it)| (*var, -it)).collect(), -constant, guard);
            }
        }
        // Propagation makes a bound of a weak comparison of one variable, but knows nothing of a guard's margin.
        if terms.len() != 1 || sense == Sense::Positive || !store.is_true(guard) {
            self.push(store, terms, -constant, sense, if store.is_true(guard) { Atom::TRUE } else { guard.atom() });
        }
    }

    /// Adds `terms + constant >= -M * (1 - guard)`, where `-M` is the least that the left side can be.
    fn add_big_m(&mut self, store: &Store, mut terms: Vec<(Var, Rational)>, constant: Rational, guard: BoolView) {
        let range = terms.iter().fold(enclose(&constant), |sum, (var, it)| sum + enclose(it) * self.range(store, *var));
        let scale = terms.iter().map(|term| nearest(&term.1).abs()).fold(0.0, f64::max);
        let (big_m, guard) = (-range.lower(), guard.int());
        let is_useful = big_m > scale / LARGEST_BIG_M && big_m <= scale * LARGEST_BIG_M;
        let is_new = terms.iter().all(|term| term.0 != guard.var());
        let Some(big_m) = Rational::from_float(big_m).filter(|_| is_useful && is_new) else { return };
        let least = &big_m * Rational::from_integer((guard.offset() - 1).into()) - constant;
        terms.push((guard.var(), if guard.is_negated() { big_m } else { -big_m }));
        self.push(store, terms, least, Sense::NonNegative, Atom::TRUE);
    }

    fn push(&mut self, store: &Store, terms: Vec<(Var, Rational)>, least: Rational, sense: Sense, guard: Atom) {
        let enclosures: Vec<RealInterval> = terms.iter().map(|term| enclose(&term.1)).collect();
        let scale = enclosures.iter().map(|it| it.abs().upper()).fold(0.0, f64::max);
        let enclosed_least = enclose(&least);
        if scale.max(enclosed_least.abs().upper()) > LARGEST_NUMBER {
            return;
        }
        let terms: Terms = terms.into_iter().map(|(var, coefficient)| (self.column(store, var), coefficient)).collect();
        let enclosed_terms = terms.iter().map(|term| term.0).zip(enclosures).collect();
        let scale = if terms.is_empty() { 1.0 } else { scale };
        self.rows.push(Row { terms, least, sense, guard, enclosed_terms, enclosed_least, scale });
    }

    fn column(&mut self, store: &Store, var: Var) -> usize {
        let column = self.describe(store, var);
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
