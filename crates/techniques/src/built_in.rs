//! The list of the solver's own techniques, with the budget of each.

use conche_portfolio::{Budget, Info};

const MILLION: u64 = 1_000_000;

/// Local search waits until a solve has done this much work, and more for each variable and constraint. That pays for
/// reading the model.
const HEAD_START: u64 = 6 * MILLION;
const HEAD_START_PER_ITEM: u64 = 20;
/// Its trial is longer by this much for each, since it takes longer to get anywhere on a large model.
const TRIAL_PER_ITEM: u64 = 150;
/// Annealing waits longer, since the others reach a local optimum sooner than it does.
const ANNEALING_DELAY: u64 = 100 * MILLION;
/// Breaking symmetries makes solutions harder to find, so it waits until the easy ones are found. Finding the symmetries
/// may take as much work as the solve has done by then.
const SYMMETRY_DELAY: u64 = 200 * MILLION;
const SYMMETRY_DELAY_PER_ITEM: u64 = 1000;

/// One of the solver's own techniques.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BuiltIn {
    /// Runs of the model's branching, or of a default one.
    ModelSearch,
    /// Runs on the atoms of recent conflicts.
    ConflictDriven,
    /// The same runs, among the solutions that are left once the model's symmetries are broken. It takes the engine
    /// to have no constraints but the model's.
    SymmetryBreaking,
    /// The same runs, each of which must improve one term of the objective.
    TermSearch,
    /// Core-guided search, for a bound.
    Cores,
    /// Large neighbourhood search that frees variables of the branching.
    VariableLns,
    /// Removes the values that fail by propagation alone.
    Probing,
    /// Places the tasks of a schedule one by one: by dispatch rules, and then in orders that it varies.
    ListScheduling,
    /// Moves tasks on the critical paths of a shop.
    TabuSearch,
    /// Bounds on a schedule, by its longest path and the loads of its resources.
    ScheduleBounds,
    /// One dive that always starts the task which can start first.
    EarliestStart,
    /// Ruin and recreate on routes, or Lin-Kernighan moves on a plain tour.
    RouteSearch,
    /// Bounds on the cost of routes, by trees, a sparse linear program or a dynamic program.
    RouteBounds,
    /// Local search on the violations of any constraints.
    FeasibilityJump,
    /// Local search on the objective, through worse and infeasible solutions.
    Annealing,
    /// Large neighbourhood search on what it reads from the model, with a solver for each round.
    StructuralLns,
    /// Cuts at the root, and branching by the relaxation's point.
    BranchAndCut,
    /// Runs on the atoms of recent conflicts, with the relaxation at each node.
    LpConflicts,
    /// Keeps what the relaxation's point and the best solution agree on.
    Rins,
    /// Keeps each variable next to its value in the relaxation's point.
    Rens,
}

impl BuiltIn {
    /// All of them, in the order of their first turns.
    pub const ALL: [Self; 20] = [
        Self::ModelSearch,
        Self::ConflictDriven,
        Self::Cores,
        Self::VariableLns,
        Self::Probing,
        Self::ListScheduling,
        Self::ScheduleBounds,
        Self::TabuSearch,
        Self::EarliestStart,
        Self::RouteSearch,
        Self::RouteBounds,
        Self::FeasibilityJump,
        Self::Annealing,
        Self::StructuralLns,
        Self::BranchAndCut,
        Self::LpConflicts,
        Self::Rins,
        Self::Rens,
        Self::TermSearch,
        Self::SymmetryBreaking,
    ];

    /// Its name in the history.
    pub fn name(self) -> &'static str {
        self.info(0).name
    }

    /// Whether it is a kind of local search.
    pub fn is_local_search(self) -> bool {
        matches!(
            self,
            Self::ListScheduling
                | Self::TabuSearch
                | Self::EarliestStart
                | Self::RouteSearch
                | Self::FeasibilityJump
                | Self::Annealing
        )
    }

    /// What the scheduler is told of it, on a model with so many variables and constraints.
    pub fn info(self, size: u64) -> Info {
        let budget = |least, most, millions: u64| Budget { least, most, trial: millions * MILLION, delay: 0 };
        let proving = |name, budget| Info::new(name).proving(true).budget(budget);
        let improving = |name, budget| Info::new(name).budget(budget);
        let reading = |name, budget: Budget| {
            let trial = budget.trial + TRIAL_PER_ITEM * size;
            improving(name, Budget { trial, delay: HEAD_START + HEAD_START_PER_ITEM * size, ..budget })
        };
        match self {
            Self::ModelSearch => proving("the model's search", budget(0.15, 1.5, 2)),
            Self::ConflictDriven => proving("conflict-driven search", budget(2.0, 4.0, 2)),
            Self::SymmetryBreaking => proving(
                "symmetry breaking",
                Budget { delay: SYMMETRY_DELAY + SYMMETRY_DELAY_PER_ITEM * size, ..budget(0.3, 8.0, 20) },
            ),
            Self::TermSearch => improving("search by terms", Budget { delay: HEAD_START, ..budget(0.35, 4.0, 10) }),
            Self::Cores => proving("cores", budget(0.05, 6.0, 8)),
            Self::VariableLns => improving("LNS on variables", budget(0.08, 0.8, 2)),
            Self::Probing => proving("probing", budget(0.06, 6.0, 0)),
            Self::ListScheduling => reading("list scheduling", budget(0.04, 80.0, 4000)),
            Self::TabuSearch => reading("tabu search", budget(0.04, 80.0, 4000)),
            Self::ScheduleBounds => reading("bounds on the schedule", budget(1.0, 1.0, 0)).proving(true),
            Self::EarliestStart => reading("earliest-start dive", budget(1.0, 1.0, 0)),
            Self::RouteSearch => reading("search on routes", budget(0.1, 80.0, 2000)),
            Self::RouteBounds => reading("bounds on routes", budget(0.1, 20.0, 800)).proving(true),
            Self::FeasibilityJump => reading("feasibility jump", budget(0.04, 2.5, 8)),
            Self::Annealing => improving(
                "simulated annealing",
                Budget { delay: ANNEALING_DELAY + HEAD_START_PER_ITEM * size, ..budget(0.05, 2.5, 6) },
            ),
            Self::StructuralLns => reading("LNS on structure", budget(0.25, 5.0, 25)),
            Self::BranchAndCut => proving("branch and cut", budget(0.04, 16.0, 600)),
            Self::LpConflicts => {
                proving("conflicts with the LP", Budget { delay: 80 * MILLION, ..budget(0.04, 3.0, 500) })
            }
            Self::Rins => improving("RINS", budget(0.01, 2.0, 200)),
            Self::Rens => improving("RENS", budget(0.01, 0.6, 100)),
        }
    }
}
