//! Any text is either refused with a diagnostic, or is an engine under which 4 queens have their 2 solutions.
#![no_main]

use conche::dsl::Description;
use conche::{Model, Options};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let description = match Description::parse(text) {
        Ok(description) => description,
        Err(diagnostic) => return assert!(!diagnostic.to_string().is_empty()),
    };
    let mut model = Model::new();
    let queens = model.ints("mark", 4, 1..=4);
    for (i, j) in (0..4).flat_map(|j| (0..j).map(move |i| (i, j))) {
        for slope in [-1, 0, 1] {
            model.post_named(&format!("c{i}"), queens[i].ne(queens[j] + slope * (j - i) as i64));
        }
    }
    if let Ok(solver) = model.solver_with(Options::new().engine_description(description)) {
        assert_eq!(solver.into_solutions().count(), 2);
    }
});
