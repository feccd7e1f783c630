//! Tasks that cannot overlap.

use conche_model::Model;
use conche_model::constraints::{Task, cumulative, disjunctive};
use conche_presolve::Reduced;
use rand::{Rng, SeedableRng};

use crate::harness::{Random, check, count, has_implied, pick};

#[test]
fn cliques_of_disjunctions() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (starts, setup) = (model.ints("start", 4, 0..=5), model.int("setup", 0..=1));
        for (a, b) in (0..4).flat_map(|later| (0..later).map(move |earlier| (earlier, later))) {
            let [forth, back] = [(a, b), (b, a)].map(|(a, b)| {
                let end = starts[a] + pick(random, &[0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2]);
                if random.random_ratio(1, 8) { end + pick(random, &[1, 1, -1]) * setup } else { end }.le(starts[b])
            });
            if a + b == 1 {
                let orders = model.bools("order", 2);
                let second = pick(random, &[orders[1], orders[1], !orders[0]]);
                for (order, side) in [(orders[0], forth), (second, back)] {
                    model.set_output(order, random.random());
                    model.post(if random.random() { order.iff(side) } else { order.implies(side) });
                }
                model.post(orders[0].or(second));
            } else {
                model.post(forth.or(back));
            }
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..50).map(reduce).collect();
    assert!((10..45).contains(&count(&all, has_implied)));
}

#[test]
fn cliques_across_resources() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (starts, flag) = (model.ints("start", 4, 0..=5), model.int("flag", 0..=1));
        let durations = [(); 4].map(|()| random.random_range(1..=2));
        for _ in 0..5 {
            let tasks = starts.iter().zip(durations).map(|(&start, duration)| {
                let task = Task::new(start, duration).demand(random.random_range(1..=3));
                match random.random_range(0..30) {
                    0 => task.only_if(flag),
                    1 => task.demand(flag + 1),
                    2 => Task::new(start, flag + 1),
                    _ => task,
                }
            });
            let tasks: Vec<Task> = tasks.collect();
            model.post(match random.random_range(0..6) {
                0 => disjunctive(&tasks[1..]),
                1 => cumulative(tasks, flag + 3),
                _ => cumulative(tasks, 4),
            });
        }
        for (a, b) in [(0, 1), (1, 2)].into_iter().take(random.random_range(0..=2)) {
            model.post((starts[a] + random.random_range(1..=2)).le(starts[b]));
        }
        check(&model)
    };
    assert!(count(&(0..150).map(reduce).collect::<Vec<_>>(), has_implied) > 15);
}
