//! Items, collections and routers.

use std::collections::VecDeque;
use std::ops::Range;

use conche_engine::{ArcId, Network};
use smart_default::SmartDefault;

use super::Reader;
use crate::vocabulary::Property;

pub(crate) const NONE: u32 = u32::MAX;
/// A budget that no visit uses up.
pub(crate) const UNLIMITED: u64 = u64::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Item {
    /// The arc, or the first arc of the collection.
    pub(crate) arc: ArcId,
    /// The collection that it is, or `NONE`.
    pub(crate) node: u32,
    /// The collection that it waits in. Under a dynamic `each`, the one that it last waited in.
    pub(crate) home: u32,
    /// What picks its home under a dynamic `each`, or `NONE`.
    pub(crate) router: u32,
    pub(crate) formula: u32,
}

impl Item {
    pub(crate) fn of_arc(arc: ArcId, formula: u32) -> Self {
        Self { arc, node: NONE, home: NONE, router: NONE, formula }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Queue,
    /// A list that gives its first waiting item.
    Ordered,
    /// A list that is gone through in passes.
    Swept,
    /// A heap or a user's collection.
    Boxed,
}

/// Where the budget of a visit comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Allowance {
    /// For a swept list, any number but 1 repeats the pass.
    Fixed(u64),
    /// As many items as wait when it begins.
    Waiting,
    Own(usize),
}

/// A collection.
#[derive(SmartDefault)]
pub(crate) struct Node {
    #[default(Kind::Queue)]
    pub(crate) kind: Kind,
    #[default(Allowance::Fixed(1))]
    pub(crate) allowance: Allowance,
    /// The item that it is, or `NONE` at the top.
    #[default(NONE)]
    pub(crate) item: u32,
    /// The items that it may hold.
    pub(crate) first: u32,
    pub(crate) end: u32,
    /// Its place among the boxes.
    #[default(NONE)]
    pub(crate) extra: u32,
    pub(crate) is_keyed: bool,
    pub(crate) is_reversed: bool,
    /// The value of a dynamic attribute that it stands for.
    pub(crate) bucket: Option<(Property, i64)>,
    /// Whether it waits in its parent or is being visited.
    pub(super) engaged: bool,
    /// The collection whose visit goes on after its own.
    #[default(NONE)]
    pub(super) caller: u32,
    pub(super) cursor: u32,
    pub(super) budget: u64,
    pub(super) queue: VecDeque<u32>,
    pub(super) boxed_len: u32,
}

impl Node {
    pub(crate) fn new(kind: Kind, allowance: Allowance, members: Range<u32>) -> Self {
        Self { kind, allowance, first: members.start, end: members.end, ..Self::default() }
    }

    /// Complementing a key reverses its order, and cannot overflow.
    pub(super) fn key_flip(&self) -> i64 {
        -i64::from(self.is_reversed)
    }
}

/// A dynamic `each`: it sends an item to the target for the value of an attribute.
pub(crate) struct Router {
    pub(crate) property: Property,
    pub(crate) least: i64,
    /// For each value, the collection, and the router within it or `NONE`.
    pub(crate) targets: Vec<(u32, u32)>,
}

impl Router {
    #[inline(always)]
    pub(crate) fn target(&self, arc: ArcId, reader: &Reader, network: &Network) -> (u32, u32) {
        let value = reader.read(self.property, arc, network);
        match self.targets.get(value.wrapping_sub(self.least) as usize) {
            Some(&target) => target,
            None => self.targets[if value < self.least { 0 } else { self.targets.len() - 1 }],
        }
    }
}
