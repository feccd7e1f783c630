//! The resources of a round: the tasks that are not freed keep their order, and the freed ones stay in their window.
//!
//! The order comes from chaining (Policella, Smith, Cesta and Oddi): each task takes its units of the resource from
//! tasks that have ended, and must follow those. Tasks that no chain orders then always fit together. So the resource
//! itself is only needed for the window, since the freed tasks follow all that lies before it and precede the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use conche_model::constraints::{Task, cumulative, disjunctive};
use conche_model::{Constraint, Expr, Global, Kind};
use conche_structure::{Resource, are_same_tasks};

use super::freedom::Freedom;
use super::sequences::{Parts, Total, keep_setups};
use super::submodel::Extractor;

/// A machine with at most this many tasks in the window gets a Boolean for each pair, for clause learning to use.
const MOST_PAIRED: usize = 40;

/// A task as the solution has it.
#[derive(Clone, Copy)]
struct Placed<'a> {
    task: &'a Task,
    place: usize,
    start: i128,
    end: i128,
    /// 0 if it does not use the resource.
    demand: i128,
    is_free: bool,
}

/// Also requires the `totals` of setups, which are smaller where they are on the tasks of a resource.
pub(super) fn keep_orders(extractor: &mut Extractor<'_>, resources: &[(&Kind, Resource<'_>)], mut totals: Vec<&Kind>) {
    let placed: Vec<_> = resources.iter().map(|(_, resource)| place(extractor, resource)).collect();
    let freed = placed.iter().flatten().filter(|placed| placed.is_free && placed.demand > 0);
    let window =
        freed.fold((i128::MAX, i128::MIN), |(first, last), placed| (first.min(placed.start), last.max(placed.end)));
    for ((kind, resource), tasks) in resources.iter().zip(placed) {
        extractor.submodel.work += 30 * tasks.len();
        let (free, mut kept): (Vec<_>, Vec<_>) = tasks.iter().copied().partition(|placed| placed.is_free);
        kept.retain(|placed| placed.demand > 0);
        kept.sort_by_key(|placed| placed.start);
        let capacity = resource.capacity.map_or(Some(1), |capacity| extractor.solution.sum(capacity));
        let arcs = chain(&kept, capacity.unwrap_or(0));
        arcs.iter().for_each(|&(a, b)| extractor.require_at_most_zero(&overlap(kept[a].task, kept[b].task)));

        let may_be_empty = |it: &Placed<'_>| extractor.least(&it.task.duration) <= 0 && !extractor.is_absent(it.task);
        if resource.capacity.is_some_and(|capacity| extractor.freedom(capacity) > Freedom::Fixed)
            || (resource.is_strict && tasks.iter().any(may_be_empty))
            || (window.0 > window.1 && !free.is_empty())
        {
            extractor.require(kind, true, false);
            continue;
        }
        let window = if free.is_empty() { (i128::MAX, i128::MAX) } else { window };
        let inside = confine(extractor, resource, &free, &kept, &arcs, window);
        if let Some(setups) = resource.setups {
            let own: Vec<Total<'_>> = totals.iter().filter_map(|&total| total_on(resource, total)).collect();
            totals.retain(|total| total_on(resource, total).is_none());
            let places = |is_in: &dyn Fn(&&Placed<'_>) -> bool| kept.iter().filter(is_in).map(|it| it.place).collect();
            let parts = Parts {
                before: places(&|placed| placed.end <= window.0),
                window: free.iter().chain(&inside).map(|placed| placed.place).collect(),
                after: places(&|placed| placed.start >= window.1),
            };
            keep_setups(extractor, resource.tasks, setups, &own, parts);
        } else if !free.is_empty() {
            share(extractor, resource, &free, &inside);
        }
    }
    totals.into_iter().for_each(|total| extractor.require(total, true, false));
}

fn total_on<'a>(resource: &Resource<'_>, kind: &'a Kind) -> Option<Total<'a>> {
    let Global::TotalSetup { total, tasks, setups } = kind.as_global()? else { return None };
    are_same_tasks(resource.tasks, tasks).then_some((total, setups))
}

fn place<'a>(extractor: &Extractor<'_>, resource: &Resource<'a>) -> Vec<Placed<'a>> {
    let value = |x: &Expr| extractor.solution.sum(x).unwrap_or(0);
    let placed = |(place, task): (usize, &'a Task)| {
        let (start, duration) = (value(&task.start), value(&task.duration));
        let demand = if resource.capacity.is_some() { value(&task.demand) } else { 1 };
        // A duration that only follows the start, as that of a task that pauses does, leaves the task in its order.
        let follows = extractor.freedom(&task.duration) == Freedom::Sliding && extractor.least(&task.duration) > 0;
        let has_choice = [&task.demand, &task.present].iter().any(|x| extractor.freedom(x) > Freedom::Fixed)
            || (extractor.freedom(&task.duration) > Freedom::Fixed && !follows);
        Placed {
            task,
            place,
            start,
            end: start + duration,
            demand: if duration > 0 && value(&task.present) > 0 { demand } else { 0 },
            is_free: has_choice || extractor.freedom(&task.start) == Freedom::Free,
        }
    };
    resource.tasks.iter().enumerate().map(placed).collect()
}

/// What is at most 0 when `first` ends before `second` starts.
fn overlap(first: &Task, second: &Task) -> Expr {
    first.start.clone() + &first.duration - &second.start
}

/// The pairs of `tasks`, which are in the order of their starts, between which a unit of the resource passes. A task
/// takes the units that have been idle longest, which leaves it most room to move up.
fn chain(tasks: &[Placed<'_>], capacity: i128) -> Vec<(usize, usize)> {
    let (mut unused, mut holders, mut arcs) = (capacity, BinaryHeap::new(), Vec::new());
    for (place, placed) in tasks.iter().enumerate() {
        let mut needed = (placed.demand - unused).max(0);
        unused -= placed.demand - needed;
        while needed > 0
            && let Some(Reverse((end, holder, units))) = holders.pop()
        {
            arcs.push((holder, place));
            if units > needed {
                holders.push(Reverse((end, holder, units - needed)));
            }
            needed -= units;
        }
        holders.push(Reverse((placed.end, place, placed.demand)));
    }
    arcs
}

/// Keeps the `free` tasks between those before the window and those after it. Returns the kept tasks within it.
fn confine<'a>(
    extractor: &mut Extractor<'_>,
    resource: &Resource<'_>,
    free: &[Placed<'_>],
    kept: &[Placed<'a>],
    arcs: &[(usize, usize)],
    (first, last): (i128, i128),
) -> Vec<Placed<'a>> {
    let (is_before, is_after) = (|place: usize| kept[place].end <= first, |place: usize| kept[place].start >= last);
    // A task that a chain keeps behind another on its side needs no precedence of its own.
    let mut is_shielded = vec![false; kept.len()];
    for &(a, b) in arcs {
        is_shielded[a] |= is_before(a) && is_before(b);
        is_shielded[b] |= is_after(a) && is_after(b);
    }
    for place in (0..kept.len()).filter(|&place| !is_shielded[place] && (is_before(place) || is_after(place))) {
        for placed in free {
            let (border, task) = (kept[place].task, placed.task);
            let overlap = if is_before(place) { overlap(border, task) } else { overlap(task, border) };
            if placed.demand > 0 {
                extractor.require_at_most_zero(&overlap);
            } else {
                let sizes = [&task.present, &task.duration].into_iter().chain(resource.capacity.map(|_| &task.demand));
                let alternatives: Vec<Expr> = sizes.chain([&overlap]).map(|x| extractor.expr(x)).collect();
                let is_possible = |x: &Expr| !x.terms().is_empty() || x.constant() <= Some(0);
                extractor.post(Constraint::any(alternatives.into_iter().filter(is_possible).map(|x| x.le(0))));
            }
        }
    }
    (0..kept.len()).filter(|&place| !is_before(place) && !is_after(place)).map(|place| kept[place]).collect()
}

/// Posts the resource on the tasks of the window.
fn share(extractor: &mut Extractor<'_>, resource: &Resource<'_>, free: &[Placed<'_>], inside: &[Placed<'_>]) {
    let tasks: Vec<Task> = free.iter().chain(inside).map(|placed| placed.task.map(|x| extractor.expr(x))).collect();
    let is_paired = tasks.len() <= MOST_PAIRED;
    if let Some(capacity) = resource.capacity {
        let capacity = extractor.expr(capacity);
        return extractor.post(cumulative(tasks, capacity));
    }
    extractor.post(disjunctive(tasks));
    if !is_paired {
        return;
    }
    let is_plain = |placed: &&Placed<'_>| {
        placed.demand > 0
            && [&placed.task.duration, &placed.task.present].iter().all(|x| extractor.freedom(x) == Freedom::Fixed)
    };
    let plain: Vec<_> = free.iter().chain(inside).filter(is_plain).collect();
    for (place, a) in plain.iter().enumerate().filter(|(_, placed)| placed.is_free) {
        for b in &plain[place + 1..] {
            let [forward, backward] =
                [overlap(a.task, b.task), overlap(b.task, a.task)].map(|x| extractor.expr(&x).le(0));
            extractor.post(forward.or(backward));
        }
    }
}
