//! The types that a reversible cell can hold.

/// A value that fits in one 64-bit word.
pub trait Word: Copy {
    /// The word that stands for this value.
    fn to_word(self) -> u64;
    /// The inverse of [`to_word`](Self::to_word).
    fn from_word(word: u64) -> Self;
}

macro_rules! integer_word {
    ($($integer:ty),*) => {$(
        impl Word for $integer {
            #[inline]
            fn to_word(self) -> u64 {
                self as u64
            }

            #[inline]
            fn from_word(word: u64) -> Self {
                word as Self
            }
        }
    )*};
}

integer_word!(u32, i32, u64, i64, usize);

impl Word for bool {
    #[inline]
    fn to_word(self) -> u64 {
        u64::from(self)
    }

    #[inline]
    fn from_word(word: u64) -> Self {
        word != 0
    }
}

impl Word for f64 {
    #[inline]
    fn to_word(self) -> u64 {
        self.to_bits()
    }

    #[inline]
    fn from_word(word: u64) -> Self {
        Self::from_bits(word)
    }
}
