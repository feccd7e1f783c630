//! The models of large neighbourhood search: the solution that one is cut from solves it, and any solution of it
//! becomes a solution of the whole.

use std::sync::Arc;

use conche_engine::{Atom, Engine};
use conche_local::{LargeNeighborhoods, Pattern, RoundResult, SearchSpace};
use conche_model::constraints::{self as c, Task};
use conche_model::{Assignment, Calendar, Checker, Constraint, Expr, Global, IntVar, Kind, Machine, Model};
use conche_presolve::{Settings, presolve};
use conche_search::learn::ClauseLearning;
use conche_search::moves::DepthFirst;
use conche_search::strategy::{Brancher, ValueOrder, VarOrder};
use conche_search::{Goal, Limits, Outcome, Search, Verdict};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn any_solution(model: &Model, values: ValueOrder, seed: u64) -> Option<Assignment> {
    let mut engine = Engine::new();
    let bindings = conche_lower::lower_as_written(model, &mut engine, |_| Atom::TRUE).unwrap();
    let views: Vec<_> = engine.vars().map(|var| var.view()).collect();
    // A total of setups that is guessed first is hard to meet, so there the variables go as they were declared.
    let is_total = |kind: &Kind| matches!(kind.as_global(), Some(Global::TotalSetup { .. }));
    let (order, failures) =
        if model.constraints().iter().any(is_total) { (VarOrder::Input, 100) } else { (VarOrder::Smallest, 2000) };
    let mut search = Search::new(engine);
    search.set_seed(seed);
    search.set_learner(Box::new(ClauseLearning::new()));
    search.set_move(Box::new(DepthFirst::new(Brancher::new(views, order, values))));
    search.set_limits(Limits::new().failures(failures));
    search.begin(Goal::satisfy());
    let mut solution = Assignment::new(model);
    (search.advance(Verdict::accept) == Outcome::Solution).then(|| bindings.read(search.state(), &mut solution))?;
    Some(solution)
}

fn job_shop(random: &mut Random, jobs: usize, is_pairwise: bool) -> Model {
    let (mut model, horizon) = (Model::new(), 40 * jobs as i64);
    let (makespan, mut machines) = (model.int("makespan", 0..=horizon), vec![Vec::new(); 4]);
    for _ in 0..jobs {
        let (mut order, mut end) = ([0, 1, 2, 3], Expr::from(0));
        order.shuffle(random);
        for machine in order {
            let (start, duration) = (model.int("start", 0..=horizon), random.random_range(1..=9));
            model.post(std::mem::replace(&mut end, start + duration).le(start));
            machines[machine].push((start, duration));
        }
        model.post(end.le(makespan));
    }
    for tasks in machines {
        if !is_pairwise {
            model.post(c::disjunctive(tasks.iter().map(|&(start, duration)| Task::new(start, duration))));
            continue;
        }
        for (place, a) in tasks.iter().enumerate() {
            for b in &tasks[..place] {
                let orders = [(a, b), (b, a)].map(|(first, second)| {
                    let is_first = model.bool("first");
                    model.set_output(is_first, false);
                    model.post(is_first.iff((first.0 + first.1).le(second.0)));
                    is_first
                });
                model.post(Constraint::any(orders));
            }
        }
    }
    model.minimize(makespan);
    model
}

/// Tasks with modes, options and ends of their own, on a cumulative resource and a machine, with lateness to pay.
fn project(random: &mut Random) -> Model {
    let mut model = Model::new();
    let (mut on_machine, mut on_crew, mut ends, mut cost) =
        (Vec::new(), Vec::new(), Vec::<IntVar>::new(), Expr::from(0));
    for task in 0..12 {
        let (start, end, late) = (model.int("start", 0..=90), model.int("end", 0..=99), model.int("late", 0..=99));
        let (mode, duration, demand) = (model.int("mode", 0..=2), model.int("time", 0..=6), model.int("demand", 0..=3));
        let is_outsourced = model.bool("outsourced");
        model.post(c::element(mode, [0; 3].map(|_| random.random_range(0..=6)), duration));
        model.post(c::element(mode, [0; 3].map(|_| random.random_range(0..=3)), demand));
        model.post(end.eq(start + duration));
        model.post(late.ge(end - random.random_range(0..=20)));
        if task > 0 && random.random() {
            model.post(ends[random.random_range(0..task)].le(start));
        }
        on_machine.push(Task::new(start, duration).demand(0).only_if(!is_outsourced));
        on_crew.push(Task::new(start, duration).demand(demand));
        cost += late + 5 * is_outsourced + mode;
        ends.push(end);
    }
    model.post(if random.random() { c::disjunctive(on_machine) } else { c::disjunctive_strict(on_machine) });
    let crew = model.int("crew", 4..=random.random_range(4..=5));
    model.post(c::cumulative(on_crew, crew));
    model.minimize(cost + crew);
    model
}

/// Two machines with setups whose detours may be quicker, one that pauses and one that closes.
fn plant(random: &mut Random, count: usize) -> Model {
    let (mut model, horizon) = (Model::new(), 30 * count as i64);
    let (breaks, never) = (Calendar::new((9..horizon).step_by(20).map(|at| at..at + 3)), Calendar::default());
    let (mut options, mut cost, shortest) = ([Vec::new(), Vec::new()], Expr::from(0), random.random_range(0..8).min(1));
    for _ in 0..count {
        let works = [&breaks, &never].map(|breaks| (random.random_range(shortest..=4), breaks));
        let task = model.pausing_alternatives("task", 0..=horizon, works);
        cost += task.interval.lateness(random.random_range(0..=30));
        options.iter_mut().zip(task.options).for_each(|(options, option)| options.push(option));
    }
    model.post(c::avoid(&options[1], &breaks));
    for options in &options {
        let [times, costs] =
            [(); 2].map(|()| [[0; 3]; 3].map(|row| row.map(|_| random.random_range(0..=3_i64).pow(2))));
        let machine = Machine::new(options).setups((0..count).map(|task| task % 3), times);
        let machine = if random.random() { machine.between_all_pairs() } else { machine };
        model.post(&machine);
        cost += machine.total_setup_time() + machine.total_setup_cost(costs);
        if random.random_ratio(1, 4) {
            cost += model.neighbors("machine", &machine).first;
        }
    }
    model.minimize(cost);
    model
}

/// The same plant with its tasks far apart and on each machine in turn, which is easy to solve.
fn spread_out(plant: &Model) -> Model {
    let mut spread = plant.clone();
    let is_start = |var: &IntVar| plant.variables()[var.index()].bounds.1 > 100;
    for (start, time) in plant.outputs().filter(is_start).zip((0..).step_by(20)) {
        spread.post(start.eq(time));
    }
    let is_choice = |var: &IntVar| plant.variables()[var.index()].bounds == (0, 1);
    for (choice, place) in plant.outputs().filter(is_choice).zip(0..) {
        spread.post(choice.eq(place % 2));
    }
    spread
}

fn routes(random: &mut Random) -> Model {
    let mut model = Model::new();
    let (next, legs, loads) =
        (model.ints("next", 12, 0..=11), model.ints("leg", 12, 0..=9), model.ints("load", 12, 0..=12));
    model.post(c::circuit(&next));
    for tail in 0..12 {
        model.post(c::element(next[tail], [0; 12].map(|_| random.random_range(0..=9)), legs[tail]));
        for head in (3..12).filter(|&head| head != tail) {
            model.post(next[tail].eq(head as i64).implies(loads[head].ge(loads[tail] + 1 + head as i64 % 3)));
        }
    }
    model.minimize(legs.iter().sum::<Expr>());
    model
}

fn bins(random: &mut Random) -> Model {
    let mut model = Model::new();
    let (items, used) = (model.ints("bin", 14, 0..=7), model.bools("used", 8));
    let sizes: Vec<i64> = items.iter().map(|_| random.random_range(2..=7)).collect();
    for (bin, &is_used) in (0..).zip(&used) {
        let mut load = Expr::from(0);
        for (item, size) in items.iter().zip(&sizes) {
            let (is_in, as_int) = (model.bool("in"), model.int("in", 0..=1));
            model.post(is_in.iff(item.eq(bin)));
            model.post(as_int.eq(is_in));
            load += *size * as_int;
        }
        model.post(load.le(14 * is_used));
    }
    model.minimize(used.iter().sum::<Expr>());
    model
}

#[test]
fn every_solution_of_a_round_is_one_of_the_whole() {
    for &pattern in Pattern::ALL {
        let mut changes = 0;
        for seed in 0..19 {
            let random = &mut Random::seed_from_u64(seed);
            let model = match seed % 5 {
                _ if seed >= 15 => plant(random, 12),
                0 | 1 => job_shop(random, 5, seed % 5 == 1),
                2 => project(random),
                3 => routes(random),
                _ => bins(random),
            };
            let model = if seed % 2 == 0 { presolve(&model, &Settings::default()).unwrap().model } else { model };
            let space = Arc::new(SearchSpace::new(&model).unwrap());
            let Some(mut search) = LargeNeighborhoods::new(space, &[pattern], seed) else { continue };
            let first = if seed >= 15 { spread_out(&model) } else { model.clone() };
            search.start_from(any_solution(&first, ValueOrder::Min, seed).unwrap());
            for count in 0..25 {
                let (round, before) = (search.open(), search.best().unwrap().1);
                let mut origin = Assignment::new(round.model());
                round.origin().for_each(|(var, value)| origin.set(var, value));
                assert_eq!(Checker::default().check(round.model(), &origin), Ok(()), "{pattern:?}, seed {seed}");

                let mut result = RoundResult::default();
                result.solution = any_solution(round.model(), [ValueOrder::Random, ValueOrder::Min][count % 2], seed);
                result.is_exhausted = count % 3 > 0;
                let differs = |found: &Assignment| round.origin().any(|(var, value)| found.get(var) != value);
                changes += usize::from(result.solution.as_ref().is_some_and(differs));
                search.close(round, &result);
                let (solution, value) = search.best().unwrap();
                assert_eq!(Checker::default().check(&model, solution), Ok(()), "{pattern:?}, seed {seed}");
                assert!(value <= before && solution.sum(model.objective().unwrap().expr()) == Some(value));
            }
        }
        assert!(changes >= 20, "{pattern:?} changed only {changes} solutions");
    }
}

#[test]
fn a_window_of_a_large_schedule_is_a_small_model() {
    let model = job_shop(&mut Random::seed_from_u64(0), 150, false);
    let space = Arc::new(SearchSpace::new(&model).unwrap());
    let mut search = LargeNeighborhoods::new(space, &[Pattern::TimeWindow], 0).unwrap();
    search.start_from(any_solution(&model, ValueOrder::Min, 0).unwrap());
    for _ in 0..20 {
        assert!(search.open().model().var_count() < model.var_count() / 10);
    }
}

#[test]
fn a_window_posts_setups_on_few_tasks() {
    let (mut model, random) = (Model::new(), &mut Random::seed_from_u64(0));
    let tasks: Vec<_> = (0..300).map(|_| model.interval("task", 0..=9000, random.random_range(1..=9))).collect();
    let machine = Machine::new(&tasks).setups((0..300).map(|task| task % 2), [[0, 5], [7, 1]]);
    model.post(&machine);
    model.minimize(machine.total_setup_time());
    let space = Arc::new(SearchSpace::new(&model).unwrap());
    let mut search = LargeNeighborhoods::new(space, &[Pattern::TimeWindow], 0).unwrap();
    search.start_from(any_solution(&model, ValueOrder::Min, 0).unwrap());
    for _ in 0..20 {
        assert!(search.open().model().var_count() < model.var_count() / 5);
    }
}
