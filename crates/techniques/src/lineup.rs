//! Making the solver's own techniques for one engine.

use std::fmt;
use std::sync::Arc;

use conche_engine::IntView;
use conche_portfolio::{Budget, FreeSearch, Info, Problem, Strategies, Technique};
use conche_search::lns::Shape;

use crate::{BuiltIn, Emphasis, Mixed, ObjectiveSum, Relaxer, local, lp, routes, schedules, tree};

/// What the solver's own techniques need of one engine. A technique is left out if something that it needs is missing.
#[derive(Clone)]
#[non_exhaustive]
pub struct Lineup {
    /// They make the model's strategy, or one that stands in for it.
    pub strategies: Strategies,
    /// Whether the model's author chose that strategy.
    pub is_advised: bool,
    /// The variables that this strategy names, for LNS on variables.
    pub decisions: Vec<IntView>,
    /// The objective, which cores need.
    pub objective: Option<ObjectiveSum>,
    /// The linear relaxation, which branch and cut, conflicts with the LP, RINS and RENS need.
    pub relaxer: Option<Relaxer>,
    /// The relaxation of the reals. Branch and cut, RINS and RENS have a second form that works on it.
    pub mixed: Option<Mixed>,
    /// What it favours.
    pub emphasis: Emphasis,
    /// Budgets that take the place of the usual ones.
    pub budgets: Vec<(BuiltIn, Budget)>,
}

impl Lineup {
    /// One that has only a strategy.
    pub fn new(strategies: Strategies) -> Self {
        Self {
            strategies,
            is_advised: true,
            decisions: Vec::new(),
            objective: None,
            relaxer: None,
            mixed: None,
            emphasis: Emphasis::Balanced,
            budgets: Vec::new(),
        }
    }

    /// The free search in which `techniques` take turns.
    pub fn free_search(self, techniques: impl IntoIterator<Item = BuiltIn>) -> FreeSearch {
        let mut free = FreeSearch::new(Arc::clone(&self.strategies)).tuning(self.emphasis.tuning());
        let lineup = Arc::new(self);
        for technique in techniques {
            for variant in 0..lineup.variants(technique) {
                let lineup = Arc::clone(&lineup);
                free = free.with(move |problem| lineup.make(technique, variant, problem));
            }
        }
        free
    }

    /// How many forms of `technique` there are, which each earn a share of their own.
    fn variants(&self, technique: BuiltIn) -> usize {
        match technique {
            BuiltIn::VariableLns => Shape::ALL.len(),
            BuiltIn::BranchAndCut | BuiltIn::Rins | BuiltIn::Rens if self.mixed.is_some() => 2,
            _ => 1,
        }
    }

    fn info(&self, technique: BuiltIn, problem: &Problem) -> Info {
        let info = technique.info(problem.size());
        if let Some(&(_, budget)) = self.budgets.iter().rfind(|entry| entry.0 == technique) {
            return info.budget(budget);
        }
        let budget = self.emphasis.budget(technique, info.budget);
        info.budget(self.relaxer.as_ref().map_or(budget, |relaxer| relaxer.budget(technique, budget)))
    }

    fn make(&self, technique: BuiltIn, variant: usize, problem: &Problem) -> Option<Box<dyn Technique>> {
        let info = self.info(technique, problem);
        let active = || tree::by_conflicts(&self.strategies);
        // Leaps help on some models and harm on others, so they are for a worker that has another beside it.
        let leaps = self.emphasis == Emphasis::Improving;
        Some(match technique {
            BuiltIn::ModelSearch => tree::model_search(info, (self.strategies)(), self.is_advised, leaps),
            BuiltIn::ConflictDriven => tree::runs(info, active(), self.emphasis.shortest_run(), leaps),
            BuiltIn::SymmetryBreaking => tree::symmetry_breaking(info, active(), self.emphasis.shortest_run()),
            BuiltIn::TermSearch => tree::term_search(info, self.objective.clone()?, active())?,
            BuiltIn::Cores => tree::cores(info, self.objective.clone()?, active())?,
            BuiltIn::VariableLns => tree::lns(info, &self.decisions, Shape::ALL[variant], active())?,
            BuiltIn::Probing => tree::probing(info),
            BuiltIn::ListScheduling => schedules::lists(info),
            BuiltIn::TabuSearch => schedules::tabu(info),
            BuiltIn::ScheduleBounds => schedules::bounds(info),
            BuiltIn::EarliestStart => local::earliest_start(info),
            BuiltIn::RouteSearch => routes::search(info),
            BuiltIn::RouteBounds => routes::bounds(info),
            BuiltIn::FeasibilityJump => local::jump(info),
            BuiltIn::Annealing => local::annealing(info),
            BuiltIn::StructuralLns => local::structural_lns(info),
            BuiltIn::BranchAndCut if variant > 0 => self.mixed?.branch_and_cut(info, active()),
            BuiltIn::Rins if variant > 0 => self.mixed?.around_root_point(info, true, active()),
            BuiltIn::Rens if variant > 0 => self.mixed?.around_root_point(info, false, active()),
            BuiltIn::BranchAndCut => lp::branch_and_cut(info, self.relaxer.clone()?, active()),
            BuiltIn::LpConflicts => lp::conflicts(info, self.relaxer.clone()?, active()),
            BuiltIn::Rins => lp::around_root_point(info, self.relaxer.clone()?, true, active())?,
            BuiltIn::Rens => lp::around_root_point(info, self.relaxer.clone()?, false, active())?,
        })
    }
}

impl fmt::Debug for Lineup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lineup").field("emphasis", &self.emphasis).finish_non_exhaustive()
    }
}
