//! Table 2 of the paper on the engine language: the Golomb ruler under six engines.

use conche::{Learner, Options};
use conche_benches::golomb;

use crate::Result;

const TWO_COLLECTIONS: &str = "
    M: in(mark);
    A: true;
    list(wfor) of {list(wfor) of {M key var.name}, queue(wone) of {A}};";

pub(crate) fn run(marks: &[String]) -> Result {
    let counts = if marks.is_empty() {
        vec![10, 11]
    } else {
        marks.iter().map(|count| count.parse()).collect::<std::result::Result<_, _>>()?
    };
    println!("| Engine | Marks | Seconds | Runs (millions) |\n|---|---|---|---|");
    for count in counts {
        let named = ["prop", "var", "7qd", "heap-var", "heap-var-prio", "layered"].map(|name| (name, name));
        for (name, engine) in named.into_iter().chain([("2-coll", TWO_COLLECTIONS)]) {
            let mut solver = golomb(count.max(3)).solver_with(Options::new().learner(Learner::None).engine(engine))?;
            solver.solve();
            let (seconds, runs) = (solver.statistics().solve_time.as_secs_f64(), solver.statistics().propagations);
            println!("| {name} | {count} | {seconds:.2} | {:.1} |", runs as f64 / 1e6);
        }
    }
    Ok(())
}
