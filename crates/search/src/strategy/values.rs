//! Which value to branch on.

use conche_engine::{IntView, Store};

use crate::State;

/// Chooses the value of a [`Brancher`](super::Brancher). Any closure with these arguments is one.
pub trait ValueSelector: Send {
    /// A value for `x`, which is not fixed. One that `x` cannot take stands for the nearest that it can.
    fn select(&mut self, x: IntView, state: &mut State) -> i64;
}

impl<F: FnMut(IntView, &mut State) -> i64 + Send> ValueSelector for F {
    fn select(&mut self, x: IntView, state: &mut State) -> i64 {
        self(x, state)
    }
}

/// The common choices of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueOrder {
    /// The least.
    Min,
    /// The greatest.
    Max,
    /// The mean of the bounds, rounded down.
    Middle,
    /// The median, or the lower of the two.
    Median,
    /// Any, with equal chances.
    Random,
    /// The last before the first hole, or the middle if there is no hole.
    FirstRangeEnd,
    /// Its value in the best solution, and the least until there is one.
    Best,
    /// The nearest to the exact mean of the bounds, or the lower of the two.
    NearestMean,
}

impl ValueSelector for ValueOrder {
    #[inline]
    fn select(&mut self, x: IntView, state: &mut State) -> i64 {
        match self {
            Self::Min => state.min(x),
            Self::Max => state.max(x),
            Self::FirstRangeEnd if state.has_holes(x) => state.domain(x).ranges()[0].1,
            Self::Middle | Self::FirstRangeEnd => (state.min(x) + state.max(x)).div_euclid(2),
            Self::NearestMean => nearest_mean(state, x),
            Self::Median => nth_value(state, x, (state.size(x) - 1) / 2),
            Self::Random => {
                let rank = state.random_below(state.size(x));
                nth_value(state, x, rank)
            }
            Self::Best => state.best_value(x).unwrap_or(state.min(x)),
        }
    }
}

fn nearest_mean(store: &Store, x: IntView) -> i64 {
    let twice_mean = store.min(x) + store.max(x);
    let middle = twice_mean.div_euclid(2);
    let below = store.previous(x, middle + 1).unwrap_or(middle);
    store.next(x, middle).filter(|&above| below + above < twice_mean).unwrap_or(below)
}

fn nth_value(store: &Store, x: IntView, mut rank: u64) -> i64 {
    const FEW: u64 = 256;

    if !store.has_holes(x) {
        return store.min(x) + rank as i64;
    }
    if rank < FEW {
        return store.values(x).nth(rank as usize).expect("the rank is below the size");
    }
    for &(first, last) in store.domain(x).ranges() {
        match rank.checked_sub(last.abs_diff(first) + 1) {
            Some(rest) => rank = rest,
            None => return first + rank as i64,
        }
    }
    store.max(x)
}
