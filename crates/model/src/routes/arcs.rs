//! A circuit that is stated by a Boolean for each arc.

use conche_domain::IntSet;

use crate::constraints::subcircuit;
use crate::{BadArgument, BoolVar, Constraint, Expr, IntVar, Model, Subject};

/// Each number up to the greatest node takes a variable, so one stray number could otherwise fill the memory.
const MOST_NODES: usize = 1 << 20;

impl Model {
    /// Requires that the arcs whose Booleans are true form one cycle. Each arc is `(tail, head, is_taken)`.
    ///
    /// A node is left out if a loop at it is taken, or if no arc names it. All may be left out. It gives the successor
    /// of each node, named `name[0]` and so on. A conflict calls the rule `name`.
    ///
    /// ```
    /// let mut model = conche_model::Model::new();
    /// let arcs = [(0, 1), (1, 0), (1, 2), (2, 0), (2, 2)].map(|(tail, head)| (tail, head, model.bool("")));
    /// assert_eq!(model.circuit_on_arcs("next", arcs).len(), 3);
    /// ```
    #[track_caller]
    pub fn circuit_on_arcs(
        &mut self,
        name: &str,
        arcs: impl IntoIterator<Item = (usize, usize, BoolVar)>,
    ) -> Vec<IntVar> {
        let mut arcs: Vec<(usize, usize, BoolVar)> = arcs.into_iter().collect();
        let Some(last) = arcs.iter().map(|&(tail, head, _)| tail.max(head)).max() else { return Vec::new() };
        if last >= MOST_NODES {
            let cause = BadArgument::NodeTooLarge { name: "circuit_on_arcs", node: last, most: MOST_NODES };
            self.refuse(Subject::Routes(name.into()), cause);
            return Vec::new();
        }
        arcs.sort_by_key(|&(tail, head, _)| (tail, head));
        let (mut heads, mut is_entered) = (vec![Vec::new(); last + 1], vec![false; last + 1]);
        for &(tail, head, _) in &arcs {
            heads[tail].push(head as i64);
            is_entered[head] = true;
        }

        let (mut next, mut parts) = (Vec::new(), Vec::new());
        for (node, mut heads) in heads.into_iter().enumerate() {
            if heads.is_empty() {
                heads.push(node as i64);
                if is_entered[node] {
                    parts.push(Constraint::constant(false));
                }
            }
            let label = if name.is_empty() { String::new() } else { format!("{name}[{node}]") };
            next.push(self.int(&label, IntSet::from(heads)));
        }
        parts.push(subcircuit(&next));
        for parallel in arcs.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let is_followed = next[parallel[0].0].eq(parallel[0].1 as i64);
            parts.push(match parallel {
                [(_, _, is_taken)] => is_taken.iff(is_followed),
                _ => parallel.iter().map(|arc| arc.2).sum::<Expr>().eq(is_followed),
            });
        }
        self.post_named(name, Constraint::parts(parts));
        next
    }
}
