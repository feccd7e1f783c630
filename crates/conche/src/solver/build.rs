//! Building a solver: presolve, lowering, and the choice of its search.

use std::sync::Arc;

use conche_engine::{Atom, Engine};
use conche_search::learn::ClauseLearning;
use conche_search::{Goal, Outcome, Search};

use super::mover::mover;
use super::{Scopes, Status, Target, scheduling};
use crate::error::FOREIGN;
use crate::lower::{Views, lower};
use crate::presolve::Plan;
use crate::reals::refine;
use crate::solution::Layout;
use crate::{Error, Limits, Model, Options, Solver};

impl Solver {
    pub(crate) fn new(model: Model, options: Options) -> Result<Self, Error> {
        if let Some(error) = &model.error {
            return Err(error.clone());
        }
        if options.cut.is_some() && model.objective.as_ref().is_some_and(|objective| objective.real_step.is_some()) {
            return Err(Error::Options("a real objective has its step, so it cannot be given a cut".into()));
        }
        let mut engine = Engine::new();
        engine.set_framework(options.framework);
        if let Some(stop) = &options.stop {
            engine.set_stop_flag(stop.clone());
        }
        let mut plan = if options.presolves { Plan::new(&model, &options) } else { Plan::literal(&model) };
        let mut bindings = lower(&model, &mut plan, &mut engine, |_| Atom::TRUE)?;

        let mut views = Views::new(engine.poster(), &mut bindings);
        let objective = model.objective.as_ref().map(|objective| Target::of(objective, &mut views)).transpose()?;
        let branching = model.branching.clone().unwrap_or_default().lower(&mut views);
        let branching = branching.map_err(|cause| Error::Model(format!("the branching: {cause}")))?;
        let model_vars = views.poster.var_count();
        let mover = mover(&model, &options, &branching, model.objective.as_ref().zip(objective), &mut views)?;
        let findings = scheduling::install(&model, &bindings, &options, &mut engine)?;

        let mut search = Search::new(engine);
        search.set_seed(options.seed);
        search.set_learner(options.make_learner(ClauseLearning::new()));
        search.set_move(mover);
        refine(&mut search, &model, &bindings);
        if options.denies_uncovered {
            search.set_limits(options.limits.clone().nodes(0));
            search.begin(Goal::satisfy());
            if search.advance() == Outcome::Interrupted {
                // The stop is meant for the solve.
                search.state().stop_flag().raise();
            }
            search.set_limits(Limits::new());
            findings.report.error().map_or(Ok(()), Err)?;
        }
        Ok(Self {
            branching,
            findings,
            model_vars,
            assumed: Vec::new(),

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
