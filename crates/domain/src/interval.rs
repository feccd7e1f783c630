//! The interval domain: two bounds, and memory for the holes alone.

use conche_trail::{Rev, Trail};

use crate::IntSet;
use crate::domain::domain_from_members;

/// A domain of two bounds and the holes between them. It suits wide domains: its memory follows the holes.
#[derive(Clone, Debug)]
pub struct Interval {
    min: Rev<i64>,
    max: Rev<i64>,
    members: SparseValues,
}

impl Interval {
    /// A domain of `values`.
    ///
    /// # Panics
    /// If `values` is empty.
    pub fn new(trail: &mut Trail, values: &IntSet) -> Self {
        let (min, max) = values.bounds().expect("a domain has a value");
        Self { min: trail.cell(min), max: trail.cell(max), members: SparseValues::new(values.clone()) }
    }
}

domain_from_members!(Interval);

/// The holes of an [`Interval`], for an owner that keeps the bounds itself.
///
/// Every value given to a method must lie within those bounds, and both bounds must be members.
#[derive(Clone, Debug)]
pub struct SparseValues {
    initial: IntSet,
    /// The removed values of each page of 64 that ever lost one, by ascending page. Backtracking clears a page's
    /// bits and keeps the page.
    removed: Vec<(i64, Rev<u64>)>,
}

impl SparseValues {
    /// The members of `values`.
    pub fn new(values: IntSet) -> Self {
        Self { initial: values, removed: Vec::new() }
    }

    fn find_page(&self, value: i64) -> Result<usize, usize> {
        // Where the holes are many the pages are consecutive, and the first guess is right.
        let guess = self.removed.first().map_or(0, |first| ((value >> 6) - first.0) as usize);
        match self.removed.get(guess) {
            Some(page) if page.0 == value >> 6 => Ok(guess),
            _ => self.removed.binary_search_by_key(&(value >> 6), |page| page.0),
        }
    }

    fn removed_near(&self, trail: &Trail, value: i64) -> u64 {
        self.find_page(value).map_or(0, |index| trail.get(self.removed[index].1))
    }

    /// Whether `value` is a member.
    pub fn contains(&self, trail: &Trail, value: i64) -> bool {
        self.removed_near(trail, value) >> (value & 63) & 1 == 0 && self.initial.contains(value)
    }

    /// The least member that is at least `value`.
    pub fn at_or_after(&self, trail: &Trail, mut value: i64) -> i64 {
        loop {
            value = self.initial.at_or_after(value).expect("the upper bound is a member");
            match (self.removed_near(trail, value) >> (value & 63)).trailing_ones() {
                0 => return value,
                run => value += i64::from(run),
            }
        }
    }

    /// The greatest member that is at most `value`.
    pub fn at_or_before(&self, trail: &Trail, mut value: i64) -> i64 {
        loop {
            value = self.initial.at_or_before(value).expect("the lower bound is a member");
            match (self.removed_near(trail, value) << (63 - (value & 63))).leading_ones() {
                0 => return value,
                run => value -= i64::from(run),
            }
        }
    }

    /// The number of members in `min..=max`.
    pub fn count_between(&self, trail: &Trail, min: i64, max: i64) -> u64 {
        let ranges = self.initial.ranges();
        let ranges = ranges[ranges.partition_point(|range| range.1 < min)..].iter().take_while(|range| range.0 <= max);
        let initial: u64 = ranges.map(|range| range.1.min(max).abs_diff(range.0.max(min)) + 1).sum();
        let (Ok(first) | Err(first)) = self.find_page(min);
        let pages = self.removed[first..].iter().take_while(|page| page.0 <= max >> 6);
        let removed = pages.map(|&(page, cell)| {
            let within = u64::MAX << (min - page * 64).max(0) & u64::MAX >> (page * 64 + 63 - max).max(0);
            u64::from((trail.get(cell) & within).count_ones())
        });
        initial - removed.sum::<u64>()
    }

    /// The membership of the 64 values from `value` on, the first in the lowest bit.
    pub fn window(&self, trail: &Trail, value: i64) -> u64 {
        let ranges = self.initial.ranges();
        let ranges =
            ranges[ranges.partition_point(|range| range.1 < value)..].iter().take_while(|range| range.0 <= value + 63);
        let bits = |&(first, last): &(i64, i64)| {
            u64::MAX << (first.max(value) - value) & u64::MAX >> (value + 63 - last.min(value + 63))
        };
        let removed =
            u128::from(self.removed_near(trail, value + 64)) << 64 | u128::from(self.removed_near(trail, value));
        ranges.map(bits).fold(0, |all, range| all | range) & !((removed >> (value & 63)) as u64)
    }

    /// A copy of the members.
    pub fn to_set(&self, trail: &Trail) -> IntSet {
        let removed = self.removed.iter().flat_map(|&(page, cell)| {
            (0..64).filter(move |bit| trail.get(cell) >> bit & 1 == 1).map(move |bit| page * 64 + bit)
        });
        self.initial.intersection(&removed.collect::<IntSet>().complement())
    }

    /// Removes `value`, which is a member.
    pub fn remove(&mut self, trail: &mut Trail, value: i64) {
        let index = self.find_page(value).unwrap_or_else(|index| {
            self.removed.insert(index, (value >> 6, trail.cell(0)));
            index
        });
        let cell = self.removed[index].1;
        trail.set(cell, trail.get(cell) | 1 << (value & 63));
    }
}
