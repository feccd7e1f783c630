//! Plans a project, and plans it again when part of a crew is called away. What has started stays, and the rest
//! should move little and still end early. One solver does both, and keeps what it has learnt.

mod data;

use conche::constraints::{Task, cumulative};
use conche::expressions::{max, sum};
use conche::{Interval, Limits, Model, Objective, Options};

const TASKS: usize = 90;
const CREWS: usize = 4;
const CREW_SIZE: i64 = 16;
const HORIZON: i64 = 600;
/// The day on which we hear of it, and the days for which six of the first crew are away.
const TODAY: i64 = 20;
const AWAY: (i64, i64) = (30, 60);
/// A day on the end of the project counts as much as moving this many tasks by a day.
const PRICE_OF_A_DAY: i64 = 20;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = data::Random::new()?;
    let mut model = Model::new();
    let mut tasks: Vec<Interval> = Vec::new();
    let mut work: Vec<Vec<Task>> = vec![Vec::new(); CREWS];
    for number in 0..TASKS {
        let task = model.interval(&format!("task {number}"), 0..=HORIZON, random.within(1..=10));
        for _ in (0..2).filter(|_| number >= 10) {
            model.post(tasks[random.below(number)].before(&task));
        }
        work.iter_mut().for_each(|crew| crew.push(task.demand(random.within(-4..=9).max(0))));
        tasks.push(task);
    }
    for crew in &work {
        model.post(cumulative(crew, CREW_SIZE));
    }
    let end = model.define("end", max(tasks.iter().map(Interval::end)));
    model.minimize(end);

    // Unlike a time limit, this one gives the same plan in every run.
    let mut solver = model.solver_with(Options::new().limits(Limits::new().failures(5000)))?;
    let plan = solver.solve().solution.ok_or("no plan was found")?;
    let starts: Vec<_> = tasks.iter().map(|task| (task.start(), plan[task.start()])).collect();
    println!("plan {:?} ends on day {}", starts.iter().map(|start| start.1).collect::<Vec<_>>(), plan[end]);

    for &(start, planned) in &starts {
        solver.post(if planned < TODAY { start.eq(planned) } else { start.ge(TODAY) })?;
    }
    work[0].push(Task::new(AWAY.0, AWAY.1 - AWAY.0).demand(6));
    solver.post_named("six of the first crew are away", cumulative(&work[0], CREW_SIZE))?;
    let upheaval = sum(starts.iter().map(|&(start, planned)| (start - planned).abs()));
    solver.set_objective(Objective::minimize(upheaval + PRICE_OF_A_DAY * end))?;
    solver.set_hints(starts.iter().copied())?;
    solver.set_limits(data::limits()?);

    let answer = solver.solve();
    let new_plan = answer.solution.ok_or("no new plan was found")?;
    for (number, &(start, planned)) in starts.iter().enumerate() {
        if new_plan[start] != planned {
            println!("task {number} moves from day {planned} to day {}", new_plan[start]);
        }
    }
    println!("the project now ends on day {}", new_plan[end]);
    println!("cost {} ({:?})", new_plan.objective().ok_or("there is no objective")?, answer.status);
    Ok(())
}
