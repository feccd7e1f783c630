//! Choosing the move that the options and the model's branching ask for.

use conche_lower::{LoweredBranching, Views, objective_sum};
use conche_search::free::FreeSearch;
use conche_search::lns::Lns;
use conche_search::moves::{Move, Then, WithRestarts};

use super::Target;
use crate::options::Moves;
use crate::{Error, Exploration, Heuristic, Model, Objective, Options};

/// The move for solves with this objective. Free search may take the objective apart by the equations of `model`.
pub(super) fn mover(
    model: &Model,
    options: &Options,
    branching: &LoweredBranching,
    objective: Option<(&Objective, Target)>,
    views: &mut Views<'_>,
) -> Result<Box<dyn Move>, Error> {
    let is_free = options.searches_freely(&model.branching);
    let stand_in = (!is_free && !model.branching.decides()).then_some(Heuristic::ConflictDriven);
    let branching = branching.completed(objective.map(|(_, target)| target.view), views);
    let branching = options.heuristic.or(stand_in).into_iter().fold(branching, LoweredBranching::replaced_by);
    if !is_free {
        return steered(options, &branching, views);
    }
    if options.moves.is_some() {
        return Err(Error::Options("free search chooses its own moves, so it cannot be given one".into()));
    }
    let objective = objective.filter(|(_, target)| target.real_step.is_none());
    let sum = objective.map(|(objective, target)| objective_sum(model, &objective.minimized(), target.view, views));
    let free = FreeSearch::new(|| branching.strategy(), branching.decisions(), sum, options.emphasis);
    Ok(Box::new(free.probing(options.presolves)))
}

/// The stages of the branching, within the restarts and the neighbourhood of the options.
fn steered(options: &Options, branching: &LoweredBranching, views: &mut Views<'_>) -> Result<Box<dyn Move>, Error> {
    let explore = |(exploration, strategy): (Option<Exploration>, _)| match (exploration, &options.moves) {
        (None, Some(Moves::Custom(make))) => make(strategy),
        (None, Some(Moves::Ready(exploration))) => exploration.mover(strategy),
        _ => exploration.unwrap_or_default().mover(strategy),
    };
    let stages = branching.stages().into_iter().rev().map(explore);
    let mut mover = stages.reduce(|later, earlier| Box::new(Then::new(earlier, later))).expect("there is a stage");
    if let Some(restarts) = &options.restarts {
        mover = Box::new(WithRestarts::new(mover, restarts.clone()));
    }
    let Some(neighborhood) = &options.lns else { return Ok(mover) };
    let neighborhood = neighborhood.lower(views, branching.decisions());
    let lns = Lns::new(mover, neighborhood.map_err(|cause| Error::Options(format!("the neighbourhood: {cause}")))?);
    Ok(Box::new(options.lns_failures.iter().cloned().fold(lns, Lns::failures_per_round)))
}
