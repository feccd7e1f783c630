//! Schedules Fisher and Thompson's 6x6 job shop in the least time, which is 55, and draws the schedule.

use conche::Model;
use conche::constraints::{Task, disjunctive};

/// The steps of each job, in order: a machine and a duration.
const JOBS: [[(usize, i64); 6]; 6] = [
    [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
    [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
    [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
    [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
    [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
    [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let horizon = JOBS.as_flattened().iter().map(|step| step.1).sum();
    let mut model = Model::new();
    let makespan = model.int("makespan", 0..=horizon);
    let mut machines = vec![Vec::new(); 6];
    for (steps, job) in JOBS.iter().zip('A'..) {
        let starts = model.ints(&job.to_string(), steps.len(), 0..=horizon);
        for (index, &(machine, duration)) in steps.iter().enumerate() {
            model.post((starts[index] + duration).le(starts.get(index + 1).unwrap_or(&makespan)));
            machines[machine].push((job, starts[index], duration));
        }
    }
    for steps in &machines {
        model.post(disjunctive(steps.iter().map(|&(_, start, duration)| Task::new(start, duration))));
    }
    model.minimize(makespan);

    let answer = model.solver()?.solve();
    let schedule = answer.solution.ok_or("there is no schedule")?;
    for (machine, steps) in machines.iter().enumerate() {
        let job_at = |time| {
            steps.iter().find(|step| (0..step.2).contains(&(time - schedule[step.1]))).map_or('.', |step| step.0)
        };
        println!("machine {machine}  {}", (0..schedule[makespan]).map(job_at).collect::<String>());
    }
    println!("makespan {}{}", schedule[makespan], if answer.status.is_proved() { ", proved optimal" } else { "" });
    Ok(())
}
