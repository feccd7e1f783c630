//! Loops for descriptions of one or two levels, put together from a top level and a kind of item.
//!
//! The [`Machine`] asks each collection what it is. Where the top level is complete and its items are all alike,
//! the answers are known, so types hold them and the loop is compiled for each pair. The order is the machine's.

mod arcs;
mod lists;
mod queues;
mod top;

use conche_engine::Scheduler;

use self::arcs::Arcs;
use self::lists::Lists;
use self::queues::Queues;
use self::top::{Fifo, ShortList, Top};
use crate::machine::{Allowance, Item, Kind, Machine, NONE, Node, UNLIMITED};

/// The fastest scheduler that runs in the order of `machine`.
pub(crate) fn lower(machine: Machine) -> Box<dyn Scheduler> {
    let top = machine.top();
    let is_short = top.end - top.first <= u64::BITS;
    match top.kind {
        _ if top.allowance != Allowance::Fixed(UNLIMITED) => Box::new(machine),
        Kind::Queue => under::<Fifo>(machine),
        Kind::Ordered if is_short => under::<ShortList<false>>(machine),
        Kind::Swept if is_short => under::<ShortList<true>>(machine),
        _ => Box::new(machine),
    }
}

fn under<T: Top>(machine: Machine) -> Box<dyn Scheduler> {
    if machine.nodes.len() == 1 {
        return Box::new(Arcs::<T>::new(machine));
    }
    // The top level is laid out last, so with two levels the items before its own are the arcs.
    let (arcs, collections) = machine.items.split_at(machine.top().first as usize);
    let style = |item: &Item| machine.nodes.get(item.node as usize).map(|node| (node.kind, node.allowance));
    let shared = style(&collections[0]);
    let is_uniform = collections.iter().all(|item| style(item) == shared && item.router == NONE)
        && arcs.iter().all(|item| item.node == NONE && item.router == arcs[0].router);
    match shared.filter(|_| is_uniform) {
        Some((Kind::Swept, Allowance::Fixed(1))) => Box::new(Lists::<T, false>::new(machine)),
        Some((Kind::Swept, Allowance::Fixed(_))) => Box::new(Lists::<T, true>::new(machine)),
        Some((Kind::Queue, Allowance::Fixed(1))) => Box::new(Queues::<T, false>::new(machine)),
        Some((Kind::Queue, Allowance::Fixed(_))) => Box::new(Queues::<T, true>::new(machine)),
        _ => Box::new(machine),
    }
}

/// The place in the top level of a collection that is directly under it.
fn place_of(node: u32, machine: &Machine) -> u32 {
    machine.nodes[node as usize].item - machine.top().first
}

/// The collections directly under the top level, in its order.
fn collections(machine: &Machine) -> impl Iterator<Item = &Node> {
    machine.items[machine.top().first as usize..].iter().map(|item| &machine.nodes[item.node as usize])
}
