//! The model: variables, constraints and an objective.

mod constraint_list;
mod editing;
mod flatten;
mod lineage;
mod measures;
mod names;
mod objective;
mod optional;
mod origins;
mod posting;
mod range;
mod real;
mod set;
mod variables;

use std::sync::Arc;

use smart_default::SmartDefault;

pub use self::constraint_list::ConstraintList;
use self::flatten::Flattened;
pub use self::lineage::Lineage;
pub use self::objective::Objective;
use self::origins::Origins;
pub use self::set::DeclaredSet;
use self::variables::Declarations;
pub use self::variables::{Role, Variable};
use crate::{ConstraintId, Error, Fault, IntVar, Subject};

/// A problem, as data.
///
/// No method that adds to it fails. The first mistake, such as an overflow or a variable of another model, is kept as
/// its [`error`](Self::error). Cloning is cheap, and a clone takes the handles that the original had at the time.
#[derive(Clone, Debug, SmartDefault)]
pub struct Model {
    lineage: Lineage,
    variables: Arc<Vec<Variable>>,
    declarations: Arc<Declarations>,
    constraints: ConstraintList,
    origins: Arc<Origins>,
    flattened: Arc<Flattened>,
    #[default(true)]
    traces_callers: bool,
    objective: Option<Objective>,
    error: Option<Error>,
}

impl Model {
    /// An empty model.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty model, whose first `count` variables will get the handles of those that `lineage` had.
    ///
    /// Unless exactly those variables are declared again, a handle will stand for another variable than it did.
    pub fn reviving(lineage: &Lineage, count: usize) -> Self {
        Self { lineage: lineage.revived(count), ..Self::new() }
    }

    /// What tells its handles from those of other models.
    pub fn lineage(&self) -> &Lineage {
        &self.lineage
    }

    /// The handle of the variable at `index`, which is below [`var_count`](Self::var_count).
    #[inline]
    pub fn var(&self, index: usize) -> IntVar {
        self.lineage.var(index)
    }

    /// Whether `var` is one of its variables.
    #[inline]
    pub fn owns(&self, var: IntVar) -> bool {
        var.index() < self.variables.len() && self.var(var.index()).model == var.model
    }

    /// The first integer or Boolean variable with this name. It takes a pass over them all.
    pub fn find(&self, name: &str) -> Option<IntVar> {
        self.declared_ints().find(|&var| self.name(var) == Some(name))
    }

    /// Its integer and Boolean variables, in the order that they were made.
    pub fn declared_ints(&self) -> impl Iterator<Item = IntVar> {
        (0..self.var_count()).filter(|&index| self.variables[index].role == Role::Int).map(|index| self.var(index))
    }

    /// The variables alone, for what must outlive the constraints.
    pub fn without_constraints(&self) -> Self {
        Self {
            lineage: self.lineage.clone(),
            variables: Arc::clone(&self.variables),
            declarations: Arc::clone(&self.declarations),
            ..Self::new()
        }
    }

    /// The first mistake that was made in building it.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// Keeps a mistake, if it is the first.
    pub(crate) fn refuse(&mut self, subject: Subject, fault: impl Into<Fault>) {
        self.error.get_or_insert_with(|| subject.has(fault).into());
    }

    /// The error that blames a constraint, by its name if it has one.
    pub fn error_in(&self, id: ConstraintId, fault: Fault) -> Error {
        let id = self.owner(id).unwrap_or(id);
        let name = match (self.constraint_name(id), self.location(id)) {
            (Some(name), _) => name.to_owned(),
            // Once parts and definitions take numbers too, a user cannot count up to it.
            (None, Some(place)) if !self.origins.owners.is_empty() => {
                format!("#{} at {}:{}", id.index(), place.file(), place.line())
            }
            (None, _) => format!("#{}", id.index()),
        };
        Error::Constraint { id, name, fault }
    }

    /// The constraints, in the order that they were posted.
    pub fn constraints(&self) -> &ConstraintList {
        &self.constraints
    }

    /// The source of the constraint at `index`. That is the one which was posted after `index` others, unless the model
    /// has been [edited](Self::replace_constraint).
    pub fn constraint_id(&self, index: usize) -> ConstraintId {
        self.constraints.source(index)
    }

    /// The name that a constraint was posted under.
    pub fn constraint_name(&self, id: ConstraintId) -> Option<&str> {
        self.origins.names.get(id.index())
    }

    /// The number of constraints: those posted, their parts, and the definitions of hidden variables.
    pub fn constraint_count(&self) -> usize {
        self.constraints.len()
    }
}
