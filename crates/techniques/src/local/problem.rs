//! The problem of the current solve, and the passage of values between its model and the engine.

use std::sync::{Arc, Mutex};

use conche_engine::{Atom, IntView};
use conche_local::Structure;
use conche_model::{Assignment, Constraint, Expr, IntVar, Model};
use conche_presolve::Postsolve;
use conche_search::State;

use crate::lock::lock;
use conche_lower::{Binding, Bindings};

/// The work that a solve does before its model is read: this much, and more for each variable and constraint.
const HEAD_START: u64 = 6_000_000;
const WORK_PER_ITEM: u64 = 20;

/// What one solve is about.
#[derive(Debug)]
pub struct Problem {
    /// The model, with all that has been posted and not taken back.
    pub model: Model,
    /// What the solve assumes besides.
    pub assumed: Vec<Constraint>,
    /// What its variables are in the engine.
    pub bindings: Bindings,
    /// The variables whose meaning presolve has changed, ascending.
    pub altered: Vec<IntVar>,
    /// What gives those their values.
    pub postsolve: Postsolve,
    /// The [work](State::work) of the search when the solve begins.
    pub work: u64,
}

impl Problem {
    /// The best solution of the search, as values of the model's variables.
    pub(super) fn best_solution(&self, state: &State) -> Option<Assignment> {
        state.best()?;
        // A variable that is newer than another worker's solution has no value in it.
        let value_of = |view: IntView| state.best_value(view);
        let values = self.bindings.iter().map(|binding| match binding {
            Binding::View(view) => value_of(view).or_else(|| {
                let (atom, truth) =
                    (state.atom_behind(view.var())?, |atom: Atom| Some(atom.accepts(value_of(atom.var().view())?)));
                Some(view.apply(truth(atom)?.into()))
            }),
            Binding::Atom { atom, low } => Some(low + i64::from(atom.accepts(value_of(atom.var().view())?))),
        });
        let mut solution = Assignment::default();
        solution.set_all(values.collect::<Option<Vec<_>>>()?);
        self.postsolve.apply(&self.model, &mut solution);
        Some(solution)
    }

    pub(super) fn bounds(&self, state: &State, var: IntVar) -> (i64, i64) {
        match self.bindings[var] {
            _ if self.is_altered(var) => self.model.variables()[var.index()].bounds,
            Binding::View(view) => (state.min(view), state.max(view)),
            Binding::Atom { atom, low } => (low + i64::from(state.holds(atom)), low + i64::from(!state.holds(!atom))),
        }
    }

    /// Bounds that hold at every node. They show a limit that the model states as a constraint and not as a domain.
    pub(super) fn root_bounds(&self, state: &State, var: IntVar) -> (i64, i64) {
        match self.bindings[var] {
            Binding::View(view) if !self.is_altered(var) => (state.root_min(view), state.root_max(view)),
            _ => self.model.variables()[var.index()].bounds,
        }
    }

    pub(super) fn is_altered(&self, var: IntVar) -> bool {
        self.altered.binary_search_by_key(&var.index(), |other| other.index()).is_ok()
    }

    /// The atoms that give `var` this value. They are bounds, which any variable can take.
    pub(super) fn atoms(&self, var: IntVar, value: i64) -> [Atom; 2] {
        match self.bindings[var] {
            Binding::View(view) => [view.ge(value), view.le(value)],
            Binding::Atom { atom, low } => [if value > low { atom } else { !atom }, Atom::TRUE],
        }
    }
}

/// The number of a solve, and what it is about.
pub(super) type Solve = (u64, Arc<Problem>);

/// Reads the model of each solve, for one objective.
#[derive(Clone, Debug, Default)]
pub(super) struct Reader {
    solve: Arc<Mutex<Option<Solve>>>,
    objective: Option<(Expr, IntView)>,
    /// The structure, if there is one, and the number of the solve that it was read for.
    reading: Arc<Mutex<(u64, Option<Arc<Structure>>)>>,
}

impl Reader {
    pub(super) fn begin(&self, problem: Problem) {
        let mut solve = lock(&self.solve);
        *solve = Some((solve.as_ref().map_or(1, |last| last.0 + 1), Arc::new(problem)));
    }

    pub(super) fn aiming_at(&self, objective: Option<(Expr, IntView)>) -> Self {
        Self { solve: Arc::clone(&self.solve), objective, reading: Arc::default() }
    }

    /// The current solve, if it has this objective.
    pub(super) fn solve(&self, state: &State) -> Option<Solve> {
        lock(&self.solve).clone().filter(|_| state.objective() == self.objective.as_ref().map(|objective| objective.1))
    }

    /// The same, once it has done enough work to pay for reading its model.
    pub(super) fn long_solve(&self, state: &State) -> Option<Solve> {
        self.solve(state).filter(|(_, problem)| {
            let size = (problem.model.var_count() + problem.model.constraint_count()) as u64;
            state.work() >= problem.work + HEAD_START + WORK_PER_ITEM * size
        })
    }

    pub(super) fn structure(&self, (number, problem): &Solve, state: &mut State) -> Option<Arc<Structure>> {
        let mut reading = lock(&self.reading);
        if reading.0 != *number {
            let mut model = problem.model.clone();
            problem.assumed.iter().for_each(|assumption| _ = model.post(assumption.clone()));
            self.objective.iter().for_each(|objective| model.minimize(&objective.0));
            let is_for_goal = model.objective().is_some() == self.objective.is_some();
            *reading = (*number, is_for_goal.then(|| Structure::new(&model)).flatten().map(Arc::new));
            state.charge(reading.1.as_ref().map_or(0, |structure| structure.work()));
        }
        reading.1.clone()
    }
}
