//! Resources: tasks of which no two can overlap get a disjunctive, whose propagator reasons on sets of tasks. What kept
//! them apart stays, since learning uses its Booleans.

mod clashes;
mod disjunctions;

use std::cmp::Reverse;

use conche_model::constraints::{Task, disjunctive};
use conche_model::{Expr, IntVar, Kind, Model, Relation};
use conche_structure::{Resource, Sum, is_small};
use rustc_hash::FxHashMap;

use crate::{Changes, Context, Infeasible, Keeps, Step};

/// A task joins at most this many new resources, so that their size follows the model's. An open shop needs two.
const MOST_RESOURCES: u8 = 2;
/// Below this size, reasoning on sets adds too little to that on pairs.
const SMALLEST_CLIQUE: usize = 4;

#[derive(Default)]
pub(super) struct Resources {
    /// How many new resources each start has joined.
    joined: FxHashMap<IntVar, u8>,
}

/// The start of a task that takes place, and a positive duration that it has at least.
type Span = (IntVar, i64);

/// Tasks of which no two overlap.
struct Clique {
    /// One of the constraints that say so.
    source: usize,
    tasks: Vec<Span>,
}

/// What is sure to be used of a resource of the model.
struct Usage {
    constraint: usize,
    capacity: i64,
    /// Each task with its least demand.
    users: Vec<(Span, i64)>,
}

impl Step for Resources {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        let mut has_precedence = false;
        kind.walk(|part| has_precedence |= part.as_linear(Relation::AtMost).is_some_and(|sum| sum.terms().len() > 1));
        has_precedence || Resource::of(kind).is_some()
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        let read = |(index, kind)| Usage::of(model, index, Resource::of(kind)?);
        let stated: Vec<Usage> = model.constraints().iter().enumerate().filter_map(read).collect();
        let mut cliques = disjunctions::cliques(model, &stated);
        cliques.extend(clashes::cliques(model, &stated));
        cliques.sort_by_cached_key(|clique| Reverse(clique.tasks.iter().map(|task| task.1).sum::<i64>()));
        for Clique { source, tasks } in cliques {
            if tasks.iter().all(|(start, _)| self.joined.get(start) < Some(&MOST_RESOURCES)) {
                tasks.iter().for_each(|&(start, _)| *self.joined.entry(start).or_default() += 1);
                let tasks = tasks.into_iter().map(|(start, duration)| Task::new(start, duration));
                changes.implied.push((source, disjunctive(tasks)));
            }
        }
        Ok(changes)
    }
}

impl Usage {
    fn of(model: &Model, constraint: usize, resource: Resource<'_>) -> Option<Self> {
        let capacity = resource.read_capacity(|capacity| Some(-Sum::of(model, &-capacity.clone())?.least(model)?))?;
        let user = |task: &Task| {
            let (&[(1, start)], Some(0)) = (task.start.terms(), task.start.constant()) else { return None };
            if !is_time(model, start) || positive(model, &task.present).is_none() {
                return None;
            }
            let demand = resource.read_demand(task, |demand| positive(model, demand))?;
            Some(((start, positive(model, &task.duration)?), demand))
        };
        Some(Self { constraint, capacity, users: resource.tasks.iter().filter_map(user).collect() })
    }

    fn starts(&self) -> impl Iterator<Item = IntVar> {
        self.users.iter().map(|&((start, _), _)| start)
    }
}

fn is_time(model: &Model, var: IntVar) -> bool {
    let (min, max) = model.variables()[var.index()].bounds;
    is_small(min) && is_small(max)
}

/// The least value of `expr`, if that is positive.
fn positive(model: &Model, expr: &Expr) -> Option<i64> {
    Sum::of(model, expr)?.least(model).filter(|&least| least > 0)
}
