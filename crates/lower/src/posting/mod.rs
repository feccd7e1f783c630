//! Posting a model to an engine.

mod bind;
mod definition;
mod extension;
mod globals;
mod graphs;
mod logic;
mod machines;
mod permutations;
mod precedences;
mod reals;
mod routes;
mod sets;
mod truth;
mod views;

use std::sync::Arc;

use conche_engine::{Atom, Engine, Source};
use conche_model::{IntVar, Kind, Model};
use conche_presolve::{Postsolve, Reduced};

use self::machines::Machines;
pub use self::views::Views;
use crate::{Binding, Bindings};

/// Small constraints are posted in batches of this many before the engine's interrupt is tested.
const CONSTRAINTS_PER_POLL: usize = 1024;

/// Why a model was not lowered.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// It has a mistake.
    #[error(transparent)]
    Model(#[from] conche_model::Error),
    /// The engine's interrupt became due.
    #[error(transparent)]
    Interrupted(#[from] conche_engine::Interrupted),
}

/// Posts a presolved model to an empty engine, and returns what each variable became. An alias becomes a view of its
/// root, and a Boolean that stands for a comparison with a constant becomes that atom.
///
/// An engine whose [log](Engine::set_logging) is on also gets implied clauses that only help learning.
pub fn lower(reduced: &Reduced, engine: &mut Engine) -> Result<Bindings, Error> {
    let mut bindings = bind(reduced, engine)?;
    post(&reduced.model, &mut bindings, engine)?;
    Ok(bindings)
}

/// The first half of [`lower`], which makes the variables and no constraint.
pub fn bind(reduced: &Reduced, engine: &mut Engine) -> Result<Bindings, Error> {
    let bindings = make_variables(&reduced.model, &reduced.postsolve, |_| true, engine)?;
    Ok(Bindings { may_group: !reduced.keeps_constraints_apart, ..bindings })
}

/// The second half, which posts the constraints of the reduced `model`. If it is interrupted, another call goes on from
/// there.
pub fn post(model: &Model, bindings: &mut Bindings, engine: &mut Engine) -> Result<(), Error> {
    if std::mem::take(&mut bindings.may_group) {
        bindings.grouped = Arc::new(Views::new(engine.poster(), bindings).post_long_chains(model));
    }
    post_constraints(model, bindings, |_| Atom::TRUE, engine)
}

/// Like [`lower`], for a model as it was written. The constraint at each index is posted by itself, and holds under
/// its guard. A [definition](Model::owner) must have none.
pub fn lower_as_written(
    model: &Model,
    engine: &mut Engine,
    guard_of: impl Fn(usize) -> Atom,
) -> Result<Bindings, Error> {
    // A definition always holds, whatever else is switched off.
    let is_definition = |index| model.owner(model.constraint_id(index)).is_none();
    let mut bindings = make_variables(model, &Postsolve::default(), is_definition, engine)?;
    post_constraints(model, &mut bindings, guard_of, engine)?;
    Ok(bindings)
}

fn make_variables(
    model: &Model,
    postsolve: &Postsolve,
    may_bind: impl Fn(usize) -> bool,
    engine: &mut Engine,
) -> Result<Bindings, Error> {
    if let Some(error) = model.error() {
        return Err(error.clone().into());
    }
    let (list, bound) = bind::bind(model, postsolve, may_bind, &mut engine.poster());
    let mut bindings =
        Bindings { list, model: model.without_constraints(), bound: Arc::new(bound), ..Bindings::default() };
    let mut views = Views::new(engine.poster(), &mut bindings);
    model.declared_sets().iter().for_each(|set| views.define_set(set.var));
    Ok(bindings)
}

fn post_constraints(
    model: &Model,
    bindings: &mut Bindings,
    guard_of: impl Fn(usize) -> Atom,
    engine: &mut Engine,
) -> Result<(), Error> {
    let (interrupt, learns) = (engine.interrupt().clone(), engine.is_logging());
    let mut poster = engine.poster();
    let machines = Machines::new(model, |index| guard_of(index) == Atom::TRUE);
    for index in bindings.posted..model.constraint_count() {
        let kind = &model.constraints()[index];
        if index.is_multiple_of(CONSTRAINTS_PER_POLL) || matches!(kind, Kind::Global { .. }) {
            interrupt.check()?;
        }
        if !bindings.bound.contains(index) && !bindings.grouped.contains(index) {
            let source = model.constraint_id(index);
            let mut poster = poster.with_source(Source::new(source.index()));
            let mut views = Views::new(poster.when(guard_of(index)), bindings);
            let mut outcome = views.post_among(&machines, kind);
            if learns {
                outcome = outcome.and_then(|()| views.cover_values(kind));
            }
            outcome.map_err(|fault| model.error_in(source, fault))?;
        }
        bindings.posted = index + 1;
    }
    Ok(())
}

impl Bindings {
    /// Makes room for the variables that the model has gained. Each is 0 until it is bound.
    fn grow_to(&mut self, model: &Model) {
        self.list.resize(model.var_count(), Binding::Atom { atom: Atom::FALSE, low: 0 });
        self.model = model.without_constraints();
    }

    fn bind_afresh(&mut self, model: &Model, ascending: &[IntVar], engine: &mut Engine) {
        for var in ascending {
            let variable = &model.variables()[var.index()];
            self.list[var.index()] = Binding::View(bind::create(&mut engine.poster(), variable));
        }
        let new_sets = model.declared_sets().iter().filter(|set| is_among(set.var.size(), ascending));
        let mut views = Views::new(engine.poster(), self);
        new_sets.for_each(|set| views.define_set(set.var));
    }

    /// Gives each variable that presolve has [altered](Postsolve::altered) a new one, and posts its constraints again
    /// as they are written in `model`. The engine then has the solutions of that, and needs no postsolve.
    pub fn restore(
        &mut self,
        model: &Model,
        altered: &[IntVar],
        engine: &mut Engine,
    ) -> Result<(), conche_model::Error> {
        self.bind_afresh(model, altered, engine);
        let mut poster = engine.poster();
        for (index, kind) in model.constraints().iter().enumerate() {
            let mut is_affected = false;
            kind.for_each_var(|var| is_affected |= is_among(var, altered));
            if is_affected {
                let outcome = Views::new(poster.with_source(Source::new(index)), self).post(kind, true);
                outcome.map_err(|fault| model.error_in(model.constraint_id(index), fault))?;
            }
        }
        Ok(())
    }
}

fn is_among(var: IntVar, ascending: &[IntVar]) -> bool {
    ascending.binary_search_by_key(&var.index(), |other| other.index()).is_ok()
}
