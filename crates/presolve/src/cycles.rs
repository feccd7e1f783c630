//! Cycles of difference constraints that no values satisfy, such as `x < y < x`.
//!
//! Propagation would step through the whole domain to find that out. Bellman and Ford's relaxation finds the cycle
//! in a time that does not depend on the domains.

use std::collections::VecDeque;

use conche_model::{Kind, Model, Relation};

use crate::aliases::Signed;
use crate::{Fate, Plan};

/// The relaxations that the search may try for each edge, and those that it may try in any case.
const BUDGET_PER_EDGE: usize = 4;
const BASE_BUDGET: usize = 200_000;

/// `to >= from + gap`, between variables with a sign.
#[derive(Clone, Copy)]
struct Edge {
    from: u32,
    to: u32,
    gap: i64,
}

impl Plan {
    pub(super) fn has_impossible_cycle(&mut self, model: &Model) -> bool {
        let node = |x: Signed, negate: bool| 2 * x.root + u32::from(x.is_negated != negate);
        let mut edges = Vec::new();
        for (index, kind) in model.constraints().iter().enumerate() {
            let Kind::Linear { sum, relation: relation @ (Relation::AtMost | Relation::Equal), .. } = kind else {
                continue;
            };
            let Some(([x, y], gap)) = self.aliases.unit_pair(sum).filter(|_| self.fates[index] == Fate::Post) else {
                continue;
            };
            // `x + y + gap <= 0` raises `-y` from `x`, and `-x` from `y`. An equality also holds negated.
            for negate in [false, true].into_iter().take(if *relation == Relation::Equal { 2 } else { 1 }) {
                let gap = if negate { -gap } else { gap };
                edges.extend([(x, y), (y, x)].map(|(a, b)| Edge { from: node(a, negate), to: node(b, !negate), gap }));
            }
        }
        edges.iter().any(|edge| edge.gap > 0) && has_positive_cycle(&edges, 2 * model.var_count())
    }
}

fn has_positive_cycle(edges: &[Edge], nodes: usize) -> bool {
    let mut starts = vec![0; nodes + 2];
    edges.iter().for_each(|edge| starts[edge.from as usize + 2] += 1);
    (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
    let mut order = vec![0_u32; edges.len()];
    for (edge, index) in edges.iter().zip(0..) {
        order[starts[edge.from as usize + 1]] = index;
        starts[edge.from as usize + 1] += 1;
    }

    let mut queue: VecDeque<usize> = (0..nodes).filter(|&node| starts[node] < starts[node + 1]).collect();
    let (mut heights, mut parents, mut is_queued) = (vec![0_i128; nodes], vec![None; nodes], vec![false; nodes]);
    queue.iter().for_each(|&node| is_queued[node] = true);
    let (mut steps, mut next_check) = (0, 0);
    while let Some(from) = queue.pop_front().filter(|_| steps < BASE_BUDGET + BUDGET_PER_EDGE * edges.len()) {
        is_queued[from] = false;
        for edge in order[starts[from]..starts[from + 1]].iter().map(|&index| edges[index as usize]) {
            let (to, height) = (edge.to as usize, heights[from] + i128::from(edge.gap));
            steps += 1;
            if height > heights[to] {
                (heights[to], parents[to]) = (height, Some(from));
                if !std::mem::replace(&mut is_queued[to], true) {
                    queue.push_back(to);
                }
            }
        }
        if steps >= next_check {
            if has_cycle(&parents) {
                return true;
            }
            next_check = steps + nodes;
        }
    }
    has_cycle(&parents)
}

/// Whether the links that gave each node its height close a cycle. The gaps of such a cycle add up to more than 0.
fn has_cycle(parents: &[Option<usize>]) -> bool {
    let mut walk_of = vec![usize::MAX; parents.len()];
    (0..parents.len()).any(|walk| {
        let mut at = Some(walk);
        while let Some(node) = at.filter(|&node| walk_of[node] == usize::MAX) {
            walk_of[node] = walk;
            at = parents[node];
        }
        at.is_some_and(|node| walk_of[node] == walk)
    })
}
