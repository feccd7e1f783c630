//! A solution, which owns its values.

use std::fmt;
use std::ops::Index;
use std::sync::Arc;
use std::time::Duration;

use conche_model::{Model, Role};
use conche_reals::Enclosure;

use crate::{
    BoolVar, Error, Expr, Fault, IntSet, IntVar, Planned, RealInterval, RealVar, Replan, Routes, SetVar, Subject,
};

/// Which variables the solutions of one solver record, and where.
pub(crate) struct Layout {
    pub(crate) model: Model,
    pub(crate) vars: Vec<IntVar>,
    /// For each variable of the model, its place in `vars`.
    places: Vec<Option<u32>>,
}

impl Layout {
    pub(crate) fn new(model: &Model, vars: Vec<IntVar>) -> Self {
        let mut places = vec![None; model.var_count()];
        vars.iter().zip(0..).for_each(|(var, place)| places[var.index()] = Some(place));
        Self { model: model.without_constraints(), vars, places }
    }

    /// The number of variables that the model had.
    pub(crate) fn var_count(&self) -> usize {
        self.places.len()
    }
}

/// The values of the recorded variables in one solution. Index it with a variable: `solution[x]`.
///
/// Indexing panics for a variable that it does not record; [`get`](Self::get) does not.
#[derive(Clone, derive_more::Debug)]
#[debug("Solution({self})")]
pub struct Solution {
    pub(crate) layout: Arc<Layout>,
    pub(crate) values: Box<[i64]>,
    /// One for each real of the model.
    pub(crate) reals: Box<[Enclosure]>,
    pub(crate) objective: Option<i64>,
    pub(crate) bound: Option<i64>,
    pub(crate) real_objective: Option<f64>,
    pub(crate) real_bound: Option<f64>,
    pub(crate) time: Duration,
}

impl Solution {
    fn place(&self, var: IntVar) -> Option<&i64> {
        let place = self.layout.places.get(var.index()).copied()?? as usize;
        (self.layout.vars[place] == var).then(|| &self.values[place])
    }

    /// The name of a variable, which is empty if it has none.
    pub(crate) fn name_of(&self, var: IntVar) -> &str {
        self.layout.model.name(var).unwrap_or_default()
    }

    /// The value of a variable or an expression, if its variables are recorded, it is defined and it fits 64 bits.
    /// A constraint that compares no reals counts as 0 or 1.
    pub fn get(&self, expr: impl Into<Expr>) -> Option<i64> {
        let expr = expr.into();
        let Some(constant) = expr.constant() else {
            return self.layout.model.evaluate(&expr, |var| self.place(var).copied());
        };
        let add = |sum: i128, &(weight, var): &(i64, IntVar)| {
            sum.checked_add(i128::from(weight) * i128::from(*self.place(var)?))
        };
        expr.terms().iter().try_fold(constant.into(), add)?.try_into().ok()
    }

    /// The stops that each vehicle visits, in order. The vehicles that stay at home are left out.
    ///
    /// # Panics
    /// If it does not record the routes.
    pub fn tours(&self, routes: &Routes) -> Vec<Vec<usize>> {
        routes.tours(|next| self[next])
    }

    /// This plan of `tasks`, as the start for another that is made at the time `now`. Each is an interval, or a task
    /// with alternatives.
    ///
    /// # Errors
    /// If it does not record the variables of one.
    pub fn replan<T: Into<Planned>>(&self, now: i64, tasks: impl IntoIterator<Item = T>) -> Result<Replan, Error> {
        Replan::new(now, tasks, |expr| self.get(expr))
            .ok_or_else(|| Subject::Argument("replan").has(Fault::NotRecorded).into())
    }

    /// The value of a set variable, if it is recorded.
    pub fn set(&self, var: SetVar) -> Option<IntSet> {
        self.place(var.size())?;
        let members = self.layout.model.envelope(var)?.iter().zip(var.members());
        let mut elements = Vec::new();
        for (element, member) in members {
            elements.extend((*self.place(member)? == 1).then_some(element));
        }
        Some(elements.into_iter().collect())
    }

    pub(crate) fn enclosure(&self, var: RealVar) -> Option<Enclosure> {
        self.place(var.codes())?;
        self.layout.model.place_of_real(var).map(|place| self.reals[place])
    }

    /// The interval of a real variable, if it is recorded.
    ///
    /// The intervals form a box around the [point](Self::real), which propagation cannot refute.
    pub fn interval(&self, var: RealVar) -> Option<RealInterval> {
        self.enclosure(var).map(|enclosure| enclosure.interval)
    }

    /// The value of a real variable, if it is recorded. These values have passed the check of every constraint.
    pub fn real(&self, var: RealVar) -> Option<f64> {
        self.enclosure(var).map(|enclosure| enclosure.point)
    }

    /// The value of the objective, if the solve had an integer one.
    pub fn objective(&self) -> Option<i64> {
        self.objective
    }

    /// A value that the integer objective was proved not to beat, when this solution was found.
    pub fn bound(&self) -> Option<i64> {
        self.bound
    }

    /// The value of the objective at its point, if the solve had a real one. For a [divided](crate::Objective::divided_by)
    /// one, it is the value in units.
    pub fn real_objective(&self) -> Option<f64> {
        self.real_objective
    }

    /// A value that the real objective was proved not to beat, when this solution was found.
    pub fn real_bound(&self) -> Option<f64> {
        self.real_bound
    }

    /// How long its solve had searched when it was found.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// The model that it is of, with its variables and without its constraints.
    pub fn variables(&self) -> &Model {
        &self.layout.model
    }

    /// Each recorded integer or Boolean variable with its value.
    pub fn iter(&self) -> impl Iterator<Item = (IntVar, i64)> {
        let all = self.layout.vars.iter().copied().zip(self.values.iter().copied());
        all.filter(|(var, _)| self.layout.model.variables()[var.index()].role == Role::Int)
    }
}

impl Index<IntVar> for Solution {
    type Output = i64;

    #[track_caller]
    fn index(&self, var: IntVar) -> &i64 {
        self.place(var).expect("the solution does not record this variable: it is no output, or of another model")
    }
}

impl Index<BoolVar> for Solution {
    type Output = bool;

    #[track_caller]
    fn index(&self, b: BoolVar) -> &bool {
        if (self[b.var()] == 1) != b.is_negated() { &true } else { &false }
    }
}

/// Prints the variables that have a name, as `a = 1, b = 2, s = {1..3}`.
impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = &self.layout.model;
        let ints = self.iter().filter_map(|(var, value)| Some((model.name(var)?, value.to_string())));
        let sets = model.declared_sets().iter().filter(|set| !set.name.is_empty());
        let sets = sets.filter_map(|set| Some((&*set.name, self.set(set.var)?.to_string())));
        let reals = model.declared_reals();
        let reals = reals.filter_map(|var| Some((model.name(var.codes())?, format!("{:?}", self.real(var)?))));
        let mut named = ints.chain(sets).chain(reals).enumerate();
        named.try_for_each(|(index, (name, value))| write!(f, "{}{name} = {value}", if index == 0 { "" } else { ", " }))
    }
}
