//! Explanations for people: why a value is gone, and why there is no solution.
//!
//! A solver's own engine has merged and dropped constraints and keeps no log of its root. So each question is put to
//! a [`Rebuild`] of the model as it was written.

mod rebuild;

use std::fmt;

use self::rebuild::Rebuild;
use crate::{ConstraintId, Error, IntVar, Solver, Status};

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
        self.model.check(&var.ge(0).0).map_err(|cause| Error::Model(cause.into_owned()))?;
        Ok(Rebuild::of(self)?.behind_removal(var, value).map(|members| self.explanation(&members, false)))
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
        let mut rebuild = Rebuild::of(self)?;
        Ok(match rebuild.conflict() {
            Ok(mut members) => {
                let is_minimal = shrinks && rebuild.shrink(&mut members);
                Diagnosis { status: Status::Infeasible, conflict: Some(self.explanation(&members, is_minimal)) }
            }
            Err(status) => Diagnosis { status, conflict: None },
        })
    }

    /// `members` are ascending, and number the constraints first and then the assumptions.
    fn explanation(&self, members: &[usize], is_minimal: bool) -> Explanation {
        let count = self.model.constraint_count();
        let (constraints, assumptions) = members.split_at(members.partition_point(|&member| member < count));
        let constraints: Vec<ConstraintId> = constraints.iter().map(|&index| ConstraintId(index as u32)).collect();
        let assumptions: Vec<usize> = assumptions.iter().map(|member| member - count).collect();
        let name = |&id: &ConstraintId| {
            self.model.constraint_name(id).map_or_else(|| format!("constraint #{}", id.index()), str::to_owned)
        };
        let names = constraints.iter().map(name).chain(assumptions.iter().map(|place| format!("assumption #{place}")));
        Explanation { names: names.collect(), constraints, assumptions, is_minimal }
    }
}
