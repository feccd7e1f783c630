//! What is known of the order of tasks by start, then duration, then place, and why.

use conche_engine::{IntView, Reason, Setup, Store, Trigger};

use super::Task;

/// Where a task stands in that order.
pub(super) type Key = (i64, i64, usize);

/// The least value of each view, now or in the past.
pub(super) trait Minima: Fn(IntView) -> i64 + Copy {}

impl<F: Fn(IntView) -> i64 + Copy> Minima for F {}

/// A task that is not known to be absent.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) low: Key,
    pub(super) high: Key,
    pub(super) is_present: bool,
    /// Whether all those with a lesser `low` are sure to be before it.
    pub(super) follows_all: bool,
}

impl Entry {
    pub(super) fn place(&self) -> usize {
        self.low.2
    }
}

pub(super) struct Ranking {
    pub(super) tasks: Vec<Task>,
    /// By their least keys.
    pub(super) entries: Vec<Entry>,
    /// Every place, in the order of the last run, which makes the next sort short.
    order: Vec<Key>,
}

impl Ranking {
    pub(super) fn new(tasks: &[Task]) -> Self {
        Self { tasks: tasks.to_vec(), entries: Vec::new(), order: (0..tasks.len()).map(|it| (0, 0, it)).collect() }
    }

    pub(super) fn subscribe(&self, cx: &mut Setup<'_>) {
        for task in &self.tasks {
            cx.on_each(&[task.start, task.duration, task.present.int()], Trigger::Bounds);
        }
    }

    pub(super) fn low(&self, min: impl Minima, place: usize) -> Key {
        (min(self.tasks[place].start), min(self.tasks[place].duration), place)
    }

    pub(super) fn high(&self, min: impl Minima, place: usize) -> Key {
        (-min(-self.tasks[place].start), -min(-self.tasks[place].duration), place)
    }

    pub(super) fn read(&mut self, store: &Store) {
        let min = |x| store.min(x);
        for rank in 0..self.order.len() {
            self.order[rank] = self.low(min, self.order[rank].2);
        }
        self.order.sort();
        self.entries.clear();
        let mut highest = None;
        for &low in self.order.iter().filter(|low| !store.is_false(self.tasks[low.2].present)) {
            let (high, is_present) = (self.high(min, low.2), store.is_true(self.tasks[low.2].present));
            self.entries.push(Entry { low, high, is_present, follows_all: highest < Some(low) });
            highest = highest.max(Some(high));
        }
    }

    /// Whether the entry of this rank is present, and each other is sure to be before it or sure to be after it.
    pub(super) fn is_settled(&self, rank: usize) -> bool {
        let entry = &self.entries[rank];
        entry.is_present && entry.follows_all && self.entries.get(rank + 1).is_none_or(|next| next.follows_all)
    }

    /// Adds that one task stands at `high` or before, and another at `low` or after, which is later.
    pub(super) fn push_order(&self, high: Key, low: Key, reason: &mut Reason) {
        debug_assert!(high < low, "the order is sure");
        let (first, second) = (self.tasks[high.2], self.tasks[low.2]);
        reason.extend([first.start.le(high.0), second.start.ge(low.0)]);
        if high.0 == low.0 {
            reason.extend([first.duration.le(high.1), second.duration.ge(low.1)]);
        }
    }

    /// Adds that each task but `first` and `second` is absent, is before `first`, or is after `second`. A missing one
    /// stands for an end of the order.
    pub(super) fn push_none_between(
        &self,
        min: impl Minima,
        (first, second): (Option<usize>, Option<usize>),
        reason: &mut Reason,
    ) {
        let (floor, ceiling) = (first.map(|it| self.low(min, it)), second.map(|it| self.high(min, it)));
        for (place, task) in self.tasks.iter().enumerate() {
            if Some(place) == first || Some(place) == second {
                reason.push(task.present);
            } else if min((!task.present).int()) == 1 {
                reason.push(!task.present);
            } else if let Some(floor) = floor.filter(|&floor| self.high(min, place) < floor) {
                self.push_order(self.high(min, place), floor, reason);
            } else {
                self.push_order(ceiling.expect("it is not between them"), self.low(min, place), reason);
            }
        }
        if let (Some(first), Some(second)) = (first, second) {
            self.push_order(self.high(min, first), self.low(min, second), reason);
        }
    }
}
