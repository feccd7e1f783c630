//! Large neighbourhood search against plain search at equal work, on instances too large to finish.

use conche::{Learner, Limits, LpMode, Neighborhood, Options};
use conche_benches::{job_shop, tour};

use crate::Result;

/// Several seconds. With much less, a job shop's LNS is still descending from its poor first solution.
const WORK: u64 = 1_200_000_000;

pub(crate) fn run() -> Result {
    let mixed = || Neighborhood::adaptive([Neighborhood::random(), Neighborhood::propagation_guided()]);
    // With the relaxation, every search finds the shortest tour.
    let searches =
        [Learner::None, Learner::Clauses].map(|learner| Options::new().learner(learner).relaxation(LpMode::Off));
    let searches = searches.into_iter().flat_map(|plain| [plain.clone(), plain.lns(mixed())]);
    let searches: Vec<Options> = searches.chain([Options::new().free_search(true)]).collect();
    println!(
        "| Instance | Depth first | LNS | With clauses | LNS with clauses | Free search |\n|---|---|---|---|---|---|"
    );
    for seed in 1..=2 {
        for (name, model) in [("Job shop 15x15", job_shop(15, seed)), ("Tour of 50", tour(50, seed))] {
            print!("| {name}, seed {seed} |");
            for options in &searches {
                // The work is not fresh at each node, so the solve goes on in slices.
                let mut solver = model.solver_with(options.clone().limits(Limits::new().nodes(1000)))?;
                let mut best = solver.solutions().last();
                while solver.statistics().work < WORK && !solver.status().is_proved() {
                    best = solver.resume().last().or(best);
                }
                print!(" {} |", best.and_then(|best| best.objective()).map_or("-".into(), |value| value.to_string()));
            }
            println!();
        }
    }
    Ok(())
}
