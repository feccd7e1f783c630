//! Choosing the move that the options and the model's branching ask for.

use conche_engine::{IntView, Var};
use conche_search::State;
use conche_search::lns::Lns;
use conche_search::moves::{Move, Then, WithRestarts};
use conche_search::strategy::{Brancher, Sequence, VarSelector};

use super::Target;
use crate::branching::LoweredBranching;
use crate::free::{FreeSearch, objective_sum};
use crate::lower::Views;
use crate::options::Moves;
use crate::{Error, Exploration, Heuristic, Model, Objective, Options, ValueOrder, VarOrder};

/// The move for solves with this objective. Free search may take the objective apart by the equations of `model`.
pub(super) fn mover(
    model: &Model,
    options: &Options,
    branching: &LoweredBranching,
    objective: Option<(&Objective, Target)>,
    views: &mut Views<'_>,
) -> Result<Box<dyn Move>, Error> {
    let store = &views.poster;
    let is_objective = |var: Var| objective.is_some_and(|(_, target)| target.view.var() == var);
    let is_plain = |&var: &Var| store.atom_behind(var).is_none() && !store.is_ordinal(var) && !is_objective(var);
    let rest: Vec<IntView> = store.vars().filter(is_plain).map(Var::view).filter(|&x| !store.is_fixed(x)).collect();
    let mut decisions: Vec<IntView> =
        branching.views().filter(|x| !is_objective(x.var()) && !store.is_ordinal(x.var())).collect();
    if decisions.is_empty() {
        decisions.clone_from(&rest);
    }
    let is_of_set = views.parts_of_sets();
    let integers_then_sets = |all: &[IntView]| -> [Vec<IntView>; 2] {
        all.iter().partition::<Vec<_>, _>(|x| !is_of_set[x.var().index()]).into()
    };
    let is_steered = options.moves.is_some() || options.restarts.is_some() || options.lns.is_some();
    let is_free = options.is_free || !(is_steered || branching.decides() || options.heuristic.is_some());
    let stand_in = (!is_free && !branching.decides()).then_some(Heuristic::ConflictDriven);
    let branching = match options.heuristic.or(stand_in) {
        Some(heuristic) => &branching.replaced_by(heuristic, integers_then_sets(&decisions)),
        None => branching,
    };
    let finish = |given: Sequence| {
        let kinds = integers_then_sets(&rest).into_iter().filter(|views| !views.is_empty());
        kinds.fold(given, |so_far, views| so_far.then(Brancher::new(views, nearby_dom_wdeg, ValueOrder::Best)))
    };

    if is_free {
        if options.moves.is_some() {
            return Err(Error::Options("free search chooses its own moves, so it cannot be given one".into()));
        }
        let objective = objective.filter(|(_, target)| target.real_step.is_none());
        let sum = objective.map(|(objective, target)| objective_sum(model, &objective.minimized(), target.view, views));
        return Ok(Box::new(FreeSearch::new(
            || finish(branching.strategy()),
            &decisions,
            sum,
            options.presolves,
            options.emphasis,
        )));
    }
    let mut stages = branching.stages();
    let (last_exploration, last) = stages.pop().unwrap_or_default();
    let explore = |exploration: Option<Exploration>, strategy| match (exploration, &options.moves) {
        (None, Some(Moves::Custom(make))) => make(strategy),
        (None, Some(Moves::Ready(exploration))) => exploration.mover(strategy),
        _ => exploration.unwrap_or_default().mover(strategy),
    };
    let mut mover = explore(last_exploration, finish(last));
    for (exploration, strategy) in stages.into_iter().rev() {
        mover = Box::new(Then::new(explore(exploration, strategy), mover));
    }
    if let Some(restarts) = &options.restarts {
        mover = Box::new(WithRestarts::new(mover, restarts.clone()));
    }
    let Some(neighborhood) = &options.lns else { return Ok(mover) };
    let neighborhood = neighborhood.lower(model, views, &decisions);
    let lns = Lns::new(mover, neighborhood.map_err(|cause| Error::Options(format!("the neighbourhood: {cause}")))?);
    Ok(Box::new(options.lns_failures.iter().cloned().fold(lns, Lns::failures_per_round)))
}

/// Dom/wdeg among the first open variables, so that a dive through a huge model does not take quadratic time.
fn nearby_dom_wdeg(views: &[IntView], state: &mut State) -> IntView {
    const WINDOW: usize = 2048;

    VarOrder::DomWDeg.select(&views[..views.len().min(WINDOW)], state)
}
