//! Adding constraints to a model, and taking them back.

use std::panic::Location;
use std::sync::Arc;

use conche_domain::Number;

use super::Model;
use crate::{Constraint, ConstraintId, Error, Expr, Fault, Kind, Subject};

impl Model {
    /// Requires a constraint.
    #[track_caller]
    pub fn post(&mut self, constraint: impl Into<Constraint>) -> ConstraintId {
        self.post_named("", constraint)
    }

    /// Requires a constraint, under a name that errors, explanations and engine descriptions use.
    #[track_caller]
    pub fn post_named(&mut self, name: &str, constraint: impl Into<Constraint>) -> ConstraintId {
        let (id, outcome) = self.add(name, constraint.into());
        if let Err(fault) = outcome {
            let error = self.error_in(id, fault);
            self.error.get_or_insert(error);
        }
        id
    }

    /// Requires a constraint that has no name, and that errors and explanations are to show as this `text`. Unlike a
    /// name, a text such as `rest[2]` does not make it an item of a rule `rest`.
    #[track_caller]
    pub fn post_described(&mut self, text: &str, constraint: impl Into<Constraint>) -> ConstraintId {
        let id = self.post_named(text, constraint);
        Arc::make_mut(&mut self.origins).described.push(id);
        id
    }

    /// Like [`post_named`](Self::post_named), but a mistake is returned and not kept. The model then has the same
    /// solutions as before.
    #[track_caller]
    pub fn try_post(&mut self, name: &str, constraint: Constraint) -> Result<ConstraintId, Error> {
        let (id, outcome) = self.add(name, constraint);
        outcome.map(|()| id).map_err(|fault| self.error_in(id, fault))
    }

    #[inline]
    #[track_caller]
    fn add(&mut self, name: &str, constraint: Constraint) -> (ConstraintId, Result<(), Fault>) {
        let id = self.constraints.next_id();
        let origins = Arc::make_mut(&mut self.origins);
        origins.names.push(name);
        if self.traces_callers {
            origins.callers.push((id, Location::caller()));
        }
        if self.validate(&constraint).is_err() {
            return (id, self.add_flattened(id, &constraint));
        }
        self.constraints.post(constraint.0);
        (id, Ok(()))
    }

    /// The first part takes the place `id`. The definitions and the other parts follow it.
    #[cold]
    fn add_flattened(&mut self, id: ConstraintId, constraint: &Constraint) -> Result<(), Fault> {
        self.constraints.post(Constraint::constant(true).0);
        let mut parts = self.flat_parts(&constraint.0)?.split().into_iter();
        if let Some(first) = parts.next() {
            self.constraints.repost(id, first.0);
        }
        parts.for_each(|part| self.add_owned(part, Some(id)));
        Ok(())
    }

    /// Adds a sound constraint as a part of `owner`, or as a definition.
    pub(crate) fn add_owned(&mut self, constraint: Constraint, owner: Option<ConstraintId>) {
        let origins = Arc::make_mut(&mut self.origins);
        origins.names.push("");
        origins.owners.push((self.constraints.next_id(), owner));
        self.constraints.post(constraint.0);
    }

    /// Takes back all but the first `count` constraints. They keep their numbers, and the definitions among them stay
    /// if `keeps_definitions`.
    pub fn retract(&mut self, count: usize, keeps_definitions: bool) {
        for index in count..self.constraint_count() {
            let id = self.constraint_id(index);
            if !keeps_definitions || self.owner(id).is_some() {
                self.constraints.repost(id, Constraint::constant(true).0);
            }
        }
        if !keeps_definitions {
            self.flattened = Arc::default();
        }
    }

    /// Takes its [error](Self::error), if it has one, and with it all but the first `vars` variables and `constraints`
    /// constraints. They keep their numbers: the variables become hidden, nameless constants, and an objective on them
    /// goes.
    pub fn recover(&mut self, vars: usize, constraints: usize) -> Result<(), Error> {
        let Some(error) = self.error.take() else { return Ok(()) };
        self.retract(constraints, false);
        let declarations = Arc::make_mut(&mut self.declarations);
        declarations.names.forget_from(vars);
        declarations.arrays.retain(|(_, items)| items.iter().all(|var| var.index() < vars));
        declarations.sets.iter_mut().filter(|set| set.var.size.index() >= vars).for_each(|set| set.name.clear());
        for real in declarations.reals.iter_mut().filter(|real| real.var.codes.index() >= vars) {
            real.range = [Number::new(0.0); 2];
        }
        for variable in Arc::make_mut(&mut self.variables).iter_mut().skip(vars) {
            variable.bounds = (0, 0);
            variable.values = None;
            variable.is_output = false;
        }
        self.objective.take_if(|objective| objective.expr.vars().any(|var| var.index() >= vars));
        Err(error)
    }

    /// Tells what would keep `constraint` from being one of this model as it stands. Posting mends [`Fault::NotFlat`].
    #[inline]
    pub fn validate(&self, constraint: &Constraint) -> Result<(), Fault> {
        let mut outcome = Ok(());
        constraint.0.walk(|part| {
            if let Kind::Invalid(fault) = part {
                outcome = Err(fault.clone());
            } else if let Kind::Parts(_) = part {
                outcome = Err(Fault::NotFlat);
            }
            part.own_exprs(|expr| {
                if let Some(fault) = expr.fault() {
                    outcome = Err(fault);
                }
            });
            part.own_vars(|var| {
                if !self.owns(var) {
                    outcome = Err(Fault::Foreign);
                }
            });
        });
        outcome
    }

    /// Whether `expr` is sound and linear. If not, the model keeps an error about the `subject`.
    pub fn accept(&mut self, subject: impl FnOnce() -> Subject, expr: &Expr) -> bool {
        self.validate(&expr.clone().eq(0)).map_err(|fault| self.refuse(subject(), fault)).is_ok()
    }
}
