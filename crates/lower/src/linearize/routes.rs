//! Telling the relaxation of routes, for its subtour cuts, of their loads, for its capacity cuts, and of their costs.
//!
//! Along any path of customers a load grows by their demands, and it cannot pass its upper bound.

use conche_engine::Atom;
use conche_model::{Cargo, Growth, Legs, RouteRule, Routed};
use conche_relax::{Loads, Sum, Tier};
use conche_structure::{BooleanRoutes, is_small};
use rustc_hash::FxHashMap;

use super::{Arg, Rows};

/// Routes with more arcs get no rows. The search on routes bounds those by itself, on few of their arcs.
pub(super) const MOST_ARCS: usize = 150 * 150;

/// A tail, a head, and the atom that says that the arc is used.
type Arc = (usize, usize, Atom);

pub(super) struct Circuit {
    nodes: usize,
    arcs: Vec<Arc>,
    /// The first load that a rule has given it.
    loads: Option<Loads>,
}

/// A quantity that grows along arcs.
struct Rising<'a> {
    /// Its bounds when a node is left, and when it is entered.
    leaving: Vec<(i64, i64)>,
    arriving: Vec<(i64, i64)>,
    /// Whether a node has the same value both times.
    passes_on: Vec<bool>,
    /// The least rise along an arc, if it has one.
    gap: &'a dyn Fn(usize, usize) -> Option<i64>,
}

impl Rows<'_> {
    /// One arc into each node. That each has one arc out comes with the atoms of its successor.
    pub(super) fn circuit(&mut self, next: &[Arg]) -> Option<()> {
        if self.has_large_routes {
            return None;
        }
        let arcs = self.arcs(next)?;
        self.all_different(next, None)?;
        if self.conditions.is_empty() {
            self.circuits.push(Circuit { nodes: next.len(), arcs, loads: None });
        }
        Some(())
    }

    /// There are none if a successor may lie outside the nodes.
    fn arcs(&self, next: &[Arg]) -> Option<Vec<Arc>> {
        let mut arcs = Vec::new();
        for (head, tails) in self.takers(next)? {
            let head = usize::try_from(head).ok().filter(|&head| head < next.len())?;
            arcs.extend(tails.into_iter().map(|(tail, atom)| (tail, head, atom)));
        }
        Some(arcs)
    }

    pub(super) fn routed(&mut self, routed: &Routed<Arg>) -> Option<()> {
        if self.has_large_routes {
            return None;
        }
        let arcs = self.arcs(&routed.next)?;
        let loads = match &routed.rule {
            RouteRule::Costs { costs, legs } => return self.leg_costs(&routed.next, costs, legs),
            RouteRule::Capacity(cargo) => cargo_loads(cargo, &routed.depots),
            RouteRule::Growth(growth) => self.growth_loads(growth, &arcs),
            RouteRule::Vehicles | RouteRule::Shipments(_) => None,
        };
        let is_certain = self.conditions.is_empty();
        let circuit = self.circuits.iter_mut().find(|circuit| is_certain && circuit.arcs == arcs)?;
        circuit.loads = circuit.loads.take().or(loads);
        Some(())
    }

    fn leg_costs(&mut self, next: &[Arg], costs: &[Arg], legs: &Legs) -> Option<()> {
        for (tail, (next, cost)) in next.iter().zip(costs).enumerate() {
            let (mut least, mut greatest) = (Sum::default(), Sum::default());
            for (head, is_used) in self.cases(next)?.into_iter().filter(|case| case.0 != tail as i64) {
                let (min, max) = legs.range(legs.all_profiles(), tail, head as usize);
                least = least + Sum::from(is_used) * min;
                greatest = greatest + Sum::from(is_used) * max;
            }
            if legs.depend_on_vehicle() {
                self.at_most(least, cost.sum(), Tier::Core);
                self.at_most(cost.sum(), greatest, Tier::Lazy);
            } else {
                self.equal(least, cost.sum(), Tier::Core);
            }
        }
        Some(())
    }

    fn growth_loads(&mut self, growth: &Growth<Arg>, arcs: &[Arc]) -> Option<Loads> {
        let mut bounds = |values: &[Arg]| values.iter().map(|x| self.bounds(&x.sum())).collect::<Option<Vec<_>>>();
        let (leaving, arriving) = (bounds(&growth.leaving)?, bounds(&growth.arriving)?);
        let is_same = |pair: (&Arg, &Arg)| matches!(pair, (Arg::View(a), Arg::View(b)) if a == b);
        let legs = &growth.legs;
        let gap = |tail, head| Some(legs.range(legs.all_profiles(), tail, head).0).filter(|&gap| gap != Legs::FREE);
        let passes_on = growth.leaving.iter().zip(&growth.arriving).map(is_same).collect();
        Rising { leaving, arriving, passes_on, gap: &gap }.loads(arcs)
    }

    pub(super) fn declare_circuits(&mut self) {
        for Circuit { nodes, arcs, loads } in std::mem::take(&mut self.circuits) {
            self.program.circuit(nodes, &arcs, loads);
        }
    }

    pub(super) fn declare_on_booleans(&mut self, routes: &BooleanRoutes) -> Option<()> {
        let arcs =
            routes.legs.iter().map(|leg| Some((leg.tail, leg.head, self.arg(&leg.is_used.into()).is_positive()?)));
        let arcs: Vec<Arc> = arcs.collect::<Option<_>>()?;
        // A gap must hold whichever of some parallel arcs is used.
        let mut gaps = FxHashMap::default();
        for (ends, (gap, _)) in routes.legs.iter().filter_map(|leg| Some(((leg.tail, leg.head), leg.rise?))) {
            gaps.entry(ends).and_modify(|least: &mut i64| *least = gap.min(*least)).or_insert(gap);
        }
        let potentials: Vec<Sum> = routes.potentials.iter().map(|(var, _)| self.sum(&var.into())).collect();
        let bounds: Option<Vec<_>> =
            [Some((0, 0))].into_iter().chain(potentials.iter().map(|it| self.bounds(it))).collect();
        let loads = bounds.and_then(|bounds| {
            let (passes_on, gap) =
                ((0..routes.nodes()).map(|node| node > 0).collect(), |a, b| gaps.get(&(a, b)).copied());
            Rising { leaving: bounds.clone(), arriving: bounds, passes_on, gap: &gap }.loads(&arcs)
        });
        self.program.routes(routes.nodes(), &arcs, loads);
        Some(())
    }
}

/// Deliveries, or else pickups that stay on board.
fn cargo_loads(cargo: &Cargo, depots: &[usize]) -> Option<Loads> {
    let is_load = |amounts: &&Vec<i64>| amounts.iter().all(|&it| it >= 0) && amounts.iter().any(|&it| it > 0);
    let amounts = [&cargo.delivered, &cargo.picked_up].into_iter().find(is_load)?;
    let capacity = cargo.capacities.iter().copied().max().filter(|&capacity| capacity > 0)?;
    let mut demands: Vec<Option<i64>> = amounts.iter().copied().map(Some).collect();
    depots.iter().for_each(|&depot| demands[depot] = None);
    Some(Loads::new(demands, capacity))
}

impl Rising<'_> {
    fn loads(&self, arcs: &[Arc]) -> Option<Loads> {
        let (nodes, gap) = (self.passes_on.len(), |tail, head| (self.gap)(tail, head).filter(|&gap| is_small(gap)));
        let arcs = arcs.iter().map(|&(tail, head, _)| (tail, head)).filter(|(tail, head)| tail != head);
        // A customer is a node that passes on a value which is not fixed, and which some such node passes to it.
        let is_open = |node: usize| self.passes_on[node] && self.leaving[node].0 < self.leaving[node].1;
        let mut is_customer = vec![false; nodes];
        for (tail, head) in arcs.clone() {
            is_customer[head] |= is_open(head) && is_open(tail) && gap(tail, head).is_some();
        }
        let (mut demands, mut arrivals, mut ceiling) = (vec![None; nodes], vec![i64::MAX; nodes], i64::MIN);
        for (tail, head) in arcs.filter(|&(_, head)| is_customer[head]) {
            let (min, max) = Some(self.arriving[head]).filter(|&(min, max)| is_small(min) && is_small(max))?;
            if is_customer[tail] {
                let gap = gap(tail, head)?;
                demands[head] = Some(demands[head].map_or(gap, |least: i64| least.min(gap)));
            }
            // The least load with which this arc can arrive.
            let least = gap(tail, head).map_or(min, |gap| min.max(self.leaving[tail].0.saturating_add(gap)));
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
