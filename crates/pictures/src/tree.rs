//! A search tree.

use svg::node::element::{Circle, Path};

use crate::canvas::Canvas;

/// The room for a letter of a label, and the most letters that get room.
const LETTER: f64 = 7.5;
const LONGEST_LABEL: usize = 30;
const ROW: f64 = 48.0;

/// What became of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The search went on from it, or stopped there. It is a blue circle.
    Open,
    /// A red square.
    Failure,
    /// A green diamond.
    Solution,
}

/// A node of the tree.
#[derive(Clone, Debug)]
pub struct Node {
    /// The index of an earlier node. That of the root is not read.
    pub parent: usize,
    /// The decision that leads to it.
    pub label: String,
    /// What became of it.
    pub end: End,
}

/// Draws `nodes`, of which the first is the root, under a caption.
///
/// # Panics
/// If there is no root, or a node comes before its parent.
pub fn draw(nodes: &[Node], caption: &str) -> String {
    let (mut canvas, places) = (Canvas::default(), places(nodes));
    canvas.label((8.0, 18.0), "start", caption);
    for (node, &place) in nodes.iter().zip(&places).skip(1) {
        canvas.rule(places[node.parent], place);
    }
    for (node, &(x, y)) in nodes.iter().zip(&places) {
        let shape = |outline: &str, color: &str| Path::new().set("d", format!("M{x} {y}{outline}")).set("fill", color);
        match node.end {
            End::Open => canvas.add(Circle::new().set("cx", x).set("cy", y).set("r", 5).set("fill", "#0072b2")),
            End::Failure => canvas.add(shape("m-5 -5h10v10h-10z", "#d53e00")),
            End::Solution => canvas.add(shape("m0 -8l8 8l-8 8l-8 -8z", "#009e73")),
        }
        canvas.label((x, y - 11.0), "middle", &node.label);
    }
    let depth = places.iter().map(|place| place.1).fold(0.0, f64::max);
    canvas.finish(0.0, (2.0 * places[0].0).max(LETTER * LONGEST_LABEL as f64), depth + ROW / 2.0)
}

/// The middle of each node. Each leaf has a column, and a parent stands over its leaves.
fn places(nodes: &[Node]) -> Vec<(f64, f64)> {
    let longest = nodes.iter().map(|node| node.label.chars().count()).max().unwrap_or(0);
    let column = LETTER * (longest.min(LONGEST_LABEL) + 1) as f64;
    let mut widths = vec![0.0; nodes.len()];
    for (index, node) in nodes.iter().enumerate().skip(1).rev() {
        widths[index] = column.max(widths[index]);
        widths[node.parent] += widths[index];
    }
    // Where the next child of each node begins.
    let mut lefts = vec![0.0; nodes.len()];
    let mut places = vec![(column.max(widths[0]) / 2.0, ROW)];
    for (index, node) in nodes.iter().enumerate().skip(1) {
        lefts[index] = lefts[node.parent];
        lefts[node.parent] += widths[index];
        places.push((lefts[index] + widths[index] / 2.0, places[node.parent].1 + ROW));
    }
    places
}
