//! What a guarded row says while its guard is open.
//!
//! If `guard` implies `sum >= least`, and `sum >= least - M` in any case, then `sum >= least - M * (1 - guard)`. The
//! smaller `M` is, the more that says. So it is taken after propagation, from the bounds of the root and from any
//! unguarded row on the same sum.

use conche_domain::RealInterval;
use conche_engine::{Atom, BoolView, Store};
use rustc_hash::FxHashMap;

use super::program::Program;
use super::rational::{Rational, Terms, merged};
use super::row::{Exact, Row, Sense, ZERO};

/// `M` must be within this factor of the row's largest coefficient, or it would upset the simplex.
const WIDEST_RATIO: f64 = 1e7;

/// The terms of `sign` times a row's sum.
fn key(row: &Row, sign: f64) -> Terms {
    row.exact().terms.iter().map(|(column, it)| (*column, if sign < 0.0 { -it } else { it.clone() })).collect()
}

/// The signs by which a row can be multiplied to give a `>=`.
fn signs(row: &Row) -> &'static [f64] {
    if row.sense == Sense::Zero { &[1.0, -1.0] } else { &[1.0] }
}

impl Program {
    pub(super) fn add_big_m_rows(&mut self, store: &Store) {
        let guarded = std::mem::take(&mut self.guarded);
        let mut floors: FxHashMap<Terms, f64> = FxHashMap::default();
        for row in self.rows.iter().filter(|row| row.is_global(store) && !guarded.is_empty()) {
            for &sign in signs(row) {
                let floor = floors.entry(key(row, sign)).or_insert(f64::NEG_INFINITY);
                *floor = floor.max((row.least * RealInterval::point(sign)).lower());
            }
        }
        for (place, guard) in guarded {
            for &sign in signs(&self.rows[place]) {
                let floor = floors.get(&key(&self.rows[place], sign)).copied();
                self.add_big_m_row(store, place, sign, floor.unwrap_or(f64::NEG_INFINITY), guard);
            }
        }
    }

    /// Relaxes `sign` times the row at `place`, whose sum is known to be at least `floor`.
    fn add_big_m_row(&mut self, store: &Store, place: usize, sign: f64, floor: f64, guard: BoolView) -> Option<()> {
        let (row, factor, guard) = (&self.rows[place], RealInterval::point(sign), guard.int());
        let term = |&(column, it): &(usize, RealInterval)| it * self.columns[column].root_range(store);
        let floor = (row.terms.iter().map(term).fold(ZERO, |sum, it| sum + it) * factor).lower().max(floor);
        let big_m = (row.least * factor - RealInterval::new(floor, f64::INFINITY)).upper();
        let is_open = store.root_min(guard) < store.root_max(guard);
        if !is_open || !(row.scale / WIDEST_RATIO..=row.scale * WIDEST_RATIO).contains(&big_m) {
            return None;
        }
        let (big_m, sign) = (Rational::from_float(big_m)?, Rational::from_float(sign)?);
        let Exact { terms, least, accuracy } = row.exact().into_owned();
        let least = least * &sign + &big_m * Rational::from_integer((guard.offset() - 1).into());
        let mut terms: Vec<_> = terms.into_iter().map(|(column, it)| (column, it * &sign)).collect();
        terms.push((self.column(store, guard.var()), if guard.is_negated() { big_m } else { -big_m }));
        self.rows.push(Row::new(Exact { terms: merged(terms), least, accuracy }, Sense::NonNegative, Atom::TRUE)?);
        Some(())
    }
}
