//! Building a solver: presolve, lowering, and the choice of its search.

use std::sync::Arc;

use conche_engine::{Atom, Engine, IntView, Var};
use conche_search::Search;
use conche_search::learn::{Backjumping, ClauseLearning, Learn, NoLearning};
use conche_search::moves::{DepthFirst, Move, WithRestarts};
use conche_search::strategy::{Brancher, ConflictDriven, Sequence};

use super::{Scopes, Status, Target};
use crate::branching::LoweredBranching;
use crate::error::{FOREIGN, Fault};
use crate::lower::{Views, lower};
use crate::presolve::Plan;
use crate::solution::Layout;
use crate::{Error, Learner, Model, Options, Restarts, Schedule, Solver, ValueOrder, VarOrder};

impl Solver {
    pub(crate) fn new(model: Model, options: Options) -> Result<Self, Error> {
        if let Some(error) = &model.error {
            return Err(error.clone());
        }
        let mut engine = options.scheduler.as_ref().map_or_else(Engine::new, |make| Engine::with_scheduler(make()));
        engine.set_framework(options.framework);
        if let Some(stop) = &options.stop {
            engine.set_stop_flag(stop.clone());
        }
        let plan = if options.presolves { Plan::new(&model, |_| true) } else { Plan::literal(&model) };
        let mut bindings = lower(&model, plan, &mut engine, |_| Atom::TRUE)?;

        let mut views = Views::new(engine.poster(), &mut bindings);
        let blame = |what: &'static str| move |cause: Fault| Error::Model(format!("{what}: {cause}"));
        let objective = model.objective.as_ref().map(|objective| {
            let view = views.int(&objective.expr).map_err(blame("the objective"))?;
            Ok(Target { view: if objective.is_maximized { -view } else { view }, is_maximized: objective.is_maximized })
        });
        let objective = objective.transpose()?;
        let branching = model.branching.as_ref().map(|branching| branching.lower(&mut views)).transpose();
        let branching = branching.map_err(blame("the branching"))?;

        let mover = mover(&engine, &options, branching, objective);
        let mut search = Search::new(engine);
        search.set_seed(options.seed);
        search.set_learner(learner(&options));
        search.set_move(mover);
        Ok(Self {
            layout: layout(&model, &options)?,
            model,
            options,
            search,
            bindings,
            objective,
            target: None,
            scopes: Scopes::default(),
            assumptions: Vec::new(),
            status: Status::Unknown,
            has_solution: false,
        })
    }
}

pub(super) fn layout(model: &Model, options: &Options) -> Result<Arc<Layout>, Error> {
    let vars = options.recorded.clone().unwrap_or_else(|| model.outputs().collect());
    if !vars.iter().all(|&var| model.owns(var)) {
        return Err(Error::Options(format!("the recorded variables: {FOREIGN}")));
    }
    Ok(Arc::new(Layout::new(model, vars)))
}

fn learner(options: &Options) -> Box<dyn Learn> {
    match (&options.custom_learner, options.learner) {
        (Some(make), _) => make(),
        (_, Learner::None) => Box::new(NoLearning),
        (_, Learner::Backjumping) => Box::new(Backjumping::new()),
        (_, Learner::DynamicBacktracking) => Box::new(Backjumping::dynamic()),
        (_, Learner::Clauses | Learner::Auto) => Box::new(ClauseLearning::new()),
    }
}

fn mover(
    engine: &Engine,
    options: &Options,
    branching: Option<LoweredBranching>,
    objective: Option<Target>,
) -> Box<dyn Move> {
    let is_plain =
        |&var: &Var| engine.atom_behind(var).is_none() && objective.is_none_or(|objective| objective.view.var() != var);
    let rest: Vec<IntView> = engine.vars().filter(is_plain).map(Var::view).collect();
    let is_free = options.is_free || branching.is_none();
    let mut strategy = Sequence::new();
    if is_free {
        strategy = strategy.then(ConflictDriven::new());
    }
    let branching = branching.unwrap_or_default();
    let _ = branching.views();
    let strategy = strategy.then(branching.strategy()).then(Brancher::new(rest, VarOrder::DomWDeg, ValueOrder::Min));
    match options.restarts.clone().or(is_free.then(|| Restarts::new(Schedule::luby(100, 2)))) {
        Some(restarts) => Box::new(WithRestarts::new(DepthFirst::new(strategy), restarts)),
        None => Box::new(DepthFirst::new(strategy)),
    }
}
