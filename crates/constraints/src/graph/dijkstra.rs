//! Dijkstra's shortest paths, in a time that depends only on the part of the graph that is explored.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::subgraph::{Direction, Step, Subgraph};

pub(super) struct Dijkstra {
    /// Exact up to where the search stopped, and no less than that elsewhere. It is `i64::MAX` if not reached.
    pub(super) distances: Vec<i64>,
    pub(super) reached: Vec<usize>,
    heap: BinaryHeap<Reverse<(i64, usize)>>,
}

impl Dijkstra {
    pub(super) fn new(nodes: usize) -> Self {
        Self { distances: vec![i64::MAX; nodes], reached: Vec::new(), heap: BinaryHeap::new() }
    }

    /// The distance from `start` to the nearest goal. `length` is that of a step from a node, unless it is closed.
    pub(super) fn run(
        &mut self,
        graph: &Subgraph,
        start: usize,
        direction: Direction,
        length: impl Fn(usize, Step) -> Option<i64>,
        is_goal: impl Fn(usize) -> bool,
    ) -> Option<i64> {
        self.reached.drain(..).for_each(|node| self.distances[node] = i64::MAX);
        self.heap.clear();
        self.improve(start, 0);
        while let Some(Reverse((distance, node))) = self.heap.pop() {
            if distance > self.distances[node] {
                continue;
            }
            if is_goal(node) {
                return Some(distance);
            }
            for &step in graph.steps(node, direction) {
                let Some(length) = length(node, step) else { continue };
                // Nothing is nearer, and a large region of length 0 need not be explored.
                if length == 0 && is_goal(step.to) {
                    return Some(distance);
                }
                self.improve(step.to, distance + length);
            }
        }
        None
    }

    fn improve(&mut self, node: usize, distance: i64) {
        if distance < self.distances[node] {
            if self.distances[node] == i64::MAX {
                self.reached.push(node);
            }
            self.distances[node] = distance;
            self.heap.push(Reverse((distance, node)));
        }
    }
}
