//! Small random plants, whose optimum is found by trying all plans against rules that are written out here.

use std::ops::Range;

use conche_model::constraints::{avoid, cumulative};
use conche_model::expressions::{element, max, sum};
use conche_model::{Alternatives, Calendar, Expr, Machine, Model};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::searched;

const TASKS: usize = 4;
const MACHINES: usize = 2;
const LATEST: i64 = 13;

struct Task {
    /// Each is a machine, a work and a cost.
    modes: Vec<(usize, i64, i64)>,
    family: usize,
    demand: i64,
    release: i64,
    due: i64,
    /// What it costs to leave it out, if it may be.
    penalty: Option<i64>,
}

struct Plant {
    tasks: Vec<Task>,
    /// Each has two tasks, and perhaps the greatest time between them.
    orders: Vec<(usize, usize, Option<i64>)>,
    setups: [[i64; 2]; 2],
    crew: Option<i64>,
    closed: Range<i64>,
    pause: Range<i64>,
    /// A side constraint: the starts of the first two add up to at least this.
    least_sum: Option<i64>,
    is_makespan: bool,
    counts_setups: bool,
}

/// A start, an end and a mode, for a task that takes place.
type Run = Option<(i64, i64, usize)>;

impl Plant {
    fn new(random: &mut Random) -> Self {
        let maybe =
            |random: &mut Random, range: Range<i64>| random.random_ratio(1, 4).then(|| random.random_range(range));
        let period = |random: &mut Random| maybe(random, 2..8).map_or(0..0, |start| start..start + 2);
        let is_makespan: bool = random.random();
        let task = |random: &mut Random| {
            let first = random.random_range(0..MACHINES);
            let count = random.random_range(1..=MACHINES);
            let mode = |nth| {
                (
                    (first + nth) % MACHINES,
                    random.random_range(0..=4),
                    random.random_range(0..2) * i64::from(!is_makespan),
                )
            };
            Task {
                modes: (0..count).map(mode).collect(),
                family: random.random_range(0..2),
                demand: random.random_range(0..=2),
                release: maybe(random, 1..4).unwrap_or(0),
                due: random.random_range(1..7),
                penalty: maybe(random, 1..9).filter(|_| !is_makespan),
            }
        };
        let pairs: Vec<_> = [(0, 1), (2, 3), (1, 3)].into_iter().filter(|_| random.random()).collect();
        Self {
            tasks: (0..TASKS).map(|_| task(random)).collect(),
            orders: pairs.into_iter().map(|(a, b)| (a, b, maybe(random, 0..3))).collect(),
            setups: [(); 2].map(|()| [(); 2].map(|()| maybe(random, 1..4).unwrap_or(0))),
            crew: maybe(random, 2..4),
            closed: period(random),
            pause: period(random),
            least_sum: maybe(random, 1..4),
            is_makespan,
            counts_setups: !is_makespan && random.random(),
        }
    }

    fn model(&self) -> Model {
        let (mut model, pause) = (Model::new(), Calendar::new([self.pause.clone()]));
        let (mut ways, mut costs): (Vec<Alternatives>, Vec<Expr>) = Default::default();
        for task in &self.tasks {
            let mut way =
                model.pausing_alternatives("", task.release..=LATEST, task.modes.iter().map(|it| (it.1, &pause)));
            costs.push(element(way.choice, task.modes.iter().map(|mode| mode.2)));
            if let Some(penalty) = task.penalty {
                let is_done = model.bool("");
                way = way.only_if(is_done);
                costs.push(penalty * Expr::from(!is_done));
            }
            costs.push(2 * way.interval.lateness(task.due));
            ways.push(way);
        }
        for number in 0..MACHINES {
            let options = || {
                let all = self
                    .tasks
                    .iter()
                    .zip(&ways)
                    .flat_map(|(task, way)| task.modes.iter().zip(&way.options).map(move |it| (task, it)));
                all.filter(|(_, (mode, _))| mode.0 == number)
            };
            let machine = Machine::new(options().map(|it| it.1.1)).setups(options().map(|it| it.0.family), self.setups);
            model.post(&machine);
            costs.extend(self.counts_setups.then(|| machine.total_setup_time()));
        }
        let whole = || ways.iter().map(|way| &way.interval);
        if let Some(crew) = self.crew {
            model.post(cumulative(whole().zip(&self.tasks).map(|(interval, task)| interval.demand(task.demand)), crew));
        }
        if !self.closed.is_empty() {
            model.post(avoid(whole(), &Calendar::new([self.closed.clone()])));
        }
        for &(a, b, most) in &self.orders {
            let (a, b) = (&ways[a].interval, &ways[b].interval);
            model.post(most.map_or_else(|| a.before(b), |most| a.before_within(b, 0..=most)));
        }
        if let Some(least) = self.least_sum {
            model.post((ways[0].interval.start() + ways[1].interval.start()).ge(least));
        }
        model.minimize(if self.is_makespan { max(whole().map(|interval| interval.end())) } else { sum(costs) });
        model
    }

    /// The least cost of the plans that begin with `runs`.
    fn optimum(&self, runs: &mut Vec<Run>) -> Option<i64> {
        let Some(task) = self.tasks.get(runs.len()) else { return self.cost(runs) };
        let mut options: Vec<Run> = task.penalty.map(|_| None).into_iter().collect();
        for start in (task.release..=LATEST).filter(|start| !self.pause.contains(start)) {
            for (mode, &(_, work, _)) in task.modes.iter().enumerate() {
                let open = (start..).filter(|time| !self.pause.contains(time));
                let end = open.take(work as usize).last().map_or(start, |last| last + 1);
                if (start..end).all(|time| !self.closed.contains(&time)) {
                    options.push(Some((start, end, mode)));
                }
            }
        }
        let best = options.into_iter().filter_map(|run| {
            runs.push(run);
            let best = if self.keeps_orders(runs) { self.optimum(runs) } else { None };
            runs.pop();
            best
        });
        best.min()
    }

    fn keeps_orders(&self, runs: &[Run]) -> bool {
        self.orders.iter().all(|&(a, b, most)| match (runs.get(a), runs.get(b)) {
            (Some(Some(a)), Some(Some(b))) => (0..=most.unwrap_or(i64::MAX)).contains(&(b.0 - a.1)),
            _ => true,
        })
    }

    fn cost(&self, runs: &[Run]) -> Option<i64> {
        let mut done = [(0, 0, 0, 0); TASKS];
        let (mut count, mut cost) = (0, 0);
        for (number, (task, run)) in self.tasks.iter().zip(runs).enumerate() {
            let Some((start, end, mode)) = *run else {
                cost += task.penalty? + task.modes.iter().map(|mode| mode.2).min()?;
                continue;
            };
            cost += task.modes[mode].2 + 2 * (end - task.due).max(0);
            done[count] = (task.modes[mode].0, start, end, number);
            count += 1;
        }
        let done = &mut done[..count];
        done.sort_unstable();
        for pair in done.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let setup = self.setups[self.tasks[pair[0].3].family][self.tasks[pair[1].3].family];
            if pair[0].2 + setup > pair[1].1 {
                return None;
            }
            cost += setup * i64::from(self.counts_setups);
        }
        let load =
            |time: i64| done.iter().filter(|it| (it.1..it.2).contains(&time)).map(|it| self.tasks[it.3].demand).sum();
        let has_crew = self.crew.is_none_or(|crew| done.iter().all(|it| crew >= load(it.1)));
        let start = |task: usize| runs[task].map_or(LATEST, |run| run.0);
        let is_feasible = has_crew && self.least_sum.is_none_or(|least| start(0) + start(1) >= least);
        is_feasible.then_some(if self.is_makespan { done.iter().map(|it| it.2).max().unwrap_or(0) } else { cost })
    }
}

#[test]
fn plans_are_feasible_and_mostly_optimal_and_no_bound_is_above_the_optimum() {
    let (mut feasible, mut by_lists, mut shops, mut by_tabu, mut exact_bounds) = (0, 0, 0, 0, 0);
    for seed in 0..120 {
        let plant = Plant::new(&mut Random::seed_from_u64(seed));
        let (optimum, outcome) = (plant.optimum(&mut Vec::new()), searched(&plant.model(), 300_000));
        let (Some(optimum), Some(outcome)) = (optimum, outcome) else { continue };
        assert!(outcome.bound <= Some(optimum), "seed {seed}: {outcome:?} against {optimum}");
        feasible += 1;
        by_lists += usize::from(outcome.by_lists == Some(optimum));
        shops += usize::from(outcome.by_tabu.is_some());
        by_tabu += usize::from(outcome.by_tabu == Some(optimum));
        exact_bounds += usize::from(outcome.bound == Some(optimum));
    }
    // A side constraint may ask for a wait that no list gives.
    let counts =
        format!("{feasible} feasible, {by_lists} by lists, {by_tabu} of {shops} by tabu, {exact_bounds} bounds");
    assert!(feasible >= 110 && 10 * by_lists >= 8 * feasible && 4 * exact_bounds >= feasible, "{counts}");
    assert!(shops >= 20 && 10 * by_tabu >= 7 * shops, "{counts}");
}
