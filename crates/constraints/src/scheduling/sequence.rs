//! Posting a machine with setups.

use std::sync::Arc;

use conche_engine::{FAR, Poster};

use super::changeover::Changeovers;
use super::families::Families;
use super::gaps::Gaps;
use super::neighbors::Neighbors;
use super::unary::Unary;
use super::{Between, DisjunctiveRules, Setups, Task};

/// A task is lengthened by no more than this, so that the view of its duration has a small offset.
const LONGEST_PADDING: i64 = 1 << 30;

/// Posts that the present tasks run one at a time, with at least their `setups` `between` them. None of duration 0 is
/// inside another.
///
/// The `rules` on sets see each task lengthened by the least setup after it, and count a change for each family. It
/// keeps nothing for a pair of tasks, and ignores [`DisjunctiveRules::pairwise`].
///
/// # Panics
/// If `setups` is for another number of tasks, or has a negative entry.
pub fn sequence(
    poster: &mut Poster<'_>,
    tasks: &[Task],
    setups: &Arc<Setups>,
    between: Between,
    rules: DisjunctiveRules,
) {
    assert_eq!(tasks.len(), setups.families().len(), "each task has one family");
    assert!(setups.range().0 >= 0, "no setup is negative");
    tasks.iter().for_each(|task| poster.clause([task.duration.ge(0)]));
    let places: Vec<usize> = (0..tasks.len()).filter(|&place| !poster.is_false(tasks[place].present)).collect();
    if places.len() < 2 {
        return;
    }
    let possible: Vec<Task> = places.iter().map(|&place| tasks[place]).collect();
    let mut gaps = Gaps::direct(setups, &places);

    let is_short = possible.iter().all(|task| poster.max(task.duration) < FAR);
    let padding = |family| if is_short { gaps.least_after(family).min(LONGEST_PADDING) } else { 0 };
    let paddings: Vec<i64> = (0..gaps.family_count()).map(padding).collect();
    let pad =
        |(number, task): (usize, &Task)| Task { duration: task.duration + paddings[gaps.family(number)], ..*task };
    let padded: Vec<Task> = possible.iter().enumerate().map(pad).collect();
    if rules.has_rule_on_sets() {
        poster.add(Unary::new(&padded, rules));
        if let Some(families) = Families::new(&padded, &gaps, &paddings) {
            poster.add(families);
        }
    }

    if between == Between::Neighbors {
        let has_detour = gaps.close(|number| poster.min(possible[number].duration).max(0));
        let may_tie = possible.iter().filter(|task| poster.min(task.duration) <= 0).count() > 1;
        if has_detour || may_tie {
            poster.add(Neighbors::new(tasks, setups));
        }
    }
    poster.add(Changeovers::new(&possible, gaps));
}
