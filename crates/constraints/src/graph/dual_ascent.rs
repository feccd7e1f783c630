//! A lower bound on the weight of a tree or a path, by Wong's dual ascent for Steiner arborescences.
//!
//! Direct the tree away from a chosen node, its root. It then enters every set of nodes that has a chosen node and
//! lacks the root. So the least cost of an arc into such a set can be added to the bound, and taken off each of those
//! arcs. The sets are grown around one chosen node at a time, by Dijkstra's search backwards.
//!
//! With two chosen nodes the bound is the shortest path, and with all it is the minimum spanning tree or arborescence.
//! The directions of the edges count only once the root is fixed.
//! An edge is left out if the reduced costs from the root to its far end, and for a path on to the target, exceed the
//! slack. A run is O(m log n) for each chosen node at worst. A reason is the chosen edges, the nodes that raised the
//! bound, and those lost edges that would have lowered it.

use conche_engine::{Atom, Conflict, Context, IntView, Level, Propagator, Reason, Setup, Status, Store, Trigger};

use super::dijkstra::Dijkstra;
use super::subgraph::{Direction, Step, Subgraph};

/// Up to this sum of the weights' magnitudes, no bound or distance comes near a stand-in for infinity.
const HEAVIEST: u64 = 1 << 56;

pub(super) struct DualAscent {
    graph: Subgraph,
    weights: Vec<i64>,
    total: IntView,
    root: Option<IntView>,
    target: Option<IntView>,
    /// Whether each edge was chosen or lost as the run began, since its own changes may reach a repeated variable.
    decided: Vec<Option<bool>>,
    /// For each edge, forwards and then backwards. Only that of a lost edge can be negative.
    reduced: Vec<i64>,
    /// What the bound assumes of the root and the nodes.
    premises: Vec<Atom>,
    from_root: Dijkstra,
    to_node: Dijkstra,
}

/// How a run directs the tree.
#[derive(Clone, Copy)]
struct Rooting {
    root: usize,
    /// Where the path ends, if the root is its source.
    target: Option<usize>,
    forward: Direction,
    backward: Direction,
}

/// The place in `reduced` of `edge`, as it leaves `tail`.
fn arc(graph: &Subgraph, edge: usize, tail: usize) -> usize {
    2 * edge + usize::from(graph.ends[edge].0 != tail)
}

impl DualAscent {
    /// There is none without weights, or with huge ones.
    pub(super) fn new(graph: &Subgraph, root: Option<IntView>, target: Option<IntView>) -> Option<Self> {
        let (weights, total) = graph.weight.clone()?;
        let magnitude = weights.iter().map(|weight| weight.unsigned_abs()).fold(0, u64::saturating_add);
        (magnitude <= HEAVIEST).then(|| Self {
            graph: graph.clone(),
            decided: vec![None; weights.len()],
            reduced: vec![0; 2 * weights.len()],
            weights,
            total,
            root,
            target,
            premises: Vec::new(),
            from_root: Dijkstra::new(graph.nodes.len()),
            to_node: Dijkstra::new(graph.nodes.len()),
        })
    }

    /// Until the root is known, any chosen node serves, and the directions of the edges are ignored.
    fn rooting(&mut self, store: &Store) -> Option<Rooting> {
        let Self { graph, premises, .. } = self;
        premises.clear();
        let mut known = |x: Option<IntView>| {
            let node = usize::try_from(store.value(x?)?).ok().filter(|&node| node < graph.nodes.len())?;
            premises.push(x?.eq(node as i64));
            Some(node)
        };
        if let Some(root) = known(self.root) {
            let target = known(self.target);
            return Some(Rooting { root, target, forward: graph.forward(), backward: graph.backward() });
        }
        let root = graph.nodes.iter().position(|&node| store.is_true(node))?;
        premises.push(graph.nodes[root].atom());
        Some(Rooting { root, target: None, forward: Direction::Both, backward: Direction::Both })
    }

    /// The weight of the chosen edges and of the open negative ones. It is paid at once, so their arcs are free.
    fn pay_in_advance(&mut self, store: &Store) -> i64 {
        let mut paid = 0;
        for (edge, &weight) in self.weights.iter().enumerate() {
            let decided = store.value(self.graph.edges[edge].int()).map(|value| value == 1);
            let is_paid = decided.unwrap_or(weight < 0);
            paid += if is_paid { weight } else { 0 };
            self.decided[edge] = decided;
            self.reduced[2 * edge..][..2].fill(if is_paid { 0 } else { weight.max(0) });
        }
        paid
    }

    /// What the cuts add to the bound. There is no answer if a chosen node is cut off, which connectivity reports.
    fn ascend(&mut self, cx: &mut Context<'_>, rooting: Rooting) -> Option<i64> {
        let Self { graph, decided, reduced, to_node, .. } = self;
        let mut is_waiting: Vec<bool> = graph.nodes.iter().map(|&node| cx.is_true(node)).collect();
        is_waiting[rooting.root] = true;
        let mut gain = 0;
        for node in (0..graph.nodes.len()).filter(|&node| node != rooting.root) {
            if !std::mem::take(&mut is_waiting[node]) {
                continue;
            }
            let length =
                |_, step: Step| (decided[step.edge] != Some(false)).then(|| reduced[arc(graph, step.edge, step.to)]);
            // Stopping at a node that still waits keeps the sets small, which is what makes spanning trees exact.
            let radius = to_node.run(graph, node, rooting.backward, length, |other| is_waiting[other])?;
            cx.charge(30 * to_node.reached.len());
            for &head in to_node.reached.iter().filter(|&&head| to_node.distances[head] < radius) {
                for step in graph.steps(head, rooting.backward) {
                    let crossed = to_node.distances[step.to].min(radius) - to_node.distances[head];
                    reduced[arc(graph, step.edge, step.to)] -= crossed.max(0);
                }
            }
            if radius > 0 {
                gain += radius;
                self.premises.push(graph.nodes[node].atom());
            }
        }
        Some(gain)
    }

    /// The tail, the head and the reduced cost of each way in which the tree may cross `edge`.
    fn arcs(&self, edge: usize, rooting: Rooting) -> impl Iterator<Item = (usize, usize, i64)> {
        let (tail, head) = self.graph.ends[edge];
        let count = if matches!(rooting.forward, Direction::Both) { 2 } else { 1 };
        [(tail, head, self.reduced[2 * edge]), (head, tail, self.reduced[2 * edge + 1])].into_iter().take(count)
    }

    /// Pushes what the bound rests on, and each lost edge with an arc that `is_shortcut`.
    fn push_reason(&self, rooting: Rooting, reason: &mut Reason, is_shortcut: impl Fn(usize, usize, i64) -> bool) {
        reason.extend(self.premises.iter().copied());
        for (edge, (&chosen, &weight)) in self.graph.edges.iter().zip(&self.weights).enumerate() {
            let matters = |(tail, head, cost)| cost < 0 || is_shortcut(tail, head, cost);
            match self.decided[edge] {
                Some(true) if weight > 0 => reason.push(chosen),
                Some(false) if weight < 0 || self.arcs(edge, rooting).any(matters) => reason.push(!chosen),
                _ => {}
            }
        }
    }

    /// Leaves out the edges that would take the weight from `bound` to above its maximum.
    fn filter(&mut self, cx: &mut Context<'_>, rooting: Rooting, bound: i64) -> Result<Status, Conflict> {
        let Self { graph, decided, reduced, .. } = self;
        let length = |edge: usize, tail| (decided[edge] != Some(false)).then(|| reduced[arc(graph, edge, tail)]);
        self.from_root.run(graph, rooting.root, rooting.forward, |tail, step| length(step.edge, tail), |_| false);
        if let Some(target) = rooting.target {
            self.to_node.run(graph, target, rooting.backward, |_, step| length(step.edge, step.to), |_| false);
        }
        let most = cx.max(self.total);
        let excess = most.saturating_sub(bound).saturating_add(1);
        let before = |node: usize| self.from_root.distances[node].min(excess);
        let after = |node: usize| rooting.target.map_or(0, |_| self.to_node.distances[node].min(excess));
        let is_too_dear = |(tail, head, cost)| before(tail).saturating_add(cost).saturating_add(after(head)) >= excess;
        let open = (0..self.decided.len()).filter(|&edge| self.decided[edge].is_none());
        let lost: Vec<usize> = open.filter(|&edge| self.arcs(edge, rooting).all(is_too_dear)).collect();
        if lost.is_empty() {
            return Ok(Status::Fixpoint);
        }
        let why = cx.because(|_, reason| {
            reason.push(self.total.le(most));
            self.push_reason(rooting, reason, |tail, head, cost| {
                cost < before(head) - before(tail) || cost < after(tail) - after(head)
            });
        });
        for edge in lost {
            cx.set_true(!self.graph.edges[edge], why)?;
        }
        Ok(Status::Again)
    }
}

impl Propagator for DualAscent {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.graph.nodes, Trigger::Min);
        cx.on_each(&self.graph.edges, Trigger::Fixed);
        cx.on(self.total, Trigger::Max);
        self.root.into_iter().chain(self.target).for_each(|end| cx.on(end, Trigger::Fixed));
    }

    fn level(&self) -> Level {
        Level::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(10 * self.graph.size());
        let Some(rooting) = self.rooting(cx) else { return Ok(Status::Fixpoint) };
        let paid = self.pay_in_advance(cx);
        let Some(gain) = self.ascend(cx, rooting) else { return Ok(Status::Fixpoint) };
        if paid + gain > cx.min(self.total) {
            let why = cx.because(|_, reason| self.push_reason(rooting, reason, |_, _, _| false));
            cx.set_min(self.total, paid + gain, why)?;
        }
        self.filter(cx, rooting, paid + gain)
    }
}
