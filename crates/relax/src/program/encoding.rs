//! The rows that tie the atoms of a variable to one another, and to the variable.
//!
//! A variable whose values are nearly all in use gets them all, which is the convex hull. Any other gets the rows that
//! bound it by the atoms that it has.

use conche_domain::IntSet;
use conche_engine::{Atom, IntView};

use super::{Program, Sum, Tier};
use crate::column::{Origin, is_finite};

/// A variable gets all its values if they are at most this many, or twice as many as are in use.
const FEW_VALUES: u64 = 8;

impl Program<'_> {
    pub(super) fn add_encodings(&mut self) {
        let is_used = self.used_columns();
        let in_use = self.columns.list.iter().zip(&is_used).filter(|(_, is_used)| **is_used);
        let mut atoms: Vec<Atom> = in_use
            .filter_map(|(column, _)| if let Origin::Atom(atom) = column.origin { Some(atom) } else { None })
            .collect();
        atoms.sort_unstable_by_key(|atom| (atom.var(), atom.is_bound(), atom.value()));
        for of_var in atoms.chunk_by(|a, b| a.var() == b.var()) {
            let x = of_var[0].var().view();
            let (equalities, bounds) = of_var.split_at(of_var.partition_point(|atom| !atom.is_bound()));
            let has_column =
                self.columns.find(Origin::Int(x)).is_some_and(|column| is_used.get(column as usize) == Some(&true));
            match self.values(x, FEW_VALUES.max(2 * equalities.len() as u64)).filter(|_| !equalities.is_empty()) {
                Some(values) => self.encode_fully(x, &values, bounds, has_column),
                None => {
                    let needs_column = has_column || !(equalities.is_empty() || bounds.is_empty());
                    self.encode_some_values(x, equalities, needs_column);
                    self.encode_bounds(x, bounds, needs_column);
                }
            }
        }
    }

    fn encode_fully(&mut self, x: IntView, values: &IntSet, bounds: &[Atom], has_column: bool) {
        let (min, _) = self.columns.range(x);
        self.zero(&(values.iter().map(|value| x.eq(value)).sum::<Sum>() - 1), Tier::Core);
        if has_column {
            let above_min: Sum = values.iter().map(|value| Sum::from(x.eq(value)) * (value - min)).sum();
            self.zero(&(above_min + min - x), Tier::Core);
        }
        // Each bound is the next one up, or one of the values in between.
        let (mut descending, mut next) = (values.iter().rev().peekable(), Atom::FALSE);
        for &bound in bounds.iter().rev() {
            let between = std::iter::from_fn(|| descending.next_if(|&value| value >= bound.value()));
            self.zero(&(between.map(|value| x.eq(value)).sum::<Sum>() + next - bound), Tier::Core);
            next = bound;
        }
    }

    fn encode_some_values(&mut self, x: IntView, equalities: &[Atom], needs_column: bool) {
        self.at_most_zero(&(equalities.iter().copied().sum::<Sum>() - 1), Tier::Core);
        if equalities.is_empty() || !needs_column {
            return;
        }
        let is_named = |value: &i64| equalities.binary_search_by_key(value, |atom| atom.value()).is_ok();
        let (min, max) = self.columns.range(x);
        // If no atom holds, the variable lies between the least and the greatest of the other values.
        for (sign, other) in [(1, (min..=max).find(|v| !is_named(v))), (-1, (min..=max).rfind(|v| !is_named(v)))] {
            let Some(other) = other.filter(|&other| is_finite(other)) else { continue };
            let shift: Sum = equalities.iter().map(|&atom| Sum::from(atom) * (atom.value() - other)).sum();
            self.at_most_zero(&((shift + other - x) * sign), Tier::Core);
        }
    }

    fn encode_bounds(&mut self, x: IntView, bounds: &[Atom], needs_column: bool) {
        for pair in bounds.windows(2) {
            self.at_most_zero(&(Sum::from(pair[1]) - pair[0]), Tier::Lazy);
        }
        if bounds.is_empty() || !needs_column {
            return;
        }
        let (min, max) = self.columns.range(x);
        let values = || bounds.iter().map(|atom| atom.value());
        if is_finite(min) {
            let rises = bounds.iter().zip([min].into_iter().chain(values()));
            let above_min: Sum = rises.map(|(&atom, below)| Sum::from(atom) * (atom.value() - below)).sum();
            self.at_most_zero(&(above_min + min - x), Tier::Core);
        }
        if is_finite(max) {
            let falls = bounds.iter().zip(values().skip(1).chain([max + 1]));
            let below_max: Sum = falls.map(|(&atom, above)| Sum::from(!atom) * (above - atom.value())).sum();
            self.at_most_zero(&(below_max + x - max), Tier::Core);
        }
    }
}
