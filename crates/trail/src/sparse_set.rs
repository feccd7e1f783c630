//! A shrinking set with constant-time removal and undo (Briggs and Torczon's sparse set).

use crate::{Rev, Trail};

/// A subset of `0..capacity` that only shrinks between backtracks.
///
/// Members stand in front of the removed values in one array, so restoring the length restores the set. The order
/// of the members is not restored.
#[derive(Clone, Debug, Default)]
pub struct RevSparseSet {
    values: Vec<u32>,
    places: Vec<u32>,
    len: Rev<usize>,
}

impl RevSparseSet {
    /// The set `0..capacity`.
    ///
    /// # Panics
    /// If `capacity` does not fit in 32 bits.
    pub fn full(trail: &mut Trail, capacity: usize) -> Self {
        let values: Vec<u32> = (0..u32::try_from(capacity).expect("a sparse set's capacity fits 32 bits")).collect();
        Self { places: values.clone(), values, len: trail.cell(capacity) }
    }

    /// The number of members.
    #[inline]
    pub fn len(&self, trail: &Trail) -> usize {
        trail.get(self.len)
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self, trail: &Trail) -> bool {
        self.len(trail) == 0
    }

    /// Whether `value` is a member.
    #[inline]
    pub fn contains(&self, trail: &Trail, value: usize) -> bool {
        self.places.get(value).is_some_and(|&place| (place as usize) < self.len(trail))
    }

    /// The value at `place`: a member below [`len`](Self::len), then the removed values, the latest first.
    ///
    /// A loop that runs over the places downwards may remove the member that it is at.
    #[inline]
    pub fn at(&self, place: usize) -> usize {
        self.values[place] as usize
    }

    /// The members, in no particular order.
    #[inline]
    pub fn iter<'a>(&'a self, trail: &Trail) -> impl Iterator<Item = usize> + use<'a> {
        self.values[..self.len(trail)].iter().map(|&value| value as usize)
    }

    /// Removes `value`, and tells whether it was a member.
    #[inline]
    pub fn remove(&mut self, trail: &mut Trail, value: usize) -> bool {
        if !self.contains(trail, value) {
            return false;
        }
        let (place, last) = (self.places[value] as usize, self.len(trail) - 1);
        let moved = self.values[last] as usize;
        self.values.swap(place, last);
        self.places.swap(value, moved);
        trail.set(self.len, last);
        true
    }
}
