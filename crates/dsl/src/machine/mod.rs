//! What a description is compiled to: a tree of collections, laid out in two arrays.
//!
//! An item is an arc or a collection, as its parent sees it. The items of one collection have consecutive numbers,
//! in their static order, so a list is a range of the bits that say which items wait. Waking an arc climbs until
//! it meets a collection that already waits. Picking the next arc goes on from the collection of the last one.

mod bits;
mod heap;
mod keys;
mod parts;
mod reader;

use conche_engine::{ArcId, Halt, Network, Scheduler};

pub(crate) use self::bits::Bits;
pub(crate) use self::heap::Heap;
pub(crate) use self::keys::Formula;
pub(crate) use self::parts::{Allowance, Item, Kind, NONE, Node, Router, UNLIMITED};
pub(crate) use self::reader::Reader;
use crate::Collection;
use crate::extension::Quota;

#[derive(Default)]
pub(crate) struct Machine {
    pub(crate) item_of_arc: Vec<u32>,
    pub(crate) items: Vec<Item>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) waiting: Bits,
    pub(crate) routers: Vec<Router>,
    pub(crate) boxes: Vec<Box<dyn Collection>>,
    pub(crate) formulas: Vec<Formula>,
    pub(crate) quotas: Vec<Quota>,
    pub(crate) reader: Reader,
    pub(crate) has_keyed_nodes: bool,
    top: u32,
    /// The innermost collection that is being visited, or `NONE` between fixpoints.
    current: u32,
}

impl Machine {
    /// The machine of a network without arcs.
    pub(crate) fn idle() -> Self {
        let mut machine = Self { nodes: vec![Node::default()], ..Self::default() };
        machine.set_top(0);
        machine
    }

    pub(crate) fn set_top(&mut self, top: u32) {
        (self.top, self.current) = (top, NONE);
        self.nodes[top as usize].engaged = true;
    }

    pub(crate) fn top(&self) -> &Node {
        &self.nodes[self.top as usize]
    }

    /// Without `BOXED` there is no heap and no collection of a user's, and their branches are compiled away.
    fn fixpoint<const BOXED: bool>(&mut self, network: &mut Network) -> Result<(), Halt> {
        loop {
            network.deliver(|arc, network| self.wake::<BOXED>(arc, network))?;
            let Some(arc) = self.pick::<BOXED>(network) else { return Ok(()) };
            if network.revise(arc)? {
                self.wake::<BOXED>(arc, network);
            }
        }
    }

    #[inline(always)]
    fn wake<const BOXED: bool>(&mut self, arc: ArcId, network: &Network) {
        let item = self.item_of_arc[arc.index()];
        if self.waiting.insert(item) {
            let mut climber = item;
            while let Some(above) = self.enter::<BOXED>(climber, network) {
                self.waiting.insert(above);
                climber = above;
            }
        }
        if BOXED && self.has_keyed_nodes {
            self.update_keys(item, network);
        }
    }

    /// Puts `item` in its collection, and returns the item of that collection if it must now wait too.
    #[inline(always)]
    fn enter<const BOXED: bool>(&mut self, item: u32, network: &Network) -> Option<u32> {
        let entry = &mut self.items[item as usize];
        let mut router = entry.router;
        while router != NONE {
            (entry.home, router) = self.routers[router as usize].target(entry.arc, &self.reader, network);
        }
        let home = entry.home as usize;
        if BOXED && self.nodes[home].kind == Kind::Boxed {
            self.enter_box(item, home, network);
        }
        let node = &mut self.nodes[home];
        if node.kind == Kind::Queue {
            node.queue.push_back(item);
        }
        if node.engaged {
            return None;
        }
        node.engaged = true;
        Some(node.item)
    }

    fn enter_box(&mut self, item: u32, home: usize, network: &Network) {
        let key = if self.nodes[home].is_keyed { self.key(self.items[item as usize], network) } else { 0 };
        let node = &mut self.nodes[home];
        node.boxed_len += 1;
        self.boxes[node.extra as usize].insert((item - node.first) as usize, key ^ node.key_flip());
    }

    #[inline(always)]
    fn pick<const BOXED: bool>(&mut self, network: &Network) -> Option<ArcId> {
        loop {
            let Some(node) = self.nodes.get_mut(self.current as usize) else {
                self.begin_visit(self.top);
                continue;
            };
            let taken = if node.kind == Kind::Swept {
                let mut found = self.waiting.first_in(node.cursor, node.end);
                if found.is_none() && node.budget != 1 {
                    found = self.waiting.first_in(node.first, node.end);
                }
                found.inspect(|item| node.cursor = item + 1)
            } else if node.budget == 0 {
                None
            } else {
                node.budget -= 1;
                Self::take_first::<BOXED>(node, &self.waiting, &mut self.boxes)
            };
            if let Some(item) = taken {
                self.waiting.remove(item);
                let item = &self.items[item as usize];
                if item.node == NONE {
                    return Some(item.arc);
                }
                self.begin_visit(item.node);
                continue;
            }
            self.current = node.caller;
            if node.item == NONE {
                return None;
            }
            let is_empty = match node.kind {
                Kind::Queue => node.queue.is_empty(),
                Kind::Boxed if BOXED => node.boxed_len == 0,
                _ => self.waiting.first_in(node.first, node.end).is_none(),
            };
            if is_empty {
                node.engaged = false;
                continue;
            }
            let mut climber = Some(node.item);
            while let Some(item) = climber {
                self.waiting.insert(item);
                climber = self.enter::<BOXED>(item, network);
            }
        }
    }

    #[inline(always)]
    fn take_first<const BOXED: bool>(
        node: &mut Node,
        waiting: &Bits,
        boxes: &mut [Box<dyn Collection>],
    ) -> Option<u32> {
        match node.kind {
            Kind::Queue => node.queue.pop_front(),
            Kind::Boxed if BOXED => {
                let item = boxes[node.extra as usize].pop()?;
                node.boxed_len -= 1;
                Some(node.first + item as u32)
            }
            _ => waiting.first_in(node.first, node.end),
        }
    }

    #[inline(always)]
    fn begin_visit(&mut self, index: u32) {
        let node = &mut self.nodes[index as usize];
        (node.caller, node.cursor, self.current) = (self.current, node.first, index);
        match node.allowance {
            Allowance::Fixed(budget) => node.budget = budget,
            _ => self.count_budget(index),
        }
    }

    #[inline(never)]
    fn count_budget(&mut self, index: u32) {
        let (waiting, node) = (self.len(index), &mut self.nodes[index as usize]);
        let budget = if let Allowance::Own(quota) = node.allowance { self.quotas[quota](waiting) } else { waiting };
        node.budget = budget.max(1) as u64;
    }

    /// The number of items that wait in a collection.
    fn len(&self, index: u32) -> usize {
        let node = &self.nodes[index as usize];
        let first_from = |from| self.waiting.first_in(from, node.end);
        match node.kind {
            Kind::Queue => node.queue.len(),
            Kind::Boxed => node.boxed_len as usize,
            Kind::Ordered | Kind::Swept => {
                std::iter::successors(first_from(node.first), |item| first_from(item + 1)).count()
            }
        }
    }

    fn holds(&self, node: u32, item: u32) -> bool {
        self.waiting.contains(item) && self.items[item as usize].home == node
    }

    fn empty(&mut self, index: u32) {
        let mut from = self.nodes[index as usize].first;
        loop {
            let node = &mut self.nodes[index as usize];
            let taken = match node.kind {
                Kind::Ordered | Kind::Swept => self.waiting.first_in(from, node.end),
                _ => Self::take_first::<true>(node, &self.waiting, &mut self.boxes),
            };
            let Some(item) = taken else {
                node.engaged = false;
                return;
            };
            self.waiting.remove(item);
            from = item + 1;
            if self.items[item as usize].node != NONE {
                self.empty(self.items[item as usize].node);
            }
        }
    }
}

impl Scheduler for Machine {
    fn schedule(&mut self, arc: ArcId, network: &Network) {
        self.wake::<true>(arc, network);
    }

    fn next(&mut self, network: &Network) -> Option<ArcId> {
        self.pick::<true>(network)
    }

    fn clear(&mut self) {
        while self.current != NONE && self.current != self.top {
            self.empty(self.current);
            self.current = self.nodes[self.current as usize].caller;
        }
        self.empty(self.top);
        self.set_top(self.top);
    }

    fn run(&mut self, network: &mut Network) -> Result<(), Halt> {
        if self.boxes.is_empty() { self.fixpoint::<false>(network) } else { self.fixpoint::<true>(network) }
    }
}
