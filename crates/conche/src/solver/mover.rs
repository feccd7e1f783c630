//! Choosing the move that the options and the model's branching ask for.

use std::sync::Arc;

use conche_branching::LoweredBranching;
use conche_lower::Views;
use conche_portfolio::Budget;
use conche_reals::Relaxed;
use conche_search::lns::Lns;
use conche_search::moves::{Leaping, Move, Then, WarmStart, WithRestarts};
use conche_techniques::{Lineup, Mixed, ObjectiveSum, Relaxer};

use super::Target;
use crate::options::Moves;
use crate::{Error, Exploration, Expr, Heuristic, Model, Objective, Options, OptionsError};

/// The share of a [favoured](Options::favor) technique. The others have about 3 between them.
const FAVORED_SHARE: f64 = 20.0;

/// The linear relaxations of one engine.
#[derive(Clone)]
pub(super) struct Relaxations {
    pub(super) of_integers: Option<Relaxer>,
    pub(super) of_reals: Option<Relaxed>,
}

/// The move for solves with this objective. Free search may take the objective apart by the equations of `model`.
pub(super) fn mover(
    model: &Model,
    options: &Options,
    branching: &LoweredBranching,
    relaxations: &Relaxations,
    objective: Option<(&Objective, Target)>,
    views: &mut Views<'_>,
) -> Result<Box<dyn Move>, Error> {
    let mut branching = branching.clone();
    let hints = branching.take_hints(options.searches_freely(&model.branching));
    let branching = completed(model, options, &branching, objective, views);
    let search = search(model, options, &branching, relaxations, objective, views)?;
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
    relaxations: &Relaxations,
    objective: Option<(&Objective, Target)>,
    views: &mut Views<'_>,
) -> Result<Box<dyn Move>, Error> {
    let has_real_objective = objective.is_some_and(|(_, target)| target.real_step.is_some());
    let objective =
        objective.filter(|(_, target)| target.real_step.is_none()).map(|(of, target)| (of.minimized(), target.view));
    let relaxer = relaxations.of_integers.as_ref().map(|relaxer| match &objective {
        Some((expr, view)) => relaxer.minimizing(*view, expr, views),
        None => relaxer.clone(),
    });
    if !options.searches_freely(&model.branching) {
        let mover = steered(options, branching, views)?;
        return Ok(match relaxer {
            Some(relaxer) => relaxer.prune(mover),
            None => mover,
        });
    }
    let shared = branching.clone();
    let mut lineup = Lineup::new(Arc::new(move || shared.strategy()));
    if let Some((expr, view)) = objective {
        lineup.objective = Some(ObjectiveSum::new(model, &expr, view, views));
        lineup.decisions = branching.decisions().to_vec();
    }
    lineup.mixed = relaxations.of_reals.map(|relaxed| Mixed::new(relaxed, options.cutting_planes));
    // The relaxation of the integers cannot see a real objective.
    if !(has_real_objective && lineup.mixed.is_some()) {
        lineup.relaxer = relaxer.clone();
    }
    lineup.is_advised = model.branching.decides();
    lineup.emphasis = options.emphasis;
    lineup.budgets.extend(options.favorite.map(|technique| (technique, Budget::steady(FAVORED_SHARE))));
    let mut free = lineup.free_search(options.built_in());
    for make in options.techniques.iter().cloned() {
        free = free.with(move |problem| make(problem));
    }
    Ok(match relaxer {
        Some(relaxer) if relaxer.is_forced() => relaxer.prune(Box::new(free)),
        _ => Box::new(free),
    })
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
    // A wrapper may act on each restart, so it gets none that it did not ask for.
    if options.wrapper.is_none() {
        mover = Box::new(Leaping::new(mover));
    }
    if let Some(restarts) = &options.restarts {
        mover = Box::new(WithRestarts::new(mover, restarts.clone()));
    }
    let Some(neighborhood) = &options.lns else { return Ok(mover) };
    let neighborhood = neighborhood.lower(views, branching.decisions());
    let neighborhood = neighborhood.map_err(|cause| OptionsError::Variables("lns", cause))?;
    let mut lns = Lns::new(mover, neighborhood).counting(options.lns_counter);
    if let Some(failures) = &options.lns_failures {
        lns = lns.failures_per_round(failures.clone());
    }
    Ok(Box::new(lns))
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
