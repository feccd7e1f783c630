//! The relaxation within a search: when it is built, where it runs, and what it guides.
//!
//! It is built only once the search has done work in proportion to its size, and it runs only where a move asks. So a
//! model that it cannot help pays a few percent, and one that is too large pays no more than that to find out.

mod conflicts;
mod guided;
mod loading;
mod mixed;
mod neighborhoods;
mod pruning;
mod tree;

use std::sync::Arc;

use conche_engine::{Atom, Engine, IntView, OnDemand};
use conche_lower::{Lowered, Views};
use conche_model::Expr;
use conche_portfolio::Budget;
use conche_relax::{CutKinds, Effort, LpMode, Progress, Relaxation, Sum};
use conche_search::moves::Move;
use conche_search::{State, Statistics};

pub(crate) use self::conflicts::conflicts;
pub use self::mixed::Mixed;
pub(crate) use self::neighborhoods::around_root_point;
use self::pruning::Pruning;
pub(crate) use self::tree::branch_and_cut;
use crate::BuiltIn;

/// A model is mostly logic from the first of these parts of its constraints on, and linear up to the second.
const MOSTLY_LOGIC: f64 = 0.5;
const LITTLE_LOGIC: f64 = 0.1;
/// The head start of the other techniques on a model that is mostly logic. Its rows are big-M rows, which seldom pay
/// before clause learning has settled an easy problem.
const HEAD_START: u64 = 25_000_000;
/// The share of branch and cut when the relaxation is always to be used.
const FORCED_SHARE: f64 = 8.0;

/// Gives the searches of one engine a linear relaxation of the model that it was lowered from.
#[derive(Clone, Debug)]
pub struct Relaxer {
    handle: OnDemand<Relaxation>,
    lowered: Arc<Lowered>,
    objective: Option<(IntView, Arc<Sum>)>,
    /// The part of the constraints that are logic. Big-M rows may give a good bound, but seldom an integral point.
    logic: f64,
    /// Whether the model has resources, whose energy gives a good bound but whose orders no point can settle.
    has_resources: bool,
    is_forced: bool,
    cuts: CutKinds,
}

impl Relaxer {
    /// Adds an empty relaxation of `lowered` to its engine, unless the mode is off.
    pub fn new(lowered: Lowered, engine: &mut Engine, mode: LpMode) -> Option<Self> {
        if mode == LpMode::Off {
            return None;
        }
        Some(Self {
            handle: engine.poster().add_on_demand(Relaxation::default()),
            logic: lowered.share_of_logic(),
            has_resources: lowered.has_resources(),
            lowered: Arc::new(lowered),
            objective: None,
            is_forced: mode == LpMode::Always,
            cuts: CutKinds::ALL,
        })
    }

    /// Makes only these kinds of cut.
    pub fn cutting(self, cuts: CutKinds) -> Self {
        Self { cuts, ..self }
    }

    /// The same relaxation, for the solves that minimise `view`, which equals `expr`.
    pub fn minimizing(&self, view: IntView, expr: &Expr, views: &mut Views<'_>) -> Self {
        let terms: Sum = expr.terms().iter().map(|&(weight, var)| Sum::from(views.var(var)) * weight).sum();
        Self { objective: expr.constant().map(|constant| (view, Arc::new(terms + constant))), ..self.clone() }
    }

    /// Lets the relaxation prune the tree of `mover`, at the nodes where it can be afforded.
    pub fn prune(&self, mover: Box<dyn Move>) -> Box<dyn Move> {
        Box::new(Pruning::new(mover, self.clone()))
    }

    /// Whether it is to be solved at every node, so that even a free search should be [pruned](Self::prune) by it.
    pub fn is_forced(&self) -> bool {
        self.is_forced
    }

    /// The budget of `technique` on this model, which would otherwise be `usual`.
    pub(crate) fn budget(&self, technique: BuiltIn, usual: Budget) -> Budget {
        match technique {
            BuiltIn::BranchAndCut if self.is_forced => Budget::steady(FORCED_SHARE),
            BuiltIn::BranchAndCut if self.logic > MOSTLY_LOGIC => Budget { delay: HEAD_START, ..usual },
            BuiltIn::LpConflicts if self.is_forced => Budget { delay: 0, ..usual },
            _ => usual,
        }
    }

    /// Fills in the relaxation's own statistics. Its bound is one of the view that is minimised.
    pub fn report(&self, engine: &Engine, statistics: &mut Statistics) {
        let own = engine.on_demand(self.handle).statistics();
        statistics.lp_rows = own.rows;
        statistics.lp_pivots = own.pivots;
        statistics.lp_cuts = own.cuts;
        statistics.lp_bound = own.bound;
        // The relaxation has these figures, and is not counted among the propagators of the constraints.
        statistics.propagators -= 1;
    }

    /// The goal's decisions, if the relaxation may rely on them. With assumptions it does not, since a conflict is to
    /// name only those that it needs.
    fn context(state: &State) -> &[Atom] {
        &state.pinned()[..if state.base() == 1 { 1 } else { 0 }]
    }

    fn objective(&self, state: &State) -> Option<&(IntView, Arc<Sum>)> {
        self.objective.as_ref().filter(|objective| state.objective() == Some(objective.0))
    }

    fn is_loaded(&self, state: &State) -> bool {
        let view = self.objective(state).map(|objective| objective.0);
        state.on_demand(self.handle).is_loaded_for(Self::context(state), view)
    }

    fn has_root_point(&self, state: &State) -> bool {
        self.is_loaded(state) && state.on_demand(self.handle).has_root_point()
    }

    /// The part of the gap that it closes, from the bound without it to the best solution.
    fn strength(&self, state: &State) -> f64 {
        let own = state.on_demand(self.handle).statistics();
        let (Some(best), Some(first), Some(bound)) = (state.best(), own.first_bound, own.bound) else { return 0.0 };
        let [best, first, bound] = [best, first, bound].map(|value| value as f64);
        // Where other techniques have proved more, it is they that close the gap.
        let lag = state.bound().map_or(0.0, |proved| proved as f64 - bound).max(0.0);
        ((bound - first - 2.0 * lag) / (best - first).max(1.0)).clamp(0.0, 1.0)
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
        if state.counters().changes == changes { progress.ok() } else { None }
    }
}
