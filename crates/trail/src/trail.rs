//! The store of reversible words, each saved at most once per level.

use std::marker::PhantomData;

use crate::Word;

/// A handle to one reversible value of a [`Trail`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rev<T> {
    index: u32,
    kind: PhantomData<T>,
}

/// A handle to consecutive reversible values of a [`Trail`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RevArray<T> {
    first: u32,
    len: u32,
    kind: PhantomData<T>,
}

impl<T> RevArray<T> {
    /// The cell at `index`.
    ///
    /// # Panics
    /// If `index` is out of range.
    #[inline]
    pub fn at(&self, index: usize) -> Rev<T> {
        assert!(index < self.len as usize, "cell index out of range");
        Rev { index: self.first + index as u32, kind: PhantomData }
    }

    /// The number of cells.
    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// Whether there is no cell.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

/// An array of no cells, for a field that is filled in later.
impl<T> Default for RevArray<T> {
    fn default() -> Self {
        Self { first: 0, len: 0, kind: PhantomData }
    }
}

/// A placeholder for a field that is filled in later. Reading or writing it panics.
impl<T> Default for Rev<T> {
    fn default() -> Self {
        Self { index: u32::MAX, kind: PhantomData }
    }
}

#[derive(Clone, Copy, Debug)]
struct Saved {
    index: u32,
    saved_at: u32,
    word: u64,
}

/// Reversible memory: writes made since a level was pushed are undone by backtracking.
///
/// Level 0 is the root, and what is written there stays. Cells outlive backtracking: one that is made at a deep
/// level goes back to its first value.
#[derive(Clone, Debug, Default)]
pub struct Trail {
    words: Vec<u64>,
    /// The level at which each word was last saved. Undo restores it, so a level's number can serve as its stamp.
    saved_at: Vec<u32>,
    undo: Vec<Saved>,
    level_starts: Vec<usize>,
}

impl Trail {
    /// An empty trail at the root level.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes a cell that holds `value`.
    pub fn cell<T: Word>(&mut self, value: T) -> Rev<T> {
        self.array([value]).at(0)
    }

    /// Makes a cell for each of `values`.
    ///
    /// # Panics
    /// If the trail would hold 2^32 cells.
    pub fn array<T: Word>(&mut self, values: impl IntoIterator<Item = T>) -> RevArray<T> {
        let first = self.words.len();
        self.words.extend(values.into_iter().map(T::to_word));
        assert!(self.words.len() < u32::MAX as usize, "too many reversible cells");
        self.saved_at.resize(self.words.len(), 0);
        RevArray { first: first as u32, len: (self.words.len() - first) as u32, kind: PhantomData }
    }

    /// The value of a cell.
    #[inline]
    pub fn get<T: Word>(&self, cell: Rev<T>) -> T {
        T::from_word(self.words[cell.index as usize])
    }

    /// The values of an array of words, as a slice.
    #[inline]
    pub fn words(&self, array: RevArray<u64>) -> &[u64] {
        &self.words[array.first as usize..][..array.len()]
    }

    /// Writes a cell, and saves its old value if this is its first write at this level.
    #[inline]
    pub fn set<T: Word>(&mut self, cell: Rev<T>, value: T) {
        let level = self.level_starts.len() as u32;
        let word = &mut self.words[cell.index as usize];
        let saved_at = &mut self.saved_at[cell.index as usize];
        if *saved_at != level {
            self.undo.push(Saved { index: cell.index, saved_at: *saved_at, word: *word });
            *saved_at = level;
        }
        *word = value.to_word();
    }

    /// The number of levels above the root.
    #[inline]
    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    /// Opens a level.
    #[inline]
    pub fn push_level(&mut self) {
        self.level_starts.push(self.undo.len());
    }

    /// Undoes every level above `level`. Does nothing if there is none.
    pub fn backtrack_to(&mut self, level: usize) {
        let Some(&start) = self.level_starts.get(level) else { return };
        for saved in self.undo[start..].iter().rev() {
            self.words[saved.index as usize] = saved.word;
            self.saved_at[saved.index as usize] = saved.saved_at;
        }
        self.undo.truncate(start);
        self.level_starts.truncate(level);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_saved_once_per_level_and_never_at_the_root() {
        let mut trail = Trail::new();
        let cell = trail.cell(0_i64);
        trail.set(cell, 1);
        trail.push_level();
        trail.set(cell, 2);
        trail.push_level();
        trail.set(cell, 3);
        trail.backtrack_to(1);
        (4..100).for_each(|value| trail.set(cell, value));
        assert_eq!(trail.undo.len(), 1);
    }
}
