//! Comparisons of reals, as they are saved.

use conche_constraints::real::{Comparison, Operation};
use conche_domain::Number;
use serde::{Deserialize, Serialize};

use super::names::Word;
use super::{Names, Reader, Result, SavedSum, Writer, refuse};
use crate::{Constraint, Kind, Part, RealConstraint};

const COMPARISONS: Names<Comparison> = Names(
    "comparison",
    &[("=", Comparison::Equal), ("!=", Comparison::Differs), ("<=", Comparison::AtMost), ("<", Comparison::Less)],
);

#[rustfmt::skip]
const OPERATIONS: Names<Operation> = {
    use Operation::*;
    Names("operation", &[
        ("+", Add), ("*", Mul), ("-", Sub), ("/", Div), ("min", Min), ("max", Max), ("pow", Pow), ("neg", Neg),
        ("abs", Abs), ("sqrt", Sqrt), ("exp", Exp), ("ln", Ln), ("log2", Log2), ("log10", Log10),
        ("sin", Sin), ("cos", Cos), ("tan", Tan), ("asin", Asin), ("acos", Acos), ("atan", Atan),
        ("sinh", Sinh), ("cosh", Cosh), ("tanh", Tanh), ("asinh", Asinh), ("acosh", Acosh), ("atanh", Atanh),
    ])
};

/// A float as it was written, by the way in which it was read.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum SavedNumber {
    Number(f64),
    Threshold(f64),
}

impl SavedNumber {
    pub(super) fn of(number: Number) -> Result<Self> {
        let readings = [Self::Number(number.written()), Self::Threshold(number.written())];
        match readings.into_iter().find(|reading| reading.load() == number) {
            Some(reading) => Ok(reading),
            None => refuse(format_args!("the number {} is not finite", number.written())),
        }
    }

    pub(super) fn load(self) -> Number {
        match self {
            Self::Number(value) => Number::new(value),
            Self::Threshold(value) => Number::threshold(value),
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedComparison {
    comparison: Word,
    /// The left side and then the right, in postfix order.
    sides: Vec<SavedPart>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedPart {
    Real(u32),
    Sum(SavedSum),
    Constant(SavedNumber),
    Apply(Word),
}

impl Writer<'_> {
    pub(super) fn on_reals(&mut self, constraint: &RealConstraint) -> Result<SavedComparison> {
        let mut sides = Vec::with_capacity(constraint.sides.len());
        for part in &constraint.sides {
            sides.push(match part {
                Part::Real(var) => SavedPart::Real(self.numbering.var(var.codes)),
                Part::Int(expr) => SavedPart::Sum(self.sum(expr)),
                Part::Constant(number) => SavedPart::Constant(SavedNumber::of(*number)?),
                Part::Apply(operation) => SavedPart::Apply(OPERATIONS.word(*operation)?),
            });
        }
        Ok(SavedComparison { comparison: COMPARISONS.word(constraint.comparison)?, sides })
    }
}

impl Reader<'_> {
    pub(super) fn on_reals(&self, saved: SavedComparison) -> Result<Constraint> {
        let (mut sides, mut values) = (Vec::with_capacity(saved.sides.len()), 0);
        for part in saved.sides {
            let part = match part {
                SavedPart::Real(number) => Part::Real(self.real(number)?),
                SavedPart::Sum(sum) => Part::Int(Box::new(self.sum(&sum)?)),
                SavedPart::Constant(number) => Part::Constant(number.load()),
                SavedPart::Apply(word) => Part::Apply(OPERATIONS.case(&word)?),
            };
            let taken = if let Part::Apply(operation) = part { 1 + usize::from(operation.is_binary()) } else { 0 };
            if taken > values {
                return refuse("an operation on reals lacks an argument");
            }
            values = values - taken + 1;
            sides.push(part);
        }
        if values != 2 {
            return refuse(format_args!("a comparison of reals has {values} sides"));
        }
        Ok(Constraint(Kind::Real(Box::new(RealConstraint { sides, comparison: COMPARISONS.case(&saved.comparison)? }))))
    }
}
