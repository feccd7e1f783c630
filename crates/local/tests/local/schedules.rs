//! The serial generation scheme, against the definitions of the constraints.

use std::sync::Arc;

use conche_local::{SearchSpace, SerialScheme};
use conche_model::constraints::{self as c, Task};
use conche_model::{Assignment, Checker, Constraint, IntVar, Model};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn best_schedule(model: &Model) -> Option<Vec<(IntVar, i64)>> {
    SerialScheme::new(Arc::new(SearchSpace::new(model).unwrap()), 0)?.run(100_000)
}

#[test]
fn the_schedule_is_feasible_and_no_task_can_start_sooner() {
    for seed in 0..50 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let starts = model.ints("start", 12, 0..=200);
        let lengths: Vec<i64> = starts.iter().map(|_| random.random_range(1..=6)).collect();
        for task in 1..12 {
            let before = random.random_range(0..task);
            model.post(starts[task].ge(if task % 2 == 0 { starts[before] + lengths[before] } else { 3.into() }));
        }
        let tasks = || starts.iter().zip(&lengths).map(|(start, &length)| Task::new(start, length));
        model.post(c::cumulative(tasks().map(|task| task.demand(random.random_range(1..=3))), 4));
        model.post(c::disjunctive(tasks().step_by(3).chain([Task::new(5, 4)])));

        let mut values = Assignment::new(&model);
        let schedule = best_schedule(&model).unwrap();
        schedule.iter().for_each(|&(start, time)| values.set(start, time));
        assert_eq!(Checker::default().check(&model, &values), Ok(()), "seed {seed}");
        for &(start, time) in &schedule {
            let mut sooner = values.clone();
            sooner.set(start, time - 1);
            assert!(Checker::default().check(&model, &sooner).is_err(), "seed {seed}");
        }
    }
}

#[test]
fn a_cycle_or_a_task_beyond_the_capacity_gives_none() {
    for (demand, has_cycle) in [(5, false), (1, true)] {
        let mut model = Model::new();
        let (a, b) = (model.int("a", 0..=9), model.int("b", 0..=9));
        model.post(c::cumulative([Task::new(a, 2).demand(demand), Task::new(b, 2)], 4));
        model.post(a.le(b));
        model.post(if has_cycle { b.le(a + 5) } else { Constraint::constant(true) });
        assert!(best_schedule(&model).is_none());
    }
}
