//! A top level that holds arcs.

use conche_engine::{ArcId, Network, Scheduler};

use super::Top;
use crate::machine::Machine;

pub(super) struct Arcs<T> {
    top: T,
    item_of_arc: Vec<u32>,
    /// The arc of each item, and whether it waits.
    items: Vec<(ArcId, bool)>,
}

impl<T: Top> Arcs<T> {
    pub(super) fn new(machine: Machine) -> Self {
        let items = machine.items.iter().map(|item| (item.arc, false)).collect();
        Self { top: T::default(), item_of_arc: machine.item_of_arc, items }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<ArcId> {
        let (arc, waits) = &mut self.items[self.top.pop()? as usize];
        *waits = false;
        Some(*arc)
    }
}

impl<T: Top> Scheduler for Arcs<T> {
    #[inline(always)]
    fn schedule(&mut self, arc: ArcId, _: &Network) {
        let item = self.item_of_arc[arc.index()];
        if !std::mem::replace(&mut self.items[item as usize].1, true) {
            self.top.insert(item);
        }
    }

    #[inline(always)]
    fn next(&mut self, _: &Network) -> Option<ArcId> {
        self.pop()
    }

    fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
