//! What a change from one task to another takes, by their families.

/// A family for each task, and a number for each pair of families: a time or a cost.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Setups {
    families: Vec<u32>,
    count: usize,
    entries: Vec<i64>,
}

impl Setups {
    /// The greatest entry that a `Machine` takes, so that no sum of its entries overflows.
    pub const GREATEST: i64 = 1 << 40;

    /// A change from family `from` to family `to`, of `count`, takes `entry(from, to)`.
    ///
    /// # Panics
    /// If one of `families` is not below `count`.
    pub fn new(families: Vec<u32>, count: usize, mut entry: impl FnMut(usize, usize) -> i64) -> Self {
        assert!(families.iter().all(|&family| (family as usize) < count), "each family has a row");
        Self { families, count, entries: (0..count * count).map(|place| entry(place / count, place % count)).collect() }
    }

    /// The family of each task.
    pub fn families(&self) -> &[u32] {
        &self.families
    }

    /// The number of families, of which some may have no task.
    pub fn family_count(&self) -> usize {
        self.count
    }

    /// What a change from one family to another takes.
    #[inline]
    pub fn of_families(&self, from: u32, to: u32) -> i64 {
        self.entries[from as usize * self.count + to as usize]
    }

    /// What a change from one task to another takes.
    #[inline]
    pub fn of_tasks(&self, from: usize, to: usize) -> i64 {
        self.of_families(self.families[from], self.families[to])
    }

    /// The setups of the tasks at `places`, in that order. Only their families are kept, under new numbers.
    #[must_use]
    pub fn among(&self, places: &[usize]) -> Self {
        let mut used: Vec<u32> = places.iter().map(|&place| self.families[place]).collect();
        used.sort_unstable();
        used.dedup();
        let renumbered = |&place: &usize| used.partition_point(|&family| family < self.families[place]) as u32;
        Self::new(places.iter().map(renumbered).collect(), used.len(), |from, to| {
            self.of_families(used[from], used[to])
        })
    }

    /// The least and the greatest entry, or zeros if there is none.
    pub fn range(&self) -> (i64, i64) {
        let entries = || self.entries.iter().copied();
        (entries().min().unwrap_or(0), entries().max().unwrap_or(0))
    }
}

/// Which tasks of a machine a setup lies between.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Between {
    /// A task and the next. Tasks are in the order of their starts, then of their ends, then of their places.
    Neighbors,
    /// A task and every later one. That asks for more only where a detour through a third task is quicker.
    AllPairs,
}
