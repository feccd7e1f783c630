//! The holes of a variable, in whichever representation it has.
//!
//! Every value passed here lies within the variable's current bounds, unless the method says otherwise.

use conche_domain::{DenseValues, Domain, IntSet, SparseValues};
use conche_trail::Trail;

use crate::var::Side;

/// The widest domain that gets a bitset whatever its holes.
const DENSE_WIDTH: i64 = 1 << 14;
/// A wider one gets a bitset if that is no larger than the list of its ranges.
const BITS_PER_RANGE: i64 = 128;

pub(super) enum Holes {
    None,
    Dense(DenseValues),
    Sparse(Box<SparseValues>),
    Delegated(Box<Delegated>),
}

/// A [`Domain`] that keeps its own bounds, and is told of every change.
pub(super) struct Delegated {
    pub(super) domain: Box<dyn Domain>,
    /// Explanations ask about holes that the bounds have since passed, which a `Domain` forgets.
    pub(super) punched: SparseValues,
}

impl Holes {
    pub(super) fn of(trail: &mut Trail, values: IntSet) -> Self {
        let widest = DENSE_WIDTH.max(values.ranges().len() as i64 * BITS_PER_RANGE);
        match values.bounds() {
            Some((min, max)) if max - min < widest => Self::Dense(DenseValues::new(trail, &values)),
            _ => Self::Sparse(Box::new(SparseValues::new(values))),
        }
    }

    #[inline(always)]
    pub(super) fn contains(&self, trail: &Trail, value: i64) -> bool {
        match self {
            Self::None => true,
            Self::Dense(values) => values.contains(trail, value),
            _ => self.contains_rare(trail, value),
        }
    }

    #[inline(never)]
    fn contains_rare(&self, trail: &Trail, value: i64) -> bool {
        match self {
            Self::Delegated(delegated) => delegated.domain.contains(trail, value),
            _ => !self.was_punched(trail, value),
        }
    }

    /// Whether `value`, within the root bounds, was missing from the start or was removed as a hole.
    pub(super) fn was_punched(&self, trail: &Trail, value: i64) -> bool {
        !match self {
            Self::None => true,
            Self::Dense(values) => values.contains(trail, value),
            Self::Sparse(values) => values.contains(trail, value),
            Self::Delegated(delegated) => delegated.punched.contains(trail, value),
        }
    }

    /// The least value of `side` that is at least `min`.
    #[inline(always)]
    pub(super) fn skip(&self, trail: &Trail, side: Side, min: i64) -> i64 {
        match self {
            Self::None => min,
            Self::Dense(values) if side.is_upper() => -values.at_or_before(trail, -min),
            Self::Dense(values) => values.at_or_after(trail, min),
            _ => self.skip_rare(trail, side, min),
        }
    }

    #[inline(never)]
    fn skip_rare(&self, trail: &Trail, side: Side, min: i64) -> i64 {
        let found = match (self, side.is_upper()) {
            (Self::Sparse(values), false) => Some(values.at_or_after(trail, min)),
            (Self::Sparse(values), true) => Some(values.at_or_before(trail, -min)),
            (Self::Delegated(delegated), false) => delegated.domain.next(trail, min - 1),
            (Self::Delegated(delegated), true) => delegated.domain.previous(trail, 1 - min),
            _ => None,
        };
        side.signed(found.expect("the opposite bound is in the domain"))
    }

    #[inline]
    pub(super) fn size(&self, trail: &Trail, min: i64, max: i64) -> u64 {
        match self {
            Self::None => max.abs_diff(min) + 1,
            Self::Dense(values) => values.count_between(trail, min, max),
            Self::Sparse(values) => values.count_between(trail, min, max),
            Self::Delegated(delegated) => delegated.domain.size(trail),
        }
    }

    /// Removes a value strictly between the bounds. There must be a representation.
    #[inline]
    pub(super) fn punch(&mut self, trail: &mut Trail, value: i64) {
        match self {
            Self::None => unreachable!("a variable gets a representation before its first hole"),
            Self::Dense(values) => values.remove(trail, value),
            Self::Sparse(values) => values.remove(trail, value),
            Self::Delegated(delegated) => {
                delegated.domain.remove(trail, value);
                delegated.punched.remove(trail, value);
            }
        }
    }

    #[inline(always)]
    pub(super) fn follow_bound(&mut self, trail: &mut Trail, side: Side, min: i64) {
        if let Self::Delegated(delegated) = self {
            if side.is_upper() {
                delegated.domain.remove_above(trail, -min);
            } else {
                delegated.domain.remove_below(trail, min);
            }
        }
    }
}
