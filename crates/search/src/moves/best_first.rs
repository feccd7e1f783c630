//! Hybrid best-first search (Allouche, de Givry, Katsirelos, Schiex and Zytnicki).
//!
//! It takes the open node with the least bound and dives depth-first for a few failures. The branches that the dive
//! leaves become open nodes. The least bound among them holds for the whole problem at any time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use conche_engine::Atom;

use super::Move;
use crate::strategy::Strategy;
use crate::{DeadEnd, State};

const LONGEST_DIVE: u64 = 1 << 14;

/// The subtree under a prefix of `path`. The greatest node has the least bound, and then the most decisions.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    bound: Reverse<i64>,
    length: usize,
    number: u64,
    negates_last: bool,
    /// Shared by the nodes of one dive.
    path: Arc<[Atom]>,
}

/// Searches the most promising subtree first, and raises [`State::bound`] as it goes.
#[derive(Debug)]
pub struct BestFirst<S> {
    strategy: S,
    open: BinaryHeap<Node>,
    floor: usize,
    made: u64,
    /// The bound of the node that is being searched.
    bound: i64,
    /// The failures that a dive may have.
    budget: u64,
    /// The counts of failures and of nodes when this dive began.
    failures_before: u64,
    nodes_before: u64,
    has_abandoned: bool,
}

impl<S: Strategy> BestFirst<S> {
    /// Hybrid best-first search whose dives follow `strategy`.
    pub fn new(strategy: S) -> Self {
        let open = BinaryHeap::new();
        Self {
            strategy,
            open,
            floor: 0,
            made: 0,
            bound: i64::MIN,
            budget: 1,
            failures_before: 0,
            nodes_before: 0,
            has_abandoned: false,
        }
    }

    fn add_node(&mut self, state: &State, path: &Arc<[Atom]>, length: usize, negates_last: bool) {
        let bound = state.objective().map_or(self.bound, |objective| state.min(objective).max(self.bound));
        self.made += 1;
        self.open.push(Node { bound: Reverse(bound), length, number: self.made, negates_last, path: Arc::clone(path) });
    }

    /// Splits what is left of the current node into open nodes, on the way up.
    fn end_dive(&mut self, state: &mut State) {
        let (mut path, mut lengths) = (Vec::new(), Vec::new());
        let mut refutations = state.refutations().iter().filter(|&&(level, _)| level > self.floor).peekable();
        for (above, decision) in state.path().iter().enumerate().skip(self.floor) {
            path.push(decision.atom());
            lengths.push(path.len());
            while let Some(&(_, atom)) = refutations.next_if(|&&(level, _)| level == above + 1) {
                path.push(atom);
            }
        }
        let path: Arc<[Atom]> = path.into();
        self.add_node(state, &path, path.len(), false);
        for above in (state.pinned().len()..state.level()).rev() {
            let is_greedy = state.path()[above].is_greedy();
            state.backtrack_to(above);
            self.has_abandoned |= is_greedy;
            if !is_greedy {
                self.add_node(state, &path, lengths[above - self.floor], true);
            }
        }
    }

    /// Keeps the way down to open nodes between a twentieth and a tenth of all nodes.
    fn adapt_budget(&mut self, state: &State) {
        let (replayed, all) = ((state.pinned().len() - self.floor) as u64, state.statistics.nodes - self.nodes_before);
        if replayed * 10 > all {
            self.budget = (self.budget * 2).min(LONGEST_DIVE);
        } else if replayed * 20 < all {
            self.budget = (self.budget / 2).max(1);
        }
    }

    /// Pins the best open node, and tells whether there was one.
    fn start_dive(&mut self, state: &mut State) -> bool {
        state.unpin_to(self.floor);
        let next = self.open.pop();
        state.queued_nodes = self.open.len();
        let Some(node) = next else { return false };
        self.bound = node.bound.0;
        if self.floor == state.base() && !self.has_abandoned && !state.met_invented_bound() {
            let cut = state.objective.as_ref().map_or(i64::MAX, |objective| objective.cut);
            state.raise_bound(self.bound.min(cut.saturating_add(1)));
        }
        state.backtrack_to(self.floor);
        for (index, &atom) in node.path[..node.length].iter().enumerate() {
            state.pin(if node.negates_last && index + 1 == node.length { !atom } else { atom });
        }
        (self.failures_before, self.nodes_before) = (state.failures(), state.statistics.nodes);
        true
    }
}

impl<S: Strategy> Move for BestFirst<S> {
    fn start(&mut self, state: &mut State) {
        self.open.clear();
        state.queued_nodes = 0;
        (self.floor, self.bound, self.has_abandoned) = (state.pinned().len(), i64::MIN, false);
        (self.failures_before, self.nodes_before) = (state.failures(), state.statistics.nodes);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        if state.failures() - self.failures_before >= self.budget && state.level() > state.pinned().len() {
            self.adapt_budget(state);
            self.end_dive(state);
            return self.start_dive(state);
        }
        self.strategy.decide(state).map(|decision| state.decide(decision)).is_some()
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) = state.take_other_branch(dead_end)
        else {
            return Ok(());
        };
        if depth <= self.floor {
            state.queued_nodes = 0;
            state.unpin_to(self.floor);
            return Err(last);
        }
        self.has_abandoned |= last == DeadEnd::Abandoned(depth);
        let cut = state.objective.as_ref().map_or(i64::MAX, |objective| objective.cut);
        if self.open.peek().is_some_and(|best| best.bound.0 > cut) {
            self.open.clear();
        }
        if self.start_dive(state) { Ok(()) } else { Err(DeadEnd::at(self.floor, self.has_abandoned)) }
    }

    fn strategy(&self) -> Option<&dyn Strategy> {
        Some(&self.strategy)
    }
}
