//! Covering a graph with cliques, greedily and within a budget.
//!
//! An edge may have a shift: `(u, v, d)` joins `u + s` and `v + s + d`, for any `s`. So the diagonals of n-queens are
//! cliques too.

/// The steps that the search may take for each edge.
const BUDGET_PER_EDGE: usize = 40;

/// A vertex plus an offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Member {
    pub(super) vertex: u32,
    pub(super) offset: i32,
}

impl Member {
    pub(super) fn unshifted(vertex: u32) -> Self {
        Self { vertex, offset: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) to: Member,
    /// The constraint that it stands for.
    pub(super) constraint: u32,
}

/// Each vertex's neighbours above it, ascending.
struct Graph {
    edges: Vec<Edge>,
    starts: Vec<u32>,
}

impl Graph {
    fn new(mut edges: Vec<Edge>) -> Self {
        for edge in edges.iter_mut().filter(|edge| edge.from > edge.to.vertex) {
            *edge = Edge { from: edge.to.vertex, to: Member { vertex: edge.from, offset: -edge.to.offset }, ..*edge };
        }
        edges.sort_unstable_by_key(|edge| (edge.from, edge.to));
        let vertices = edges.iter().map(|edge| edge.to.vertex as usize + 1).max().unwrap_or(0);
        let mut starts = vec![0; vertices + 1];
        edges.iter().for_each(|edge| starts[edge.from as usize + 1] += 1);
        (1..=vertices).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        Self { edges, starts }
    }

    fn above(&self, vertex: u32) -> &[Edge] {
        &self.edges[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// Calls `visit` with each of `others`, which ascend, that is a neighbour above `member`, and with the constraint
    /// of their edge. Returns the steps that it took.
    fn meet(&self, member: Member, others: &[Member], mut visit: impl FnMut(Member, u32)) -> usize {
        let mut edges = self.above(member.vertex).iter().peekable();
        for &other in others {
            let wanted = Member { offset: other.offset - member.offset, ..other };
            while edges.next_if(|edge| edge.to < wanted).is_some() {}
            while let Some(edge) = edges.next_if(|edge| edge.to == wanted) {
                visit(other, edge.constraint);
            }
        }
        others.len() + self.above(member.vertex).len()
    }
}

/// Finds cliques of `smallest` members or more, and marks the constraints of their edges in `is_covered`. Each
/// comes with one of those constraints.
pub(super) fn cover(edges: Vec<Edge>, smallest: usize, is_covered: &mut [bool]) -> Vec<(u32, Vec<Member>)> {
    let graph = Graph::new(edges);
    let (mut cliques, mut budget) = (Vec::new(), (BUDGET_PER_EDGE * graph.edges.len()) as isize);
    let (mut candidates, mut survivors) = (Vec::new(), Vec::new());
    for (place, seed) in graph.edges.iter().enumerate() {
        if is_covered[seed.constraint as usize] || budget < 0 {
            continue;
        }
        // Members are taken in ascending order, so only the edges that go up are ever needed.
        let later = &graph.edges[place..graph.starts[seed.from as usize + 1] as usize];
        candidates.clear();
        candidates.extend(later.iter().filter(|edge| !is_covered[edge.constraint as usize]).map(|edge| edge.to));
        let mut clique = vec![Member::unshifted(seed.from)];
        while let Some((&member, rest)) = candidates.split_first() {
            clique.push(member);
            survivors.clear();
            budget -= graph.meet(member, rest, |other, _| survivors.push(other)) as isize;
            std::mem::swap(&mut candidates, &mut survivors);
        }
        if clique.len() >= smallest {
            for (index, &member) in clique.iter().enumerate() {
                graph.meet(member, &clique[index + 1..], |_, constraint| is_covered[constraint as usize] = true);
            }
            cliques.push((seed.constraint, clique));
        }
    }
    cliques
}
