//! No estimator removes a point of its term, as the platform's own functions show.

use conche_constraints::real::{Operation, RealView};
use conche_domain::RealInterval;
use conche_engine::{Atom, Engine};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::{Curve, Function};
use crate::relaxation::Program;

type Truth = fn(f64, f64) -> f64;

/// Each function with its definition, and a range within its domain.
fn functions() -> Vec<(Function, Truth, [f64; 2])> {
    let named = |operation| Function::Curve(Curve::Named(operation));
    let power = |exponent| Function::Curve(Curve::Power(RealInterval::point(exponent)));
    let exponential = |base| Function::Curve(Curve::Exponential(RealInterval::point(base)));
    vec![
        (Function::Product, |x, y| x * y, [-4.0, 5.0]),
        (power(2.0), |x, _| x * x, [-4.0, 5.0]),
        (power(3.0), |x, _| x * x * x, [-4.0, 5.0]),
        (power(1.5), |x, _| x.powf(1.5), [0.0, 5.0]),
        (power(0.25), |x, _| x.powf(0.25), [0.0, 5.0]),
        (power(-1.0), |x, _| 1.0 / x, [-5.0, -0.125]),
        (power(-2.0), |x, _| 1.0 / (x * x), [0.125, 5.0]),
        (exponential(0.5), |x, _| 0.5_f64.powf(x), [-4.0, 5.0]),
        (named(Operation::Abs), |x, _| x.abs(), [-4.0, 5.0]),
        (named(Operation::Sqrt), |x, _| x.sqrt(), [0.0, 5.0]),
        (named(Operation::Exp), |x, _| x.exp(), [-4.0, 5.0]),
        (named(Operation::Ln), |x, _| x.ln(), [0.125, 5.0]),
        (named(Operation::Log2), |x, _| x.log2(), [0.125, 5.0]),
        (named(Operation::Log10), |x, _| x.log10(), [0.125, 5.0]),
        (named(Operation::Sin), |x, _| x.sin(), [-4.0, 5.0]),
        (named(Operation::Cos), |x, _| x.cos(), [-4.0, 5.0]),
        (named(Operation::Tan), |x, _| x.tan(), [-1.5, 1.5]),
        (named(Operation::Asin), |x, _| x.asin(), [-1.0, 1.0]),
        (named(Operation::Acos), |x, _| x.acos(), [-1.0, 1.0]),
        (named(Operation::Atan), |x, _| x.atan(), [-4.0, 5.0]),
        (named(Operation::Sinh), |x, _| x.sinh(), [-4.0, 5.0]),
        (named(Operation::Cosh), |x, _| x.cosh(), [-4.0, 5.0]),
        (named(Operation::Tanh), |x, _| x.tanh(), [-4.0, 5.0]),
        (named(Operation::Asinh), |x, _| x.asinh(), [-4.0, 5.0]),
        (named(Operation::Acosh), |x, _| x.acosh(), [1.0, 5.0]),
        (named(Operation::Atanh), |x, _| x.atanh(), [-0.875, 0.875]),
    ]
}

/// A row is made in a random box, and must hold wherever its premises do, in that box or outside it.
#[test]
fn no_estimator_removes_a_point_of_its_term() {
    let mut random = Random::seed_from_u64(1);
    for (function, truth, [lower, upper]) in functions() {
        let mut count = 0;
        let mut draw = |lower: f64, upper: f64| match random.random_range(0..6) {
            0 => lower,
            1 => upper,
            _ => random.random_range(lower..=upper),
        };
        for _ in 0..60 {
            let (mut engine, mut program) = (Engine::new(), Program::default());
            let [x, y, result] = [[lower, upper], [lower, upper], [-1e3, 1e3]]
                .map(|ends| engine.poster().new_ordinal(RealView::code(ends[0]), RealView::code(ends[1])));
            [x, y, result].iter().for_each(|view| _ = program.column(&engine, view.var()));
            let second = if function == Function::Product { y } else { x };
            program.add_nonlinear(&engine, function, [x.var(), second.var()], result.var(), Atom::TRUE);
            let [a, b] = [x, y].map(|view| {
                let first = draw(lower, upper);
                let last = draw(first, upper);
                for bound in [view.ge(RealView::code(first)), view.le(RealView::code(last))] {
                    if !engine.holds(bound) {
                        engine.decide(bound);
                        engine.propagate().unwrap();
                    }
                }
                draw(first, last)
            });
            let rows =
                [-100.0, 100.0].into_iter().flat_map(|off| program.estimators(&engine, &[a, b, truth(a, b) + off]));
            for row in rows {
                count += 1;
                for _ in 0..100 {
                    let [u, v] = [a, b].map(|near| (near + draw(-1.0, 1.0).powi(3) * 9.0).clamp(lower, upper));
                    let holds = |atom: &Atom| atom.accepts(RealView::code(if atom.var() == x.var() { u } else { v }));
                    let slack = row.slack(&[u, v, truth(u, v)]);
                    assert!(
                        !row.premises.iter().all(holds) || slack > -1e-12 * row.scale,
                        "{function:?} at {u}: {row:?}"
                    );
                }
            }
        }
        assert!(count > 60, "{function:?} has only {count} rows");
    }
}
