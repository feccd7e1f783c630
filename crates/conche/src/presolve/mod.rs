//! Presolve: what can be learnt from a model before any propagator exists.
//!
//! It never changes the model. It makes a [`Plan`] for lowering it, which keeps every solution on the outputs.

mod aliases;

pub(crate) use self::aliases::{Alias, Aliases};
use crate::Model;
use crate::model::constraint::Kind;

/// What lowering does with a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Post,
    /// It needs nothing more: a view says it, or another constraint does.
    Absorbed,
}

pub(crate) struct Plan {
    pub(crate) aliases: Aliases,
    pub(crate) fates: Vec<Fate>,
    /// Whether a Boolean that stands for a comparison with a constant may become that atom.
    pub(crate) binds_atoms: bool,
}

impl Plan {
    /// The plan that posts the model as it is.
    pub(crate) fn literal(model: &Model) -> Self {
        Self { aliases: Aliases::new(model), fates: vec![Fate::Post; model.constraints.len()], binds_atoms: false }
    }

    /// Simplifies the constraints that `is_permanent` accepts. The others may be taken back, so they justify nothing.
    pub(crate) fn new(model: &Model, is_permanent: impl Fn(usize) -> bool) -> Self {
        let mut plan = Self { binds_atoms: true, ..Self::literal(model) };
        for (index, kind) in model.constraints.iter().enumerate().filter(|&(index, _)| is_permanent(index)) {
            if let Kind::Linear { sum, relation, .. } = kind
                && plan.aliases.absorb(model, sum, *relation)
            {
                plan.fates[index] = Fate::Absorbed;
            }
        }
        plan
    }
}
