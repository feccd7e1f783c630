//! Lowering: from a model to the variables, propagators and clauses of an engine.

mod bind;
mod logic;
mod reals;
mod refuted;
mod sets;
mod views;

use std::sync::Arc;

use conche_engine::{Atom, Engine, Source};

pub(crate) use self::sets::refute_on_sets;
pub(crate) use self::views::Views;
pub(crate) use self::views::{Binding, Bindings};
use crate::model::constraint::Kind;
use crate::presolve::{Fate, Plan};
use crate::{ConstraintId, Error, IntVar, Model};

/// Posts `model` to an empty engine as `plan` says, and returns what each variable became.
///
/// Each constraint holds under its guard. If any has one, the plan must be the [literal](Plan::literal) one.
pub(crate) fn lower(
    model: &Model,
    plan: &mut Plan,
    engine: &mut Engine,
    guard_of: impl Fn(usize) -> Atom,
) -> Result<Bindings, Error> {
    let mut poster = engine.poster();
    let mut bindings = Bindings { list: bind::bind(model, plan, &mut poster), variables: Arc::clone(&model.variables) };
    let mut views = Views::new(poster.unguarded(), &mut bindings);
    model.variables.sets.iter().for_each(|set| views.define_set(set.var));
    let kept = model.constraints.iter().zip(&plan.fates).enumerate().map(|(index, (kind, &fate))| (index, kind, fate));
    let added = plan.added.iter().map(|(source, kind)| (*source, kind, Fate::Post));
    for (index, kind, fate) in kept.filter(|&(_, _, fate)| fate != Fate::Absorbed).chain(added) {
        let mut poster = poster.with_source(Source::new(index));
        let mut views = Views::new(poster.when(guard_of(index)), &mut bindings);
        let outcome = match (fate, kind) {
            (Fate::Half(case), Kind::Reified { holds, inner, .. }) => {
                views.when(views.atom(if case { *holds } else { !*holds })).post(inner, case)
            }
            _ => views.post(kind, true),
        };
        outcome.map_err(|cause| model.error_in(ConstraintId(index as u32), cause))?;
    }
    Ok(bindings)
}

/// Gives the engine the variables that the model has gained since it was lowered.
pub(crate) fn bind_new_variables(model: &Model, engine: &mut Engine, bindings: &mut Bindings) {
    let new: Vec<IntVar> = (bindings.len()..model.var_count()).map(|index| model.var(index)).collect();
    bindings.list.resize(model.var_count(), Binding::Atom { atom: Atom::FALSE, low: 0 });
    bindings.variables = Arc::clone(&model.variables);
    bind_afresh(model, &new, engine, bindings);
}

/// Gives each of `vars`, which ascend, a new variable of the engine with its declared domain.
pub(crate) fn bind_afresh(model: &Model, vars: &[IntVar], engine: &mut Engine, bindings: &mut Bindings) {
    for var in vars {
        let variable = &model.variables.list[var.index()];
        bindings[var.index()] = Binding::View(bind::create(&mut engine.poster(), variable, variable.domain()));
    }
    let is_new = |var: IntVar| vars.binary_search_by_key(&var.index, |other| other.index).is_ok();
    let mut views = Views::new(engine.poster(), bindings);
    model.variables.sets.iter().filter(|set| is_new(set.var.size)).for_each(|set| views.define_set(set.var));
}
