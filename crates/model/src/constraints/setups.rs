//! A resource that needs time between two tasks.

use super::{Task, disjunctive_strict};
use crate::{BadArgument, Constraint, Interval};

/// Of any two present intervals, one ends before the other starts. If that is the one at place `i`, and the other is at
/// `j`, there is at least `setup(i, j)` between them.
///
/// That holds for every pair, and not only for neighbours. The two are the same unless a setup takes longer than a
/// detour through a third task. The constraint is a [`disjunctive_strict`] and a choice of order for each pair.
pub fn disjunctive_with_setups<'a>(
    intervals: impl IntoIterator<Item = &'a Interval>,
    mut setup: impl FnMut(usize, usize) -> i64,
) -> Constraint {
    let intervals: Vec<&Interval> = intervals.into_iter().collect();
    let places = 0..intervals.len();
    let row = |i| places.clone().map(|j| (i != j).then(|| setup(i, j))).collect();
    let setups: Vec<Vec<Option<i64>>> = places.clone().map(row).collect();
    // Whatever follows a task, its least setup is needed, so that may count as part of the task.
    let least: Vec<i64> = setups.iter().map(|row| row.iter().flatten().copied().min().unwrap_or(0)).collect();
    if let Some(i) = least.iter().position(|&time| time < 0) {
        return Constraint::refused(BadArgument::NegativeSetup { interval: i, time: least[i] });
    }
    let longer = |(interval, least): (&&Interval, &i64)| {
        Task::new(interval.start(), interval.length() + least).only_if(interval.presence())
    };
    let mut parts = vec![disjunctive_strict(intervals.iter().zip(&least).map(longer))];
    for (i, j) in places.flat_map(|j| (0..j).map(move |i| (i, j))) {
        let time = |i: usize, j: usize| setups[i][j].unwrap_or(0);
        let before = |i: usize, j: usize| (intervals[i].end() + time(i, j)).le(intervals[j].start());
        if time(i, j) > least[i] || time(j, i) > least[j] {
            parts.push(intervals[i].if_both(intervals[j], before(i, j).or(before(j, i))));
        }
    }
    Constraint::parts(parts)
}
