//! Lowering set variables and the constraints on them.

use std::sync::Arc;

use conche_constraints::set::SetView;
use conche_engine::{IntView, Poster};

use super::refuted::Refuted;
use super::{Binding, Views};
use crate::error::Fault;
use crate::model::Role;
use crate::model::set::{SetConstraint, Term};
use crate::{IntSet, SetTerm, SetVar};

impl Views<'_> {
    /// The view of a set variable.
    pub(crate) fn set(&mut self, var: SetVar) -> SetView {
        let variables = Arc::clone(&self.bindings.variables);
        let envelope = &variables.set(var).expect("the set is of another model").envelope;
        let size = self.var(var.size);
        let members = var.members().map(|member| {
            let is_in = self.var(member).ge(1);
            self.poster.bool_view(is_in)
        });
        SetView::from_parts(envelope.iter().zip(members), size)
    }

    /// Ties the size of `var` to its members. That is part of the variable, and no constraint of the model.
    pub(crate) fn define_set(&mut self, var: SetVar) {
        self.set(var).post_size(&mut self.poster);
    }

    /// For each variable of the engine, whether it is part of a set and stands for no integer.
    pub(crate) fn parts_of_sets(&self) -> Vec<bool> {
        let mut is_part = vec![false; self.poster.var_count()];
        for role in [Role::Set, Role::Int] {
            for (variable, binding) in self.bindings.variables.list.iter().zip(self.bindings.iter()) {
                if let (true, Binding::View(view)) = (variable.role == role, binding) {
                    is_part[view.var().index()] = role == Role::Set;
                }
            }
        }
        is_part
    }

    pub(super) fn post_on_sets(&mut self, constraint: &SetConstraint, is_true: bool) -> Result<(), Fault> {
        let view = |term: &SetTerm| match &term.0 {
            Term::Var(var) => self.set(*var),
            Term::Constant(elements) => SetView::constant(elements),
        };
        let sets: Vec<SetView> = constraint.sets.iter().map(view).collect();
        let ints = self.ints(&constraint.ints)?;
        (constraint.post)(&mut self.poster, &sets, &ints, is_true)
    }
}

type Definition = dyn Fn(&[IntSet], &[i64]) -> bool + Send + Sync;

/// Posts that `holds` is false of the values of `sets` and `ints`.
pub(crate) fn refute_on_sets(poster: &mut Poster<'_>, sets: &[SetView], ints: &[IntView], holds: Arc<Definition>) {
    let members = sets.iter().flat_map(SetView::members).map(|member| member.1.int());
    let views = ints.iter().copied().chain(members).collect();
    let (sets, count) = (sets.to_vec(), ints.len());
    let check = move |values: &[i64]| {
        let mut bits = values[count..].iter();
        let read =
            |set: &SetView| set.members().iter().zip(&mut bits).filter(|it| *it.1 == 1).map(|it| it.0.0).collect();
        holds(&sets.iter().map(read).collect::<Vec<IntSet>>(), &values[..count])
    };
    poster.add(Refuted::new(views, Arc::new(check)));
}
