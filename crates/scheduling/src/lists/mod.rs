//! The search on activity lists, which takes any instance.

mod annealing;
mod evolution;
mod moves;
mod rules;
mod shifting;

use std::sync::Arc;

use conche_model::Assignment;
use rand::SeedableRng;

use self::annealing::Annealing;
use self::evolution::Evolution;
use self::rules::{Outcome, Rules};
use self::shifting::Shifting;
use crate::builder::{Builder, Choices};
use crate::judge::Judge;
use crate::plan::Values;
use crate::{Instance, Random, Search, Tuning};

/// Builds plans from lists of the tasks: first by dispatch rules, and then by changing the lists.
#[derive(Debug)]
pub struct ListSearch {
    tuning: Tuning,
    builder: Builder,
    judge: Judge,
    random: Random,
    stage: Stage,
    /// Whether the instance is a shop with one goal.
    is_for_tabu: bool,
}

#[derive(Debug)]
enum Stage {
    Rules(Box<Rules>),
    Annealing(Box<Annealing>),
    Evolution(Box<Evolution>),
    Shifting(Box<Shifting>),
}

impl ListSearch {
    /// One that has no plan yet.
    pub fn new(instance: Arc<Instance>, tuning: Tuning, seed: u64) -> Self {
        let rules = Rules::new(&instance, tuning.idle_rules);
        Self {
            tuning,
            is_for_tabu: instance.is_shop() && instance.has_one_goal(),
            builder: Builder::new(Arc::clone(&instance)),
            judge: Judge::new(instance),
            random: Random::seed_from_u64(seed),
            stage: Stage::Rules(Box::new(rules)),
        }
    }

    fn stage_after(&mut self, Outcome { score, mut order, mut choices, .. }: Outcome) -> Stage {
        let Self { builder, judge, tuning, .. } = self;
        let instance = Arc::clone(&builder.instance);
        if instance.graph.has_lags() {
            return Stage::Shifting(Box::new(Shifting::new(&instance, *tuning, &judge.best)));
        } else if instance.has_one_goal() && !judge.has_side_cost() {
            return Stage::Evolution(Box::new(Evolution::new(&instance, *tuning)));
        }
        if judge.best.score < score {
            order = judge.best.order(&instance);
            choices = Choices::of(&instance, &judge.best);
        }
        Stage::Annealing(Box::new(Annealing::new(builder, judge, *tuning, order, choices)))
    }
}

impl Search for ListSearch {
    fn is_suited(&self) -> bool {
        // Where it has no feasible plan after its rules, the engine is likelier to find the first.
        let has_footing = self.judge.best.score.is_feasible() || matches!(self.stage, Stage::Rules(_));
        has_footing && (!self.is_for_tabu || self.judge.has_side())
    }

    fn work(&self) -> u64 {
        self.builder.work() + self.judge.work()
    }

    fn run(&mut self, work: u64) -> bool {
        let end = self.work().saturating_add(work);
        while self.work() < end {
            match &mut self.stage {
                Stage::Rules(rules) => {
                    if let Some(outcome) = rules.step(&mut self.builder, &mut self.judge, &mut self.random) {
                        self.stage = self.stage_after(outcome);
                    }
                }
                Stage::Annealing(annealing) => annealing.step(&mut self.builder, &mut self.judge, &mut self.random),
                Stage::Shifting(shifting) => shifting.step(&mut self.builder, &mut self.judge, &mut self.random),
                Stage::Evolution(evolution) => evolution.step(&mut self.builder, &mut self.judge, &mut self.random),
            }
        }
        self.judge.has_fresh()
    }

    fn take_best(&mut self) -> Option<Values> {
        self.judge.take()
    }

    fn compete_with(&mut self, solution: &Assignment) {
        if !self.judge.hear_of(solution) {
            return;
        }
        let (instance, plan) = (Arc::clone(&self.builder.instance), self.judge.best.clone());
        match &mut self.stage {
            Stage::Rules(_) => {}
            Stage::Shifting(shifting) => **shifting = Shifting::new(&instance, self.tuning, &plan),
            Stage::Annealing(annealing) => {
                annealing.start_from(
                    &mut self.builder,
                    &mut self.judge,
                    plan.order(&instance),
                    Choices::of(&instance, &plan),
                );
            }
            Stage::Evolution(evolution) => evolution.hear_of(&plan),
        }
    }
}
