//! Results known in closed form. Without these, returning every number would pass.

use std::f64::consts::{E, LN_2, PI};

use conche_domain::RealInterval as Real;

const INF: f64 = f64::INFINITY;

#[test]
fn exact_results_stay_exact() {
    let (point, span) = (Real::point, Real::new);
    let cases = [
        (point(0.5) + point(0.25) - point(1.0), point(-0.25)),
        (point(6.0) / point(-4.0), point(-1.5)),
        (point(0.0) * Real::ENTIRE, point(0.0)),
        (point(f64::MAX) + point(f64::MAX), span(f64::MAX, INF)),
        (span(1.0, 2.0) / span(-4.0, 0.0), span(-INF, -0.25)),
        (point(1.0) / point(0.0), Real::EMPTY),
        (span(-0.5, 9.0).mul_preimage(span(-1.0, 1.0), point(2.0)), span(2.0, 9.0)),
        (span(-4.0, 9.0).sqrt(), span(0.0, 3.0)),
        (span(-3.0, 2.0).square(), span(0.0, 9.0)),
        (span(-2.0, 3.0).pow(point(3.0)), span(-8.0, 27.0)),
        (span(-2.0, -1.0).pow(point(0.5)), Real::EMPTY),
        (Real::ENTIRE.powi_preimage(3, span(-8.0, 27.0)), span(-2.0, 3.0)),
        (span(0.25, 8.0).log2(), span(-2.0, 3.0)),
        (span(0.0, 1000.0).log10(), span(-INF, 3.0)),
        (span(-INF, 0.0).exp(), span(0.0, 1.0)),
        (point(0.0).ln(), Real::EMPTY),
        (point(0.0).cos(), point(1.0)),
        (span(0.0, 3.0).sin(), span(0.0, 1.0)),
        (span(1.0, 2.0).tan(), Real::ENTIRE),
        (span(-1.0, 1.0).atanh(), Real::ENTIRE),
        (span(0.1, 3.0).sin_preimage(point(0.0)), Real::EMPTY),
        (Real::EMPTY.min(point(1.0)), Real::EMPTY),
        (Real::EMPTY.max(point(1.0)), Real::EMPTY),
    ];
    for (index, (found, wanted)) in cases.into_iter().enumerate() {
        assert_eq!(found, wanted, "case {index}");
    }
}

#[test]
fn inexact_results_are_close() {
    let (point, span) = (Real::point, Real::new);
    let cases = [
        (span(1.0, E).ln().exp(), 1.0, E),
        (span(4.0, 9.0).pow(span(-0.5, 1.5)), 1.0 / 3.0, 27.0),
        (span(PI / 3.0, 4.0).cos(), -1.0, 0.5),
        (span(0.75 * PI, 1.25 * PI).tan(), -1.0, 1.0),
        (span(1.0, 8.0).sin_preimage(point(0.5)), 5.0 * PI / 6.0, 13.0 * PI / 6.0),
        (span(-6.0, 2.0).cos_preimage(point(0.5)), -5.0 * PI / 3.0, PI / 3.0),
        (span(1.0, 8.0).tan_preimage(point(1.0)), 1.25 * PI, 2.25 * PI),
        (span(-0.5, 9.0).cosh_preimage(point(1.25)), LN_2, LN_2),
        (span(0.0, 0.75).asinh(), 0.0, LN_2),
        (span(-0.6, 0.0).atanh(), -LN_2, 0.0),
    ];
    for (found, lower, upper) in cases {
        assert!((found.lower() - lower).abs() + (found.upper() - upper).abs() < 1e-13, "{found}: {lower}, {upper}");
    }
}

#[test]
#[should_panic(expected = "cannot be NaN")]
fn nan_is_refused() {
    let _ = Real::point(f64::NAN);
}
