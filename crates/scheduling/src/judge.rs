//! The best plan of a search, and the side constraints that each rival must face.

use std::sync::Arc;

use conche_model::Assignment;

use crate::builder::Builder;
use crate::instance::Instance;
use crate::plan::{Plan, Score, Values};
use crate::side::Side;

#[derive(Debug)]
pub(crate) struct Judge {
    instance: Arc<Instance>,
    side: Option<Side>,
    /// The best plan so far, which may not be feasible.
    pub(crate) best: Plan,
    /// Whether that is its own, and has not been taken.
    is_fresh: bool,
}

impl Judge {
    pub(crate) fn new(instance: Arc<Instance>) -> Self {
        let best = Plan { score: Score::WORST, ..Plan::default() };
        Self { side: Side::new(&instance), instance, best, is_fresh: false }
    }

    /// Whether the side constraints can make a plan's cost less than it is without them.
    pub(crate) fn has_side_cost(&self) -> bool {
        self.side.as_ref().is_some_and(|side| side.has_cost)
    }

    pub(crate) fn has_side(&self) -> bool {
        self.side.is_some()
    }

    /// The whole score of the plan that `builder` has just built. It keeps that plan if it is the best.
    pub(crate) fn offer(&mut self, builder: &mut Builder) -> Score {
        let (own, plan) = (builder.plan.score, &mut builder.plan);
        if let Some(side) = &mut self.side {
            side.judge(&self.instance, plan);
        }
        if plan.score < self.best.score {
            self.best.clone_from(plan);
            self.is_fresh = true;
        }
        std::mem::replace(&mut plan.score, own)
    }

    /// Hears of the best solution of the whole solve, and tells whether that is better than its own.
    pub(crate) fn hear_of(&mut self, solution: &Assignment) -> bool {
        let mut plan = Plan::of(&self.instance, solution);
        if let Some(side) = &mut self.side {
            side.adopt(solution);
            side.judge(&self.instance, &mut plan);
        }
        plan.score.violation = 0.0;
        let is_better = plan.score < self.best.score;
        // If its own plan is better and has been taken, the engine has refuted that.
        if is_better || !self.is_fresh {
            self.best = plan;
            self.is_fresh = false;
        }
        is_better
    }

    pub(crate) fn has_fresh(&self) -> bool {
        self.is_fresh && self.best.score.is_feasible()
    }

    /// The values of its best plan, if that is feasible and new.
    pub(crate) fn take(&mut self) -> Option<Values> {
        if !self.has_fresh() {
            return None;
        }
        self.is_fresh = false;
        Some(self.best.values(&self.instance))
    }

    pub(crate) fn work(&self) -> u64 {
        self.side.as_ref().map_or(0, Side::work)
    }
}
