//! Cycles of difference constraints that no values satisfy, such as `x < y < x`.
//!
//! Propagation would step through the whole domain to find that out. Bellman and Ford's relaxation finds the cycle
//! in a time that does not depend on the domains.

use std::collections::VecDeque;

use conche_model::{Expr, IntVar, Kind, Relation};
use conche_structure::{Adjacency, is_small};

use crate::{Changes, Context, Infeasible, Keeps, Step};

/// The relaxations that the search may try for each edge, and those that it may try in any case.
const BUDGET_PER_EDGE: usize = 4;
const BASE_BUDGET: usize = 200_000;

pub(super) struct Cycles;

/// `to >= from + gap`, between variables with a sign.
#[derive(Clone, Copy)]
struct Edge {
    to: u32,
    constraint: u32,
    gap: i64,
}

impl Step for Cycles {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        difference(kind).is_some()
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let node = |sign: i64, var: IntVar| 2 * var.index() as u32 + u32::from(sign < 0);
        let mut edges = Vec::new();
        for (kind, constraint) in cx.model().constraints().iter().zip(0..) {
            let Some((sum, signs)) = difference(kind) else { continue };
            let (&[x, y], Some(gap)) = (sum.terms(), sum.constant()) else { continue };
            // `x + y + gap <= 0` raises `-y` from `x`, and `-x` from `y`.
            for &sign in signs {
                for ((a, from), (b, to)) in [(x, y), (y, x)] {
                    edges.push((node(sign * a, from), Edge { to: node(-sign * b, to), constraint, gap: sign * gap }));
                }
            }
        }
        if edges.iter().any(|(_, edge)| edge.gap > 0)
            && let Some(constraint) = positive_cycle(edges, 2 * cx.model().var_count())
        {
            return Err(Infeasible { constraint });
        }
        Ok(Changes::default())
    }
}

/// A sum of two terms of weight ±1, with the signs under which it is at most 0.
fn difference(kind: &Kind) -> Option<(&Expr, &'static [i64])> {
    let Kind::Linear { sum, relation, .. } = kind else { return None };
    let signs: &[i64] = match relation {
        Relation::AtMost => &[1],
        Relation::Equal => &[1, -1],
        Relation::Differs => return None,
    };
    (matches!(sum.terms(), [(1 | -1, _), (1 | -1, _)]) && is_small(sum.constant()?)).then_some((sum, signs))
}

/// The node whose edge gave another its height, and the constraint of that edge.
type Parent = Option<(u32, u32)>;

/// A constraint on a cycle whose gaps add up to more than 0.
fn positive_cycle(edges: Vec<(u32, Edge)>, nodes: usize) -> Option<usize> {
    let budget = BASE_BUDGET + BUDGET_PER_EDGE * edges.len();
    let edges = Adjacency::grouping(nodes, edges);
    let mut is_queued = after_cycles(&edges, nodes);
    let mut queue: VecDeque<usize> = (0..nodes).filter(|&node| is_queued[node]).collect();
    if queue.is_empty() {
        return None;
    }
    let (mut heights, mut parents) = (vec![0_i128; nodes], vec![None; nodes]);
    let (mut steps, mut next_check) = (0, 0);
    while steps < budget
        && let Some(from) = queue.pop_front()
    {
        is_queued[from] = false;
        for edge in &edges[from] {
            let (to, height) = (edge.to as usize, heights[from] + i128::from(edge.gap));
            steps += 1;
            if height > heights[to] {
                heights[to] = height;
                parents[to] = Some((from as u32, edge.constraint));
                if !std::mem::replace(&mut is_queued[to], true) {
                    queue.push_back(to);
                }
            }
        }
        if steps >= next_check {
            if let Some(constraint) = on_cycle(&parents) {
                return Some(constraint);
            }
            next_check = steps + nodes;
        }
    }
    on_cycle(&parents)
}

/// Whether each node is on a cycle or can be reached from one. The others are peeled off, as in a topological sort.
fn after_cycles(edges: &Adjacency<Edge>, nodes: usize) -> Vec<bool> {
    let mut entering = vec![0_u32; nodes];
    edges.items().iter().for_each(|edge| entering[edge.to as usize] += 1);
    let mut sources: Vec<usize> = (0..nodes).filter(|&node| entering[node] == 0).collect();
    while let Some(source) = sources.pop() {
        for edge in &edges[source] {
            entering[edge.to as usize] -= 1;
            if entering[edge.to as usize] == 0 {
                sources.push(edge.to as usize);
            }
        }
    }
    entering.into_iter().map(|count| count > 0).collect()
}

/// A constraint on a cycle of parents. The gaps of such a cycle add up to more than 0.
fn on_cycle(parents: &[Parent]) -> Option<usize> {
    let mut walk_of = vec![usize::MAX; parents.len()];
    for walk in 0..parents.len() {
        let mut node = walk;
        while walk_of[node] == usize::MAX
            && let Some((parent, constraint)) = parents[node]
        {
            walk_of[node] = walk;
            node = parent as usize;
            if walk_of[node] == walk {
                return Some(constraint as usize);
            }
        }
    }
    None
}
