//! The bytes choose a small model and a way to search it, and the answer must agree with the model's definition.
//!
//! With the variable `STEP` set to the name of a step of presolve, to `Symmetry` or to `all`, each model is made for
//! that step. The fuzzer then tells now and then how many of them the steps have rewritten. Symmetries rewrite none.
#![no_main]

mod check;

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

/// Each step that `STEP` names, with its place and the count of the models that it has rewritten.
static FORCED: LazyLock<Vec<(usize, &str, AtomicU64)>> = LazyLock::new(|| {
    let Ok(wanted) = std::env::var("STEP") else { return Vec::new() };
    let named = check::step_names().into_iter().enumerate().filter(|&(_, name)| wanted == "all" || wanted == name);
    let steps: Vec<_> = named.map(|(place, name)| (place, name, AtomicU64::new(0))).collect();
    assert!(!steps.is_empty(), "no step is called {wanted}");
    steps
});

static CASES: AtomicU64 = AtomicU64::new(0);

fn check_forced(bytes: &[u8]) {
    const CASES_PER_REPORT: u64 = 5000;
    let Some((&first, bytes)) = bytes.split_first() else { return };
    let (place, _, rewritten) = &FORCED[usize::from(first) % FORCED.len()];
    rewritten.fetch_add(check::check_step(*place, bytes).into(), Ordering::Relaxed);
    if (CASES.fetch_add(1, Ordering::Relaxed) + 1).is_multiple_of(CASES_PER_REPORT) {
        let counts: Vec<_> = FORCED.iter().map(|(_, name, rewritten)| (name, rewritten)).collect();
        eprintln!("rewritten of {CASES:?} models: {counts:?}");
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if FORCED.is_empty() {
        check::check(bytes);
    } else {
        check_forced(bytes);
    }
});
