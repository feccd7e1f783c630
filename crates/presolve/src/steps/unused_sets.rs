//! Unused sets: the result of an operation on sets that nobody sees and that nothing else names goes, with the
//! operation. A flattener leaves such a set wherever a model only limits the size of an expression.
//!
//! If its size is limited, that must be said of the operands in its place. The size of an intersection is the number
//! of elements that they share, and so is that of a union or a difference, but for their own sizes, if those are fixed.

use std::sync::Arc;

use conche_model::{Assignment, Constraint, Kind, Model, SetConstraint, SetOperation, SetTerm, SetVar};

use crate::{Changes, Context, Infeasible, Keeps, Step, Undo};

pub(super) struct UnusedSets;

/// `operation(a, b) = result`
struct Operation {
    operation: SetOperation,
    operands: [SetTerm; 2],
    result: SetVar,
}

impl Step for UnusedSets {
    fn keeps(&self) -> Keeps {
        Keeps::Observed
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        matches!(kind, Kind::Set(_))
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        if model.declared_sets().is_empty() {
            return Ok(changes);
        }
        let mut uses = vec![0_u32; model.var_count()];
        model.constraints().iter().for_each(|kind| kind.for_each_var(|var| uses[var.index()] += 1));
        let mut dropped = Vec::new();
        for (index, kind) in model.constraints().iter().enumerate() {
            let Some(operation) = Operation::of(kind) else { continue };
            let parts = operation.result.members().chain([operation.result.size()]);
            if parts.clone().all(|part| uses[part.index()] == 1 && !cx.is_observed(part))
                && let Some(limits) = operation.limits(model)
            {
                changes.removed.push(index);
                changes.added.extend(limits.into_iter().map(|limit| (index, limit)));
                changes.domains.extend(parts.map(|part| (part, [0].into())));
                dropped.push(operation);
            }
        }
        if !dropped.is_empty() {
            let mend =
                move |model: &Model, values: &mut Assignment| dropped.iter().for_each(|it| it.restore(model, values));
            changes.undo =
                Some(Undo::Mend { altered: changes.domains.iter().map(|it| it.0).collect(), mend: Arc::new(mend) });
        }
        Ok(changes)
    }
}

impl Operation {
    fn of(kind: &Kind) -> Option<Self> {
        let Kind::Set(constraint) = kind else { return None };
        let SetConstraint::Operation { operation, a, b, result } = &**constraint else { return None };
        Some(Self { operation: *operation, operands: [a.clone(), b.clone()], result: result.var()? })
    }

    /// The constraints on the operands under which the result has a value, if there are such.
    fn limits(&self, model: &Model) -> Option<Vec<Constraint>> {
        let [a, b] = &self.operands;
        let [of_a, of_b] = [a, b].map(|term| term.constant().or_else(|| model.envelope(term.var()?)));
        let (of_a, of_b) = (of_a?, of_b?);
        let possible = match self.operation {
            SetOperation::Intersection => of_a.intersection(of_b),
            SetOperation::Difference => of_a.clone(),
            SetOperation::Union | SetOperation::SymmetricDifference => of_a.union(of_b),
        };
        let size = &model.variables()[self.result.size().index()];
        if possible.intersection(model.envelope(self.result)?) != possible
            || self.result.members().any(|member| model.variables()[member.index()].bounds != (0, 1))
            || size.values.is_some()
        {
            return None;
        }
        let (min, max) = size.bounds;
        if min == 0 && max >= possible.size() as i64 {
            return Some(Vec::new());
        }
        let fixed_size = |term: &SetTerm| {
            let Some(set) = term.var() else { return Some(term.constant()?.size() as i64) };
            let (min, max) = model.variables()[set.size().index()].bounds;
            (min == max).then_some(min)
        };
        let less = |total: i64, per_shared: i64| {
            ((total - max + per_shared - 1).div_euclid(per_shared), (total - min).div_euclid(per_shared))
        };
        let (fewest, most) = match self.operation {
            SetOperation::Intersection => (min, max),
            SetOperation::Difference => less(fixed_size(a)?, 1),
            SetOperation::Union => less(fixed_size(a)? + fixed_size(b)?, 1),
            SetOperation::SymmetricDifference => less(fixed_size(a)? + fixed_size(b)?, 2),
        };
        let mut limits = vec![a.clone().shares_at_most(b.clone(), usize::try_from(most).ok()?)];
        if fewest > 0 {
            limits.push(!a.clone().shares_at_most(b.clone(), fewest as usize - 1));
        }
        Some(limits)
    }

    fn restore(&self, model: &Model, values: &mut Assignment) {
        let [a, b] = self.operands.each_ref().map(|operand| values.elements(model, operand));
        let (elements, envelope) =
            (self.operation.apply(&a, &b), model.envelope(self.result).expect("the set is the model's"));
        for (element, member) in envelope.iter().zip(self.result.members()) {
            values.set(member, elements.contains(element).into());
        }
        values.set(self.result.size(), elements.size() as i64);
    }
}
