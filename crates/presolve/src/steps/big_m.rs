//! Big-M rows that order two tasks: `x + p <= y + M(1 - b)` and `y + q <= x + Mb` become two implications, which the
//! steps and the searches on schedules can read. It takes linear time.
//!
//! A row also says something while it is switched off. That part stays as a constraint, unless the bounds imply it.
//!
//! Other large coefficients are left alone: propagation is the same with them, and the relaxation strengthens its rows.

use conche_model::{BoolVar, IntVar, Kind, Model, Relation, Role};
use conche_structure::{Bounds, is_small};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::clauses::open_bool;
use crate::{Changes, Context, Infeasible, Keeps, Step};

pub(super) struct BigM;

/// `earlier + gap <= later` while `switch` is true, and with `relief` less of a gap while it is false.
#[derive(Clone, Copy)]
struct Row {
    switch: BoolVar,
    earlier: IntVar,
    later: IntVar,
    gap: i64,
    relief: i64,
}

impl Row {
    fn of(model: &Model, kind: &Kind) -> Option<Self> {
        let sum = kind.as_linear(Relation::AtMost)?;
        let (terms @ [_, _, _], constant) = (sum.terms(), sum.constant()?) else { return None };
        let time = |sign: i64| terms.iter().find(|term| term.0 == sign).map(|term| term.1);
        let &(weight, flag) = terms.iter().find(|term| term.0.unsigned_abs() > 1)?;
        let (earlier, later, flag) = (time(1)?, time(-1)?, open_bool(model, flag)?);
        let is_time = |var: IntVar| {
            let variable = &model.variables()[var.index()];
            variable.is_default() && variable.role == Role::Int && variable.width() > 1
        };
        if !is_small(weight) || !is_small(constant) || !is_time(earlier) || !is_time(later) || earlier == later {
            return None;
        }
        let (switch, gap) = if weight > 0 { (flag, constant + weight) } else { (!flag, constant) };
        (gap > 0).then_some(Self { switch, earlier, later, gap, relief: weight.abs() })
    }
}

impl Step for BigM {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        kind.as_linear(Relation::AtMost).is_some_and(|sum| sum.terms().len() == 3)
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        let stated = model.constraints().iter().enumerate().filter(|&(index, _)| !model.is_implied(index));
        let mut rows: Vec<(usize, Row)> =
            stated.filter_map(|(index, kind)| Some((index, Row::of(model, kind)?))).collect();
        let orders: FxHashSet<_> = rows.iter().map(|(_, row)| (row.switch, row.earlier, row.later)).collect();
        rows.retain(|(_, row)| orders.contains(&(!row.switch, row.later, row.earlier)));
        if rows.is_empty() {
            return Ok(changes);
        }
        let Some(bounds) = Bounds::implied(model) else { return Ok(changes) };
        let mut relied_on = FxHashMap::default();
        for (index, Row { switch, earlier, later, gap, relief }) in rows {
            changes.rewritten.push((index, switch.implies((earlier + gap).le(later))));
            let (latest, soonest) = (bounds.of(earlier).1, bounds.of(later).0);
            if is_small(latest) && is_small(soonest) && latest + gap - relief <= soonest {
                relied_on.extend([earlier, later].map(|var| (var, index)));
            } else {
                changes.added.push((index, (earlier + (gap - relief)).le(later)));
            }
        }
        // The bounds may rest on these very rows, so the domains must now state them.
        for (var, constraint) in relied_on {
            let ((min, max), variable) = (bounds.of(var), &model.variables()[var.index()]);
            if (min, max) != variable.bounds {
                let values = variable.domain().intersection(&(min..=max).into());
                if values.is_empty() {
                    return Err(Infeasible { constraint });
                }
                changes.domains.push((var, values));
            }
        }
        Ok(changes)
    }
}
