//! Choosing the move that the options and the model's branching ask for.

use std::sync::Arc;

use conche_branching::LoweredBranching;
use conche_lower::Views;
use conche_search::free::FreeSearch;
use conche_search::lns::Lns;
use conche_search::moves::{Leaping, Move, Then, WarmStart, WithRestarts};
use conche_search::strategy::{ConflictDriven, NoCreeping, Sequence};
use conche_techniques::{Completion, Improver, Relaxer, objective_sum};

use super::Target;
use crate::options::Moves;
use crate::{Error, Exploration, Expr, Heuristic, Model, Objective, Options, OptionsError};

/// The move for solves with this objective. Free search may take the objective apart by the equations of `model`.
pub(super) fn mover(
    model: &Model,
    options: &Options,
    branching: &LoweredBranching,
    helpers: (Option<&Relaxer>, &Improver),
    objective: Option<(&Objective, Target)>,
    views: &mut Views<'_>,
) -> Result<Box<dyn Move>, Error> {
    let mut branching = branching.clone();
    let hints = branching.take_hints(options.searches_freely(&model.branching));
    let branching = completed(model, options, &branching, objective, views);
    let search = search(model, options, &branching, helpers, objective, views)?;
    Ok(if hints.is_empty() { search } else { Box::new(WarmStart::new(hints, move || branching.strategy(), search)) })
}

/// The branching on all the variables, by the heuristic of the options.
fn completed(
    model: &Model,
    options: &Options,
    branching: &LoweredBranching,
    objective: Option<(&Objective, Target)>,
    views: &Views<'_>,
) -> LoweredBranching {
    let is_free = options.searches_freely(&model.branching);
    let stand_in = (!is_free && !model.branching.decides()).then_some(Heuristic::ConflictDriven);
    let branching = branching.completed(objective.map(|(_, target)| target.view), views);
    match options.heuristic.or(stand_in) {
        Some(heuristic) => branching.replaced_by(heuristic),
        None => branching,
    }
}

/// The move that searches from scratch.
fn search(
    model: &Model,
    options: &Options,
    branching: &LoweredBranching,
    (relaxer, improver): (Option<&Relaxer>, &Improver),
    objective: Option<(&Objective, Target)>,
    views: &mut Views<'_>,
) -> Result<Box<dyn Move>, Error> {
    let objective =
        objective.filter(|(_, target)| target.real_step.is_none()).map(|(of, target)| (of.minimized(), target.view));
    let relaxer = relaxer.map(|relaxer| match &objective {
        Some((expr, view)) => relaxer.minimizing(*view, expr, views),
        None => relaxer.clone(),
    });
    let improver = improver.aiming_at(objective.clone());
    if !options.searches_freely(&model.branching) {
        return Ok(relaxer
            .iter()
            .fold(steered(options, branching, &improver, views)?, |mover, relaxer| relaxer.prune(mover)));
    }
    let sum = objective.map(|(expr, view)| objective_sum(model, &expr, view, views));
    let mut free = FreeSearch::new(|| branching.strategy(), branching.decisions(), sum, options.emphasis)
        .probing(options.presolves);
    let shared = branching.clone();
    let completion: Completion = Arc::new(move || shared.strategy());
    if options.searches_locally {
        free = improver.add_local_search(free, options.emphasis, &completion);
    }
    if options.reads_neighborhoods {
        free = improver.add_neighborhoods(free, options.emphasis, &completion);
    }
    let rest = || Sequence::new().then(NoCreeping(ConflictDriven::new())).then(branching.strategy());
    Ok(match relaxer {
        Some(relaxer) => relaxer.guide(free, rest),
        None => Box::new(free),
    })
}

/// The stages of the branching, within the restarts and the neighbourhood of the options.
fn steered(
    options: &Options,
    branching: &LoweredBranching,
    improver: &Improver,
    views: &mut Views<'_>,
) -> Result<Box<dyn Move>, Error> {
    let explore = |(exploration, strategy): (Option<Exploration>, _)| match (exploration, &options.moves) {
        (None, Some(Moves::Custom(make))) => make(strategy),
        (None, Some(Moves::Ready(exploration))) => exploration.mover(strategy),
        _ => exploration.unwrap_or_default().mover(strategy),
    };
    let stages = branching.stages().into_iter().rev().map(explore);
    let mut mover = stages.reduce(|later, earlier| Box::new(Then::new(earlier, later))).expect("there is a stage");
    // A wrapper may act on each restart, so it gets none that it did not ask for.
    if options.wrapper.is_none() {
        mover = Box::new(Leaping::new(mover));
    }
    if let Some(restarts) = &options.restarts {
        mover = Box::new(WithRestarts::new(mover, restarts.clone()));
    }
    let Some(neighborhood) = &options.lns else { return Ok(mover) };
    let neighborhood = neighborhood.lower(views, branching.decisions(), improver);
    let lns = Lns::new(mover, neighborhood.map_err(|cause| OptionsError::Variables("lns", cause))?);
    Ok(Box::new(options.lns_failures.iter().cloned().fold(lns.counting(options.lns_counter), Lns::failures_per_round)))
}

/// `mover` within the move that the options [wrap](Options::wrap_move) around it, if any.
pub(super) fn wrapped(
    mover: Box<dyn Move>,
    model: &Model,
    options: &Options,
    views: &mut Views<'_>,
) -> Result<Box<dyn Move>, Error> {
    let Some((vars, wrap)) = &options.wrapper else { return Ok(mover) };
    let view = |expr: &Expr| model.validate(&expr.clone().eq(0)).and_then(|()| views.int(expr));
    let views = vars.iter().map(view).collect::<Result<_, _>>();
    Ok(wrap(mover, views.map_err(|cause| OptionsError::Variables("wrap_move", cause))?))
}
