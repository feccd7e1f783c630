//! Seeded choices, and failures that name their seed.

use std::panic::{AssertUnwindSafe, catch_unwind};

use conche_engine::{Atom, IntView, Store};
use rand::{Rng, SeedableRng};
pub(crate) use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// Runs one case. If it panics, so does this, with the seed and the story that the case has told so far.
pub(crate) fn run_case(seed: u64, case: impl FnOnce(&mut Random, &mut Vec<String>)) {
    let mut story = Vec::new();
    if let Err(panic) = catch_unwind(AssertUnwindSafe(|| case(&mut Random::seed_from_u64(seed), &mut story))) {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        panic!("{}\nseed {seed}\n{}", message.unwrap_or("a panic"), story.join("\n"));
    }
}

pub(crate) fn pick<T: Copy>(random: &mut Random, items: &[T]) -> T {
    items[random.random_range(0..items.len())]
}

/// An atom on one of `xs` that is neither true nor false, unless all are fixed.
pub(crate) fn open_atom(random: &mut Random, store: &Store, xs: &[IntView]) -> Option<Atom> {
    let open: Vec<IntView> = xs.iter().copied().filter(|&x| !store.is_fixed(x)).collect();
    if open.is_empty() {
        return None;
    }
    let x = pick(random, &open);
    let value = store.next(x, random.random_range(store.min(x) - 1..store.max(x)))?;
    let split = x.ge(value.max(store.min(x) + 1));
    Some(pick(random, &[x.eq(value), x.ne(value), x.ne(value), split, !split]))
}
