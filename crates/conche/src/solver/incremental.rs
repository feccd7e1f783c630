//! Changing a solver between solves: new variables and constraints, scopes and assumptions.
//!
//! A scope and an assumption are both decisions that each solve starts with, so whatever is learnt under them says
//! so, and stays true without them.

use std::ops::RangeInclusive;

use conche_engine::{Atom, Source};

use super::build::layout;
use crate::lower::{Views, bind_afresh, bind_new_variables};
use crate::model::constraint::Kind;
use crate::reals::refine;
use crate::{BoolVar, Constraint, ConstraintId, Error, IntSet, IntVar, Model, RealVar, SetVar, Solver};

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

fn mentions(kind: &Kind, sorted: &[IntVar]) -> bool {
    let mut is_found = false;
    kind.for_each_var(|var| is_found |= sorted.binary_search_by_key(&var.index, |other| other.index).is_ok());
    is_found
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
        model.error.take().map_or(Ok(()), Err)?;
        self.model = model;
        bind_new_variables(&self.model, self.search.engine_mut(), &mut self.bindings);
        refine(&mut self.search, &self.model, &self.bindings);
        self.layout = layout(&self.model, &self.options)?;
        Ok(var)
    }

    /// Makes a Boolean variable. It stays when a scope is popped.
    pub fn bool(&mut self, name: &str) -> Result<BoolVar, Error> {
        self.int(name, 0..=1).map(|var| BoolVar { var, is_negated: false })
    }

    /// Checks a constraint that is about to be used.
    pub(super) fn admit(&mut self, constraint: &Constraint) -> Result<(), Error> {
        self.model.check(&constraint.0).map_err(|cause| Error::Model(cause.into_owned()))?;
        if mentions(&constraint.0, &self.altered) { self.restore_altered() } else { Ok(()) }
    }

    /// Gives each variable that presolve has altered a new one, and posts its constraints again as written.
    fn restore_altered(&mut self) -> Result<(), Error> {
        let altered = std::mem::take(&mut self.altered);
        bind_afresh(&self.model, &altered, self.search.engine_mut(), &mut self.bindings);
        let mut poster = self.search.engine_mut().poster();
        for (index, kind) in self.model.constraints.iter().enumerate().filter(|(_, kind)| mentions(kind, &altered)) {
            let outcome = Views::new(poster.with_source(Source::new(index)), &mut self.bindings).post(kind, true);
            outcome.map_err(|cause| self.model.error_in(ConstraintId(index as u32), cause))?;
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
        self.model.check(&constraint.0).map_err(|cause| self.model.error_in(id, cause))?;
        self.admit(&constraint)?;
        // It is posted under a Boolean of its own, which is only switched on once all of it is in.
        let mut poster = self.search.engine_mut().poster();
        let (mut poster, scope) = (poster.with_source(Source::new(id.index())), self.scopes.selectors().last());
        let is_on = poster.new_bool().atom();
        let outcome = Views::new(poster.when(is_on), &mut self.bindings).post(&constraint.0, true);
        let condition = if outcome.is_ok() { scope.unwrap_or(Atom::TRUE) } else { Atom::FALSE };
        poster.clause([!condition, is_on]);
        poster.clause([condition, !is_on]);
        outcome.map_err(|cause| self.model.error_in(id, cause))?;
        self.model.replace(id.index(), constraint);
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
        (first..self.model.constraint_count()).for_each(|index| self.model.replace(index, true.into()));
        true
    }

    /// Makes later solves accept only solutions in which `assumptions` hold, in place of the earlier assumptions.
    pub fn assume<C: Into<Constraint>>(&mut self, assumptions: impl IntoIterator<Item = C>) -> Result<(), Error> {
        let assumptions: Vec<Constraint> = assumptions.into_iter().map(Into::into).collect();
        assumptions.iter().try_for_each(|assumption| self.admit(assumption))?;
        let mut views = self.views();
        let atoms = assumptions.iter().map(|assumption| views.exact(&assumption.0)).collect::<Result<_, _>>();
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
