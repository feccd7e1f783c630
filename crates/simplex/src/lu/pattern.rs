//! The nonzero pattern of a vector during a triangular solve, visited in order while it grows.
//!
//! A solve with a sparse result should cost what it touches. A depth-first search can find the pattern in advance
//! (Gilbert and Peierls), but reads every entry twice. A bitset with a summary word for each 4,096 bits gives the same
//! order in one pass.

#[derive(Clone, Debug, Default)]
pub(super) struct Pattern {
    words: Vec<u64>,
    /// One bit for each word that is not zero.
    summary: Vec<u64>,
}

impl Pattern {
    /// Makes room for the members below `size`.
    pub(super) fn reserve(&mut self, size: usize) {
        self.words.resize(size / 64 + 1, 0);
        self.summary.resize(size / 4096 + 1, 0);
    }

    #[inline]
    pub(super) fn insert(&mut self, member: usize) {
        self.words[member / 64] |= 1 << (member % 64);
        self.summary[member / 4096] |= 1 << (member / 64 % 64);
    }

    /// Removes the least or the greatest member. `cursor` is a summary word with no member beyond it on that side.
    #[inline]
    pub(super) fn pop<const LEAST: bool>(&mut self, cursor: &mut usize) -> Option<usize> {
        let outermost = |bits: u64| if LEAST { bits.trailing_zeros() } else { 63 - bits.leading_zeros() } as usize;
        while *self.summary.get(*cursor)? == 0 {
            *cursor = if LEAST { *cursor + 1 } else { cursor.wrapping_sub(1) };
        }
        let word = *cursor * 64 + outermost(self.summary[*cursor]);
        let bit = outermost(self.words[word]);
        self.words[word] ^= 1 << bit;
        self.summary[*cursor] ^= u64::from(self.words[word] == 0) << (word % 64);
        Some(word * 64 + bit)
    }

    /// The cursor with which to begin a series of pops.
    pub(super) fn cursor<const LEAST: bool>(&self) -> usize {
        if LEAST { 0 } else { self.summary.len() - 1 }
    }
}
