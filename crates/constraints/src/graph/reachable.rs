//! A root reaches every chosen node along directed edges.
//!
//! The root is an ancestor of each chosen node, and a node that no possible root reaches is left out. It does not look
//! for dominators. A run is O(n + m) once the root is fixed, and before that as much again for each chosen node that
//! no other reaches. A reason is the lost edges of a directed cut.

use conche_engine::{Atom, Conflict, Context, IntView, Level, Propagator, Setup, Status, Store, Trigger};

use super::subgraph::{Direction, Step, Subgraph};

pub(super) struct Reachable {
    graph: Subgraph,
    root: Option<IntView>,
}

impl Reachable {
    pub(super) fn new(graph: &Subgraph, root: Option<IntView>) -> Self {
        Self { graph: graph.clone(), root }
    }

    fn is_open(&self, store: &Store, step: Step) -> bool {
        !store.is_false(self.graph.edges[step.edge])
    }

    /// Chosen nodes that together reach all the others, so that a root which reaches these reaches all.
    fn leaders(&self, store: &Store) -> Vec<usize> {
        let graph = &self.graph;
        let mut leaders: Vec<usize> = (0..graph.nodes.len()).filter(|&node| store.is_true(graph.nodes[node])).collect();
        // A pass drops those that an earlier one reaches.
        for _ in 0..2 {
            let mut reached = vec![false; graph.nodes.len()];
            leaders.retain(|&node| {
                let is_new = !reached[node];
                if is_new {
                    graph.spread(&mut reached, [node], Direction::Forward, |step| self.is_open(store, step));
                }
                is_new
            });
            leaders.reverse();
        }
        leaders
    }

    fn keep_common_ancestors(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let graph = &self.graph;
        let is_possible = |node| self.root.is_none_or(|root| cx.contains(root, node as i64));
        let mut roots: Vec<usize> = (0..graph.nodes.len()).filter(|&node| is_possible(node)).collect();
        let mut cuts: Vec<Atom> = Vec::new();
        for leader in self.leaders(cx) {
            cx.charge(2 * graph.size());
            let ancestors = graph.reach([leader], Direction::Backward, |step| self.is_open(cx, step));
            if roots.iter().all(|&node| ancestors[node]) {
                continue;
            }
            cuts.push(graph.nodes[leader].atom());
            cuts.extend(graph.cut(&ancestors, Direction::Backward).map(|step| graph.closed(step)));
            if let Some(root) = self.root {
                let why = cx.because(|_, reason| reason.extend(cuts.iter().copied()));
                cuts.clear();
                for &node in roots.iter().filter(|&&node| !ancestors[node]) {
                    cx.remove(root, node as i64, why)?;
                }
            }
            roots.retain(|&node| ancestors[node]);
        }
        if self.root.is_none() && roots.is_empty() {
            let why = cx.because(|_, reason| reason.extend(cuts));
            return Err(cx.fail(why));
        }
        Ok(())
    }

    fn drop_unreached(&self, cx: &mut Context<'_>, root: IntView) -> Result<(), Conflict> {
        let (graph, nodes) = (&self.graph, 0..self.graph.nodes.len());
        let roots = nodes.clone().filter(|&node| cx.contains(root, node as i64));
        let reached = graph.reach(roots, Direction::Forward, |step| self.is_open(cx, step));
        let mut unreached = nodes.filter(|&node| !reached[node]);
        if unreached.clone().all(|node| cx.is_false(graph.nodes[node])) {
            return Ok(());
        }
        let why = cx.because(|store, reason| {
            reason.extend(graph.cut(&reached, Direction::Forward).map(|step| graph.closed(step)));
            match store.value(root) {
                Some(value) => reason.push(root.eq(value)),
                None => reason.extend(unreached.clone().map(|node| root.ne(node as i64))),
            }
        });
        unreached.try_for_each(|node| cx.set_true(!graph.nodes[node], why).map(drop))
    }
}

impl Propagator for Reachable {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.graph.nodes, Trigger::Min);
        cx.on_each(&self.graph.edges, Trigger::Max);
        cx.on_each(self.root.as_slice(), Trigger::Domain);
    }

    fn level(&self) -> Level {
        Level::Subquadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(2 * self.graph.size());
        if self.root.is_none_or(|root| !cx.is_fixed(root)) {
            self.keep_common_ancestors(cx)?;
        }
        if let Some(root) = self.root {
            self.drop_unreached(cx, root)?;
        }
        Ok(Status::Fixpoint)
    }
}
