//! Finding the cycle that drives creeping bounds, by Bellman and Ford's relaxation on a copy of them.
//!
//! Each bound remembers the inequality and the bound that last raised it. A cycle of those links has gained on its way
//! round. The search only proposes cycles, so neither its budget nor its saturating sums can make an answer wrong.

use std::collections::VecDeque;

use crate::inequalities::Term;
use crate::var::Side;
use crate::{Inequalities, Store};

/// How many times the search may read each term, on average.
const PASSES: usize = 16;

/// A row raises the opposite of its term `to` from its term `from`. These are places in the [`Inequalities`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) row: usize,
    pub(super) from: usize,
    pub(super) to: usize,
}

#[derive(Default)]
struct Node {
    min: i64,
    /// The rows that read it, each with the place of its term.
    readers: Vec<(usize, usize)>,
    /// The node that last raised it, and how.
    parent: Option<(usize, Link)>,
    is_queued: bool,
}

pub(super) struct Graph<'a> {
    rows: &'a Inequalities,
    nodes: Vec<Node>,
    /// For each term, the node of its side and that of the opposite side.
    sources: Vec<Option<usize>>,
    targets: Vec<Option<usize>>,
    queue: VecDeque<usize>,
    steps: usize,
}

impl<'a> Graph<'a> {
    pub(super) fn new(rows: &'a Inequalities, creeping: &[Side], store: &Store) -> Self {
        let node_of = |side: Side| creeping.binary_search(&side).ok();
        let sources: Vec<_> = rows.terms.iter().map(|term| node_of(term.side)).collect();
        let targets: Vec<_> = rows.terms.iter().map(|term| node_of(term.side.opposite())).collect();
        let node = |side: &Side| Node { min: store.min(side.view()), is_queued: true, ..Node::default() };
        let mut nodes: Vec<Node> = creeping.iter().map(node).collect();
        for (index, row) in rows.rows.iter().enumerate() {
            if targets[row.terms.clone()].iter().any(Option::is_some)
                && !rows.conditions[row.conditions.clone()].iter().any(|&condition| store.holds(!condition))
            {
                let read = row.terms.clone().filter_map(|place| Some((sources[place]?, place)));
                read.for_each(|(node, place)| nodes[node].readers.push((index, place)));
            }
        }
        Self { rows, queue: (0..nodes.len()).collect(), nodes, sources, targets, steps: 0 }
    }

    /// Goes on for about one pass over the graph, and gives the cycles that it then has, until its budget is spent.
    pub(super) fn next_cycles(&mut self, store: &mut Store) -> Option<Vec<Vec<Link>>> {
        let (before, pass) = (self.steps, self.rows.terms.len() + self.nodes.len());
        if self.queue.is_empty() || before >= PASSES * pass {
            return None;
        }
        while self.steps < before + pass
            && let Some(node) = self.queue.pop_front()
        {
            self.nodes[node].is_queued = false;
            (0..self.nodes[node].readers.len()).for_each(|reader| self.relax(node, reader, store));
        }
        store.steps += 2 * (self.steps - before) as u64;
        Some(self.cycles())
    }

    fn relax(&mut self, source: usize, reader: usize, store: &Store) {
        let (row, from) = self.nodes[source].readers[reader];
        let (places, limit) = (self.rows.rows[row].terms.clone(), self.rows.rows[row].limit);
        let least = |nodes: &[Node], place: usize| {
            let Term { weight, side } = self.rows.terms[place];
            weight * i128::from(self.sources[place].map_or_else(|| store.min(side.view()), |node| nodes[node].min))
        };
        let sum = places.clone().map(|place| least(&self.nodes, place)).fold(0, i128::saturating_add);
        self.steps += places.len();
        for (to, target) in places.filter(|&to| to != from).filter_map(|to| Some((to, self.targets[to]?))) {
            let room = limit.saturating_sub(sum).saturating_add(least(&self.nodes, to));
            let min = room.div_euclid(self.rows.terms[to].weight).saturating_neg();
            let node = &mut self.nodes[target];
            if let Some(min) = i64::try_from(min).ok().filter(|&min| min > node.min) {
                (node.min, node.parent) = (min, Some((source, Link { row, from, to })));
                if !std::mem::replace(&mut node.is_queued, true) {
                    self.queue.push_back(target);
                }
            }
        }
    }

    /// The cycles of the links. In each, a link raises the bound that the one before it reads.
    fn cycles(&self) -> Vec<Vec<Link>> {
        let (mut walk_of, mut cycles) = (vec![usize::MAX; self.nodes.len()], Vec::new());
        for walk in 0..self.nodes.len() {
            let mut at = Some(walk);
            while let Some(node) = at.filter(|&node| walk_of[node] == usize::MAX) {
                walk_of[node] = walk;
                at = self.nodes[node].parent.map(|parent| parent.0);
            }
            if let Some(first) = at.filter(|&node| walk_of[node] == walk) {
                let back = |&(node, _): &(usize, Link)| self.nodes[node].parent.filter(|_| node != first);
                cycles.push(std::iter::successors(self.nodes[first].parent, back).map(|(_, link)| link).collect());
            }
        }
        cycles
    }
}
