//! The `solve` fuzz target without libFuzzer: on its seeds, and on seeded random bytes.

#[path = "../fuzz/fuzz_targets/solve/check/mod.rs"]
mod check;

use std::fs;
use std::panic::catch_unwind;

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

#[test]
fn the_solver_is_right_on_every_seed() {
    let seeds = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/seeds/solve")).unwrap();
    let mut seeds: Vec<_> = seeds.map(|entry| entry.unwrap().path()).collect();
    assert!(!seeds.is_empty());
    seeds.retain(|path| catch_unwind(|| check::check(&fs::read(path).unwrap())).is_err());
    assert!(seeds.is_empty(), "{seeds:?}");
}

#[test]
fn the_solver_is_right_on_random_bytes_and_answers_most() {
    const CASES: u64 = 3000;

    let (mut answered, mut wrong) = (0, Vec::new());
    for seed in 0..CASES {
        let mut bytes = [0; 1024];
        Xoshiro256PlusPlus::seed_from_u64(seed).fill_bytes(&mut bytes);
        match catch_unwind(|| check::check(&bytes)) {
            Ok(is_answered) => answered += u64::from(is_answered),
            Err(_) => wrong.push(seed),
        }
    }
    assert_eq!(wrong, [0; 0]);
    assert!(answered > CASES / 2, "only {answered} cases were put to the test");
}

#[test]
fn each_step_of_presolve_rewrites_its_models_and_keeps_their_answers() {
    const CASES: u64 = 60;

    let mut faults = Vec::new();
    for (place, name) in check::step_names().into_iter().enumerate() {
        // Symmetries are broken by a technique, which has more ways to go wrong and leaves no effect to count.
        let (cases, least) = if name == "Symmetry" { (8 * CASES, 0) } else { (CASES, CASES / 10) };
        let mut rewritten = 0;
        for seed in 0..cases {
            let mut bytes = [0; 256];
            Xoshiro256PlusPlus::seed_from_u64(seed << 8 | place as u64).fill_bytes(&mut bytes);
            match catch_unwind(|| check::check_step(place, &bytes)) {
                Ok(has_rewritten) => rewritten += u64::from(has_rewritten),
                Err(_) => faults.push(format!("{name} is wrong on seed {seed}")),
            }
        }
        println!("{name} has rewritten {rewritten} of {cases}");
        if rewritten < least {
            faults.push(format!("{name} has rewritten only {rewritten} models"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
