//! The successors of a circuit, and the variables that are functions of one of them.

use conche_model::{Assignment, Expr, Global, IntVar, Kind, Model};
use rustc_hash::FxHashMap;

use super::guards::{Guard, settling};
use crate::{Definitions, Sum};

/// `weight * var + offset`, or without a variable just the offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Successor {
    /// Its variable.
    pub var: Option<IntVar>,
    weight: i64,
    offset: i64,
}

impl Successor {
    pub(super) fn of(model: &Model, definitions: &Definitions, expr: &Expr) -> Option<Self> {
        let Sum { terms, constant: offset } = definitions.expand_short(model, expr)?;
        match terms[..] {
            [] => Some(Self { var: None, weight: 0, offset }),
            [(weight, var)] => Some(Self { var: Some(var), weight, offset }),
            _ => None,
        }
    }

    /// The node that it stands for when its variable has `value`.
    pub fn head(self, value: i64) -> Option<usize> {
        usize::try_from(value.checked_mul(self.weight)?.checked_add(self.offset)?).ok()
    }

    /// The node that it stands for in a solution.
    pub fn head_in(self, solution: &Assignment) -> Option<usize> {
        self.head(self.var.map_or(0, |var| solution.get(var)))
    }

    /// The value of its variable that makes it `head`.
    pub fn value_for(self, head: usize) -> Option<i64> {
        let rest = (head as i64).checked_sub(self.offset)?;
        (rest.checked_rem(self.weight)? == 0).then(|| rest / self.weight)
    }
}

/// The value of its one variable that makes `expr` 0, as a guard.
pub(super) fn root(model: &Model, definitions: &Definitions, expr: &Expr) -> Option<Guard> {
    expr.sole_var()?;
    let x = Successor::of(model, definitions, expr)?;
    Some(Guard { var: x.var?, value: x.value_for(0)? })
}

/// A lookup or an element whose index depends on one variable.
pub(super) struct Indexed<'a> {
    index: Successor,
    pub(super) var: IntVar,
    pub(super) result: &'a Expr,
    table: &'a [i64],
    xs: &'a [Expr],
}

impl<'a> Indexed<'a> {
    pub(super) fn of(model: &Model, definitions: &Definitions, kind: &'a Kind) -> Option<Self> {
        let global = kind.as_global()?;
        let (index, result, table, xs) = if let Global::Lookup { index, result, table } = global {
            (index, result, &table[..], &[][..])
        } else if let Global::Element { index, result, xs } = global {
            (index, result, &[][..], &xs[..])
        } else {
            return None;
        };
        let index = Successor::of(model, definitions, index)?;
        Some(Self { index, var: index.var?, result, table, xs })
    }

    /// The one that defines `var`.
    pub(super) fn defining(model: &'a Model, definitions: &Definitions, var: IntVar) -> Option<Self> {
        Self::of(model, definitions, &model.constraints()[definitions.definer(var.index())?])
    }

    /// The entry that it chooses when the variable of its index has `value`.
    pub(super) fn entry(&self, value: i64) -> Option<Expr> {
        let place = self.index.head(value)?;
        self.table.get(place).map(|&entry| entry.into()).or_else(|| self.xs.get(place).cloned())
    }

    /// What the variable that it defines comes to then.
    pub(super) fn defined(&self, value: i64) -> Option<Expr> {
        let sign = self.result.terms()[0].0;
        Some((self.entry(value)? - self.result.constant()?) * sign)
    }
}

/// The costs are the terms that are successors, or that a lookup, an element, a comparison or an assignment defines
/// from those.
pub(super) fn for_each_cost(
    model: &Model,
    definitions: &Definitions,
    successors: &[Successor],
    costs: &Sum,
    mut visit: impl FnMut(usize, usize, f64),
) {
    let tails: FxHashMap<IntVar, usize> =
        successors.iter().zip(0..).filter_map(|(x, tail)| Some((x.var?, tail))).collect();
    // Charges the arcs of the successor `var`, given the cost of each of its values.
    let mut charge = |var: IntVar, only: Option<i64>, weight: f64, cost_of: &dyn Fn(i64) -> Option<i64>| {
        let Some(&tail) = tails.get(&var) else { return };
        let heads = match only {
            Some(value) => successors[tail].head(value).map_or(0..0, |head| head..successors.len().min(head + 1)),
            None => 0..successors.len(),
        };
        for head in heads {
            if let Some(cost) = successors[tail].value_for(head).and_then(cost_of) {
                visit(tail, head, weight * cost as f64);
            }
        }
    };
    let constant = |expr: Expr| Sum::of(model, &expr).filter(|sum| sum.terms.is_empty()).map(|sum| sum.constant);
    let settle = |expr: &Expr| Some((root(model, definitions, expr)?, 0));
    for &(weight, var) in &costs.terms {
        let weight = weight as f64;
        let Some(definer) = definitions.definer(var.index()).map(|definer| &model.constraints()[definer]) else {
            charge(var, None, weight, &Some);
            continue;
        };
        if let Some(indexed) = Indexed::of(model, definitions, definer) {
            charge(indexed.var, None, weight, &|value| constant(indexed.defined(value)?));
        } else if let Kind::Reified { holds, inner, .. } = definer
            && let Some((guard, is_true)) = settling(inner, &settle)
        {
            // The other arcs of the tail give the Boolean its other value, so this one is dearer or cheaper by 1.
            charge(guard.var, Some(guard.value), weight, &|_| Some(if is_true != holds.is_negated() { 1 } else { -1 }));
        } else if let Some(Global::Assignment { total, xs, weights }) = definer.as_global() {
            for (x, row) in xs.iter().zip(weights.iter()) {
                if let Some(x @ Successor { var: Some(var), .. }) = Successor::of(model, definitions, x) {
                    charge(var, None, weight * total.terms()[0].0 as f64, &|value| row.get(x.head(value)?).copied());
                }
            }
        }
    }
}
