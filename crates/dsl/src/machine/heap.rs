//! A binary heap whose keys can change.

use crate::Collection;

/// The least key comes first, and of equal keys the least item.
#[derive(Default)]
pub(crate) struct Heap {
    entries: Vec<(i64, u32)>,
    /// Where each item that it holds is in `entries`.
    places: Vec<u32>,
}

impl Heap {
    fn put(&mut self, place: usize, entry: (i64, u32)) {
        self.entries[place] = entry;
        self.places[entry.1 as usize] = place as u32;
    }

    /// Moves `entry` from the vacant `place` to where it belongs.
    fn settle(&mut self, mut place: usize, entry: (i64, u32)) {
        while place > 0 && entry < self.entries[(place - 1) / 2] {
            self.put(place, self.entries[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        loop {
            let children = 2 * place + 1..self.entries.len().min(2 * place + 3);
            let least = children.min_by_key(|&child| self.entries[child]);
            let Some(child) = least.filter(|&child| self.entries[child] < entry) else { break };
            self.put(place, self.entries[child]);
            place = child;
        }
        self.put(place, entry);
    }
}

impl Collection for Heap {
    fn insert(&mut self, item: usize, key: i64) {
        if item >= self.places.len() {
            self.places.resize(item + 1, 0);
        }
        self.entries.push((key, item as u32));
        self.settle(self.entries.len() - 1, (key, item as u32));
    }

    fn update(&mut self, item: usize, key: i64) {
        let place = self.places[item] as usize;
        if self.entries[place].0 != key {
            self.settle(place, (key, item as u32));
        }
    }

    fn pop(&mut self) -> Option<usize> {
        let (_, item) = *self.entries.first()?;
        let last = self.entries.pop()?;
        if !self.entries.is_empty() {
            self.settle(0, last);
        }
        Some(item as usize)
    }
}
