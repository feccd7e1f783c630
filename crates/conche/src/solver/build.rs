//! Building a solver: presolve, lowering, and the choice of its search.

use std::sync::Arc;
use std::time::{Duration, Instant};

use conche_engine::{Atom, Engine};
use conche_lower::{Bindings, Lowered, Views, bind, lower, lower_as_written};
use conche_presolve::{Effect, Reduced, Settings, presolve};
use conche_reals::{Boxes, relax};
use conche_search::learn::ClauseLearning;
use conche_search::{Goal, Search, Verdict};
use conche_techniques::Relaxer;

use super::mover::{Relaxations, mover, wrapped};
use super::{Scopes, Solver, Status, Target, Verifier, scheduling};
use crate::interruption::Interruption;
use crate::solution::Layout;
use crate::{Error, Expr, Fault, Learner, Limits, Model, Options, OptionsError, Subject};

impl Model {
    /// Builds a solver with the default options.
    pub fn solver(&self) -> Result<Solver, Error> {
        self.solver_with(Options::new())
    }

    /// Builds a solver. This is where the model is simplified, and its propagators are chosen.
    ///
    /// The options' stop flag and their limits on time and memory end that [with an error](Error::as_stop).
    pub fn solver_with(&self, options: Options) -> Result<Solver, Error> {
        if options.postpones(self) {
            match Solver::new(self.clone(), options.clone(), true) {
                // The objective or the branching may fit only within the bounds that the constraints give.
                Err(Error::Model(_)) => {}
                solver => return solver,
            }
        }
        Solver::new(self.clone(), options, false)
    }
}

/// Posts `model` to an empty engine, after presolve if the options ask for that. If it `postpones`, it makes only the
/// variables.
fn post(
    model: &Model,
    options: &Options,
    postpones: bool,
    interruption: &Interruption,
    engine: &mut Engine,
) -> Result<(Reduced, Bindings), Error> {
    if !options.presolves {
        let bindings = lower_as_written(model, engine, |_| Atom::TRUE).map_err(|error| interruption.blame(error))?;
        return Ok((Reduced::unchanged(model), bindings));
    }
    let mut settings = Settings::default();
    settings.observed.extend(model.branching.exprs().flat_map(Expr::vars));
    settings.observed.extend(options.recorded.iter().flatten());
    settings.observed.extend(options.wrapper.iter().flat_map(|(vars, _)| vars.iter().flat_map(Expr::vars)));
    settings.keeps_constraints_apart = options.scheduler.is_some();
    settings.interrupt = interruption.interrupt.clone();
    let reduced = presolve(model, &settings).map_err(|_| interruption.cause())?;
    let bindings = if postpones { bind(&reduced, engine) } else { lower(&reduced, engine) };
    Ok((reduced, bindings.map_err(|error| interruption.blame(error))?))
}

impl Solver {
    /// What each step of presolve has done, if anything. There is nothing once a later constraint has needed the model
    /// as it was written.
    pub fn presolve_effects(&self) -> &[Effect] {
        &self.reduced.effects
    }

    fn new(model: Model, options: Options, postpones: bool) -> Result<Self, Error> {
        let start = Instant::now();
        model.error().cloned().map_or(Ok(()), Err)?;
        options.check()?;
        if options.cut.is_some() && model.has_real_objective() {
            return Err(OptionsError::RealObjective("cut").into());
        }
        let interruption = Interruption::start(options.interrupt.clone().unwrap_or_default(), options.limits.clone());
        let mut engine = interruption.engine();
        engine.set_framework(options.framework);
        // The log tells lowering that the search is sure to learn. The learner sets it again for each solve.
        let is_free = options.searches_freely(&model.branching);
        engine.set_logging(options.learner == Learner::Clauses || (options.learner == Learner::Auto && is_free));
        let (reduced, mut bindings) = post(&model, &options, postpones, &interruption, &mut engine)?;
        engine.set_logging(false);

        let relaxer = Relaxer::new(Lowered::new(&reduced.model, &[], &bindings), &mut engine, options.relaxation);
        let relaxer = relaxer.map(|relaxer| relaxer.cutting(options.cutting_planes));
        let mut views = Views::new(engine.poster(), &mut bindings);
        let objective = model.objective().map(|objective| Target::of(objective, &mut views)).transpose()?;
        let branching = model.branching.lower(&model, &mut views);
        let branching = branching.map_err(|cause| Subject::Branching.has(cause))?;
        let model_vars = views.poster.var_count();
        let relaxed =
            relax(&model, Some(&reduced), objective.map(|target| target.view), options.relaxation, &mut views);
        let guide = relaxed.filter(|_| is_free);
        let branching = guide.into_iter().fold(branching, |rest, relaxed| rest.led_by(move || relaxed.guide()));
        let relaxations = Relaxations { of_integers: relaxer, of_reals: relaxed };
        let mover = mover(&model, &options, &branching, &relaxations, model.objective().zip(objective), &mut views)?;
        let mover = wrapped(mover, &model, &options, &mut views)?;
        let findings = scheduling::install(&model, &bindings, &options, &mut engine)?;
        interruption.finish(&mut engine)?;

        let mut search = Search::new(engine);
        if postpones {
            search.postpone();
        }
        search.set_seed(options.seed);
        search.set_learner(options.make_learner(ClauseLearning::new()));
        search.set_move(mover);
        if options.denies_uncovered {
            search.set_limits(options.limits.clone().nodes(0));
            search.begin(Goal::satisfy());
            search.advance(Verdict::accept);
            search.set_limits(Limits::new());
            findings.report.error().map_or(Ok(()), Err)?;
        }
        let mut solver = Self {
            verifier: Verifier::default(),
            boxes: Boxes::new(&model, &bindings, relaxed),
            branching,
            findings,
            relaxations,
            model_vars,
            assumed: Vec::new(),
            layout: layout(&model, &options)?,
            model,
            options,
            search,
            bindings,
            altered: reduced.postsolve.altered(),
            reduced: Arc::new(reduced),
            objective,
            target: None,
            is_own_goal: false,
            scopes: Scopes::default(),
            assumptions: Vec::new(),
            status: Status::Unknown,
            has_solution: false,
            several: None,
            built: start..Instant::now(),
            unpaid_time: start.elapsed(),
            earlier_time: Duration::ZERO,
            journal: None,
        };
        solver.log_build();
        Ok(solver)
    }
}

pub(super) fn layout(model: &Model, options: &Options) -> Result<Arc<Layout>, Error> {
    let vars = options.recorded.clone().unwrap_or_else(|| model.outputs().collect());
    if !vars.iter().all(|&var| model.owns(var)) {
        return Err(OptionsError::Variables("record", Fault::Foreign).into());
    }
    Ok(Arc::new(Layout::new(model, vars)))
}
