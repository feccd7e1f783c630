//! A list for each index, all in one array.

use std::ops::Index;

/// A list for each index from 0 up.
#[derive(Debug)]
pub struct Adjacency<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Adjacency<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Adjacency<T> {
    /// Adds the list of the next index.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    /// The items of all the lists.
    pub fn items(&self) -> &[T] {
        &self.items
    }
}

impl<T: Copy> Adjacency<T> {
    /// Groups `entries` by their index, which is below `count`. Each list keeps their order.
    pub fn grouping(count: usize, entries: Vec<(u32, T)>) -> Self {
        Self::collecting(count, entries.iter().copied())
    }

    /// A counting sort.
    fn collecting(count: usize, entries: impl DoubleEndedIterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        entries.clone().for_each(|entry| starts[entry.0 as usize] += 1);
        for index in 0..count {
            starts[index + 1] += starts[index];
        }
        let mut items = entries.clone().next().map_or_else(Vec::new, |any| vec![any.1; starts[count] as usize]);
        for (index, item) in entries.rev() {
            starts[index as usize] -= 1;
            items[starts[index as usize] as usize] = item;
        }
        Self { starts, items }
    }
}

impl Adjacency<u32> {
    /// For each item below `count`, the indices whose lists have it, ascending.
    pub fn transposed(&self, count: usize) -> Self {
        let entries_of = |index: usize| self[index].iter().map(move |&item| (item, index as u32));
        Self::collecting(count, (0..self.starts.len() - 1).flat_map(entries_of))
    }
}

impl<T> Index<usize> for Adjacency<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.items[self.starts[index] as usize..self.starts[index + 1] as usize]
    }
}
