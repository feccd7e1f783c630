//! What one solve looks for.

use std::any::Any;
use std::sync::Arc;

use conche_engine::{Atom, IntView, Var};

/// The number that a value of the objective stands for.
pub(crate) type Scale = Arc<dyn Fn(i64) -> f64 + Send + Sync>;

/// What a [`Search`](crate::Search) looks for: every solution or ever better ones, under some assumptions.
#[derive(Clone, Default, derive_more::Debug)]
pub struct Goal {
    pub(crate) objective: Option<IntView>,
    #[debug(skip)]
    pub(crate) cut: Option<Arc<dyn Fn(i64) -> i64 + Send + Sync>>,
    #[debug(skip)]
    pub(crate) scale: Option<Scale>,
    pub(crate) assumptions: Vec<Atom>,
    pub(crate) projection: Option<Vec<Var>>,
    pub(crate) subject: Option<Arc<dyn Any + Send + Sync>>,
    pub(crate) is_last: bool,
}

impl Goal {
    /// Every solution, each once.
    pub fn satisfy() -> Self {
        Self::default()
    }

    /// Solutions with ever smaller `objective`. To maximise, pass `-objective`.
    pub fn minimize(objective: IntView) -> Self {
        Self { objective: Some(objective), ..Self::default() }
    }

    /// After a solution of value `v`, accepts only values up to `cut(v)`. The default is `v - 1`.
    ///
    /// `|v| v` is walking: equal solutions are accepted, each once. A cut is never above `v`.
    pub fn cut(mut self, cut: impl Fn(i64) -> i64 + Send + Sync + 'static) -> Self {
        self.cut = Some(Arc::new(cut));
        self
    }

    /// Says which number each value of the objective stands for, as for an ordinal. Gaps are measured in those.
    pub fn scale(self, scale: impl Fn(i64) -> f64 + Send + Sync + 'static) -> Self {
        Self { scale: Some(Arc::new(scale)), ..self }
    }

    /// Accepts only solutions in which `atoms` hold. See [`Search::failed_assumptions`](crate::Search::failed_assumptions).
    pub fn assuming(mut self, atoms: impl IntoIterator<Item = Atom>) -> Self {
        self.assumptions.extend(atoms);
        self
    }

    /// Counts two solutions as one if they agree on `vars`. The default is all the variables.
    pub fn projected_on(mut self, vars: impl IntoIterator<Item = Var>) -> Self {
        self.projection = Some(vars.into_iter().collect());
        self
    }

    /// Says what the goal is about, for moves that [read](crate::State::subject) more than the engine, such as a model.
    pub fn about(self, subject: Arc<dyn Any + Send + Sync>) -> Self {
        Self { subject: Some(subject), ..self }
    }

    /// Promises that no other goal follows. Cuts and found solutions are then ruled out for good, and not under a
    /// selector, which is faster.
    pub fn last(mut self) -> Self {
        self.is_last = true;
        self
    }
}
