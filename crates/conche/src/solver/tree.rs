//! A record of the search tree, drawn as SVG.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use conche_pictures::tree::{self, End, Node};
use conche_search::{Phase, State, Step};

use super::show::Labels;
use crate::Solver;

#[derive(Debug)]
struct Record {
    /// A parent comes before its children.
    nodes: Vec<Node>,
    /// The last node at each level of the current path.
    path: Vec<usize>,
    most: usize,
    is_cut_short: bool,
}

impl Record {
    /// Adds a child of the last node at level `from`, which becomes the last node at level `to`.
    fn grow(&mut self, from: usize, to: usize, label: impl FnOnce() -> String) {
        self.is_cut_short |= self.nodes.len() >= self.most;
        if !self.is_cut_short {
            let parent = self.path[from.min(self.path.len() - 1)];
            self.path.resize(to, parent);
            self.path.push(self.nodes.len());
            self.nodes.push(Node { parent, label: label(), end: End::Open });
        }
    }

    fn end(&mut self, end: End) {
        if let Some(node) = self.nodes.last_mut().filter(|node| !self.is_cut_short && node.end == End::Open) {
            node.end = end;
        }
    }
}

/// The first nodes of a solver's searches. It displays as an SVG drawing, in which a failure is a red square and a
/// solution a green diamond.
#[derive(Clone, Debug)]
pub struct Tree(Arc<Mutex<Record>>);

impl Tree {
    /// Shows the variables that are recorded so far under other names, where `rename` gives one.
    pub fn rename(&self, rename: impl Fn(&str) -> Option<String>) {
        for node in &mut self.lock().nodes {
            // A label ends in a comparison and a value.
            let name = node.label.rsplitn(3, ' ').nth(2).unwrap_or_default();
            if let Some(other) = rename(name) {
                node.label.replace_range(..name.len(), &other);
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Solver {
    /// Records the search tree from now on, up to `most_nodes`.
    pub fn record_tree(&mut self, most_nodes: usize) -> Tree {
        let nodes = vec![Node { parent: 0, label: String::new(), end: End::Open }];
        let tree = Tree(Arc::new(Mutex::new(Record { nodes, path: vec![0], most: most_nodes, is_cut_short: false })));
        let (shared, labels) = (tree.clone(), Labels::new(self));
        self.add_monitor(move |phase, step, state: &State| {
            let level = state.level().saturating_sub(state.base());
            match (phase, step) {
                (Phase::Before, Step::Down(_)) if state.level() < state.base() => {}
                (Phase::Before, Step::Down(atom)) => {
                    shared.lock().grow(level, level + 1, || labels.describe(atom, state))
                }
                (Phase::Before, Step::Refute(atom)) => {
                    shared.lock().grow(level, level, || labels.describe(atom, state))
                }
                (Phase::Before, Step::Contradiction) => shared.lock().end(End::Failure),
                (Phase::Before, Step::Solution) => shared.lock().end(End::Solution),
                _ => {}
            }
        });
        tree
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let record = self.lock();
        let extent = if record.is_cut_short { "The first " } else { "" };
        f.write_str(&tree::draw(&record.nodes, &format!("{extent}{} nodes", record.nodes.len())))
    }
}
