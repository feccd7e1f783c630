//! The effort of a schedule does not follow its unit of time.
//!
//! Once the order of the tasks is chosen, these models only bound differences of starts and ends. So the optimum in a
//! finer unit is a multiple of that in the coarsest, which brute force finds.

use conche::constraints::{self as c, Event, Rectangle, Task};
use conche::expressions::{max, sum};
use conche::{
    Branching, Constraint, Expr, Heuristic, IntVar, Interval, Learner, Limits, Model, Options, Status, ValueOrder,
    VarOrder,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const LATEST_START: i64 = 8;
const CAPACITY: i64 = 3;

/// What the tasks share. Each task also has a *mode*, 0 or 1, which some of these give a meaning.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Resource {
    Machine,
    StrictMachine,
    /// A task of mode 0 is absent.
    OptionalTasks,
    /// The mode chooses a machine.
    TwoMachines,
    /// A machine that is written as a choice of order for each pair.
    Pairs,
    Setups,
    Cumulative,
    /// Mode 1 demands one more, and the first task's mode also adds to the capacity.
    VariableDemands,
    /// A task takes its demand from a stock when it starts, and the next task's demand comes in when it ends.
    Reservoir,
    /// A task is a rectangle as high as its demand, and its mode lifts it by 1.
    Rectangles,
}

const RESOURCES: [Resource; 10] = {
    use Resource::*;
    [
        Machine,
        StrictMachine,
        OptionalTasks,
        TwoMachines,
        Pairs,
        Setups,
        Cumulative,
        VariableDemands,
        Reservoir,
        Rectangles,
    ]
};

#[derive(Clone, Debug)]
struct Job {
    release: i64,
    shortest: i64,
    longest: i64,
    demand: i64,
    due: i64,
    /// The weights of its end, its length, its mode and its tardiness in the objective.
    costs: [i64; 4],
}

/// The task `to` starts at least `least` and at most `most` after `from` ends.
#[derive(Clone, Debug)]
struct Lag {
    from: usize,
    to: usize,
    least: i64,
    most: i64,
}

#[derive(Debug)]
struct Problem {
    resource: Resource,
    jobs: Vec<Job>,
    lags: Vec<Lag>,
    makespan_cost: i64,
}

/// How the model branches on its starts and lengths, if it does.
type Order = Option<(VarOrder, ValueOrder)>;

#[derive(Clone, Copy)]
struct Placed {
    start: i64,
    end: i64,
    mode: i64,
}

fn setup(from: usize, to: usize) -> i64 {
    ((2 * from + to) % 3) as i64
}

impl Problem {
    fn draw(resource: Resource, count: usize, random: &mut Random) -> Self {
        let has_fixed_lengths = random.random_ratio(1, 4);
        let counted = [(); 4].map(|()| i64::from(random.random_ratio(1, 2)));
        let mut jobs = Vec::new();
        for _ in 0..count {
            let shortest = random.random_range(i64::from(has_fixed_lengths)..=3);
            let costs = [-1..=2, -2..=0, -3..=1, 0..=2].map(|weights| random.random_range(weights));
            jobs.push(Job {
                release: random.random_range(0..=2),
                shortest,
                longest: if has_fixed_lengths { shortest } else { shortest + random.random_range(0..=2) },
                demand: random.random_range(1..=2),
                due: random.random_range(2..=6),
                costs: std::array::from_fn(|place| counted[place] * costs[place]),
            });
        }
        let mut lags = Vec::new();
        for _ in 0..random.random_range(0..count) {
            let (from, least) = (random.random_range(0..count), random.random_range(-3..=1));
            let to = (from + random.random_range(1..count)) % count;
            lags.push(Lag { from, to, least, most: least + [0, 2, 99, 99][random.random_range(0..4)] });
        }
        Self { resource, jobs, lags, makespan_cost: random.random_range(0..=2) }
    }

    fn stock_gain(&self, task: usize) -> i64 {
        self.jobs[(task + 1) % self.jobs.len()].demand
    }

    fn has_room(&self, plan: &[Placed]) -> bool {
        let tasks = || plan.iter().copied().enumerate();
        let all_pairs =
            |are_apart: &dyn Fn(usize, usize) -> bool| (0..plan.len()).all(|j| (0..j).all(|i| are_apart(i, j)));
        let in_order = |i: usize, j: usize| plan[i].end <= plan[j].start || plan[j].end <= plan[i].start;
        let apart = |i: usize, j: usize| in_order(i, j) || plan[i].start == plan[i].end || plan[j].start == plan[j].end;
        let load = |time: i64, extra: i64| -> i64 {
            let running = tasks().filter(|(_, task)| (task.start..task.end).contains(&time));
            running.map(|(i, task)| self.jobs[i].demand + extra * task.mode).sum()
        };
        match self.resource {
            Resource::Machine => all_pairs(&apart),
            Resource::StrictMachine | Resource::Pairs => all_pairs(&in_order),
            Resource::OptionalTasks => all_pairs(&|i, j| plan[i].mode * plan[j].mode == 0 || apart(i, j)),
            Resource::TwoMachines => all_pairs(&|i, j| plan[i].mode != plan[j].mode || apart(i, j)),
            Resource::Setups => all_pairs(&|i, j| {
                plan[i].end + setup(i, j) <= plan[j].start || plan[j].end + setup(j, i) <= plan[i].start
            }),
            Resource::Cumulative => plan.iter().all(|task| load(task.start, 0) <= CAPACITY),
            Resource::VariableDemands => plan.iter().all(|task| load(task.start, 1) <= CAPACITY + plan[0].mode),
            Resource::Reservoir => plan.iter().flat_map(|task| [task.start, task.end]).all(|time| {
                let taken: i64 = tasks().filter(|it| it.1.start <= time).map(|it| self.jobs[it.0].demand).sum();
                let given: i64 = tasks().filter(|it| it.1.end <= time).map(|it| self.stock_gain(it.0)).sum();
                (0..=CAPACITY).contains(&(2 - taken + given))
            }),
            Resource::Rectangles => {
                let below = |i: usize, j: usize| plan[i].mode + self.jobs[i].demand <= plan[j].mode;
                all_pairs(&|i, j| apart(i, j) || below(i, j) || below(j, i))
            }
        }
    }

    fn cost(&self, plan: &[Placed]) -> i64 {
        let mut total = self.makespan_cost * plan.iter().map(|task| task.end).max().unwrap();
        for (job, task) in self.jobs.iter().zip(plan) {
            let measures = [task.end, task.end - task.start, task.mode, (task.end - job.due).max(0)];
            total += job.costs.iter().zip(measures).map(|(weight, measure)| weight * measure).sum::<i64>();
        }
        total
    }

    /// The least cost of the plans that begin with `plan`.
    fn brute_force(&self, plan: &mut Vec<Placed>) -> Option<i64> {
        let mut lags = self.lags.iter().filter(|lag| lag.from.max(lag.to) < plan.len());
        if !lags.all(|lag| (lag.least..=lag.most).contains(&(plan[lag.to].start - plan[lag.from].end))) {
            return None;
        }
        let Some(job) = self.jobs.get(plan.len()) else {
            return if self.has_room(plan) { Some(self.cost(plan)) } else { None };
        };
        let mut costs = Vec::new();
        for start in job.release..=LATEST_START {
            for end in start + job.shortest..=start + job.longest {
                for mode in 0..=1 {
                    plan.push(Placed { start, end, mode });
                    costs.extend(self.brute_force(plan));
                    plan.pop();
                }
            }
        }
        costs.into_iter().min()
    }

    fn share(&self, model: &mut Model, tasks: &[Interval], modes: &[IntVar], unit: i64) {
        let places = || 0..tasks.len();
        let demand = |i: usize| self.jobs[i].demand;
        let in_mode = |mode: i64| places().map(move |i| Task::from(&tasks[i]).only_if(modes[i].eq(mode)));
        let constraint = match self.resource {
            Resource::Machine => c::disjunctive(tasks),
            Resource::StrictMachine => c::disjunctive_strict(tasks),
            Resource::OptionalTasks => c::disjunctive(in_mode(1)),
            Resource::TwoMachines => c::disjunctive(in_mode(0)).and(c::disjunctive(in_mode(1))),
            Resource::Pairs => {
                let pairs = places().flat_map(|j| (0..j).map(move |i| (&tasks[i], &tasks[j])));
                Constraint::all(pairs.map(|(a, b)| a.before(b).or(b.before(a))))
            }
            Resource::Setups => c::disjunctive_with_setups(tasks, |from, to| setup(from, to) * unit),
            Resource::Cumulative => c::cumulative(places().map(|i| tasks[i].demand(demand(i))), CAPACITY),
            Resource::VariableDemands => {
                c::cumulative(places().map(|i| tasks[i].demand(modes[i] + demand(i))), modes[0] + CAPACITY)
            }
            Resource::Reservoir => {
                let events = |i: usize| {
                    [Event::new(tasks[i].start(), -demand(i)), Event::new(tasks[i].end(), self.stock_gain(i))]
                };
                c::reservoir(2, places().flat_map(events), 0..=CAPACITY)
            }
            Resource::Rectangles => c::diffn(
                places()
                    .map(|i| Rectangle::new(tasks[i].start(), modes[i] * unit, tasks[i].length(), demand(i) * unit)),
            ),
        };
        model.post(constraint);
    }

    /// The model with `unit` ticks for each unit of time.
    fn model(&self, unit: i64, order: Order) -> Model {
        let mut model = Model::new();
        let (mut tasks, mut modes, mut costs) = (Vec::new(), Vec::new(), Vec::<Expr>::new());
        for job in &self.jobs {
            let length = model.int("", job.shortest * unit..=job.longest * unit);
            let task = model.interval("", job.release * unit..=LATEST_START * unit, length);
            let mode = model.int("", 0..=1);
            let tardiness = max([task.end() - job.due * unit, 0.into()]);
            let measures = [task.end(), length.into(), mode * unit, tardiness];
            costs.extend(measures.into_iter().zip(job.costs).map(|(measure, weight)| measure * weight));
            tasks.push(task);
            modes.push(mode);
        }
        for lag in &self.lags {
            let gap = tasks[lag.to].start() - tasks[lag.from].end();
            model.post(gap.clone().ge(lag.least * unit).and(gap.le(lag.most * unit)));
        }
        self.share(&mut model, &tasks, &modes, unit);
        model.minimize(max(tasks.iter().map(Interval::end)) * self.makespan_cost + sum(costs));
        if let Some((variables, values)) = order {
            let times = tasks.iter().flat_map(|task| [Expr::from(task.start()), task.length()]);
            model.branch(Branching::new(times, variables, values));
        }
        model
    }
}

const LEARNERS: [Learner; 5] =
    [Learner::Auto, Learner::Clauses, Learner::None, Learner::Backjumping, Learner::DynamicBacktracking];
const UNITS: [i64; 3] = [1, 1000, 3_600_000];
/// Stepping through one unit of the finest clock would take many times as much.
const MOST_FAILURES: u64 = 100_000;
const MOST_WORK: u64 = 50_000_000;

/// Checks the optimum in each of the units, and gives the work that it took.
fn solve_in_each_unit(problem: &Problem, optimum: Option<i64>, order: Order, options: Options) -> [u64; 3] {
    UNITS.map(|unit| {
        let options = options.clone().limits(Limits::new().failures(MOST_FAILURES).solutions(2000));
        let mut solver = problem.model(unit, order).solver_with(options.clone()).unwrap();
        let (answer, work) = (solver.solve(), solver.statistics().work);
        let story = format!("unit {unit}, work {work}, {order:?}, {options:?}, {problem:?}");
        assert!(answer.status.is_proved() && work < MOST_WORK, "{story}");
        assert_eq!(answer.solution.and_then(|best| best.objective()), optimum.map(|cost| cost * unit), "{story}");
        work
    })
}

#[test]
fn the_work_of_random_schedules_grows_no_faster_than_the_logarithm_of_the_unit() {
    let searches = [
        (None, Options::new()),
        (None, Options::new().heuristic(Heuristic::ConflictOrdering)),
        (Some((VarOrder::Input, ValueOrder::Min)), Options::new()),
        (Some((VarOrder::DomWDeg, ValueOrder::Max)), Options::new()),
    ];
    let (mut totals, mut feasible) = ([0; 3], 0);
    for seed in 0..30 {
        let problem = Problem::draw(RESOURCES[seed % RESOURCES.len()], 3, &mut Random::seed_from_u64(seed as u64));
        let optimum = problem.brute_force(&mut Vec::new());
        feasible += usize::from(optimum.is_some());
        for (place, (order, options)) in searches.iter().cloned().enumerate() {
            let learner = LEARNERS[(seed + seed / RESOURCES.len() + place) % LEARNERS.len()];
            let works = solve_in_each_unit(&problem, optimum, order, options.learner(learner));
            totals = std::array::from_fn(|unit| totals[unit] + works[unit]);
        }
    }
    assert!(feasible >= 15, "only {feasible} problems have a solution");
    // The logarithms of the two fine units are as 1 to 2.2.
    assert!(10 * totals[2] <= 22 * totals[1], "{totals:?}");
}

/// No bound proves the optimum, since the lengths can trade time without changing the objective.
#[test]
fn idle_time_is_proved_least_under_every_learner() {
    let job = |release, shortest, longest| Job { release, shortest, longest, demand: 2, due: 0, costs: [0, -1, 0, 0] };
    for resource in [Resource::Machine, Resource::VariableDemands, Resource::Rectangles] {
        let jobs = vec![job(2, 1, 3), job(1, 2, 4), job(1, 1, 2)];
        let problem = Problem { resource, jobs, lags: Vec::new(), makespan_cost: 1 };
        let optimum = problem.brute_force(&mut Vec::new());
        for learner in LEARNERS {
            for order in [None, Some((VarOrder::Input, ValueOrder::Min))] {
                solve_in_each_unit(&problem, optimum, order, Options::new().learner(learner));
            }
        }
    }
}

#[test]
fn leaps_over_creeping_solutions_end_where_the_order_would() {
    const LATEST: i64 = 10_000_000;

    for learner in LEARNERS {
        let mut model = Model::new();
        let [x, y] = ["x", "y"].map(|name| model.int(name, 0..=LATEST));
        model.post((x + y).le(LATEST + 7));
        model.maximize(x + y);
        model.branch(Branching::new([x, y], VarOrder::Input, ValueOrder::Min));
        let options = Options::new().learner(learner).limits(Limits::new().solutions(200));
        let answer = model.solver_with(options).unwrap().solve();
        let best = answer.solution.unwrap();
        assert_eq!((answer.status, best[x], best[y]), (Status::Complete, 7, LATEST), "{learner:?}");
    }
}

#[test]
fn leaps_within_rounds_of_lns_lose_no_optimum() {
    // The tasks must follow each other, and the search order makes each solution better by 1.
    let mut model = Model::new();
    let (starts, lengths) = (model.ints("start", 3, 0..=13_000), [2000, 3000, 1000]);
    let end = model.int("end", 0..=30_000);
    model.post(c::disjunctive(starts.iter().zip(lengths).map(|(start, length)| Task::new(start, length))));
    model.post(end.eq(max(starts.iter().zip(lengths).map(|(&start, length)| start + length))));
    model.minimize(end);
    model.branch(Branching::new(&starts, VarOrder::DomWDeg, ValueOrder::Max));
    for learner in crate::agreement::LEARNERS {
        let options =
            Options::new().learner(learner).relaxation(conche::LpMode::Off).lns(conche::Neighborhood::random());
        let answer = model.solver_with(options).unwrap().solve();
        assert_eq!((answer.status, answer.solution.unwrap()[end]), (Status::Complete, 6000), "{learner:?}");
    }
}
