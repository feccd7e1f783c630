//! The chosen nodes are connected, whatever the directions of the edges.
//!
//! A node that a chosen node cannot reach is left out. A bridge or a cut node with chosen nodes on both sides is
//! chosen. That is domain consistent for a subgraph without directions, and takes one depth-first search with Tarjan's
//! low links, O(n + m). A reason is two chosen nodes and the lost edges of a cut between them.

use conche_engine::{Change, Conflict, Context, Level, Past, Propagator, Reason, Setup, Status, Store, Trigger};

use super::subgraph::{Direction, Step, Subgraph};
use crate::payload::rules;

rules! {
    enum Rule {
        /// The node is cut off from a chosen one.
        Unreachable,
        /// The edge is on every path between two chosen nodes.
        Bridge,
        /// The node is on every path between two chosen nodes.
        CutNode,
    }
}

#[derive(Clone, Copy, Default)]
struct Visit {
    /// Its place in the order of the search, from 1. It is 0 for a node that was not reached.
    order: usize,
    /// The least order that one edge from its subtree leads to, apart from its own edge to its parent.
    low: usize,
    has_chosen_below: bool,
    steps_taken: usize,
}

pub(super) struct Connected {
    graph: Subgraph,
    visits: Vec<Visit>,
    forced: Vec<(Rule, usize)>,
}

impl Connected {
    pub(super) fn new(graph: &Subgraph) -> Self {
        Self { graph: graph.clone(), visits: vec![Visit::default(); graph.nodes.len()], forced: Vec::new() }
    }

    /// Visits what `start` reaches, and lists the bridges and cut nodes that are forced.
    fn search(&mut self, store: &Store, start: usize) {
        let Self { graph, visits, forced } = self;
        let mut count = 0;
        let mut enter = |node: usize| {
            count += 1;
            Visit { order: count, low: count, has_chosen_below: store.is_true(graph.nodes[node]), steps_taken: 0 }
        };
        visits.fill(Visit::default());
        forced.clear();
        visits[start] = enter(start);
        let mut stack = vec![Step { edge: usize::MAX, to: start }];
        while let Some(&Step { edge: entry, to: node }) = stack.last() {
            if let Some(&step) = graph.steps(node, Direction::Both).get(visits[node].steps_taken) {
                visits[node].steps_taken += 1;
                if step.edge == entry || store.is_false(graph.edges[step.edge]) {
                    continue;
                }
                if visits[step.to].order == 0 {
                    visits[step.to] = enter(step.to);
                    stack.push(step);
                } else {
                    visits[node].low = visits[node].low.min(visits[step.to].order);
                }
                continue;
            }
            stack.pop();
            let Some(&Step { to: parent, .. }) = stack.last() else { break };
            let Visit { low, has_chosen_below, .. } = visits[node];
            visits[parent].low = visits[parent].low.min(low);
            visits[parent].has_chosen_below |= has_chosen_below;
            if has_chosen_below && low >= visits[parent].order {
                forced.push((Rule::CutNode, parent));
                if low > visits[parent].order {
                    forced.push((Rule::Bridge, entry));
                }
            }
        }
    }
}

impl Propagator for Connected {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.graph.nodes, Trigger::Min);
        cx.on_each(&self.graph.edges, Trigger::Max);
    }

    fn level(&self) -> Level {
        Level::Subquadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(3 * self.graph.size());
        let Some(start) = self.graph.nodes.iter().position(|&node| cx.is_true(node)) else {
            return Ok(Status::Fixpoint);
        };
        self.search(cx, start);
        for (node, _) in self.visits.iter().enumerate().filter(|(_, visit)| visit.order == 0) {
            cx.set_true(!self.graph.nodes[node], Rule::Unreachable.at(node))?;
        }
        for &(rule, place) in &self.forced {
            let literals = if rule == Rule::Bridge { &self.graph.edges } else { &self.graph.nodes };
            cx.set_true(literals[place], rule.at(place))?;
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (graph, (rule, place)) = (&self.graph, Rule::of(change));
        reason.charge(3 * graph.size());
        // Suppose the opposite of the change. Then two chosen nodes are apart.
        let remains = |step: Step| match rule {
            Rule::Unreachable => true,
            Rule::Bridge => step.edge != place,
            Rule::CutNode => step.to != place,
        };
        let mut chosen = (0..graph.nodes.len()).filter(|&node| past.is_true(graph.nodes[node]));
        let first = if rule == Rule::Unreachable { place } else { chosen.next().expect("a node was chosen") };
        let near = graph.reach([first], Direction::Both, |step| remains(step) && !past.holds(graph.closed(step)));
        let second = chosen.find(|&node| !near[node]).expect("a chosen node was cut off");
        // Only the edges into the second node's side are needed.
        let far = graph.reach([second], Direction::Both, |step| remains(step) && !near[step.to]);
        let cut = graph.cut(&near, Direction::Both).filter(|&step| remains(step) && far[step.to]);
        reason.extend(cut.map(|step| graph.closed(step)));
        reason.push(graph.nodes[second]);
        if rule != Rule::Unreachable {
            reason.push(graph.nodes[first]);
        }
    }
}
