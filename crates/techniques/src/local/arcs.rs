//! Annealing of the routes that presolve has found on Booleans.
//!
//! Annealing reads a `circuit`, so the routes are written again as a model of successors, with a copy of the depot for
//! each vehicle. It has the costs and the potentials of the original and nothing else. The engine checks the rest.

use std::sync::Arc;

use conche_engine::Interrupt;
use conche_local::{Annealing, Structure};
use conche_model::{Assignment, Expr, IntVar, Model, constraints};
use conche_portfolio::Shared;
use conche_presolve::{Leg, Routing};

use super::searches::{LocalSearch, Values};

/// The work of writing one arc into the model of successors.
const WORK_PER_ARC: u64 = 100;
/// That model has a cost for each pair of nodes. It may have so many pairs for each arc, and so many in all.
const MOST_PAIRS_PER_ARC: usize = 32;
const MOST_PAIRS: usize = 4_000_000;

pub(super) struct ArcAnnealing {
    structure: Arc<Structure>,
    routing: Arc<Routing>,
    /// The arcs of a solution that the annealing has not yet heard of.
    news: Option<Vec<Leg>>,
    giant_tour: Option<GiantTour>,
    /// The work that is not that of the present annealing.
    work: u64,
    seed: u64,
}

/// All the routes as one circuit. Its nodes are those of the routing, and then the further copies of the depot.
struct GiantTour {
    model: Model,
    /// They are the first variables of the model.
    successors: Vec<IntVar>,
    annealing: Annealing,
}

impl ArcAnnealing {
    pub(super) fn new(structure: Arc<Structure>, routing: Arc<Routing>, seed: u64) -> Self {
        Self { structure, routing, news: None, giant_tour: None, work: 0, seed }
    }

    /// The nodes of a giant tour with `nodes` nodes that stand for the depot.
    fn depots(&self, nodes: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        [0].into_iter().chain(self.routing.nodes..nodes)
    }

    /// The node of the routing that a node of the giant tour stands for.
    fn place(&self, node: usize) -> usize {
        if node < self.routing.nodes { node } else { 0 }
    }

    fn giant_tour(&self, shared: &Shared<'_>, nodes: usize) -> Option<GiantTour> {
        if nodes.pow(2) > MOST_PAIRS.min(MOST_PAIRS_PER_ARC * self.routing.legs.len()) || shared.is_short_of_memory() {
            return None;
        }
        let (cost_of, mut model) = (self.structure.unit_costs(), Model::new());
        // For each place, the cost of going to each place that it may. A vehicle may stay at the depot.
        let mut costs = vec![vec![None; self.routing.nodes]; self.routing.nodes];
        for leg in &self.routing.legs {
            // A successor cannot tell parallel arcs apart, such as those of different vehicles.
            costs[leg.tail][leg.head].replace(cost_of(leg.is_used)).is_none().then_some(())?;
        }
        costs[0][0] = Some(0);
        let row =
            |tail: usize| -> Vec<_> { (0..nodes).map(|head| costs[self.place(tail)][self.place(head)]).collect() };
        let heads = |tail| (0..).zip(row(tail)).filter_map(|(head, cost)| cost.map(|_| head)).collect::<Vec<i64>>();
        let successors: Vec<IntVar> = (0..nodes).map(|tail| model.int("", heads(tail))).collect();
        model.post(constraints::circuit(&successors));

        let mut objective = Expr::default();
        for (tail, &next) in successors.iter().enumerate() {
            let row: Vec<i64> = row(tail).into_iter().map(Option::unwrap_or_default).collect();
            let cost = model.int("", row.clone());
            model.post(constraints::element(next, row, cost));
            objective += cost;
        }
        let mut potentials = vec![None; self.routing.nodes];
        for (leg, rise) in self.routing.legs.iter().filter_map(|leg| Some((leg, leg.precedence?))) {
            let [from, to] = [(leg.tail, rise.from), (leg.head, rise.to)].map(|(node, var)| {
                *potentials[node].get_or_insert_with(|| {
                    let (min, max) = shared.bounds(var);
                    let potential = model.int("", min..=max);
                    objective += cost_of(var) * potential;
                    potential
                })
            });
            model.post(successors[leg.tail].eq(leg.head as i64).implies(to.ge(from + rise.gap)));
        }
        model.minimize(objective);
        let annealing = Annealing::new(Arc::new(Structure::new(&model)?), self.seed)?;
        Some(GiantTour { model, successors, annealing })
    }

    /// The successor of each of so many `nodes` when `used` are the arcs. Each route ends where the next one starts.
    fn successors(&self, used: &[Leg], nodes: usize) -> Vec<usize> {
        let (mut next, depots) = (vec![0; nodes], self.depots(nodes));
        used.iter().for_each(|leg| next[leg.tail] = leg.head);
        let mut firsts = used.iter().filter(|leg| leg.tail == 0).map(|leg| leg.head);
        for (start, end) in depots.clone().zip(depots.cycle().skip(1)) {
            next[start] = firsts.next().unwrap_or(0);
            let route = std::iter::successors(Some(start), |&node| Some(next[node]).filter(|&head| head != 0));
            let last = route.take(nodes).last().unwrap_or(start);
            next[last] = end;
        }
        next
    }
}

impl LocalSearch for ArcAnnealing {
    /// The model may limit the vehicles in any way, so it takes a solution to tell how many there can be.
    const NEEDS_SOLUTION: bool = true;

    fn is_done(&self) -> bool {
        self.giant_tour.is_none()
    }

    fn hear_of(&mut self, solution: Assignment) {
        self.news = Some(self.routing.legs.iter().copied().filter(|leg| solution.get(leg.is_used) == 1).collect());
    }

    fn prepare(&mut self, shared: &Shared<'_>) {
        let Some(used) = self.news.take() else { return };
        let vehicles = used.iter().filter(|leg| leg.tail == 0).count();
        let nodes = self.routing.nodes + vehicles.saturating_sub(1);
        if self.giant_tour.as_ref().is_none_or(|tour| tour.successors.len() < nodes) {
            self.work = self.work() + WORK_PER_ARC * self.routing.legs.len() as u64;
            self.giant_tour = self.giant_tour(shared, nodes);
        }
        let Some(mut tour) = self.giant_tour.take() else { return };
        let mut solution = Assignment::new(&tour.model);
        for (&var, head) in tour.successors.iter().zip(self.successors(&used, tour.successors.len())) {
            solution.set(var, head as i64);
        }
        tour.annealing.compete_with(&solution);
        self.giant_tour = Some(tour);
    }

    fn work(&self) -> u64 {
        self.work + self.giant_tour.as_ref().map_or(0, |tour| tour.annealing.work())
    }

    fn run(&mut self, work: u64, _: &Interrupt) -> Option<Values> {
        let tour = self.giant_tour.as_mut()?;
        let chosen = tour.annealing.run(work)?;
        // A successor that has no choice is not among those.
        let least = |var: &IntVar| tour.model.variables()[var.index()].bounds.0 as usize;
        let mut next: Vec<usize> = tour.successors.iter().map(least).collect();
        chosen.into_iter().for_each(|(var, head)| next[var.index()] = head as usize);
        let mut is_first = vec![false; next.len()];
        self.depots(next.len()).for_each(|depot| is_first[next[depot]] = true);
        let is_used =
            |leg: &Leg| if leg.tail == 0 { is_first[leg.head] } else { self.place(next[leg.tail]) == leg.head };
        Some(self.routing.legs.iter().map(|leg| (leg.is_used, is_used(leg).into())).collect())
    }
}
