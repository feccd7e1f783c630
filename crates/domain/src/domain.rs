//! The interface of an integer domain.

use conche_trail::Trail;

/// A set of integers that shrinks during search and keeps its reversible state on a [`Trail`].
///
/// A domain is never empty: the caller reports a failure instead of removing the last value. Values lie within
/// ±[`MAX_VALUE`](crate::MAX_VALUE).
pub trait Domain: Send {
    /// The least value.
    fn min(&self, trail: &Trail) -> i64;

    /// The greatest value.
    fn max(&self, trail: &Trail) -> i64;

    /// The number of values.
    fn size(&self, trail: &Trail) -> u64;

    /// Whether `value` is in the domain.
    fn contains(&self, trail: &Trail, value: i64) -> bool;

    /// The least value above `value`, which need not be in the domain.
    fn next(&self, trail: &Trail, value: i64) -> Option<i64>;

    /// The greatest value below `value`, which need not be in the domain.
    fn previous(&self, trail: &Trail, value: i64) -> Option<i64>;

    /// Removes `value`, which is in the domain and is not its only value.
    fn remove(&mut self, trail: &mut Trail, value: i64);

    /// Removes the values below `min`, which is at most the greatest value.
    fn remove_below(&mut self, trail: &mut Trail, min: i64) {
        while self.min(trail) < min {
            self.remove(trail, self.min(trail));
        }
    }

    /// Removes the values above `max`, which is at least the least value.
    fn remove_above(&mut self, trail: &mut Trail, max: i64) {
        while self.max(trail) > max {
            self.remove(trail, self.max(trail));
        }
    }

    /// The values, ascending. For a trait object, use [`Values::new`].
    fn values<'a>(&'a self, trail: &'a Trail) -> Values<'a, Self>
    where
        Self: Sized,
    {
        Values::new(self, trail)
    }
}

/// The values of a [`Domain`], ascending.
#[derive(Debug)]
pub struct Values<'a, D: ?Sized> {
    domain: &'a D,
    trail: &'a Trail,
    upcoming: Option<i64>,
}

impl<'a, D: Domain + ?Sized> Values<'a, D> {
    /// Starts at the least value of `domain`.
    pub fn new(domain: &'a D, trail: &'a Trail) -> Self {
        Self { domain, trail, upcoming: Some(domain.min(trail)) }
    }
}

impl<D: Domain + ?Sized> Iterator for Values<'_, D> {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        let value = self.upcoming?;
        self.upcoming = self.domain.next(self.trail, value);
        Some(value)
    }
}

/// Implements [`Domain`] for a struct with the fields `min`, `max` and `members`. Moving a bound leaves the members
/// alone, so it takes constant time.
macro_rules! domain_from_members {
    ($type:ty) => {
        impl $crate::Domain for $type {
            fn min(&self, trail: &Trail) -> i64 {
                trail.get(self.min)
            }

            fn max(&self, trail: &Trail) -> i64 {
                trail.get(self.max)
            }

            fn size(&self, trail: &Trail) -> u64 {
                self.members.count_between(trail, trail.get(self.min), trail.get(self.max))
            }

            fn contains(&self, trail: &Trail, value: i64) -> bool {
                (trail.get(self.min)..=trail.get(self.max)).contains(&value) && self.members.contains(trail, value)
            }

            fn next(&self, trail: &Trail, value: i64) -> Option<i64> {
                (value < trail.get(self.max))
                    .then(|| self.members.at_or_after(trail, trail.get(self.min).max(value + 1)))
            }

            fn previous(&self, trail: &Trail, value: i64) -> Option<i64> {
                (value > trail.get(self.min))
                    .then(|| self.members.at_or_before(trail, trail.get(self.max).min(value - 1)))
            }

            fn remove(&mut self, trail: &mut Trail, value: i64) {
                if value == trail.get(self.min) {
                    self.remove_below(trail, value + 1);
                } else if value == trail.get(self.max) {
                    self.remove_above(trail, value - 1);
                } else {
                    self.members.remove(trail, value);
                }
            }

            fn remove_below(&mut self, trail: &mut Trail, min: i64) {
                if min > trail.get(self.min) {
                    trail.set(self.min, self.members.at_or_after(trail, min));
                }
            }

            fn remove_above(&mut self, trail: &mut Trail, max: i64) {
                if max < trail.get(self.max) {
                    trail.set(self.max, self.members.at_or_before(trail, max));
                }
            }
        }
    };
}

pub(crate) use domain_from_members;
