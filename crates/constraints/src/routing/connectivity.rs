//! The cycle is strongly connected, and runs through the subtrees of a depth-first search from the last to the first.
//!
//! This is *scc* of Francis and Stuckey (*Explaining circuit propagation*), from a root that is required. It removes
//! and fixes edges, short of domain consistency, which is NP-hard, in time linear in the edges. A reason says that no
//! edge leads from one set of nodes to another, and names a required node in each set that must be visited.

use std::ops::Range;

use conche_engine::{Conflict, Context, IntView, Level, Propagator, Reason, Setup, Status, Store, Trigger, Why};

use super::depth_first::{DepthFirst, Visit};
use super::is_required;

/// Some nodes, by their places in the search. The root is at 0.
type Places = Range<usize>;

pub(super) struct Connectivity {
    next: Vec<IntView>,
    tree: DepthFirst,
}

impl Connectivity {
    pub(super) fn new(next: &[IntView]) -> Self {
        Self { next: next.to_vec(), tree: DepthFirst::new(next.len()) }
    }

    /// A required node, if possible an open one. Different roots prune differently, so it varies with `edges`.
    fn choose_root(&self, edges: usize, store: &Store) -> Option<usize> {
        let count = self.next.len();
        let start = edges % count;
        let mut required = (start..count).chain(0..start).filter(|&node| is_required(&self.next, node, store));
        required.clone().find(|&node| !store.is_fixed(self.next[node])).or_else(|| required.next())
    }

    fn nodes(&self, places: Places) -> impl Iterator<Item = usize> + Clone {
        self.tree.visits[places].iter().map(|visit| visit.node)
    }

    fn required_in(&self, places: Places, store: &Store) -> Option<usize> {
        self.nodes(places).find(|&node| is_required(&self.next, node, store))
    }

    fn push_required(&self, node: usize, reason: &mut Reason) {
        reason.push(self.next[node].ne(node as i64));
    }

    /// Adds the edges from `sources` to `targets` that are gone.
    fn push_missing(&self, sources: Places, targets: Places, store: &Store, reason: &mut Reason) {
        for successor in self.nodes(sources).map(|node| self.next[node]) {
            let atoms = self.nodes(targets.clone()).map(|target| successor.ne(target as i64));
            reason.extend(atoms.filter(|&atom| store.holds(atom)));
        }
    }

    /// The reason that the root is required and that no edge leads from `inside` to a later place or to `before`.
    fn because_closed(&self, inside: Places, before: Places, cx: &mut Context<'_>) -> Why {
        cx.because(|store, reason| {
            self.push_required(self.tree.visits[0].node, reason);
            self.push_missing(inside.clone(), before, store, reason);
            self.push_missing(inside.clone(), inside.end..self.next.len(), store, reason);
        })
    }

    /// Leaves the nodes at `left_out` out of the cycle, since no edge leaves `closed`.
    fn leave_out(&self, left_out: Places, closed: Places, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        if self.nodes(left_out.clone()).all(|node| cx.value(self.next[node]) == Some(node as i64)) {
            return Ok(false);
        }
        let why = self.because_closed(closed.clone(), 0..closed.start, cx);
        for node in self.nodes(left_out) {
            cx.fix(self.next[node], node as i64, why)?;
        }
        Ok(true)
    }

    /// The cycle stays within what the root reaches, and enters no subtree that it cannot leave.
    fn prune_dead_ends(&self, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let reached = self.tree.visits[0].end;
        let mut changed = self.leave_out(reached..self.next.len(), 0..reached, cx)?;
        for place in (1..reached).rev() {
            let (Visit { node, end, low }, before) = (self.tree.visits[place], self.tree.visits[place - 1]);
            if low == place {
                changed |= self.leave_out(place..end, place..end, cx)?;
            } else if low == place - 1 && low > 0 && before.end > place {
                // The subtree of a first child leads back only to its parent, which therefore must not enter it.
                let why = self.because_closed(place..end, 0..low, cx);
                changed |= cx.remove(self.next[before.node], node as i64, why)?;
            }
        }
        Ok(changed)
    }

    /// Adds that the cycle, once in `subtree` or an earlier one, goes to no later one before it is back at the root.
    fn push_one_way(&self, subtree: Places, store: &Store, reason: &mut Reason) {
        self.push_required(self.tree.visits[0].node, reason);
        self.push_missing(1..subtree.start.max(1), subtree.start..self.next.len(), store, reason);
        self.push_missing(subtree.clone(), subtree.end..self.next.len(), store, reason);
    }

    /// The cycle goes from `subtree` to the `previous` one, which holds the required node `witness`.
    fn link(&self, subtree: Places, previous: Places, witness: usize, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let push_order = |store: &Store, reason: &mut Reason| {
            self.push_required(witness, reason);
            if previous.start > 0 {
                self.push_one_way(previous.clone(), store, reason);
            }
        };
        let (mut why_skips, mut links, mut link) = (None, 0, (0, 0));
        for node in self.nodes(subtree.clone()) {
            let mut value = -1;
            while let Some(target) = cx.next(self.next[node], value).filter(|&target| target < self.next.len() as i64) {
                value = target;
                let place = self.tree.place_of[target as usize];
                if place < previous.start {
                    let why = *why_skips.get_or_insert_with(|| cx.because(push_order));
                    cx.remove(self.next[node], target, why)?;
                } else if place < previous.end {
                    (links, link) = (links + 1, (node, target));
                    if links > 1 && previous.start == 0 {
                        return Ok(false);
                    }
                }
            }
        }
        if links == 1
            && !cx.is_fixed(self.next[link.0])
            && let Some(visited) = self.required_in(subtree.clone(), cx)
        {
            let why = cx.because(|store, reason| {
                push_order(store, reason);
                self.push_required(visited, reason);
                self.push_missing(subtree.clone(), subtree.end..self.next.len(), store, reason);
                self.push_missing(subtree.clone(), previous.clone(), store, reason);
            });
            return cx.fix(self.next[link.0], link.1, why);
        }
        Ok(why_skips.is_some())
    }

    /// The root's successor is not before a `subtree` that holds the required node `witness`.
    fn prune_root(&self, subtree: Places, witness: usize, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let (root, earlier) = (self.tree.visits[0].node, 1..subtree.start);
        let why = cx.because(|store, reason| {
            self.push_required(witness, reason);
            self.push_missing(earlier.clone(), subtree.start..self.next.len(), store, reason);
        });
        self.nodes(earlier).try_fold(false, |changed, node| Ok(cx.remove(self.next[root], node as i64, why)? | changed))
    }
}

impl Propagator for Connectivity {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.next, Trigger::Domain);
    }

    fn level(&self) -> Level {
        Level::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let edges = self.next.iter().fold(0, |sum: u64, &x| sum.wrapping_add(cx.size(x))) as usize;
        let Some(root) = self.choose_root(edges, cx) else { return Ok(Status::Fixpoint) };
        self.tree.search(root, &self.next, cx);
        cx.charge(8 * self.next.len() + edges);
        if self.prune_dead_ends(cx)? {
            return Ok(Status::Again);
        }
        let (mut previous, mut witness, mut last_required, mut changed) = (0..1, Some(root), None, false);
        while previous.end < self.tree.visits[0].end {
            let subtree = previous.end..self.tree.visits[previous.end].end;
            if let Some(witness) = witness {
                changed |= self.link(subtree.clone(), previous, witness, cx)?;
            }
            witness = self.required_in(subtree.clone(), cx);
            last_required = witness.map(|witness| (subtree.clone(), witness)).or(last_required);
            previous = subtree;
        }
        if let Some((subtree, witness)) = last_required.filter(|(subtree, _)| subtree.start > 1) {
            changed |= self.prune_root(subtree, witness, cx)?;
        }
        Ok(Status::again_if(changed))
    }
}
