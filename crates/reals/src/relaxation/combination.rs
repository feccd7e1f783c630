//! Adding rows up by multipliers, in outward-rounded intervals.
//!
//! For any multipliers `y` that are not negative on inequalities, every solution satisfies `(yᵀA) x >= yᵀb`. The
//! intervals enclose that row's exact coefficients, so what follows from them is true whatever `y` is.

use conche_domain::RealInterval;
use conche_engine::{Atom, Store};

use super::program::Program;
use super::row::{Sense, ZERO, magnitude};

/// A sum that is no more than this part of its terms was meant to be 0.
pub(super) const CANCELLED: f64 = 1e-9;
/// Likewise for a multiplier, as a part of the largest.
const NEGLIGIBLE: f64 = 1e-13;

#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(crate) column: usize,
    pub(crate) coefficient: RealInterval,
    /// Whether the coefficient is only the rounding error of a zero.
    pub(crate) is_residue: bool,
}

/// While the guards hold, the sum of the terms is at least `least`.
#[derive(Clone, Debug)]
pub(super) struct Combination {
    pub(crate) terms: Vec<Term>,
    pub(crate) least: f64,
    /// Whether the sum is above `least`.
    pub(crate) is_strict: bool,
    pub(crate) guards: Vec<Atom>,
    /// Whether exact arithmetic has shown that the current bounds break it.
    pub(crate) is_known_broken: bool,
}

/// Those of the `proposed` multipliers that may be used here, and that matter.
pub(super) fn admissible(
    program: &Program,
    store: &Store,
    proposed: impl IntoIterator<Item = (usize, f64)>,
) -> Vec<(usize, f64)> {
    let is_allowed = |&(row, y): &(usize, f64)| {
        let row = &program.rows[row];
        y.is_finite() && (y > 0.0 || row.sense == Sense::Zero) && row.is_active(store)
    };
    let mut multipliers: Vec<_> = proposed.into_iter().filter(is_allowed).collect();
    let size = |&(row, y): &(usize, f64)| y.abs() * program.rows[row].scale;
    let largest = multipliers.iter().map(size).fold(0.0, f64::max);
    multipliers.retain(|multiplier| size(multiplier) > NEGLIGIBLE * largest);
    multipliers
}

impl Combination {
    /// The sum of the rows, for any multipliers within these intervals. There is none if one may have the wrong sign.
    pub(super) fn of(
        program: &Program,
        store: &Store,
        multipliers: impl IntoIterator<Item = (usize, RealInterval)>,
    ) -> Option<Self> {
        let mut sums = vec![(ZERO, 0.0); program.columns.len()];
        let (mut least, mut is_strict, mut guards) = (ZERO, false, Vec::new());
        for (row, y) in multipliers {
            let row = &program.rows[row];
            if y.is_empty() || (y.lower() < 0.0 && row.sense != Sense::Zero) || !row.is_active(store) {
                return None;
            }
            for &(column, coefficient) in &row.terms {
                let (product, (sum, size)) = (y * coefficient, sums[column]);
                sums[column] = (sum + product, size + magnitude(product));
            }
            least = least + y * row.least;
            is_strict |= row.sense == Sense::Positive && y.lower() > 0.0;
            guards.extend(row.conditions());
        }
        let term = |(column, (coefficient, size)): (usize, (RealInterval, f64))| {
            (size > 0.0).then(|| Term { column, coefficient, is_residue: magnitude(coefficient) <= CANCELLED * size })
        };
        let terms = sums.into_iter().enumerate().filter_map(term).collect();
        Some(Self { terms, least: least.lower(), is_strict, guards, is_known_broken: false })
    }

    /// The most that the residues can add to the sum, which is what they cost a bound.
    pub(super) fn noise(&self, program: &Program, store: &Store) -> f64 {
        let residues = self.terms.iter().filter(|term| term.is_residue);
        residues.map(|term| (term.coefficient * program.columns[term.column].range(store)).upper().abs()).sum()
    }

    /// Whether the bounds would break it, or all but break it, if its residues were 0.
    pub(super) fn is_nearly_broken(&self, program: &Program, store: &Store) -> bool {
        let terms = self.terms.iter().filter(|term| !term.is_residue);
        let greatest = terms.map(|term| (term.coefficient * program.columns[term.column].range(store)).upper());
        let (sum, size) = greatest.fold((0.0, self.least.abs()), |(sum, size), it| (sum + it, size + it.abs()));
        sum < f64::INFINITY && sum - self.least <= 1e-12 * size.max(1.0)
    }
}

/// Whether a rounding error in its coefficient is enough to spoil a bound.
pub(super) fn is_wide(range: RealInterval) -> bool {
    magnitude(range) > 1e5
}
