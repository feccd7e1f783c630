//! The routes in a model: each circuit with its rules, and what its arcs cost.
//!
//! A flat model states loads and times arc by arc. `links.rs` reads those statements and `flat.rs` makes rules of them,
//! for presolve to put in their place. `booleans.rs` reads routes that have no circuit at all.

mod booleans;
mod flat;
mod guards;
mod links;
mod successors;

use conche_model::{Global, Kind, Model, Routed};

pub use self::booleans::{BooleanRoutes, Leg};
pub use self::flat::FlatRoutes;
pub(crate) use self::successors::Indexed;
pub use self::successors::Successor;
use crate::Definitions;

/// A circuit or a subcircuit whose successors have at most one variable each.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routing {
    /// The index of that constraint.
    pub circuit: usize,
    /// One for each node.
    pub successors: Vec<Successor>,
    /// The indices of the [rules](Routed) on these successors that have the same depots as the first.
    pub rules: Vec<usize>,
}

impl Routing {
    /// Each one in `model`.
    pub fn all(model: &Model, definitions: &Definitions) -> Vec<Self> {
        let constraints = || model.constraints().iter().enumerate();
        let rules: Vec<(usize, &Routed)> =
            constraints().filter_map(|(index, kind)| Some((index, kind.as_routed()?))).collect();
        let read = |(circuit, kind): (usize, &Kind)| {
            let (Global::Circuit { next } | Global::Subcircuit { next }) = kind.as_global()? else { return None };
            let successors = next.iter().map(|x| Successor::of(model, definitions, x)).collect::<Option<_>>()?;
            let mut own = rules.iter().filter(|(_, rule)| rule.next == *next).peekable();
            let depots = own.peek().map(|(_, rule)| &rule.depots);
            let rules = own.filter(|(_, rule)| Some(&rule.depots) == depots).map(|rule| rule.0).collect();
            Some(Self { circuit, successors, rules })
        };
        constraints().filter_map(read).collect()
    }

    /// The number of its nodes.
    pub fn nodes(&self) -> usize {
        self.successors.len()
    }

    /// Each of its rules, with the index of that.
    pub fn rules<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = (usize, &'a Routed)> + Clone {
        self.rules.iter().filter_map(|&index| Some((index, model.constraints()[index].as_routed()?)))
    }

    /// The depots of its rules, if it has any.
    pub fn depots<'a>(&'a self, model: &'a Model) -> &'a [usize] {
        self.rules(model).next().map_or(&[], |(_, rule)| &rule.depots)
    }

    /// Whether the circuit and the domain of its successor allow an arc.
    pub fn allows(&self, model: &Model, tail: usize, head: usize) -> bool {
        let is_banned_loop =
            tail == head && matches!(model.constraints()[self.circuit].as_global(), Some(Global::Circuit { .. }));
        !is_banned_loop && self.successors[tail].allows(model, head)
    }
}
