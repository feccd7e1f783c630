//! The bitset domain: one bit for each value between the first bounds.

use conche_trail::{Rev, RevBitSet, Trail};

use crate::IntSet;
use crate::domain::domain_from_members;

/// A domain with one bit for each value between its first bounds. It suits narrow domains.
#[derive(Clone, Debug)]
pub struct Bitset {
    min: Rev<i64>,
    max: Rev<i64>,
    members: DenseValues,
}

impl Bitset {
    /// A domain of `values`.
    ///
    /// # Panics
    /// If `values` is empty.
    pub fn new(trail: &mut Trail, values: &IntSet) -> Self {
        let (min, max) = values.bounds().expect("a domain has a value");
        Self { min: trail.cell(min), max: trail.cell(max), members: DenseValues::new(trail, values) }
    }
}

domain_from_members!(Bitset);

/// The bits of a [`Bitset`], for an owner that keeps the bounds itself.
///
/// Every value given to a method must lie within those bounds, and both bounds must be members.
#[derive(Clone, Copy, Debug)]
pub struct DenseValues {
    first: i64,
    bits: RevBitSet,
}

impl DenseValues {
    /// The members of `values`.
    ///
    /// # Panics
    /// If `values` is empty.
    pub fn new(trail: &mut Trail, values: &IntSet) -> Self {
        let (first, last) = values.bounds().expect("a domain has a value");
        let mut words = vec![0_u64; (last - first) as usize / 64 + 1];
        for &(low, high) in values.ranges() {
            let (low, high) = ((low - first) as usize, (high - first) as usize);
            for (index, word) in words.iter_mut().enumerate().take(high / 64 + 1).skip(low / 64) {
                *word |=
                    u64::MAX << low.saturating_sub(index * 64) & u64::MAX >> (index * 64 + 63).saturating_sub(high);
            }
        }
        Self { first, bits: RevBitSet::from_words(trail, words) }
    }

    #[inline]
    fn bit(&self, value: i64) -> usize {
        (value - self.first) as usize
    }

    /// Whether `value` is a member.
    #[inline]
    pub fn contains(&self, trail: &Trail, value: i64) -> bool {
        self.bits.contains(trail, self.bit(value))
    }

    /// The least member that is at least `value`.
    #[inline]
    pub fn at_or_after(&self, trail: &Trail, value: i64) -> i64 {
        self.first + self.bits.at_or_after(trail, self.bit(value)).expect("the upper bound is a member") as i64
    }

    /// The greatest member that is at most `value`.
    #[inline]
    pub fn at_or_before(&self, trail: &Trail, value: i64) -> i64 {
        self.first + self.bits.at_or_before(trail, self.bit(value)).expect("the lower bound is a member") as i64
    }

    /// The number of members in `min..=max`.
    #[inline]
    pub fn count_between(&self, trail: &Trail, min: i64, max: i64) -> u64 {
        self.bits.count_between(trail, self.bit(min), self.bit(max)) as u64
    }

    /// The membership of the 64 values from `value` on, the first in the lowest bit.
    #[inline]
    pub fn window(&self, trail: &Trail, value: i64) -> u64 {
        let (words, bit) = (self.bits.words(trail), self.bit(value));
        let upper = words.get(bit / 64 + 1).copied().unwrap_or(0);
        ((u128::from(upper) << 64 | u128::from(words[bit / 64])) >> (bit % 64)) as u64
    }

    /// Removes `value`.
    #[inline]
    pub fn remove(&self, trail: &mut Trail, value: i64) {
        self.bits.remove(trail, self.bit(value));
    }
}
