//! The routes of a model in the form that the searches and the bounds read: what arcs cost, and what limits a route.
//!
//! It has the model's nodes. Whatever the model says beyond this is a *side constraint*, or a part of the `rest` of the
//! objective.

mod classes;
mod clock;
mod clocks;
mod domains;
mod neighbors;
mod outputs;
mod tariff;

use conche_model::{Cargo, Expr, RouteRule};
use conche_structure::{ArcCosts, Routing, Structure, Successor, Sum};
use fixedbitset::FixedBitSet;

pub(crate) use self::clock::{Clock, Schedule};
use self::domains::Domains;
pub(crate) use self::outputs::{Meaning, Output, Target};
pub(crate) use self::tariff::Tariff;
use crate::segments::LoadSegment;

/// A circuit with fewer nodes is left to the engine.
const FEWEST_NODES: usize = 3;
/// The search looks at each pair of nodes. Unless the model has a matrix for them, or the nodes are few, it must have
/// an arc for one in so many pairs.
pub(crate) const MOST_PAIRS_PER_ARC: usize = 32;
const FEW_NODES: usize = 300;
/// No circuit with more nodes gets a matrix of its own.
const MOST_NODES: usize = 5000;

#[derive(Debug)]
pub(crate) struct Vehicle {
    /// The nodes that its route starts and ends with.
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// Vehicles of one class can take each other's routes at no change.
    pub(crate) class: usize,
}

/// One kind of load that only falls or only rises along a route, so that its sum is what counts.
#[derive(Debug)]
pub(crate) struct Demand {
    pub(crate) amounts: Vec<i64>,
    pub(crate) capacities: Vec<i64>,
}

/// One kind of load that does both.
#[derive(Debug)]
pub(crate) struct Load {
    pub(crate) at_nodes: Vec<LoadSegment>,
    pub(crate) capacities: Vec<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shipping {
    None,
    /// The stop is the pickup for that delivery.
    To(u32),
    From(u32),
}

#[derive(Debug)]
pub(crate) struct Instance {
    pub(crate) successors: Vec<Successor>,
    /// The nodes that are no depots, ascending.
    pub(crate) stops: Vec<u32>,
    pub(crate) vehicles: Vec<Vehicle>,
    /// The vehicles of each class.
    pub(crate) classes: Vec<Vec<u32>>,
    pub(crate) tariff: Tariff,
    /// The vehicles that may serve each node, unless all may.
    pub(crate) allowed: Vec<Option<FixedBitSet>>,
    pub(crate) demands: Vec<Demand>,
    pub(crate) loads: Vec<Load>,
    /// The first `timed` of them limit routes or have costs. The others only give values to variables.
    pub(crate) clocks: Vec<Clock>,
    pub(crate) timed: usize,
    pub(crate) has_clock_costs: bool,
    pub(crate) shipping: Vec<Shipping>,
    /// The variables whose values follow from the routes.
    pub(crate) outputs: Vec<Output>,
    /// The objective is the costs of the tariff and of the clocks, plus this.
    pub(crate) rest: Sum,
    /// The constraints that all of the above accounts for.
    pub(crate) covered: FixedBitSet,
    /// The definitions of the terms that the costs account for. They restrict nothing.
    pub(crate) absorbed: Vec<usize>,
}

impl Instance {
    /// That of the circuit which the model says most about, if its numbers are not too large.
    pub(crate) fn read(structure: &Structure) -> Option<Self> {
        let Structure { definitions, routings, .. } = structure;
        let is_on_decisions = |routing: &&Routing| {
            let mut vars = routing.successors.iter().filter_map(|x| x.var);
            is_affordable(structure, routing) && vars.all(|var| definitions.definer(var.index()).is_none())
        };
        let weight =
            |routing: &&Routing| (routing.nodes(), ArcCosts::new(structure, routing).exist(), routing.rules.len());
        Self::new(structure, routings.iter().rev().filter(is_on_decisions).max_by_key(weight)?)
    }

    fn new(structure: &Structure, routing: &Routing) -> Option<Self> {
        let (model, nodes) = (&structure.model, routing.nodes());
        let mut covered = FixedBitSet::with_capacity(model.constraint_count());
        covered.insert(routing.circuit);
        let domains = Domains::new(structure, routing, &mut covered);
        let mut depots = routing.depots(model).to_vec();
        if depots.is_empty() {
            depots.push((0..nodes).find(|&node| !domains.allow(node, node))?);
        }
        let ends = depots.iter().cycle().skip(1);
        let vehicle = |(&start, &end): (&usize, &usize)| Vehicle { start: start as u32, end: end as u32, class: 0 };
        let costs = ArcCosts::new(structure, routing);
        let mut instance = Self {
            successors: routing.successors.clone(),
            stops: (0..nodes).filter(|node| !depots.contains(node)).map(|node| node as u32).collect(),
            vehicles: depots.iter().zip(ends).map(vehicle).collect(),
            classes: Vec::new(),
            tariff: Tariff::new(model, routing, &depots, &domains, &costs)?,
            allowed: vec![None; nodes],
            demands: Vec::new(),
            loads: Vec::new(),
            clocks: Vec::new(),
            timed: 0,
            has_clock_costs: false,
            shipping: vec![Shipping::None; nodes],
            outputs: vec![Output::of_successors(routing)],
            rest: costs.rest.clone(),
            covered,
            absorbed: Vec::new(),
        };
        instance.rest.constant = instance.rest.constant.checked_add(instance.tariff.idle)?;
        for (index, routed) in routing.rules(model) {
            let is_read = match &routed.rule {
                RouteRule::Vehicles => instance.read_vehicles(&routed.vehicles, &domains),
                RouteRule::Capacity(cargo) => instance.read_cargo(cargo),
                RouteRule::Shipments(pairs) => instance.read_shipments(pairs),
                RouteRule::Costs { costs, legs } => {
                    instance.add_output(Meaning::Cost(legs.clone()), costs.iter().map(Some))
                }
                RouteRule::Growth(_) => continue,
            };
            instance.covered.set(index, is_read.is_some());
        }
        instance.read_clocks(structure, routing, &domains);
        instance.classify();
        instance.absorbed.extend(&costs.definitions);
        let is_servable = |&stop: &u32| {
            let ends = || [stop].into_iter().chain(instance.partner(stop));
            ends().all(|end| instance.prize(end).is_some())
                || (0..instance.vehicles.len()).any(|vehicle| ends().all(|end| instance.allows(end, vehicle)))
        };
        instance.stops.iter().all(is_servable).then_some(instance)
    }

    fn read_vehicles(&mut self, vehicles: &[Expr], domains: &Domains<'_>) -> Option<()> {
        if vehicles.is_empty() {
            return Some(());
        }
        self.add_output(Meaning::Vehicle, vehicles.iter().map(Some))?;
        for stop in self.stops.iter().map(|&stop| stop as usize) {
            let domain = domains.of(&vehicles[stop])?;
            if !domain.contains(-1) {
                self.tariff.prizes[stop] = None;
            }
            let allowed = (0..self.vehicles.len()).filter(|&vehicle| domain.contains(vehicle as i64));
            if allowed.clone().count() < self.vehicles.len() {
                self.allowed[stop] = Some(allowed.collect());
            }
        }
        Some(())
    }

    fn read_cargo(&mut self, Cargo { capacities, delivered, picked_up }: &Cargo) -> Option<()> {
        let (is_none, capacities) = (|amounts: &[i64]| amounts.iter().all(|&it| it == 0), capacities.clone());
        let total: i64 = delivered.iter().chain(picked_up).filter(|&&amount| amount > 0).sum();
        if capacities.iter().all(|&capacity| capacity >= total) {
            // It limits nothing.
        } else if is_none(picked_up) {
            self.demands.push(Demand { amounts: delivered.clone(), capacities });
        } else if is_none(delivered) && picked_up.iter().all(|&amount| amount >= 0) {
            self.demands.push(Demand { amounts: picked_up.clone(), capacities });
        } else {
            let at_nodes = delivered.iter().zip(picked_up).map(|(&down, &up)| LoadSegment::at(down, up)).collect();
            self.loads.push(Load { at_nodes, capacities });
        }
        Some(())
    }

    fn read_shipments(&mut self, pairs: &[(usize, usize)]) -> Option<()> {
        let mut shipping = self.shipping.clone();
        for &(pickup, delivery) in pairs {
            for (stop, role) in [(pickup, Shipping::To(delivery as u32)), (delivery, Shipping::From(pickup as u32))] {
                if std::mem::replace(&mut shipping[stop], role) != Shipping::None {
                    return None;
                }
            }
        }
        self.shipping = shipping;
        Some(())
    }

    pub(crate) fn nodes(&self) -> usize {
        self.shipping.len()
    }

    /// What it costs to leave `stop` out, unless that is not allowed.
    #[inline]
    pub(crate) fn prize(&self, stop: u32) -> Option<f64> {
        self.tariff.prizes[stop as usize].map(|prize| prize as f64)
    }

    #[inline]
    pub(crate) fn allows(&self, stop: u32, vehicle: usize) -> bool {
        self.allowed[stop as usize].as_ref().is_none_or(|vehicles| vehicles.contains(vehicle))
    }

    /// The other end of the shipment that `stop` is in.
    #[inline]
    pub(crate) fn partner(&self, stop: u32) -> Option<u32> {
        match self.shipping[stop as usize] {
            Shipping::None => None,
            Shipping::To(other) | Shipping::From(other) => Some(other),
        }
    }

    /// The clocks that limit routes or have costs.
    #[inline]
    pub(crate) fn timed_clocks(&self) -> &[Clock] {
        &self.clocks[..self.timed]
    }

    /// The number of limits that a route can break: its demands, its loads and its timed clocks, in that order.
    pub(crate) fn limits(&self) -> usize {
        self.demands.len() + self.loads.len() + self.timed
    }

    /// Whether it is one tour through all the stops, in any order.
    pub(crate) fn is_plain_tour(&self) -> bool {
        let is_plain = |&stop: &u32| self.prize(stop).is_none() && self.partner(stop).is_none();
        self.vehicles.len() == 1 && self.limits() == 0 && self.stops.iter().all(is_plain)
    }
}

fn is_affordable(Structure { model, .. }: &Structure, routing: &Routing) -> bool {
    let (nodes, vars) = (routing.nodes(), routing.successors.iter().filter_map(|x| x.var));
    let arcs: usize = vars.map(|var| model.variables()[var.index()].domain().size().min(nodes as u64) as usize).sum();
    let is_dense = nodes <= MOST_NODES && nodes * nodes <= MOST_PAIRS_PER_ARC * arcs;
    let has_vehicles = routing.rules(model).any(|(_, routed)| matches!(routed.rule, RouteRule::Vehicles));
    nodes >= FEWEST_NODES && (nodes <= FEW_NODES || is_dense || has_vehicles)
}
