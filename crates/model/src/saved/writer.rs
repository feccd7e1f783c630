//! What saving keeps track of: the numbers of variables, and the data that several constraints share.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::variables::{Ranges, save_range};
use super::{Refusal, Result, SavedSum};
use crate::formula::Operation;
use crate::{BoolVar, Calendar, Expr, IntVar, Model, Role, TravelMatrix};

/// Data that is saved once, and that constraints name by its place.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Shared {
    /// Each has its cells, row by row.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) matrices: Vec<Vec<i64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) tables: Vec<Vec<i64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) arrays: Vec<Vec<SavedSum>>,
    /// Each has the start and the end of its periods.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) calendars: Vec<Ranges>,
}

impl Shared {
    pub(super) fn is_empty(&self) -> bool {
        self.matrices.is_empty() && self.tables.is_empty() && self.arrays.is_empty() && self.calendars.is_empty()
    }
}

/// How the variables and the operations of a formula are numbered.
pub(super) trait Numbering {
    fn var(&mut self, var: IntVar) -> u32;

    /// The place of an operation, if it has one.
    fn operation(&self, operation: &Arc<Operation>) -> Option<usize>;

    /// Whether `var` can be a term of a sum.
    fn is_integer(&self, var: IntVar) -> bool;
}

impl Numbering for &Model {
    fn var(&mut self, var: IntVar) -> u32 {
        var.index
    }

    fn operation(&self, _: &Arc<Operation>) -> Option<usize> {
        None
    }

    fn is_integer(&self, var: IntVar) -> bool {
        self.variables()[var.index()].role != Role::Real
    }
}

pub(super) struct Writer<'a> {
    pub(super) numbering: Box<dyn Numbering + 'a>,
    pub(super) shared: Shared,
    /// The place of each shared item, by its address and its length. What is saved outlives the writer.
    places: HashMap<(usize, usize), usize>,
    /// What was wrong with a sum. It waits here, since the arguments of a constraint are mapped without a result.
    refusal: Option<Refusal>,
}

impl<'a> Writer<'a> {
    pub(super) fn on(numbering: impl Numbering + 'a) -> Self {
        Self { numbering: Box::new(numbering), shared: Shared::default(), places: HashMap::new(), refusal: None }
    }

    /// `value`, unless a sum has been refused.
    pub(super) fn outcome<T>(&mut self, value: T) -> Result<T> {
        self.refusal.take().map_or(Ok(value), Err)
    }

    pub(super) fn literal(&mut self, b: BoolVar) -> i64 {
        let number = i64::from(self.numbering.var(b.var));
        if b.is_negated { -1 - number } else { number }
    }

    pub(super) fn sum(&mut self, expr: &Expr) -> SavedSum {
        let constant = expr.constant().or_else(|| expr.linear_part().constant());
        let mut numbers = vec![constant.unwrap_or(i64::MIN)];
        for &(weight, var) in expr.terms() {
            if !self.numbering.is_integer(var) {
                self.refusal = Some(Refusal::new("it takes the codes of a real for an integer"));
            }
            numbers.extend([weight, self.numbering.var(var).into()]);
        }
        for (weight, operation) in expr.operations() {
            match self.numbering.operation(operation) {
                Some(place) => numbers.extend([*weight, -1 - place as i64]),
                None => self.refusal = Some(Refusal::new("it is not linear")),
            }
        }
        SavedSum(numbers)
    }

    /// The place of `items` among those of their kind. `add` saves them, and gives their number then.
    fn share<T>(&mut self, items: &[T], add: impl FnOnce(&mut Self) -> usize) -> usize {
        let key = (items.as_ptr().addr(), items.len());
        // Empty lists of different kinds may have one address.
        if let Some(&place) = self.places.get(&key).filter(|_| !items.is_empty()) {
            return place;
        }
        let place = add(self) - 1;
        self.places.insert(key, place);
        place
    }

    pub(super) fn matrix(&mut self, matrix: &TravelMatrix) -> usize {
        self.share(matrix.cells(), |writer| pushed(&mut writer.shared.matrices, matrix.cells().to_vec()))
    }

    pub(super) fn table(&mut self, table: &[i64]) -> usize {
        self.share(table, |writer| pushed(&mut writer.shared.tables, table.to_vec()))
    }

    pub(super) fn array(&mut self, xs: &[Expr]) -> usize {
        self.share(xs, |writer| {
            let sums = xs.iter().map(|x| writer.sum(x)).collect();
            pushed(&mut writer.shared.arrays, sums)
        })
    }

    pub(super) fn calendar(&mut self, calendar: &Calendar) -> usize {
        let periods = calendar.periods().iter().map(|period| save_range((period.start, period.end)));
        self.share(calendar.periods(), |writer| pushed(&mut writer.shared.calendars, periods.collect()))
    }
}

fn pushed<T>(items: &mut Vec<T>, item: T) -> usize {
    items.push(item);
    items.len()
}
