//! A graph with a Boolean for each node and edge, and the searches that its propagators share.

use conche_engine::{Atom, BoolView, IntView};

/// The variables that choose a part of a graph. Nodes count from 0.
#[derive(Clone, Debug)]
pub struct Subgraph {
    pub(super) ends: Vec<(usize, usize)>,
    pub(super) is_directed: bool,
    pub(super) nodes: Vec<BoolView>,
    pub(super) edges: Vec<BoolView>,
    pub(super) weight: Option<(Vec<i64>, IntView)>,
    /// For each node, the steps along its outgoing edges and then those against its incoming ones.
    steps: Vec<Vec<Step>>,
    out_degrees: Vec<usize>,
}

/// The way in which a search crosses edges.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Forward,
    Backward,
    Both,
}

/// An edge, as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) edge: usize,
    pub(super) to: usize,
}

impl Subgraph {
    /// A part of the graph in which each edge leads from the first of its `ends` to the second.
    ///
    /// # Panics
    /// If `ends` and `edges` differ in length, or an end is not one of `nodes`.
    pub fn directed(ends: &[(usize, usize)], nodes: &[BoolView], edges: &[BoolView]) -> Self {
        assert_eq!(ends.len(), edges.len(), "each edge has one pair of ends");
        assert!(ends.iter().all(|&(tail, head)| tail.max(head) < nodes.len()), "each end is a node");
        let mut steps = vec![Vec::new(); nodes.len()];
        ends.iter().enumerate().for_each(|(edge, &(tail, head))| steps[tail].push(Step { edge, to: head }));
        let out_degrees = steps.iter().map(Vec::len).collect();
        ends.iter().enumerate().for_each(|(edge, &(tail, head))| steps[head].push(Step { edge, to: tail }));
        let (ends, nodes, edges) = (ends.to_vec(), nodes.to_vec(), edges.to_vec());
        Self { ends, is_directed: true, nodes, edges, weight: None, steps, out_degrees }
    }

    /// A part of the graph in which each edge joins its `ends` both ways.
    ///
    /// # Panics
    /// As [`directed`](Self::directed) does.
    pub fn undirected(ends: &[(usize, usize)], nodes: &[BoolView], edges: &[BoolView]) -> Self {
        Self { is_directed: false, ..Self::directed(ends, nodes, edges) }
    }

    /// The same, where the `weights` of the chosen edges add up to `total`.
    ///
    /// # Panics
    /// If there is not one weight for each edge.
    #[must_use]
    pub fn weighted(self, weights: &[i64], total: IntView) -> Self {
        assert_eq!(weights.len(), self.edges.len(), "each edge has one weight");
        Self { weight: Some((weights.to_vec(), total)), ..self }
    }

    pub(super) fn forward(&self) -> Direction {
        if self.is_directed { Direction::Forward } else { Direction::Both }
    }

    pub(super) fn backward(&self) -> Direction {
        if self.is_directed { Direction::Backward } else { Direction::Both }
    }

    #[inline]
    pub(super) fn steps(&self, node: usize, direction: Direction) -> &[Step] {
        match direction {
            Direction::Forward => &self.steps[node][..self.out_degrees[node]],
            Direction::Backward => &self.steps[node][self.out_degrees[node]..],
            Direction::Both => &self.steps[node],
        }
    }

    /// The work of one pass over the graph.
    pub(super) fn size(&self) -> usize {
        self.nodes.len() + 2 * self.edges.len()
    }

    /// For each node, whether `starts` reach it by steps that are open.
    pub(super) fn reach(
        &self,
        starts: impl IntoIterator<Item = usize>,
        direction: Direction,
        is_open: impl Fn(Step) -> bool,
    ) -> Vec<bool> {
        let mut reached = vec![false; self.nodes.len()];
        self.spread(&mut reached, starts, direction, is_open);
        reached
    }

    /// Adds to `reached` what `starts` reach without passing through it.
    pub(super) fn spread(
        &self,
        reached: &mut [bool],
        starts: impl IntoIterator<Item = usize>,
        direction: Direction,
        is_open: impl Fn(Step) -> bool,
    ) {
        let mut stack: Vec<usize> = starts.into_iter().collect();
        stack.iter().for_each(|&node| reached[node] = true);
        while let Some(node) = stack.pop() {
            for &step in self.steps(node, direction) {
                if !reached[step.to] && is_open(step) {
                    reached[step.to] = true;
                    stack.push(step.to);
                }
            }
        }
    }

    /// The steps that leave the nodes `inside`.
    pub(super) fn cut<'a>(&'a self, inside: &'a [bool], direction: Direction) -> impl Iterator<Item = Step> + 'a {
        let nodes = (0..inside.len()).filter(|&node| inside[node]);
        nodes.flat_map(move |node| self.steps(node, direction)).copied().filter(|step| !inside[step.to])
    }

    /// The atom that says that the edge of `step` is not chosen.
    pub(super) fn closed(&self, step: Step) -> Atom {
        !self.edges[step.edge].atom()
    }
}
