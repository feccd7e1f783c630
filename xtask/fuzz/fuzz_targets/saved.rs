//! Any bytes are either refused with an error, or loaded, saved again, lowered and searched for a moment.
#![no_main]

use std::time::Duration;

use conche::{Limits, Model, Options, Solution};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(model) = Model::from_json(bytes) else {
        let mut model = Model::new();
        let _ = (model.int("x", 0..=9), model.set("s", 1..=3), model.real("r", 0.0..=1.0));
        if let Ok(solution) = Solution::from_json(bytes, &model) {
            let _ = (solution.to_string(), solution.to_json());
        }
        return;
    };
    let text = model.to_json().expect("what was loaded can be saved");
    Model::from_json(text).expect("and loaded again");
    let limits = Limits::new().nodes(100).time(Duration::from_millis(10));
    if let Ok(solver) = model.solver_with(Options::new().limits(limits)) {
        for solution in solver.into_solutions().take(2) {
            Solution::from_json(solution.to_json().unwrap(), &model).expect("a solution suits its model");
        }
    }
});
