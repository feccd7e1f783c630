//! What a technique can see and do in its turn.

use std::any::Any;
use std::sync::Arc;

use conche_engine::Interrupt;
use conche_local::SearchSpace;
use conche_model::{Assignment, IntVar, Kind};
use conche_search::State;
use conche_structure::Structure;

use crate::Problem;
use crate::problem::has_real_objective;

/// The work of reading one variable's value in the best solution.
const WORK_PER_VALUE: u64 = 4;

/// What the techniques of a solve have in common: the problem, the best solution, and what is known of the domains.
#[derive(Debug)]
pub struct Shared<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) state: &'a mut State,
    /// Whether another technique is in the middle of a dive, or the engine has no constraints yet.
    pub(crate) lacks_engine: bool,
    /// The value of the last solution that this technique was told of.
    pub(crate) known: &'a mut Option<i64>,
    pub(crate) spent: u64,
    /// The work of this turn that was for all the techniques.
    pub(crate) common_work: u64,
}

impl Shared<'_> {
    /// The problem.
    pub fn problem(&self) -> &Problem {
        self.problem
    }

    /// The one reading of the model, which leaves out its sets and reals.
    pub fn search_space(&mut self) -> Option<Arc<SearchSpace>> {
        let before = self.state.work();
        let space = self.problem.search_space(self.state);
        self.common_work += self.state.work() - before;
        space
    }

    /// Calls `read` with the structure of the whole presolved model: that of the [reading](Self::search_space), if that
    /// leaves nothing out. There is none for a real objective, whose values are codes that no sum of costs bounds.
    pub fn with_structure<T>(&mut self, read: impl FnOnce(&Structure) -> Option<T>) -> Option<T> {
        if has_real_objective(self.state) {
            return None;
        }
        if self.problem.model().constraints().iter().all(Kind::is_on_integers)
            && let Some(space) = self.search_space()
        {
            return read(space.structure());
        }
        read(&Structure::new(&self.problem.presolved_model()?))
    }

    /// What `read` makes of that structure. It is made once for each type, so techniques can share a reading.
    pub fn reading<T: Any + Send + Sync>(&mut self, read: impl FnOnce(&Structure) -> Option<T>) -> Option<Arc<T>> {
        let problem = self.problem;
        problem.reading(|| self.with_structure(read))
    }

    /// The value of what is minimised in the best solution.
    pub fn best(&self) -> Option<i64> {
        self.state.best()
    }

    /// A value of it that no solution which is still wanted exceeds.
    pub fn greatest_objective(&self) -> Option<i64> {
        self.state.objective().map(|objective| self.state.root_max(objective))
    }

    /// Whether there is a solution, from this thread or from another.
    pub fn has_solution(&self) -> bool {
        self.state.has_solution()
    }

    /// Whether a candidate is of any use: the solve has no solution, or wants a better one.
    pub fn wants_candidates(&self) -> bool {
        self.state.rules_out_by_values() && (self.state.objective().is_some() || !self.has_solution())
    }

    /// The best solution of an integer objective, with 0 for each real, if this technique has not yet been told
    /// of it, or if its own last candidate has since been refuted.
    pub fn news(&mut self) -> Option<Assignment> {
        if *self.known == self.state.best() {
            return None;
        }
        let solution = self.problem.best_solution(self.state)?;
        *self.known = self.state.best();
        self.state.charge(WORK_PER_VALUE * self.problem.model().var_count() as u64);
        Some(solution)
    }

    /// Bounds that a variable of the model has in every solution that is still wanted.
    pub fn bounds(&self, var: IntVar) -> (i64, i64) {
        self.problem.bounds(self.state, var)
    }

    /// Counts work that was done outside the engine, in steps of a few nanoseconds.
    pub fn charge(&mut self, work: u64) {
        self.state.charge(work);
    }

    /// The work of this technique's earlier turns.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The work of the whole search so far.
    pub fn total_work(&self) -> u64 {
        self.state.work()
    }

    /// A number from the solver's seeded generator.
    pub fn seed(&mut self) -> u64 {
        self.state.random_below(u64::MAX)
    }

    /// What tells that the solve is to stop. A long turn should ask it now and then.
    pub fn interrupt(&self) -> &Interrupt {
        self.state.interrupt()
    }

    /// Whether memory is running out, so that nothing large should be built.
    pub fn is_short_of_memory(&self) -> bool {
        self.state.is_short_of_memory()
    }

    /// The search, at a fixpoint, unless another technique is using it or its constraints are not yet posted. A
    /// technique that needs it is then [idle](crate::Turn::Idle). It must leave the path as it found it.
    pub fn state(&mut self) -> Option<&mut State> {
        if self.lacks_engine { None } else { Some(self.state) }
    }
}
