//! Problems that are too large to list, but whose optimum is known.

use conche_model::constraints::{Task, batches, cumulative, disjunctive, element};
use conche_model::expressions::{max, sum};
use conche_model::{Calendar, Constraint, Interval, Machine, Model};
use conche_scheduling::Instance;
use conche_structure::Structure;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::{Outcome, searched};

fn shortest(mut model: Model, tasks: &[Interval], work: u64) -> Outcome {
    model.minimize(max(tasks.iter().map(Interval::end)));
    searched(&model, work).unwrap()
}

/// Each machine's time up to `horizon` is cut into tasks, and each task is tied to a later one. So the optimum is that.
fn planted_shop(machines: usize, each: usize, horizon: i64, random: &mut Random) -> (Model, Vec<Interval>) {
    let mut cuts = Vec::new();
    for machine in 0..machines {
        let mut times: Vec<i64> = (1..each).map(|_| random.random_range(1..horizon)).chain([0, horizon]).collect();
        times.sort_unstable();
        times.dedup();
        cuts.extend(times.windows(2).map(|pair| (pair[0], pair[1], machine)));
    }
    cuts.shuffle(random);
    let mut model = Model::new();
    let tasks: Vec<Interval> = cuts.iter().map(|cut| model.interval("", 0..=9 * horizon, cut.1 - cut.0)).collect();
    let mut is_tied = vec![false; cuts.len()];
    for (first, cut) in cuts.iter().enumerate() {
        let later = (0..cuts.len()).filter(|&it| !is_tied[it] && cuts[it].0 >= cut.1 && cuts[it].2 != cut.2);
        if let Some(second) = later.min_by_key(|&it| cuts[it].0) {
            is_tied[second] = true;
            model.post(tasks[first].before(&tasks[second]));
        }
    }
    for machine in 0..machines {
        model.post(disjunctive(tasks.iter().zip(&cuts).filter(|it| it.1.2 == machine).map(|it| it.0)));
    }
    (model, tasks)
}

#[test]
fn a_shop_that_can_be_loaded_fully_is() {
    let (model, tasks) = planted_shop(20, 100, 50_000, &mut Random::seed_from_u64(1));
    let outcome = shortest(model, &tasks, 3_000_000);
    assert_eq!((outcome.by_tabu, outcome.bound), (Some(50_000), Some(50_000)));
}

#[test]
fn a_flow_shop_of_two_machines_is_as_short_as_by_johnsons_rule() {
    let (mut random, mut model) = (Random::seed_from_u64(0), Model::new());
    let mut jobs: Vec<[i64; 2]> = (0..25).map(|_| [0; 2].map(|_| random.random_range(1..40))).collect();
    let steps: Vec<[Interval; 2]> =
        jobs.iter().map(|job| job.map(|length| model.interval("", 0..=2000, length))).collect();
    steps.iter().for_each(|[first, second]| _ = model.post(first.before(second)));
    (0..2).for_each(|machine| _ = model.post(disjunctive(steps.iter().map(|job| &job[machine]))));

    jobs.sort_by_key(|&[a, b]| if a < b { (0, a) } else { (1, -b) });
    let (_, optimum) =
        jobs.iter().fold((0, 0), |(first, second): (i64, i64), [a, b]| (first + a, second.max(first + a) + b));
    let outcome = shortest(model, steps.as_flattened(), 3_000_000);
    assert_eq!((outcome.by_lists, outcome.by_tabu), (Some(optimum), Some(optimum)));
}

#[test]
fn weighted_ends_on_one_machine_go_by_smiths_rule() {
    let (mut random, mut model) = (Random::seed_from_u64(0), Model::new());
    let mut jobs: Vec<(i64, i64)> = (0..15).map(|_| (random.random_range(1..20), random.random_range(1..6))).collect();
    let tasks: Vec<Interval> = jobs.iter().map(|job| model.interval("", 0..=500, job.0)).collect();
    model.post(disjunctive(&tasks));
    model.minimize(sum(tasks.iter().zip(&jobs).map(|(task, job)| job.1 * task.end())));

    jobs.sort_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)));
    let (_, optimum) = jobs.iter().fold((0, 0), |(now, cost), job| (now + job.0, cost + job.1 * (now + job.0)));
    let outcome = searched(&model, 3_000_000).unwrap();
    assert_eq!((outcome.by_lists, outcome.by_tabu), (Some(optimum), Some(optimum)));
}

/// Twelve tasks of 5 fill three machines, or a capacity of 3, up to 20.
#[test]
fn a_choice_is_read_however_it_is_written_and_bounded_by_its_work() {
    for form in 0..3 {
        let (mut model, mut tasks, mut users) = (Model::new(), Vec::new(), vec![Vec::new(); 3]);
        for _ in 0..12 {
            let task = model.interval("", 0..=99, 5);
            let (choice, flags) = (model.int("", 0..3), model.bools("", 3));
            if form == 1 {
                model.post(sum(&flags).eq(1));
            }
            for (machine, (users, &flag)) in users.iter_mut().zip(&flags).enumerate() {
                let is_chosen: Constraint = if form == 1 { flag.into() } else { choice.eq(machine as i64) };
                users.push(Task::from(&task).only_if(is_chosen));
            }
            tasks.push(task);
        }
        if form == 2 {
            model.post(cumulative(&tasks, 3));
        } else {
            users.into_iter().for_each(|users| _ = model.post(disjunctive(users)));
        }
        let outcome = shortest(model, &tasks, 100_000);
        assert_eq!((outcome.by_lists, outcome.bound), (Some(20), Some(20)), "form {form}");
    }
}

/// Three families of four tasks of 7 need two loads each of an oven for two.
#[test]
fn batches_are_filled() {
    let mut model = Model::new();
    let tasks: Vec<Interval> = (0..12).map(|_| model.interval("", 0..=99, 7)).collect();
    model.post(batches(&tasks, (0..12).map(|task| task % 3), 2));
    assert_eq!(shortest(model, &tasks, 1_000_000).by_lists, Some(3 * 2 * 7));
}

/// The tasks are due 10 apart, but for the last two, of which one must be early by its length.
#[test]
fn tasks_wait_where_it_costs_to_be_early() {
    let mut model = Model::new();
    let dues = [10, 20, 30, 40, 50, 50];
    let tasks = dues.map(|_| model.interval("", 0..=99, 4));
    model.post(disjunctive(&tasks));
    model.minimize(sum(tasks.iter().zip(dues).map(|(task, due)| task.earliness(due) + 3 * task.lateness(due))));
    assert_eq!(searched(&model, 2_000_000).unwrap().by_lists, Some(4));
}

#[test]
fn a_rule_on_neighbours_is_a_side_constraint() {
    let mut model = Model::new();
    let tasks: Vec<Interval> = (1..=6).map(|length| model.interval("", 0..=99, length)).collect();
    let machine = Machine::new(&tasks);
    model.post(&machine);
    let order = model.neighbors("", &machine);
    model.post(order.next[5].eq(0));
    model.minimize(sum(tasks.iter().map(Interval::end)));
    // The pair counts as one task of 7 for two, so the lengths come as 2, 3, 6, 1, 4, 5.
    assert_eq!(searched(&model, 2_000_000).unwrap().by_lists, Some(2 + 5 + 11 + 12 + 16 + 21));
}

/// The first option takes 3, and 8 with its pause. Only then is the length less 8 a duration or an index.
#[test]
fn a_mode_that_needs_its_pause_counts_in_the_bound() {
    for is_index in [false, true] {
        let (mut model, breaks) = (Model::new(), Calendar::new(std::iter::once(5..10)));
        let task = model.pausing_alternatives("", 0..=20, [(3, &breaks), (10, &breaks)]);
        let [other, third] = [(); 2].map(|()| model.interval("", 0..=99, 2));
        model.post(disjunctive([&task.interval, &other]));
        let (rest, entry) = (task.interval.length() - 8, model.int("", 0..=9));
        model.post(match is_index {
            true => element(rest, (0..8).map(|weight| weight * task.choice), entry),
            false => disjunctive([Task::new(task.interval.start(), rest), Task::from(&third)]),
        });
        model.minimize(task.choice);
        assert_eq!(Instance::new(&Structure::new(&model)).unwrap().lower_bound(), Some(0));
    }
}
