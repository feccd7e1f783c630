//! How a solver is built and how it searches.

use std::fmt;
use std::sync::Arc;

use conche_engine::{Framework, Scheduler};
use conche_search::learn::Learn;

use crate::{IntVar, Limits, Restarts, StopFlag};

/// What the search makes of a failure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Learner {
    /// Learns clauses while that pays, and not otherwise.
    #[default]
    Auto,
    /// Chronological backtracking.
    None,
    /// Conflict-based backjumping.
    Backjumping,
    /// Dynamic backtracking.
    DynamicBacktracking,
    /// Lazy clause generation.
    Clauses,
}

type Factory<T> = Arc<dyn Fn() -> Box<T> + Send + Sync>;

/// The settings of a [`Solver`](crate::Solver). The defaults suit most models.
///
/// ```
/// use std::time::Duration;
/// use conche::{Learner, Limits, Options};
///
/// let options = Options::new().learner(Learner::Clauses).limits(Limits::new().time(Duration::from_secs(5)));
/// ```
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) learner: Learner,
    pub(crate) custom_learner: Option<Factory<dyn Learn>>,
    pub(crate) scheduler: Option<Factory<dyn Scheduler>>,
    pub(crate) framework: Framework,
    pub(crate) is_free: bool,
    pub(crate) presolves: bool,
    pub(crate) restarts: Option<Restarts>,
    pub(crate) limits: Limits,
    pub(crate) seed: u64,
    pub(crate) stop: Option<StopFlag>,
    pub(crate) recorded: Option<Vec<IntVar>>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            learner: Learner::Auto,
            custom_learner: None,
            scheduler: None,
            framework: Framework::default(),
            is_free: false,
            presolves: true,
            restarts: None,
            limits: Limits::new(),
            seed: 0,
            stop: None,
            recorded: None,
        }
    }

    /// Chooses the learner.
    pub fn learner(self, learner: Learner) -> Self {
        Self { learner, custom_learner: None, ..self }
    }

    /// Uses a learner that you make, such as one of [`search::learn`](crate::search::learn) with its options.
    pub fn custom_learner<L: Learn + 'static>(self, make: impl Fn() -> L + Send + Sync + 'static) -> Self {
        Self { custom_learner: Some(Arc::new(move || Box::new(make()))), ..self }
    }

    /// Uses another scheduler than the layered one.
    pub fn scheduler<S: Scheduler + 'static>(self, make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self { scheduler: Some(Arc::new(move || Box::new(make()))), ..self }
    }

    /// Switches optimisations of the layered scheduler off, to study them.
    pub fn framework(self, framework: Framework) -> Self {
        Self { framework, ..self }
    }

    /// Lets the solver depart from the model's branching. It does so anyway if the model has none.
    pub fn free_search(self, is_free: bool) -> Self {
        Self { is_free, ..self }
    }

    /// Whether the model is simplified first. It is by default.
    pub fn presolve(self, presolves: bool) -> Self {
        Self { presolves, ..self }
    }

    /// Restarts the search. It stays complete, and reports no solution twice.
    pub fn restarts(self, restarts: Restarts) -> Self {
        Self { restarts: Some(restarts), ..self }
    }

    /// Limits each solve.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Seeds every random choice. One seed on one thread always gives the same search.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes the solver obey a flag that you already have. See also [`Solver::stop_flag`](crate::Solver::stop_flag).
    pub fn stop_flag(self, stop: StopFlag) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Makes solutions record only these variables, and not every output.
    pub fn record(self, vars: impl IntoIterator<Item = IntVar>) -> Self {
        Self { recorded: Some(vars.into_iter().collect()), ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Options");
        fields.field("learner", &self.learner).field("free_search", &self.is_free).field("presolve", &self.presolves);
        fields
            .field("restarts", &self.restarts)
            .field("limits", &self.limits)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
