//! Building a solver: presolve, lowering, and the choice of its search.

use std::sync::Arc;

use conche_engine::{Atom, Engine, IntView, Var};
use conche_search::Search;
use conche_search::learn::{AutoLearning, Backjumping, ClauseLearning, Learn, NoLearning};
use conche_search::moves::{DepthFirst, Move, WithRestarts};
use conche_search::strategy::Brancher;

use super::{Scopes, Status, Target};
use crate::branching::LoweredBranching;
use crate::error::{FOREIGN, Fault};
use crate::free::{FreeSearch, ObjectiveSum, objective_sum};
use crate::lower::{Views, lower};
use crate::presolve::Plan;
use crate::solution::Layout;
use crate::{Error, Learner, Model, Options, Solver, ValueOrder, VarOrder};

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
        let mut plan = if options.presolves { Plan::new(&model, &options) } else { Plan::literal(&model) };
        let mut bindings = lower(&model, &mut plan, &mut engine, |_| Atom::TRUE)?;

        let mut views = Views::new(engine.poster(), &mut bindings);
        let blame = |what: &'static str| move |cause: Fault| Error::Model(format!("{what}: {cause}"));
        let objective = model.objective.as_ref().map(|objective| {
            let view = views.int(&objective.expr).map_err(blame("the objective"))?;
            Ok(Target { view: if objective.is_maximized { -view } else { view }, is_maximized: objective.is_maximized })
        });
        let objective = objective.transpose()?;
        let branching = model.branching.as_ref().map(|branching| branching.lower(&mut views)).transpose();
        let branching = branching.map_err(blame("the branching"))?;

        let is_free = options.is_free || branching.is_none();
        let sum = model.objective.as_ref().zip(objective).filter(|_| is_free).map(|(objective, target)| {
            let expr = if objective.is_maximized { -objective.expr.clone() } else { objective.expr.clone() };
            objective_sum(&model, &expr, target.view, &mut views)
        });
        let mover = mover(&engine, &options, branching, sum, objective);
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
            altered: plan.altered,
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
        (_, Learner::Clauses) => Box::new(ClauseLearning::new()),
        (_, Learner::Auto) => Box::new(AutoLearning::default()),
    }
}

fn mover(
    engine: &Engine,
    options: &Options,
    branching: Option<LoweredBranching>,
    objective: Option<ObjectiveSum>,
    target: Option<Target>,
) -> Box<dyn Move> {
    let is_plain =
        |&var: &Var| engine.atom_behind(var).is_none() && target.is_none_or(|target| target.view.var() != var);
    let rest: Vec<IntView> = engine.vars().filter(is_plain).map(Var::view).filter(|&x| !engine.is_fixed(x)).collect();
    let given = || {
        let given = branching.as_ref().map(LoweredBranching::strategy).unwrap_or_default();
        given.then(Brancher::new(rest.clone(), VarOrder::DomWDeg, ValueOrder::Best))
    };
    match &options.restarts {
        Some(restarts) if !options.is_free => Box::new(WithRestarts::new(DepthFirst::new(given()), restarts.clone())),
        _ if branching.is_some() && !options.is_free => Box::new(DepthFirst::new(given())),
        _ => {
            let mut decisions: Vec<IntView> = branching.iter().flat_map(LoweredBranching::views).collect();
            decisions.retain(|x| target.is_none_or(|target| target.view.var() != x.var()));
            Box::new(FreeSearch::new(
                given,
                if decisions.is_empty() { &rest } else { &decisions },
                objective,
                options.presolves,
            ))
        }
    }
}
