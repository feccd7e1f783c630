//! Explanations for people: why a value is gone, and why there is no solution.
//!
//! A solver's own engine has merged and dropped constraints and keeps no log of its root. So each question is put to
//! the model lowered again as it was written, with each constraint and each assumption under a selector of its own.

use std::fmt;

use conche_engine::{Atom, Engine, IntView, Var};
use conche_lower::reals::{refine, relax};
use conche_lower::{Bindings, Relaxer, Views, lower};
use conche_presolve::Plan;
use conche_search::learn::{Backjumping, ClauseLearning};
use conche_search::moves::{DepthFirst, Move, WithRestarts};
use conche_search::{Diagnoser, Search};

use crate::{ConstraintId, Error, Heuristic, IntVar, Learner, Restarts, Schedule, Solver, Status};

/// Constraints and assumptions that are together enough for something, given the declared domains.
///
/// It displays as one to a line, by name, or by number where there is no name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The constraints, in the order that they were posted.
    pub constraints: Vec<ConstraintId>,
    /// The places of the assumptions in the last [`Solver::assume`], ascending.
    pub assumptions: Vec<usize>,
    /// Whether it is proved that none of them can be left out.
    pub is_minimal: bool,
    names: Vec<String>,
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.names.join("\n"))
    }
}

/// The answer to why there is no solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnosis {
    /// [`Status::Infeasible`] if there is a conflict, [`Status::Satisfied`] if there is a solution after all, and
    /// otherwise what stopped the search.
    pub status: Status,
    /// Constraints and assumptions that cannot all hold.
    pub conflict: Option<Explanation>,
}

impl Solver {
    /// Why propagation removes `value` from `var`, in the current scope and under the assumptions. Nothing if it does
    /// not, or if a limit stops it first. To ask about a node of the search, assume its decisions.
    ///
    /// A value outside the declared domain has an empty explanation. If propagation fails first, that explains it.
    pub fn why_not(&self, var: IntVar, value: i64) -> Result<Option<Explanation>, Error> {
        self.model.validate(&var.ge(0)).map_err(|fault| Error::Model(fault.to_string()))?;
        let (mut search, mut bindings, selectors) = self.rebuild()?;
        let x = Views::new(search.engine_mut().poster(), &mut bindings).var(var);
        Ok(Diagnoser::new(search, selectors).behind(x.ne(value)).map(|members| self.explanation(&members, false)))
    }

    /// Searches for a solution, in the current scope and under the assumptions, and explains the last conflict if
    /// there is none. The objective plays no part.
    ///
    /// The search learns as the options say, or by clauses if their learner does not explain.
    pub fn last_conflict(&self) -> Result<Diagnosis, Error> {
        self.diagnose(false)
    }

    /// [`last_conflict`](Self::last_conflict), shrunk until no member can be left out. If a limit or the stop flag
    /// ends that early, the conflict is not [marked minimal](Explanation::is_minimal).
    pub fn minimal_conflict(&self) -> Result<Diagnosis, Error> {
        self.diagnose(true)
    }

    fn diagnose(&self, shrinks: bool) -> Result<Diagnosis, Error> {
        let (search, _, selectors) = self.rebuild()?;
        let mut diagnoser = Diagnoser::new(search, selectors);
        Ok(match diagnoser.conflict() {
            Ok(mut members) => {
                let is_minimal = shrinks && diagnoser.shrink(&mut members);
                Diagnosis { status: Status::Infeasible, conflict: Some(self.explanation(&members, is_minimal)) }
            }
            Err(outcome) => Diagnosis { status: Status::of(outcome, false), conflict: None },
        })
    }

    /// A new search on the model as it was written, with a selector for each constraint and then each assumption.
    fn rebuild(&self) -> Result<(Search, Bindings, Vec<Atom>), Error> {
        let (mut model, mut engine) = (self.model.clone(), Engine::new());
        self.assumed.iter().for_each(|assumption| _ = model.post(assumption.clone()));
        engine.set_stop_flag(self.stop_flag());
        let selectors: Vec<Atom> = model.constraints().iter().map(|_| engine.poster().new_bool().atom()).collect();
        let first_own = engine.var_count();
        let mut plan = Plan::literal(&model);
        let mut bindings = lower(&model, &mut plan, &mut engine, |index| selectors[index])?;
        let relaxer = Relaxer::new(&model, &plan, &selectors, &bindings, &mut engine, self.options.relaxation);
        relax(&model, None, None, self.options.relaxation, &mut Views::new(engine.poster(), &mut bindings));

        // The model's branching may be greedy, and a proof is needed.
        let is_plain = |&var: &Var| engine.atom_behind(var).is_none() && !engine.is_ordinal(var);
        let views: Vec<IntView> = engine.vars().skip(first_own).filter(is_plain).map(Var::view).collect();
        let mover = DepthFirst::new(Heuristic::ConflictDriven.strategy(views));
        let mut search = Search::new(engine);
        let mover: Box<dyn Move> = Box::new(WithRestarts::new(mover, Restarts::new(Schedule::luby(100, 2))));
        search.set_move(relaxer.iter().fold(mover, |mover, relaxer| relaxer.prune(mover)));
        search.set_learner(match self.options.learner {
            Learner::Backjumping => Box::new(Backjumping::new()),
            Learner::DynamicBacktracking => Box::new(Backjumping::dynamic()),
            _ => Box::new(ClauseLearning::new()),
        });
        refine(&mut search, &model, &bindings);
        search.set_seed(self.options.seed);
        search.set_limits(self.options.limits.clone());
        Ok((search, bindings, selectors))
    }

    /// `members` are ascending, and number the constraints first and then the assumptions.
    fn explanation(&self, members: &[usize], is_minimal: bool) -> Explanation {
        let count = self.model.constraint_count();
        let (constraints, assumptions) = members.split_at(members.partition_point(|&member| member < count));
        let constraints: Vec<ConstraintId> = constraints.iter().map(|&index| self.model.constraint_id(index)).collect();
        let assumptions: Vec<usize> = assumptions.iter().map(|member| member - count).collect();
        let name = |&id: &ConstraintId| {
            self.model.constraint_name(id).map_or_else(|| format!("constraint #{}", id.index()), str::to_owned)
        };
        let names = constraints.iter().map(name).chain(assumptions.iter().map(|place| format!("assumption #{place}")));
        Explanation { names: names.collect(), constraints, assumptions, is_minimal }
    }
}
