//! Local search on routes, which it sees as one tour with a copy of the depot for each vehicle.

mod cooling;
mod order;
mod walk;

use std::sync::Arc;

use conche_model::{Assignment, IntVar};
use conche_structure::{Arcs, Leg, Routing};
use rustc_hash::FxHashSet;

use self::cooling::Cooling;
use crate::SearchSpace;
use crate::graph::Graph;

/// A tour has a cost for each pair of nodes. Routes on Booleans may have so many pairs for each arc, and so many in all.
const MOST_PAIRS_PER_ARC: usize = 32;
const MOST_PAIRS: usize = 4_000_000;

/// Simulated annealing on the routes of a model. It sees their costs, loads and times, and nothing else.
#[derive(Debug)]
pub struct Annealing {
    space: Arc<SearchSpace>,
    cooling: Option<Cooling>,
    /// The work that is not that of the present cooling.
    other_work: u64,
    seed: u64,
}

/// The routes on Booleans with their arcs, if a tour of so many more depots is small enough.
fn on_booleans(space: &SearchSpace, more_depots: usize) -> Option<(&Routing, &[Leg])> {
    let routing = space.structure.routings.last()?;
    let Arcs::Booleans(legs) = &routing.arcs else { return None };
    ((routing.nodes + more_depots).pow(2) <= MOST_PAIRS.min(MOST_PAIRS_PER_ARC * legs.len())).then_some((routing, legs))
}

impl Annealing {
    /// Starts from the nearest-neighbour tour. There is none unless the model has a circuit on decisions, or routes on
    /// Booleans whose graph is dense.
    pub fn new(space: Arc<SearchSpace>, seed: u64) -> Option<Self> {
        let cooling = space.graph.clone().map(|graph| Cooling::new(graph, seed));
        if cooling.is_none() {
            // A tour cannot tell parallel arcs apart, such as those of different vehicles.
            let mut ends = FxHashSet::default();
            if !on_booleans(&space, 0)?.1.iter().all(|leg| ends.insert((leg.tail, leg.head))) {
                return None;
            }
        }
        Some(Self { space, cooling, other_work: 0, seed })
    }

    /// Whether it has a tour to work on. A model on Booleans may limit its vehicles in any way, so it takes
    /// [a solution](Self::compete_with) to tell how many there can be.
    pub fn is_ready(&self) -> bool {
        self.cooling.is_some()
    }

    /// The work so far, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.other_work + self.cooling.as_ref().map_or(0, |cooling| cooling.work)
    }

    /// Takes the tour of `solution` as the one to beat. The next cooling starts from it.
    pub fn compete_with(&mut self, solution: &Assignment) {
        let tour = match &self.space.graph {
            Some(graph) => {
                let next = |&node: &u32| Some(graph.successors()[node as usize].head_in(solution)? as u32);
                Some(std::iter::successors(Some(0), next).take(graph.nodes()).collect())
            }
            None => self.join_routes(solution),
        };
        if let (Some(tour), Some(cooling)) = (tour, &mut self.cooling) {
            cooling.compete_with(tour);
        }
    }

    /// The routes on Booleans of `solution` as one tour. The graph gains depots if it has too few.
    fn join_routes(&mut self, solution: &Assignment) -> Option<Vec<u32>> {
        let (routing, legs) = on_booleans(&self.space, 0)?;
        let (mut next, mut firsts) = (vec![0; routing.nodes], Vec::new());
        for leg in legs.iter().filter(|leg| solution.get(leg.is_used) == 1) {
            if leg.tail == 0 { firsts.push(leg.head) } else { next[leg.tail] = leg.head }
        }
        let more_depots = firsts.len().saturating_sub(1);
        if self.cooling.as_ref().is_none_or(|cooling| cooling.graph.nodes() < routing.nodes + more_depots) {
            self.other_work = self.work() + 4 * routing.nodes.pow(2) as u64;
            self.cooling = None;
            on_booleans(&self.space, more_depots)?;
            let graph = Graph::new(&self.space.structure, routing, routing.nodes + more_depots)?;
            self.cooling = Some(Cooling::new(Arc::new(graph), self.seed));
        }
        let (mut tour, mut firsts) = (Vec::new(), firsts.into_iter());
        for depot in [0].into_iter().chain(routing.nodes..self.cooling.as_ref()?.graph.nodes()) {
            tour.push(depot as u32);
            let route = std::iter::successors(firsts.next(), |&node| Some(next[node]));
            tour.extend(route.take_while(|&node| node != 0).take(routing.nodes).map(|node| node as u32));
        }
        Some(tour)
    }

    /// Searches for about this much work. If it met a better tour than any before, it gives the variables of the arcs.
    pub fn run(&mut self, work: u64) -> Option<Vec<(IntVar, i64)>> {
        let Some(cooling) = &mut self.cooling else {
            self.other_work += work;
            return None;
        };
        let graph = Arc::clone(&cooling.graph);
        let tour = cooling.run(work)?;
        let arcs = tour.iter().zip(tour.iter().cycle().skip(1)).map(|(&tail, &head)| (tail as usize, head as usize));
        Some(match &graph.routing.arcs {
            Arcs::Successors { successors, .. } => {
                arcs.filter_map(|(tail, head)| successors[tail].var.zip(successors[tail].value_for(head))).collect()
            }
            Arcs::Booleans(legs) => {
                let place = |node: usize| if node < graph.routing.nodes { node } else { 0 };
                let used: FxHashSet<_> = arcs.map(|(tail, head)| (place(tail), place(head))).collect();
                legs.iter().map(|leg| (leg.is_used, used.contains(&(leg.tail, leg.head)).into())).collect()
            }
        })
    }
}
