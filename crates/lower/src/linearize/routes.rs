//! Telling the relaxation of routes, for its subtour cuts, and of their loads, for its capacity cuts.
//!
//! A model says `next[u] = v -> load[v] >= load[u] + demand[v]` for each arc between two customers. Along any path of
//! customers the load then grows by their demands, and it cannot pass its upper bound.

use conche_engine::Atom;
use conche_relax::Loads;
use conche_structure::{Arcs, Link, Routing, is_small};

use super::{Arg, Rows};

/// A tail, a head, and the atom that says that the arc is used.
type Arc = (usize, usize, Atom);

pub(super) struct Circuit {
    constraint: usize,
    nodes: usize,
    arcs: Vec<Arc>,
}

impl Rows<'_> {
    /// One arc into each node. That each has one arc out comes with the atoms of its successor.
    pub(super) fn circuit(&mut self, next: &[Arg]) -> Option<()> {
        let takers = self.takers(next)?;
        self.all_different(next, None)?;
        if self.conditions.is_empty() && takers.keys().all(|&head| (0..next.len() as i64).contains(&head)) {
            let arcs = takers
                .iter()
                .flat_map(|(&head, tails)| tails.iter().map(move |&(tail, atom)| (tail, head as usize, atom)));
            self.circuits.push(Circuit { constraint: self.constraint, nodes: next.len(), arcs: arcs.collect() });
        }
        Some(())
    }

    pub(super) fn declare_circuits(&mut self, routings: &[Routing]) {
        for Circuit { constraint, nodes, arcs } in std::mem::take(&mut self.circuits) {
            let is_own =
                |it: &&Routing| matches!(it.arcs, Arcs::Successors { constraint: own, .. } if own == constraint);
            let loads = routings.iter().find(is_own).and_then(|routing| self.loads(routing, &arcs));
            self.program.circuit(nodes, &arcs, loads);
        }
    }

    pub(super) fn declare_on_booleans(&mut self, routing: &Routing) {
        let Arcs::Booleans(legs) = &routing.arcs else { return };
        let arcs = legs.iter().map(|leg| Some((leg.tail, leg.head, self.arg(&leg.is_used.into()).is_positive()?)));
        if let Some(arcs) = arcs.collect::<Option<Vec<Arc>>>() {
            let loads = self.loads(routing, &arcs);
            self.program.routes(routing.nodes, &arcs, loads);
        }
    }

    fn loads(&mut self, routing: &Routing, arcs: &[Arc]) -> Option<Loads> {
        let rises = |tail, head| {
            routing.links_of(tail, head).iter().filter(|link| link.source.is_some() && is_small(link.min_gap))
        };
        // A customer is a node whose load some arc into it passes on. Of several, one that it raises is the load.
        let mut load_of: Vec<Option<u32>> = vec![None; routing.nodes];
        for least_gap in [1, 0] {
            for &(tail, head, _) in arcs {
                let passes_on = |link: &&Link| link.from.is_some() && link.min_gap >= least_gap;
                load_of[head] = load_of[head].or_else(|| rises(tail, head).filter(passes_on).find_map(|link| link.to));
            }
        }
        let mut bounds = |place: Option<u32>| {
            let Some(place) = place else { return Some((0, 0)) };
            let load = self.sum(&routing.quantities[place as usize].var.into());
            self.bounds(&load).filter(|&(min, max)| is_small(min) && is_small(max))
        };
        let (mut demands, mut arrivals, mut ceiling) =
            (vec![None; routing.nodes], vec![i64::MAX; routing.nodes], i64::MIN);
        for &(tail, head, _) in arcs.iter().filter(|arc| arc.0 != arc.1 && load_of[arc.1].is_some()) {
            let raising = || rises(tail, head).filter(|link| link.to == load_of[head]);
            if load_of[tail].is_some() {
                let gap = raising().filter(|link| link.from == load_of[tail]).map(|link| link.min_gap).max()?;
                demands[head] = Some(demands[head].map_or(gap, |least: i64| least.min(gap)));
            }
            // The least load with which this arc can arrive.
            let (min, max) = bounds(load_of[head])?;
            let least = raising().filter_map(|link| Some(bounds(link.from)?.0 + link.min_gap)).fold(min, i64::max);
            arrivals[head] = arrivals[head].min(least);
            ceiling = ceiling.max(max);
        }
        // Before its first customer, a path has at least this load.
        let floor = demands.iter().zip(&arrivals).filter_map(|(demand, arrival)| Some(arrival - (*demand)?)).min()?;
        if ceiling <= floor || demands.iter().flatten().any(|&demand| demand < 0) {
            return None;
        }
        Some(Loads::new(demands, ceiling - floor))
    }
}
