//! Posting a model to an engine.

mod bind;
mod definition;
mod extension;
mod globals;
mod graphs;
mod logic;
mod reals;
mod sets;
mod truth;
mod views;

use conche_engine::{Atom, Engine, Source};
use conche_model::{IntVar, Kind, Model};
use conche_presolve::{Fate, Plan};

pub use self::views::Views;
use crate::planned::planned;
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

/// Posts `model` to an empty engine as `plan` says, and returns what each variable became. The plan is told of the
/// constraints that became atoms.
///
/// The constraint at each index holds under its guard. If any has one, the plan must be the [literal](Plan::literal)
/// one. A [definition](Model::owner) must have none.
pub fn lower(
    model: &Model,
    plan: &mut Plan,
    engine: &mut Engine,
    guard_of: impl Fn(usize) -> Atom,
) -> Result<Bindings, Error> {
    model.error().cloned().map_or(Ok(()), Err)?;
    let interrupt = engine.interrupt().clone();
    let mut poster = engine.poster();
    let mut bindings = Bindings {
        list: bind::bind(model, plan, &mut poster),
        model: model.without_constraints(),
        comparisons: Default::default(),
    };
    let mut views = Views::new(poster.unguarded(), &mut bindings);
    model.declared_sets().iter().for_each(|set| views.define_set(set.var));
    for (count, (index, kind, fate)) in planned(model, &plan.fates, &plan.added).enumerate() {
        if count.is_multiple_of(CONSTRAINTS_PER_POLL) || matches!(kind, Kind::Global { .. }) {
            interrupt.check()?;
        }
        let mut poster = poster.with_source(Source::new(index));
        let mut views = Views::new(poster.when(guard_of(index)), &mut bindings);
        let outcome = match (fate, kind) {
            (Fate::Half(case), Kind::Reified { holds, inner, .. }) => {
                views.when(views.atom(if case { *holds } else { !*holds })).post(inner, case)
            }
            _ => views.post(kind, true),
        };
        outcome.map_err(|fault| model.error_in(model.constraint_id(index), fault))?;
    }
    Ok(bindings)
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
            self.list[var.index()] = Binding::View(bind::create(&mut engine.poster(), variable, variable.domain()));
        }
        let new_sets = model.declared_sets().iter().filter(|set| is_among(set.var.size(), ascending));
        let mut views = Views::new(engine.poster(), self);
        new_sets.for_each(|set| views.define_set(set.var));
    }

    /// Gives each variable that presolve has [altered](Plan::altered) a new one, and posts its constraints again as
    /// they are written. The plan's postsolve is then no longer needed.
    #[doc(hidden)]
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
