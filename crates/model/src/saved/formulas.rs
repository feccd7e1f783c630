//! Sums, and constraints as steps in postfix order. So no depth of a constraint makes a file nest deeply.

use conche_constraints::Strength;
use conche_constraints::linear::Relation;
use serde::{Deserialize, Serialize};

use super::globals::SavedGlobal;
use super::names::Word;
use super::reals::SavedComparison;
use super::sets::SavedSetConstraint;
use super::variables::{Ranges, load_ranges, save_ranges};
use super::{Reader, Result, STRENGTHS, Writer, refuse};
use crate::{Constraint, Expr, Kind, Model};

/// A linear expression as it is saved: its constant, and then the weight and the variable of each term.
#[derive(Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct SavedSum(pub(super) Vec<i64>);

impl SavedSum {
    /// Those of some expressions of `model`.
    pub fn of_each<'a>(model: &Model, exprs: impl IntoIterator<Item = &'a Expr>) -> Result<Vec<Self>> {
        let mut writer = Writer::on(model);
        let sums = exprs.into_iter().map(|expr| writer.sum(expr)).collect();
        writer.outcome(sums)
    }
}

/// The first ones put a constraint on a stack, and the others replace those at its top. A literal is the number `n`
/// of a Boolean, or `-1 - n` for its negation.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Step {
    Zero(SavedSum),
    Nonzero(SavedSum),
    AtMostZero(SavedSum),
    Member {
        sum: SavedSum,
        values: Ranges,
    },
    Clause(Vec<i64>),
    Global(Box<SavedGlobal>),
    Set(Box<SavedSetConstraint>),
    Real(Box<SavedComparison>),
    Strength(Word),
    Not,
    Any(usize),
    /// Only a formula that is sent by itself has parts.
    Parts(usize),
    ImpliedBy(i64),
    EquivalentTo(i64),
    Iff,
}

impl Writer<'_> {
    pub(super) fn rule(&mut self, kind: &Kind) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        self.add_steps(kind, &mut steps)?;
        self.outcome(steps)
    }

    fn add_steps(&mut self, kind: &Kind, steps: &mut Vec<Step>) -> Result<()> {
        // Only the combinations recurse, and their frames stay small.
        kind.inner().iter().try_for_each(|part| self.add_steps(part, steps))?;
        self.add_own_steps(kind, steps)
    }

    fn add_own_steps(&mut self, kind: &Kind, steps: &mut Vec<Step>) -> Result<()> {
        steps.push(match kind {
            Kind::Linear { sum, relation: Relation::Equal, .. } => Step::Zero(self.sum(sum)),
            Kind::Linear { sum, relation: Relation::Differs, .. } => Step::Nonzero(self.sum(sum)),
            Kind::Linear { sum, relation: Relation::AtMost, .. } => Step::AtMostZero(self.sum(sum)),
            Kind::Member { expr, values } => Step::Member { sum: self.sum(expr), values: save_ranges(values) },
            Kind::Clause(literals) => Step::Clause(literals.iter().map(|&literal| self.literal(literal)).collect()),
            Kind::Global { global, .. } => Step::Global(Box::new(self.global(global)?)),
            Kind::Set(constraint) => Step::Set(Box::new(self.on_sets(constraint)?)),
            Kind::Real(constraint) => Step::Real(Box::new(self.on_reals(constraint)?)),
            Kind::Not(_) => Step::Not,
            Kind::Any(parts) => Step::Any(parts.len()),
            Kind::Parts(parts) => Step::Parts(parts.len()),
            Kind::Reified { holds, both_ways: false, .. } => Step::ImpliedBy(self.literal(*holds)),
            Kind::Reified { holds, both_ways: true, .. } => Step::EquivalentTo(self.literal(*holds)),
            Kind::Iff(_) => Step::Iff,
            Kind::Invalid(fault) => return refuse(fault),
        });
        if let &(Kind::Linear { strength, .. } | Kind::Global { strength, .. }) = kind
            && strength != Strength::Auto
        {
            steps.push(Step::Strength(STRENGTHS.word(strength)?));
        }
        Ok(())
    }
}

fn pop(stack: &mut Vec<Constraint>) -> Result<Constraint> {
    Ok(pop_many(stack, 1)?.remove(0))
}

fn pop_many(stack: &mut Vec<Constraint>, count: usize) -> Result<Vec<Constraint>> {
    match stack.len().checked_sub(count) {
        Some(rest) => Ok(stack.split_off(rest)),
        None => refuse(format_args!("a step takes {count} constraints, but follows {}", stack.len())),
    }
}

impl Reader<'_> {
    pub(super) fn rule(&self, steps: Vec<Step>) -> Result<Constraint> {
        let mut stack = Vec::new();
        for step in steps {
            let constraint = self.step(step, &mut stack)?;
            // A combination that is too deep must not be built upon.
            if let Kind::Invalid(fault) = constraint.0 {
                return refuse(fault);
            }
            stack.push(constraint);
        }
        match stack.len() {
            1 => pop(&mut stack),
            count => refuse(format_args!("its steps leave {count} constraints, and not one")),
        }
    }

    fn step(&self, step: Step, stack: &mut Vec<Constraint>) -> Result<Constraint> {
        Ok(match step {
            Step::Zero(sum) => self.sum(&sum)?.eq(0),
            Step::Nonzero(sum) => self.sum(&sum)?.ne(0),
            Step::AtMostZero(sum) => self.sum(&sum)?.le(0),
            Step::Member { sum, values } => self.sum(&sum)?.is_in(load_ranges(&values)),
            Step::Clause(literals) => {
                Constraint(Kind::Clause(literals.into_iter().map(|it| self.literal(it)).collect::<Result<_>>()?))
            }
            Step::Global(global) => self.global(*global)?,
            Step::Set(constraint) => self.on_sets(*constraint)?,
            Step::Real(constraint) => self.on_reals(*constraint)?,
            Step::Strength(word) => pop(stack)?.strength(STRENGTHS.case(&word)?),
            Step::Not => !pop(stack)?,
            Step::Any(count) => Constraint::any(pop_many(stack, count)?),
            Step::Parts(count) => Constraint::parts(pop_many(stack, count)?),
            Step::ImpliedBy(literal) => Constraint(pop(stack)?.0.implied_by(self.literal(literal)?)),
            Step::EquivalentTo(literal) => self.literal(literal)?.iff(pop(stack)?),
            Step::Iff => {
                let right = pop(stack)?;
                pop(stack)?.iff(right)
            }
        })
    }
}
