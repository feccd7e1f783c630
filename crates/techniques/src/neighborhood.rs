//! The neighbourhoods of large neighbourhood search, as data.

use std::fmt;
use std::sync::Arc;

use conche_engine::IntView;
use conche_model::{Expr, Fault};
use conche_search::lns::{self, Combination, Guide, Guided, RandomNeighborhood, Shape};

use crate::local::Fixing;
use conche_local::Pattern;
use conche_lower::Views;

type Built = Box<dyn lns::Neighborhood>;

#[derive(Clone)]
enum Recipe {
    One(Arc<dyn Fn(Vec<IntView>) -> Built + Send + Sync>),
    Structural(Vec<Pattern>),
    Sequential(Vec<Neighborhood>),
    Adaptive(Vec<Neighborhood>),
}

/// What each round of large neighbourhood search keeps of the best solution.
///
/// It works on the variables of the model's branching, or else on all, unless [`over`](Self::over) names others.
#[derive(Clone)]
#[must_use]
pub struct Neighborhood {
    recipe: Recipe,
    exprs: Option<Arc<[Expr]>>,
}

impl Neighborhood {
    /// Frees random variables: more after a round that is refuted, and fewer after one that is too large.
    pub fn random() -> Self {
        Self::custom(|views| RandomNeighborhood::new(views, Shape::Random))
    }

    /// Keeps next the variable that the earlier ones have narrowed most.
    pub fn propagation_guided() -> Self {
        Self::custom(|views| Guided::new(views, Guide::Propagation))
    }

    /// Frees next the variable that the earlier ones would narrow most.
    pub fn reverse_propagation_guided() -> Self {
        Self::custom(|views| Guided::new(views, Guide::ReversePropagation))
    }

    /// Frees the variables that explain why the best solution is no better. It is weak without a learner.
    pub fn explanation_guided() -> Self {
        Self::custom(|views| Guided::new(views, Guide::Explanation))
    }

    /// Frees what these patterns choose, the successful ones more often, and solves each round as a small model of its
    /// own. They read the whole model, so [`over`](Self::over) has no effect on them. Where none of them applies, the
    /// search is as it would be without.
    pub fn structural(patterns: impl IntoIterator<Item = Pattern>) -> Self {
        Self { recipe: Recipe::Structural(patterns.into_iter().collect()), exprs: None }
    }

    /// One of your own. `make` is called for each solver, with a view for each variable.
    pub fn custom<N: lns::Neighborhood + 'static>(make: impl Fn(Vec<IntView>) -> N + Send + Sync + 'static) -> Self {
        Self { recipe: Recipe::One(Arc::new(move |views| Box::new(make(views)))), exprs: None }
    }

    /// The members take turns.
    pub fn sequential(members: impl IntoIterator<Item = Self>) -> Self {
        Self { recipe: Recipe::Sequential(members.into_iter().collect()), exprs: None }
    }

    /// The members are drawn, those that have led to solutions more often.
    pub fn adaptive(members: impl IntoIterator<Item = Self>) -> Self {
        Self { recipe: Recipe::Adaptive(members.into_iter().collect()), exprs: None }
    }

    /// Works on `vars`. In a combination, so do the members that name none of their own.
    pub fn over<X: Into<Expr>>(self, vars: impl IntoIterator<Item = X>) -> Self {
        Self { exprs: Some(vars.into_iter().map(Into::into).collect()), ..self }
    }

    /// The neighbourhood on the views of one engine. It works on `inherited` unless it names its own variables.
    pub fn lower(&self, views: &mut Views<'_>, inherited: &[IntView]) -> Result<Built, Fault> {
        let own = self.exprs.as_ref().map(|exprs| {
            exprs.iter().try_for_each(|expr| views.bindings().model().validate(&expr.clone().eq(0)))?;
            views.ints(exprs)
        });
        let own = own.transpose()?.unwrap_or_else(|| inherited.to_vec());
        let mut lower_each = |members: &[Self]| -> Result<Vec<Built>, Fault> {
            members.iter().map(|member| member.lower(views, &own)).collect()
        };
        Ok(match &self.recipe {
            Recipe::One(make) => make(own.clone()),
            Recipe::Structural(patterns) => Box::new(Fixing::new(patterns.clone())),
            Recipe::Sequential(members) => Box::new(Combination::sequential(lower_each(members)?)),
            Recipe::Adaptive(members) => Box::new(Combination::adaptive(lower_each(members)?)),
        })
    }
}

impl fmt::Debug for Neighborhood {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Neighborhood").field("over", &self.exprs).finish_non_exhaustive()
    }
}
