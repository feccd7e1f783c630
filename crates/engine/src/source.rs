//! Where propagators come from.

/// The constraint that a propagator came from, as a number of its owner's choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Source(pub(crate) u32);

impl Source {
    /// No constraint: the solver's own work.
    pub const NONE: Self = Self((1 << 31) - 1);

    /// The source with this number.
    ///
    /// # Panics
    /// If `index` is not below 2^31 - 1.
    pub fn new(index: usize) -> Self {
        assert!(index < Self::NONE.0 as usize, "too many constraints");
        Self(index as u32)
    }

    /// Its number, unless it is [`NONE`](Self::NONE).
    pub fn index(self) -> Option<usize> {
        (self != Self::NONE).then_some(self.0 as usize)
    }
}
