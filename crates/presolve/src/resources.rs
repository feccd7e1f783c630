//! The resources that a model states, and the disjunctive ones that presolve adds to them.

use std::cmp::Reverse;

use conche_model::constraints::{Task, disjunctive};
use conche_model::{Constraint, Expr, Global, IntVar, Job, Kind, Model};
use rustc_hash::FxHashMap;

use crate::small::{LARGEST, is_small};

/// A task joins at most this many new resources, so that their size follows the model's. An open shop needs two.
const MOST_RESOURCES: u8 = 2;

/// A task that takes place, with a positive duration that it has at least.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub(super) start: IntVar,
    pub(super) duration: i64,
}

/// A resource of the model, with the tasks that are sure to use it.
pub(super) struct Resource {
    pub(super) constraint: usize,
    pub(super) capacity: i64,
    pub(super) users: Vec<User>,
}

/// A task on one resource, with the least that it demands there.
#[derive(Clone, Copy)]
pub(super) struct User {
    pub(super) task: Interval,
    pub(super) demand: i64,
}

impl Resource {
    pub(super) fn read(model: &Model, constraint: usize, kind: &Kind) -> Option<Self> {
        let Kind::Global { global, .. } = kind else { return None };
        let (tasks, capacity) = match &**global {
            Global::Disjunctive { tasks, .. } => (tasks, None),
            Global::Cumulative { tasks, capacity } => (tasks, Some(-least(model, &-capacity.clone())?)),
            _ => return None,
        };
        let positive = |expr: &Expr| least(model, expr).filter(|&least| least > 0);
        let user = |job: &Job| {
            let (&[(1, start)], Some(0)) = (job.start.terms(), job.start.constant()) else { return None };
            positive(&job.present).filter(|_| is_time(model, start))?;
            let demand = if capacity.is_some() { positive(&job.demand)? } else { 1 };
            Some(User { task: Interval { start, duration: positive(&job.duration)? }, demand })
        };
        Some(Self { constraint, capacity: capacity.unwrap_or(1), users: tasks.iter().filter_map(user).collect() })
    }
}

/// Tasks of which no two overlap.
pub(super) struct Clique {
    /// One of the constraints that say so.
    pub(super) source: usize,
    pub(super) tasks: Vec<Interval>,
}

impl Clique {
    /// Below this size, reasoning on sets adds too little to that on pairs.
    pub(super) const SMALLEST: usize = 4;
}

pub(super) fn is_time(model: &Model, var: IntVar) -> bool {
    let (min, max) = model.variables()[var.index()].bounds;
    -LARGEST <= min && max <= LARGEST
}

/// The least value of `expr` by the bounds of its variables, unless that is large.
pub(super) fn least(model: &Model, expr: &Expr) -> Option<i64> {
    let mut terms = expr.terms().to_vec();
    terms.sort_unstable_by_key(|term| term.1.index());
    let least = terms.chunk_by(|a, b| a.1 == b.1).try_fold(expr.constant()?, |sum, like| {
        let weight = like.iter().try_fold(0_i64, |sum, term| sum.checked_add(term.0))?;
        let (min, max) = model.variables()[like[0].1.index()].bounds;
        let bound = Some(if weight < 0 { max } else { min }).filter(|&bound| bound != i64::MIN && bound != i64::MAX)?;
        sum.checked_add(weight.checked_mul(bound)?)
    });
    least.filter(|&least| is_small(least))
}

/// The cliques as constraints with their sources, the longest first.
pub(super) fn from_cliques(mut cliques: Vec<Clique>) -> impl Iterator<Item = (usize, Constraint)> {
    cliques.sort_by_cached_key(|clique| Reverse(clique.tasks.iter().map(|task| task.duration).sum::<i64>()));
    let mut resources_of = FxHashMap::<IntVar, u8>::default();
    cliques.into_iter().filter_map(move |Clique { source, tasks }| {
        tasks.iter().all(|task| resources_of.get(&task.start) < Some(&MOST_RESOURCES)).then(|| {
            tasks.iter().for_each(|task| *resources_of.entry(task.start).or_default() += 1);
            (source, disjunctive(tasks.iter().map(|task| Task::new(task.start, task.duration))))
        })
    })
}
