//! A model lowered as it is written, with each constraint under a selector of its own.
//!
//! Assuming the selectors switches the constraints on, and the assumptions that a failure rests on are a conflict.

use std::sync::{Arc, OnceLock};

use conche_engine::{Atom, Engine, IntView, Var};
use conche_search::learn::{Backjumping, ClauseLearning};
use conche_search::moves::{DepthFirst, Move, WithRestarts};
use conche_search::{DeadEnd, Goal, Outcome, Search, State};

use crate::lower::{Bindings, Views, lower};
use crate::presolve::Plan;
use crate::reals::refine;
use crate::{Error, Heuristic, IntVar, Learner, Restarts, Schedule, Solver, Status};

pub(super) struct Rebuild {
    search: Search,
    bindings: Bindings,
    /// One for each member: the constraints, and then the assumptions. They are ascending.
    selectors: Vec<Atom>,
}

impl Rebuild {
    pub(super) fn of(solver: &Solver) -> Result<Self, Error> {
        let (mut model, mut engine) = (solver.model.clone(), Engine::new());
        solver.assumed.iter().for_each(|assumption| _ = model.post(assumption.clone()));
        engine.set_stop_flag(solver.stop_flag());
        let selectors: Vec<Atom> = model.constraints.iter().map(|_| engine.poster().new_bool().atom()).collect();
        let first_own = engine.var_count();
        let bindings = lower(&model, &mut Plan::literal(&model), &mut engine, |index| selectors[index])?;

        // The model's branching may be greedy, and a proof is needed.
        let is_plain = |&var: &Var| engine.atom_behind(var).is_none() && !engine.is_ordinal(var);
        let views: Vec<IntView> = engine.vars().skip(first_own).filter(is_plain).map(Var::view).collect();
        let mover = DepthFirst::new(Heuristic::ConflictDriven.strategy(views));
        let mut search = Search::new(engine);
        search.set_move(Box::new(WithRestarts::new(mover, Restarts::new(Schedule::luby(100, 2)))));
        search.set_learner(match solver.options.learner {
            Learner::Backjumping => Box::new(Backjumping::new()),
            Learner::DynamicBacktracking => Box::new(Backjumping::dynamic()),
            _ => Box::new(ClauseLearning::new()),
        });
        refine(&mut search, &model, &bindings);
        search.set_seed(solver.options.seed);
        search.set_limits(solver.options.limits.clone());
        Ok(Self { search, bindings, selectors })
    }

    /// The members by which propagation removes `value` from `var`.
    pub(super) fn behind_removal(mut self, var: IntVar, value: i64) -> Option<Vec<usize>> {
        let x = Views::new(self.search.engine_mut().poster(), &mut self.bindings).var(var);
        if self.search.state().holds(x.ne(value)) {
            return Some(Vec::new());
        }
        let finding = Arc::new(OnceLock::new());
        self.search.set_move(Box::new(Inquiry { removal: x.ne(value), finding: Arc::clone(&finding) }));
        self.search.set_learner(Box::new(Backjumping::new()));
        let failure = self.conflict().ok();
        let member = |atom: &Atom| self.selectors.binary_search(atom).ok();
        finding.get().map(|decisions| decisions.iter().filter_map(member).collect()).or(failure)
    }

    pub(super) fn conflict(&mut self) -> Result<Vec<usize>, Status> {
        self.conflict_within(&(0..self.selectors.len()).collect::<Vec<_>>())
    }

    /// Those of `members` that a proof needs, or else how the search ended.
    fn conflict_within(&mut self, members: &[usize]) -> Result<Vec<usize>, Status> {
        self.search.begin(Goal::satisfy().assuming(members.iter().map(|&member| self.selectors[member])));
        match self.search.advance() {
            Outcome::Exhausted => {}
            other => return Err(Status::of(other, false)),
        }
        let mut failed = self.search.failed_assumptions().to_vec();
        failed.sort_unstable();
        Ok(members.iter().copied().filter(|&member| failed.binary_search(&self.selectors[member]).is_ok()).collect())
    }

    /// Leaves out one member after another, and tells whether all that remain are proved to be needed.
    pub(super) fn shrink(&mut self, members: &mut Vec<usize>) -> bool {
        // Switched off for good, a constraint costs the later searches nothing.
        let unused = (0..self.selectors.len()).filter(|member| members.binary_search(member).is_err());
        let mut poster = self.search.engine_mut().poster();
        unused.for_each(|member| poster.clause([!self.selectors[member]]));

        let mut is_minimal = true;
        for tried in members.clone() {
            if members.binary_search(&tried).is_err() {
                continue;
            }
            let others: Vec<usize> = members.iter().copied().filter(|&member| member != tried).collect();
            match self.conflict_within(&others) {
                Ok(smaller) => *members = smaller,
                Err(Status::Satisfied) => {}
                Err(Status::Unknown) => is_minimal = false,
                Err(_) => return false,
            }
        }
        is_minimal
    }
}

/// A move that searches nothing. At the fixpoint under the assumptions it notes which of them `removal` follows from.
struct Inquiry {
    removal: Atom,
    finding: Arc<OnceLock<Vec<Atom>>>,
}

impl Move for Inquiry {
    fn extend(&mut self, state: &mut State) -> bool {
        if state.holds(self.removal) {
            let levels = state.levels_behind(Some(self.removal));
            self.finding.get_or_init(|| levels.into_iter().map(|level| state.pinned()[level - 1]).collect());
        }
        state.pin(Atom::FALSE);
        true
    }

    fn repair(&mut self, state: &mut State, _: DeadEnd) -> Result<(), DeadEnd> {
        state.unpin_to(0);
        Err(DeadEnd::Abandoned(0))
    }
}
