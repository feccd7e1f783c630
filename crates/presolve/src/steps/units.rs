//! Units: a variable that one constraint fixes is fixed, and sums, clauses and reifications do without it.
//!
//! The engine would find the same. But the other steps read only what always holds, and a model that a program wrote
//! often has its structure under Booleans that it then sets. It takes a few sweeps over the constraints.

use conche_model::{BoolVar, Constraint, Expr, Global, IntVar, Kind, Model, Relation};
use conche_structure::{Sum, is_small};
use fixedbitset::FixedBitSet;

use crate::{Changes, Context, Infeasible, Keeps, Step};

/// The sweeps go forth and back. The engine finishes a chain that turns more often.
const MOST_SWEEPS: usize = 6;

pub(super) struct Units;

impl Step for Units {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        kind.as_bool().is_some() || matches!(kind, Kind::Linear { sum, .. } if sum.terms().len() == 1)
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        // The search on reals has been seen to lose its way where the Boolean of a comparison is a constant.
        if cx.model().declared_reals().next().is_some() {
            return Ok(Changes::default());
        }
        let (mut model, mut changes) = (cx.model().clone(), Changes::default());
        let (constraints, count) = (cx.model().constraints(), cx.model().constraint_count());
        let mut has_fixed = model.variables().iter().any(|variable| variable.width() == 0);
        let is_successor = successors(&model);
        for sweep in 0..MOST_SWEEPS {
            let known = changes.domains.len();
            changes.removed.clear();
            changes.rewritten.clear();
            for index in (0..count).map(|place| if sweep % 2 == 0 { place } else { count - 1 - place }) {
                let kind = &constraints[index];
                let simpler = if has_fixed { simplified(&model, kind) } else { None };
                let current = simpler.as_ref().map_or(kind, Constraint::kind);
                if let Some((var, value)) = unit(&model, current).filter(|unit| !is_successor[unit.0.index()]) {
                    model.replace_values(var, (value..=value).into());
                    changes.domains.push((var, (value..=value).into()));
                    changes.removed.push(index);
                    has_fixed = true;
                } else if let Some(simpler) = simpler {
                    match truth(simpler.kind()) {
                        Some(true) => changes.removed.push(index),
                        Some(false) => return Err(Infeasible { constraint: index }),
                        None if model.validate(&simpler).is_ok() => changes.rewritten.push((index, simpler)),
                        None => {}
                    }
                }
            }
            if changes.domains.len() == known {
                break;
            }
        }
        Ok(changes)
    }
}

/// The searches on schedules derive a machine's successors from the times, whatever their domains. They see a rule on
/// one only while that is a constraint.
fn successors(model: &Model) -> FixedBitSet {
    let mut is_successor = FixedBitSet::with_capacity(model.var_count());
    for global in model.constraints().iter().filter_map(Kind::as_global) {
        if let Global::Successors { next, .. } = global {
            is_successor.extend(next.iter().flat_map(Expr::vars).map(|var| var.index()));
        }
    }
    is_successor
}

fn truth(kind: &Kind) -> Option<bool> {
    let is_false = |kind: &Kind| matches!(kind, Kind::Clause(literals) if literals.is_empty());
    if let Kind::Not(inner) = kind { is_false(inner).then_some(true) } else { is_false(kind).then_some(false) }
}

fn compares(value: i128, relation: Relation) -> bool {
    match relation {
        Relation::AtMost => value <= 0,
        Relation::Equal => value == 0,
        Relation::Differs => value != 0,
    }
}

/// The variable of which `kind` allows just one value out of several, and that value.
fn unit(model: &Model, kind: &Kind) -> Option<(IntVar, i64)> {
    let (var, value) = if let Some(literal) = kind.as_bool() {
        (literal.var(), i64::from(!literal.is_negated()))
    } else if let Kind::Linear { sum, relation, .. } = kind
        && let (&[(weight, var)], Some(constant)) = (sum.terms(), sum.constant())
    {
        let (min, max) = model.variables()[var.index()].bounds;
        let holds = |value: i64| compares(i128::from(weight) * i128::from(value) + i128::from(constant), *relation);
        let value = match relation {
            Relation::Equal => constant.checked_div(weight)?.checked_neg()?,
            _ if max.abs_diff(min) != 1 || holds(min) == holds(max) => return None,
            _ if holds(min) => min,
            _ => max,
        };
        (var, Some(value).filter(|&value| holds(value))?)
    } else {
        return None;
    };
    let variable = &model.variables()[var.index()];
    let is_plain = variable.is_default() && is_small(value);
    (is_plain && variable.width() > 0 && variable.domain().contains(value)).then_some((var, value))
}

fn value_of(model: &Model, literal: BoolVar) -> Option<bool> {
    let (min, max) = model.variables()[literal.var().index()].bounds;
    (min == max).then_some((min == 1) != literal.is_negated())
}

/// `kind` without its fixed variables, if it is a reification, a clause or a comparison that has some.
fn simplified(model: &Model, kind: &Kind) -> Option<Constraint> {
    let Kind::Reified { holds, inner, both_ways } = kind else { return folded(model, kind) };
    let value = value_of(model, *holds);
    let inner = match (folded(model, inner), value) {
        (Some(simpler), _) => simpler,
        (None, Some(_)) if inner.is_on_integers() => Kind::clone(inner).into(),
        (None, _) => return None,
    };
    Some(match (value, truth(inner.kind()), both_ways) {
        (Some(true), ..) => inner,
        (Some(false), _, false) | (None, Some(true), false) => Constraint::constant(true),
        (Some(false), _, true) => denied(inner),
        (None, Some(true), true) => holds.into(),
        (None, Some(false), _) => (!*holds).into(),
        (None, None, true) => holds.iff(inner),
        (None, None, false) => holds.implies(inner),
    })
}

/// The negation of a comparison is a comparison, which the other steps can read.
fn denied(constraint: Constraint) -> Constraint {
    let Kind::Linear { sum, relation, .. } = constraint.kind() else { return !constraint };
    match relation {
        Relation::AtMost => sum.clone().gt(0),
        Relation::Equal => sum.clone().ne(0),
        Relation::Differs => sum.clone().eq(0),
    }
}

fn folded(model: &Model, kind: &Kind) -> Option<Constraint> {
    let clause = |literals: &[BoolVar]| {
        let is_true = literals.iter().filter_map(|&literal| value_of(model, literal)).reduce(|a, b| a || b)?;
        let open = literals.iter().filter(|&&literal| value_of(model, literal).is_none());
        Some(if is_true { Constraint::constant(true) } else { Constraint::any(open) })
    };
    if let Kind::Clause(literals) = kind {
        return clause(literals);
    }
    if let Kind::Not(inner) = kind
        && let Kind::Clause(literals) = &***inner
    {
        return clause(literals).map(|clause| !clause);
    }
    let Kind::Linear { sum, relation, strength, .. } = kind else { return None };
    sum.vars().find(|var| model.variables()[var.index()].width() == 0)?;
    let sum = Sum::of(model, sum).filter(|sum| is_small(sum.constant))?;
    if sum.terms.is_empty() {
        return Some(Constraint::constant(compares(sum.constant.into(), *relation)));
    }
    let compare = match relation {
        Relation::AtMost => Expr::le,
        Relation::Equal => Expr::eq,
        Relation::Differs => Expr::ne,
    };
    Some(compare(Expr::from(&sum), 0).strength(*strength))
}
