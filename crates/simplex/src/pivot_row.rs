//! The pivot row `ρᵀA`, formed from the rows of the matrix, so that the zeros of `ρ` cost nothing.

use crate::lists::Entry;
use crate::matrix::Coefficient;

/// Anything smaller is taken for the rounding error of a zero.
const DROP_TOLERANCE: f64 = 1e-14;

#[derive(Clone, Debug, Default)]
pub(crate) struct PivotRow {
    /// By variable while a row is formed, and otherwise zeros.
    sums: Vec<f64>,
    /// These two are longer than their contents. A loop writes each item and then decides whether to count it, which
    /// avoids a branch that cannot be predicted.
    touched: Vec<u32>,
    entries: Vec<Entry>,
    len: usize,
}

impl PivotRow {
    /// The nonzeros, by variable.
    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries[..self.len]
    }

    /// Sums the rows times their `multipliers`, and returns the work done.
    pub(crate) fn compute<'a>(
        &mut self,
        multipliers: &[Entry],
        var_count: usize,
        row: impl Fn(usize) -> &'a [Coefficient],
    ) -> u64 {
        let terms: usize = multipliers.iter().map(|multiplier| row(multiplier.index).len()).sum();
        if self.sums.len() < var_count {
            self.sums.resize(var_count, 0.0);
            self.touched.resize(var_count, 0);
            self.entries.resize(var_count + 1, Entry::default());
        }
        let (sums, touched) = (&mut self.sums[..], &mut self.touched[..]);
        // With this many terms, a pass over all variables is cheaper than a list of those touched.
        if 2 * terms >= var_count {
            for multiplier in multipliers {
                for a in row(multiplier.index) {
                    sums[a.index()] += multiplier.value * a.value;
                }
            }
            self.len = gather(0..var_count, sums, &mut self.entries);
        } else {
            let mut count = 0;
            for multiplier in multipliers {
                for a in row(multiplier.index) {
                    let sum = &mut sums[a.index()];
                    touched[count] = a.index() as u32;
                    count += usize::from(*sum == 0.0);
                    *sum += multiplier.value * a.value;
                }
            }
            self.len = gather(touched[..count].iter().map(|&var| var as usize), sums, &mut self.entries);
        }
        (multipliers.len() + terms + self.len) as u64
    }
}

/// Moves the nonzero `sums` among `vars` to `entries`, and counts them.
fn gather(vars: impl Iterator<Item = usize>, sums: &mut [f64], entries: &mut [Entry]) -> usize {
    let mut len = 0;
    for index in vars {
        let value = std::mem::take(&mut sums[index]);
        entries[len] = Entry { index, value };
        len += usize::from(value.abs() > DROP_TOLERANCE);
    }
    len
}
