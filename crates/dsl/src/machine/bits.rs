//! The set of waiting items.
//!
//! A `FixedBitSet` cannot find its next member from a given place, and as the storage here it makes a search for a
//! Golomb ruler take 1 to 2% more instructions.

#[derive(Default)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    /// Makes room for the numbers up to `last`.
    pub(crate) fn cover(&mut self, last: usize) {
        self.0.resize(last / 64 + 1, 0);
    }

    #[inline(always)]
    pub(crate) fn contains(&self, bit: u32) -> bool {
        self.0[bit as usize / 64] & 1 << (bit % 64) != 0
    }

    /// Adds `bit`, and tells whether it is new.
    #[inline(always)]
    pub(crate) fn insert(&mut self, bit: u32) -> bool {
        let word = &mut self.0[bit as usize / 64];
        let is_new = *word & 1 << (bit % 64) == 0;
        *word |= 1 << (bit % 64);
        is_new
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, bit: u32) {
        self.0[bit as usize / 64] &= !(1 << (bit % 64));
    }

    /// Removes `first..end`, and whatever shares a word with it.
    pub(crate) fn clear_words(&mut self, first: u32, end: u32) {
        self.0[first as usize / 64..end.div_ceil(64) as usize].fill(0);
    }

    /// The least member of `from..end`.
    #[inline(always)]
    pub(crate) fn first_in(&self, mut from: u32, end: u32) -> Option<u32> {
        while from < end {
            let word = self.0[from as usize / 64] >> (from % 64);
            if word != 0 {
                return Some(from + word.trailing_zeros()).filter(|&bit| bit < end);
            }
            from = (from | 63) + 1;
        }
        None
    }
}
