//! The relaxation within a search: when it is built, where it runs, and what it guides.
//!
//! It is built only once the search has done work in proportion to its size, and it runs only where a move asks. So a
//! model that it cannot help pays a few percent, and one that is too large pays no more than that to find out.

mod conflicts;
mod neighborhoods;
mod pruning;
mod shares;
mod tree;

use std::sync::{Arc, Mutex, MutexGuard};

use conche_engine::{Atom, Engine, IntView, OnDemand};
use conche_model::Expr;
use conche_relax::{CutKinds, Effort, LpMode, Progress, Relaxation, Sum};
use conche_search::free::FreeSearch;
use conche_search::lns::Lns;
use conche_search::moves::Move;
use conche_search::strategy::Sequence;
use conche_search::{State, Statistics};

use self::conflicts::ConflictRuns;
use self::neighborhoods::AroundRootPoint;
use self::pruning::Pruning;
use self::tree::{Guided, LpTree};
use crate::lock::lock;
use conche_lower::Lowered;
use conche_lower::Views;

/// A relaxation with more terms is never built.
const MOST_TERMS: usize = 4_000_000;
/// The work of linearising one term and giving it to the simplex.
const WORK_PER_TERM: u64 = 50;

/// The part of the work so far that a round of RINS or RENS may take.
const WORK_PER_ROUND: f64 = 0.05;
/// The head start of the other turns on a model that is mostly logic. Its rows are big-M rows, which seldom pay before
/// clause learning has settled an easy problem.
const HEAD_START: u64 = 25_000_000;

/// What the moves that share a relaxation know of it.
#[derive(Debug, Default)]
struct Standing {
    /// The context and the objective that it is loaded for.
    loaded_for: Option<(Vec<Atom>, Option<IntView>)>,
    /// A try with this many terms was too small.
    too_few_terms: usize,
    /// The objective's bound before the relaxation had a say.
    first_bound: i64,
    /// The work of the turns of branch and cut.
    spent: u64,
    /// What that was when a turn last found a solution or raised the bound.
    spent_at_gain: u64,
    /// Whether the root has been solved.
    is_solved: bool,
    /// The dead ends of the turns that solve it at each node, and the nodes that it has itself refuted.
    dead_ends: u64,
    refutations: u64,
    /// Whether the root has had its first rounds of cuts, and whether branch and cut has then ended a dive.
    has_root: bool,
    has_dived: bool,
}

/// Gives the searches of one engine a linear relaxation of the model that it was lowered from.
#[derive(Clone, Debug)]
pub struct Relaxer {
    handle: OnDemand<Relaxation>,
    lowered: Arc<Lowered>,
    standing: Arc<Mutex<Standing>>,
    objective: Option<(IntView, Sum)>,
    /// The work before which free search gives it no turn.
    first_turn: u64,
    /// Whether the model has resources, whose energy gives a good bound but whose orders no point can settle.
    has_resources: bool,
    /// Whether the model has little logic. Big-M rows may give a good bound, but seldom an integral point.
    is_linear: bool,
    is_forced: bool,
    /// The share of branch and cut, if it need not earn one.
    fixed_share: Option<f64>,
    cuts: CutKinds,
}

impl Relaxer {
    /// Adds an empty relaxation of `lowered` to its engine, unless the mode is off.
    pub fn new(lowered: Lowered, engine: &mut Engine, mode: LpMode) -> Option<Self> {
        if mode == LpMode::Off {
            return None;
        }
        let logic = lowered.share_of_logic();
        Some(Self {
            handle: engine.poster().add_on_demand(Relaxation::default()),
            first_turn: if logic > 0.5 { HEAD_START } else { 0 },
            is_linear: logic < 0.1,
            has_resources: lowered.has_resources(),
            lowered: Arc::new(lowered),
            standing: Arc::default(),
            objective: None,
            is_forced: mode == LpMode::Always,
            fixed_share: None,
            cuts: CutKinds::ALL,
        })
    }

    /// Makes only these kinds of cut.
    pub fn cutting(self, cuts: CutKinds) -> Self {
        Self { cuts, ..self }
    }

    /// Gives branch and cut a large share of free search, with no objective to earn it by. That is for conflicts:
    /// clauses take exponential time to prove a shortage that one sum of rows shows, and to fill a tight plan.
    pub fn favoured(self) -> Self {
        Self { first_turn: 0, fixed_share: Some(3.0), ..self }
    }

    /// The same relaxation, for the solves that minimise `view`, which equals `expr`.
    pub fn minimizing(&self, view: IntView, expr: &Expr, views: &mut Views<'_>) -> Self {
        let terms: Sum = expr.terms().iter().map(|&(weight, var)| Sum::from(views.var(var)) * weight).sum();
        Self { objective: expr.constant().map(|constant| (view, terms + constant)), ..self.clone() }
    }

    /// Lets the relaxation prune the tree of `mover`, at the nodes where it can be afforded.
    pub fn prune(&self, mover: Box<dyn Move>) -> Box<dyn Move> {
        Box::new(Pruning::new(mover, self.clone()))
    }

    /// Gives free search the turns of the relaxation: branch and cut, conflict-driven search, RINS and RENS. `rest`
    /// makes the strategy for the variables that the relaxation leaves open.
    pub fn guide(&self, free: FreeSearch, rest: impl Fn() -> Sequence) -> Box<dyn Move> {
        let judge = self.clone();
        let mut free =
            free.with("branch and cut", LpTree::new(self.clone(), rest()), move |state| judge.share_of_tree(state));
        let runs = ConflictRuns::new(self.clone(), rest());
        let shares = runs.shares();
        free = free.with("conflicts with the LP", runs, shares);
        for needs_solution in [true, false].into_iter().filter(|_| self.objective.is_some()) {
            let (judge, neighborhood) = (self.clone(), AroundRootPoint::new(self.handle, needs_solution));
            let rounds = Lns::new(Guided::new(self.clone(), rest()), neighborhood).work_per_round(WORK_PER_ROUND);
            let technique = if needs_solution { "RINS" } else { "RENS" };
            free = free
                .with_neighborhood(technique, rounds, move |state| judge.share_of_neighborhood(state, needs_solution));
        }
        if self.is_forced { self.prune(Box::new(free)) } else { Box::new(free) }
    }

    /// Fills in the relaxation's own statistics. Its bound is one of the view that is minimised.
    pub fn report(&self, engine: &Engine, statistics: &mut Statistics) {
        let own = engine.on_demand(self.handle).statistics();
        (statistics.lp_rows, statistics.lp_pivots, statistics.lp_cuts) = (own.rows, own.pivots, own.cuts);
        statistics.lp_bound = own.bound;
        // The relaxation has these figures, and is not counted among the propagators of the constraints.
        statistics.propagators -= 1;
    }

    fn standing(&self) -> MutexGuard<'_, Standing> {
        lock(&self.standing)
    }

    /// The goal's decisions, if the relaxation may rely on them. With assumptions it does not, since a conflict is to
    /// name only those that it needs.
    fn context(state: &State) -> &[Atom] {
        &state.pinned()[..if state.base() == 1 { 1 } else { 0 }]
    }

    fn objective(&self, state: &State) -> Option<&(IntView, Sum)> {
        self.objective.as_ref().filter(|objective| state.objective() == Some(objective.0))
    }

    fn is_loaded(&self, state: &State) -> bool {
        let view = self.objective(state).map(|objective| objective.0);
        self.standing()
            .loaded_for
            .as_ref()
            .is_some_and(|(context, objective)| context == Self::context(state) && *objective == view)
    }

    /// The terms that `work` can pay for, if that is well beyond what was last found to be too few.
    fn affordable_terms(&self, work: u64) -> Option<usize> {
        let terms = if self.is_forced { MOST_TERMS } else { MOST_TERMS.min((work / WORK_PER_TERM) as usize) };
        let too_few = self.standing().too_few_terms;
        (terms > too_few && terms >= MOST_TERMS.min(4 * too_few)).then_some(terms)
    }

    /// Builds the relaxation for the current goal if `work` can pay for it, and tells whether it is there.
    fn load(&self, state: &mut State, work: u64) -> bool {
        if self.is_loaded(state) {
            return true;
        }
        let Some(most_terms) = self.affordable_terms(work).filter(|_| !state.is_short_of_memory()) else {
            return false;
        };
        let (context, objective) = (Self::context(state).to_vec(), self.objective(state));
        let (program, terms) = self.lowered.linearize(state, &context, objective, most_terms);
        let mut standing = self.standing();
        if program.is_some() {
            let view = objective.map(|objective| objective.0);
            let first_bound =
                view.map_or(0, |z| if state.level() == context.len() { state.min(z) } else { state.root_min(z) });
            *standing = Standing { loaded_for: Some((context, view)), first_bound, ..Standing::default() };
        } else if terms > most_terms {
            standing.too_few_terms = most_terms;
        }
        let loading = state.engine_mut().run_on_demand(self.handle, |relaxation, cx| {
            cx.charge(terms * WORK_PER_TERM as usize);
            Ok(program.map(|program| relaxation.load(program)).is_some())
        });
        loading == Ok(true)
    }

    /// Solves at a fixpoint. Gives nothing if that failed or pruned, so that the engine must propagate first.
    fn solve(&self, state: &mut State, work: u64, cuts: CutKinds) -> Option<Progress> {
        let (sheds, changes) = (state.is_short_of_memory(), state.counters().changes);
        let effort = Effort { work, cuts: if sheds { CutKinds::NONE } else { cuts.intersection(self.cuts) } };
        let progress = state.engine_mut().run_on_demand(self.handle, |relaxation, cx| {
            if sheds {
                relaxation.shed_cuts();
            }
            relaxation.solve(cx, effort)
        });
        self.standing().refutations += u64::from(progress.is_err());
        progress.ok().filter(|_| state.counters().changes == changes)
    }
}
