//! A model, and the solver that is built from it when one is first needed.
//!
//! Each addition to a live solver copies its model. So additions go to a draft, which the solver takes in all at once.

use std::ops::ControlFlow;

use conche::{
    Branching, Error, Expr, Limits, Model, Objective, Options, Solution, Solutions, Solver, StopFlag, Subject,
};

pub(crate) struct State {
    /// The model with the additions that the solver has not seen. There is one whenever there is no solver.
    draft: Option<Model>,
    solver: Option<Solver>,
    hints: Vec<(Expr, i64)>,
    scopes: usize,
    /// Why the solver refused a draft, and in how many scopes. It lacks those constraints, so it must not solve.
    refusal: Option<(Error, usize)>,
    /// Whether it is searched only once, so that nothing has to be taken back.
    pub(crate) is_single_use: bool,
    /// That one search. It is kept so that the answer does not wait for its memory to be freed.
    only_search: Option<Solutions<Solver>>,
    pub(super) options: Options,
    pub(crate) stop: StopFlag,
}

impl State {
    pub(crate) fn new() -> Self {
        let mut model = Model::new();
        model.trace_callers(false);
        Self::of(model, Vec::new(), 0)
    }

    fn of(model: Model, hints: Vec<(Expr, i64)>, seed: u64) -> Self {
        let stop = StopFlag::default();
        let options = Options::new().seed(seed).stop_flag(stop.clone());
        Self {
            draft: Some(model),
            solver: None,
            hints,
            scopes: 0,
            refusal: None,
            is_single_use: false,
            only_search: None,
            options,
            stop,
        }
    }

    /// The same problem, with no solver.
    pub(crate) fn copy(&mut self, seed: u64) -> Result<Self, Error> {
        Ok(Self::of(self.snapshot()?, self.hints.clone(), seed))
    }

    /// The model as it stands, with its objective and hints.
    pub(super) fn snapshot(&mut self) -> Result<Model, Error> {
        let mut model = if self.solver.is_some() { self.solver()?.model().clone() } else { self.draft()?.clone() };
        model.branch(if self.hints.is_empty() { Branching::default() } else { Branching::hints(self.hints.clone()) });
        Ok(model)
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
    pub(super) fn solver(&mut self) -> Result<&mut Solver, Error> {
        self.solver_within(Limits::new())
    }

    /// The same. If it has yet to be built, that ends at the limits or when the search is stopped.
    pub(super) fn solver_within(&mut self, limits: Limits) -> Result<&mut Solver, Error> {
        self.check()?;
        if self.solver.is_none() {
            let options = self.options.clone().limits(limits);
            self.solver = Some(self.snapshot()?.solver_with(options)?);
            self.draft = None;
        }
        let solver = self.solver.as_mut().expect("it was just built");
        if let Some(draft) = self.draft.take() {
            solver
                .extend(|model| *model = draft)
                .inspect_err(|error| self.refusal = Some((error.clone(), self.scopes)))?;
        }
        Ok(solver)
    }

    /// Calls `visit` with each solution until it breaks, and gives the solver for its status.
    pub(super) fn for_each(&mut self, visit: impl Fn(&Solution) -> ControlFlow<()>) -> Result<&Solver, Error> {
        self.solver()?;
        if let Some(solver) = self.solver.take_if(|_| self.is_single_use) {
            let search = self.only_search.insert(solver.into_solutions());
            let _ = search.try_for_each(|solution| visit(&solution));
            return Ok(search.solver());
        }
        let solver = self.solver()?;
        solver.for_each(visit);
        Ok(solver)
    }

    pub(crate) fn set_objective(&mut self, objective: Option<Objective>) -> Result<(), Error> {
        match (&self.solver, objective) {
            (None, Some(goal)) if goal.is_maximized() => self.add(|model| model.maximize(goal.expr())),
            (None, Some(goal)) => self.add(|model| model.minimize(goal.expr())),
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
