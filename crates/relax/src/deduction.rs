//! Propagating a [`Combination`] as a linear constraint, and explaining what it did.
//!
//! Raising the objective is the bound of the relaxation. Against the objective's upper bound, narrowing the columns is
//! reduced-cost fixing. Without an objective, a failure is the proof by a Farkas ray.

use std::cell::OnceCell;

use conche_engine::{Atom, Change, Conflict, Context, FAR, IntView, Reason};
use conche_trail::{Rev, Trail};

use crate::column::{Column, Origin, is_finite};
use crate::combination::Combination;

/// The payload of a change that follows from the context alone.
pub(crate) const AT_ROOT: usize = 0;

/// A bound that a combination used and that is tighter than the root's.
#[derive(Clone, Copy, Debug)]
struct Premise {
    column: u32,
    origin: Origin,
    /// Positive for a lower bound, and negative for an upper one.
    weight: i64,
    bound: i64,
    /// What it adds to the least sum, over the root's bound. It saturates.
    rise: i128,
}

impl Premise {
    /// The bound, moved `steps` back towards that of the root.
    fn atom(&self, steps: i64) -> Atom {
        if self.weight > 0 { self.origin.at_least(self.bound - steps) } else { self.origin.at_most(self.bound + steps) }
    }
}

/// What is kept of a combination that changed something.
#[derive(Debug)]
struct Proof {
    premises: Vec<Premise>,
    /// The premises by ascending rise. Few proofs are ever explained, so it is made when first needed.
    sorted: OnceCell<Vec<Premise>>,
    /// The least sum of the columns, less the limit.
    surplus: i128,
    scale: i64,
    /// The objective and its greatest value then.
    objective: Option<(IntView, i64)>,
}

#[derive(Clone, Copy, Debug)]
enum Conclusion {
    Failure,
    ObjectiveBound,
    /// A column's bound. One step beyond it, the row would be broken by `excess` more than it need be.
    ColumnBound {
        column: u32,
        excess: i128,
    },
}

/// The proofs behind the changes on the current path. A change's payload is one more than its place in `conclusions`.
#[derive(Debug, Default)]
pub(crate) struct Deductions {
    proofs: Vec<Proof>,
    conclusions: Vec<(usize, Conclusion)>,
    /// How many conclusions backtracking has left.
    live: Rev<usize>,
    is_at_root: bool,
}

impl Deductions {
    pub(crate) fn new(trail: &mut Trail) -> Self {
        Self { live: trail.cell(0), ..Self::default() }
    }

    fn conclude(&mut self, cx: &mut Context<'_>, conclusion: Conclusion) -> usize {
        if self.is_at_root {
            return AT_ROOT;
        }
        self.conclusions.push((self.proofs.len() - 1, conclusion));
        cx.set(self.live, self.conclusions.len());
        self.conclusions.len()
    }

    /// Propagates `row` over the bounds of `columns`. It does nothing if a bound that it needs is missing.
    pub(crate) fn propagate(
        &mut self,
        cx: &mut Context<'_>,
        row: &Combination,
        columns: &[Column],
        objective: Option<IntView>,
        is_at_root: bool,
    ) -> Result<(), Conflict> {
        let objective = objective.filter(|_| row.scale > 0).map(|z| (z, cx.max(z)));
        let Some(proof) = prove(row, columns, objective) else { return Ok(()) };
        let (surplus, scale) = (proof.surplus, i128::from(row.scale));
        self.is_at_root = is_at_root;
        self.conclusions.truncate(cx.get(self.live));
        self.proofs.truncate(self.conclusions.last().map_or(0, |&(proof, _)| proof + 1));
        self.proofs.push(proof);

        let Some((z, z_max)) = objective else {
            if surplus > 0 {
                let why = self.conclude(cx, Conclusion::Failure);
                return Err(cx.fail(why));
            }
            return Ok(());
        };
        // Passing the upper bound of `z` is the failure. If it has none, it is kept short of the far values.
        let furthest = if z_max < FAR { z_max + 1 } else { FAR - 1 };
        let least = (-(-surplus).div_euclid(scale)).min(furthest.into());
        if least > cx.min(z).max(-FAR).into() {
            let why = self.conclude(cx, Conclusion::ObjectiveBound);
            cx.set_min(z, least as i64, why)?;
        }
        if !is_finite(z_max) {
            return Ok(());
        }
        self.narrow_columns(cx, row, columns, scale * i128::from(z_max) - surplus)
    }

    fn narrow_columns(
        &mut self,
        cx: &mut Context<'_>,
        row: &Combination,
        columns: &[Column],
        slack: i128,
    ) -> Result<(), Conflict> {
        debug_assert!(slack >= 0, "a broken row has already failed");
        for (column, (of, &weight)) in (0..).zip(columns.iter().zip(&row.weights)) {
            let ((min, max), step) = (of.bounds, i128::from(weight.abs()));
            if min == max || step * i128::from(max - min) <= slack || of.origin == Origin::Auxiliary {
                continue;
            }
            let room = slack / step;
            let bound = if weight > 0 { min + room as i64 } else { max - room as i64 };
            let atom = if weight > 0 { of.origin.at_most(bound) } else { of.origin.at_least(bound) };
            if is_finite(bound) && !cx.holds(atom) {
                let why = self.conclude(cx, Conclusion::ColumnBound { column, excess: step * (room + 1) - slack - 1 });
                cx.assert(atom, why)?;
            }
        }
        Ok(())
    }

    /// Pushes the premises of a change, less those that the row's excess can do without, the smallest first.
    pub(crate) fn explain(&self, change: Change, reason: &mut Reason) {
        let Some(&(proof, conclusion)) = change.payload().checked_sub(1).map(|place| &self.conclusions[place]) else {
            return;
        };
        let proof = &self.proofs[proof];
        let (mut excess, own) = match (conclusion, proof.objective) {
            (Conclusion::ColumnBound { column, excess }, Some((z, z_max))) => {
                reason.push(z.le(z_max));
                (excess, Some(column))
            }
            (Conclusion::ObjectiveBound, Some((z, _))) => {
                (proof.surplus - i128::from(proof.scale) * (i128::from(change.value(z)) - 1) - 1, None)
            }
            _ => (proof.surplus - 1, None),
        };
        debug_assert!(excess >= 0, "the premises do not explain the change");
        reason.charge(2 * proof.premises.len());
        let sorted = proof.sorted.get_or_init(|| {
            let mut sorted = proof.premises.clone();
            sorted.sort_unstable_by_key(|premise| premise.rise);
            sorted
        });
        for premise in sorted.iter().filter(|premise| Some(premise.column) != own) {
            let step = i128::from(premise.weight.abs());
            if premise.rise <= excess {
                excess -= premise.rise;
            } else if excess < step {
                reason.push(premise.atom(0));
            } else {
                let steps = (excess / step).min(i128::from(FAR / 2));
                excess -= steps * step;
                reason.push(premise.atom(steps as i64));
            }
        }
    }
}

/// Adds up the least value of each term. Gives nothing if one has none, or if the sum is too large to reason with.
fn prove(row: &Combination, columns: &[Column], objective: Option<(IntView, i64)>) -> Option<Proof> {
    let (mut surplus, mut premises) = (row.limit.checked_neg()?, Vec::new());
    for (column, (of, &weight)) in (0..).zip(columns.iter().zip(&row.weights)).filter(|(_, (_, weight))| **weight != 0)
    {
        let (bound, root) = if weight > 0 { (of.bounds.0, of.root.0) } else { (of.bounds.1, of.root.1) };
        is_finite(bound).then_some(())?;
        surplus = surplus.checked_add(i128::from(weight) * i128::from(bound))?;
        if bound != root {
            let rise = if is_finite(root) { i128::from(weight) * i128::from(bound - root) } else { i128::MAX };
            premises.push(Premise { column, origin: of.origin, weight, bound, rise });
        }
    }
    (surplus.unsigned_abs() < 1 << 125).then(|| Proof {
        premises,
        sorted: OnceCell::new(),
        surplus,
        scale: row.scale,
        objective,
    })
}
