//! Changing a solver between solves: new variables and constraints, scopes and assumptions.
//!
//! A scope and an assumption are both decisions that each solve starts with, so whatever is learnt under them says
//! so, and stays true without them.

use std::ops::RangeInclusive;

use conche_engine::{Atom, Source};
use conche_lower::Views;

use super::build::layout;
use super::{Solver, Verifier};
use crate::{BoolVar, Constraint, ConstraintId, Error, IntSet, IntVar, Model, RealVar, SetVar};

#[derive(Clone, Debug, Default)]
pub(super) struct Scopes {
    /// The selector of each open scope, and the first constraint posted in it.
    open: Vec<(Atom, usize)>,
}

impl Scopes {
    pub(super) fn selectors(&self) -> impl Iterator<Item = Atom> {
        self.open.iter().map(|scope| scope.0)
    }
}

impl Solver {
    /// The model, with what has been added to the solver and not popped.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Makes a variable, as [`Model::int`] does. It stays when a scope is popped.
    pub fn int(&mut self, name: &str, values: impl Into<IntSet>) -> Result<IntVar, Error> {
        self.declare(|model| model.int(name, values))
    }

    /// Makes a set variable, as [`Model::set`] does. It stays when a scope is popped.
    pub fn set(&mut self, name: &str, envelope: impl Into<IntSet>) -> Result<SetVar, Error> {
        self.declare(|model| model.set(name, envelope))
    }

    /// Makes a real variable, as [`Model::real`] does. It stays when a scope is popped.
    pub fn real(&mut self, name: &str, values: RangeInclusive<f64>) -> Result<RealVar, Error> {
        self.declare(|model| model.real(name, values))
    }

    fn declare<V>(&mut self, make: impl FnOnce(&mut Model) -> V) -> Result<V, Error> {
        let mut model = self.model.clone();
        let var = make(&mut model);
        model.error().cloned().map_or(Ok(()), Err)?;
        self.model = model;
        self.bindings.bind_new_variables(&self.model, self.search.engine_mut());
        self.layout = layout(&self.model, &self.options)?;
        Ok(var)
    }

    /// Makes a Boolean variable. It stays when a scope is popped.
    pub fn bool(&mut self, name: &str) -> Result<BoolVar, Error> {
        self.declare(|model| model.bool(name))
    }

    /// Checks a constraint that is about to be used. If it names a variable that presolve has altered, all those
    /// get their meaning back.
    pub(super) fn admit(&mut self, constraint: &Constraint) -> Result<(), Error> {
        self.model.validate(constraint).map_err(|fault| Error::Model(fault.to_string()))?;
        let mut is_altered = false;
        constraint.kind().for_each_var(|var| {
            is_altered |= self.altered.binary_search_by_key(&var.index(), |other| other.index()).is_ok()
        });
        if is_altered {
            self.verifier = Verifier::default();
            self.bindings.restore(&self.model, &std::mem::take(&mut self.altered), self.search.engine_mut())?;
        }
        Ok(())
    }

    /// Requires a constraint from now on, or until the current scope is popped.
    pub fn post(&mut self, constraint: impl Into<Constraint>) -> Result<ConstraintId, Error> {
        self.post_named("", constraint)
    }

    /// [`post`](Self::post), under a name. After an error, the solver has the same solutions as before.
    pub fn post_named(&mut self, name: &str, constraint: impl Into<Constraint>) -> Result<ConstraintId, Error> {
        let constraint = constraint.into();
        let id = self.model.post_named(name, true);
        self.model.validate(&constraint).map_err(|cause| self.model.error_in(id, cause))?;
        self.admit(&constraint)?;
        // It is posted under a Boolean of its own, which is only switched on once all of it is in.
        let mut poster = self.search.engine_mut().poster();
        let (mut poster, scope) = (poster.with_source(Source::new(id.index())), self.scopes.selectors().last());
        let is_on = poster.new_bool().atom();
        let outcome = Views::new(poster.when(is_on), &mut self.bindings).post(constraint.kind(), true);
        let condition = if outcome.is_ok() { scope.unwrap_or(Atom::TRUE) } else { Atom::FALSE };
        poster.clause([!condition, is_on]);
        poster.clause([condition, !is_on]);
        outcome.map_err(|cause| self.model.error_in(id, cause))?;
        self.model.data.replace(id, constraint)?;
        Ok(id)
    }

    /// Opens a scope: the constraints posted from now on last until the matching [`pop`](Self::pop).
    pub fn push(&mut self) {
        let selector = self.search.engine_mut().poster().new_bool().atom();
        self.scopes.open.push((selector, self.model.constraint_count()));
    }

    /// Closes the last scope and takes back its constraints. Tells whether there was one.
    pub fn pop(&mut self) -> bool {
        let Some((selector, first)) = self.scopes.open.pop() else { return false };
        self.search.engine_mut().poster().clause([!selector]);
        for index in first..self.model.constraint_count() {
            let id = self.model.constraint_id(index);
            self.model.data.replace(id, true).expect("a constant has no fault");
        }
        true
    }

    /// Makes later solves accept only solutions in which `assumptions` hold, in place of the earlier assumptions.
    pub fn assume<C: Into<Constraint>>(&mut self, assumptions: impl IntoIterator<Item = C>) -> Result<(), Error> {
        let assumptions: Vec<Constraint> = assumptions.into_iter().map(Into::into).collect();
        assumptions.iter().try_for_each(|assumption| self.admit(assumption))?;
        let mut views = self.views();
        let atoms = assumptions.iter().map(|assumption| views.exact(assumption.kind())).collect::<Result<_, _>>();
        self.assumptions = atoms.map_err(|cause| Error::Model(format!("an assumption: {cause}")))?;
        self.assumed = assumptions;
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
