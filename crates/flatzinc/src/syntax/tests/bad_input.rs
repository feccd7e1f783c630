use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;

#[test]
fn errors_give_the_place_and_the_cause() {
    for (model, message) in [
        ("", "1:1: the file ends without a solve item"),
        ("include \"a.mzn\";", "1:1: expected a FlatZinc item, found `include`"),
        ("var int: x;\r\nconstraint p(\"é\", y);", "2:19: `y` is not declared"),
        ("var int: x;\nvar bool: x;", "2:1: `x` is declared twice"),
        ("var int: x = true;", "1:1: expected int in `x`, found bool"),
        ("var int: x; int: k = x;", "1:13: expected int in `k`, found var int"),
        ("array [1..2] of int: a = [1];", "1:1: `a` must be an array of length 2"),
        ("array [1..1] of int: a :: output_array([1..2]) = [1];", "1:1: the output `a` does not fit its index sets"),
        ("int: k = 9223372036854775808;", "1:10: the number `9223372036854775808` does not fit in 64 bits"),
        ("float: f = 1e999;", "1:12: the number `1e999` does not fit in 64 bits"),
        ("constraint p(1 2);", "1:16: expected `,` or `)`, found `2`"),
        ("constraint p(\"a);", "1:14: this string is not closed"),
        ("predicate p() constraint q();", "1:15: expected `;`, found `constraint`"),
        ("solve minimize true;", "1:1: expected an int or float objective, found bool"),
        ("solve satisfy; x", "1:16: expected the end of the file after the solve item, found `x`"),
        ("{}", "1:1: this object has no key `variables`"),
        (r#"{"variables":{"x":{"type":"int","rhs":"x"}}}"#, "1:15: the `rhs` `x` does not lead to a declared variable"),
    ] {
        assert_eq!(listing(model).unwrap_err().to_string(), format!("m:{message}"));
    }
}

#[test]
fn another_encoding_is_named_and_not_guessed() {
    let cause = |bytes: &[u8]| listing(bytes).unwrap_err().cause;
    assert!(cause(b"constraint p(\"caf\xE9\");").contains("not UTF-8"));
    assert!(cause(b"var int: caf\xE9;").contains("not UTF-8"));
    for (model, unit) in [(TEXT, u16::to_le_bytes as fn(_) -> _), (TEXT, u16::to_be_bytes), (JSON, u16::to_le_bytes)] {
        assert!(cause(&Vec::from_iter(model.encode_utf16().flat_map(unit))).contains("byte-order mark"));
    }
}

#[test]
fn deep_nesting_is_refused() {
    for (start, bracket) in [("constraint p(", "["), ("solve :: ", "a("), ("{\"a\":", "["), ("", "{\"a\":")] {
        let error = listing(format!("{start}{}", bracket.repeat(100_000))).unwrap_err();
        assert_eq!(error.cause, "brackets are nested deeper than the limit of 256");
    }
}

#[test]
fn a_cut_file_is_refused() {
    for model in [TEXT, JSON] {
        for length in 0..model.trim_end().len() {
            assert!(listing(&model.as_bytes()[..length]).is_err(), "cut at {length}");
        }
    }
}

#[test]
fn mutated_files_never_panic() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut accepted = 0;
    for round in 0..40_000 {
        let original = [TEXT, JSON][round % 2].as_bytes();
        let mut bytes = original.to_vec();
        for _ in 0..rng.random_range(1..4) {
            let (at, length) = (rng.random_range(0..bytes.len() - 8), rng.random_range(1..8));
            match rng.random_range(0..3) {
                0 => bytes[at] = rng.random(),
                1 => drop(bytes.drain(at..at + length)),
                _ => drop(bytes.splice(at..at, original[rng.random_range(0..original.len() - 8)..][..length].to_vec())),
            }
        }
        accepted += usize::from(listing(bytes).is_ok());
    }
    assert!((400..39_600).contains(&accepted), "the mutations should reach both outcomes");
}
