//! What a branching was made from, so that it can be read, saved and made again.

use std::sync::Arc;

use conche_model::{Expr, Model, RealVar, SetVar};
use conche_search::strategy::{Operator, ValueOrder, VarOrder};
use conche_search::{Exploration, Heuristic};

use crate::Branching;

/// One call that made a [`Branching`], with its arguments.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the fields are the arguments of the call")]
pub enum Recipe {
    /// [`Branching::with_operator`]
    Integers { vars: Arc<[Expr]>, variables: VarOrder, values: ValueOrder, operator: Operator },
    /// [`Branching::sets`]
    Sets { sets: Arc<[SetVar]>, variables: VarOrder, values: ValueOrder, operator: Operator },
    /// [`Branching::reals`]
    Reals { reals: Arc<[RealVar]>, variables: VarOrder, operator: Operator },
    /// [`Branching::heuristic`]
    Heuristic { vars: Arc<[Expr]>, heuristic: Heuristic },
    /// [`Branching::hints`]
    Hints { vars: Arc<[Expr]>, values: Arc<[i64]> },
    /// [`Branching::custom`], which is code.
    Custom,
    /// A method that changes what these have made, one after the other.
    Modified(Modifier, Vec<Recipe>),
}

/// A method of [`Branching`] that changes all of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    /// [`Branching::greedy`]
    Greedy,
    /// [`Branching::last_conflict`]
    LastConflict,
    /// [`Branching::conflict_ordering`]
    ConflictOrdering,
    /// [`Branching::exploration`]
    Exploration(Exploration),
}

impl Branching {
    /// The calls that made it, which [follow one another](Self::then).
    pub fn recipes(&self) -> &[Recipe] {
        &self.recipes
    }

    /// The branching on `model` that these calls make, unless one is [custom](Recipe::Custom).
    pub fn from_recipes(model: &Model, recipes: &[Recipe]) -> Option<Self> {
        recipes.iter().try_fold(Self::default(), |earlier, recipe| Some(earlier.then(recipe.make(model)?)))
    }

    pub(crate) fn made_by(self, recipe: Recipe) -> Self {
        Self { recipes: vec![recipe], ..self }
    }

    pub(crate) fn modified_by(self, modifier: Modifier) -> Self {
        Self { recipes: vec![Recipe::Modified(modifier, self.recipes)], ..self }
    }
}

impl Recipe {
    fn make(&self, model: &Model) -> Option<Branching> {
        Some(match *self {
            Self::Integers { ref vars, variables, values, operator } => {
                Branching::with_operator(vars.iter(), variables, values, operator)
            }
            Self::Sets { ref sets, variables, values, operator } => {
                Branching::sets(model, sets.iter().copied(), variables, values, operator)
            }
            Self::Reals { ref reals, variables, operator } => {
                Branching::reals(model, reals.iter().copied(), variables, operator)
            }
            Self::Heuristic { ref vars, heuristic } => Branching::heuristic(vars.iter(), heuristic),
            Self::Hints { ref vars, ref values } => Branching::hints(vars.iter().zip(values.iter().copied())),
            Self::Custom => return None,
            Self::Modified(modifier, ref recipes) => {
                let inner = Branching::from_recipes(model, recipes)?;
                match modifier {
                    Modifier::Greedy => inner.greedy(),
                    Modifier::LastConflict => inner.last_conflict(),
                    Modifier::ConflictOrdering => inner.conflict_ordering(),
                    Modifier::Exploration(exploration) => inner.exploration(exploration),
                }
            }
        })
    }
}
