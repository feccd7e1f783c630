//! A list for each index, all in one array.

use std::ops::Index;

#[derive(Debug)]
pub(crate) struct Adjacency<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Adjacency<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Adjacency<T> {
    /// Groups `entries` by their index, which is below `count`. Each list keeps their order.
    pub(crate) fn grouping(count: usize, mut entries: Vec<(u32, T)>) -> Self {
        let mut starts = vec![0; count + 1];
        entries.iter().for_each(|entry| starts[entry.0 as usize + 1] += 1);
        (1..=count).for_each(|index| starts[index] += starts[index - 1]);
        entries.sort_by_key(|entry| entry.0);
        Self { starts, items: entries.into_iter().map(|entry| entry.1).collect() }
    }

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    /// The number of lists.
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all the lists.
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }
}

impl<T> Index<usize> for Adjacency<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.items[self.starts[index] as usize..self.starts[index + 1] as usize]
    }
}
