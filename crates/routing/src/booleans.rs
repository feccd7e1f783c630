//! Routes that a model writes with a Boolean for each arc, as a circuit that the search can work on.
//!
//! Presolve cannot add variables, so the circuit is made here, on a copy of the model. The Booleans then follow from the
//! successors, and whatever else the model says of them is a side constraint.

use std::sync::Arc;

use conche_domain::IntSet;
use conche_model::constraints::circuit;
use conche_model::{
    Assignment, Constraint, Endpoint, Expr, Growth, IntVar, Legs, Model, Profile, Relation, RouteRule, Routed,
    TravelMatrix,
};
use conche_structure::{BooleanRoutes, Leg, Structure, Sum, is_small};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::instance::MOST_PAIRS_PER_ARC;

/// The circuit has twice as many, and a cost for each pair of them.
const MOST_NODES: usize = 1000;

/// The nodes of the circuit are those of the model, and then a further depot for each other vehicle that could be used.
#[derive(Debug)]
pub(crate) struct Translation {
    routes: BooleanRoutes,
    next: Vec<IntVar>,
}

impl Translation {
    /// It comes with the model on successors. There is none if the arcs are few, or if two have the same ends, as those
    /// of different vehicles do.
    pub(crate) fn new(structure: &Structure) -> Option<(Self, Model)> {
        let routes = BooleanRoutes::new(&structure.model)?;
        let arcs: FxHashMap<(usize, usize), &Leg> = routes.legs.iter().map(|leg| ((leg.tail, leg.head), leg)).collect();
        let places = routes.nodes();
        if arcs.len() < routes.legs.len() || places > MOST_NODES || places * places > MOST_PAIRS_PER_ARC * arcs.len() {
            return None;
        }
        let nodes = places + most_vehicles(&structure.model, &routes) - 1;
        let place_of = |node: usize| if node < places { node } else { 0 };
        let depots: Arc<[usize]> = (0..nodes).filter(|&node| place_of(node) == 0).collect();
        let mut model = without_routes(structure, &routes);
        let has_arc =
            |tail, head| arcs.contains_key(&(place_of(tail), place_of(head))) || place_of(tail) + place_of(head) == 0;
        let heads =
            |tail: usize| (0..nodes).filter(move |&head| head != tail && has_arc(tail, head)).map(|head| head as i64);
        let next: Vec<IntVar> = (0..nodes).map(|tail| model.int("", heads(tail).collect::<IntSet>())).collect();
        model.post(circuit(&next));
        let rule = |rule| Routed::new(next.iter().map(Expr::from).collect(), Arc::clone(&depots), rule);
        let legs = |entry: &dyn Fn(&Leg) -> i64, missing: i64| {
            let matrix =
                TravelMatrix::from_fn(places, |tail, head| arcs.get(&(tail, head)).map_or(missing, |leg| entry(leg)));
            let at = |node| Some(place_of(node) as u32);
            let endpoint = |node| Endpoint {
                row: at(node),
                column: at(node),
                is_depot: place_of(node) == 0,
                ..Endpoint::default()
            };
            Arc::new(Legs {
                endpoints: (0..nodes).map(endpoint).collect(),
                profiles: vec![Profile { first_vehicle: 0, matrix, factor: 1 }],
            })
        };

        let potential = |node: usize| {
            place_of(node).checked_sub(1).map_or(0.into(), |customer| routes.potentials[customer].0.into())
        };
        let (leaving, arriving) = ((0..nodes).map(potential).collect(), (0..nodes).map(potential).collect());
        let rises = legs(&|leg| leg.rise.map_or(Legs::FREE, |rise| rise.0), Legs::FREE);
        model.post(rule(RouteRule::Growth(Growth {
            leaving,
            arriving,
            legs: rises,
            is_exact: false,
            resting: Arc::default(),
        })));
        routes.potentials.iter().for_each(|&(var, (min, max))| _ = model.post(var.is_in(min..=max)));

        let weight = |leg: &Leg| structure.costs.weight(leg.is_used);
        if !routes.legs.iter().map(weight).all(is_small) {
            return None;
        }
        let costs: Vec<Expr> = (0..nodes).map(|_| model.int("", -(1 << 40)..=1 << 40).into()).collect();
        let on_arcs = Expr::weighted(routes.legs.iter().map(|leg| (weight(leg), leg.is_used)));
        let objective = Expr::from(&structure.costs) - on_arcs + costs.iter().sum::<Expr>();
        model.minimize(Expr::from(&Sum::of(&model, &objective)?));
        model.post(rule(RouteRule::Costs { costs, legs: legs(&weight, 0) }));

        let mut is_read = FxHashSet::default();
        model.constraints().iter().for_each(|kind| kind.for_each_var(|var| _ = is_read.insert(var)));
        for leg in routes.legs.iter().filter(|leg| is_read.contains(&leg.is_used)) {
            let is_used = match (leg.tail, leg.head) {
                (0, head) => Constraint::any(depots.iter().map(|&depot| next[depot].eq(head as i64))),
                (tail, 0) => next[tail].is_in(depots.iter().map(|&depot| depot as i64).collect::<IntSet>()),
                (tail, head) => next[tail].eq(head as i64),
            };
            model.post(model.as_bool(leg.is_used)?.iff(is_used));
        }
        model.error().is_none().then_some((Self { routes, next }, model))
    }

    /// The stops of each route of a solution of the model.
    pub(crate) fn tours(&self, solution: &Assignment) -> Vec<Vec<u32>> {
        let (mut next, mut firsts) = (vec![0; self.routes.nodes()], Vec::new());
        for leg in self.routes.legs.iter().filter(|leg| solution.get(leg.is_used) == 1) {
            if leg.tail == 0 { firsts.push(leg.head) } else { next[leg.tail] = leg.head }
        }
        let tour = |first: usize| {
            let nodes = std::iter::successors(Some(first), |&node| Some(next[node]));
            nodes.take_while(|&node| node != 0).take(next.len()).map(|node| node as u32).collect()
        };
        firsts.into_iter().map(tour).collect()
    }

    /// The value of each Boolean, given those of the successors among `values`.
    pub(crate) fn arcs(&self, values: &[(IntVar, i64)]) -> Vec<(IntVar, i64)> {
        let place_of = |node: usize| if node < self.routes.nodes() { node } else { 0 };
        let values: FxHashMap<IntVar, i64> = values.iter().copied().collect();
        let arcs = self
            .next
            .iter()
            .enumerate()
            .filter_map(|(tail, next)| Some((place_of(tail), place_of(*values.get(next)? as usize))));
        let used: FxHashSet<(usize, usize)> = arcs.collect();
        self.routes.legs.iter().map(|leg| (leg.is_used, used.contains(&(leg.tail, leg.head)).into())).collect()
    }
}

/// The least limit that a sum puts on the arcs out of the depot, or else their number.
fn most_vehicles(model: &Model, routes: &BooleanRoutes) -> usize {
    let out: FxHashSet<IntVar> = routes.legs.iter().filter(|leg| leg.tail == 0).map(|leg| leg.is_used).collect();
    let sums = model
        .constraints()
        .iter()
        .filter_map(|kind| kind.as_linear(Relation::AtMost).or(kind.as_linear(Relation::Equal)));
    let counts = sums
        .filter(|sum| sum.terms().len() == out.len() && sum.terms().iter().all(|it| it.0 == 1 && out.contains(&it.1)));
    counts.filter_map(|sum| usize::try_from(sum.constant()?.checked_neg()?).ok()).fold(out.len(), usize::min).max(1)
}

/// The model without the constraints that any circuit satisfies, and without the definitions of its objective.
fn without_routes(Structure { model, definitions, .. }: &Structure, routes: &BooleanRoutes) -> Model {
    let ends: FxHashMap<IntVar, [usize; 2]> =
        routes.legs.iter().map(|leg| (leg.is_used, [leg.tail, leg.head])).collect();
    let mut is_dropped: FxHashSet<usize> = routes.legs.iter().filter_map(|leg| Some(leg.rise?.1)).collect();
    let objective = model.objective().into_iter().flat_map(|objective| objective.expr().vars());
    let alone = objective.filter(|var| definitions.occurrences[var.index()].len() == 1);
    is_dropped.extend(alone.filter_map(|var| definitions.definer(var.index())));
    for (index, kind) in model.constraints().iter().enumerate() {
        let Some(sum) = kind.as_linear(Relation::Equal).filter(|sum| sum.constant().is_some_and(|it| it.abs() == 1))
        else {
            continue;
        };
        let arcs: Vec<&[usize; 2]> = sum.vars().filter_map(|var| ends.get(&var)).collect();
        let is_degree =
            |side: usize| arcs.len() > 1 && arcs.iter().all(|arc| arc[side] != 0 && arc[side] == arcs[0][side]);
        if is_degree(0) || is_degree(1) {
            is_dropped.insert(index);
        }
    }
    let mut rest = model.clone();
    rest.trace_callers(false);
    rest.retain_constraints(|index| !is_dropped.contains(&index) && !model.is_implied(index));
    rest
}
