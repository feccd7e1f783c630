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
