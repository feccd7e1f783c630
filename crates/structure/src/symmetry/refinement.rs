//! Finding an automorphism that takes one node to another, by colour refinement.
//!
//! A round gives each node a hash of its colour and of its neighbours', in time linear in the graph. Hashes only
//! propose a mapping, which is then checked on the graph itself.

use rustc_hash::FxHashSet;

use super::graph::{Edge, Graph, Node};

const MOST_ROUNDS: usize = 16;
/// So many further nodes are singled out, to choose among the mappings that the colours leave open.
const MOST_CHOICES: usize = 6;
/// The work of a round.
const WORK_PER_EDGE: u64 = 1;
const WORK_PER_NODE: u64 = 3;
/// The work of building the graph, and of matching and checking, in rounds.
const ROUNDS_TO_BUILD: u64 = 6;
const ROUNDS_TO_CHECK: u64 = 3;

pub(super) struct Refiner<'a> {
    graph: &'a Graph,
    goes_on: &'a dyn Fn(u64) -> bool,
    /// The colours before any node is singled out.
    colours: Vec<u64>,
    pub(super) work: u64,
}

/// The last step of SplitMix64.
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

impl<'a> Refiner<'a> {
    pub(super) fn new(graph: &'a Graph, goes_on: &'a dyn Fn(u64) -> bool) -> Self {
        let mut refiner = Self { graph, goes_on, colours: Vec::new(), work: 0 };
        refiner.charge(ROUNDS_TO_BUILD);
        let mut colours: Vec<u64> = graph.colours.iter().map(|&colour| mix(u64::from(colour) + 1)).collect();
        refiner.refine(&mut colours);
        Self { colours, ..refiner }
    }

    pub(super) fn colour(&self, node: Node) -> u64 {
        self.colours[node as usize]
    }

    fn charge(&mut self, rounds: u64) {
        let (nodes, edges) = (self.graph.colours.len() as u64, self.graph.edges.len() as u64);
        self.work += rounds * (WORK_PER_NODE * nodes + WORK_PER_EDGE * edges);
    }

    /// Makes rounds until one splits no colour.
    fn refine(&mut self, colours: &mut Vec<u64>) {
        let (mut distinct, mut count) = (FxHashSet::default(), 0);
        for _ in 0..MOST_ROUNDS {
            distinct.clear();
            distinct.extend(colours.iter().copied());
            if distinct.len() <= count || !(self.goes_on)(self.work) {
                return;
            }
            count = distinct.len();
            let mut next = colours.clone();
            for &Edge { from, to, label } in &self.graph.edges {
                let (from, to) = (from as usize, to as usize);
                next[from] = next[from].wrapping_add(mix(colours[to].wrapping_add_signed(label)));
                next[to] = next[to].wrapping_add(mix((!colours[from]).wrapping_add_signed(label)));
            }
            *colours = next.into_iter().map(mix).collect();
            self.charge(1);
        }
    }

    /// The image of each node under an automorphism that takes `from` to `to`, if one is found. A node that has the
    /// same colour whichever of the two is singled out stays, and the others are matched in their order.
    pub(super) fn mapping(&mut self, mut from: Node, mut to: Node) -> Option<Vec<Node>> {
        if !(self.goes_on)(self.work) {
            return None;
        }
        let (mut left, mut right) = (self.colours.clone(), self.colours.clone());
        for _ in 0..=MOST_CHOICES {
            for (colours, node) in [(&mut left, from), (&mut right, to)] {
                colours[node as usize] = !colours[node as usize];
                self.refine(colours);
            }
            self.charge(ROUNDS_TO_CHECK);
            let [sources, targets] = [&left, &right].map(|colours| {
                let moved = (0..colours.len()).filter(|&node| left[node] != right[node]);
                let mut moved: Vec<(u64, Node)> = moved.map(|node| (colours[node], node as Node)).collect();
                moved.sort_unstable();
                moved
            });
            if sources.is_empty() || sources.iter().zip(&targets).any(|(source, target)| source.0 != target.0) {
                return None;
            }
            let mut images: Vec<Node> = (0..left.len() as Node).collect();
            sources.iter().zip(&targets).for_each(|(source, target)| images[source.1 as usize] = target.1);
            if self.is_automorphism(&images) {
                return Some(images);
            }
            let tied = (1..sources.len()).filter(|&place| sources[place - 1].0 == sources[place].0);
            let place = tied.min_by_key(|&place| sources[place - 1].1).filter(|_| (self.goes_on)(self.work))? - 1;
            from = sources[place].1;
            to = targets[place].1;
        }
        None
    }

    /// `images` are a permutation.
    fn is_automorphism(&self, images: &[Node]) -> bool {
        let Graph { colours, edges, .. } = self.graph;
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for &edge in edges {
            let image = Edge { from: images[edge.from as usize], to: images[edge.to as usize], ..edge };
            if image != edge {
                before.push(edge);
                after.push(image);
            }
        }
        before.sort_unstable();
        after.sort_unstable();
        before == after && images.iter().zip(colours).all(|(&image, &colour)| colours[image as usize] == colour)
    }
}
