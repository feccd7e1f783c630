//! Lowering: from a model to the variables, propagators and clauses of an engine.

mod bind;
mod logic;
mod refuted;
mod views;

use conche_engine::{Atom, Engine, Source};

pub(crate) use self::views::Binding;
pub use self::views::Views;
use crate::model::constraint::Kind;
use crate::presolve::{Fate, Plan};
use crate::{ConstraintId, Error, Model};

/// Posts `model` to an empty engine as `plan` says, and returns what each variable became.
///
/// Each constraint holds under its guard. If any has one, the plan must be the [literal](Plan::literal) one.
pub(crate) fn lower(
    model: &Model,
    plan: &mut Plan,
    engine: &mut Engine,
    guard_of: impl Fn(usize) -> Atom,
) -> Result<Vec<Binding>, Error> {
    let mut poster = engine.poster();
    let mut bindings = bind::bind(model, plan, &mut poster);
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
pub(crate) fn bind_new_variables(model: &Model, engine: &mut Engine, bindings: &mut Vec<Binding>) {
    for variable in &model.variables.list[bindings.len()..] {
        bindings.push(Binding::View(bind::create(&mut engine.poster(), variable, variable.domain())));
    }
}
