//! Resources that are not always there.

use std::collections::BTreeMap;
use std::ops::Range;

use super::scheduling::tasks_of;
use super::{Task, cumulative};
use crate::{BadArgument, Calendar, Constraint, Global};

/// The times at which a capacity changes lie within this distance of 0.
const LATEST_CHANGE: i64 = 1 << 60;

/// No present task overlaps a period of `calendar`. One of duration 0 may be anywhere. Demands play no part.
///
/// For tasks that may stop and go on, see [`Model::pausing_interval`](crate::Model::pausing_interval).
pub fn avoid<T: Into<Task>>(tasks: impl IntoIterator<Item = T>, calendar: &Calendar) -> Constraint {
    Constraint::global(Global::Avoid { tasks: tasks_of(tasks), calendar: calendar.clone() })
}

/// Like [`cumulative`], where the capacity changes with time. Each of `shifts` is a period and what it adds to the
/// capacity, so the capacity is 0 outside them all. A negative amount takes some away, but no more than there is.
pub fn cumulative_over<T: Into<Task>>(
    tasks: impl IntoIterator<Item = T>,
    shifts: impl IntoIterator<Item = (Range<i64>, i64)>,
) -> Constraint {
    let steps = match steps(shifts) {
        Ok(steps) => steps,
        Err(cause) => return Constraint::refused(cause),
    };
    let (mut tasks, peak) = (tasks_of(tasks), steps.iter().map(|step| step.1).max().unwrap_or(0));
    let (first, last) = steps.first().zip(steps.last()).map_or((0, 0), |(first, last)| (first.0, last.0));
    let if_demanding = |task: &Task| match task.demand.as_constant() {
        Some(demand) => task.clone().only_if(if demand > 0 { task.present.clone() } else { 0.into() }),
        None => task.clone().only_if(task.present.clone().min(&task.demand)),
    };
    let outside = avoid(tasks.iter().map(if_demanding), &Calendar::new([i64::MIN..first, last..i64::MAX]));
    for pair in steps.windows(2).filter(|pair| pair[0].1 < peak) {
        tasks.push(Task::new(pair[0].0, pair[1].0 - pair[0].0).demand(peak - pair[0].1));
    }
    Constraint::parts([cumulative(tasks, peak), outside])
}

/// Each time at which the capacity changes, with the capacity from then on.
fn steps(shifts: impl IntoIterator<Item = (Range<i64>, i64)>) -> Result<Vec<(i64, i64)>, BadArgument> {
    let mut changes = BTreeMap::<i64, i128>::new();
    for (period, amount) in shifts.into_iter().filter(|shift| !shift.0.is_empty()) {
        for (time, change) in [(period.start, i128::from(amount)), (period.end, -i128::from(amount))] {
            let range = -LATEST_CHANGE..=LATEST_CHANGE;
            if !range.contains(&time) {
                return Err(BadArgument::OutOfRange { what: "an end of a shift".into(), value: time, range });
            }
            *changes.entry(time).or_default() += change;
        }
    }
    let (mut steps, mut level) = (Vec::new(), 0);
    for (time, change) in changes.into_iter().filter(|entry| entry.1 != 0) {
        level += change;
        let capacity = i64::try_from(level).map_err(|_| BadArgument::ValueOutOfRange)?;
        if capacity < 0 {
            return Err(BadArgument::NegativeCapacityFrom { time, capacity });
        }
        steps.push((time, capacity));
    }
    Ok(steps)
}
