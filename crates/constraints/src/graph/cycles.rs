//! No cycle of chosen edges: an edge that would close one is left out, which is domain consistent.
//!
//! Without directions a run is one pass of union-find, nearly O(n + m). With them it is O(n + m) for each edge that
//! was chosen since the last. A reason is a shortest path of chosen edges that the edge would close.

use std::collections::VecDeque;

use conche_engine::{Change, Conflict, Context, Notice, Past, Propagator, Reason, Setup, Status, Trigger};

use super::subgraph::{Direction, Step, Subgraph};

/// No cycle, whatever the directions of the edges. The payload is the edge.
pub(super) struct Forest {
    graph: Subgraph,
    parents: Vec<usize>,
}

impl Forest {
    pub(super) fn new(graph: &Subgraph) -> Self {
        Self { graph: graph.clone(), parents: Vec::new() }
    }

    fn find(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    fn components(&mut self, edge: usize) -> (usize, usize) {
        let (tail, head) = self.graph.ends[edge];
        (self.find(tail), self.find(head))
    }
}

impl Propagator for Forest {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.graph.edges, Trigger::Min);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(2 * self.graph.size());
        self.parents.clear();
        self.parents.extend(0..self.graph.nodes.len());
        for edge in 0..self.graph.edges.len() {
            if cx.is_true(self.graph.edges[edge]) {
                let (tail, head) = self.components(edge);
                if tail == head {
                    cx.set_true(!self.graph.edges[edge], edge)?;
                }
                self.parents[tail] = head;
            }
        }
        for edge in 0..self.graph.edges.len() {
            if !cx.is_fixed(self.graph.edges[edge].int()) {
                let (tail, head) = self.components(edge);
                if tail == head {
                    cx.set_true(!self.graph.edges[edge], edge)?;
                }
            }
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        push_way_back(&self.graph, change.payload(), Direction::Both, past, reason);
    }
}

/// No directed cycle. The payload is the edge.
pub(super) struct Dag {
    graph: Subgraph,
    /// The edges that were chosen since the last run, and perhaps some that a failure has since undone.
    news: Vec<usize>,
}

impl Dag {
    pub(super) fn new(graph: &Subgraph) -> Self {
        Self { graph: graph.clone(), news: Vec::new() }
    }
}

impl Propagator for Dag {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.graph.edges.iter().enumerate().for_each(|(place, &edge)| cx.advise(edge, Trigger::Min, place));
    }

    fn notify(&mut self, _: &mut Notice<'_>, edge: usize) -> bool {
        // Under an open guard no run empties the list. All the edges can stand in for it, which bounds its length.
        if self.news.len() >= 2 * self.graph.edges.len() {
            self.news = (0..self.graph.edges.len()).collect();
        }
        self.news.push(edge);
        true
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let graph = &self.graph;
        if cx.is_fresh() {
            self.news = (0..graph.edges.len()).collect();
        }
        while let Some(edge) = self.news.pop() {
            if !cx.is_true(graph.edges[edge]) {
                continue;
            }
            cx.charge(graph.size());
            let ((tail, head), is_chosen) = (graph.ends[edge], |step: Step| cx.is_true(graph.edges[step.edge]));
            let before = graph.reach([tail], Direction::Backward, is_chosen);
            let after = graph.reach([head], Direction::Forward, is_chosen);
            if after[tail] {
                cx.set_true(!graph.edges[edge], edge)?;
            }
            let leaving =
                (0..after.len()).filter(|&node| after[node]).flat_map(|at| graph.steps(at, Direction::Forward));
            for step in leaving.filter(|step| before[step.to]) {
                cx.set_true(!graph.edges[step.edge], step.edge)?;
            }
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        push_way_back(&self.graph, change.payload(), Direction::Forward, past, reason);
    }
}

/// Pushes the fewest other chosen edges that lead from the head of `edge` to its tail.
fn push_way_back(graph: &Subgraph, edge: usize, direction: Direction, past: &Past<'_>, reason: &mut Reason) {
    reason.charge(graph.size());
    let (tail, head) = graph.ends[edge];
    let (mut way_back, mut queue) = (vec![None; graph.nodes.len()], VecDeque::from([head]));
    while let Some(node) = queue.pop_front().filter(|&node| node != tail) {
        for step in graph.steps(node, direction) {
            if step.edge != edge && way_back[step.to].is_none() && past.is_true(graph.edges[step.edge]) {
                way_back[step.to] = Some(Step { edge: step.edge, to: node });
                queue.push_back(step.to);
            }
        }
    }
    let mut node = tail;
    while node != head {
        let step = way_back[node].expect("chosen edges led back to the tail");
        reason.push(graph.edges[step.edge]);
        node = step.to;
    }
}
