//! Machines, calendars and pauses together against brute force, and the nonsense that they refuse.

use std::ops::Range;

use conche::constraints::{avoid, batches, cumulative_over};
use conche::{Calendar, Expr, Interval, Learner, Machine, Model, Options, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const TASKS: usize = 3;
const STARTS: i64 = 6;

/// Two machines, of which the first pauses over the periods and the second is closed in them.
struct Shop {
    works: [[i64; 2]; TASKS],
    families: [usize; TASKS],
    setups: [[i64; 2]; 2],
    periods: [Range<i64>; 3],
    has_all_pairs: bool,
}

impl Shop {
    fn draw(random: &mut Random) -> Self {
        Self {
            works: [(); TASKS].map(|()| [(); 2].map(|()| random.random_range(0..=3))),
            families: [(); TASKS].map(|()| random.random_range(0..2)),
            setups: [(); 2].map(|()| [(); 2].map(|()| random.random_range(0..=3))),
            // These come out of order, overlap, or are empty.
            periods: [(); 3].map(|()| random.random_range(1..7)).map(|at| at..at + random.random_range(0..=2)),
            has_all_pairs: random.random(),
        }
    }

    /// The last task may be left out, at a price.
    fn model(&self) -> (Model, Expr) {
        let (mut model, calendar, never) = (Model::new(), Calendar::new(self.periods.clone()), Calendar::default());
        let is_done = model.bool("done");
        let (mut options, mut cost): ([Vec<Interval>; 2], Expr) = (Default::default(), 4 * !is_done);
        for (place, works) in self.works.iter().enumerate() {
            let task = model.pausing_alternatives("task", 0..STARTS, [(works[0], &calendar), (works[1], &never)]);
            let task = if place == TASKS - 1 { task.only_if(is_done) } else { task };
            cost += task.interval.lateness(2);
            options.iter_mut().zip(task.options).for_each(|(options, option)| options.push(option));
        }
        model.post(avoid(&options[1], &calendar));
        for options in &options {
            let machine = Machine::new(options).setups(self.families, self.setups);
            let machine = if self.has_all_pairs { machine.between_all_pairs() } else { machine };
            model.post(&machine);
            cost += machine.total_setup_time();
        }
        (model, cost)
    }

    /// The cost of a plan, which has the start and the machine of each task, if it is allowed.
    fn cost(&self, plan: [(i64, usize); TASKS], is_done: bool) -> Option<i64> {
        let is_open = |time: &i64| !self.periods.iter().any(|period| period.contains(time));
        let (mut cost, mut runs) = (if is_done { 0 } else { 4 }, [Vec::new(), Vec::new()]);
        for (task, (start, machine)) in plan.into_iter().enumerate() {
            if machine == 0 && !is_open(&start) {
                return None;
            }
            if task == TASKS - 1 && !is_done {
                continue;
            }
            let working = (start..).filter(|time| machine == 1 || is_open(time));
            let end = working.take(self.works[task][machine] as usize).last().map_or(start, |last| last + 1);
            if machine == 1 && !(start..end).all(|time| is_open(&time)) {
                return None;
            }
            cost += (end - 2).max(0);
            runs[machine].push((start, end, task));
        }
        for mut run in runs {
            run.sort_unstable();
            let setup = |a: usize, b: usize| self.setups[self.families[run[a].2]][self.families[run[b].2]];
            let fits = |a: usize, b: usize| run[a].1 + setup(a, b) <= run[b].0;
            for b in 1..run.len() {
                if !(if self.has_all_pairs { (0..b).all(|a| fits(a, b) || fits(b, a)) } else { fits(b - 1, b) }) {
                    return None;
                }
                cost += setup(b - 1, b);
            }
        }
        Some(cost)
    }

    fn all_costs(&self) -> Vec<i64> {
        let ways = 2 * STARTS;
        let plan =
            |code: i64| [1, ways, ways * ways].map(|unit| code / unit % ways).map(|it| (it / 2, it as usize % 2));
        (0..2 * ways.pow(3)).filter_map(|code| self.cost(plan(code / 2), code % 2 == 1)).collect()
    }
}

#[test]
fn small_shops_have_the_plans_and_the_optima_of_brute_force() {
    for seed in 0..24 {
        let shop = Shop::draw(&mut Random::seed_from_u64(seed));
        let (costs, (mut model, cost)) = (shop.all_costs(), shop.model());
        let options =
            Options::new().learner([Learner::Clauses, Learner::None, Learner::Backjumping][seed as usize % 3]);
        assert_eq!(model.solver_with(options.clone()).unwrap().solutions().count(), costs.len(), "seed {seed}");
        model.minimize(cost);
        let answer = model.solver_with(options).unwrap().solve();
        assert_eq!(answer.status, Status::Complete, "seed {seed}");
        assert_eq!(answer.solution.unwrap().objective(), costs.iter().copied().min(), "seed {seed}");
    }
}

#[test]
fn resources_without_tasks_ask_for_nothing() {
    let (mut model, none) = (Model::new(), Vec::<Interval>::new());
    let machine = Machine::new(&none).setups([], [[3]]);
    model.post(&machine);
    model.post(avoid(&none, &Calendar::new([4..6, 0..5])));
    model.post(batches(&none, [], 0));
    model.post(cumulative_over(&none, []));
    let (neighbors, total) = (model.neighbors("idle", &machine), model.define("total", machine.total_setup_time()));
    let mut solver = model.solver().unwrap();
    let all: Vec<_> = solver.solutions().map(|it| [it[neighbors.first], it[neighbors.last], it[total]]).collect();
    assert_eq!(all, [[0; 3]]);
}

#[test]
fn closures_may_overlap_and_come_in_any_order() {
    let mut model = Model::new();
    let task = model.interval("task", 0..=14, 2);
    model.post(avoid([&task], &Calendar::new([9..12, 2..5, 6..6, 4..6, 10..11, 14..i64::MAX])));
    let mut starts: Vec<i64> = model.solver().unwrap().solutions().map(|it| it[task.start()]).collect();
    starts.sort_unstable();
    assert_eq!(starts, [0, 6, 7, 12]);
}

#[track_caller]
fn assert_refused(cause: &str, spoil: impl FnOnce(&mut Model, &[Interval; 2])) {
    let mut model = Model::new();
    let tasks = ["a", "b"].map(|name| model.interval(name, 0..=9, 2));
    spoil(&mut model, &tasks);
    let message = model.solver().expect_err(cause).to_string();
    assert!(message.contains(cause), "`{message}` does not say `{cause}`");
}

#[test]
fn nonsense_is_refused_by_name() {
    let cases: [(_, &[usize], &[&[i64]]); 4] = [
        ("interval 1 is of family 2, but the setup times have 2 rows", &[0, 2], &[&[0, 1], &[1, 0]]),
        ("row 1 of the setup times has 1 entries", &[0, 1], &[&[0, 1], &[1]]),
        ("the setup time from family 1 to family 0", &[0, 1], &[&[0, 1], &[-1, 0]]),
        ("families", &[0], &[&[0]]),
    ];
    for (cause, families, times) in cases {
        let machine = |tasks: &[Interval; 2]| Machine::new(tasks).setups(families.to_vec(), times);
        assert_refused(cause, |model, tasks| _ = model.post(&machine(tasks)));
        assert_refused(cause, |model, tasks| model.minimize(machine(tasks).total_setup_time()));
    }
    assert_refused("no families", |model, tasks| model.minimize(Machine::new(tasks).total_setup_cost([[1]])));
    assert_refused("a closure that never ends", |model, _| {
        _ = model.pausing_interval("c", 0..=9, 2, &Calendar::new([2..3, 5..i64::MAX]));
    });
    assert_refused("each of its starts lies in a break", |model, _| {
        _ = model.pausing_interval("c", 1..=4, 2, &Calendar::new([3..5, 0..3]));
    });
    assert_refused("a capacity of -1 from time 3", |model, tasks| {
        model.post(cumulative_over(tasks, [(0..9, 1), (3..5, -2)]));
    });
}
