//! A top level that holds queues of arcs, under `wone` if it `DRAINS` and otherwise under `one`.

use std::collections::VecDeque;

use conche_engine::{ArcId, Network, Scheduler};

use super::{Top, collections, place_of};
use crate::machine::{Machine, NONE, Reader, Router};

struct Entry {
    arc: ArcId,
    /// Its queue, or `NONE` if the router picks one.
    queue: u32,
    waits: bool,
}

pub(super) struct Queues<T, const DRAINS: bool> {
    top: T,
    item_of_arc: Vec<u32>,
    items: Vec<Entry>,
    queues: Vec<VecDeque<u32>>,
    /// Its targets are places in the top level.
    router: Option<Router>,
    reader: Reader,
    /// The queue being visited, or `NONE`.
    current: u32,
}

impl<T: Top, const DRAINS: bool> Queues<T, DRAINS> {
    /// Whether a visit can end as soon as it has taken its arc, because it makes no difference.
    const LEAVES_AT_ONCE: bool = T::IS_A_SET && !DRAINS;

    pub(super) fn new(mut machine: Machine) -> Self {
        let mut router = machine.routers.pop();
        for (node, _) in router.iter_mut().flat_map(|router| &mut router.targets) {
            *node = place_of(*node, &machine);
        }
        let items = machine.items[..machine.top().first as usize].iter().map(|item| {
            let queue = if router.is_some() { NONE } else { place_of(item.home, &machine) };
            Entry { arc: item.arc, queue, waits: false }
        });
        let (items, queues) = (items.collect(), collections(&machine).map(|_| VecDeque::new()).collect());
        let Machine { item_of_arc, reader, .. } = machine;
        Self { top: T::default(), item_of_arc, items, queues, router, reader, current: NONE }
    }

    /// Out of line, so that the loop over the arcs of an event keeps its registers.
    #[inline(never)]
    fn enqueue(&mut self, item: u32, arc: ArcId, queue: u32, network: &Network) {
        let place = match &self.router {
            Some(router) => router.target(arc, &self.reader, network).0,
            None => queue,
        };
        let queue = &mut self.queues[place as usize];
        if Self::LEAVES_AT_ONCE || (queue.is_empty() && place != self.current) {
            self.top.insert(place);
        }
        queue.push_back(item);
    }

    #[inline(always)]
    fn take_from(&mut self, queue: u32) -> Option<ArcId> {
        let items = &mut self.queues[queue as usize];
        let entry = &mut self.items[items.pop_front()? as usize];
        if Self::LEAVES_AT_ONCE && !items.is_empty() {
            self.top.insert(queue);
        }
        entry.waits = false;
        Some(entry.arc)
    }
}

impl<T: Top, const DRAINS: bool> Scheduler for Queues<T, DRAINS> {
    #[inline(always)]
    fn schedule(&mut self, arc: ArcId, network: &Network) {
        let item = self.item_of_arc[arc.index()];
        let Entry { arc, queue, ref mut waits } = self.items[item as usize];
        if !std::mem::replace(waits, true) {
            self.enqueue(item, arc, queue, network);
        }
    }

    #[inline(always)]
    fn next(&mut self, _: &Network) -> Option<ArcId> {
        if !Self::LEAVES_AT_ONCE && self.current != NONE {
            if !self.queues[self.current as usize].is_empty() {
                if DRAINS {
                    return self.take_from(self.current);
                }
                self.top.insert(self.current);
            }
            self.current = NONE;
        }
        let queue = self.top.pop()?;
        if !Self::LEAVES_AT_ONCE {
            self.current = queue;
        }
        self.take_from(queue)
    }

    fn clear(&mut self) {
        let visited = Some(std::mem::replace(&mut self.current, NONE)).filter(|&queue| queue != NONE);
        for queue in visited.into_iter().chain(std::iter::from_fn(|| self.top.pop())) {
            self.queues[queue as usize].drain(..).for_each(|item| self.items[item as usize].waits = false);
        }
    }
}
