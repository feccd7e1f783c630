//! What the searches of this crate know about a model.

use std::fmt;

use conche_model::{Expr, Global, IntVar, Kind, Model, Relation, Role};
use rustc_hash::FxHashMap;

use crate::definitions::{Definitions, width};
use crate::network::Network;
use crate::routes::Routes;
use crate::timing::Timing;

/// A model with its decisions, definitions, tasks and routes.
pub struct Structure {
    pub(crate) model: Model,
    pub(crate) vars: Vec<IntVar>,
    pub(crate) definitions: Definitions,
    /// The variables that are neither fixed nor defined.
    pub(crate) decisions: Vec<usize>,
    /// The decisions that only pay for the others, such as a makespan or whether a bin is used.
    pub(crate) is_follower: Vec<bool>,
    /// The decisions that no round fixes: the times of a schedule, and the loads and times along routes.
    pub(crate) sliding: Vec<usize>,
    /// Those of them that start no task, and so are carried along by other decisions.
    pub(crate) is_carried: Vec<bool>,
    /// What is minimised.
    pub(crate) objective: Option<Expr>,
    pub(crate) timing: Timing,
    pub(crate) network: Network,
    pub(crate) routes: Option<Routes>,
}

impl Structure {
    /// Reads `model`. There is none if it has sets, reals, an empty domain or an error, or if its counting
    /// constraints together compare more than a million pairs of a variable and a value.
    pub fn new(model: &Model) -> Option<Self> {
        let are_plain = model.variables().iter().all(|it| it.role == Role::Int && it.bounds.0 <= it.bounds.1);
        if !are_plain || model.error().is_some() {
            return None;
        }
        let definitions = Definitions::new(model);
        let is_decision = |&var: &usize| definitions.definer(var).is_none() && width(model, var) > 0;
        let objective = model.objective().map(|objective| objective.minimized());
        let network = Network::new(model, &definitions, objective.as_ref())?;
        let (timing, routes) = (Timing::new(model, &definitions), Routes::new(model, &network));
        let along_routes = routes.iter().flat_map(|routes| along(routes, model, &definitions, &network));
        let sliding: Vec<usize> = timing.times.iter().copied().chain(along_routes.filter(is_decision)).collect();
        let mut is_carried = vec![false; model.var_count()];
        sliding.iter().for_each(|var| is_carried[*var] = timing.starts.binary_search(var).is_err());
        let mut is_follower = followers(model, &definitions, &network);
        timing.starts.iter().for_each(|&var| is_follower[var] = false);
        Some(Self {
            model: model.clone(),
            vars: (0..model.var_count()).map(|var| model.var(var)).collect(),
            decisions: (0..model.var_count()).filter(is_decision).collect(),
            is_follower,
            sliding,
            is_carried,
            objective,
            timing,
            routes,
            definitions,
            network,
        })
    }

    /// The variables that are neither fixed nor defined by others.
    pub fn decisions(&self) -> impl ExactSizeIterator<Item = IntVar> {
        self.decisions.iter().map(|&var| self.vars[var])
    }

    /// The variables that start tasks.
    pub fn starts(&self) -> impl ExactSizeIterator<Item = IntVar> {
        self.timing.starts.iter().map(|&var| self.vars[var])
    }

    /// What one unit more of a variable adds to the objective, as far as that is a sum of it.
    #[doc(hidden)]
    pub fn unit_costs(&self) -> impl Fn(IntVar) -> i64 {
        let terms = self.network.expanded(self.network.objective.map(|objective| (1, objective))).terms;
        let weights: FxHashMap<_, _> = terms.into_iter().map(|(weight, cell)| (cell, weight)).collect();
        move |var| {
            let image = self.network.images[var.index()];
            weights.get(&image.cell).and_then(|weight| weight.checked_div(image.weight)).unwrap_or(0)
        }
    }

    /// The work that reading it took, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        let arcs = self.routes.as_ref().map_or(0, |routes| routes.nodes().pow(2));
        (60 * self.definitions.scopes.items().len() + 20 * self.network.rules.len() + 4 * arcs) as u64
    }
}

/// The variables that go with the successors of `routes`: their loads and times, and the arguments of the elements that
/// a successor is in, such as predecessors.
fn along(routes: &Routes, model: &Model, definitions: &Definitions, network: &Network) -> Vec<usize> {
    let mut is_successor = vec![false; model.var_count()];
    routes.successors.iter().filter_map(|x| network.var_of(x.cell)).for_each(|var| is_successor[var] = true);
    let is_element = |&constraint: &usize| {
        matches!(&model.constraints()[constraint], Kind::Global { global, .. } if matches!(**global, Global::Element { .. } | Global::Inverse { .. }))
            && definitions.scope(constraint).any(|var| is_successor[var])
    };
    let arguments =
        (0..model.constraint_count()).filter(is_element).flat_map(|constraint| definitions.scope(constraint));
    let loads = routes.links.cells.iter().filter_map(|&cell| network.var_of(cell));
    let mut vars: Vec<usize> = arguments.chain(loads).filter(|&var| !is_successor[var]).collect();
    vars.sort_unstable();
    vars.dedup();
    vars
}

/// A follower is in the objective, and each of its inequalities has no other decision that is.
fn followers(model: &Model, definitions: &Definitions, network: &Network) -> Vec<bool> {
    let mut has_cost = vec![false; model.var_count()];
    let terms = network.objective.iter().flat_map(|&objective| network.expanded([(1, objective)]).terms);
    terms.filter_map(|(_, cell)| network.var_of(cell)).for_each(|var| has_cost[var] = true);
    let admits_follower = |(constraint, kind): (usize, &Kind)| match kind {
        Kind::Linear { relation: Relation::Equal, .. } => {
            definitions.scope(constraint).any(|other| definitions.definer(other) == Some(constraint))
        }
        Kind::Global { .. } => false,
        _ => definitions.scope(constraint).filter(|&var| has_cost[var]).count() == 1,
    };
    let admits: Vec<bool> = model.constraints().iter().enumerate().map(admits_follower).collect();
    let follows = |var: usize| definitions.constraints_of(var).all(|constraint| admits[constraint]);
    (0..model.var_count()).map(|var| has_cost[var] && follows(var)).collect()
}

impl fmt::Debug for Structure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Structure").field("decisions", &self.decisions.len()).finish_non_exhaustive()
    }
}
