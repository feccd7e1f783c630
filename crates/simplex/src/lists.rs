//! Many short lists in one allocation: the storage of every sparse matrix here.
//!
//! A list that outgrows its room moves to the end with twice as much, so at most half of the storage is abandoned.

use std::ops::{Index, IndexMut};

/// A nonzero of a sparse vector.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub index: usize,
    pub value: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: usize,
    len: u32,
    room: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lists<T> {
    spans: Vec<Span>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    /// The items stored, with unused room.
    pub(crate) fn footprint(&self) -> usize {
        self.items.len()
    }

    pub(crate) fn clear(&mut self) {
        self.spans.clear();
        self.items.clear();
    }

    /// Starts again with one empty list for each of `rooms`.
    pub(crate) fn reset(&mut self, rooms: impl IntoIterator<Item = usize>) {
        self.spans.clear();
        let mut end = 0;
        self.spans.extend(rooms.into_iter().map(|room| {
            end += room;
            Span { start: end - room, len: 0, room: room as u32 }
        }));
        self.items.resize(end, T::default());
    }

    #[inline]
    pub(crate) fn push_list(&mut self, items: impl IntoIterator<Item = T>) {
        let start = self.items.len();
        self.items.extend(items);
        let len = (self.items.len() - start) as u32;
        self.spans.push(Span { start, len, room: len });
    }

    #[inline]
    pub(crate) fn push(&mut self, list: usize, item: T) {
        if self.spans[list].len == self.spans[list].room {
            self.grow(list);
        }
        let span = &mut self.spans[list];
        self.items[span.start + span.len as usize] = item;
        span.len += 1;
    }

    #[cold]
    fn grow(&mut self, list: usize) {
        let (span, start) = (&mut self.spans[list], self.items.len());
        self.items.extend_from_within(span.start..span.start + span.len as usize);
        (span.start, span.room) = (start, (2 * span.room).max(2));
        self.items.resize(start + span.room as usize, T::default());
    }

    #[inline]
    pub(crate) fn swap_remove(&mut self, list: usize, offset: usize) -> T {
        let span = &mut self.spans[list];
        span.len -= 1;
        let last = self.items[span.start + span.len as usize];
        std::mem::replace(&mut self.items[span.start + offset], last)
    }

    /// Removes the first item of a list that `matches`. The list's order is not kept.
    #[inline]
    pub(crate) fn take(&mut self, list: usize, matches: impl Fn(&T) -> bool) -> Option<T> {
        self[list].iter().position(matches).map(|offset| self.swap_remove(list, offset))
    }
}

impl Lists<Entry> {
    /// The entries of all lists, if none has shrunk or moved.
    pub(crate) fn items_mut(&mut self) -> &mut [Entry] {
        &mut self.items
    }

    /// Becomes the transpose of a square matrix, none of whose lists has shrunk or moved.
    pub(crate) fn transpose_from(&mut self, other: &Self, counts: &mut Vec<usize>) {
        counts.clear();
        counts.resize(other.len(), 0);
        for entry in &other.items {
            counts[entry.index] += 1;
        }
        self.reset(counts.iter().copied());
        for index in 0..other.len() {
            for entry in &other[index] {
                self.push(entry.index, Entry { index, value: entry.value });
            }
        }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        let span = self.spans[list];
        &self.items[span.start..span.start + span.len as usize]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        let span = self.spans[list];
        &mut self.items[span.start..span.start + span.len as usize]
    }
}
