//! Tasks on resources, and rectangles.

use conche::constraints::{Rectangle, Task, avoid, cumulative, diffn, disjunctive, disjunctive_with_setups};
use conche::expressions::{element, max, sum};
use conche::{Alternatives, Calendar, Machine, Model};

use super::{Random, weighted};

pub(super) fn job_shop(model: &mut Model, random: &mut Random, jobs: usize, machines: usize) {
    let horizon = 99 * (jobs * machines) as i64;
    let (mut queues, mut ends) = (vec![Vec::new(); machines], Vec::new());
    for _ in 0..jobs {
        let steps: Vec<_> = (0..machines).map(|_| model.interval("", 0..=horizon, random.within(1..=99))).collect();
        for pair in steps.windows(2) {
            model.post(pair[0].before(&pair[1]));
        }
        ends.push(steps[machines - 1].end());
        for (machine, step) in random.permutation(machines).into_iter().zip(steps) {
            queues[machine].push(step);
        }
    }
    for queue in &queues {
        model.post(disjunctive(queue));
    }
    model.minimize(max(ends));
}

/// Each of a job's five steps runs on one of two machines. A change of job takes up to `setup`.
pub(super) fn flexible_shop(model: &mut Model, random: &mut Random, jobs: usize, setup: usize) {
    let (mut queues, mut ends) = (vec![Vec::new(); 6], Vec::new());
    for job in 0..jobs {
        let steps: Vec<_> = (0..5).map(|_| model.alternatives("", 0..=3000, random.list(2, 5..=30))).collect();
        for pair in steps.windows(2) {
            model.post(pair[0].interval.before(&pair[1].interval));
        }
        ends.push(steps[4].interval.end());
        for step in steps {
            for (machine, option) in random.permutation(6).into_iter().zip(step.options) {
                queues[machine].push((job, option));
            }
        }
    }
    for queue in &queues {
        let options = queue.iter().map(|(_, option)| option);
        if setup == 0 {
            model.post(disjunctive(options));
        } else {
            model.post(disjunctive_with_setups(options, |i, j| queue[i].0.abs_diff(queue[j].0).min(setup) as i64));
        }
    }
    model.minimize(max(ends));
}

/// Orders of three steps, each on one of three machines with setups. Work pauses at noon and stops at night, and seven
/// operators serve the nine machines.
pub(super) fn plant(model: &mut Model, random: &mut Random, orders: usize) {
    let daily = |from: i64, to: i64| Calendar::new((0..40).map(|day| 1440 * day + from..1440 * day + to));
    let (noons, nights, setups) = (daily(480, 510), daily(960, 1440), [(); 4].map(|()| random.list(4, 0..=40)));
    let (mut steps, mut families, mut delays): (Vec<Alternatives>, Vec<usize>, Vec<_>) = Default::default();
    for order in 0..orders {
        for stage in 0..3 {
            let step =
                model.pausing_alternatives("", 0..=50_000, random.list(3, 50..=150).into_iter().map(|it| (it, &noons)));
            if stage > 0 {
                model.post(steps[steps.len() - 1].interval.before(&step.interval));
            }
            steps.push(step);
        }
        families.push(order % 4);
        delays.push(random.within(1..=3) * steps[steps.len() - 1].interval.lateness(random.within(400..=3000)));
    }
    for machine in 0..9 {
        let options = steps.iter().skip(machine / 3).step_by(3).map(|step| &step.options[machine % 3]);
        model.post(&Machine::new(options).setups(families.iter().copied(), &setups));
    }
    model.post(avoid(steps.iter().map(|step| &step.interval), &nights));
    model.post(cumulative(steps.iter().map(|step| &step.interval), 7));
    model.minimize(sum(delays));
}

/// Tasks with precedences on four cumulative resources.
pub(super) fn project(model: &mut Model, random: &mut Random, count: usize) {
    let tasks: Vec<_> = (0..count).map(|_| model.interval("", 0..=10 * count as i64, random.within(1..=10))).collect();
    for later in 4..count {
        model.post(tasks[random.below(later)].before(&tasks[later]));
    }
    for _ in 0..4 {
        model.post(cumulative(tasks.iter().map(|task| task.demand(random.within(0..=9))), 18));
    }
    model.minimize(max(tasks.iter().map(|task| task.end())));
}

/// Tasks with precedences, each of which is done sooner by a larger crew.
pub(super) fn crews(model: &mut Model, random: &mut Random, count: usize) {
    let (crews, mut tasks) = (model.ints("crew", count, 1..=3), Vec::new());
    for &crew in &crews {
        let effort = random.within(6..=30);
        tasks.push(model.interval("", 0..=30 * count as i64, element(crew - 1, [1, 2, 3].map(|size| effort / size))));
    }
    for later in 4..count {
        model.post(tasks[random.below(later)].before(&tasks[later]));
    }
    model.post(cumulative(tasks.iter().zip(crews).map(|(task, crew)| task.demand(crew)), 8));
    model.minimize(sum(tasks.iter().map(|task| task.end())));
}

/// Weighted tardiness on one machine.
pub(super) fn tardiness(model: &mut Model, random: &mut Random, count: usize) {
    let horizon = 20 * count as i64;
    let tasks: Vec<_> = (0..count).map(|_| model.interval("", 0..=horizon, random.within(1..=20))).collect();
    model.post(disjunctive(&tasks));
    let delays: Vec<_> = tasks.iter().map(|task| (task.end() - random.within(0..=horizon / 3)).max(0)).collect();
    model.minimize(weighted(&random.list(count, 1..=9), delays));
}

pub(super) fn strip_packing(model: &mut Model, random: &mut Random, count: usize) {
    let (mut rectangles, mut tops) = (Vec::new(), Vec::new());
    for _ in 0..count {
        let (width, height) = (random.within(3..=12), random.within(3..=12));
        let (x, y) = (model.int("", 0..=20 - width), model.int("", 0..=12 * count as i64));
        rectangles.push(Rectangle::new(x, y, width, height));
        tops.push(y + height);
    }
    model.post(diffn(rectangles));
    model.minimize(max(tops));
}

/// Tasks on one crew, each of which takes longer the later it starts.
pub(super) fn deteriorating(model: &mut Model, random: &mut Random, count: usize) {
    let task = |_| {
        let start = model.int("", 0..=3000);
        Task::new(start, random.within(5..=30) + start / random.within(40..=120)).demand(random.within(1..=4))
    };
    let tasks: Vec<Task> = (0..count).map(task).collect();
    model.post(cumulative(&tasks, 8));
    model.minimize(max(tasks.iter().map(|task| task.start.clone() + &task.duration)));
}
