//! The algebraic operations against exact fractions.

use conche_domain::RealInterval;
use num_bigint::BigInt;

use crate::sampler::Sampler;

/// A numerator and a positive denominator.
type Fraction = (BigInt, BigInt);

fn exact(x: f64) -> Fraction {
    let (exponent, digits) = (x.abs().to_bits() >> 52, x.to_bits() % (1 << 52));
    let magnitude = if exponent == 0 { digits.into() } else { BigInt::from(digits + (1 << 52)) << (exponent - 1) };
    (if x < 0.0 { -magnitude } else { magnitude }, BigInt::from(1) << 1074)
}

fn ratio(top: BigInt, bottom: BigInt) -> Fraction {
    if bottom < BigInt::ZERO { (-top, -bottom) } else { (top, bottom) }
}

fn at_most(a: &Fraction, b: &Fraction) -> bool {
    &a.0 * &b.1 <= &b.0 * &a.1
}

fn holds(interval: RealInterval, value: &Fraction) -> bool {
    !interval.is_empty()
        && (interval.lower().is_infinite() || at_most(&exact(interval.lower()), value))
        && (interval.upper().is_infinite() || at_most(value, &exact(interval.upper())))
}

#[test]
fn the_four_operations_hold_the_exact_result() {
    let mut sampler = Sampler::new();
    for _ in 0..10_000 {
        let ((x, xs), (y, ys)) = (sampler.member(), sampler.member());
        let ((a, unit), (b, _)) = (exact(x), exact(y));
        for (xs, ys) in [(xs, ys), (RealInterval::point(x), RealInterval::point(y))] {
            assert!(holds(xs + ys, &(&a + &b, unit.clone())), "{xs} + {ys}");
            assert!(holds(xs - ys, &(&a - &b, unit.clone())), "{xs} - {ys}");
            assert!(holds(xs * ys, &(&a * &b, &unit * &unit)), "{xs} * {ys}");
            assert!(y == 0.0 || holds(xs / ys, &ratio(a.clone(), b.clone())), "{xs} / {ys}");
        }
        let product = sampler.around(RealInterval::point(x) * RealInterval::point(y));
        assert!(xs.mul_preimage(ys, product).contains(x), "{xs} * {ys} = {product}");
        assert!(xs.min(ys).contains(x.min(y)) && xs.max(ys).contains(x.max(y)), "{xs}, {ys}");
    }
}

#[test]
fn powers_and_roots_hold_the_exact_result() {
    let mut sampler = Sampler::new();
    for exponent in (-5..=5_i32).cycle().take(5_000) {
        let (x, xs) = sampler.member();
        let root = xs.abs().sqrt();
        let square = |bound| (exact(bound).0.pow(2), exact(bound).1.pow(2));
        assert!(at_most(&square(root.lower()), &exact(x.abs())), "root of {xs}");
        assert!(root.upper().is_infinite() || at_most(&exact(x.abs()), &square(root.upper())), "root of {xs}");

        let exponent = if x == 0.0 { exponent.abs() } else { exponent };
        let [top, bottom] = [exact(x).0, exact(x).1].map(|part| part.pow(exponent.unsigned_abs()));
        let power = if exponent < 0 { ratio(bottom, top) } else { (top, bottom) };
        assert!(holds(xs.powi(exponent), &power), "{xs} ^ {exponent}");
        let image = sampler.around(RealInterval::point(x).powi(exponent));
        assert!(xs.powi_preimage(exponent, image).contains(x), "{xs} ^ {exponent} = {image}");
    }
}

#[test]
fn large_integers_are_enclosed() {
    for value in [0, (1 << 53) + 1, (1 << 53) + 3, -(1 << 62) + 1, i64::MAX, i64::MIN] {
        assert!(holds(value.into(), &(value.into(), 1.into())), "{value}");
    }
}
