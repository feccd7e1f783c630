//! A record of the search tree, drawn as SVG.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use conche_search::{Phase, State, Step};

use super::show::Labels;
use crate::Solver;
use crate::svg::Text;

/// The room for a letter of a label, and the most letters that get room.
const LETTER: usize = 7;
const LONGEST_LABEL: usize = 30;
const ROW: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum End {
    Open,
    Failure,
    Solution,
}

#[derive(Debug)]
struct Node {
    parent: usize,
    label: String,
    end: End,
}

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

    /// The middle of each node. Each leaf has a column, and a parent stands over its leaves.
    fn places(&self) -> Vec<(usize, usize)> {
        let longest = self.nodes.iter().map(|node| node.label.chars().count()).max().unwrap_or(0);
        let column = LETTER * (longest.min(LONGEST_LABEL) + 1);
        let mut leaves = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            leaves[index] = leaves[index].max(1);
            leaves[node.parent] += if index > 0 { leaves[index] } else { 0 };
        }
        let (mut next_column, mut places) = (vec![0; leaves.len()], vec![(leaves[0] * column / 2, ROW)]);
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            next_column[index] = next_column[node.parent];
            next_column[node.parent] += leaves[index];
            places.push((next_column[index] * column + leaves[index] * column / 2, places[node.parent].1 + ROW));
        }
        places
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
        let places = record.places();
        let (width, height) = (
            (2 * places[0].0).max(LETTER * LONGEST_LABEL),
            places.iter().map(|place| place.1).max().unwrap_or(0) + ROW / 2,
        );
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="11">"#
        )?;
        let extent = if record.is_cut_short { "The first " } else { "" };
        writeln!(
            f,
            r#"<rect width="100%" height="100%" fill="white"/><text x="8" y="18">{extent}{} nodes</text>"#,
            places.len()
        )?;
        for (node, (x, y)) in record.nodes.iter().zip(&places).skip(1) {
            writeln!(f, r##"<path d="M{} {}L{x} {y}" stroke="#bbb"/>"##, places[node.parent].0, places[node.parent].1)?;
        }
        for (node, &(x, y)) in record.nodes.iter().zip(&places) {
            match node.end {
                End::Open => write!(f, r##"<circle cx="{x}" cy="{y}" r="5" fill="#0072b2"/>"##)?,
                End::Failure => {
                    write!(f, r##"<rect x="{}" y="{}" width="10" height="10" fill="#d53e00"/>"##, x - 5, y - 5)?
                }
                End::Solution => write!(f, r##"<path d="M{x} {}l8 8l-8 8l-8 -8z" fill="#009e73"/>"##, y - 8)?,
            }
            writeln!(f, r#"<text x="{x}" y="{}" text-anchor="middle">{}</text>"#, y - 11, Text(&node.label))?;
        }
        writeln!(f, "</svg>")
    }
}
