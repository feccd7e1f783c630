//! Precedences `x + gap <= y` that form no cycle, as one graph.
//!
//! Lower bounds move along a topological order and upper bounds against it, so a run moves each bound once. With a
//! propagator for each precedence, the bounds of a chain of n move up to n times each. It is bounds consistent, and a
//! run takes O(m log m) for the m arcs of the nodes that change.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use conche_engine::{
    Change, Conflict, Context, Inequalities, IntView, Level, Notice, Past, Point, Poster, Propagator, Reason, Setup,
    Status, Store, Trigger,
};

/// Posts that `times[from] + gap <= times[to]` for each `(from, gap, to)` of `arcs`. The times must be bounded.
///
/// # Panics
/// Unless each arc leads to a later place of `times`.
pub fn precedence_graph(poster: &mut Poster<'_>, times: &[IntView], arcs: &[(usize, i64, usize)]) {
    assert!(arcs.iter().all(|&(from, _, to)| from < to && to < times.len()), "the times are in topological order");
    // Upper bounds are the lower bounds of a mirror image, whose nodes follow the others.
    let nodes: Vec<IntView> = times.iter().copied().chain(times.iter().rev().map(|&time| -time)).collect();
    let mirror = |node: usize| nodes.len() - 1 - node;
    let both = arcs.iter().flat_map(|&(from, gap, to)| [(from, gap, to), (mirror(to), gap, mirror(from))]);
    let mut arcs: Vec<Arc> = both.map(|(from, gap, to)| Arc { from: from as u32, to: to as u32, gap }).collect();
    arcs.sort_by_key(|arc| arc.from);
    let firsts = (0..=nodes.len()).map(|node| arcs.partition_point(|arc| (arc.from as usize) < node) as u32).collect();
    let is_queued = vec![false; nodes.len()];
    poster.add(PrecedenceGraph { nodes, arcs, firsts, queue: BinaryHeap::new(), is_queued });
}

#[derive(Clone, Copy)]
struct Arc {
    from: u32,
    to: u32,
    gap: i64,
}

struct PrecedenceGraph {
    nodes: Vec<IntView>,
    /// By their tails. The payload of a change is the place of its arc.
    arcs: Vec<Arc>,
    /// The place of the first arc out of each node.
    firsts: Vec<u32>,
    queue: BinaryHeap<Reverse<u32>>,
    is_queued: Vec<bool>,
}

impl PrecedenceGraph {
    fn arcs_from(&self, node: usize) -> std::ops::Range<usize> {
        self.firsts[node] as usize..self.firsts[node + 1] as usize
    }

    fn ends(&self, arc: Arc) -> (IntView, IntView) {
        (self.nodes[arc.from as usize], self.nodes[arc.to as usize])
    }

    fn enqueue(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_queued[node], true) {
            self.queue.push(Reverse(node as u32));
        }
    }

    fn state(&self, rows: &mut Inequalities, is_wanted: impl Fn(IntView, i64, IntView) -> bool) {
        rows.charge(self.arcs.len());
        for &arc in &self.arcs[..self.arcs.len() / 2] {
            let (from, to) = self.ends(arc);
            if is_wanted(from, arc.gap, to) {
                rows.push([], [(1, from), (-1, to)], -i128::from(arc.gap));
            }
        }
    }
}

impl Propagator for PrecedenceGraph {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.nodes.iter().enumerate().for_each(|(node, &time)| cx.advise(time, Trigger::Min, node));
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn notify(&mut self, cx: &mut Notice<'_>, node: usize) -> bool {
        let min = cx.min(self.nodes[node]);
        let pushes = |arc: &Arc| min.saturating_add(arc.gap) > cx.min(self.nodes[arc.to as usize]);
        let is_due = self.arcs[self.arcs_from(node)].iter().any(pushes);
        if is_due {
            self.enqueue(node);
        }
        is_due
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.is_fresh() {
            (0..self.nodes.len()).for_each(|node| self.enqueue(node));
        }
        while let Some(Reverse(node)) = self.queue.pop() {
            self.is_queued[node as usize] = false;
            let min = cx.min(self.nodes[node as usize]);
            for place in self.arcs_from(node as usize) {
                cx.charge(4);
                let Arc { to, gap, .. } = self.arcs[place];
                if cx.set_min(self.nodes[to as usize], min.saturating_add(gap), place)? {
                    self.enqueue(to as usize);
                }
            }
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, _: &Past<'_>, reason: &mut Reason) {
        let arc = self.arcs[change.payload()];
        let (from, to) = self.ends(arc);
        reason.push(from.ge(change.value(to).saturating_sub(arc.gap)));
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        self.state(rows, |from, gap, to| store.max(from).saturating_add(gap) > store.min(to));
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        self.state(rows, |from, gap, to| point.value(from).saturating_add(gap) > point.value(to));
    }
}
