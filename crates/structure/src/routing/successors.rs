//! The successors of a circuit, and the variables that are functions of one of them.

use conche_model::{Assignment, Expr, Global, IntVar, Kind, Model, Variable};

use super::guards::Guard;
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
    pub(crate) fn of(model: &Model, definitions: &Definitions, expr: &Expr) -> Option<Self> {
        let Sum { terms, constant: offset } = definitions.expand_short(model, expr)?;
        match terms[..] {
            [] => Some(Self { var: None, weight: 0, offset }),
            [(weight, var)] => Some(Self { var: Some(var), weight, offset }),
            _ => None,
        }
    }

    /// The node that it stands for when its variable has `value`.
    pub fn head(self, value: i64) -> Option<usize> {
        usize::try_from(self.apply(value)?).ok()
    }

    pub(crate) fn apply(self, value: i64) -> Option<i64> {
        value.checked_mul(self.weight)?.checked_add(self.offset)
    }

    /// The node that it stands for, if it has no variable.
    pub fn fixed_head(self) -> Option<usize> {
        if self.var.is_none() { self.head(0) } else { None }
    }

    /// Whether the domain of its variable lets it be `head`.
    pub fn allows(self, model: &Model, head: usize) -> bool {
        let Some(var) = self.var else { return self.head(0) == Some(head) };
        let Variable { bounds: (min, max), values, .. } = &model.variables()[var.index()];
        let is_value = |value| (*min..=*max).contains(&value) && values.as_ref().is_none_or(|it| it.contains(value));
        self.value_for(head).is_some_and(is_value)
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
pub(crate) struct Indexed<'a> {
    index: Successor,
    pub(crate) var: IntVar,
    pub(crate) result: &'a Expr,
    table: &'a [i64],
    xs: &'a [Expr],
}

impl<'a> Indexed<'a> {
    pub(crate) fn of(model: &Model, definitions: &Definitions, kind: &'a Kind) -> Option<Self> {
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
    pub(crate) fn defining(model: &'a Model, definitions: &Definitions, var: IntVar) -> Option<Self> {
        Self::of(model, definitions, &model.constraints()[definitions.definer(var.index())?])
    }

    /// The entry that it chooses when the variable of its index has `value`.
    pub(crate) fn entry(&self, value: i64) -> Option<Expr> {
        let place = self.index.head(value)?;
        self.table.get(place).map(|&entry| entry.into()).or_else(|| self.xs.get(place).cloned())
    }

    /// Whether all the entries of `kind`, which is one, are constants.
    pub(crate) fn has_constants(model: &Model, kind: &Kind) -> bool {
        let Some(Global::Element { xs, .. }) = kind.as_global() else { return true };
        xs.iter().all(|x| Sum::of(model, x).is_some_and(|sum| sum.terms.is_empty()))
    }

    /// The constant that the variable which it defines comes to then.
    pub(crate) fn constant(&self, model: &Model, value: i64) -> Option<i64> {
        Sum::of(model, &self.defined(value)?).map(|sum| sum.constant)
    }

    /// What that variable comes to then.
    pub(super) fn defined(&self, value: i64) -> Option<Expr> {
        let sign = self.result.terms()[0].0;
        Some((self.entry(value)? - self.result.constant()?) * sign)
    }
}

impl From<Successor> for Expr {
    fn from(successor: Successor) -> Self {
        Self::weighted(successor.var.map(|var| (successor.weight, var))) + successor.offset
    }
}
