//! What presolve tells lowering to do.

use conche_model::{Constraint, IntVar, Model};

use crate::{Aliases, Postsolve, Routing};

/// What lowering does with a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It is posted as it is.
    Post,
    /// It needs nothing more: a view says it, or another constraint does.
    Absorbed,
    /// It is a reification of which only one case matters: that where its Boolean has this value.
    Half(bool),
    /// It is an implication that may be taken for an equivalence.
    Whole,
}

/// A smaller model, told as changes to the one that it was made for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The variables that are views of others.
    pub aliases: Aliases,
    /// One for each constraint.
    pub fates: Vec<Fate>,
    /// Constraints that stand for absorbed ones or follow from the model, each with the index of a constraint as its
    /// source.
    pub added: Vec<(usize, Constraint)>,
    /// Routes that the model writes out by hand. They follow from it, and can give a relaxation its cuts.
    pub routing: Option<Routing>,
    /// The variables whose meaning has changed, ascending. A later constraint cannot use them as they are.
    pub altered: Vec<IntVar>,
    /// The roots of the classes that nothing needs any more, ascending. They are altered, and become 0.
    pub unused: Vec<usize>,
    /// Whether a Boolean that stands for a comparison with a constant may become that atom.
    pub binds_atoms: bool,
    /// What gives the altered variables the values that the model asks of them.
    pub postsolve: Postsolve,
}

impl Plan {
    /// The plan that posts the model as it is.
    pub fn literal(model: &Model) -> Self {
        Self {
            aliases: Aliases::new(model),
            fates: vec![Fate::Post; model.constraint_count()],
            added: Vec::new(),
            routing: None,
            altered: Vec::new(),
            unused: Vec::new(),
            binds_atoms: false,
            postsolve: Postsolve::default(),
        }
    }
}
