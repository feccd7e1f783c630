//! Changing a solver between solves: new variables and constraints, scopes and assumptions.
//!
//! A scope and an assumption are both decisions that each solve starts with, so whatever is learnt under them says
//! so, and stays true without them.

use std::sync::Arc;

use conche_engine::Atom;
use conche_presolve::Reduced;

use super::Solver;
use super::build::layout;
use crate::{Branching, Constraint, ConstraintId, Error, Expr, Fault, Model, OptionsError, Subject};

#[derive(Clone, Debug, Default)]
pub(super) struct Scopes {
    open: Vec<Scope>,
}

#[derive(Clone, Copy, Debug)]
struct Scope {
    selector: Atom,
    /// The index of the first constraint that is posted in it.
    first_constraint: usize,
}

impl Scopes {
    pub(super) fn selectors(&self) -> impl Iterator<Item = Atom> {
        self.open.iter().map(|scope| scope.selector)
    }

    pub(super) fn first_constraint(&self) -> Option<usize> {
        self.open.first().map(|scope| scope.first_constraint)
    }
}

impl Solver {
    /// The model, with what has been added to the solver and not popped.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Adds whatever `add` adds to the model: variables, intervals, routes and constraints. The constraints
    /// last until the current scope is popped, and variables stay. After an error, no constraint has been added.
    pub fn extend<T>(&mut self, add: impl FnOnce(&mut Model) -> T) -> Result<T, Error> {
        let mut model = Model { branching: Branching::default(), ..self.model.clone() };
        model.data.set_objective(None).expect("there is no objective to refuse");
        let added = add(&mut model);
        model.error().cloned().map_or(Ok(()), Err)?;
        let (count, last) = (self.model.constraint_count(), self.model.var_count().checked_sub(1));
        if model.constraint_count() < count || last.is_some_and(|last| !model.owns(self.model.var(last))) {
            return Err(OptionsError::ModelReplaced.into());
        }
        if model.objective().is_some() || model.branching.exprs().next().is_some() {
            return Err(OptionsError::SearchReplaced.into());
        }
        self.finish_posting()?;
        self.restore()?;
        model.data.set_objective(self.model.objective().cloned()).expect("the objective is flat");
        self.model.data = model.data;
        self.catch_up(count)?;
        self.layout = layout(&self.model, &self.options)?;
        Ok(added)
    }

    /// Lowers the variables that the model has gained, and its constraints after the first `count`.
    fn catch_up(&mut self, count: usize) -> Result<(), Error> {
        let scope = self.scopes.selectors().last().unwrap_or(Atom::TRUE);
        let outcome = self.bindings.extend(&self.model, count, scope, self.search.engine_mut());
        if outcome.is_err() {
            self.model.data.retract(count, false);
        }
        if self.layout.var_count() < self.model.var_count() {
            self.layout = layout(&self.model, &self.options)?;
        }
        outcome.map_err(Error::from)
    }

    /// Gives all the variables that presolve has altered their meaning back.
    fn restore(&mut self) -> Result<(), Error> {
        if !self.altered.is_empty() {
            self.reduced = Arc::new(Reduced::unchanged(&self.model));
            self.bindings.restore(&self.model, &std::mem::take(&mut self.altered), self.search.engine_mut())?;
        }
        Ok(())
    }

    /// Prepares for a constraint that is about to be used, and tells what is wrong with it as it stands. If it may name
    /// a variable that presolve has altered, all those get their meaning back.
    fn prepare(&mut self, constraint: &Constraint) -> Result<Result<(), Fault>, Error> {
        self.finish_posting()?;
        let validity = self.model.validate(constraint);
        let mut is_altered = validity == Err(Fault::NotFlat);
        constraint.kind().for_each_var(|var| {
            is_altered |= self.altered.binary_search_by_key(&var.index(), |other| other.index()).is_ok()
        });
        if is_altered { self.restore().map(|()| validity) } else { Ok(validity) }
    }

    /// Checks a flat constraint that is about to be used.
    pub(super) fn admit(&mut self, subject: Subject, constraint: &Constraint) -> Result<(), Error> {
        self.prepare(constraint)?.map_err(|fault| subject.has(fault).into())
    }

    /// The flat form of a constraint that is about to be used, with its definitions lowered.
    #[track_caller]
    pub(super) fn admit_any(&mut self, subject: Subject, constraint: Constraint) -> Result<Constraint, Error> {
        let (_, count) = (self.prepare(&constraint)?, self.model.constraint_count());
        let flat = self.model.data.flatten(constraint);
        self.catch_up(count)?;
        flat.map_err(|fault| subject.has(fault).into())
    }

    /// Like [`admit_any`](Self::admit_any), for an expression.
    #[track_caller]
    pub(super) fn admit_expr(&mut self, subject: Subject, expr: Expr) -> Result<Expr, Error> {
        let (_, count) = (self.prepare(&expr.clone().eq(0))?, self.model.constraint_count());
        let flat = self.model.data.flatten_expr(expr);
        self.catch_up(count)?;
        flat.map_err(|fault| subject.has(fault).into())
    }

    /// Requires a constraint from now on, or until the current scope is popped.
    #[track_caller]
    pub fn post(&mut self, constraint: impl Into<Constraint>) -> Result<ConstraintId, Error> {
        self.post_named("", constraint)
    }

    /// [`post`](Self::post), under a name. After an error, the solver has the same solutions as before.
    #[track_caller]
    pub fn post_named(&mut self, name: &str, constraint: impl Into<Constraint>) -> Result<ConstraintId, Error> {
        let constraint = constraint.into();
        let (_, count) = (self.prepare(&constraint)?, self.model.constraint_count());
        let id = self.model.data.try_post(name, constraint);
        self.catch_up(count)?;
        Ok(id?)
    }

    /// Opens a scope: the constraints posted from now on last until the matching [`pop`](Self::pop).
    pub fn push(&mut self) {
        let selector = self.search.engine_mut().poster().new_bool().atom();
        self.scopes.open.push(Scope { selector, first_constraint: self.model.constraint_count() });
    }

    /// Closes the last scope and takes back its constraints. Tells whether there was one.
    pub fn pop(&mut self) -> bool {
        let Some(Scope { selector, first_constraint }) = self.scopes.open.pop() else { return false };
        self.search.engine_mut().poster().clause([!selector]);
        self.model.data.retract(first_constraint, true);
        true
    }

    /// Makes later solves accept only solutions in which `assumptions` hold, in place of the earlier assumptions.
    #[track_caller]
    pub fn assume<C: Into<Constraint>>(&mut self, assumptions: impl IntoIterator<Item = C>) -> Result<(), Error> {
        let mut flat = Vec::new();
        for (place, assumption) in assumptions.into_iter().enumerate() {
            flat.push(self.admit_any(Subject::Assumption(place), assumption.into())?);
        }
        let mut views = self.views();
        let atom = |(place, assumption): (usize, &Constraint)| {
            views.exact(assumption.kind()).map_err(|cause| Subject::Assumption(place).has(cause))
        };
        self.assumptions = flat.iter().enumerate().map(atom).collect::<Result<_, _>>()?;
        self.assumed = flat;
        Ok(())
    }

    /// After a solve that ended with a proof: the places of assumptions that are together enough for it.
    ///
    /// The set need not be minimal. With [`Learner::None`](crate::Learner::None) it may well be all of them.
    pub fn failed_assumptions(&self) -> Vec<usize> {
        let failed = self.search.failed_assumptions();
        (0..self.assumptions.len()).filter(|&place| failed.contains(&self.assumptions[place])).collect()
    }
}
