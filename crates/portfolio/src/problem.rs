//! The problem of one solve, and the passage of values between its model and the engine.

use std::any::Any;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use conche_engine::{Atom, IntView};
use conche_local::{Jump, SearchSpace};
use conche_lower::{Binding, Bindings};
use conche_model::{Assignment, Checker, Constraint, Expr, IntVar, Kind, Model, Role, Routed};
use conche_presolve::Reduced;
use conche_search::State;
use conche_structure::Resource;

use crate::integer_part::integer_part;

/// The work of checking a variable or a constraint against its definition.
const WORK_PER_CHECK: u64 = 10;
/// Looking at an arc for so many nodes takes as long as posting one constraint.
const NODES_PER_ITEM: u64 = 50;
/// So does looking at so many pairs of tasks.
const PAIRS_PER_ITEM: u64 = 5;

/// What one solve is about. A search gets it [with its goal](conche_search::Goal::about).
#[derive(Debug, Default)]
pub struct Problem {
    lowered: Model,
    bindings: Bindings,
    assumed: Vec<Constraint>,
    /// What is minimised, or that nothing is, if that is not as the model has it.
    objective: Option<Option<Expr>>,
    /// The variables whose meaning presolve has changed, ascending.
    altered: Vec<IntVar>,
    reduced: Option<Arc<Reduced>>,
    /// These are made when they are first asked for, so that a short solve pays nothing.
    model: OnceLock<Model>,
    arcs: OnceLock<u64>,
    tasks: OnceLock<(u64, u64)>,
    /// How many of the constraints are clauses.
    clauses: OnceLock<u64>,
    space: OnceLock<Option<Arc<SearchSpace>>>,
    /// Each is an `Option<Arc<T>>`, for a type of its own.
    readings: Mutex<Vec<Box<dyn Any + Send>>>,
}

impl Problem {
    /// The problem that `model` states. `bindings` say what it was lowered to.
    pub fn new(model: Model, bindings: Bindings) -> Self {
        Self { lowered: model, bindings, ..Self::default() }
    }

    /// Says what presolve made of the model, before anything was added to that. Local search then reads this form.
    pub fn presolved(self, reduced: Arc<Reduced>) -> Self {
        Self { altered: reduced.postsolve.altered(), reduced: Some(reduced), ..self }
    }

    /// Requires these flat constraints too.
    pub fn assuming(self, assumed: Vec<Constraint>) -> Self {
        Self { assumed, ..self }
    }

    /// Minimises this flat expression, or nothing, in place of the model's objective.
    pub fn minimizing(self, objective: Option<Expr>) -> Self {
        Self { objective: Some(objective), ..self }
    }

    /// The model, with the assumptions and the objective of this solve.
    pub fn model(&self) -> &Model {
        self.model.get_or_init(|| {
            let mut model = self.lowered.clone();
            for assumption in &self.assumed {
                model.post(assumption.clone());
            }
            match &self.objective {
                Some(Some(objective)) => model.minimize(objective),
                Some(None) => model.set_objective(None).expect("there is no objective to refuse"),
                None => {}
            }
            model
        })
    }

    /// The number of its variables and constraints.
    pub fn size(&self) -> u64 {
        (self.lowered.var_count() + self.lowered.constraint_count()) as u64
    }

    /// What posting its constraints takes, in the same unit. A clause takes a small part of what a propagator does.
    pub(crate) fn size_to_post(&self) -> u64 {
        const CLAUSES_PER_ITEM: u64 = 16;

        let count = || self.lowered.constraints().iter().filter(|kind| matches!(kind, Kind::Clause(_))).count() as u64;
        let clauses = *self.clauses.get_or_init(count);
        self.size() - clauses + clauses / CLAUSES_PER_ITEM
    }

    /// What its routes add to the cost of starting an engine, in the same unit. Posting them looks at each arc. With a
    /// solution in hand, the engine is only worth starting if it can afford to `dive`, and so look at each for each
    /// node.
    pub(crate) fn size_of_routes(&self, dives: bool) -> u64 {
        let rules = || self.lowered.constraints().iter().filter_map(Kind::as_routed);
        let arcs = *self.arcs.get_or_init(|| rules().map(Routed::arcs).max().unwrap_or(0) as u64);
        if dives { arcs * arcs.isqrt().div_ceil(NODES_PER_ITEM) } else { arcs / 2 }
    }

    /// The same for its resources. Posting them looks at each task, and a dive at all the tasks of one for each of
    /// them.
    pub(crate) fn size_of_resources(&self, dives: bool) -> u64 {
        let sizes = || self.lowered.constraints().iter().filter_map(Resource::of).map(|it| it.tasks.len() as u64);
        let (tasks, pairs) = *self.tasks.get_or_init(|| (sizes().sum(), sizes().map(|size| size * size).sum()));
        if dives { tasks + pairs / PAIRS_PER_ITEM } else { tasks }
    }

    /// What presolve makes of the [model](Self::model), unless that overflows.
    pub(crate) fn presolved_model(&self) -> Option<Model> {
        self.reduced.as_ref().map_or_else(|| Some(self.model().clone()), |reduced| reduced.extended(self.model()))
    }

    /// The reading of the presolved model, if local search can use it. The first to ask pays, under a name of its own.
    pub fn search_space(&self, state: &mut State) -> Option<Arc<SearchSpace>> {
        let read = || {
            if has_real_objective(state) {
                return None;
            }
            let space = SearchSpace::new(&integer_part(&self.presolved_model()?)?)?;
            let technique = state.credit("reading the model");
            state.charge(space.work());
            state.credit(technique);
            Some(Arc::new(space))
        };
        self.space.get_or_init(read).clone()
    }

    /// What `read` gave when it was first asked for a `T`.
    pub(crate) fn reading<T: Any + Send + Sync>(&self, read: impl FnOnce() -> Option<T>) -> Option<Arc<T>> {
        let readings = || self.readings.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = readings().iter().find_map(|reading| reading.downcast_ref::<Option<Arc<T>>>()) {
            return known.clone();
        }
        let reading = read().map(Arc::new);
        readings().push(Box::new(reading.clone()));
        reading
    }

    /// The best solution of the search, as values of the model's variables. The search keeps no point for reals, so
    /// each is 0 in it, and there is none for a real objective.
    pub fn best_solution(&self, state: &State) -> Option<Assignment> {
        if state.best().is_none() || has_real_objective(state) {
            return None;
        }
        // A variable that is newer than another worker's solution has no value in it.
        let truth = |atom: Atom| Some(i64::from(atom.accepts(state.best_value(atom.var().view())?)));
        let of_slot = |view: IntView| Some(view.apply(truth(state.atom_behind(view.var())?)?));
        let value = |binding| match binding {
            Binding::View(view) => state.best_value(view).or_else(|| of_slot(view)),
            Binding::Atom { atom, low } => Some(low + truth(atom)?),
        };
        let mut solution = Assignment::default();
        solution.set_all(self.bindings.iter().map(value).collect::<Option<Vec<_>>>()?);
        self.lowered.declared_reals().for_each(|real| solution.set(real.codes(), 0));
        if let Some(reduced) = &self.reduced {
            reduced.postsolve.apply(&self.lowered, &mut solution);
        }
        Some(solution)
    }

    /// The atoms that give these variables these values, as far as the engine has them.
    pub fn fixing(&self, values: impl IntoIterator<Item = (IntVar, i64)>) -> Vec<Atom> {
        let plain = values.into_iter().filter(|&(var, _)| !self.is_altered(var) && self.role(var) == Role::Int);
        plain.flat_map(|(var, value)| self.atoms(var, value)).collect()
    }

    /// The atoms of a whole solution that has about these values, if local search finds one in so much work and it
    /// passes the check. This needs no propagator.
    pub(crate) fn complete(&self, values: &[(IntVar, i64)], work: u64, state: &mut State) -> Option<Vec<Atom>> {
        let mut jump = Jump::new(self.search_space(state)?, state.random_below(u64::MAX));
        let end = jump.work().saturating_add(work);
        let completed = jump.complete(values, |spent| spent < end && !state.interrupt().is_due());
        state.charge(jump.work() + WORK_PER_CHECK * self.size());
        let mut solution = completed?;

        let mut is_alias = vec![false; self.lowered.var_count()];
        for substitution in self.reduced.iter().flat_map(|reduced| reduced.postsolve.substitutions()) {
            substitution.iter().for_each(|(var, _)| is_alias[var.index()] = true);
        }
        let mut atoms = Vec::new();
        for var in (0..is_alias.len()).filter(|&index| !is_alias[index]).map(|index| self.lowered.var(index)) {
            if !self.admits(var, solution.get(var)) {
                return None;
            }
            atoms.extend(self.atoms(var, solution.get(var)));
        }
        if let Some(reduced) = &self.reduced {
            reduced.postsolve.apply(&self.lowered, &mut solution);
        }
        Checker::default().check(self.model(), &solution).ok()?;
        Some(atoms)
    }

    /// A variable of another model counts as an integer.
    pub(crate) fn role(&self, var: IntVar) -> Role {
        if self.lowered.owns(var) { self.lowered.variables()[var.index()].role } else { Role::Int }
    }

    fn declared_bounds(&self, var: IntVar) -> (i64, i64) {
        self.lowered.variables()[var.index()].bounds
    }

    pub(crate) fn admits(&self, var: IntVar, value: i64) -> bool {
        if !self.lowered.owns(var) {
            return false;
        }
        let (min, max) = self.declared_bounds(var);
        (min..=max).contains(&value) && value.unsigned_abs() <= conche_engine::FAR as u64
    }

    /// Bounds that hold in all that is left of the solve.
    pub(crate) fn bounds(&self, state: &State, var: IntVar) -> (i64, i64) {
        // Below the goal's decisions, the domains are those of some move's guesses.
        let is_at_top = state.level() <= state.base();
        match self.bindings[var] {
            _ if self.is_altered(var) => self.declared_bounds(var),
            Binding::View(view) if is_at_top => (state.min(view), state.max(view)),
            Binding::View(view) => (state.root_min(view), state.root_max(view)),
            Binding::Atom { atom, low } if is_at_top => {
                (low + i64::from(state.holds(atom)), low + i64::from(!state.holds(!atom)))
            }
            Binding::Atom { low, .. } => (low, low + 1),
        }
    }

    pub(crate) fn is_altered(&self, var: IntVar) -> bool {
        self.altered.binary_search_by_key(&var.index(), |other| other.index()).is_ok()
    }

    /// What `var` is in the engine, unless presolve has changed its meaning or it is of another model.
    pub fn binding(&self, var: IntVar) -> Option<Binding> {
        (self.lowered.owns(var) && !self.is_altered(var)).then(|| self.bindings[var])
    }

    pub(crate) fn view(&self, var: IntVar) -> Option<IntView> {
        if self.lowered.owns(var)
            && let Binding::View(view) = self.bindings[var]
        {
            return Some(view);
        }
        None
    }

    /// The atoms that give `var` this value. They are bounds, which any variable can take.
    pub(crate) fn atoms(&self, var: IntVar, value: i64) -> [Atom; 2] {
        match self.bindings[var] {
            Binding::View(view) => [view.ge(value), view.le(value)],
            Binding::Atom { atom, low } => [if value > low { atom } else { !atom }, Atom::TRUE],
        }
    }
}

pub(crate) fn has_real_objective(state: &State) -> bool {
    state.objective().is_some_and(|objective| state.is_ordinal(objective.var()))
}
