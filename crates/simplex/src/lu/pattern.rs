//! The nonzero pattern of a vector during a triangular solve, which is visited in order while it grows.
//!
//! A solve with a sparse result should cost what it touches. A depth-first search can find the pattern in advance
//! (Gilbert and Peierls), but reads every entry twice. A bitset with a summary word for each 4,096 bits gives the same
//! order in one pass.

#[derive(Clone, Debug, Default)]
pub(super) struct Pattern {
    pub words: Vec<u64>,
    /// One bit for each word that is not zero.
    pub summary: Vec<u64>,
}

impl Pattern {
    /// Makes room for the members below `size`.
    pub(super) fn reserve(&mut self, size: usize) {
        self.words.resize(size.div_ceil(64), 0);
        self.summary.resize(size.div_ceil(4096), 0);
    }

    #[inline]
    pub(super) fn insert(&mut self, member: usize) {
        self.words[member / 64] |= 1 << (member % 64);
        self.summary[member / 4096] |= 1 << (member / 64 % 64);
    }

    /// Visits the members in rising order.
    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (block, &summary) in self.summary.iter().enumerate() {
            for word in ones(summary).map(|bit| 64 * block + bit) {
                ones(self.words[word]).for_each(|bit| visit(64 * word + bit));
            }
        }
    }

    pub(super) fn clear(&mut self) {
        for (block, summary) in self.summary.iter_mut().enumerate() {
            ones(std::mem::take(summary)).for_each(|bit| self.words[64 * block + bit] = 0);
        }
    }
}

#[inline]
fn ones(bits: u64) -> impl Iterator<Item = usize> {
    let mut cursor = Cursor::<true>::START;
    std::iter::from_fn(move || cursor.advance(bits))
}

/// A walk over the ones of a word, which may gain ones ahead of it. It holds the bits that are still ahead.
pub(super) struct Cursor<const FORWARD: bool>(u64);

impl<const FORWARD: bool> Cursor<FORWARD> {
    pub(super) const START: Self = Self(u64::MAX);

    #[inline]
    pub(super) fn advance(&mut self, bits: u64) -> Option<usize> {
        let ahead = std::num::NonZero::new(bits & self.0)?;
        let bit = if FORWARD { ahead.trailing_zeros() } else { ahead.ilog2() };
        self.0 = if FORWARD { !1 << bit } else { (1 << bit) - 1 };
        Some(bit as usize)
    }
}
