//! Lowering: from a model to the variables, propagators and clauses of an engine.

mod bind;
mod logic;
mod refuted;
mod views;

use conche_engine::{Atom, Engine, Source};

pub(crate) use self::views::Binding;
pub use self::views::Views;
use crate::presolve::{Fate, Plan};
use crate::{ConstraintId, Error, Model};

/// Posts `model` to an empty engine, each constraint under its guard, and returns what each variable became.
pub(crate) fn lower(
    model: &Model,
    mut plan: Plan,
    engine: &mut Engine,
    guard_of: impl Fn(usize) -> Atom,
) -> Result<Vec<Binding>, Error> {
    let mut poster = engine.poster();
    let mut bindings = bind::bind(model, &mut plan, &mut poster, |index| guard_of(index) == Atom::TRUE);
    for (index, kind) in model.constraints.iter().enumerate().filter(|&(index, _)| plan.fates[index] == Fate::Post) {
        let mut poster = poster.with_source(Source::new(index));
        let outcome = Views::new(poster.when(guard_of(index)), &mut bindings).post(kind, true);
        outcome.map_err(|cause| model.error_in(ConstraintId(index as u32), cause))?;
    }
    Ok(bindings)
}

/// Gives the engine the variables that the model has gained since it was lowered.
pub(crate) fn bind_new_variables(model: &Model, engine: &mut Engine, bindings: &mut Vec<Binding>) {
    for variable in &model.variables.list[bindings.len()..] {
        bindings.push(Binding::View(bind::create(&mut engine.poster(), variable, variable.domain())));
    }
}
