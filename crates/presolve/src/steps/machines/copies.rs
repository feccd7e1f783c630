//! Unused copies: a hidden copy of a start that no resource needs any more goes, with the Booleans that tie it.
//!
//! Its constraints only ask whether it equals its original and whether it has its idle value. So a few cases cover all
//! the values of the original. If in each case the copy and its Booleans have values that satisfy those constraints,
//! they restrict nothing, and the way back gives them these values.

use std::sync::Arc;

use conche_domain::IntSet;
use conche_model::{Assignment, IntVar, Kind, Model, Relation, Role};
use conche_structure::{Definitions, Fact, is_small};

use super::starts::solved_for;
use super::{has_optional_task, is_resource};
use crate::{Changes, Context, Infeasible, Keeps, Step, Undo};

/// A copy is tied by at most this many constraints and Booleans, whose values are all tried.
const MOST_CONSTRAINTS: usize = 12;
const MOST_BOOLEANS: usize = 7;

pub(in crate::steps) struct UnusedCopies;

impl Step for UnusedCopies {
    fn keeps(&self) -> Keeps {
        Keeps::Observed
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        is_resource(kind)
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        if !has_optional_task(model) {
            return Ok(changes);
        }
        let (definitions, mut values) = (Definitions::new(model), Assignment::new(model));
        let (mut copies, mut is_removed) = (Vec::new(), vec![false; model.constraint_count()]);
        for var in (0..model.var_count()).map(|index| model.var(index)) {
            if let Some(copy) = StartCopy::read(cx, &definitions, var)
                && copy.indices.iter().all(|&index| !is_removed[index])
                && copy.is_free(model, &mut values)
            {
                copy.indices.iter().for_each(|&index| is_removed[index] = true);
                changes.removed.extend(&copy.indices);
                copies.push(copy);
            }
        }
        if !copies.is_empty() {
            let altered = copies.iter().flat_map(|copy| copy.own.iter().copied().chain([copy.var])).collect();
            let mend = move |model: &Model, values: &mut Assignment| {
                copies.iter().for_each(|copy| _ = copy.complete(model, values));
            };
            changes.undo = Some(Undo::Mend { altered, mend: Arc::new(mend) });
        }
        Ok(changes)
    }
}

/// A variable that is `original + offset`, or `idle`.
struct StartCopy {
    var: IntVar,
    original: IntVar,
    offset: i64,
    idle: i64,
    /// The hidden Booleans that only its constraints name, and the other Booleans that those name.
    own: Vec<IntVar>,
    given: Vec<IntVar>,
    indices: Vec<usize>,
    constraints: Vec<Kind>,
}

fn is_hidden(cx: &Context, var: IntVar) -> bool {
    !cx.is_observed(var) && cx.model().variables()[var.index()].role == Role::Int
}

impl StartCopy {
    fn read(cx: &Context, definitions: &Definitions, var: IntVar) -> Option<Self> {
        let model = cx.model();
        let mut indices: Vec<usize> = definitions.constraints_of(var.index()).take(MOST_CONSTRAINTS + 1).collect();
        if !is_hidden(cx, var) || model.as_bool(var).is_some() || indices.len() > MOST_CONSTRAINTS {
            return None;
        }
        let (mut tie, mut idle, mut booleans) = (None, None, Vec::new());
        for &index in &indices {
            let Kind::Reified { holds, inner, .. } = &model.constraints()[index] else { return None };
            let is_known = if let Some(Fact::Equal(_, value) | Fact::Differs(_, value)) = Fact::of(inner, true) {
                *idle.get_or_insert(value) == value
            } else {
                let sum = inner.as_linear(Relation::Equal).or_else(|| inner.as_linear(Relation::Differs))?;
                let found = solved_for(var, sum)?;
                *tie.get_or_insert(found) == found
            };
            if !is_known {
                return None;
            }
            booleans.push(holds.var());
        }
        let ((original, offset), idle) = (tie?, idle.filter(|&idle| is_small(idle))?);

        let (mut own, mut given) = (Vec::new(), Vec::new());
        while let Some(boolean) = booleans.pop() {
            if own.contains(&boolean) || given.contains(&boolean) {
                continue;
            }
            if own.len() + given.len() == MOST_BOOLEANS || boolean == original || model.as_bool(boolean).is_none() {
                return None;
            }
            let is_tie = |index: usize| {
                indices.contains(&index) || matches!(&model.constraints()[index], Kind::Clause(it) if it.len() == 2)
            };
            let constraints = || definitions.constraints_of(boolean.index());
            if !is_hidden(cx, boolean) || constraints().len() > MOST_CONSTRAINTS || !constraints().all(is_tie) {
                given.push(boolean);
                continue;
            }
            own.push(boolean);
            for index in constraints() {
                if !indices.contains(&index) {
                    indices.push(index);
                    booleans.extend(definitions.scope(index).map(|other| model.var(other)));
                }
            }
        }
        let constraints = indices.iter().map(|&index| model.constraints()[index].clone()).collect();
        Some(Self { var, original, offset, idle, own, given, indices, constraints })
    }

    /// Whether it can be completed, whatever the values of the other variables.
    fn is_free(&self, model: &Model, values: &mut Assignment) -> bool {
        let [own, originals] = [self.var, self.original].map(|var| model.variables()[var.index()].domain());
        let is_open = |var: &IntVar| model.variables()[var.index()].bounds == (0, 1);
        if !originals.bounds().is_some_and(|(min, max)| is_small(min) && is_small(max)) || !self.own.iter().all(is_open)
        {
            return false;
        }
        let shifted = originals.ranges().iter().map(|&(first, last)| (first + self.offset, last + self.offset));
        let needed = IntSet::from_ranges(shifted.chain([(self.idle, self.idle)]));
        if own.intersection(&needed) != needed {
            return false;
        }
        let tie = self.idle - self.offset;
        let cases = [originals.contains(tie).then_some(tie), originals.iter().find(|&value| value != tie)];
        cases.into_iter().flatten().all(|value| {
            values.set(self.original, value);
            (0..1 << self.given.len()).all(|bits| {
                set_bits(&self.given, bits, values);
                self.complete(model, values)
            })
        })
    }

    /// Gives it and its own Booleans values that satisfy its constraints, and tells whether there are any.
    fn complete(&self, model: &Model, values: &mut Assignment) -> bool {
        [values.get(self.original) + self.offset, self.idle].into_iter().any(|value| {
            values.set(self.var, value);
            (0..1 << self.own.len()).any(|bits| {
                set_bits(&self.own, bits, values);
                self.constraints.iter().all(|kind| values.satisfies(model, kind))
            })
        })
    }
}

fn set_bits(booleans: &[IntVar], bits: i64, values: &mut Assignment) {
    booleans.iter().enumerate().for_each(|(place, &var)| values.set(var, bits >> place & 1));
}
