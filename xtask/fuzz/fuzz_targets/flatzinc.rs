//! Any bytes are either refused with an error, or read, lowered, searched for a moment and printed.
#![no_main]

use std::time::Duration;

use conche::Limits;
use conche_flatzinc::{Problem, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::new("fuzz.fzn", bytes.to_vec()) else { return };
    let Ok(problem) = Problem::read(&source) else { return };
    let limits = Limits::new().nodes(200).time(Duration::from_millis(20));
    match problem.model().solver_with(problem.options().limits(limits)) {
        Ok(solver) => solver
            .into_solutions()
            .take(3)
            .for_each(|solution| problem.printer().solution(&solution, &mut String::new())),
        Err(error) => assert!(problem.locate(&source, &error).line >= 1),
    }
});
