//! A flexible job shop with setups. Each step of a job can run on one of a few machines, at different speeds. A machine
//! needs time to change from one family of products to another. Finish everything as early as possible.

mod data;

use conche::constraints::disjunctive_with_setups;
use conche::expressions::max;
use conche::{Interval, Model, Options};

const JOBS: usize = 20;
const STEPS: usize = 8;
const MACHINES: usize = 10;
const FAMILIES: usize = 5;
const HORIZON: i64 = 2000;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = data::Random::new()?;
    let changeover: [[i64; FAMILIES]; FAMILIES] =
        std::array::from_fn(|from| std::array::from_fn(|to| if from == to { 0 } else { random.within(5..=10) }));

    let mut model = Model::new();
    // For each machine, what it may be given: a job, and the time that a step of that job would take there.
    let mut offers: Vec<Vec<(usize, Interval)>> = vec![Vec::new(); MACHINES];
    let mut last_steps = Vec::new();
    for job in 0..JOBS {
        let mut previous: Option<Interval> = None;
        for place in 0..STEPS {
            let first_machine = random.below(MACHINES);
            let durations: Vec<i64> = (0..random.within(1..=3)).map(|_| random.within(5..=30)).collect();
            let step = model.alternatives(&format!("job {job} step {place}"), 0..=HORIZON, durations);
            for (offset, option) in step.options.into_iter().enumerate() {
                offers[(first_machine + offset) % MACHINES].push((job, option));
            }
            if let Some(previous) = previous {
                model.post(previous.before(&step.interval));
            }
            previous = Some(step.interval);
        }
        last_steps.extend(previous);
    }
    for offers in &offers {
        let family = |place: usize| offers[place].0 % FAMILIES;
        let intervals = offers.iter().map(|(_, interval)| interval);
        model.post(disjunctive_with_setups(intervals, |from, to| changeover[family(from)][family(to)]));
    }
    model.minimize(max(last_steps.iter().map(Interval::end)));

    let answer = model.solver_with(Options::new().limits(data::limits()?))?.solve();
    let schedule = answer.solution.ok_or("no schedule was found")?;
    for (machine, offers) in offers.iter().enumerate() {
        let taken = offers.iter().filter(|(_, interval)| schedule.get(interval.is_present()) == Some(1));
        let mut starts: Vec<(i64, usize)> = taken.map(|(job, interval)| (schedule[interval.start()], *job)).collect();
        starts.sort();
        let starts: Vec<String> = starts.iter().map(|(start, job)| format!("{job}@{start}")).collect();
        println!("machine {machine}: {}", starts.join(" "));
    }
    println!("makespan {} ({:?})", schedule.objective().ok_or("there is no objective")?, answer.status);
    Ok(())
}
