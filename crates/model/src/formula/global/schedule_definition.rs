//! What each constraint on tasks means, as a test on values.

use conche_constraints::scheduling::{Between, Calendar, Setups};

use super::Task;
use super::definition::sorted;

impl Task<i64> {
    fn span(&self) -> (i128, i128) {
        (self.start.into(), i128::from(self.start) + i128::from(self.duration))
    }

    fn takes_time(&self) -> bool {
        self.present > 0 && self.duration > 0
    }
}

pub(super) fn run_one_at_a_time(tasks: &[Task<i64>], is_strict: bool) -> bool {
    let running = tasks.iter().filter(|task| task.present > 0 && (is_strict || task.duration > 0));
    tasks.iter().all(|task| task.duration >= 0) && sorted(running.map(Task::span)).is_sorted_by(|a, b| a.1 <= b.0)
}

pub(super) fn stay_within(tasks: &[Task<i64>], capacity: i64) -> bool {
    if capacity < 0 || tasks.iter().any(|task| task.duration < 0 || task.demand < 0) {
        return false;
    }
    let running = tasks.iter().filter(|task| task.takes_time());
    // At one time, the ends sort before the starts.
    let changes = sorted(running.flat_map(|task| [(task.span().0, task.demand), (task.span().1, -task.demand)]));
    let mut load = 0;
    changes.iter().all(|&(_, change)| {
        load += i128::from(change);
        load <= capacity.into()
    })
}

pub(super) fn avoid(tasks: &[Task<i64>], calendar: &Calendar) -> bool {
    let periods = calendar.periods();
    tasks.iter().filter(|task| task.takes_time()).map(Task::span).all(|(start, end)| {
        let begun = &periods[..periods.partition_point(|period| i128::from(period.start) < end)];
        begun.last().is_none_or(|period| i128::from(period.end) <= start)
    })
}

pub(crate) fn elapsed(start: i64, work: i64, calendar: &Calendar) -> i128 {
    let (mut now, mut left) = (i128::from(start), i128::from(work.max(0)));
    for period in calendar.periods().iter().filter(|period| period.end > start) {
        let open = (i128::from(period.start) - now).max(0);
        if left <= open {
            break;
        }
        left -= open;
        now = period.end.into();
    }
    now + left - i128::from(start)
}

/// The places of the present tasks, by start, end and place.
fn in_order(tasks: &[Task<i64>]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..tasks.len()).filter(|&place| tasks[place].present > 0).collect();
    order.sort_by_key(|&place| tasks[place].span());
    order
}

pub(super) fn leave_setups(tasks: &[Task<i64>], setups: &Setups, between: Between) -> bool {
    if !run_one_at_a_time(tasks, true) {
        return false;
    }
    let room = |a: usize, b: usize| tasks[b].span().0 - tasks[a].span().1;
    let is_before = |a: usize, b: usize| room(a, b) >= setups.of_tasks(a, b).into();
    let (order, longest) = (in_order(tasks), i128::from(setups.range().1));
    match between {
        Between::Neighbors => order.windows(2).all(|pair| is_before(pair[0], pair[1])),
        Between::AllPairs => order.iter().enumerate().all(|(rank, &a)| {
            let mut near = order[rank + 1..].iter().take_while(|&&b| room(a, b) < longest);
            near.all(|&b| is_before(a, b) || is_before(b, a))
        }),
    }
}

pub(crate) fn total_setup(tasks: &[Task<i64>], setups: &Setups) -> i128 {
    in_order(tasks).windows(2).map(|pair| i128::from(setups.of_tasks(pair[0], pair[1]))).sum()
}

pub(super) fn are_successors(tasks: &[Task<i64>], next: &[i64]) -> bool {
    let (mut expected, mut last): (Vec<i64>, _) = ((0..=tasks.len() as i64).collect(), tasks.len());
    for place in in_order(tasks).into_iter().chain([tasks.len()]) {
        expected[last] = place as i64;
        last = place;
    }
    next == expected
}

pub(super) fn run_in_batches(tasks: &[Task<i64>], families: &[u32]) -> bool {
    let running = tasks.iter().zip(families).filter(|(task, _)| task.takes_time());
    sorted(running.map(|(task, family)| (task.span(), family))).is_sorted_by(|a, b| a == b || a.0.1 <= b.0.0)
}
