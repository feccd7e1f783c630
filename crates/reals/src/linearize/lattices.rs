//! Tying a real that is a decimal sum of integers to an integer of its own.
//!
//! If `cost = 0.25 * a + 0.75 * b`, then `k = a + 3 * b` and `4 * cost = k`. So each bound of the real is rounded to a
//! value that it can take, and a solution is proved optimal once no such value is left between it and the bound.

use conche_constraints::linear::{Relation, linear};
use conche_constraints::real::{Comparison, Operation, Token, compare};
use conche_domain::Number;
use conche_lower::Views;
use conche_model::Strength;
use conche_structure::Decimals;

pub(super) fn post(decimals: &Decimals, views: &mut Views<'_>) {
    for discrete in decimals.all().iter().filter(|discrete| discrete.lattice.sum.terms().len() > 1) {
        let lattice = &discrete.lattice;
        let mut terms: Vec<_> = lattice.sum.terms().iter().map(|&(weight, var)| (weight, views.var(var))).collect();
        let real = views.bindings().real(discrete.var);
        let poster = &mut views.poster;
        let (mut least, mut greatest) = (0, 0);
        for &(weight, x) in &terms {
            least += (weight * poster.min(x)).min(weight * poster.max(x));
            greatest += (weight * poster.min(x)).max(weight * poster.max(x));
        }
        let sum = poster.new_int(least..=greatest);
        terms.push((-1, sum));
        linear(poster, &terms, Relation::Equal, 0, Strength::Bounds).expect("the numbers of a lattice are small");

        let [scale, step, offset] =
            [lattice.scale, lattice.step, lattice.offset].map(|whole| Token::Constant(Number::new(whole as f64)));
        let [times, plus] = [Operation::Mul, Operation::Add].map(Token::Apply);
        let sides = vec![Token::Real(real), scale, times, Token::Int(sum), step, times, offset, plus];
        compare(poster, sides, Comparison::Equal, true);
    }
}
