//! Solving with the factors: `Bx = b` (FTRAN) and `Bᵀx = b` (BTRAN).
//!
//! A solve is hypersparse if the results of its kind have lately been sparse.

use super::pattern::Pattern;
use super::{DROP_TOLERANCE, Lu};
use crate::lists::Entry;

/// Results with a smaller share of nonzeros are worth the upkeep of a pattern.
const HYPERSPARSE_DENSITY: f64 = 0.2;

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
    gathered: Vec<Entry>,
    /// A moving average for each kind of [`Solve`].
    densities: [f64; 5],
}

impl Workspace {
    pub(super) fn reserve(&mut self, ranks: usize) {
        self.values.resize(ranks, 0.0);
        self.gathered.resize(ranks, Entry::default());
        self.pattern.reserve(ranks);
    }

    #[inline]
    fn add<const SPARSE: bool>(&mut self, rank: usize, value: f64) {
        self.values[rank] += value;
        if SPARSE {
            self.pattern.insert(rank);
        }
    }

    /// The nonzeros among the values as `read` gives them. It may also change them.
    #[inline]
    fn gather<const SPARSE: bool>(&mut self, read: impl Fn(usize, &mut f64) -> f64) -> &[Entry] {
        let (values, gathered, mut len) = (&mut self.values[..], &mut self.gathered[..], 0);
        let ranks = 0..values.len();
        // Writing each entry and then deciding whether to count it avoids a branch that cannot be predicted.
        let visit = |index: usize| {
            let value = read(index, &mut values[index]);
            gathered[len] = Entry { index, value };
            len += usize::from(value.abs() > DROP_TOLERANCE);
        };
        if SPARSE {
            self.pattern.for_each(visit)
        } else {
            ranks.for_each(visit)
        }
        &self.gathered[..len]
    }
}

impl Lu {
    /// Solves `Bx = rhs`. The right-hand side is by row and may repeat one. The result is by position.
    pub(crate) fn ftran(&mut self, kind: Solve, rhs: impl IntoIterator<Item = Entry>, result: &mut Vec<Entry>) {
        if self.expects_sparse(kind) {
            rhs.into_iter().for_each(|entry| self.workspace.add::<true>(self.rank_of_row[entry.index], entry.value));
            self.finish_ftran::<true>(kind, result);
        } else {
            rhs.into_iter().for_each(|entry| self.workspace.add::<false>(self.rank_of_row[entry.index], entry.value));
            self.finish_ftran::<false>(kind, result);
        }
    }

    /// Solves `Bᵀx = rhs`. The right-hand side is by position, and the result by row.
    pub(crate) fn btran(&mut self, kind: Solve, rhs: impl IntoIterator<Item = Entry>, result: &mut Vec<Entry>) {
        for entry in rhs {
            let rank = self.rank_of_position[entry.index];
            self.workspace.add::<true>(rank, entry.value * self.inverse_pivots[rank]);
        }
        if self.expects_sparse(kind) {
            self.finish_btran::<true>(kind, result);
        } else {
            self.finish_btran::<false>(kind, result);
        }
    }

    fn expects_sparse(&self, kind: Solve) -> bool {
        kind != Solve::Full && self.workspace.densities[kind as usize] < HYPERSPARSE_DENSITY
    }

    fn finish_ftran<const SPARSE: bool>(&mut self, kind: Solve, result: &mut Vec<Entry>) {
        let (space, inverse_pivots) = (&mut self.workspace, &self.inverse_pivots[..]);
        let mut work = self.l.solve::<SPARSE, true>(&mut space.values, &mut space.pattern);
        if kind == Solve::Column {
            let spike = space.gather::<SPARSE>(|rank, value| unless_retired(*value, inverse_pivots[rank]));
            spike.clone_into(&mut self.spike);
        }
        work += self.u.solve::<SPARSE, false>(&mut space.values, &mut space.pattern);
        let nonzeros = space.gather::<SPARSE>(|rank, value| std::mem::take(value) * inverse_pivots[rank]);
        result.clear();
        result.extend(nonzeros.iter().map(|entry| Entry { index: self.position_of_rank[entry.index], ..*entry }));
        self.end_solve::<SPARSE>(kind, result.len(), work);
    }

    fn finish_btran<const SPARSE: bool>(&mut self, kind: Solve, result: &mut Vec<Entry>) {
        let (space, inverse_pivots) = (&mut self.workspace, &self.inverse_pivots[..]);
        let mut work = self.u_transposed.solve::<SPARSE, true>(&mut space.values, &mut space.pattern);
        let inverse_row = space.gather::<SPARSE>(|rank, value| {
            *value = unless_retired(*value, inverse_pivots[rank]);
            *value
        });
        inverse_row.clone_into(&mut self.inverse_row);
        work += self.l_transposed.solve::<SPARSE, false>(&mut space.values, &mut space.pattern);
        let nonzeros = space.gather::<SPARSE>(|_, value| std::mem::take(value));
        // The ranks that updates have added are no rows.
        let nonzeros = &nonzeros[..nonzeros.partition_point(|entry| entry.index < self.row_of_rank.len())];
        result.clear();
        result.extend(nonzeros.iter().map(|entry| Entry { index: self.row_of_rank[entry.index], ..*entry }));
        self.end_solve::<SPARSE>(kind, result.len(), work);
    }

    fn end_solve<const SPARSE: bool>(&mut self, kind: Solve, nonzeros: usize, work: u64) {
        self.workspace.pattern.clear();
        let density = nonzeros as f64 / self.rank_of_row.len().max(1) as f64;
        let average = &mut self.workspace.densities[kind as usize];
        *average += 0.1 * (density - *average);
        let work = work + if SPARSE { 8 + 2 * nonzeros } else { 8 + self.inverse_pivots.len() / 2 } as u64;
        self.work += work;
        self.update_work += work as f64 * self.update_entries as f64 / (self.update_entries + self.entries) as f64;
    }
}

#[inline]
fn unless_retired(value: f64, inverse_pivot: f64) -> f64 {
    value * f64::from(inverse_pivot != 0.0)
}
