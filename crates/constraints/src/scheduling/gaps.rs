//! The least that lies between two tasks of a machine, whatever else runs between them.

use super::Setups;

/// The shortest detours are found exactly, in cubic time, among at most this many families.
const MOST_CLOSED: usize = 128;

/// A number for each pair of the families that have a task. Those are numbered afresh.
pub(super) struct Gaps {
    families: Vec<u32>,
    sizes: Vec<usize>,
    entries: Vec<i64>,
}

impl Gaps {
    /// The setups themselves, among the tasks at `places`.
    pub(super) fn direct(setups: &Setups, places: &[usize]) -> Self {
        let own = setups.among(places);
        let (families, count) = (own.families().to_vec(), own.family_count() as u32);
        let mut sizes = vec![0; count as usize];
        families.iter().for_each(|&family| sizes[family as usize] += 1);
        let entries = (0..count * count).map(|pair| own.of_families(pair / count, pair % count)).collect();
        Self { families, sizes, entries }
    }

    /// No gap between any of `count` tasks.
    pub(super) fn none(count: usize) -> Self {
        Self { families: vec![0; count], sizes: vec![count], entries: vec![0] }
    }

    /// Lowers each entry to the shortest detour, on which a task adds its `length`. Tells whether any changed.
    pub(super) fn close(&mut self, length: impl Fn(usize) -> i64) -> bool {
        let count = self.family_count();
        let mut shortest = vec![i64::MAX; count];
        for (task, &family) in self.families.iter().enumerate() {
            shortest[family as usize] = shortest[family as usize].min(length(task));
        }
        let mut changed = false;
        let mut lower = |entry: &mut i64, detour: i64| {
            changed |= detour < *entry;
            *entry = detour.min(*entry);
        };
        if count <= MOST_CLOSED {
            for (via, &stay) in shortest.iter().enumerate() {
                for from in 0..count {
                    let there = self.of_families(from, via).saturating_add(stay);
                    for to in 0..count {
                        let detour = there.saturating_add(self.of_families(via, to));
                        lower(&mut self.entries[from * count + to], detour);
                    }
                }
            }
            return changed;
        }
        // Any detour leaves one family, passes a task and enters the other.
        let stay = shortest.into_iter().min().unwrap_or(0);
        let exits: Vec<i64> = (0..count).map(|from| self.least_after(from)).collect();
        for to in 0..count {
            let entry = self.partners(to).map(|from| self.of_families(from, to)).min().unwrap_or(0);
            for (from, exit) in exits.iter().enumerate() {
                lower(&mut self.entries[from * count + to], exit.saturating_add(stay).saturating_add(entry));
            }
        }
        changed
    }

    pub(super) fn family_count(&self) -> usize {
        self.sizes.len()
    }

    #[inline]
    pub(super) fn family(&self, task: usize) -> usize {
        self.families[task] as usize
    }

    #[inline]
    pub(super) fn of_families(&self, from: usize, to: usize) -> i64 {
        self.entries[from * self.sizes.len() + to]
    }

    #[inline]
    pub(super) fn of_tasks(&self, from: usize, to: usize) -> i64 {
        self.of_families(self.family(from), self.family(to))
    }

    pub(super) fn longest(&self) -> i64 {
        self.entries.iter().copied().max().unwrap_or(0)
    }

    /// The families that can be next to a task of `family`.
    fn partners(&self, family: usize) -> impl Iterator<Item = usize> {
        (0..self.family_count()).filter(move |&other| other != family || self.sizes[family] > 1)
    }

    /// The least gap between a task of `family` and any later one.
    pub(super) fn least_after(&self, family: usize) -> i64 {
        self.partners(family).map(|to| self.of_families(family, to)).min().unwrap_or(0)
    }

    /// For each family, the least `entry(family, other)` over the other families.
    pub(super) fn least_changes(&self, entry: impl Fn(usize, usize) -> i64) -> Vec<i64> {
        let all = 0..self.family_count();
        let least = |family| all.clone().filter(|&other| other != family).map(|other| entry(family, other)).min();
        all.clone().map(|family| least(family).unwrap_or(0)).collect()
    }
}
