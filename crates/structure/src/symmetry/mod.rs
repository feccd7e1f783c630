//! Symmetries: exchanges of variables and of values that turn each solution into one with the same objective.
//!
//! They are automorphisms of the model's graph, found by individualisation and refinement without
//! backtracking (after Darga, Sakallah and Markov, "Faster symmetry discovery using sparsity of symmetries"). Some may
//! be missed, but each that is given has been checked. The pairs that are tried are neighbours in the order of
//! declaration, since exchanges of neighbouring rows are those that sort a matrix when they are broken.

mod graph;
mod refinement;

use conche_model::{IntVar, Model};
use rustc_hash::FxHashMap;

use self::graph::{Graph, Node};
use self::refinement::Refiner;

/// Positions that look alike are given up after so many in a row that are not.
const MOST_MISSES: usize = 3;

/// What a symmetry moves. Each has a number in a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// The value of a variable.
    Var(IntVar),
    /// 1 if the variable has this value, and else 0. It stands for a variable whose values are only names.
    Value(IntVar, i64),
}

impl Position {
    /// The variable that it is about.
    pub fn var(self) -> IntVar {
        let (Self::Var(var) | Self::Value(var, _)) = self;
        var
    }
}

/// Some symmetries of a model.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Symmetries {
    /// Each has the positions that it moves, in one order for all, with their images. If each position of a solution
    /// takes the number of its image, that gives a solution.
    pub generators: Vec<Vec<(Position, Position)>>,
    /// The steps that finding them took.
    pub work: u64,
}

impl Symmetries {
    /// Searches for as long as `goes_on` accepts the work so far. A model with sets or reals has none.
    pub fn new(model: &Model, goes_on: impl Fn(u64) -> bool) -> Self {
        let Some(graph) = Graph::new(model) else { return Self::default() };
        let mut refiner = Refiner::new(&graph, &goes_on);
        let (mut cells, mut cell_of) = (Vec::<Vec<Node>>::new(), FxHashMap::default());
        for &(node, _) in &graph.positions {
            let cell = *cell_of.entry(refiner.colour(node)).or_insert(cells.len());
            cells.resize_with(cells.len().max(cell + 1), Vec::new);
            cells[cell].push(node);
        }
        let position_of: FxHashMap<Node, Position> = graph.positions.iter().copied().collect();
        let mut orbits = Orbits((0..graph.colours.len() as Node).collect());
        let mut generators = Vec::new();
        for cell in cells {
            let (mut stride, mut misses) = (1, 0);
            for place in 1..cell.len() {
                if misses == MOST_MISSES || orbits.root(cell[place - 1]) == orbits.root(cell[place]) {
                    continue;
                }
                let Some((step, images)) = exchange(&mut refiner, &cell[..=place], stride) else {
                    misses += 1;
                    continue;
                };
                stride = step;
                misses = 0;
                let mut moved = Vec::new();
                for &(node, position) in graph.positions.iter().filter(|it| images[it.0 as usize] != it.0) {
                    orbits.join(node, images[node as usize]);
                    moved.push((position, position_of[&images[node as usize]]));
                }
                generators.push(moved);
            }
        }
        Self { generators, work: refiner.work }
    }
}

/// An automorphism that takes an earlier one of `nodes` to the last, and how far apart the two are. The last node is
/// either `stride` from its like, or begins the second row of a matrix. Whichever moves less is taken.
fn exchange(refiner: &mut Refiner<'_>, nodes: &[Node], stride: usize) -> Option<(usize, Vec<Node>)> {
    let last = nodes.len() - 1;
    let mut steps = vec![stride, last];
    steps.dedup();
    let found = steps.into_iter().filter_map(|step| Some((step, refiner.mapping(nodes[last - step], nodes[last])?)));
    found.min_by_key(|(_, images)| images.iter().zip(0..).filter(|&(&image, node)| image != node).count())
}

/// A union-find of the nodes that the symmetries so far connect.
struct Orbits(Vec<Node>);

impl Orbits {
    fn root(&mut self, mut node: Node) -> Node {
        while self.0[node as usize] != node {
            self.0[node as usize] = self.0[self.0[node as usize] as usize];
            node = self.0[node as usize];
        }
        node
    }

    fn join(&mut self, a: Node, b: Node) {
        let root = self.root(a);
        self.0[root as usize] = self.root(b);
    }
}
