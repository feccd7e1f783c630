//! Posting the constraints of a huge model only once free search needs them.

use conche_engine::Interrupt;
use conche_lower::post;
use conche_model::{Kind, Role};
use conche_search::Outcome;
use conche_structure::Resource;

use super::Solver;
use crate::{BuiltIn, Error, Model, Options};

/// Posting so many variables and constraints takes a few tenths of a second, which is worth not waiting for.
const LEAST_POSTPONED: usize = 300_000;
/// The search on routes has a good plan before the engine has propagated so many arcs a few times.
const LEAST_ARCS: usize = 100 * 100;
/// Dispatch rules likewise have one before it has dived through so many uses of resources.
const LEAST_USES: usize = 1000;

impl Options {
    /// Whether a solver for `model` starts without its constraints.
    pub(crate) fn postpones(&self, model: &Model) -> bool {
        let has_many_arcs =
            model.constraints().iter().filter_map(Kind::as_routed).any(|rule| rule.arcs() >= LEAST_ARCS);
        let uses: usize = model.constraints().iter().filter_map(Resource::of).map(|it| it.tasks.len()).sum();
        let is_huge =
            has_many_arcs || uses >= LEAST_USES || model.var_count() + model.constraint_count() >= LEAST_POSTPONED;
        let is_worth_it = is_huge || self.favorite.is_some_and(BuiltIn::is_local_search);
        // An engine description names the constraints, and posting reals tells the search on boxes what to do.
        is_worth_it
            && self.may_postpone
            && self.presolves
            && self.scheduler.is_none()
            && self.searches_freely(&model.branching)
            && model.variables().iter().all(|variable| variable.role == Role::Int)
            && !model.constraints().iter().any(Kind::has_reals)
    }
}

impl Solver {
    /// Posts what is missing, within the current solve. If it cannot, it tells how the solve ends for now.
    pub(super) fn post_within_solve(&mut self) -> Result<(), Outcome> {
        match self.search.post_rest(|engine| post(&self.reduced.model, &mut self.bindings, engine)) {
            Ok(()) => Ok(()),
            Err(conche_lower::Error::Interrupted(_)) => Err(self.search.cause_of_interruption()),
            Err(conche_lower::Error::Model(error)) => {
                self.verifier.error = Some(error.into());
                Err(Outcome::Aborted)
            }
        }
    }

    /// If constraints are missing, ends the current solve and posts them. Like any change to a solver, that is not
    /// subject to the stop flag or to the time of a solve.
    pub(super) fn finish_posting(&mut self) -> Result<(), Error> {
        if self.search.state().is_posted() {
            return Ok(());
        }
        let mut on_memory = Interrupt::default();
        on_memory.push(self.options.limits.on_memory_alone().watch());
        let usual = std::mem::replace(self.search.engine_mut().interrupt_mut(), on_memory);
        let outcome = self.search.post_rest(|engine| post(&self.reduced.model, &mut self.bindings, engine));
        *self.search.engine_mut().interrupt_mut() = usual;
        match outcome {
            Ok(()) => Ok(()),
            Err(conche_lower::Error::Interrupted(_)) => Err(Error::OutOfMemory),
            Err(conche_lower::Error::Model(error)) => Err(error.into()),
        }
    }
}
