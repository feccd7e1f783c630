//! The transcendental functions against the standard library, which is another implementation, and round trips.

use conche_domain::RealInterval as Real;

use crate::sampler::Sampler;

type Forward = fn(Real) -> Real;
type Backward = fn(Real, Real) -> Real;
type Truth = fn(f64) -> f64;

/// An infinite `value` may be an overflow or a pole, and NaN means that the function is not defined.
fn agrees(result: Real, value: f64, at_pole: bool) -> bool {
    value.is_nan() || (at_pole && value.is_infinite()) || (result.lower() <= value && value <= result.upper())
}

#[test]
fn images_hold_the_value_of_every_member() {
    let functions: [(&str, Forward, Truth); 14] = [
        ("abs", Real::abs, f64::abs),
        ("exp", Real::exp, f64::exp),
        ("ln", Real::ln, f64::ln),
        ("log2", Real::log2, f64::log2),
        ("log10", Real::log10, f64::log10),
        ("sin", Real::sin, f64::sin),
        ("cos", Real::cos, f64::cos),
        ("tan", Real::tan, f64::tan),
        ("asin", Real::asin, f64::asin),
        ("acos", Real::acos, f64::acos),
        ("atan", Real::atan, f64::atan),
        ("sinh", Real::sinh, f64::sinh),
        ("cosh", Real::cosh, f64::cosh),
        ("tanh", Real::tanh, f64::tanh),
    ];
    let mut sampler = Sampler::new();
    for _ in 0..50_000 {
        let ((x, xs), (y, ys)) = (sampler.member(), sampler.member());
        for (name, forward, truth) in functions {
            assert!(agrees(forward(xs), truth(x), x == 0.0), "{name} of {x:?} in {xs}");
            assert!(forward(Real::EMPTY).is_empty(), "{name}");
        }
        assert!(agrees(xs.pow(ys), x.powf(y), x == 0.0), "{x:?} in {xs} to the power {y:?} in {ys}");
    }
}

/// The standard library's inverse hyperbolic functions are too inexact to be a reference, so they are tested here.
#[test]
fn preimages_keep_every_member_that_maps_into_the_image() {
    let pairs: [(&str, Forward, Backward); 10] = [
        ("abs", Real::abs, Real::abs_preimage),
        ("sin", Real::sin, Real::sin_preimage),
        ("cos", Real::cos, Real::cos_preimage),
        ("tan", Real::tan, Real::tan_preimage),
        ("cosh", Real::cosh, Real::cosh_preimage),
        ("sinh", Real::sinh, |_, image| image.asinh()),
        ("asinh", Real::asinh, |_, image| image.sinh()),
        ("tanh", Real::tanh, |_, image| image.atanh()),
        ("exp", Real::exp, |_, image| image.ln()),
        ("square", Real::square, |xs, image| xs.powi_preimage(2, image)),
    ];
    let mut sampler = Sampler::new();
    for _ in 0..50_000 {
        let (x, xs) = sampler.member();
        for (name, forward, backward) in pairs {
            let image = sampler.around(forward(Real::point(x)));
            assert!(backward(xs, image).contains(x), "{name} of {x:?} in {xs} is in {image}");
            assert!(backward(xs, Real::EMPTY).is_empty(), "{name}");
        }
    }
}
