//! A chain of fixed successors does not close while a required node is outside it, and a cycle leaves all others out.
//!
//! These are *prevent* and *check* of Francis and Stuckey (*Explaining circuit propagation*). They react to fixed
//! variables, in O(n). A reason is lazy: the links of the chain, and one required node outside.

use conche_engine::{Change, Conflict, Context, IntView, Past, Propagator, Reason, Setup, Status, Trigger};

use super::is_required;
use crate::journal::Journal;

const NONE: usize = usize::MAX;

#[derive(Clone, Copy)]
enum Note {
    Chain { first: usize, last: usize, outsider: usize },
    Cycle { first: usize },
}

pub(super) struct Chains {
    next: Vec<IntView>,
    /// The fixed successor of each node, if that is another node.
    links: Vec<usize>,
    is_entered: Vec<bool>,
    /// The first node of the chain or cycle that each node is in.
    chain_of: Vec<usize>,
    journal: Journal<Note>,
}

impl Chains {
    pub(super) fn new(next: &[IntView]) -> Self {
        let (links, is_entered) = (vec![NONE; next.len()], vec![false; next.len()]);
        Self { next: next.to_vec(), chain_of: links.clone(), links, is_entered, journal: Journal::new() }
    }

    /// Reads the links, and tells whether no two enter one node. If two do, all-different is about to fail.
    fn read_links(&mut self, cx: &Context<'_>) -> bool {
        self.is_entered.fill(false);
        self.chain_of.fill(NONE);
        for (node, (link, &successor)) in self.links.iter_mut().zip(&self.next).enumerate() {
            let target = cx.value(successor).map(|value| value as usize);
            *link = target.filter(|&target| target != node && target < self.next.len()).unwrap_or(NONE);
            if *link != NONE && std::mem::replace(&mut self.is_entered[*link], true) {
                return false;
            }
        }
        true
    }

    /// Marks the chain or cycle from `first`, and returns its last node.
    fn walk(&mut self, first: usize) -> usize {
        let mut node = first;
        loop {
            self.chain_of[node] = first;
            match self.links[node] {
                link if link == NONE || link == first => return node,
                link => node = link,
            }
        }
    }
}

impl Propagator for Chains {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        for (node, &successor) in self.next.iter().enumerate() {
            cx.on(successor, if is_required(&self.next, node, cx) { Trigger::Fixed } else { Trigger::Domain });
        }
        self.journal.setup(cx);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(self.next.len());
        if !self.read_links(cx) {
            return Ok(Status::Fixpoint);
        }
        let (nodes, mut changed) = (0..self.next.len(), false);
        for first in nodes.clone() {
            if self.links[first] == NONE || self.is_entered[first] {
                continue;
            }
            let last = self.walk(first);
            let is_outsider = |&node: &usize| self.chain_of[node] != first && is_required(&self.next, node, cx);
            if cx.contains(self.next[last], first as i64)
                && let Some(outsider) = nodes.clone().find(is_outsider)
            {
                let why = self.journal.note(cx, Note::Chain { first, last, outsider });
                cx.remove(self.next[last], first as i64, why)?;
                changed |= cx.is_fixed(self.next[last]);
            }
        }
        let Some(first) = nodes.clone().find(|&node| self.links[node] != NONE && self.chain_of[node] == NONE) else {
            return Ok(Status::again_if(changed));
        };
        self.walk(first);
        let why = self.journal.note(cx, Note::Cycle { first });
        for node in nodes.filter(|&node| self.chain_of[node] != first) {
            cx.fix(self.next[node], node as i64, why)?;
        }
        Ok(Status::Entailed)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (mut node, last) = match self.journal.read(change) {
            Note::Cycle { first } => (first, first),
            Note::Chain { first, last, outsider } => {
                reason.push(self.next[outsider].ne(outsider as i64));
                (first, last)
            }
        };
        loop {
            let successor = past.min(self.next[node]);
            reason.push(self.next[node].eq(successor));
            node = successor as usize;
            if node == last {
                return;
            }
        }
    }
}
