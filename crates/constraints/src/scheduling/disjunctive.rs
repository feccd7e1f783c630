//! Posting a resource that serves one task at a time.

use conche_engine::{IntView, Poster};

use super::Task;
use super::changeover::Changeovers;
use super::gaps::Gaps;
use super::timetable::Timetable;
use super::unary::Unary;
use crate::Strength;
use crate::distinct::all_different;
use crate::linear::{Relation, linear};

/// The rules by which a disjunctive constraint prunes. Any choice is correct: time-tabling stands in where the
/// rules chosen would not be enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DisjunctiveRules {
    /// Fails when some tasks do not fit in their window. Edge finding includes it.
    pub overload: bool,
    /// Starts a task after all those that cannot follow it.
    pub detectable_precedences: bool,
    /// Starts a task after a set that it cannot run before or among.
    pub edge_finding: bool,
    /// Keeps a task from being the first, or the last, of a set.
    pub not_first_not_last: bool,
    /// Adds a Boolean for the order of each pair, which learning can use and search can branch on. Off by default.
    pub pairwise: bool,
}

impl DisjunctiveRules {
    /// No rule: a base to switch some on from.
    pub const NONE: Self = Self {
        overload: false,
        detectable_precedences: false,
        edge_finding: false,
        not_first_not_last: false,
        pairwise: false,
    };

    pub(super) fn has_rule_on_sets(self) -> bool {
        self.overload || self.detectable_precedences || self.edge_finding || self.not_first_not_last
    }
}

impl Default for DisjunctiveRules {
    fn default() -> Self {
        Self {
            overload: true,
            detectable_precedences: true,
            edge_finding: true,
            not_first_not_last: true,
            ..Self::NONE
        }
    }
}

/// Posts that no two tasks overlap. A task of duration 0 may be anywhere.
pub fn disjunctive(poster: &mut Poster<'_>, tasks: &[Task], rules: DisjunctiveRules) {
    post(poster, tasks, rules, false);
}

/// Posts that of any two tasks one ends before the other starts, so one of duration 0 is not inside another.
pub fn disjunctive_strict(poster: &mut Poster<'_>, tasks: &[Task], rules: DisjunctiveRules) {
    post(poster, tasks, rules, true);
}

fn post(poster: &mut Poster<'_>, tasks: &[Task], rules: DisjunctiveRules, strict: bool) {
    tasks.iter().for_each(|task| poster.clause([task.duration.ge(0)]));
    let mut tasks = tasks.to_vec();
    tasks.retain(|task| !poster.is_false(task.present) && (strict || poster.max(task.duration) > 0));
    if tasks.len() < 2 {
        return;
    }
    let are_plain = tasks.iter().all(|task| poster.is_true(task.present) && poster.is_fixed(task.duration));
    if are_plain && tasks.iter().all(|task| poster.min(task.duration) == 1) {
        return all_different(poster, &tasks.iter().map(|task| task.start).collect::<Vec<_>>(), Strength::Bounds);
    }

    if rules.pairwise {
        for (place, &second) in tasks.iter().enumerate() {
            tasks[..place].iter().for_each(|&first| post_either_order(poster, first, second, strict));
        }
    } else if strict && tasks.iter().any(|task| poster.min(task.duration) <= 0) {
        // The other propagators do not see a task of duration 0.
        poster.add(Changeovers::new(&tasks, Gaps::none(tasks.len())));
    } else if !(rules.detectable_precedences && are_plain) {
        poster.add(Timetable::new(&tasks, &vec![IntView::constant(1); tasks.len()], IntView::constant(1)));
    }
    if rules.has_rule_on_sets() {
        poster.add(Unary::new(&tasks, rules));
    }
}

fn post_either_order(poster: &mut Poster<'_>, first: Task, second: Task, strict: bool) {
    let mut excuses = vec![!first.present.atom(), !second.present.atom(), !poster.guard()];
    if !strict {
        excuses.extend([first.duration.le(0), second.duration.le(0)]);
    }
    excuses.retain(|&excuse| !poster.holds(!excuse));
    let mut poster = poster.unguarded();
    let forward = poster.new_bool();
    let backward = if excuses.is_empty() { !forward } else { poster.new_bool() };
    if !excuses.is_empty() {
        poster.clause(excuses.into_iter().chain([forward.atom(), backward.atom()]));
    }
    for (order, before, after) in [(forward, first, second), (backward, second, first)] {
        let terms = [(1, before.start), (1, before.duration), (-1, after.start)];
        linear(&mut poster.when(order), &terms, Relation::AtMost, 0, Strength::Auto)
            .expect("three unit terms cannot overflow");
    }
}
