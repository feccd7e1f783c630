//! The model: variables, constraints, an objective and a branching, all as data.

pub(crate) mod constraint;
mod expr;
mod names;
mod nested;
mod real;
pub(crate) mod real_expr;
pub(crate) mod set;
mod var;
mod variables;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

pub use self::constraint::Constraint;
use self::constraint::Kind;
pub use self::expr::Expr;
use self::names::Names;
pub use self::real::RealVar;
pub use self::real_expr::RealExpr;
pub use self::set::{MAX_SET_SIZE, SetTerm, SetVar};
pub use self::var::{AnyVar, BoolVar, IntVar};
pub(crate) use self::variables::{Role, Variable, Variables};
use crate::error::{FOREIGN, Fault, OVERFLOW};
use crate::{Branching, Error, Options, Solver};

/// A posted constraint, known by its place in the order of posting. It does not know its model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstraintId(pub(crate) u32);

impl ConstraintId {
    /// How many constraints were posted before it.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An expression with a direction, for [`Solver::lexicographic`] and [`Solver::pareto_front`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Objective {
    pub(crate) expr: Expr,
    pub(crate) is_maximized: bool,
    /// If there is one, the expression is the code of a real, which has an order but no magnitude.
    pub(crate) real_step: Option<f64>,
}

impl Objective {
    /// Less is better.
    pub fn minimize(expr: impl Into<Expr>) -> Self {
        Self { expr: expr.into(), is_maximized: false, real_step: None }
    }

    /// More is better.
    pub fn maximize(expr: impl Into<Expr>) -> Self {
        Self { expr: expr.into(), is_maximized: true, real_step: None }
    }

    /// Whether more is better.
    pub fn is_maximized(&self) -> bool {
        self.is_maximized
    }

    /// The constraint that it is strictly better than `value`.
    pub fn better_than(&self, value: i64) -> Constraint {
        if let (Some(_), Some(codes)) = (self.real_step, self.expr.vars().next()) {
            let (real, value) = (RealVar { codes }, Expr::from(value));
            return if self.is_maximized { real.gt(value) } else { real.lt(value) };
        }
        if self.is_maximized { self.expr.clone().gt(value) } else { self.expr.clone().lt(value) }
    }

    pub(crate) fn minimized(&self) -> Expr {
        if self.is_maximized { -self.expr.clone() } else { self.expr.clone() }
    }
}

/// A problem. Posting propagates nothing: the work is done by a [`Solver`], which is built from it.
///
/// No method fails. The first mistake, such as an overflow or a variable of another model, is the error of
/// [`solver`](Self::solver). Cloning is cheap, and a clone takes the handles that the original had at the time.
#[derive(Clone, Debug)]
pub struct Model {
    /// Each model that has added variables to this one, with the first variable that it added.
    lineage: Vec<(u32, u32)>,
    /// Shared by clones, to tell when one of them must start a lineage of its own.
    identity: Arc<()>,
    pub(crate) variables: Arc<Variables>,
    pub(crate) constraints: Arc<Vec<Kind>>,
    constraint_names: Arc<Names>,
    pub(crate) objective: Option<Objective>,
    pub(crate) branching: Option<Branching>,
    pub(crate) error: Option<Error>,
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
        Self {
            lineage,
            identity,
            variables,
            constraints,
            constraint_names,
            objective: None,
            branching: None,
            error: None,
        }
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

    /// The handle of the variable at `index`.
    #[inline]
    pub(crate) fn var(&self, index: usize) -> IntVar {
        let maker = self.lineage.partition_point(|&(_, first)| first as usize <= index) - 1;
        IntVar { model: self.lineage[maker].0, index: index as u32 }
    }

    #[inline]
    pub(crate) fn owns(&self, var: IntVar) -> bool {
        var.index() < self.variables.list.len() && self.var(var.index()) == var
    }

    /// The objective, if there is one.
    pub fn objective(&self) -> Option<&Objective> {
        self.objective.as_ref()
    }

    pub(crate) fn is_maximized(&self) -> bool {
        self.objective().is_some_and(Objective::is_maximized)
    }

    /// The first integer or Boolean variable with this name. It takes a pass over them all.
    pub fn find(&self, name: &str) -> Option<IntVar> {
        let ints = (0..self.var_count()).filter(|&index| self.variables.list[index].role == Role::Int);
        ints.map(|index| self.var(index)).find(|&var| self.name(var) == Some(name))
    }

    /// The variables alone, for what must outlive the constraints.
    pub(crate) fn without_constraints(&self) -> Self {
        Self { lineage: self.lineage.clone(), variables: Arc::clone(&self.variables), ..Self::new() }
    }

    /// Requires a constraint.
    pub fn post(&mut self, constraint: impl Into<Constraint>) -> ConstraintId {
        self.post_named("", constraint)
    }

    /// Requires a constraint, under a name that errors, explanations and engine descriptions use.
    pub fn post_named(&mut self, name: &str, constraint: impl Into<Constraint>) -> ConstraintId {
        let (id, mut kind) = (ConstraintId(self.constraints.len() as u32), constraint.into().0);
        Arc::make_mut(&mut self.constraint_names).push(name);
        if let Err(cause) = self.check(&kind) {
            let error = self.error_in(id, cause);
            self.error.get_or_insert(error);
            kind = Constraint::from(true).0;
        }
        Arc::make_mut(&mut self.constraints).push(kind);
        id
    }

    pub(crate) fn replace(&mut self, index: usize, constraint: Constraint) {
        Arc::make_mut(&mut self.constraints)[index] = constraint.0;
    }

    pub(crate) fn check(&self, kind: &Kind) -> Result<(), Fault> {
        let mut outcome = Ok(());
        kind.walk(|part| {
            let sums = match part {
                Kind::Linear { sum, .. } => std::slice::from_ref(sum),
                Kind::Member(member) => std::slice::from_ref(&member.0),
                Kind::Global(global) => &global.args,
                Kind::Set(constraint) => &constraint.ints,
                Kind::Invalid(cause) => return outcome = Err(cause.clone()),
                _ => &[],
            };
            if sums.iter().any(|sum| sum.constant.get().is_none()) {
                outcome = Err(OVERFLOW.into());
            }
            part.own_vars(|var| {
                if !self.owns(var) {
                    outcome = Err(FOREIGN.into());
                }
            });
        });
        outcome
    }

    /// Whether `expr` is sound. If not, the model keeps an error that says it is `what`.
    pub(crate) fn accept(&mut self, what: &str, expr: &Expr) -> bool {
        let outcome = self.check(&expr.clone().eq(0).0);
        if let Err(cause) = &outcome {
            self.error.get_or_insert(Error::Model(format!("{what}: {cause}")));
        }
        outcome.is_ok()
    }

    pub(crate) fn error_in(&self, id: ConstraintId, cause: impl Into<String>) -> Error {
        let name = self.constraint_name(id).map_or_else(|| format!("#{}", id.index()), str::to_owned);
        Error::Constraint { id, name, cause: cause.into() }
    }

    /// The name that a constraint was posted under.
    pub fn constraint_name(&self, id: ConstraintId) -> Option<&str> {
        self.constraint_names.get(id.index())
    }

    /// The number of constraints posted.
    pub fn constraint_count(&self) -> usize {
        self.constraints.len()
    }

    /// Asks for the solution with the least `objective`, in place of any earlier objective.
    pub fn minimize(&mut self, objective: impl Into<Expr>) {
        self.set_objective(objective.into(), false);
    }

    /// Asks for the solution with the greatest `objective`, in place of any earlier objective.
    pub fn maximize(&mut self, objective: impl Into<Expr>) {
        self.set_objective(objective.into(), true);
    }

    fn set_objective(&mut self, expr: Expr, is_maximized: bool) {
        if self.accept("the objective", &expr) {
            self.objective = Some(Objective { expr, is_maximized, real_step: None });
        }
    }

    /// Says how to search, in place of any earlier branching. Without one, the solver chooses.
    pub fn branch(&mut self, branching: Branching) {
        if branching.exprs().all(|expr| self.accept("the branching", expr)) {
            self.branching = Some(branching);
        }
    }

    /// Builds a solver with the default options.
    pub fn solver(&self) -> Result<Solver, Error> {
        self.solver_with(Options::new())
    }

    /// Builds a solver. This is where the model is simplified, and its propagators are chosen.
    pub fn solver_with(&self, options: Options) -> Result<Solver, Error> {
        Solver::new(self.clone(), options)
    }
}
