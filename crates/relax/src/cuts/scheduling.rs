//! Energy and completion-time cuts for a resource.
//!
//! The tasks that must run within a window need no more energy than the window has. Its end is a constant, or
//! the makespan less a tail. And tasks that run one at a time
//! cannot all end early: for any set of them, `Σ p·end >= ((Σ p)² + Σ p²) / 2 + (least start)·Σ p` (Queyranne).

use super::Round;
use crate::column::{Affine, is_finite};
use crate::row::Draft;
use crate::structure::{Resource, Task};

/// At most this many release times are tried.
const MOST_RELEASES: usize = 16;
/// Larger durations and demands are left out, so that no product overflows.
const LARGEST: i64 = 1 << 30;

pub(super) fn separate(round: &mut Round<'_>, resource: &Resource, makespan: Option<Affine>) {
    let within_root = |task: &Task| {
        let (min, max) = task.start.range(round.columns);
        Task { window: (task.window.0.max(min), task.window.1.min(max)), ..*task }
    };
    let is_small = |task: &Task| task.duration <= LARGEST && task.demand <= LARGEST && is_finite(task.window.0);
    let tasks: Vec<Task> = resource.tasks.iter().map(within_root).filter(is_small).collect();
    let mut releases: Vec<i64> = tasks.iter().map(|task| task.window.0).collect();
    releases.sort_unstable();
    releases.dedup();
    for &release in releases.iter().step_by(releases.len().div_ceil(MOST_RELEASES).max(1)) {
        let later = || tasks.iter().copied().filter(|task| task.window.0 >= release);
        round.work += 40 * tasks.len() as u64;
        energy(round, later().filter(|task| is_finite(task.window.1)).collect(), release, resource.capacity);
        if let Some(makespan) = makespan {
            energy_before(round, makespan, later().collect(), release, resource.capacity);
        }
        let is_alone = |task: &Task| task.is_present == Affine::constant(1) && task.demand > resource.capacity / 2;
        completion_times(round, later().filter(is_alone).collect(), release);
    }
}

/// The length of the prefix that is broken most, by the violations of all the prefixes.
fn best_prefix(violations: impl Iterator<Item = f64>) -> Option<usize> {
    violations.zip(1..).filter(|it| it.0 > 1e-4).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
}

fn energy(round: &mut Round<'_>, mut tasks: Vec<Task>, release: i64, capacity: i64) {
    let room = |task: &Task| (i128::from(task.window.1) + i128::from(task.duration) - i128::from(release)).max(0);
    tasks.sort_by_key(room);
    let mut used = 0.0;
    let violations = tasks.iter().map(|task| {
        used += (task.duration * task.demand) as f64 * task.is_present.value(round.point);
        used - capacity as f64 * room(task) as f64
    });
    let Some(length) = best_prefix(violations) else { return };
    let mut cut = Draft::default();
    cut.add_constant(-room(&tasks[length - 1]), capacity.max(0).into());
    tasks[..length].iter().for_each(|task| cut.add((task.duration * task.demand).into(), task.is_present));
    round.offer(cut);
}

/// The tasks of a set all run between the release and the makespan less the least of what must follow them.
fn energy_before(round: &mut Round<'_>, makespan: Affine, mut tasks: Vec<Task>, release: i64, capacity: i64) {
    let floor = makespan.range(round.columns).0;
    tasks.retain(|task| task.tail.is_some() && is_finite(floor));
    // If none of them is present, the row says that the makespan is at least this, so that must be true in any case.
    let idle = |task: &Task| {
        (i128::from(release) + i128::from(task.tail.unwrap_or(0)) - i128::from(task.duration)).min(floor.into())
    };
    tasks.sort_by_key(|task| std::cmp::Reverse(idle(task)));
    let (mut used, end) = (0.0, makespan.value(round.point));
    let violations = tasks.iter().map(|task| {
        used += (task.duration * task.demand) as f64 * task.is_present.value(round.point);
        used - capacity as f64 * (end - idle(task) as f64)
    });
    let Some(length) = best_prefix(violations) else { return };
    let mut cut = Draft::default();
    cut.add_constant(idle(&tasks[length - 1]), capacity.max(0).into());
    cut.add((-capacity.max(0)).into(), makespan);
    tasks[..length].iter().for_each(|task| cut.add((task.duration * task.demand).into(), task.is_present));
    round.offer(cut);
}

fn completion_times(round: &mut Round<'_>, mut tasks: Vec<Task>, release: i64) {
    // In terms of starts, each task adds its duration times the release and all that ran before it, in any order.
    let middle = |task: &Task| task.start.value(round.point) + task.duration as f64 / 2.0;
    tasks.sort_by(|a, b| middle(a).total_cmp(&middle(b)));
    let (mut time, mut shortfall, mut square) = (release as f64, 0.0, 0.0);
    let violations = tasks.iter().map(|task| {
        let duration = task.duration as f64;
        shortfall += duration * (time - task.start.value(round.point));
        (time, square) = (time + duration, square + duration * duration);
        shortfall / square.sqrt()
    });
    let Some(length) = best_prefix(violations) else { return };
    let (mut cut, mut time) = (Draft::default(), i128::from(release));
    for task in &tasks[..length] {
        cut.add_constant(task.duration.into(), time);
        cut.add((-task.duration).into(), task.start);
        time += i128::from(task.duration);
    }
    round.offer(cut);
}
