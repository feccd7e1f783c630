//! The reversible structures against plain ones that are copied at each level.

use std::collections::BTreeSet;

use conche_trail::{RevBitSet, RevSparseSet, Trail};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

#[derive(Clone)]
struct Plain {
    number: i64,
    sparse: BTreeSet<usize>,
    bits: BTreeSet<usize>,
}

#[test]
fn random_writes_and_backtracks_match_copying() {
    for seed in 0..200 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let capacity = random.random_range(1..200);
        let mut trail = Trail::new();
        let number = trail.cell(-1_i64);
        let mut sparse = RevSparseSet::full(&mut trail, capacity);
        let bits = RevBitSet::full(&mut trail, capacity);
        let mut plain = Plain { number: -1, sparse: (0..capacity).collect(), bits: (0..capacity).collect() };
        let mut copies = Vec::new();
        for _ in 0..300 {
            let value = random.random_range(0..capacity);
            match random.random_range(0..12) {
                0 | 1 => {
                    trail.push_level();
                    copies.push(plain.clone());
                }
                2 if !copies.is_empty() => {
                    let level = random.random_range(0..copies.len());
                    trail.backtrack_to(level);
                    plain = copies.drain(level..).next().unwrap();
                }
                3 => {
                    plain.number = random.random();
                    trail.set(number, plain.number);
                }
                4 => {
                    bits.insert(&mut trail, value);
                    plain.bits.insert(value);
                }
                5..8 => assert_eq!(sparse.remove(&mut trail, value), plain.sparse.remove(&value)),
                _ => {
                    bits.remove(&mut trail, value);
                    plain.bits.remove(&value);
                }
            }
            assert_eq!((trail.level(), trail.get(number)), (copies.len(), plain.number));
            assert_eq!(sparse.iter(&trail).collect::<BTreeSet<_>>(), plain.sparse);
            assert!(bits.iter(&trail).eq(plain.bits.iter().copied()));
            assert_eq!(bits.at_or_before(&trail, value), plain.bits.range(..=value).next_back().copied());
            assert_eq!(bits.count_between(&trail, value / 3, value), plain.bits.range(value / 3..=value).count());
        }
    }
}
