//! A top level that holds lists of arcs, under `wfor` if it `REPEATS` and otherwise under `for`.

use conche_engine::{ArcId, Network, Scheduler};

use super::{Top, collections, place_of};
use crate::machine::{Bits, Machine, NONE};

struct List {
    first: u32,
    end: u32,
    /// Whether it waits or is being visited.
    engaged: bool,
}

pub(super) struct Lists<T, const REPEATS: bool> {
    top: T,
    /// The item and the list of each arc.
    places: Vec<(u32, u32)>,
    arcs: Vec<ArcId>,
    lists: Vec<List>,
    waiting: Bits,
    /// The list being visited, or `NONE`, and the items that its pass has yet to see.
    current: u32,
    cursor: u32,
    end: u32,
}

impl<T: Top, const REPEATS: bool> Lists<T, REPEATS> {
    pub(super) fn new(machine: Machine) -> Self {
        let place = |&item: &u32| (item, place_of(machine.items[item as usize].home, &machine));
        Self {
            top: T::default(),
            places: machine.item_of_arc.iter().map(place).collect(),
            arcs: machine.items.iter().map(|item| item.arc).collect(),
            lists: collections(&machine)
                .map(|node| List { first: node.first, end: node.end, engaged: false })
                .collect(),
            waiting: machine.waiting,
            current: NONE,
            cursor: 0,
            end: 0,
        }
    }
}

impl<T: Top, const REPEATS: bool> Scheduler for Lists<T, REPEATS> {
    #[inline(always)]
    fn schedule(&mut self, arc: ArcId, _: &Network) {
        let (item, list) = self.places[arc.index()];
        self.waiting.insert(item);
        if !std::mem::replace(&mut self.lists[list as usize].engaged, true) {
            self.top.insert(list);
        }
    }

    #[inline(always)]
    fn next(&mut self, _: &Network) -> Option<ArcId> {
        loop {
            if let Some(item) = self.waiting.first_in(self.cursor, self.end) {
                self.waiting.remove(item);
                self.cursor = item + 1;
                return Some(self.arcs[item as usize]);
            }
            if let Some(list) = self.lists.get_mut(self.current as usize) {
                match self.waiting.first_in(list.first, list.end) {
                    Some(item) if REPEATS => {
                        self.cursor = item;
                        continue;
                    }
                    Some(_) => self.top.insert(self.current),
                    None => list.engaged = false,
                }
            }
            (self.current, self.end) = (NONE, 0);
            self.current = self.top.pop()?;
            List { first: self.cursor, end: self.end, .. } = self.lists[self.current as usize];
        }
    }

    fn clear(&mut self) {
        let visited = Some(self.current).filter(|&list| list != NONE);
        for list in visited.into_iter().chain(std::iter::from_fn(|| self.top.pop())) {
            let list = &mut self.lists[list as usize];
            list.engaged = false;
            self.waiting.clear_words(list.first, list.end);
        }
        (self.current, self.end) = (NONE, 0);
    }
}
