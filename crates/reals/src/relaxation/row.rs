//! The rows of the relaxation: those of the model, with exact coefficients, and those that are derived in intervals.

use std::borrow::Cow;

use conche_domain::RealInterval;
use conche_engine::{Atom, Store};
use conche_lower::PostedComparison;

use super::program::Column;
use super::rational::{Rational, Terms, enclose};

/// A row with a larger number would only upset the simplex, and is left out.
const LARGEST_NUMBER: f64 = 1e20;
/// A derived row drops a term below this part of its largest, if the column's bounds can make up for it.
const NEGLIGIBLE: f64 = 1e-9;

pub(super) const ZERO: RealInterval = RealInterval::point(0.0);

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Accuracy {
    /// They are as given.
    Exact,
    /// They come from [rounded](conche_domain::Number::is_rounded) numbers, and no tie may hang on their last digits.
    Rounded,
}

impl Accuracy {
    pub(crate) fn of(posted: &PostedComparison) -> Self {
        if posted.is_rounded() { Self::Rounded } else { Self::Exact }
    }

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

/// The numbers of a row as rationals.
#[derive(Clone, Debug)]
pub(super) struct Exact {
    pub(crate) terms: Terms,
    pub(crate) least: Rational,
    pub(crate) accuracy: Accuracy,
}

/// While its guard and its premises hold, the sum of its terms less `least` is as its sense says.
#[derive(Debug)]
pub(super) struct Row {
    /// Enclosures of its numbers. The columns ascend.
    pub(crate) terms: Vec<(usize, RealInterval)>,
    pub(crate) least: RealInterval,
    pub(crate) sense: Sense,
    /// The Boolean under which the model states it.
    pub(crate) guard: Atom,
    /// The bounds within which it estimates a nonlinear term.
    pub(crate) premises: Vec<Atom>,
    /// The magnitude of its largest coefficient.
    pub(crate) scale: f64,
    /// A derived row has none, since its enclosures are points.
    exact: Option<Exact>,
}

impl Row {
    /// There is none if its numbers are too large.
    pub(super) fn new(exact: Exact, sense: Sense, guard: Atom) -> Option<Self> {
        let terms = exact.terms.iter().map(|(column, it)| (*column, exact.accuracy.enclose(it))).collect();
        let row = Self::enclosed(terms, exact.accuracy.enclose(&exact.least), Vec::new())?;
        Some(Self { sense, guard, exact: Some(exact), ..row })
    }

    fn enclosed(terms: Vec<(usize, RealInterval)>, least: RealInterval, premises: Vec<Atom>) -> Option<Self> {
        let scale = terms.iter().map(|term| magnitude(term.1)).reduce(f64::max).unwrap_or(1.0);
        let row = Self { terms, least, sense: Sense::NonNegative, guard: Atom::TRUE, premises, scale, exact: None };
        (scale.max(magnitude(least)) <= LARGEST_NUMBER).then_some(row)
    }

    pub(super) fn exact(&self) -> Cow<'_, Exact> {
        if let Some(exact) = &self.exact {
            return Cow::Borrowed(exact);
        }
        let rational = |point: RealInterval| Rational::from_float(point.lower()).expect("its numbers are finite");
        let terms = self.terms.iter().map(|&(column, it)| (column, rational(it))).collect();
        Cow::Owned(Exact { terms, least: rational(self.least), accuracy: Accuracy::Exact })
    }

    /// The atoms that it rests on.
    pub(super) fn conditions(&self) -> impl Iterator<Item = Atom> {
        std::iter::once(self.guard).filter(|&guard| guard != Atom::TRUE).chain(self.premises.iter().copied())
    }

    #[inline]
    pub(super) fn is_active(&self, store: &Store) -> bool {
        (self.guard == Atom::TRUE || store.holds(self.guard)) && self.premises.iter().all(|&atom| store.holds(atom))
    }

    /// Whether it holds in the whole search.
    pub(super) fn is_global(&self, store: &Store) -> bool {
        let x = self.guard.var().view();
        let [least, greatest] = [store.root_min(x), store.root_max(x)];
        let is_settled =
            (least == greatest || self.guard.is_bound()) && self.guard.accepts(least) && self.guard.accepts(greatest);
        self.premises.is_empty() && is_settled
    }

    /// About how far its sum is above its least at `point`.
    pub(super) fn slack(&self, point: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, it)| middle(it) * point[column]).sum::<f64>() - middle(self.least)
    }

    pub(super) fn coefficient(&self, column: usize) -> Option<RealInterval> {
        self.terms.binary_search_by_key(&column, |term| term.0).ok().map(|place| self.terms[place].1)
    }
}

/// While the premises hold, `Σ a·x >= b` for some numbers `a` and `b` within these intervals.
#[derive(Clone, Debug)]
pub(super) struct Draft {
    /// A column may occur more than once.
    pub(crate) terms: Vec<(usize, RealInterval)>,
    pub(crate) least: RealInterval,
    pub(crate) premises: Vec<Atom>,
}

impl Draft {
    pub(super) fn new(terms: impl Into<Vec<(usize, RealInterval)>>, least: RealInterval) -> Self {
        Self { terms: terms.into(), least, premises: Vec::new() }
    }

    /// A row in floats that follows from it. If `c` takes the place of `a`, then `Σ c·x >= b + Σ (c - a)·x`, and the
    /// root's bounds give the least of that right side. There is no row if a bound is missing for that.
    pub(super) fn into_row(mut self, columns: &[Column], store: &Store) -> Option<Row> {
        merge(&mut self.terms);
        let largest = self.terms.iter().map(|term| magnitude(term.1)).fold(0.0, f64::max);
        if !largest.is_finite() {
            return None;
        }
        let mut terms = Vec::with_capacity(self.terms.len());
        for (column, coefficient) in self.terms {
            let range = columns[column].root_range(store);
            let error = |float: f64| (RealInterval::point(float) - coefficient) * range;
            let tried = [0.0, middle(coefficient), coefficient.upper(), coefficient.lower()];
            let mut tried = tried.into_iter().skip(usize::from(magnitude(coefficient) > NEGLIGIBLE * largest));
            let float = tried.find(|&float| error(float).lower().is_finite())?;
            self.least = self.least + error(float);
            if float != 0.0 {
                terms.push((column, RealInterval::point(float)));
            }
        }
        let least = Some(self.least.lower()).filter(|least| least.is_finite())?;
        Row::enclosed(terms, RealInterval::point(least), self.premises)
    }
}

/// Leaves one term for each column, ascending.
pub(super) fn merge(terms: &mut Vec<(usize, RealInterval)>) {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|later, first| {
        if later.0 == first.0 {
            first.1 = first.1 + later.1;
        }
        later.0 == first.0
    });
}

/// A float for the simplex to use in place of an enclosed number.
pub(super) fn middle(interval: RealInterval) -> f64 {
    interval.lower().midpoint(interval.upper())
}

/// That of an empty interval is infinite.
pub(super) fn magnitude(interval: RealInterval) -> f64 {
    interval.lower().abs().max(interval.upper().abs())
}
