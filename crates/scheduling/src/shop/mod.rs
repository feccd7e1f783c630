//! Tabu search with path relinking (Peng, Lü and Cheng), for shops in which each task holds one machine.
//!
//! A *walk* is a run of tabu search that ends when it has long found nothing better. The best plan of each joins a
//! population, and the next walk starts between two members.

mod dive;
mod graph;
mod moves;
mod tabu;

use std::sync::Arc;

use conche_model::Assignment;
use rand::{Rng, SeedableRng};

use self::dive::Dive;
use self::graph::Graph;
use self::tabu::Tabu;
use crate::builder::{Builder, Choices};
use crate::instance::Time;
use crate::judge::Judge;
use crate::plan::{Plan, Values};
use crate::population::Population;
use crate::{Instance, Random, Search, Tuning};

/// A walk starts this part of the way from one parent to the other.
const RELINKED: std::ops::RangeInclusive<f64> = 0.3..=0.5;
/// A founder shifts each job of the best plan by up to a part of its span. The logarithm of that part is drawn from
/// here.
const SHAKEN: std::ops::RangeInclusive<f64> = -1.5..=0.7;
/// Its tasks choose their modes with this [thrift](Choices::thrift).
const THRIFT: f64 = 2.0;
/// Building the best plan of a walk takes as long as many steps, so it waits for this much work for each task.
const WORK_BETWEEN_JUDGINGS: u64 = 1000;

/// Improves the plans of a shop by moves on their critical paths.
#[derive(Debug)]
pub struct ShopSearch {
    /// The steps without a gain that end a walk.
    patience: u64,
    tabu: Tabu,
    builder: Builder,
    judge: Judge,
    random: Random,
    population: Population,
    /// It comes before the first walk. It reads only what no move changes of the graph.
    dive: Option<Dive>,
    walk: Option<Walk>,
    next_judging: u64,
}

/// The best plan of a walk.
#[derive(Debug)]
struct Walk {
    cost: f64,
    order: Vec<u32>,
    choices: Choices,
    /// The steps since that was found, and whether it has yet to be built and judged.
    stalled: u64,
    is_unjudged: bool,
}

impl ShopSearch {
    /// There is none unless each mode holds at most one machine and nothing else, with no calendar and no greatest lag.
    pub fn new(instance: Arc<Instance>, tuning: Tuning, seed: u64) -> Option<Self> {
        if !instance.is_shop() {
            return None;
        }
        let mut graph = Graph::new(Arc::clone(&instance));
        Some(Self {
            patience: tuning.idle_steps * instance.graph.order.len() as u64,
            dive: Dive::new(&mut graph),
            tabu: Tabu::new(graph, tuning),
            population: Population::new(tuning.walks, instance.mean_length),
            builder: Builder::new(Arc::clone(&instance)),
            judge: Judge::new(instance),
            random: Random::seed_from_u64(seed),
            walk: None,
            next_judging: 0,
        })
    }

    fn dive(&mut self, mut dive: Dive, end: u64) {
        let graph = &self.tabu.graph;
        while !dive.is_over(graph) {
            if self.work() >= end {
                self.dive = Some(dive);
                return;
            }
            let before = dive.work;
            dive.step(graph, &mut self.random);
            self.builder.charge((dive.work - before) as usize);
        }
        if let Some(order) = dive.order(graph) {
            self.builder.build(&order, &Choices::open(&graph.instance), false);
            self.judge.offer(&mut self.builder);
        }
    }

    fn walk(&mut self, mut walk: Walk, end: u64) {
        while walk.stalled < self.patience {
            if self.work() >= end {
                if self.work() >= self.next_judging {
                    self.judge_best_of(&mut walk);
                }
                self.walk = Some(walk);
                return;
            } else if !self.tabu.step(walk.cost, &mut self.random) {
                break;
            }
            walk.stalled += 1;
            if self.tabu.cost < walk.cost {
                self.record(&mut walk);
            }
        }
        self.builder.build(&walk.order, &walk.choices, false);
        let plan = Plan { score: self.judge.offer(&mut self.builder), ..self.builder.plan.clone() };
        self.builder.charge(self.population.admit(&plan));
        if self.population.is_empty() {
            self.population.admit(&self.judge.best);
        }
    }

    fn record(&mut self, walk: &mut Walk) {
        let graph = &mut self.tabu.graph;
        walk.order.clone_from(&graph.order);
        if graph.instance.has_choices() {
            graph.modes(&mut walk.choices.modes);
        }
        graph.work += graph.order.len() as u64 / 8;
        walk.cost = self.tabu.cost;
        walk.stalled = 0;
        walk.is_unjudged = true;
        // The next step may break a side constraint that this one keeps.
        if self.judge.has_side() {
            self.judge_best_of(walk);
        }
    }

    fn judge_best_of(&mut self, walk: &mut Walk) {
        if std::mem::take(&mut walk.is_unjudged) {
            self.builder.build(&walk.order, &walk.choices, false);
            self.judge.offer(&mut self.builder);
            self.next_judging = self.work() + WORK_BETWEEN_JUDGINGS * walk.order.len() as u64;
        }
    }

    /// A walk from what the graph has been given.
    fn begin_walk(&mut self) -> Walk {
        self.tabu.restart();
        let choices = Choices::open(&self.builder.instance);
        let mut walk = Walk { cost: 0.0, order: Vec::new(), choices, stalled: 0, is_unjudged: true };
        self.record(&mut walk);
        walk
    }

    fn next_walk(&mut self) -> Walk {
        let (instance, random) = (Arc::clone(&self.builder.instance), &mut self.random);
        let graph = &instance.graph;
        if let Some([first, second]) = self.population.parents(random) {
            // Any mean of two plans' starts keeps the orders that both have.
            let share = random.random_range(RELINKED);
            let mean = |task: usize| first.starts[task] as f64 * (1.0 - share) + second.starts[task] as f64 * share;
            let modes =
                first.modes.iter().zip(&second.modes).map(|(&a, &b)| if random.random_bool(share) { b } else { a });
            self.tabu
                .graph
                .load(&graph.sorted_by(|task| (16.0 * mean(task as usize)) as Time), &modes.collect::<Vec<_>>());
        } else {
            let starts = if self.judge.best.starts.is_empty() { &graph.heads } else { &self.judge.best.starts };
            let span =
                graph.order.iter().map(|&task| starts[task as usize] - graph.heads[task as usize]).max().unwrap_or(0)
                    + graph.span();
            let reach = (span as f64 * libm::exp(random.random_range(SHAKEN))) as Time;
            let shifts: Vec<Time> = (0..graph.job_count).map(|_| random.random_range(0..=reach.max(1))).collect();
            let order = graph.sorted_by(|task| starts[task as usize] + shifts[graph.job_of[task as usize] as usize]);
            self.builder.build(&order, &Choices { thrift: THRIFT, ..Choices::open(&instance) }, true);
            self.tabu.graph.load_plan(&self.builder.plan);
        }
        self.builder.charge(40 * graph.order.len());
        self.begin_walk()
    }
}

impl Search for ShopSearch {
    fn is_suited(&self) -> bool {
        self.tabu.graph.has_one_goal && !self.judge.has_side()
    }

    fn work(&self) -> u64 {
        self.tabu.graph.work + self.builder.work() + self.judge.work()
    }

    fn run(&mut self, work: u64) -> bool {
        let end = self.work().saturating_add(work);
        if let Some(dive) = self.dive.take() {
            self.dive(dive, end);
        }
        while self.work() < end {
            let walk = self.walk.take().unwrap_or_else(|| self.next_walk());
            self.walk(walk, end);
        }
        self.judge.has_fresh()
    }

    fn take_best(&mut self) -> Option<Values> {
        if let Some(mut walk) = self.walk.take() {
            self.judge_best_of(&mut walk);
            self.walk = Some(walk);
        }
        self.judge.take()
    }

    fn compete_with(&mut self, solution: &Assignment) {
        if self.judge.hear_of(solution) {
            self.tabu.graph.load_plan(&self.judge.best);
            self.walk = Some(self.begin_walk());
        }
    }
}
