//! A reversible set of small integers, one bit each.

use crate::{RevArray, Trail};

/// A subset of `0..capacity` whose words live on a [`Trail`].
#[derive(Clone, Copy, Debug, Default)]
pub struct RevBitSet {
    words: RevArray<u64>,
}

impl RevBitSet {
    /// The empty set, with room for `0..capacity`.
    pub fn empty(trail: &mut Trail, capacity: usize) -> Self {
        Self { words: trail.array((0..capacity.div_ceil(64)).map(|_| 0)) }
    }

    /// The set `0..capacity`.
    pub fn full(trail: &mut Trail, capacity: usize) -> Self {
        let word = |index: usize| u64::MAX >> ((index + 1) * 64).saturating_sub(capacity);
        Self { words: trail.array((0..capacity.div_ceil(64)).map(word)) }
    }

    /// The set whose member `i` is bit `i % 64` of word `i / 64`.
    pub fn from_words(trail: &mut Trail, words: impl IntoIterator<Item = u64>) -> Self {
        Self { words: trail.array(words) }
    }

    /// The words, laid out as in [`from_words`](Self::from_words).
    #[inline]
    pub fn words<'a>(&self, trail: &'a Trail) -> &'a [u64] {
        trail.words(self.words)
    }

    /// Whether `value` is a member.
    #[inline]
    pub fn contains(&self, trail: &Trail, value: usize) -> bool {
        value / 64 < self.words.len() && trail.get(self.words.at(value / 64)) >> (value % 64) & 1 == 1
    }

    /// Adds `value`.
    ///
    /// # Panics
    /// If the set has no room for it.
    #[inline]
    pub fn insert(&self, trail: &mut Trail, value: usize) {
        let cell = self.words.at(value / 64);
        trail.set(cell, trail.get(cell) | 1 << (value % 64));
    }

    /// Removes `value`.
    ///
    /// # Panics
    /// If the set has no room for it.
    #[inline]
    pub fn remove(&self, trail: &mut Trail, value: usize) {
        let cell = self.words.at(value / 64);
        trail.set(cell, trail.get(cell) & !(1 << (value % 64)));
    }

    /// The least member that is at least `from`.
    #[inline]
    pub fn at_or_after(&self, trail: &Trail, from: usize) -> Option<usize> {
        let words = self.words(trail);
        let mut index = from / 64;
        let mut word = words.get(index)? & u64::MAX << (from % 64);
        while word == 0 {
            index += 1;
            word = *words.get(index)?;
        }
        Some(index * 64 + word.trailing_zeros() as usize)
    }

    /// The greatest member that is at most `from`.
    #[inline]
    pub fn at_or_before(&self, trail: &Trail, from: usize) -> Option<usize> {
        let words = self.words(trail);
        let from = from.min((words.len() * 64).checked_sub(1)?);
        let mut index = from / 64;
        let mut word = words[index] & u64::MAX >> (63 - from % 64);
        while word == 0 {
            index = index.checked_sub(1)?;
            word = words[index];
        }
        Some(index * 64 + 63 - word.leading_zeros() as usize)
    }

    /// The number of members in `first..=last`, a range that is not empty.
    ///
    /// # Panics
    /// If the set has no room for `last`.
    #[inline]
    pub fn count_between(&self, trail: &Trail, first: usize, last: usize) -> usize {
        let words = &self.words(trail)[first / 64..=last / 64];
        let (head, tail) = (u64::MAX << (first % 64), u64::MAX >> (63 - last % 64));
        let count = match words {
            [] => 0,
            [only] => (only & head & tail).count_ones(),
            [front, middle @ .., back] => {
                let inner: u32 = middle.iter().map(|word| word.count_ones()).sum();
                (front & head).count_ones() + inner + (back & tail).count_ones()
            }
        };
        count as usize
    }

    /// The members, ascending.
    pub fn iter<'a>(&self, trail: &'a Trail) -> impl Iterator<Item = usize> + use<'a> {
        let set = *self;
        std::iter::successors(set.at_or_after(trail, 0), move |&value| set.at_or_after(trail, value + 1))
    }
}
