//! The model: variables, constraints and an objective.

mod names;
mod objective;
mod real;
mod set;
mod variables;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use self::names::Names;
pub use self::objective::Objective;
pub use self::set::DeclaredSet;
use self::variables::Variables;
pub use self::variables::{Role, Variable};
use crate::{Constraint, ConstraintId, Error, Expr, Fault, IntVar, Kind};

/// A problem, as data.
///
/// No method that adds to it fails. The first mistake, such as an overflow or a variable of another model, is kept as
/// its [`error`](Self::error). Cloning is cheap, and a clone takes the handles that the original had at the time.
#[derive(Clone, Debug)]
pub struct Model {
    /// Each model that has added variables to this one, with the first variable that it added.
    lineage: Vec<(u32, u32)>,
    /// Shared by clones, to tell when one of them must start a lineage of its own.
    identity: Arc<()>,
    variables: Arc<Variables>,
    constraints: Arc<Vec<Kind>>,
    constraint_names: Arc<Names>,
    objective: Option<Objective>,
    error: Option<Error>,
}

impl Default for Model {
    fn default() -> Self {
        Self::new()
    }
}

impl Model {
    /// An empty model.
    pub fn new() -> Self {
        let (lineage, identity, variables, constraints, constraint_names) = Default::default();
        Self { lineage, identity, variables, constraints, constraint_names, objective: None, error: None }
    }

    /// The handle of the next variable.
    fn next_var(&mut self) -> IntVar {
        // The counter only tells models apart; no result depends on its value.
        static MODELS: AtomicU32 = AtomicU32::new(0);

        let index = self.variables.list.len() as u32;
        if self.lineage.is_empty() || Arc::strong_count(&self.identity) > 1 {
            self.identity = Arc::new(());
            self.lineage.push((MODELS.fetch_add(1, Ordering::Relaxed), index));
        }
        IntVar { model: self.lineage[self.lineage.len() - 1].0, index }
    }

    /// The handle of the variable at `index`, which is below [`var_count`](Self::var_count).
    #[inline]
    pub fn var(&self, index: usize) -> IntVar {
        let maker = self.lineage.partition_point(|&(_, first)| first as usize <= index) - 1;
        IntVar { model: self.lineage[maker].0, index: index as u32 }
    }

    /// Whether `var` is one of its variables.
    #[inline]
    pub fn owns(&self, var: IntVar) -> bool {
        var.index() < self.variables.list.len() && self.var(var.index()) == var
    }

    /// The first integer or Boolean variable with this name. It takes a pass over them all.
    pub fn find(&self, name: &str) -> Option<IntVar> {
        let ints = (0..self.var_count()).filter(|&index| self.variables.list[index].role == Role::Int);
        ints.map(|index| self.var(index)).find(|&var| self.name(var) == Some(name))
    }

    /// The variables alone, for what must outlive the constraints.
    pub fn without_constraints(&self) -> Self {
        Self { lineage: self.lineage.clone(), variables: Arc::clone(&self.variables), ..Self::new() }
    }

    /// Requires a constraint.
    pub fn post(&mut self, constraint: impl Into<Constraint>) -> ConstraintId {
        self.post_named("", constraint)
    }

    /// Requires a constraint, under a name that errors, explanations and engine descriptions use.
    pub fn post_named(&mut self, name: &str, constraint: impl Into<Constraint>) -> ConstraintId {
        let (id, mut constraint) = (ConstraintId(self.constraints.len() as u32), constraint.into());
        Arc::make_mut(&mut self.constraint_names).push(name);
        if let Err(fault) = self.validate(&constraint) {
            let error = self.error_in(id, fault);
            self.error.get_or_insert(error);
            constraint = true.into();
        }
        Arc::make_mut(&mut self.constraints).push(constraint.0);
        id
    }

    /// Puts another constraint in the place of one that is posted. If the new one has a fault, nothing changes.
    ///
    /// # Panics
    /// If it has no constraint `id`.
    pub fn replace(&mut self, id: ConstraintId, constraint: impl Into<Constraint>) -> Result<(), Error> {
        let constraint = constraint.into();
        self.validate(&constraint).map_err(|fault| self.error_in(id, fault))?;
        Arc::make_mut(&mut self.constraints)[id.index()] = constraint.0;
        Ok(())
    }

    /// Tells what would be wrong with `constraint` in this model, if anything.
    pub fn validate(&self, constraint: &Constraint) -> Result<(), Fault> {
        let mut outcome = Ok(());
        constraint.0.walk(|part| {
            let mut overflows = false;
            let mut look = |sum: &Expr| overflows |= sum.constant().is_none();
            match part {
                Kind::Linear { sum, .. } => look(sum),
                Kind::Member(member) => look(&member.0),
                Kind::Global { global, .. } => _ = global.map(look),
                Kind::Set(constraint) => _ = constraint.map(|_| (), look),
                Kind::Invalid(fault) => outcome = Err(fault.clone()),
                _ => {}
            }
            if overflows {
                outcome = Err(Fault::Overflow);
            }
            part.own_vars(|var| {
                if !self.owns(var) {
                    outcome = Err(Fault::Foreign);
                }
            });
        });
        outcome
    }

    /// Whether `expr` is sound. If not, the model keeps an error that says it is `what`.
    pub fn accept(&mut self, what: &str, expr: &Expr) -> bool {
        let outcome = self.validate(&expr.clone().eq(0));
        if let Err(fault) = &outcome {
            self.error.get_or_insert(Error::Model(format!("{what}: {fault}")));
        }
        outcome.is_ok()
    }

    /// The first mistake that was made in building it.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// The error that blames a constraint, by its name if it has one.
    pub fn error_in(&self, id: ConstraintId, fault: Fault) -> Error {
        let name = self.constraint_name(id).map_or_else(|| format!("#{}", id.index()), str::to_owned);
        Error::Constraint { id, name, fault }
    }

    /// The constraints, in the order that they were posted.
    pub fn constraints(&self) -> &[Kind] {
        &self.constraints
    }

    /// The constraint that was posted after `index` others.
    pub fn constraint_id(&self, index: usize) -> ConstraintId {
        ConstraintId(index as u32)
    }

    /// The name that a constraint was posted under.
    pub fn constraint_name(&self, id: ConstraintId) -> Option<&str> {
        self.constraint_names.get(id.index())
    }

    /// The number of constraints posted.
    pub fn constraint_count(&self) -> usize {
        self.constraints.len()
    }
}
