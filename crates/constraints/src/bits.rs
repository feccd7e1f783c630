//! Sets of small integers as words.
//!
//! These are not `FixedBitSet`s, because they meet the store's 64-bit windows of domains word by word, and the rows of
//! a [`Matrix`] share one allocation. A `FixedBitSet` owns its words, and they are as wide as a pointer.

use std::ops::{Index, IndexMut};

use conche_engine::{IntView, Store};

/// The places of the set bits, ascending.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}

#[inline]
pub(crate) fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

#[inline]
pub(crate) fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline]
pub(crate) fn remove(set: &mut [u64], member: usize) {
    set[member / 64] &= !(1 << (member % 64));
}

#[inline]
pub(crate) fn subtract(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word &= !other);
}

#[inline]
pub(crate) fn intersects(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).any(|(word, other)| word & other != 0)
}

#[inline]
pub(crate) fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    common(set, set)
}

/// The members of both sets, ascending.
#[inline]
pub(crate) fn common(set: &[u64], other: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().zip(other).enumerate().flat_map(|(index, (a, b))| ones(a & b).map(move |bit| 64 * index + bit))
}

#[inline]
pub(crate) fn first_common(set: &[u64], other: &[u64]) -> Option<usize> {
    set.iter().zip(other).enumerate().find_map(|(index, (a, b))| ones(a & b).next().map(|bit| 64 * index + bit))
}

/// Fills `set` with the values of `x`, of which `base` is member 0.
#[inline]
pub(crate) fn read_domain(set: &mut [u64], store: &Store, x: IntView, base: i64) {
    set.iter_mut().zip(0..).for_each(|(word, index)| *word = store.window(x, base + 64 * index));
}

/// Sets of one capacity, end to end. Indexing gives one.
pub(crate) struct Matrix {
    words: Box<[u64]>,
    stride: usize,
}

impl Matrix {
    pub(crate) fn new(sets: usize, capacity: usize) -> Self {
        let stride = capacity.div_ceil(64);
        Self { words: vec![0; sets * stride].into(), stride }
    }

    /// Adds the members of a set to the one before it.
    #[inline]
    pub(crate) fn unite_into_previous(&mut self, set: usize) {
        let (previous, rest) = self.words[(set - 1) * self.stride..].split_at_mut(self.stride);
        previous.iter_mut().zip(rest).for_each(|(word, other)| *word |= *other);
    }
}

impl Index<usize> for Matrix {
    type Output = [u64];

    #[inline]
    fn index(&self, set: usize) -> &[u64] {
        &self.words[set * self.stride..][..self.stride]
    }
}

impl IndexMut<usize> for Matrix {
    #[inline]
    fn index_mut(&mut self, set: usize) -> &mut [u64] {
        &mut self.words[set * self.stride..][..self.stride]
    }
}
