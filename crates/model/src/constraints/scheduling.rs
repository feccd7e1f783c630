//! Tasks that share a resource.

use super::unequal;
pub use crate::formula::Task;
use crate::{Constraint, Expr, Global, Interval};

impl Task {
    /// A task that takes place, with a demand of 1. Its constraints make the duration at least 0.
    pub fn new(start: impl Into<Expr>, duration: impl Into<Expr>) -> Self {
        Self { start: start.into(), duration: duration.into(), demand: 1.into(), present: 1.into() }
    }

    /// Sets how much it uses of a [`cumulative`] resource, which makes that at least 0.
    pub fn demand(self, demand: impl Into<Expr>) -> Self {
        Self { demand: demand.into(), ..self }
    }

    /// Makes it optional: it takes place when `present` is true, or positive.
    pub fn only_if(self, present: impl Into<Expr>) -> Self {
        Self { present: present.into(), ..self }
    }
}

impl From<&Self> for Task {
    fn from(task: &Self) -> Self {
        task.clone()
    }
}

impl From<&Interval> for Task {
    fn from(interval: &Interval) -> Self {
        Self::new(interval.start(), interval.length()).only_if(interval.presence())
    }
}

impl From<Interval> for Task {
    fn from(interval: Interval) -> Self {
        Self::from(&interval)
    }
}

impl Interval {
    /// The task that uses this much of a [`cumulative`] resource during the interval.
    pub fn demand(&self, demand: impl Into<Expr>) -> Task {
        Task::from(self).demand(demand)
    }
}

pub(super) fn tasks_of<T: Into<Task>>(tasks: impl IntoIterator<Item = T>) -> Vec<Task> {
    tasks.into_iter().map(Into::into).collect()
}

/// No two tasks overlap. One of duration 0 may be anywhere. Demands play no part.
///
/// [`Strength::Value`](crate::Strength::Value) leaves out edge finding and the not-first and not-last rules.
#[doc(alias = "no_overlap")]
pub fn disjunctive<T: Into<Task>>(tasks: impl IntoIterator<Item = T>) -> Constraint {
    Constraint::global(Global::Disjunctive { tasks: tasks_of(tasks), is_strict: false })
}

/// Like [`disjunctive`], but a task of duration 0 is not inside another.
pub fn disjunctive_strict<T: Into<Task>>(tasks: impl IntoIterator<Item = T>) -> Constraint {
    Constraint::global(Global::Disjunctive { tasks: tasks_of(tasks), is_strict: true })
}

/// At all times, the demands of the running tasks add up to at most `capacity`, which is at least 0.
///
/// It prunes by time-tabling. [`Strength::Bounds`](crate::Strength::Bounds) adds time-table edge finding.
pub fn cumulative<T: Into<Task>>(tasks: impl IntoIterator<Item = T>, capacity: impl Into<Expr>) -> Constraint {
    Constraint::global(Global::Cumulative { capacity: capacity.into(), tasks: tasks_of(tasks) })
}

/// A resource that works in batches, such as an oven: a [`cumulative`] on which tasks that overlap start and end
/// together, and have the same entry of `families`.
pub fn batches<T: Into<Task>>(
    tasks: impl IntoIterator<Item = T>,
    families: impl IntoIterator<Item = usize>,
    capacity: impl Into<Expr>,
) -> Constraint {
    let (tasks, families): (_, Vec<usize>) = (tasks_of(tasks), families.into_iter().collect());
    if tasks.len() != families.len() {
        return unequal("batches", (tasks.len(), "tasks"), (families.len(), "families"));
    }
    let mut distinct = families.clone();
    distinct.sort_unstable();
    let families = families.iter().map(|family| distinct.partition_point(|other| other < family) as u32).collect();
    Constraint::parts([cumulative(&tasks, capacity), Constraint::global(Global::Batches { tasks, families })])
}
