//! A week of a plant, and its plan again after a breakdown. Orders are cut, pressed and painted, each step on one of
//! three machines. It writes the charts to `plant.svg` and `plant_again.svg` in the temporary folder.

mod data;

use conche::constraints::{avoid, cumulative_over};
use conche::expressions::sum;
use conche::{Alternatives, Branching, Calendar, ChartRow, Interval, Machine, Model, Options, Solution};

const ORDERS: usize = 30;
const STAGES: [&str; 3] = ["saw", "press", "booth"];
const MACHINES: usize = 3;
/// Times are in minutes from Monday at midnight.
const HOUR: i64 = 60;
const DAY: i64 = 24 * HOUR;
const DAYS: i64 = 14;
/// The minutes from one colour to another.
const SETUPS: [[i64; 3]; 3] = [[0, 10, 20], [25, 0, 10], [40, 30, 0]];
/// The first press stops on Monday at 14:00, for five hours.
const BROKEN: usize = MACHINES;
const BREAKDOWN: std::ops::Range<i64> = 14 * HOUR..19 * HOUR;
/// To move a step counts as much as so many minutes of lateness.
const PRICE_OF_A_MOVE: i64 = 60;

fn daily(from: i64, to: i64) -> impl Iterator<Item = std::ops::Range<i64>> {
    (0..=DAYS).map(move |day| day * DAY + from..day * DAY + to)
}

fn solve(model: &Model) -> Result<Solution, Box<dyn std::error::Error>> {
    Ok(model.solver_with(Options::new().limits(data::limits()?))?.solve().solution.ok_or("no plan was found")?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut random, mut model) = (data::Random::new()?, Model::new());
    let (nights, lunches) =
        (Calendar::new(daily(-2 * HOUR, 6 * HOUR)), Calendar::new(daily(12 * HOUR, 12 * HOUR + 30)));
    let (mut steps, mut colours, mut delays): (Vec<Alternatives>, Vec<usize>, Vec<_>) = Default::default();
    for order in 0..ORDERS {
        colours.push(random.below(SETUPS.len()));
        for stage in 0..STAGES.len() {
            let works = (0..MACHINES).map(|_| (random.within(60..=150), &lunches));
            let step = model.pausing_alternatives(&format!("{order}"), 0..=DAYS * DAY, works);
            if stage > 0 {
                model.post(steps[steps.len() - 1].interval.before(&step.interval));
            }
            steps.push(step);
        }
        delays.push(random.within(1..=3) * steps[steps.len() - 1].interval.lateness(random.within(12..=36) * HOUR));
    }
    let machine = |number: usize| {
        let of_stage = steps.iter().skip(number / MACHINES).step_by(STAGES.len());
        Machine::new(of_stage.map(|step| &step.options[number % MACHINES])).setups(colours.iter().copied(), SETUPS)
    };
    let machines: Vec<Machine> = (0..STAGES.len() * MACHINES).map(machine).collect();
    machines.iter().for_each(|machine| _ = model.post(machine));
    let whole = || steps.iter().map(|step| &step.interval);
    model.post(avoid(whole(), &nights));
    // Each step needs an operator. The early shift has eight, and the late one six.
    let shifts = daily(6 * HOUR, 14 * HOUR).map(|it| (it, 8)).chain(daily(14 * HOUR, 22 * HOUR).map(|it| (it, 6)));
    model.post(cumulative_over(whole(), shifts));
    let lateness = model.define("lateness", sum(delays));
    model.minimize(lateness);

    let draw = |plan: &Solution, repair: &Calendar, file: &str| -> Result<(), Box<dyn std::error::Error>> {
        let row = |(number, machine): (usize, &Machine)| {
            let name = format!("{} {}", STAGES[number / MACHINES], number % MACHINES);
            let row = ChartRow::of_machine(name, machine).closed(&nights).closed(&lunches);
            if number == BROKEN { row.closed(repair) } else { row }
        };
        Ok(std::fs::write(std::env::temp_dir().join(file), plan.chart(machines.iter().enumerate().map(row))?)?)
    };
    let plan = solve(&model)?;
    draw(&plan, &Calendar::default(), "plant.svg")?;
    println!("the plan has a weighted lateness of {} minutes", plan[lateness]);

    let (on_broken, repair) = (machines[BROKEN].intervals(), Calendar::new([BREAKDOWN]));
    let is_cut_short = |step: &&Interval| plan.get(step.is_present().and(step.end().gt(BREAKDOWN.start))) == Some(1);
    let earlier = plan.replan(BREAKDOWN.start, &steps)?.restart(on_broken.iter().filter(is_cut_short));
    model.post_named("the past stays", earlier.keeps_past());
    model.post_named("the press is under repair", avoid(on_broken, &repair));
    model.minimize(lateness + PRICE_OF_A_MOVE * (earlier.moved() + earlier.reassigned()));
    model.branch(Branching::hints(earlier.hints()));

    let plan = solve(&model)?;
    draw(&plan, &repair, "plant_again.svg")?;
    let moved = plan.get(earlier.moved()).ok_or("the plan lacks a step")?;
    println!("after the breakdown it has {}, and {moved} of {} steps have moved", plan[lateness], steps.len());
    Ok(())
}
