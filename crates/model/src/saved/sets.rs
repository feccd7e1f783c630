//! Constraints on sets, as they are saved.

use serde::{Deserialize, Serialize};

use super::globals::EXTREMES;
use super::names::Word;
use super::variables::{Ranges, load_ranges, save_ranges};
use super::{Names, Reader, Result, SavedSum, Writer};
use crate::formula::Term;
use crate::{Constraint, SetConstraint, SetOperation, SetTerm};

const OPERATIONS: Names<SetOperation> = Names(
    "operation",
    &[
        ("union", SetOperation::Union),
        ("intersection", SetOperation::Intersection),
        ("difference", SetOperation::Difference),
        ("symmetric_difference", SetOperation::SymmetricDifference),
    ],
);

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Set {
    Variable(u32),
    Constant(Ranges),
}

/// The fields are those of [`SetConstraint`].
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum SavedSetConstraint {
    Contains { set: Set, element: SavedSum },
    Equal(Set, Set),
    Subset(Set, Set),
    Less(Set, Set),
    SharesAtMost(Set, Set, usize),
    Operation { operation: Word, a: Set, b: Set, result: Set },
    AllDisjoint(Vec<Set>),
    Partition { whole: Set, parts: Vec<Set> },
    Element { index: SavedSum, sets: Vec<Set>, result: Set },
    Extremum { extreme: Word, set: Set, result: SavedSum },
    Sum { set: Set, weights: Vec<(i64, i64)>, total: SavedSum },
    Channel { sets: Vec<Set>, xs: Vec<SavedSum> },
}

impl Writer<'_> {
    fn set(&mut self, set: &SetTerm) -> Set {
        match &set.0 {
            Term::Var(var) => Set::Variable(self.numbering.var(var.size)),
            Term::Constant(elements) => Set::Constant(save_ranges(elements)),
        }
    }

    pub(super) fn on_sets(&mut self, constraint: &SetConstraint) -> Result<SavedSetConstraint> {
        use {SavedSetConstraint as Saved, SetConstraint as Own};

        let writer = std::cell::RefCell::new(self);
        Ok(match constraint.map(|set| writer.borrow_mut().set(set), |x| writer.borrow_mut().sum(x)) {
            Own::Contains { set, element } => Saved::Contains { set, element },
            Own::Equal { a, b } => Saved::Equal(a, b),
            Own::Subset { a, b } => Saved::Subset(a, b),
            Own::Less { a, b } => Saved::Less(a, b),
            Own::SharesAtMost { a, b, limit } => Saved::SharesAtMost(a, b, limit),
            Own::Operation { operation, a, b, result } => {
                Saved::Operation { operation: OPERATIONS.word(operation)?, a, b, result }
            }
            Own::AllDisjoint { sets } => Saved::AllDisjoint(sets),
            Own::Partition { whole, parts } => Saved::Partition { whole, parts },
            Own::Element { result, sets, index } => Saved::Element { index, sets, result },
            Own::Extremum { extreme, set, result } => Saved::Extremum { extreme: EXTREMES.word(extreme)?, set, result },
            Own::Sum { set, weights, total } => Saved::Sum { set, weights: weights.to_vec(), total },
            Own::Channel { sets, xs } => Saved::Channel { sets, xs },
        })
    }
}

impl Reader<'_> {
    pub(super) fn on_sets(&self, saved: SavedSetConstraint) -> Result<Constraint> {
        use {SavedSetConstraint as Saved, SetConstraint as Own};

        let one = |set: Set| match set {
            Set::Variable(number) => self.set(number).map(SetTerm::from),
            Set::Constant(ranges) => Ok(load_ranges(&ranges).into()),
        };
        let each = |sets: Vec<Set>| sets.into_iter().map(one).collect::<Result<Vec<_>>>();
        Ok(Constraint::on_sets(match saved {
            Saved::Contains { set, element } => Own::Contains { set: one(set)?, element: self.sum(&element)? },
            Saved::Equal(a, b) => Own::Equal { a: one(a)?, b: one(b)? },
            Saved::Subset(a, b) => Own::Subset { a: one(a)?, b: one(b)? },
            Saved::Less(a, b) => Own::Less { a: one(a)?, b: one(b)? },
            Saved::SharesAtMost(a, b, limit) => Own::SharesAtMost { a: one(a)?, b: one(b)?, limit },
            Saved::Operation { operation, a, b, result } => {
                Own::Operation { operation: OPERATIONS.case(&operation)?, a: one(a)?, b: one(b)?, result: one(result)? }
            }
            Saved::AllDisjoint(sets) => Own::AllDisjoint { sets: each(sets)? },
            Saved::Partition { whole, parts } => Own::Partition { whole: one(whole)?, parts: each(parts)? },
            Saved::Element { index, sets, result } => {
                Own::Element { index: self.sum(&index)?, sets: each(sets)?, result: one(result)? }
            }
            Saved::Extremum { extreme, set, result } => {
                Own::Extremum { extreme: EXTREMES.case(&extreme)?, set: one(set)?, result: self.sum(&result)? }
            }
            Saved::Sum { set, weights, total } => {
                Own::Sum { set: one(set)?, weights: weights.into(), total: self.sum(&total)? }
            }
            Saved::Channel { sets, xs } => Own::Channel { sets: each(sets)?, xs: self.sums(&xs)? },
        }))
    }
}
