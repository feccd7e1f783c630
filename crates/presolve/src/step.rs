//! What a step of presolve reads, and what it returns.

use conche_domain::IntSet;
use conche_model::{Constraint, IntVar, Kind, Model};

use crate::Undo;

/// One reduction. It reads the model as the earlier steps have left it, and returns its changes.
pub trait Step {
    /// What its [effect](crate::Effect) is listed under. The default is the name of its type.
    fn name(&self) -> &'static str {
        let path = std::any::type_name::<Self>();
        let path = path.split_once('<').map_or(path, |(plain, _)| plain);
        path.rsplit_once("::").map_or(path, |(_, name)| name)
    }

    /// Which solutions it keeps.
    fn keeps(&self) -> Keeps;

    /// Whether it merges constraints, or adds some that span several. Then a propagator no longer has one source.
    fn regroups(&self) -> bool {
        false
    }

    /// Whether it runs again when another step has added, rewritten or removed this constraint. Any change of a
    /// domain wakes it too.
    fn wakes_on(&self, kind: &Kind) -> bool;

    /// Finds all that it can. It must not add again what it has added in an earlier run.
    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible>;
}

/// Which solutions a [`Step`] keeps, from the most to the fewest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keeps {
    /// All, on all the variables.
    Solutions,
    /// All, on the [observed](Context::is_observed) variables. Any other may change its meaning.
    #[default]
    Observed,
    /// An optimal one, or without an objective just one.
    Optimum,
}

/// A step has proved that the model has no solution.
#[derive(Clone, Copy, Debug)]
pub struct Infeasible {
    /// The index of one of the constraints to blame.
    pub constraint: usize,
}

/// What a [`Step`] reads.
#[derive(Debug)]
pub struct Context {
    pub(crate) model: Model,
    /// The variables of the objective and of the settings, each in place of its aliases.
    pub(crate) searched: Vec<IntVar>,
    pub(crate) is_observed: Vec<bool>,
}

impl Context {
    pub(crate) fn new(model: &Model, observed: &[IntVar]) -> Self {
        let mut searched: Vec<IntVar> = observed.iter().copied().filter(|&var| model.owns(var)).collect();
        if let Some(objective) = model.objective() {
            searched.extend(objective.expr().vars());
        }
        let mut is_observed: Vec<bool> = model.variables().iter().map(|variable| variable.is_output).collect();
        searched.iter().for_each(|var| is_observed[var.index()] = true);
        Self { model: model.clone(), searched, is_observed }
    }

    /// The model so far.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The variables that the objective or the search names.
    pub fn searched(&self) -> &[IntVar] {
        &self.searched
    }

    /// Whether `var` must keep its meaning: it is searched or an output, or stands for one.
    pub fn is_observed(&self, var: IntVar) -> bool {
        self.is_observed[var.index()]
    }
}

/// What a [`Step`] does to a model. Constraints go by the index that they had when it ran, and new ones are flat.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Changes {
    /// The constraints to drop.
    pub removed: Vec<usize>,
    /// The constraints to replace, each with its replacement.
    pub rewritten: Vec<(usize, Constraint)>,
    /// New constraints that stand for removed ones, each after the one whose source it takes.
    pub added: Vec<(usize, Constraint)>,
    /// New constraints that follow from the model, likewise.
    pub implied: Vec<(usize, Constraint)>,
    /// Variables with their new values.
    pub domains: Vec<(IntVar, IntSet)>,
    /// The way back, unless each solution of the changed model is one already.
    pub undo: Option<Undo>,
}
