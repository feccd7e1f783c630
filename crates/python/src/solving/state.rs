//! A model, and the solver that is built from it when one is first needed.
//!
//! Each addition to a live solver copies its model. So additions go to a draft, which the solver takes in all at once.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use conche::{
    Branching, Error, Expr, Limits, Model, Objective, Options, Recipe, Solution, Solutions, Solver, StopFlag, Subject,
    Tree,
};
use log::Log;

use super::Channel;

/// How a solver is built.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) options: Options,
    /// By how much each solution must beat the last.
    pub(crate) step: Option<i64>,
    /// How many nodes of the tree are drawn.
    pub(crate) tree_nodes: Option<usize>,
}

pub(crate) struct State {
    /// The model with the additions that the solver has not seen. There is one whenever there is no solver.
    draft: Option<Model>,
    solver: Option<Solver>,
    hints: Vec<(Expr, i64)>,
    /// What follows the hints.
    branching: Branching,
    pub(crate) scopes: usize,
    /// Why the solver refused a draft, and in how many scopes. It lacks those constraints, so it must not solve.
    refusal: Option<(Error, usize)>,
    /// Whether it is searched only once, so that nothing has to be taken back.
    pub(crate) is_single_use: bool,
    /// That one search. It is kept so that the answer does not wait for its memory to be freed.
    only_search: Option<Solutions<Solver>>,
    settings: Settings,
    /// What a gain of 1 adds to the integer value of the objective.
    unit_gain: Arc<AtomicI64>,
    /// The last search, and the solutions that were found before it and that nobody has taken.
    pub(super) last_search: Option<Arc<Channel>>,
    pub(super) untaken: VecDeque<Solution>,
    pub(super) tree: Option<Tree>,
    pub(crate) stop: StopFlag,
}

fn unit_gain(model: &Model) -> i64 {
    let unit = model.objective().and_then(Objective::denominator).map_or(1, |denominator| denominator.get() as i64);
    if model.objective().is_some_and(Objective::is_maximized) { unit } else { -unit }
}

impl State {
    /// The hints that `model` begins with are then the state's own, which can be replaced.
    pub(crate) fn of(mut model: Model) -> Self {
        model.trace_callers(false);
        let (mut hints, mut recipes) = (Vec::new(), model.branching().recipes());
        while let [Recipe::Hints { vars, values }, rest @ ..] = recipes {
            hints.extend(vars.iter().cloned().zip(values.iter().copied()));
            recipes = rest;
        }
        let branching = Branching::from_recipes(&model, recipes).expect("Python has no custom strategy");
        let (solver, scopes, refusal, is_single_use, only_search, settings, unit_gain, tree, stop) = Default::default();
        let draft = Some(model);
        Self {
            draft,
            solver,
            hints,
            branching,
            scopes,
            refusal,
            is_single_use,
            only_search,
            settings,
            unit_gain,
            last_search: None,
            untaken: VecDeque::new(),
            tree,
            stop,
        }
    }

    /// The same problem, with no solver and the default settings.
    pub(crate) fn copy(&mut self) -> Result<Self, Error> {
        let mut model = self.snapshot()?;
        model.branch(Branching::default());
        Ok(Self { hints: self.hints.clone(), branching: self.branching.clone(), ..Self::of(model) })
    }

    /// The model as it stands, with its objective, its hints and its branching.
    pub(crate) fn snapshot(&mut self) -> Result<Model, Error> {
        let mut model = if self.solver.is_some() { self.solver()?.model().clone() } else { self.draft()?.clone() };
        let hints = if self.hints.is_empty() { Branching::default() } else { Branching::hints(self.hints.clone()) };
        model.branch(hints.then(self.branching.clone()));
        self.unit_gain.store(unit_gain(&model), Ordering::Relaxed);
        Ok(model)
    }

    pub(crate) fn has_solver(&self) -> bool {
        self.solver.is_some()
    }

    pub(crate) fn hints(&self) -> &[(Expr, i64)] {
        &self.hints
    }

    /// The options of a solver for the model, within `limits`.
    pub(crate) fn options(&self, limits: Limits, logger: Option<Arc<dyn Log>>) -> Options {
        let mut options = self.settings.options.clone().stop_flag(self.stop.clone()).limits(limits);
        if let Some(step) = self.settings.step {
            let unit = Arc::clone(&self.unit_gain);
            options = options.cut(move |value| value.saturating_add(unit.load(Ordering::Relaxed).saturating_mul(step)));
        }
        match logger {
            Some(logger) => options.log_to(logger),
            None => options,
        }
    }

    /// Lets the solver go, with what it has learnt. No scope may be open.
    fn forget_solver(&mut self) -> Result<(), Error> {
        if self.solver.is_some() {
            self.draft = Some(self.snapshot()?);
            self.solver = None;
        }
        Ok(())
    }

    pub(crate) fn configure(&mut self, settings: Settings) -> Result<(), Error> {
        self.forget_solver().map(|()| self.settings = settings)
    }

    /// Adds a stage to the branching, or with `None` takes them all back.
    pub(crate) fn branch(&mut self, stage: Option<Branching>) -> Result<(), Error> {
        self.forget_solver()?;
        let Some(stage) = stage else {
            self.branching = Branching::default();
            return Ok(());
        };
        self.add(|model| model.branch(stage.clone()))?;
        self.branching = std::mem::take(&mut self.branching).then(stage);
        Ok(())
    }

    fn check(&self) -> Result<(), Error> {
        self.refusal.as_ref().map_or(Ok(()), |(error, _)| Err(error.clone()))
    }

    fn draft(&mut self) -> Result<&mut Model, Error> {
        self.check()?;
        if let (None, Some(solver)) = (&self.draft, &mut self.solver) {
            self.draft = Some(solver.extend(|model| model.clone())?);
        }
        Ok(self.draft.as_mut().expect("there is a draft or a solver"))
    }

    /// Adds to the model. After an error, it has the same solutions as before.
    pub(crate) fn add<T>(&mut self, add: impl FnOnce(&mut Model) -> T) -> Result<T, Error> {
        self.draft()?.try_add(add)
    }

    /// The solver, with all that has been added.
    pub(crate) fn solver(&mut self) -> Result<&mut Solver, Error> {
        self.solver_within(Limits::new(), None)
    }

    /// The same. If it has yet to be built, that ends at the limits or when the search is stopped.
    pub(super) fn solver_within(&mut self, limits: Limits, logger: Option<Arc<dyn Log>>) -> Result<&mut Solver, Error> {
        self.check()?;
        if self.solver.is_none() {
            let options = self.options(limits, logger);
            let mut solver = self.snapshot()?.solver_with(options)?;
            self.tree = self.settings.tree_nodes.map(|most| solver.record_tree(most));
            self.solver = Some(solver);
            self.draft = None;
        }
        let solver = self.solver.as_mut().expect("it was just built");
        if let Some(draft) = self.draft.take() {
            solver
                .extend(|model| *model = draft)
                .inspect_err(|error| self.refusal = Some((error.clone(), self.scopes)))?;
        }
        self.unit_gain.store(unit_gain(solver.model()), Ordering::Relaxed);
        Ok(solver)
    }

    /// Calls `visit` with each solution until it breaks, and gives the solver for its status.
    pub(super) fn for_each(&mut self, visit: impl Fn(&Solution) -> ControlFlow<()>) -> Result<&Solver, Error> {
        self.solver()?;
        if let Some(solver) = self.solver.take_if(|_| self.is_single_use) {
            let search = self.only_search.insert(solver.into_solutions());
            let _ = search.try_for_each(|solution| visit(&solution));
            search.solver().end_log();
            return Ok(search.solver());
        }
        let solver = self.solver()?;
        solver.for_each(visit);
        Ok(solver)
    }

    pub(crate) fn set_objective(&mut self, objective: Option<Objective>) -> Result<(), Error> {
        match (&self.solver, objective) {
            (None, Some(goal)) => self.add(|model| model.optimize(goal)),
            (_, objective) => self.solver()?.set_objective(objective),
        }
    }

    pub(crate) fn set_hints(&mut self, hints: Vec<(Expr, i64)>) -> Result<(), Error> {
        if self.solver.is_some() {
            self.solver()?.set_hints(hints.clone())?;
        } else {
            let model = self.draft()?;
            let check = |(x, _): &(Expr, i64)| model.validate(&x.clone().eq(0));
            hints.iter().try_for_each(check).map_err(|fault| Subject::Hint.has(fault))?;
        }
        self.hints = hints;
        Ok(())
    }

    pub(crate) fn push(&mut self) -> Result<(), Error> {
        self.solver()?.push();
        self.scopes += 1;
        Ok(())
    }

    /// Closes the last scope, which is open.
    pub(crate) fn pop(&mut self) {
        // The draft's variables outlive the scope. An error in its constraints goes with them.
        let _ = self.solver();
        self.refusal.take_if(|(_, scopes)| *scopes == self.scopes);
        self.scopes -= usize::from(self.solver.as_mut().is_some_and(Solver::pop));
    }
}
