//! Constant sets of integers.

use std::fmt;
use std::ops::{Range, RangeFrom, RangeFull, RangeInclusive, RangeToInclusive};

/// A set of integers, stored as ascending ranges that neither overlap nor touch.
///
/// ```
/// use conche_domain::IntSet;
///
/// let set = IntSet::from([5, 1, 2, 3]);
/// assert_eq!(set.ranges(), [(1, 3), (5, 5)]);
/// assert_eq!(set.intersection(&(3..=9).into()), [3, 5].into());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct IntSet {
    ranges: Vec<(i64, i64)>,
}

impl IntSet {
    /// The union of inclusive ranges, given in any order. Those whose first value is above their last are empty.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|(first, last)| first <= last).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|later, earlier| {
            let touches = later.0 <= earlier.1.saturating_add(1);
            if touches {
                earlier.1 = earlier.1.max(later.1);
            }
            touches
        });
        Self { ranges }
    }

    /// The first and last value of each range, ascending.
    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.ranges
    }

    /// The least and the greatest value, unless the set is empty.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.ranges.first()?.0, self.ranges.last()?.1))
    }

    /// Whether there is no value.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The number of values, capped at `u64::MAX`.
    pub fn size(&self) -> u64 {
        self.ranges
            .iter()
            .fold(0_u64, |size, &(first, last)| size.saturating_add(last.abs_diff(first)).saturating_add(1))
    }

    /// Whether `value` is in the set.
    pub fn contains(&self, value: i64) -> bool {
        self.at_or_after(value) == Some(value)
    }

    /// The least value that is at least `value`.
    pub fn at_or_after(&self, value: i64) -> Option<i64> {
        let index = self.ranges.partition_point(|range| range.1 < value);
        self.ranges.get(index).map(|range| range.0.max(value))
    }

    /// The greatest value that is at most `value`.
    pub fn at_or_before(&self, value: i64) -> Option<i64> {
        let index = self.ranges.partition_point(|range| range.0 <= value).checked_sub(1)?;
        Some(self.ranges[index].1.min(value))
    }

    /// The values, ascending.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i64> + Clone + '_ {
        self.ranges.iter().flat_map(|&(first, last)| first..=last)
    }

    /// The values that are in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        let mut ranges = Vec::new();
        let (mut ours, mut theirs) = (self.ranges(), other.ranges());
        while let (Some(a), Some(b)) = (ours.first(), theirs.first()) {
            if a.0.max(b.0) <= a.1.min(b.1) {
                ranges.push((a.0.max(b.0), a.1.min(b.1)));
            }
            if a.1 < b.1 { ours = &ours[1..] } else { theirs = &theirs[1..] }
        }
        Self { ranges }
    }

    /// The values that are in either set.
    pub fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges.iter().chain(&other.ranges).copied())
    }

    /// Every `i64` that is not in the set.
    pub fn complement(&self) -> Self {
        let starts = std::iter::once(Some(i64::MIN)).chain(self.ranges.iter().map(|range| range.1.checked_add(1)));
        let ends = self.ranges.iter().map(|range| range.0.checked_sub(1)).chain([Some(i64::MAX)]);
        Self { ranges: starts.zip(ends).filter_map(|(first, last)| first.zip(last)).collect() }
    }
}

impl From<RangeInclusive<i64>> for IntSet {
    fn from(range: RangeInclusive<i64>) -> Self {
        Self::from_ranges([range.into_inner()])
    }
}

/// `..`, which as a domain has no bound on either side.
impl From<RangeFull> for IntSet {
    fn from(_: RangeFull) -> Self {
        (i64::MIN..=i64::MAX).into()
    }
}

impl From<RangeFrom<i64>> for IntSet {
    fn from(range: RangeFrom<i64>) -> Self {
        (range.start..=i64::MAX).into()
    }
}

impl From<RangeToInclusive<i64>> for IntSet {
    fn from(range: RangeToInclusive<i64>) -> Self {
        (i64::MIN..=range.end).into()
    }
}

impl From<&[i64]> for IntSet {
    fn from(values: &[i64]) -> Self {
        values.iter().copied().collect()
    }
}

impl From<Vec<i64>> for IntSet {
    fn from(values: Vec<i64>) -> Self {
        values.into_iter().collect()
    }
}

impl From<Range<i64>> for IntSet {
    fn from(range: Range<i64>) -> Self {
        Self::from_ranges(range.end.checked_sub(1).map(|last| (range.start, last)))
    }
}

impl<const N: usize> From<[i64; N]> for IntSet {
    fn from(values: [i64; N]) -> Self {
        values.into_iter().collect()
    }
}

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_ranges(values.into_iter().map(|value| (value, value)))
    }
}

/// Prints as `{1..3, 5}`.
impl fmt::Display for IntSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text =
            |&(first, last): &(i64, i64)| if first == last { first.to_string() } else { format!("{first}..{last}") };
        write!(f, "{{{}}}", self.ranges.iter().map(text).collect::<Vec<_>>().join(", "))
    }
}
