//! Turning pending items into a collection.

use std::ops::Range;

use conche_engine::ArcId;

use super::Compiler;
use super::plan::Shape;
use crate::machine::{Allowance, Heap, Item, Kind, NONE, Node, UNLIMITED};
use crate::vocabulary::{Discipline, KeyUse};

/// A longer list finds its first waiting item faster as a heap than by scanning.
const LONGEST_SCANNED: usize = 1024;

impl Compiler<'_> {
    pub(super) fn push_arcs(&mut self, arcs: &[ArcId], formula: u32) {
        self.pending.extend(arcs.iter().map(|&arc| Item::of_arc(arc, formula)));
    }

    /// Makes a collection of the pending items from `start` on, if there are any.
    pub(super) fn close(&mut self, shape: Shape, start: usize, formula: u32) -> Option<Item> {
        let arc = self.pending.get(start)?.arc;
        let members = self.place(shape, start, self.machine.nodes.len() as u32);
        Some(Item { arc, node: self.add_node(shape, members, false), home: NONE, router: NONE, formula })
    }

    /// Gives the pending items from `start` on their numbers, in the order that `shape` wants.
    pub(super) fn place(&mut self, shape: Shape, start: usize, home: u32) -> Range<u32> {
        let (machine, items) = (&mut self.machine, &mut self.pending[start..]);
        if shape.discipline == Discipline::List {
            if shape.keys == KeyUse::Static && items[0].formula != NONE {
                items.sort_by_cached_key(|&item| machine.key(item, self.network));
            }
            if shape.is_reversed {
                items.reverse();
            }
        }
        let first = machine.items.len() as u32;
        for (item, number) in items.iter_mut().zip(first..) {
            item.home = home;
            match item.node {
                NONE => machine.item_of_arc[item.arc.index()] = number,
                node => machine.nodes[node as usize].item = number,
            }
        }
        machine.items.extend_from_slice(items);
        machine.waiting.cover(machine.items.len());
        self.pending.truncate(start);
        first..machine.items.len() as u32
    }

    /// Adds a collection. If its `members` are `shared` with others, their bits do not tell what it holds.
    pub(super) fn add_node(&mut self, shape: Shape, members: Range<u32>, shared: bool) -> u32 {
        let iterator = shape.iterator;
        let kind = match shape.discipline {
            Discipline::Queue => Kind::Queue,
            Discipline::List if !shared && iterator.sweeps => Kind::Swept,
            Discipline::List if !shared && members.len() <= LONGEST_SCANNED => Kind::Ordered,
            _ => Kind::Boxed,
        };
        let allowance = match iterator.quota {
            Some(quota) => Allowance::Own(quota),
            None if iterator.exhaustive => Allowance::Fixed(UNLIMITED),
            None if iterator.sweeps && kind != Kind::Swept => Allowance::Waiting,
            None => Allowance::Fixed(1),
        };
        let mut node = Node::new(kind, allowance, members);
        if kind == Kind::Boxed {
            node.extra = self.machine.boxes.len() as u32;
            node.is_keyed = shape.keys == KeyUse::Dynamic;
            node.is_reversed = node.is_keyed && shape.is_reversed;
            self.machine.has_keyed_nodes |= node.is_keyed;
            self.machine.boxes.push(match shape.discipline {
                Discipline::Own(index) => self.description.language.collections[index](),
                _ => Box::new(Heap::default()),
            });
        }
        self.machine.nodes.push(node);
        self.machine.nodes.len() as u32 - 1
    }
}
