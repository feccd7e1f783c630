//! Explanations for people: why a value is gone, and why there is no solution.
//!
//! A solver's own engine has merged and dropped constraints and keeps no log of its root. So each question is put to
//! the model lowered again as it was written, with each constraint and each assumption under a selector of its own.

use std::sync::Arc;

use conche_engine::{Engine, IntView, Var};
use conche_lower::{Switches, Views};
use conche_portfolio::Budget;
use conche_reals::switched_judge;
use conche_search::learn::{Backjumping, ClauseLearning};
use conche_search::{Diagnoser, Search, Verdict};
use conche_techniques::{BuiltIn, Lineup, Relaxer};

use crate::interruption::Interruption;
use crate::{ConstraintId, Error, Heuristic, IntVar, Learner, Solver, Status, Subject};

/// A line shows this many characters of a constraint.
const LONGEST_SHOWN: usize = 80;

/// The share of branch and cut, which has no objective to earn one by. Clauses take exponential time to prove a
/// shortage that one sum of rows shows, and to fill a tight plan.
const SHARE_OF_RELAXATION: f64 = 3.0;

/// Constraints and assumptions that are together enough for something, given the declared domains.
///
/// It displays as one to a line, by name, or else by the file and line that posted it.
#[derive(Clone, Debug, PartialEq, Eq, derive_more::Display)]
#[display("{}", names.join("\n"))]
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
        self.model.validate(&var.ge(0)).map_err(|fault| Subject::Argument("why_not").has(fault))?;
        let (mut search, judge, mut switches) = match self.rebuild() {
            Err(error) if error.as_stop().is_some() => return Ok(None),
            rebuilt => rebuilt?,
        };
        let x = Views::new(search.engine_mut().poster(), &mut switches.bindings).var(var);
        let members = Diagnoser::new(search, judge, switches.selectors).behind(x.ne(value));
        Ok(members.map(|members| self.explanation(&switches.posts, &members, false)))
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
        let (search, judge, mut switches) = match self.rebuild() {
            Err(error) if let Some(status) = error.as_stop() => return Ok(Diagnosis { status, conflict: None }),
            rebuilt => rebuilt?,
        };
        let mut diagnoser = Diagnoser::new(search, judge, switches.selectors.clone());
        Ok(match diagnoser.conflict() {
            Ok(mut members) => {
                let is_minimal =
                    shrinks && diagnoser.shrink(&mut members, |member, engine| switches.denial(member, engine));
                Diagnosis {
                    status: Status::Infeasible,
                    conflict: Some(self.explanation(&switches.posts, &members, is_minimal)),
                }
            }
            Err(outcome) => Diagnosis { status: Status::of(outcome, false), conflict: None },
        })
    }

    /// A new search on the model as it was written, with the judge of its leaves and a selector for each post and then
    /// each assumption.
    fn rebuild(&self) -> Result<(Search, impl FnMut(&mut Engine) -> Verdict + use<>, Switches), Error> {
        let interruption = Interruption::start(self.stop_flag().into(), self.options.limits.clone());
        let (mut model, mut engine) = (self.model.clone(), interruption.engine());
        model.trace_callers(false);
        self.assumed.iter().for_each(|assumption| _ = model.post(assumption.clone()));
        let (mut switches, lowered) = Switches::new(&model, &mut engine).map_err(|error| interruption.blame(error))?;
        let relaxer = Relaxer::new(lowered, &mut engine, self.options.relaxation);
        let judge = switched_judge(&mut switches, &mut engine, self.options.relaxation);
        interruption.finish(&mut engine)?;

        // The model's branching may be greedy, and a proof is needed.
        let is_plain = |&var: &Var| engine.atom_behind(var).is_none() && !engine.is_ordinal(var);
        let views: Vec<IntView> =
            engine.vars().skip(1 + switches.selectors.len()).filter(is_plain).map(Var::view).collect();
        let mut lineup = Lineup::new(Arc::new(move || Heuristic::ConflictDriven.strategy(views.clone())));
        lineup.relaxer = relaxer;
        lineup.budgets.push((BuiltIn::BranchAndCut, Budget::steady(SHARE_OF_RELAXATION)));
        let provers = [BuiltIn::ModelSearch, BuiltIn::ConflictDriven, BuiltIn::BranchAndCut, BuiltIn::LpConflicts];
        let mut search = Search::new(engine);
        search.set_move(Box::new(lineup.free_search(provers)));
        search.set_learner(match self.options.learner {
            Learner::Backjumping => Box::new(Backjumping::new()),
            Learner::DynamicBacktracking => Box::new(Backjumping::dynamic()),
            _ => Box::new(ClauseLearning::new()),
        });
        search.set_seed(self.options.seed);
        search.set_limits(self.options.limits.clone());
        Ok((search, judge, switches))
    }

    /// `members` are ascending, and are places in `posts`, which end with the assumptions.
    fn explanation(&self, posts: &[ConstraintId], members: &[usize], is_minimal: bool) -> Explanation {
        let count = posts.len() - self.assumed.len();
        let (constraints, assumptions) = members.split_at(members.partition_point(|&member| member < count));
        let constraints: Vec<ConstraintId> = constraints.iter().map(|&member| posts[member]).collect();
        let assumptions: Vec<usize> = assumptions.iter().map(|member| member - count).collect();
        let name = |&id: &ConstraintId| match (self.model.constraint_name(id), self.model.location(id)) {
            (Some(name), _) => name.to_owned(),
            // A loop posts many constraints from one line, and their text tells them apart.
            (None, Some(place)) => {
                let text = self.model.show(&self.model.constraints()[id.index()]);
                let rest = if text.chars().count() > LONGEST_SHOWN { "..." } else { "" };
                format!("{}:{}: {text:.LONGEST_SHOWN$}{rest}", place.file(), place.line())
            }
            (None, None) => format!("constraint #{}", id.index()),
        };
        let names = constraints.iter().map(name).chain(assumptions.iter().map(|place| format!("assumption #{place}")));
        Explanation { names: names.collect(), constraints, assumptions, is_minimal }
    }
}
