//! The search for a dispatch rule: the classic ones, and then others near the best so far.

use std::sync::Arc;

use crate::Random;
use crate::builder::{Builder, Choices, Mirror};
use crate::dispatch::{Dispatcher, Rule};
use crate::instance::Instance;
use crate::judge::Judge;
use crate::plan::Score;

/// The plan of a new best rule is justified until that gains nothing, or so many times.
const MOST_JUSTIFICATIONS: usize = 8;

/// A rule with the list that it gave.
#[derive(Debug)]
pub(super) struct Outcome {
    pub(super) score: Score,
    rule: Rule,
    pub(super) order: Vec<u32>,
    pub(super) choices: Choices,
}

#[derive(Debug)]
pub(super) struct Rules {
    dispatcher: Dispatcher,
    /// The classic ones that are still to be tried, last first.
    untried: Vec<Rule>,
    best: Option<Outcome>,
    /// The trials since that was found, and how many there may be.
    stalled: usize,
    patience: usize,
    justifications_left: usize,
}

impl Rules {
    pub(super) fn new(instance: &Instance, patience: usize) -> Self {
        let untried = Rule::classics(instance).into_iter().rev().collect();
        let patience = if instance.has_one_goal() { patience / 10 } else { patience };
        Self {
            dispatcher: Dispatcher::new(instance),
            untried,
            best: None,
            stalled: 0,
            patience,
            justifications_left: 0,
        }
    }

    /// Builds one plan. After the last, it gives the best.
    pub(super) fn step(&mut self, builder: &mut Builder, judge: &mut Judge, random: &mut Random) -> Option<Outcome> {
        let instance = Arc::clone(&builder.instance);
        if self.justifications_left > 0 {
            self.justify(builder, judge);
            return None;
        }
        let rule = self.untried.pop().or_else(|| Some(self.best.as_ref()?.rule.varied(random)))?;
        let mut choices = Choices { thrift: rule.thrift, ..Choices::open(&instance) };
        if rule.waits {
            choices.wait_for_targets(&instance);
        }
        let order = self.dispatcher.dispatch(builder, rule, &choices);
        let score = judge.offer(builder);
        self.stalled += 1;
        if self.best.as_ref().is_none_or(|best| score < best.score) {
            choices.modes.clone_from(&builder.plan.modes);
            self.best = Some(Outcome { score, rule, order, choices });
            self.stalled = 0;
            if instance.has_one_goal() && !instance.graph.has_lags() {
                self.justifications_left = MOST_JUSTIFICATIONS;
            }
        }
        self.best.take_if(|_| self.untried.is_empty() && self.stalled >= self.patience)
    }

    /// Justifies the plan that was built last. Only `judge` keeps the result, so that rules are compared as they are.
    fn justify(&mut self, builder: &mut Builder, judge: &mut Judge) {
        let (instance, before) = (Arc::clone(&builder.instance), builder.plan.score);
        let (mut order, choices) = (instance.graph.order.clone(), Choices::of(&instance, &builder.plan));
        let work = Mirror::new(&instance).justify(&instance, &builder.plan.starts, &choices.modes, &mut order);
        builder.charge(work);
        builder.build(&order, &choices, true);
        judge.offer(builder);
        self.justifications_left = if builder.plan.score < before { self.justifications_left - 1 } else { 0 };
    }
}
