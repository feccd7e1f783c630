//! An exact simplex that tells whether bounds on variables and on sums of them can all hold over the rationals.
//!
//! It is the method of Dutertre and de Moura (*A Fast Linear-Arithmetic Solver for DPLL(T)*), with Bland's rule. Each
//! row has integer weights and its own denominator. A column that is not basic always has an integer value.

use std::collections::HashMap;
use std::ops::Not;

use num_integer::gcd;

use super::inequality::{Inequality, Weights};
use super::{Effort, GiveUp};
use crate::var::Side;
use crate::{FAR, IntView, Store, Var};

/// A column or its opposite, as a [`Side`] is to a variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    column: usize,
    is_negated: bool,
}

impl End {
    fn signed(self, value: i128) -> i128 {
        if self.is_negated { -value } else { value }
    }
}

impl Not for End {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

/// Why a bound holds.
#[derive(Clone, Copy, Debug)]
pub(super) enum Premise {
    /// It is the bound of this side in the store.
    Store(Side),
    /// The search wants only solutions in which its target is this small.
    Goal,
    /// The search has a proof of it, with this number.
    Proof(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub(super) least: i128,
    pub(super) premise: Premise,
}

/// Bounds that cannot all hold. Their weighted sum is `excess`, which is positive, and that of their ends is always 0.
#[derive(Debug)]
pub(super) struct Clash {
    pub(super) bounds: Vec<(i128, Bound)>,
    pub(super) excess: i128,
}

impl Clash {
    fn of(bounds: Vec<(i128, Bound)>) -> Result<Self, GiveUp> {
        let excess = dot(bounds.iter().map(|&(weight, bound)| (weight, bound.least)))?;
        Ok(Self { bounds, excess })
    }
}

#[derive(Default)]
struct Column {
    /// The variable, unless it stands for a sum.
    var: Option<Var>,
    /// Its lower bound, and that of its opposite.
    bounds: [Option<Bound>; 2],
    /// Its value while it is not basic.
    value: i128,
    /// Its row while it is.
    row: Option<usize>,
    /// Whether it is a sum whose row was [dropped](Tableau::drop_free_rows).
    is_dropped: bool,
}

/// `denominator * basic = terms`, where the terms are weights on columns, which ascend.
struct Row {
    basic: usize,
    denominator: i128,
    terms: Vec<(usize, i128)>,
    /// The value of the terms.
    numerator: i128,
}

impl Row {
    fn weight_of(&self, column: usize) -> Option<i128> {
        let place = self.terms.binary_search_by_key(&column, |term| term.0).ok()?;
        Some(self.terms[place].1)
    }

    /// Replaces the basic column of `other`, which has `weight` here, by the terms of `other`. The numerator is stale.
    fn substitute(&mut self, weight: i128, other: &Self) -> Result<(), GiveUp> {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut added = other.terms.iter().copied().peekable();
        for &(column, own) in self.terms.iter().filter(|term| term.0 != other.basic) {
            while let Some((earlier, theirs)) = added.next_if(|term| term.0 < column) {
                terms.push((earlier, product(theirs, weight)?));
            }
            let theirs = added.next_if(|term| term.0 == column).map_or(0, |term| term.1);
            let sum = product(own, other.denominator)? + product(theirs, weight)?;
            if sum != 0 {
                terms.push((column, sum));
            }
        }
        for (later, theirs) in added {
            terms.push((later, product(theirs, weight)?));
        }
        self.terms = terms;
        self.denominator = product(self.denominator, other.denominator)?;
        if self.denominator > 1 {
            let divisor = self.terms.iter().fold(self.denominator, |divisor, term| gcd(term.1.abs(), divisor));
            self.terms.iter_mut().for_each(|term| term.1 /= divisor);
            self.denominator /= divisor;
        }
        Ok(())
    }
}

pub(super) struct Tableau<'a> {
    store: &'a Store,
    columns: Vec<Column>,
    rows: Vec<Row>,
    of_var: HashMap<Var, usize>,
    of_sum: HashMap<Weights, usize>,
    /// The bounds that were replaced.
    trail: Vec<(End, Option<Bound>)>,
}

impl<'a> Tableau<'a> {
    /// It has the bounds of `store`, except those that may stand for none.
    pub(super) fn new(store: &'a Store) -> Self {
        let (columns, rows, of_var, of_sum, trail) = Default::default();
        Self { store, columns, rows, of_var, of_sum, trail }
    }

    fn bound(&self, end: End) -> Option<Bound> {
        self.columns[end.column].bounds[usize::from(end.is_negated)]
    }

    fn store_bound(&self, side: Side) -> Option<Bound> {
        let least = self.store.min(side.view());
        if least > -FAR { Some(Bound { least: least.into(), premise: Premise::Store(side) }) } else { None }
    }

    fn bound_of_side(&self, side: Side) -> Option<Bound> {
        match self.of_var.get(&side.var()) {
            Some(&column) => self.bound(End { column, is_negated: side.is_upper() }),
            None => self.store_bound(side),
        }
    }

    fn add_column(&mut self, column: Column) -> usize {
        self.columns.push(column);
        self.columns.len() - 1
    }

    fn column_of_var(&mut self, var: Var) -> usize {
        if let Some(&column) = self.of_var.get(&var) {
            return column;
        }
        let bounds = [var.lower(), var.upper()].map(|side| self.store_bound(side));
        let value = first_value(self.store, var.view()).into();
        let column = self.add_column(Column { var: Some(var), bounds, value, ..Column::default() });
        self.of_var.insert(var, column);
        column
    }

    fn column_of_sum(&mut self, weights: &Weights, effort: &mut Effort<'_>) -> Result<usize, GiveUp> {
        if let [(var, _)] = weights[..] {
            return Ok(self.column_of_var(var));
        }
        let basic = match self.of_sum.get(weights) {
            Some(&column) if !self.columns[column].is_dropped => return Ok(column),
            Some(&column) => column,
            None => {
                let column = self.add_column(Column::default());
                self.of_sum.insert(weights.clone(), column);
                column
            }
        };
        let mut terms: Vec<_> = weights.iter().map(|&(var, weight)| (self.column_of_var(var), weight)).collect();
        terms.sort_unstable();
        let definitions: Vec<usize> = terms.iter().filter_map(|term| self.columns[term.0].row).collect();
        let mut row = Row { basic, denominator: 1, terms, numerator: 0 };
        for definition in definitions {
            let other = &self.rows[definition];
            row.substitute(row.weight_of(other.basic).expect("no row has a basic column as a term"), other)?;
            effort.charge(row.terms.len())?;
        }
        row.numerator = dot(row.terms.iter().map(|&(column, weight)| (weight, self.columns[column].value)))?;
        self.columns[basic].row = Some(self.rows.len());
        self.columns[basic].is_dropped = false;
        self.rows.push(row);
        Ok(basic)
    }

    /// The bounds that rule out `inequality` at sight: the opposite one on its sum, or those of its variables.
    pub(super) fn rules_out(&self, inequality: &Inequality) -> Result<Option<Clash>, GiveUp> {
        let Inequality { ref weights, is_negated, least } = *inequality;
        let opposite = self.of_sum.get(weights).and_then(|&column| self.bound(!End { column, is_negated }));
        let of_variables = weights.iter().map(|&(var, weight)| {
            let side = if (weight < 0) == is_negated { var.upper() } else { var.lower() };
            Some((weight.abs(), self.bound_of_side(side)?))
        });
        for bounds in [of_variables.collect(), opposite.map(|bound| vec![(1, bound)])].into_iter().flatten() {
            let mut clash = Clash::of(bounds)?;
            clash.excess = clash.excess.checked_add(least).ok_or(GiveUp)?;
            if clash.excess > 0 {
                return Ok(Some(clash));
            }
        }
        Ok(None)
    }

    /// Adds `inequality` as a bound, unless it clashes with the opposite one.
    pub(super) fn restrict(
        &mut self,
        inequality: &Inequality,
        premise: Premise,
        effort: &mut Effort<'_>,
    ) -> Result<Option<Clash>, GiveUp> {
        let end = End { column: self.column_of_sum(&inequality.weights, effort)?, is_negated: inequality.is_negated };
        let (old, new) = (self.bound(end), Bound { least: product(inequality.least, 1)?, premise });
        if old.is_some_and(|old| old.least >= new.least) {
            return Ok(None);
        }
        if let Some(opposite) = self.bound(!end)
            && new.least + opposite.least > 0
        {
            return Clash::of(vec![(1, new), (1, opposite)]).map(Some);
        }
        self.trail.push((end, old));
        let column = &mut self.columns[end.column];
        column.bounds[usize::from(end.is_negated)] = Some(new);
        if column.row.is_none() && end.signed(column.value) < new.least {
            self.set_value(end.column, end.signed(new.least), effort)?;
        }
        Ok(None)
    }

    /// What [`undo`](Self::undo) takes to return to the present bounds.
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        for (end, old) in self.trail.drain(mark..).rev() {
            self.columns[end.column].bounds[usize::from(end.is_negated)] = old;
        }
    }

    fn set_value(&mut self, column: usize, value: i128, effort: &mut Effort<'_>) -> Result<(), GiveUp> {
        let change = value - std::mem::replace(&mut self.columns[column].value, value);
        for row in &mut self.rows {
            if let Some(weight) = row.weight_of(column) {
                row.numerator = dot([(1, row.numerator), (weight, change)])?;
            }
        }
        effort.charge(self.rows.len())
    }

    /// Moves to values within all the bounds, or tells why there are none.
    pub(super) fn solve(&mut self, effort: &mut Effort<'_>) -> Result<Option<Clash>, GiveUp> {
        self.drop_free_rows();
        while let Some((number, end, bound)) = self.first_broken()? {
            effort.charge(2 * self.rows.len())?;
            // Each term helps by falling on one of its ends, unless that is at its bound.
            let row = &self.rows[number];
            let falling = |&(column, weight): &(usize, i128)| End { column, is_negated: end.signed(weight) > 0 };
            let is_free =
                |&end: &End| self.bound(end).is_none_or(|it| end.signed(self.columns[end.column].value) > it.least);
            let Some(entering) = row.terms.iter().map(falling).find(is_free) else {
                let stuck = row.terms.iter().filter_map(|term| Some((term.1.abs(), self.bound(falling(term))?)));
                return Clash::of(stuck.chain([(row.denominator, bound)]).collect()).map(Some);
            };
            self.pivot(number, entering.column, end.signed(bound.least), effort)?;
        }
        Ok(None)
    }

    /// Drops the rows of sums that have no bound left, since each pivot would have to update them.
    fn drop_free_rows(&mut self) {
        let Self { rows, columns, .. } = self;
        let mut kept = 0;
        rows.retain(|row| {
            let column = &mut columns[row.basic];
            let is_needed = column.var.is_some() || column.bounds.iter().any(Option::is_some);
            column.row = if is_needed { Some(kept) } else { None };
            column.is_dropped = !is_needed;
            kept += usize::from(is_needed);
            is_needed
        });
    }

    /// The row of the first column that is beyond a bound, with that end and its bound.
    fn first_broken(&self) -> Result<Option<(usize, End, Bound)>, GiveUp> {
        let mut first: Option<(usize, End, Bound)> = None;
        for (number, row) in self.rows.iter().enumerate() {
            for end in [false, true].map(|is_negated| End { column: row.basic, is_negated }) {
                if let Some(bound) = self.bound(end)
                    && first.is_none_or(|first| row.basic < first.1.column)
                    && end.signed(row.numerator) < product(bound.least, row.denominator)?
                {
                    first = Some((number, end, bound));
                }
            }
        }
        Ok(first)
    }

    /// Makes `entering` the basic column of a row, and gives `value` to the one that leaves.
    fn pivot(&mut self, number: usize, entering: usize, value: i128, effort: &mut Effort<'_>) -> Result<(), GiveUp> {
        let old = &self.rows[number];
        let (leaving, weight) = (old.basic, old.weight_of(entering).expect("it is a term of the row"));
        let others = old.terms.iter().filter(|term| term.0 != entering).map(|&(column, own)| (column, -own));
        let mut terms: Vec<_> = others.chain([(leaving, old.denominator)]).collect();
        terms.iter_mut().for_each(|term| term.1 *= weight.signum());
        terms.sort_unstable();
        self.columns[leaving].value = value;
        self.columns[leaving].row = None;
        self.columns[entering].row = Some(number);
        let value_of = |row: &Row| dot(row.terms.iter().map(|term| (term.1, self.columns[term.0].value)));
        let mut new = Row { basic: entering, denominator: weight.abs(), terms, numerator: 0 };
        new.numerator = value_of(&new)?;
        for (other, row) in self.rows.iter_mut().enumerate() {
            if other != number
                && let Some(weight) = row.weight_of(entering)
            {
                row.substitute(weight, &new)?;
                row.numerator = value_of(row)?;
                effort.charge(10 + 4 * row.terms.len())?;
            }
        }
        self.rows[number] = new;
        Ok(())
    }

    /// Each variable that has a column, with its value as a numerator and a denominator.
    pub(super) fn values(&self) -> impl Iterator<Item = (Var, i128, i128)> {
        self.columns.iter().filter_map(|column| match column.row {
            Some(row) => Some((column.var?, self.rows[row].numerator, self.rows[row].denominator)),
            None => Some((column.var?, column.value, 1)),
        })
    }

    /// The two bounds of a column, if they meet.
    fn fixing(&self, column: usize) -> Option<[Bound; 2]> {
        match self.columns[column].bounds {
            [Some(lower), Some(upper)] if lower.least + upper.least == 0 => Some([lower, upper]),
            _ => None,
        }
    }

    /// Turns each row `d * y = x + ..` with an integer value into `x = d * y - ..`, which moves no value. The other
    /// rows on `x` then show the divisor.
    pub(super) fn expose_divisors(&mut self, effort: &mut Effort<'_>) -> Result<(), GiveUp> {
        for number in 0..self.rows.len() {
            let Row { denominator, numerator, ref terms, .. } = self.rows[number];
            if denominator > 1
                && numerator % denominator == 0
                && let Some(&(unit, _)) = terms.iter().find(|term| term.1.abs() == 1 && self.fixing(term.0).is_none())
            {
                self.pivot(number, unit, numerator / denominator, effort)?;
            }
        }
        Ok(())
    }

    /// Bounds that fix columns of a row so that no integers solve it: what is left is no multiple of the divisor that
    /// the other columns have in common.
    pub(super) fn indivisible(&self) -> Option<Vec<Bound>> {
        for row in self.rows.iter().filter(|row| row.numerator % row.denominator != 0) {
            let (mut fixing, mut divisor) = (Vec::new(), row.denominator);
            for &(column, weight) in &row.terms {
                match self.fixing(column) {
                    Some(bounds) => fixing.extend(bounds),
                    None => divisor = gcd(weight.abs(), divisor),
                }
            }
            // The open terms are multiples of the divisor, so the numerator has the remainder of the fixed ones.
            if row.numerator % divisor != 0 {
                return Some(fixing);
            }
        }
        None
    }
}

/// The value that `x` has until a bound moves it: its least, or the nearest to 0 if that may stand for none.
pub(super) fn first_value(store: &Store, x: IntView) -> i64 {
    if store.min(x) > -FAR { store.min(x) } else { store.max(x).min(0) }
}

/// Numbers stay below this, so that two can be added or negated without a check.
const LARGEST: u128 = 1 << 125;

fn product(a: i128, b: i128) -> Result<i128, GiveUp> {
    match a.checked_mul(b) {
        Some(product) if product.unsigned_abs() < LARGEST => Ok(product),
        _ => Err(GiveUp),
    }
}

fn dot(pairs: impl IntoIterator<Item = (i128, i128)>) -> Result<i128, GiveUp> {
    let mut sum = 0;
    for (a, b) in pairs {
        sum += product(a, b)?;
        if sum.unsigned_abs() >= LARGEST {
            return Err(GiveUp);
        }
    }
    Ok(sum)
}
