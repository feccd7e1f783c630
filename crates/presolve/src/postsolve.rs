//! The way back: from a solution of the planned model to one of the model as it was written.

use conche_model::{Assignment, BoolVar, IntVar, Kind, Model, SetConstraint};

/// Gives the hidden variables that a [`Plan`](crate::Plan) has altered the values that their definitions ask for.
#[derive(Clone, Debug, Default)]
pub struct Postsolve {
    /// Each reification that was halved, with the truth value that was enforced.
    pub(crate) halved: Vec<(usize, bool)>,
    /// The intersections whose result was dropped.
    pub(crate) fused: Vec<usize>,
    /// The dropped variables that equal the size or a member of such a result, each with that one.
    pub(crate) copies: Vec<(IntVar, IntVar)>,
}

fn assign(values: &mut Assignment, b: BoolVar, is_true: bool) {
    values.set(b.var(), i64::from(is_true != b.is_negated()));
}

impl Postsolve {
    /// Mends `values`, which solve the planned form of `model`. It changes no variable that was not altered.
    pub fn apply(&self, model: &Model, values: &mut Assignment) {
        self.fused.iter().for_each(|&index| restore_intersection(model, &model.constraints()[index], values));
        self.copies.iter().for_each(|&(copy, original)| values.set(copy, values.get(original)));

        // A definition may use Booleans that are defined before or after it, so the sweeps go both ways.
        let mut mend = |has_changed: bool, &(index, case): &(usize, bool)| {
            let Kind::Reified { holds, inner, .. } = &model.constraints()[index] else { return has_changed };
            let is_behind = values.is_true(*holds) != case && values.truth(model, inner) == Some(case);
            if is_behind {
                assign(values, *holds, case);
            }
            has_changed || is_behind
        };
        while self.halved.iter().fold(false, &mut mend) && self.halved.iter().rev().fold(false, &mut mend) {}
    }
}

fn restore_intersection(model: &Model, kind: &Kind, values: &mut Assignment) {
    if let Kind::Set(constraint) = kind
        && let SetConstraint::Operation { a, b, result, .. } = &**constraint
        && let Some(result) = result.var()
        && let Some(envelope) = model.envelope(result)
    {
        let shared = values.elements(model, a).intersection(&values.elements(model, b));
        for (element, member) in envelope.iter().zip(result.members()) {
            values.set(member, shared.contains(element).into());
        }
        values.set(result.size(), shared.size() as i64);
    }
}
