//! A resource that needs time between two tasks.

use std::sync::Arc;

use conche_domain::MAX_VALUE;

use super::Task;
use crate::{BadArgument, Between, Constraint, Global, Interval, Setups};

/// Of any two present intervals, one ends before the other starts. If that is the one at place `i`, and the other is at
/// `j`, there is at least `setup(i, j)` between them.
///
/// That holds for every pair, and not only for neighbours. The two are the same unless a setup takes longer than a
/// detour through a third task. It keeps a number for each pair, so for many tasks of few families use a
/// [`Machine`](crate::Machine).
pub fn disjunctive_with_setups<'a>(
    intervals: impl IntoIterator<Item = &'a Interval>,
    mut setup: impl FnMut(usize, usize) -> i64,
) -> Constraint {
    let tasks: Vec<Task> = intervals.into_iter().map(Task::from).collect();
    let mut refusal = None;
    let setups = Setups::new((0..tasks.len() as u32).collect(), tasks.len(), |from, to| {
        let time = if from == to { 0 } else { setup(from, to) };
        if time < 0 {
            refusal.get_or_insert(BadArgument::NegativeSetup { interval: from, time });
        } else if time > MAX_VALUE {
            refusal.get_or_insert(BadArgument::ValueOutOfRange);
        }
        time
    });
    match refusal {
        Some(cause) => Constraint::refused(cause),
        None => Constraint::global(Global::Sequence { tasks, setups: Arc::new(setups), between: Between::AllPairs }),
    }
}
