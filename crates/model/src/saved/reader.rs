//! What loading looks up: variables by their numbers, and shared data by its place.

use std::sync::Arc;

use conche_domain::MAX_VALUE;

use super::variables::load_range;
use super::writer::Shared;
use super::{Refusal, Result, SavedSum, refuse};
use crate::{BadArgument, BoolVar, Calendar, Expr, IntVar, Model, RealVar, Role, SetVar, TravelMatrix};

/// What the numbers of variables stand for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Scope<'a> {
    Model(&'a Model),
    /// Those of a formula that was sent by itself. A set has the number of its size.
    Handles(&'a [IntVar], &'a [SetVar]),
}

/// Turns the numbers in something saved into the variables of a model.
#[derive(Debug)]
pub struct Reader<'a> {
    scope: Scope<'a>,
    matrices: Vec<TravelMatrix>,
    tables: Vec<Arc<[i64]>>,
    arrays: Vec<Arc<[Expr]>>,
    calendars: Vec<Calendar>,
    pub(super) operations: Vec<Expr>,
}

pub(super) fn at<T: Clone>(items: &[T], place: usize, what: &str) -> Result<T> {
    let missing = || Refusal(format!("there is no {what} {place}, since there are {}", items.len()));
    items.get(place).cloned().ok_or_else(missing)
}

impl<'a> Reader<'a> {
    /// One for the variables of `model`.
    pub fn on(model: &'a Model) -> Self {
        Self::within(Scope::Model(model))
    }

    pub(super) fn within(scope: Scope<'a>) -> Self {
        let (matrices, tables, arrays, calendars, operations) = Default::default();
        Self { scope, matrices, tables, arrays, calendars, operations }
    }

    /// The same, with `shared` in place of any earlier data.
    pub(super) fn with_shared(self, shared: Shared) -> Result<Self> {
        Self { operations: self.operations, ..Self::within(self.scope) }.sharing(shared)
    }

    fn sharing(mut self, shared: Shared) -> Result<Self> {
        for (place, cells) in shared.matrices.into_iter().enumerate() {
            let matrix = TravelMatrix::from_cells(cells);
            self.matrices.push(matrix.ok_or_else(|| Refusal(format!("matrix {place} is not square")))?);
        }
        for (place, table) in shared.tables.into_iter().enumerate() {
            if table.iter().any(|entry| entry.unsigned_abs() > MAX_VALUE as u64) {
                return refuse(format_args!("table {place}: {}", BadArgument::ValueOutOfRange));
            }
            self.tables.push(table.into());
        }
        for periods in shared.calendars {
            self.calendars.push(Calendar::new(periods.into_iter().map(load_range).map(|(start, end)| start..end)));
        }
        for (place, sums) in shared.arrays.iter().enumerate() {
            let xs = self.sums(sums).map_err(|refusal| refusal.within(format_args!("array {place}")))?;
            self.arrays.push(xs.into());
        }
        Ok(self)
    }

    /// The variable of this number, of any kind.
    pub(super) fn entry(&self, number: i64) -> Result<IntVar> {
        let index = usize::try_from(number).unwrap_or(usize::MAX);
        match self.scope {
            Scope::Model(model) if index < model.var_count() => Ok(model.var(index)),
            Scope::Model(model) => {
                refuse(format_args!("there is no variable {number}, since there are {}", model.var_count()))
            }
            Scope::Handles(handles, _) => at(handles, index, "variable"),
        }
    }

    /// The same, if the model takes it for `what`.
    fn checked(&self, number: i64, what: &str, is_one: impl Fn(&Model, IntVar) -> bool) -> Result<IntVar> {
        let var = self.entry(number)?;
        match self.scope {
            Scope::Model(model) if !is_one(model, var) => refuse(format_args!("variable {number} is no {what}")),
            _ => Ok(var),
        }
    }

    pub(super) fn literal(&self, literal: i64) -> Result<BoolVar> {
        let number = if literal < 0 { -1 - literal } else { literal };
        let var = self.checked(number, "Boolean", |model, var| model.as_bool(var).is_some())?;
        Ok(BoolVar { var, is_negated: literal < 0 })
    }

    /// The real of this number.
    pub fn real(&self, number: u32) -> Result<RealVar> {
        let is_real = |model: &Model, var: IntVar| model.variables()[var.index()].role == Role::Real;
        Ok(RealVar { codes: self.checked(number.into(), "real", is_real)? })
    }

    /// The set of this number, which is that of its size.
    pub fn set(&self, number: u32) -> Result<SetVar> {
        let size = self.entry(number.into())?;
        let set = match self.scope {
            Scope::Model(model) => {
                let sets = model.declared_sets();
                sets.binary_search_by_key(&size.index, |set| set.var.size.index).ok().map(|place| sets[place].var)
            }
            Scope::Handles(_, sets) => sets.iter().copied().find(|set| set.size == size),
        };
        set.ok_or_else(|| Refusal(format!("variable {number} is no set")))
    }

    /// The expression of a sum. It has a [fault](Expr::fault) if it overflows.
    pub fn sum(&self, sum: &SavedSum) -> Result<Expr> {
        let Some((&constant, (terms, []))) = sum.0.split_first().map(|(first, rest)| (first, rest.as_chunks())) else {
            return refuse("a sum must have a constant, and then a weight and a variable for each term");
        };
        let is_integer = |model: &Model, var: IntVar| model.variables()[var.index()].role != Role::Real;
        let mut expr = Expr::from(constant);
        for &[weight, number] in terms {
            let operation = usize::try_from(-1 - number).ok().and_then(|place| self.operations.get(place));
            expr += match operation {
                Some(operation) => Expr::weighted([(weight, operation)]),
                None => Expr::weighted([(weight, self.checked(number, "integer", is_integer)?)]),
            };
        }
        Ok(expr)
    }

    /// The expression of each sum.
    pub fn sums(&self, sums: &[SavedSum]) -> Result<Vec<Expr>> {
        sums.iter().map(|sum| self.sum(sum)).collect()
    }

    pub(super) fn matrix(&self, place: usize) -> Result<TravelMatrix> {
        at(&self.matrices, place, "matrix")
    }

    pub(super) fn table(&self, place: usize) -> Result<Arc<[i64]>> {
        at(&self.tables, place, "table")
    }

    pub(super) fn array(&self, place: usize) -> Result<Arc<[Expr]>> {
        at(&self.arrays, place, "array")
    }

    pub(super) fn calendar(&self, place: usize) -> Result<Calendar> {
        at(&self.calendars, place, "calendar")
    }
}
