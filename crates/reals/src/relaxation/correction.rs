//! Making the wide basic columns cancel exactly, without exact arithmetic.
//!
//! A residue of 10^-17 on a column without a bound ruins a combination. Let `g` be the residues of the wide basic
//! columns, and `M` what their rows of the tableau give on those same columns, which is nearly the identity. If
//! `‖I - M‖ <= 1/2`, then `M t = -g` has a solution with `‖t‖ <= 2‖g‖`. So some multipliers within that distance cancel
//! all these columns, and intervals around the old ones enclose them.

use std::collections::BTreeMap;

use conche_domain::RealInterval;
use conche_engine::Store;
use conche_simplex::BasisStatus;

use super::combination::{Combination, is_wide};
use super::lp::Lp;
use super::row::{ZERO, magnitude};

/// The most steps that one correction takes.
const MOST_WORK: u64 = 1 << 26;

impl Lp {
    /// The combination by multipliers near `multipliers`, whose own is `plain`, in which wide basic columns cancel.
    pub(super) fn corrected(
        &mut self,
        store: &Store,
        multipliers: &[(usize, f64)],
        plain: &Combination,
    ) -> Option<Combination> {
        let program = &self.program;
        let is_wide_and_basic = |column: usize| {
            self.simplex.column_status(column) == BasisStatus::Basic && is_wide(program.columns[column].range(store))
        };
        let mut cancels: Vec<bool> = (0..program.columns.len()).map(is_wide_and_basic).collect();
        plain.terms.iter().filter(|term| !term.is_residue).for_each(|term| cancels[term.column] = false);
        let residues = plain.terms.iter().filter(|term| cancels[term.column]);
        let reach = 2.0 * residues.map(|term| magnitude(term.coefficient)).fold(0.0, f64::max);
        let step = RealInterval::new(-reach, reach);

        let mut widened: BTreeMap<usize, RealInterval> = BTreeMap::new();
        multipliers.iter().for_each(|&(row, y)| add(&mut widened, row, RealInterval::point(y)));
        // The sums of the magnitudes in each row of `I - M`.
        let (mut errors, limit) = (vec![ZERO; cancels.len()], self.work + MOST_WORK);
        for column in (0..cancels.len()).filter(|&column| cancels[column]) {
            let mut entries = BTreeMap::from([(column, RealInterval::point(-1.0))]);
            for (row, weight) in self.simplex.tableau_multipliers(column)? {
                let weight = weight.is_finite().then(|| RealInterval::point(weight))?;
                let terms = &program.rows[row].terms;
                for &(other, coefficient) in terms.iter().filter(|term| cancels[term.0]) {
                    add(&mut entries, other, weight * coefficient);
                }
                add(&mut widened, row, weight * step);
                self.work += 16 * terms.len() as u64;
            }
            entries.into_iter().for_each(|(other, entry)| errors[other] = errors[other] + entry.abs());
            if self.work > limit {
                return None;
            }
        }
        if errors.iter().any(|error| error.upper() > 0.5) {
            return None;
        }
        let mut combination = Combination::of(program, store, widened)?;
        combination.terms.retain(|term| !cancels[term.column]);
        Some(combination)
    }
}

fn add(sums: &mut BTreeMap<usize, RealInterval>, place: usize, amount: RealInterval) {
    let sum = sums.entry(place).or_insert(ZERO);
    *sum = *sum + amount;
}
