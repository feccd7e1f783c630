//! Simulated annealing on an activity list, for any objective.
//!
//! An anchor sweeps the list, and the plan up to it is kept, so a change is built only from there on. It is given up as
//! soon as its partial plan is clearly dearer than that of the current list.

use std::sync::Arc;

use rand::Rng;

use super::moves::{List, Move};
use crate::builder::{Builder, Checkpoint, Choices};
use crate::judge::Judge;
use crate::plan::Score;
use crate::{Random, Tuning};

/// How often a partial plan is compared.
const PLACES_PER_LOOK: usize = 4;
const WORK_PER_TRIAL: usize = 80;
const HIGHEST_PRICE: f64 = 1e30;

#[derive(Debug)]
pub(super) struct Annealing {
    tuning: Tuning,
    list: List,
    moves: Vec<Move>,
    /// The score of the list, that without the side constraints after each place, and the starts.
    score: Score,
    partial: Vec<Score>,
    starts: Vec<i64>,
    anchor: usize,
    checkpoint: Checkpoint,
    /// What a violation of 1 costs.
    price: f64,
    /// That of the temperatures.
    unit: f64,
    /// The trials of this cooling so far, and in all.
    trials: u64,
    cooling: u64,
}

impl Annealing {
    pub(super) fn new(
        builder: &mut Builder,
        judge: &mut Judge,
        tuning: Tuning,
        order: Vec<u32>,
        choices: Choices,
    ) -> Self {
        let instance = Arc::clone(&builder.instance);
        let mut this = Self {
            tuning,
            list: List::default(),
            moves: Move::all(&instance),
            score: Score::WORST,
            partial: Vec::new(),
            starts: Vec::new(),
            anchor: 0,
            checkpoint: Checkpoint::default(),
            price: 0.0,
            unit: 0.0,
            trials: 0,
            cooling: (tuning.first_cooling * order.len() as u64).max(1),
        };
        this.start_from(builder, judge, order, choices);
        this.unit = instance.unit_of_cost(this.score.cost);
        this.price = tuning.first_price * this.unit.max(this.score.cost.abs() / instance.graph.order.len() as f64);
        this
    }

    pub(super) fn start_from(&mut self, builder: &mut Builder, judge: &mut Judge, order: Vec<u32>, choices: Choices) {
        builder.build(&order, &choices, false);
        self.list = List::new(order, choices);
        self.adopt(builder, 0);
        self.score = judge.offer(builder);
        self.rewind(builder);
    }

    fn rewind(&mut self, builder: &mut Builder) {
        builder.clear(&self.list.choices.switches, false);
        builder.save(&mut self.checkpoint);
        self.anchor = 0;
    }

    /// Takes note of the plan that has just been built, from this place on.
    fn adopt(&mut self, builder: &Builder, from: usize) {
        self.list.choices.modes.clone_from(&builder.plan.modes);
        self.starts.clone_from(&builder.plan.starts);
        self.partial.truncate(from);
        self.partial.extend(builder.scores_from(from));
    }

    fn value(&self, score: Score) -> f64 {
        score.cost + self.price * score.violation
    }

    pub(super) fn step(&mut self, builder: &mut Builder, judge: &mut Judge, random: &mut Random) {
        let (first, last) = self.tuning.temperatures;
        let temperature = self.unit * first * libm::pow(last / first, self.trials as f64 / self.cooling as f64);
        let allowance = -temperature * libm::log(1.0 - random.random::<f64>());
        let sort = self.moves[random.random_range(0..self.moves.len())];
        builder.charge(WORK_PER_TRIAL);
        if self.list.change(&builder.instance, sort, self.anchor, random).is_some() {
            if random.random() {
                self.list.free_modes();
            }
            self.try_change(builder, judge, allowance);
        }
        self.list.take_back();
        self.advance(builder);

        self.trials += 1;
        if self.trials >= self.cooling {
            self.trials = 0;
            self.cooling *= 2;
            if !self.score.is_feasible() {
                self.price = (4.0 * self.price).min(HIGHEST_PRICE);
            }
        }
    }

    fn try_change(&mut self, builder: &mut Builder, judge: &mut Judge, allowance: f64) {
        let is_whole = self.list.turns_switch();
        let from = if is_whole { 0 } else { self.anchor };
        if is_whole {
            let mut order = self.list.order.clone();
            order[self.anchor..][..self.list.window.len()].copy_from_slice(&self.list.window);
            builder.build(&order, &self.list.choices, false);
        }
        if is_whole || self.build_from_anchor(builder, allowance, judge.has_side_cost()) {
            let limit = self.value(self.score) + allowance;
            if judge.has_side_cost() || self.value(builder.plan.score) <= limit {
                let score = judge.offer(builder);
                if self.value(score) <= limit {
                    self.score = score;
                    self.list.keep(self.anchor);
                    self.adopt(builder, from);
                }
            }
        }
        if is_whole {
            self.list.take_back();
            let anchor = self.anchor;
            self.rewind(builder);
            (0..anchor).for_each(|_| self.place_anchor(builder));
            builder.save(&mut self.checkpoint);
        }
    }

    /// Tells whether it has built a whole plan, and another than the current one.
    fn build_from_anchor(&mut self, builder: &mut Builder, allowance: f64, has_side_cost: bool) -> bool {
        let (List { order, window, choices, .. }, anchor) = (&self.list, self.anchor);
        let mut slack = allowance + self.tuning.patience * self.unit + self.price * self.score.violation;
        if has_side_cost {
            slack += (self.score.cost - self.partial[order.len() - 1].cost).abs();
        }
        let (last_changed, mut is_same) = (anchor + window.len() - 1, true);
        for (place, &task) in (anchor..).zip(window.iter().chain(&order[last_changed + 1..])) {
            let fit = builder.find(task, choices.modes[task as usize], choices.waits[task as usize], choices.thrift);
            builder.place(task, fit);
            if place <= last_changed {
                is_same = is_same && fit.start == self.starts[task as usize] && fit.mode == self.list.old_mode(task);
                if is_same && place == last_changed {
                    return false;
                }
            } else if place % PLACES_PER_LOOK == 0
                && self.value(builder.plan.score) - self.value(self.partial[place]) > slack
            {
                return false;
            }
        }
        true
    }

    /// Moves the anchor on by one place.
    fn advance(&mut self, builder: &mut Builder) {
        if self.anchor + 1 == self.list.order.len() {
            self.rewind(builder);
        } else {
            builder.restore(&self.checkpoint);
            self.place_anchor(builder);
            builder.save(&mut self.checkpoint);
        }
    }

    fn place_anchor(&mut self, builder: &mut Builder) {
        let (task, choices) = (self.list.order[self.anchor], &self.list.choices);
        let fit = builder.find(task, choices.modes[task as usize], choices.waits[task as usize], choices.thrift);
        builder.place(task, fit);
        self.anchor += 1;
    }
}
