//! Solving with the factors: `Bx = b` (FTRAN) and `Bᵀx = b` (BTRAN).
//!
//! Each triangular solve goes by columns, so a zero in the result costs nothing but the look at it. When the results of
//! a kind of solve have lately been sparse, it follows a [`Pattern`] and does not even look: a hypersparse solve.

use super::pattern::Pattern;
use super::{DROP_TOLERANCE, Lu};
use crate::lists::{Entry, Lists};

/// Results with a smaller share of nonzeros are worth the upkeep of a pattern.
const HYPERSPARSE_DENSITY: f64 = 0.1;

/// What a solve is for. Each kind has a density of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Solve {
    /// A row of the inverse.
    Row,
    /// The entering column.
    Column,
    /// The update of the steepest-edge weights.
    Weights,
    /// The effect of moving nonbasic variables.
    Moves,
    /// All primal or all dual values.
    Full,
}

/// The vector being solved for, by rank. It is all zeros between solves.
#[derive(Clone, Debug, Default)]
pub(super) struct Workspace {
    values: Vec<f64>,
    pattern: Pattern,
    /// The result of the first triangular solve.
    halfway: Vec<Entry>,
    /// A moving average for each kind of [`Solve`].
    densities: [f64; 5],
}

impl Workspace {
    pub(super) fn reserve(&mut self, ranks: usize) {
        self.values.resize(ranks, 0.0);
        self.pattern.reserve(ranks);
    }

    #[inline]
    fn add<const SPARSE: bool>(&mut self, rank: usize, value: f64) {
        self.values[rank] += value;
        if SPARSE {
            self.pattern.insert(rank);
        }
    }

    /// Solves with a triangular matrix, given by its `columns` and a way to `divide` by its diagonal. Passes each
    /// nonzero of the result to `emit`, leaves zeros behind, and returns the work done.
    #[inline]
    fn substitute<const SPARSE: bool, const FORWARD: bool>(
        &mut self,
        columns: &Lists<Entry>,
        divide: impl Fn(usize, f64) -> f64,
        mut emit: impl FnMut(usize, f64),
    ) -> u64 {
        let (values, pattern) = (&mut self.values[..], &mut self.pattern);
        let (mut cursor, mut ranks) = (pattern.cursor::<FORWARD>(), 0..columns.len());
        let mut work = if SPARSE { 0 } else { columns.len() / 4 };
        loop {
            let next = match (SPARSE, FORWARD) {
                (true, _) => pattern.pop::<FORWARD>(&mut cursor),
                (false, true) => ranks.find(|&rank| values[rank] != 0.0),
                (false, false) => ranks.rfind(|&rank| values[rank] != 0.0),
            };
            let Some(rank) = next else { return work as u64 };
            let value = divide(rank, std::mem::take(&mut values[rank]));
            if value.abs() > DROP_TOLERANCE {
                let column = &columns[rank];
                for entry in column {
                    values[entry.index] -= entry.value * value;
                    if SPARSE {
                        pattern.insert(entry.index);
                    }
                }
                work += 1 + column.len();
                emit(rank, value);
            }
        }
    }
}

impl Lu {
    /// Solves `Bx = rhs`. The right-hand side is by row and may repeat one. The result is by position.
    pub(crate) fn ftran(&mut self, kind: Solve, rhs: impl IntoIterator<Item = Entry>, result: &mut Vec<Entry>) {
        result.clear();
        if self.expects_sparse(kind) {
            self.ftran_as::<true>(kind, rhs, result);
        } else {
            self.ftran_as::<false>(kind, rhs, result);
        }
        self.record(kind, result.len());
    }

    /// Solves `Bᵀx = rhs`. The right-hand side is by position, and the result by row.
    pub(crate) fn btran(&mut self, kind: Solve, rhs: impl IntoIterator<Item = Entry>, result: &mut Vec<Entry>) {
        result.clear();
        if self.expects_sparse(kind) {
            self.btran_as::<true>(rhs, result);
        } else {
            self.btran_as::<false>(rhs, result);
        }
        self.record(kind, result.len());
    }

    fn expects_sparse(&self, kind: Solve) -> bool {
        kind != Solve::Full && self.workspace.densities[kind as usize] < HYPERSPARSE_DENSITY
    }

    fn record(&mut self, kind: Solve, nonzeros: usize) {
        let density = nonzeros as f64 / self.rank_of_row.len().max(1) as f64;
        let average = &mut self.workspace.densities[kind as usize];
        *average += 0.1 * (density - *average);
        let eta_work = (self.etas.len() + self.etas.footprint() / 2) as u64;
        self.work += eta_work;
        self.update_work += eta_work + (density * self.spike_entries as f64) as u64;
    }

    fn ftran_as<const SPARSE: bool>(
        &mut self,
        kind: Solve,
        rhs: impl IntoIterator<Item = Entry>,
        result: &mut Vec<Entry>,
    ) {
        let space = &mut self.workspace;
        for entry in rhs {
            space.add::<SPARSE>(self.rank_of_row[entry.index], entry.value);
        }
        let mut halfway = std::mem::take(&mut space.halfway);
        halfway.clear();
        let emit = |index, value| halfway.push(Entry { index, value });
        self.work += space.substitute::<SPARSE, true>(&self.l_columns, |_, value| value, emit);
        for entry in &halfway {
            space.add::<SPARSE>(entry.index, entry.value);
        }
        for update in 0..self.etas.len() {
            let value: f64 = self.etas[update].iter().map(|entry| entry.value * space.values[entry.index]).sum();
            if value.abs() > DROP_TOLERANCE {
                let index = self.rank_of_row.len() + update;
                space.add::<SPARSE>(index, value);
                halfway.push(Entry { index, value });
            }
        }
        if kind == Solve::Column {
            self.spike.clear();
            self.spike.extend(halfway.iter().filter(|entry| self.inverse_pivots[entry.index] != 0.0));
        }
        space.halfway = halfway;
        self.work += space.substitute::<SPARSE, false>(
            &self.u_columns,
            |rank, value| value * self.inverse_pivots[rank],
            |rank, value| result.push(Entry { index: self.position_of_rank[rank], value }),
        );
    }

    fn btran_as<const SPARSE: bool>(&mut self, rhs: impl IntoIterator<Item = Entry>, result: &mut Vec<Entry>) {
        let space = &mut self.workspace;
        for entry in rhs {
            space.add::<SPARSE>(self.rank_of_position[entry.index], entry.value);
        }
        self.inverse_row.clear();
        self.work += space.substitute::<SPARSE, true>(
            &self.u_rows,
            |rank, value| value * self.inverse_pivots[rank],
            |index, value| self.inverse_row.push(Entry { index, value }),
        );
        for entry in &self.inverse_row {
            space.add::<SPARSE>(entry.index, entry.value);
        }
        for update in (0..self.etas.len()).rev() {
            let value = std::mem::take(&mut space.values[self.rank_of_row.len() + update]);
            if value.abs() > DROP_TOLERANCE {
                for entry in &self.etas[update] {
                    space.add::<SPARSE>(entry.index, entry.value * value);
                }
            }
        }
        self.work += space.substitute::<SPARSE, false>(
            &self.l_rows,
            |_, value| value,
            |rank, value| result.push(Entry { index: self.row_of_rank[rank], value }),
        );
    }
}
