//! A float means the decimal that was typed, also after arithmetic on such decimals.

use conche_domain::{Exact, Number};
use num_bigint::BigInt;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Whether `number` is exactly `top / bottom`.
fn is_ratio(number: Number, top: i64, bottom: i64) -> bool {
    let power = |base: u32, exponent: i32| BigInt::from(base).pow(exponent.max(0).unsigned_abs());
    let (numerator, denominator) = match number.exact() {
        Exact::Float(value) => (BigInt::from((value * 2f64.powi(60)) as i128), power(2, 60)),
        Exact::Decimal { digits, exponent } => (digits * power(10, exponent), power(10, -exponent)),
        Exact::Fraction { numerator, denominator } => (numerator.into(), denominator.into()),
    };
    !number.is_rounded() && numerator * bottom == denominator * top
}

/// As the MiniZinc compiler prints it.
fn printed(value: f64) -> f64 {
    format!("{value:.15e}").parse().unwrap()
}

#[test]
fn typed_decimals_are_exact() {
    let typed =
        [(1.1, 11, 10), (-0.3, -3, 10), (0.375, 3, 8), (123456789.012, 123456789012, 1000), (1e-9, 1, 1000000000)];
    for (value, top, bottom) in typed {
        assert!(is_ratio(Number::new(value), top, bottom), "{value}");
    }
    // These are meant to differ from the short decimal beside them.
    assert!(is_ratio(Number::new(1.0 - 1e-13), 9_999_999_999_999, 10_000_000_000_000));
    assert!(is_ratio(Number::new(0.300000000000001), 300_000_000_000_001, 1_000_000_000_000_000));
    for value in [0.0, 0.5, 1e15 + 1.0, 2f64.powi(-30), 2f64.powi(70), 1e22] {
        assert_eq!(Number::new(value).exact(), Exact::Float(value));
    }
    assert_eq!(Number::new(1e23).exact(), Exact::Decimal { digits: 1, exponent: 23 });
}

#[test]
fn arithmetic_on_short_decimals_is_exact() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..5000 {
        let [a, b, c] = [(); 3].map(|()| random.random_range(1..10_000_i64));
        let [x, y, z] = [a, b, c].map(|cents| cents as f64 / 100.0);
        let results = [
            (x + y + z, a + b + c, 100),
            (x * y, a * b, 10_000),
            (-3.0 * x * 1.1, -33 * a, 1000),
            (x / y, a, b),
            (x - y, a - b, 100),
        ];
        for (value, top, bottom) in results {
            assert!(is_ratio(Number::new(value), top, bottom), "{value:?} is not {top}/{bottom}");
        }
        let moved = (1000.0 + x + y) - 1000.0 - y;
        for (value, top, bottom) in [(moved, a, 100), (moved / 1.1, a, 110), (x + y - (a + b) as f64 / 100.0, 0, 1)] {
            let number = Number::threshold(printed(value));
            assert!(is_ratio(number, top, bottom), "{value:?} is {number:?}, and not {top}/{bottom}");
        }
    }
}

#[test]
fn other_floats_keep_their_value() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let drawn = (0..5000).map(|_| f64::from_bits(random.random())).filter(|value| value.is_finite());
    let rate_per_second = 1.0 + 0.05 / 31_536_000.0;
    for value in drawn.chain([rate_per_second, 1e12 + 0.45, f64::MAX, f64::MIN_POSITIVE, 5e-324]) {
        let number = Number::new(value);
        assert!(number.interval().contains(value), "{value:?} became {number:?}");
    }
    assert!(Number::new(2f64.sqrt()).interval().contains(printed(2f64.sqrt() * 3.0) / 3.0));
}
