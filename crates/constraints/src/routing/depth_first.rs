//! A depth-first search of the graph of possible successors.
//!
//! Nodes are known by their *place*, the order in which they were reached, so a subtree is a range of places.

use conche_engine::{IntView, Store};

const UNSEEN: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) node: usize,
    /// Where its subtree ends.
    pub(super) end: usize,
    /// The least place that an edge from its subtree enters.
    pub(super) low: usize,
}

pub(super) struct DepthFirst {
    /// The nodes by place. Those that were not reached come last.
    pub(super) visits: Vec<Visit>,
    pub(super) place_of: Vec<usize>,
    /// The places on the path from the root, each with the last successor that it tried.
    path: Vec<(usize, i64)>,
}

impl DepthFirst {
    pub(super) fn new(nodes: usize) -> Self {
        Self { visits: Vec::with_capacity(nodes), place_of: vec![UNSEEN; nodes], path: Vec::with_capacity(nodes) }
    }

    pub(super) fn search(&mut self, root: usize, next: &[IntView], store: &Store) {
        self.visits.clear();
        self.place_of.fill(UNSEEN);
        let top = self.enter(root);
        self.path.push((top, -1));
        while let Some((place, tried)) = self.path.pop() {
            match self.scan(place, tried, next, store) {
                Some(child) => {
                    let below = self.enter(child);
                    self.path.extend([(place, child as i64), (below, -1)]);
                }
                None => {
                    self.visits[place].end = self.visits.len();
                    if let Some(&(parent, _)) = self.path.last() {
                        self.visits[parent].low = self.visits[parent].low.min(self.visits[place].low);
                    }
                }
            }
        }
        for node in 0..next.len() {
            if self.place_of[node] == UNSEEN {
                self.enter(node);
            }
        }
    }

    /// Goes through the successors above `tried`, up to the first that has not been seen.
    #[inline]
    fn scan(&mut self, place: usize, tried: i64, next: &[IntView], store: &Store) -> Option<usize> {
        let visit = &mut self.visits[place];
        let (successor, last) = (next[visit.node], store.max(next[visit.node]).min(next.len() as i64 - 1));
        let mut first = store.min(successor).max(tried + 1);
        while first <= last {
            let mut window = store.window(successor, first);
            while window != 0 {
                let node = first as usize + window.trailing_zeros() as usize;
                match *self.place_of.get(node)? {
                    UNSEEN => return Some(node),
                    seen => visit.low = visit.low.min(seen),
                }
                window &= window - 1;
            }
            first += 64;
        }
        None
    }

    fn enter(&mut self, node: usize) -> usize {
        let place = self.visits.len();
        self.place_of[node] = place;
        self.visits.push(Visit { node, end: place + 1, low: place });
        place
    }
}
