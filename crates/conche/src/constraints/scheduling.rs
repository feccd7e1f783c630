//! Tasks that share a resource.

use conche_constraints::scheduling::{self, DisjunctiveRules};
use conche_engine::{IntView, Poster};

use super::{after, each_pair};
use crate::{Constraint, Expr, Strength};

/// Something that runs from its start up to, and not including, its start plus its duration.
///
/// ```
/// use conche::Model;
/// use conche::constraints::{Task, cumulative};
///
/// let mut model = Model::new();
/// let starts = model.ints("start", 2, 0..=2);
/// model.post(cumulative([Task::new(starts[0], 2).demand(3), Task::new(starts[1], 2).demand(2)], 4));
/// assert_eq!(model.solver()?.solutions().count(), 2);
/// # Ok::<(), conche::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Task {
    start: Expr,
    duration: Expr,
    demand: Expr,
    present: Expr,
}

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

fn fields<T: Into<Task>>(tasks: impl IntoIterator<Item = T>) -> impl Iterator<Item = Expr> {
    tasks.into_iter().map(Into::into).flat_map(|task| [task.start, task.duration, task.demand, task.present])
}

fn lowered(poster: &mut Poster<'_>, fields: &[IntView]) -> (Vec<scheduling::Task>, Vec<IntView>) {
    let lower = |&[start, duration, demand, present]: &[IntView; 4]| {
        (scheduling::Task::optional(start, duration, poster.bool_view(present.ge(1))), demand)
    };
    fields.as_chunks().0.iter().map(lower).unzip()
}

/// A task in a solution.
struct Run {
    start: i128,
    end: i128,
    demand: i128,
    is_present: bool,
}

fn runs(fields: &[i64]) -> Vec<Run> {
    let run = |task: &[i64; 4]| {
        let [start, duration, demand, present] = task.map(i128::from);
        Run { start, end: start + duration, demand, is_present: present > 0 }
    };
    fields.as_chunks().0.iter().map(run).collect()
}

/// No two tasks overlap. One of duration 0 may be anywhere. Demands play no part.
///
/// [`Strength::Value`] leaves out edge finding and the not-first and not-last rules.
pub fn disjunctive<T: Into<Task>>(tasks: impl IntoIterator<Item = T>) -> Constraint {
    one_at_a_time("disjunctive", fields(tasks), false)
}

/// Like [`disjunctive`], but a task of duration 0 is not inside another.
pub fn disjunctive_strict<T: Into<Task>>(tasks: impl IntoIterator<Item = T>) -> Constraint {
    one_at_a_time("disjunctive_strict", fields(tasks), true)
}

fn one_at_a_time(name: &'static str, fields: impl Iterator<Item = Expr>, is_strict: bool) -> Constraint {
    let post = move |poster: &mut Poster<'_>, v: &[IntView], strength| {
        let (tasks, mut rules) = (lowered(poster, v).0, DisjunctiveRules::default());
        if strength == Strength::Value {
            (rules.edge_finding, rules.not_first_not_last) = (false, false);
        }
        let post = if is_strict { scheduling::disjunctive_strict } else { scheduling::disjunctive };
        post(poster, &tasks, rules);
    };
    Constraint::custom(name, fields, post, move |v| {
        let is_exempt = |run: &Run| !run.is_present || (!is_strict && run.start == run.end);
        let runs = runs(v);
        runs.iter().all(|run| run.start <= run.end)
            && each_pair(&runs, |a, b| is_exempt(a) || is_exempt(b) || a.end <= b.start || b.end <= a.start)
    })
}

/// At all times, the demands of the running tasks add up to at most `capacity`, which is at least 0.
///
/// It prunes by time-tabling. [`Strength::Bounds`] adds time-table edge finding.
pub fn cumulative<T: Into<Task>>(tasks: impl IntoIterator<Item = T>, capacity: impl Into<Expr>) -> Constraint {
    let post = |poster: &mut Poster<'_>, v: &[IntView], strength| {
        let (tasks, demands) = lowered(poster, &v[1..]);
        scheduling::cumulative(poster, &tasks, &demands, v[0], strength);
    };
    Constraint::custom("cumulative", after([capacity.into()], fields(tasks)), post, |v| {
        let (capacity, runs) = (i128::from(v[0]), runs(&v[1..]));
        let load = |time| -> i128 {
            runs.iter().filter(|run| run.is_present && (run.start..run.end).contains(&time)).map(|run| run.demand).sum()
        };
        capacity >= 0 && runs.iter().all(|run| run.start <= run.end && run.demand >= 0 && load(run.start) <= capacity)
    })
}
