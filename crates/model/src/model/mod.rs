//! The model: variables, constraints and an objective.

mod constraint_list;
mod editing;
mod flatten;
mod measures;
mod names;
mod objective;
mod origins;
mod posting;
mod range;
mod real;
mod set;
mod variables;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use smart_default::SmartDefault;

pub use self::constraint_list::ConstraintList;
use self::flatten::Flattened;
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
    /// The models that have added variables to this one, in their order.
    lineage: Vec<Ancestor>,
    /// Shared by clones, to tell when one of them must start a lineage of its own.
    identity: Arc<()>,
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

/// A model that made some of the variables of another: that one itself, or one that it was cloned from.
#[derive(Clone, Copy, Debug)]
struct Ancestor {
    model: u32,
    first_var: u32,
}

impl Model {
    /// An empty model.
    pub fn new() -> Self {
        Self::default()
    }

    /// The handle of the next variable.
    fn next_var(&mut self) -> IntVar {
        // The counter only tells models apart; no result depends on its value.
        static MODELS: AtomicU32 = AtomicU32::new(0);

        let index = self.variables.len() as u32;
        if self.lineage.is_empty() || Arc::strong_count(&self.identity) > 1 {
            self.identity = Arc::new(());
            self.lineage.push(Ancestor { model: MODELS.fetch_add(1, Ordering::Relaxed), first_var: index });
        }
        IntVar { model: self.lineage[self.lineage.len() - 1].model, index }
    }

    /// The handle of the variable at `index`, which is below [`var_count`](Self::var_count).
    #[inline]
    pub fn var(&self, index: usize) -> IntVar {
        let maker = self.lineage.partition_point(|ancestor| ancestor.first_var as usize <= index) - 1;
        IntVar { model: self.lineage[maker].model, index: index as u32 }
    }

    /// Whether `var` is one of its variables.
    #[inline]
    pub fn owns(&self, var: IntVar) -> bool {
        var.index() < self.variables.len() && self.var(var.index()).model == var.model
    }

    /// The first integer or Boolean variable with this name. It takes a pass over them all.
    pub fn find(&self, name: &str) -> Option<IntVar> {
        let ints = (0..self.var_count()).filter(|&index| self.variables[index].role == Role::Int);
        ints.map(|index| self.var(index)).find(|&var| self.name(var) == Some(name))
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
