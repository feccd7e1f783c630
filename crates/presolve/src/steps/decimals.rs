//! Decimals: a linear comparison of integers with decimal coefficients is scaled to a linear constraint.
//!
//! That takes its place if its reals only show integers. If it names a real such as `cost = 1.1 * n`, it also stays,
//! since the point of a solution must keep it. The bounds of such a real become linear constraints too.

use conche_constraints::real::Comparison;
use conche_model::{Constraint, Kind, Model, RealConstraint};
use conche_structure::{Decimals, Discrete};
use num_traits::ToPrimitive;

use crate::{Changes, Context, Infeasible, Keeps, Step};

#[derive(Default)]
pub(super) struct Scaling {
    has_run: bool,
}

impl Step for Scaling {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn wakes_on(&self, _: &Kind) -> bool {
        false
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        if std::mem::replace(&mut self.has_run, true) {
            return Ok(changes);
        }
        let decimals = Decimals::new(model);
        let mut is_definition = vec![false; model.constraint_count()];
        for discrete in decimals.all() {
            is_definition[discrete.constraint] = true;
            changes.implied.extend(bounds(model, discrete).into_iter().map(|bound| (discrete.constraint, bound)));
        }
        for (index, kind) in model.constraints().iter().enumerate() {
            if is_definition[index] || !kind.has_reals() {
                continue;
            }
            let (mut is_all_scaled, mut has_only_copies) = (true, true);
            let scaled = kind.map_leaves(&mut |leaf| {
                let Kind::Real(comparison) = leaf else { return leaf.clone().into() };
                has_only_copies &= decimals.has_only_copies(comparison);
                let scaled = scaled(model, &decimals, comparison);
                is_all_scaled &= scaled.is_some();
                scaled.unwrap_or_else(|| Constraint::constant(true))
            });
            if !is_all_scaled || model.validate(&scaled).is_err() {
                continue;
            }
            if has_only_copies {
                changes.rewritten.push((index, scaled));
            } else {
                changes.implied.push((index, scaled));
            }
        }
        Ok(changes)
    }
}

fn scaled(model: &Model, decimals: &Decimals, comparison: &RealConstraint) -> Option<Constraint> {
    let difference = decimals.lattice(model, comparison)?.scaled();
    Some(match comparison.comparison {
        Comparison::Equal => difference.eq(0),
        Comparison::Differs => difference.ne(0),
        Comparison::AtMost => difference.le(0),
        Comparison::Less => difference.lt(0),
    })
}

/// What the bounds of a real say of a sum of several integers, unless their own bounds say as much.
fn bounds(model: &Model, discrete: &Discrete) -> Vec<Constraint> {
    let (lattice, mut bounds) = (&discrete.lattice, Vec::new());
    let [least, greatest] = model.real_range(discrete.var);
    if lattice.sum.terms().len() < 2 {
        return bounds;
    }
    let (mut lowest, mut highest) = (0, 0);
    for &(weight, var) in lattice.sum.terms() {
        let (min, max) = model.variables()[var.index()].bounds;
        lowest += (weight * min).min(weight * max);
        highest += (weight * min).max(weight * max);
    }
    if least.nearest().is_finite()
        && let Some(floor) = lattice.sum_at(least.interval().lower()).and_then(|sum| sum.ceil().to_i64())
        && floor > lowest
    {
        bounds.push(lattice.sum.clone().ge(floor.min(highest + 1)));
    }
    if greatest.nearest().is_finite()
        && let Some(ceiling) = lattice.sum_at(greatest.interval().upper()).and_then(|sum| sum.floor().to_i64())
        && ceiling < highest
    {
        bounds.push(lattice.sum.clone().le(ceiling.max(lowest - 1)));
    }
    bounds
}
