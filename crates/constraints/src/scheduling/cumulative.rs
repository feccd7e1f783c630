//! Posting a resource that tasks share up to a capacity.

use std::cmp::Reverse;

use conche_engine::{IntView, Poster};

use super::energy::Energy;
use super::timetable::Timetable;
use super::{DisjunctiveRules, Task, disjunctive};
use crate::Strength;
use crate::linear::at_most;
use crate::stand_ins::may_be_unbounded;

/// Posts that at all times the demands of the running tasks add up to at most `capacity`.
///
/// Durations, demands and the capacity are made at least 0. It prunes by time-tabling, and with
/// [`Strength::Bounds`] or [`Strength::Domain`] also by time-table edge finding. Tasks of which no two fit together
/// also get a [`disjunctive`], unless the strength is [`Strength::Value`].
///
/// # Panics
/// If `tasks` and `demands` differ in length.
pub fn cumulative(poster: &mut Poster<'_>, tasks: &[Task], demands: &[IntView], capacity: IntView, strength: Strength) {
    assert_eq!(tasks.len(), demands.len(), "each task has one demand");
    poster.clause([capacity.ge(0)]);
    let mut users = Vec::new();
    for (&task, &demand) in tasks.iter().zip(demands) {
        poster.clause([task.duration.ge(0)]);
        poster.clause([demand.ge(0)]);
        if poster.is_false(task.present) || poster.max(task.duration) <= 0 || poster.max(demand) <= 0 {
            continue;
        }
        if poster.max(demand) > poster.min(capacity) {
            at_most(&mut poster.when(task.present).when(task.duration.ge(1)), demand, capacity);
        }
        users.push((task, demand));
    }
    // Explanations take tasks in this order, and so need few.
    users.sort_by_key(|&(_, demand)| Reverse(poster.min(demand)));
    let (tasks, demands): (Vec<_>, Vec<_>) = users.into_iter().unzip();
    let total: i128 = demands.iter().map(|&demand| i128::from(poster.max(demand))).sum();
    if tasks.len() < 2 || total <= poster.min(capacity).into() {
        return;
    }

    // A capacity that may have no bound makes no two tasks clash.
    let is_bounded = !may_be_unbounded(poster, capacity);
    let clash = |pair: &&[IntView]| is_bounded && poster.min(pair[0]) + poster.min(pair[1]) > poster.max(capacity);
    let exclusive = 1 + demands.windows(2).take_while(clash).count();
    if strength != Strength::Value && exclusive >= tasks.len().min(3) {
        disjunctive(poster, &tasks[..exclusive], DisjunctiveRules::default());
        if exclusive == tasks.len() {
            return;
        }
    }
    poster.add(Timetable::new(&tasks, &demands, capacity));
    if matches!(strength, Strength::Bounds | Strength::Domain) {
        poster.add(Energy::new(&tasks, &demands, capacity));
    }
}
