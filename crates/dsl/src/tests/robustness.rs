//! No text makes the front end panic or overflow the stack.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::figures::{BEYOND_THE_FIGURES, FIGURES};
use crate::Description;

#[test]
fn mutated_descriptions_get_diagnostics_that_point_into_the_text() {
    let originals: Vec<Vec<char>> =
        FIGURES.iter().chain([&BEYOND_THE_FIGURES]).map(|text| text.chars().collect()).collect();
    let noise: Vec<char> = "\"\r\n\t\0é∀\u{feff}%-9(){}.!".chars().collect();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let mut text = originals.choose(&mut random).unwrap().clone();
        for _ in 0..random.random_range(1..4) {
            let donor = if random.random() { &noise } else { originals.choose(&mut random).unwrap() };
            let graft = donor.iter().skip(random.random_range(0..donor.len())).take(random.random_range(0..8));
            let start = random.random_range(0..=text.len());
            text.splice(start..text.len().min(start + random.random_range(0..8)), graft.copied());
        }
        let text: String = text.into_iter().collect();
        let outcome = Description::parse(&text);
        accepted += usize::from(outcome.is_ok());
        for diagnostic in outcome.map_or_else(|error| vec![error], |description| description.warnings().to_vec()) {
            let plain = text.replace("\r\n", "\n");
            let line = plain.split(['\r', '\n']).nth(diagnostic.line() - 1).expect(&text);
            assert!(diagnostic.column() <= line.chars().count() + 1, "{text}");
            assert!(diagnostic.to_string().contains('^'));
        }
    }
    assert!(accepted > 100, "too few mutants get past the parser");
}

#[test]
fn nesting_stops_at_the_stated_limit() {
    let shapes: [fn(usize) -> String; 4] = [
        |n| format!("A: {}true; list(wone) of {{A}}", "!".repeat(n)),
        |n| format!("A: {}true{}; list(wone) of {{A}}", "(".repeat(n), ")".repeat(n)),
        |n| format!("A: true; {}A{}", "list(wone) of {".repeat(n), "}".repeat(n)),
        |n| format!("A: true; A as list(wone){}{}", " of {each var as list(for)".repeat(n), "}".repeat(n)),
    ];
    for shape in shapes {
        assert!(Description::parse(&shape(64)).is_ok());
        for depth in [65, 20_000] {
            assert_eq!(Description::parse(&shape(depth)).unwrap_err().message(), "this is nested more than 64 deep");
        }
    }
}

#[test]
fn long_chains_are_not_nesting() {
    let text = format!("A: true{}; list(wone) of {{A}}", " && true || true".repeat(20_000));
    assert!(Description::parse(&text).is_ok());
}
