//! How a solver is built and how it searches.

use std::fmt;
use std::sync::Arc;

use conche_dsl::Description;
use conche_engine::{Framework, IntView, Interrupt, Scheduler, schedulers};
use conche_portfolio::{Problem, Technique};
use conche_search::learn::{AutoLearning, Backjumping, ClauseLearning, Learn, NoLearning};
use conche_search::moves::Move;
use conche_search::strategy::Sequence;
use conche_techniques::Emphasis;
use log::Log;

use crate::journal::{Journal, SharedLogger};
use crate::{
    AnyVar, Branching, BuiltIn, Counter, CutKinds, Error, Exploration, Expr, Heuristic, IntVar, Limits, LpMode,
    Neighborhood, OptionsError, Restarts, Schedule, StopFlag,
};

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

type Wrap = dyn Fn(Box<dyn Move>, Vec<IntView>) -> Box<dyn Move> + Send + Sync;
type MakeTechnique = dyn Fn(&Problem) -> Option<Box<dyn Technique>> + Send + Sync;
type Factory<T> = Arc<dyn Fn() -> Box<T> + Send + Sync>;

/// A scheduler other than the layered one.
#[derive(Clone)]
pub(crate) enum Scheduling {
    Custom(Factory<dyn Scheduler>),
    /// A name, or a description that is not yet read.
    Text(Arc<str>),
    Described(Arc<Description>),
}

#[derive(Clone)]
pub(crate) enum Moves {
    Ready(Exploration),
    Custom(Arc<dyn Fn(Sequence) -> Box<dyn Move> + Send + Sync>),
}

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
    pub(crate) records_nogoods: bool,
    pub(crate) custom_learner: Option<Factory<dyn Learn>>,
    pub(crate) scheduler: Option<Scheduling>,
    pub(crate) denies_uncovered: bool,
    pub(crate) moves: Option<Moves>,
    pub(crate) wrapper: Option<(Arc<[Expr]>, Arc<Wrap>)>,
    pub(crate) heuristic: Option<Heuristic>,
    pub(crate) lns: Option<Neighborhood>,
    pub(crate) lns_failures: Option<Schedule>,
    pub(crate) lns_counter: Counter,
    pub(crate) cut: Option<Arc<dyn Fn(i64) -> i64 + Send + Sync>>,
    pub(crate) framework: Framework,
    pub(crate) is_free: Option<bool>,
    pub(crate) emphasis: Emphasis,
    pub(crate) techniques: Vec<Arc<MakeTechnique>>,
    pub(crate) favorite: Option<BuiltIn>,
    pub(crate) relaxation: LpMode,
    pub(crate) cutting_planes: CutKinds,
    pub(crate) searches_locally: bool,
    pub(crate) reads_neighborhoods: bool,
    pub(crate) presolves: bool,
    /// Whether the constraints of a huge model may be posted only when the search needs them.
    pub(crate) may_postpone: bool,
    pub(crate) restarts: Option<Restarts>,
    pub(crate) limits: Limits,
    pub(crate) seed: u64,
    /// Without one, each solver gets a flag of its own.
    pub(crate) interrupt: Option<Interrupt>,
    pub(crate) recorded: Option<Vec<IntVar>>,
    pub(crate) logger: Option<Arc<dyn Log>>,
    /// The one that a worker of a portfolio shares with the others.
    pub(crate) team_journal: Option<Arc<Journal>>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            learner: Learner::Auto,
            records_nogoods: false,
            custom_learner: None,
            scheduler: None,
            denies_uncovered: false,
            moves: None,
            wrapper: None,
            heuristic: None,
            lns: None,
            lns_failures: None,
            lns_counter: Counter::Failures,
            cut: None,
            framework: Framework::default(),
            is_free: None,
            emphasis: Emphasis::Balanced,
            techniques: Vec::new(),
            favorite: None,
            relaxation: LpMode::Auto,
            cutting_planes: CutKinds::ALL,
            searches_locally: true,
            reads_neighborhoods: true,
            presolves: true,
            may_postpone: true,
            restarts: None,
            limits: Limits::new(),
            seed: 0,
            interrupt: None,
            recorded: None,
            logger: None,
            team_journal: None,
        }
    }

    /// Chooses the learner.
    pub fn learner(self, learner: Learner) -> Self {
        Self { learner, custom_learner: None, ..self }
    }

    /// Whether [`Learner::Backjumping`] and [`Learner::DynamicBacktracking`] also keep the decisions behind each
    /// backjump as a nogood. By default they do not. The other learners take no notice.
    pub fn backjump_nogoods(self, records_nogoods: bool) -> Self {
        Self { records_nogoods, ..self }
    }

    /// Uses a learner that you make, such as one of [`search::learn`](crate::search::learn) with its options. It takes
    /// the place of the [`learner`](Self::learner).
    pub fn custom_learner<L: Learn + 'static>(self, make: impl Fn() -> L + Send + Sync + 'static) -> Self {
        Self { custom_learner: Some(Arc::new(move || Box::new(make()))), ..self }
    }

    /// The chosen learner, which uses `clauses` if it learns any.
    pub(crate) fn make_learner(&self, clauses: ClauseLearning) -> Box<dyn Learn> {
        let jumping = |plain: Backjumping| if self.records_nogoods { plain.recording_nogoods() } else { plain };
        match (&self.custom_learner, self.learner) {
            (Some(make), _) => make(),
            (_, Learner::None) => Box::new(NoLearning),
            (_, Learner::Backjumping) => Box::new(jumping(Backjumping::new())),
            (_, Learner::DynamicBacktracking) => Box::new(jumping(Backjumping::dynamic())),
            (_, Learner::Clauses) => Box::new(clauses),
            (_, Learner::Auto) => Box::new(AutoLearning::new(clauses)),
        }
    }

    /// Uses another scheduler than the layered one.
    pub fn scheduler<S: Scheduler + 'static>(self, make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self { scheduler: Some(Scheduling::Custom(Arc::new(move || Box::new(make())))), ..self }
    }

    /// Propagates in another order: one of the [`engine_names`](Self::engine_names), or a description in the
    /// [engine language](crate::dsl). A mistake in it is an error when the solver is built.
    pub fn engine(self, name_or_text: &str) -> Self {
        Self { scheduler: (name_or_text.trim() != "layered").then(|| Scheduling::Text(name_or_text.into())), ..self }
    }

    /// The names that [`engine`](Self::engine) knows. The first is the default.
    pub fn engine_names() -> impl Iterator<Item = &'static str> {
        schedulers::NAMES.into_iter().chain(Description::BUNDLED.iter().map(|&(name, _)| name))
    }

    /// Propagates by a description that is already read, perhaps in a [`Language`](crate::dsl::Language) of your own.
    pub fn engine_description(self, description: Description) -> Self {
        Self { scheduler: Some(Scheduling::Described(Arc::new(description))), ..self }
    }

    /// Makes it an error, and not a [warning](crate::Solver::warnings), if the description leaves out arcs of the
    /// model. To find out, building the solver then propagates once, within the limits.
    pub fn deny_uncovered(self, denies_uncovered: bool) -> Self {
        Self { denies_uncovered, ..self }
    }

    /// Switches optimisations of the layered scheduler off, to study them.
    pub fn framework(self, framework: Framework) -> Self {
        Self { framework, ..self }
    }

    /// Turns free search on or off. By default it is on unless the model or the options say how to search.
    ///
    /// Free search may depart from the model's branching, which like a [`heuristic`](Self::heuristic) becomes one of
    /// its techniques. It chooses its own moves, so [`restarts`](Self::restarts), [`lns`](Self::lns) and an
    /// [`exploration`](Self::exploration) are then an error.
    pub fn free_search(self, is_free: bool) -> Self {
        Self { is_free: Some(is_free), ..self }
    }

    /// The name of an option that says how to move through the tree, if one is set.
    fn steering(&self) -> Option<&'static str> {
        match &self.moves {
            Some(Moves::Ready(_)) => Some("exploration"),
            Some(Moves::Custom(_)) => Some("custom_move"),
            None if self.restarts.is_some() => Some("restarts"),
            None if self.lns.is_some() => Some("lns"),
            None => None,
        }
    }

    /// Whether a model with this branching gets free search.
    pub(crate) fn searches_freely(&self, branching: &Branching) -> bool {
        let is_steered = self.steering().is_some() || self.heuristic.is_some() || branching.decides();
        self.is_free.unwrap_or(self.use_of_techniques().is_some() || !is_steered)
    }

    /// The name of an option that is about the techniques of free search, if one is set.
    fn use_of_techniques(&self) -> Option<&'static str> {
        match self.favorite {
            Some(_) => Some("favor"),
            None if self.techniques.is_empty() => None,
            None => Some("technique"),
        }
    }

    /// The solver's own techniques that are switched on, in the order of their first turns.
    pub(crate) fn built_in(&self) -> impl Iterator<Item = BuiltIn> {
        let is_on = |&technique: &BuiltIn| match technique {
            _ if self.favorite == Some(technique) => false,
            BuiltIn::Probing => self.presolves,
            BuiltIn::StructuralLns => self.reads_neighborhoods,
            _ => self.searches_locally || !technique.is_local_search(),
        };
        self.favorite.into_iter().chain(BuiltIn::ALL.into_iter().filter(is_on))
    }

    /// Fails if they do not go together.
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.limits.check()?;
        match (self.steering(), self.use_of_techniques()) {
            (_, Some(option)) if self.is_free == Some(false) => Err(OptionsError::NeedsFreeSearch(option).into()),
            (Some(option), uses) if uses.is_some() || self.is_free == Some(true) => {
                Err(OptionsError::SteersFreeSearch(option).into())
            }
            _ => Ok(()),
        }
    }

    /// Whether the model is simplified first. It is by default.
    pub fn presolve(self, presolves: bool) -> Self {
        Self { presolves, ..self }
    }

    /// Says when the linear relaxation is used. By default it gets as much of the work as it earns.
    pub fn relaxation(self, relaxation: LpMode) -> Self {
        Self { relaxation, ..self }
    }

    /// Lets the relaxation make only these kinds of cutting plane, to study them. By default it makes all.
    pub fn cutting_planes(self, cutting_planes: CutKinds) -> Self {
        Self { cutting_planes, ..self }
    }

    /// Whether free search gives turns to local search, as it does by default.
    pub fn local_search(self, searches_locally: bool) -> Self {
        Self { searches_locally, ..self }
    }

    /// Whether free search gives turns to the [neighbourhoods that it reads from the model](crate::Pattern), as it
    /// does by default.
    pub fn structural_lns(self, reads_neighborhoods: bool) -> Self {
        Self { reads_neighborhoods, ..self }
    }

    /// Adds a [technique](Technique) of your own to free search, and turns that on. It takes turns with the solver's
    /// own, by the same rule, and gets a row in the [history](crate::Solver::history).
    ///
    /// `make` is called at the start of each solve, and on each thread of a [`Portfolio`](crate::Portfolio). It gives
    /// nothing if the problem has no use for the technique.
    pub fn technique(mut self, make: impl Fn(&Problem) -> Option<Box<dyn Technique>> + Send + Sync + 'static) -> Self {
        self.techniques.push(Arc::new(make));
        self
    }

    /// Turns free search on, and gives one of its techniques the first turn and most of the work, whatever it gains.
    /// That is for study and for tests. Those that use the linear relaxation still wait until it has been solved, and a
    /// local search starts before the constraints are posted, as it does on a huge model.
    pub fn favor(self, technique: BuiltIn) -> Self {
        Self { favorite: Some(technique), ..self }
    }

    /// Restarts the search. It stays complete, and reports no solution twice.
    ///
    /// **This turns off [free search](Self::free_search)**, which has restarts of its own and is usually much better.
    pub fn restarts(self, restarts: Restarts) -> Self {
        Self { restarts: Some(restarts), ..self }
    }

    /// Branches by `heuristic` in place of the model's branching, on the same variables. Hints are kept.
    ///
    /// **This turns off free search**, unless [`free_search`](Self::free_search) asks for it. The two then combine.
    pub fn heuristic(self, heuristic: Heuristic) -> Self {
        Self { heuristic: Some(heuristic), ..self }
    }

    /// Visits the tree in this order, where the branching names none.
    ///
    /// **This turns off [free search](Self::free_search)**, and asking for both is an error.
    pub fn exploration(self, exploration: Exploration) -> Self {
        Self { moves: Some(Moves::Ready(exploration)), ..self }
    }

    /// Like [`exploration`](Self::exploration), with a move that you make from the model's strategy. It too turns off
    /// free search.
    pub fn custom_move<M: Move + 'static>(self, make: impl Fn(Sequence) -> M + Send + Sync + 'static) -> Self {
        Self { moves: Some(Moves::Custom(Arc::new(move |strategy| Box::new(make(strategy))))), ..self }
    }

    /// Puts a move of your own around the one that the other options choose, free search included. `wrap` is called
    /// with that move and a view for each of `vars`: for each solver, and again for each new objective or new hints.
    pub fn wrap_move<X: Into<Expr>, M: Move + 'static>(
        self,
        vars: impl IntoIterator<Item = X>,
        wrap: impl Fn(Box<dyn Move>, Vec<IntView>) -> M + Send + Sync + 'static,
    ) -> Self {
        let vars = vars.into_iter().map(Into::into).collect();
        Self { wrapper: Some((vars, Arc::new(move |inner, views| Box::new(wrap(inner, views))))), ..self }
    }

    /// Improves solutions by large neighbourhood search. It claims no optimum that it has not proved, and has no
    /// effect on a solve without an objective.
    ///
    /// **This turns off [free search](Self::free_search)**, which has neighbourhoods of its own.
    pub fn lns(self, neighborhood: Neighborhood) -> Self {
        Self { lns: Some(neighborhood), ..self }
    }

    /// Fast restarts: the failures that a round of [`lns`](Self::lns) may have, by the number of rounds that have met
    /// their limit since the last solution. The default is 100 plus that number. If it never grows, a solve may need
    /// a limit to end. Without `lns` it has no effect.
    pub fn lns_failures(self, failures: Schedule) -> Self {
        Self { lns_failures: Some(failures), ..self }
    }

    /// Counts the length of a round of [`lns`](Self::lns), which [`lns_failures`](Self::lns_failures) gives, in
    /// another unit than failures.
    pub fn lns_counter(self, lns_counter: Counter) -> Self {
        Self { lns_counter, ..self }
    }

    /// After a solution of value `v`, accepts only `cut(v)` or better, and never worse than `v`. To maximise in steps
    /// of ten, pass `|v| v + 10`.
    ///
    /// If the last cut skips values, the solve ends as [`Satisfied`](crate::Status::Satisfied), and
    /// [`Solver::objective_bound`](crate::Solver::objective_bound) tells how far off the solution can be.
    pub fn cut(self, cut: impl Fn(i64) -> i64 + Send + Sync + 'static) -> Self {
        Self { cut: Some(Arc::new(cut)), ..self }
    }

    /// Also accepts solutions that are as good as the best, each once. So a complete solve lists every optimum.
    pub fn walking(self) -> Self {
        self.cut(|value| value)
    }

    /// Limits each solve, in place of all earlier limits. Those on time and memory also end the building of the solver,
    /// whose time counts as part of the first solve's.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Seeds every random choice. One seed on one thread always gives the same search.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes the solver obey a flag that you already have, also while it is built. Solvers may share one, since none
    /// raises or lowers it. See also [`Solver::stop_flag`](crate::Solver::stop_flag).
    pub fn stop_flag(self, stop: StopFlag) -> Self {
        Self { interrupt: Some(stop.into()), ..self }
    }

    /// Whether to tell the logger of the [`log`] crate what presolve does, each solution and bound with its technique,
    /// and in the end what each technique did. By default it is not. The lines have the level `Info` and the target
    /// `conche`, and their form is no promise.
    pub fn log(self, logs: bool) -> Self {
        if logs { self.log_to(Arc::new(SharedLogger)) } else { Self { logger: None, ..self } }
    }

    /// Like [`log`](Self::log), to a logger of its own.
    pub fn log_to(self, logger: Arc<dyn Log>) -> Self {
        Self { logger: Some(logger), ..self }
    }

    /// Makes solutions record only these variables, and not every output.
    pub fn record(self, vars: impl IntoIterator<Item = impl Into<AnyVar>>) -> Self {
        Self { recorded: Some(vars.into_iter().flat_map(|var| var.into().parts()).collect()), ..self }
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
            .field("heuristic", &self.heuristic)
            .field("lns", &self.lns)
            .field("limits", &self.limits)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
