//! What the searches of this crate share.

use conche_model::{Expr, Global, IntVar, Kind, Model, Relation};
use conche_structure::Structure;

use crate::graph::Graph;
use crate::network::Network;

/// The decisions of a model, and how the rest of it follows from them.
#[derive(derive_more::Debug)]
#[debug("SearchSpace of {} decisions", decisions.len())]
pub struct SearchSpace {
    pub(crate) structure: Structure,
    pub(crate) vars: Vec<IntVar>,
    /// The variables that are neither fixed nor defined, and that something names. They ascend.
    pub(crate) decisions: Vec<usize>,
    /// The decisions that only pay for the others, such as a makespan or whether a bin is used.
    pub(crate) is_follower: Vec<bool>,
    /// The decisions that no round fixes: the times of a schedule, and the loads and times along routes.
    pub(crate) sliding: Vec<usize>,
    /// Those of them that start no task, and so are carried along by other decisions.
    pub(crate) is_carried: Vec<bool>,
    /// What is minimised.
    pub(crate) objective: Option<Expr>,
    pub(crate) network: Network,
    /// That of the largest circuit.
    pub(crate) graph: Option<Graph>,
}

impl SearchSpace {
    /// Reads `model`. There is none if it constrains sets or reals, has an empty domain or an error, or if its
    /// counting constraints together compare more than a million pairs of a variable and a value.
    pub fn new(model: &Model) -> Option<Self> {
        let are_plain = model.variables().iter().all(|it| it.bounds.0 <= it.bounds.1);
        if !are_plain || model.error().is_some() {
            return None;
        }
        let structure = Structure::new(model);
        let Structure { definitions, schedule, .. } = &structure;
        let objective = model.objective().map(|objective| objective.minimized());
        let mut is_named: Vec<bool> =
            (0..model.var_count()).map(|var| !definitions.occurrences[var].is_empty()).collect();
        objective.iter().flat_map(Expr::vars).for_each(|var| is_named[var.index()] = true);
        let is_decision =
            |&var: &usize| is_named[var] && definitions.definer(var).is_none() && model.variables()[var].width() > 0;
        let decisions: Vec<usize> = (0..model.var_count()).filter(is_decision).collect();
        let network = Network::new(model, definitions, &decisions, objective.as_ref())?;

        let graph = Graph::of_largest_circuit(&structure);
        let mut sliding = schedule.times.clone();
        if let Some(graph) = &graph {
            sliding.extend(along(graph, &structure).into_iter().filter(is_decision));
        }
        let mut is_carried = vec![false; model.var_count()];
        sliding.iter().for_each(|&var| is_carried[var] = !schedule.is_start(var));
        let (vars, is_follower) = ((0..model.var_count()).map(|var| model.var(var)).collect(), followers(&structure));
        Some(Self { structure, vars, decisions, is_follower, sliding, is_carried, objective, network, graph })
    }

    /// The reading of its model.
    pub fn structure(&self) -> &Structure {
        &self.structure
    }

    /// The variables that a constraint or the objective names, and that are neither fixed nor defined by others.
    pub fn decisions(&self) -> impl ExactSizeIterator<Item = IntVar> {
        self.decisions.iter().map(|&var| self.vars[var])
    }

    /// The variables that start tasks.
    pub fn starts(&self) -> impl ExactSizeIterator<Item = IntVar> {
        self.structure.schedule.starts.iter().map(|&var| self.vars[var])
    }

    /// The work that reading it took, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        (60 * self.structure.definitions.scopes.items().len() + 20 * self.network.rules.len()) as u64
    }
}

/// The variables that go with the successors of `graph`: their vehicles, loads and times, and the arguments of the elements that
/// a successor is in, such as predecessors.
fn along(graph: &Graph, Structure { model, definitions, .. }: &Structure) -> Vec<usize> {
    let mut is_successor = vec![false; model.var_count()];
    graph.successors().iter().filter_map(|x| x.var).for_each(|var| is_successor[var.index()] = true);
    let carried = graph.routing.rules(model).flat_map(|(_, rule)| rule.carried());
    let mut vars: Vec<usize> = carried.flat_map(Expr::vars).map(|var| var.index()).collect();
    for (constraint, kind) in model.constraints().iter().enumerate() {
        if let Some(Global::Element { .. } | Global::Inverse { .. }) = kind.as_global()
            && definitions.scope(constraint).any(|var| is_successor[var])
        {
            vars.extend(definitions.scope(constraint).filter(|&var| !is_successor[var]));
        }
    }
    vars.sort_unstable();
    vars.dedup();
    vars
}

/// A follower is in the objective, starts no task, and each of its inequalities has no other decision with a cost.
fn followers(Structure { model, definitions, costs, schedule, .. }: &Structure) -> Vec<bool> {
    let mut has_cost = vec![false; model.var_count()];
    costs.terms.iter().for_each(|(_, var)| has_cost[var.index()] = definitions.definer(var.index()).is_none());
    let admits_follower = |(constraint, kind): (usize, &Kind)| {
        if model.is_implied(constraint) {
            true
        } else if kind.as_linear(Relation::Equal).is_some() {
            definitions.is_definition(constraint)
        } else {
            kind.as_global().is_none() && definitions.scope(constraint).filter(|&var| has_cost[var]).count() == 1
        }
    };
    let admits: Vec<bool> = model.constraints().iter().enumerate().map(admits_follower).collect();
    let follows = |var: usize| definitions.constraints_of(var).all(|constraint| admits[constraint]);
    (0..model.var_count()).map(|var| has_cost[var] && !schedule.is_start(var) && follows(var)).collect()
}
