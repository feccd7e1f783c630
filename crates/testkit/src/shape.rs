//! The arguments that a constraint is tested on.

use conche_domain::IntSet;
use conche_engine::{BoolView, IntView, Poster};

/// The arguments of a constraint, and how many cases to draw. Start from [`ints`], [`ints_in`] or [`bools`].
#[derive(Clone, Debug)]
pub struct Shape {
    /// The values that each argument's domain is drawn from.
    pub(crate) pools: Vec<Vec<i64>>,
    pub(crate) cases: u64,
    pub(crate) first_seed: u64,
}

/// `count` integers within `-4..=5`.
pub fn ints(count: usize) -> Shape {
    ints_in(count, -4..=5)
}

/// `count` integers whose domains are subsets of `values`. These may be far apart, unless
/// [`Consistency::Bounds`](crate::Consistency::Bounds) is claimed: that tries every value between the bounds.
///
/// # Panics
/// If there are no values, or more than 1000.
pub fn ints_in(count: usize, values: impl Into<IntSet>) -> Shape {
    let values = values.into();
    assert!((1..=1000).contains(&values.size()), "domains are drawn from 1 to 1000 values");
    Shape { pools: vec![values.iter().collect(); count], cases: 300, first_seed: 0 }
}

/// `count` Booleans, passed as 0/1 integers. [`boolean`] gives their [`BoolView`].
pub fn bools(count: usize) -> Shape {
    ints_in(count, 0..=1)
}

/// The Boolean view of an argument that came from [`bools`].
pub fn boolean(poster: &mut Poster<'_>, x: IntView) -> BoolView {
    poster.bool_view(x.ge(1))
}

impl Shape {
    /// These arguments, then those of `other`.
    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.pools.extend(other.pools);
        self
    }

    /// Draws `cases` cases, in place of 300.
    #[must_use]
    pub fn cases(self, cases: u64) -> Self {
        Self { cases, ..self }
    }

    /// Numbers the cases from `first_seed`. With `.cases(1)`, that replays the failure that printed this seed.
    #[must_use]
    pub fn seed(self, first_seed: u64) -> Self {
        Self { first_seed, ..self }
    }
}
