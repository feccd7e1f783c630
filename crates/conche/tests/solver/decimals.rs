//! A decimal means what was typed. The truth is worked out in whole cents.

use std::ops::RangeInclusive;

use conche::{Constraint, Limits, LpMode, Model, Options, RealExpr, RealVar, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::LEARNERS;

type Relation = (fn(RealExpr, f64) -> Constraint, fn(&i64, &i64) -> bool);

const RELATIONS: [Relation; 6] = [
    (|x, y| x.le(y), i64::le),
    (|x, y| x.lt(y), i64::lt),
    (|x, y| x.ge(y), i64::ge),
    (|x, y| x.gt(y), i64::gt),
    (|x, y| x.eq(y), i64::eq),
    (|x, y| x.ne(y), i64::ne),
];

fn every_way() -> impl Iterator<Item = Options> {
    let limited = Options::new().limits(Limits::new().nodes(20_000));
    LEARNERS.map(|learner| limited.clone().learner(learner)).into_iter().chain([limited.relaxation(LpMode::Off)])
}

#[test]
fn prices_that_add_up_to_the_budget_tie_with_it() {
    for seed in 0..120 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let cents = [(); 4].map(|()| 10 * random.random_range(1..12) + i64::from(random.random_bool(0.2)));
        let (tying, (compare, holds)) = (cents[0] + cents[1], RELATIONS[seed as usize % 6]);
        let prices = cents.map(|cents| cents as f64 / 100.0);
        // As typed, and as Rust adds it up.
        let budget = if random.random_bool(0.5) { tying as f64 / 100.0 } else { prices[0] + prices[1] };

        let mut model = Model::new();
        let take = model.bools("take", 4);
        let mut total: RealExpr = prices.iter().zip(&take).map(|(&price, b)| price * RealExpr::from(b)).sum();
        let mut limit = budget;
        if random.random_bool(0.5) {
            let over = model.real("over", -9.0..=9.0);
            model.set_output(over, false);
            model.post(over.eq(total - budget));
            (total, limit) = (over.into(), 0.0);
        }
        let (fits, is_reified) = (model.bool("fits"), random.random_bool(0.5));
        model.post(if is_reified { fits.iff(compare(total, limit)) } else { fits.and(compare(total, limit)) });

        let truth = |taken: u32| holds(&(0..4).map(|item| i64::from(taken >> item & 1) * cents[item]).sum(), &tying);
        let expected: Vec<_> = (0..16).map(|taken| (taken, truth(taken))).filter(|it| is_reified || it.1).collect();
        for options in every_way() {
            let mut solver = model.solver_with(options).unwrap();
            let taken = |it: &conche::Solution| (0..4).map(|item| u32::from(it[take[item]]) << item).sum::<u32>();
            let mut found: Vec<_> = solver.solutions().map(|it| (taken(&it), it[fits])).collect();
            found.sort_unstable();
            assert_eq!((&found, solver.status().is_proved()), (&expected, true), "seed {seed}");
        }
    }
}

/// The status of two reals with these ranges under a constraint, which must be the same however they are searched.
#[track_caller]
fn status(ranges: [RangeInclusive<f64>; 2], constraint: impl Fn(RealVar, RealVar) -> Constraint) -> Status {
    let mut model = Model::new();
    let [x, y] = ranges.clone().map(|range| model.real("", range));
    model.post(constraint(x, y));
    let answers: Vec<_> = every_way().map(|options| model.solver_with(options).unwrap().solve()).collect();
    for answer in &answers {
        assert_eq!(answer.status, answers[0].status);
        let is_within =
            |var, range: &RangeInclusive<f64>| range.contains(&answer.solution.as_ref().unwrap().real(var).unwrap());
        assert!(answer.solution.is_none() || (is_within(x, &ranges[0]) && is_within(y, &ranges[1])));
    }
    answers[0].status
}

#[test]
fn decimal_bounds_tie_with_decimal_constants() {
    use Status::{Infeasible, Satisfied};

    let ranges = || [0.0..=1.1, 0.0..=2.2];
    assert_eq!(status(ranges(), |x, y| (x + y).ge(3.3)), Satisfied);
    assert_eq!(status(ranges(), |x, y| (x + y).gt(3.3)), Infeasible);
    assert_eq!(status(ranges(), |x, y| (x * y).eq(2.42)), Satisfied);
    assert_eq!(status(ranges(), |x, y| x.max(y).gt(2.2)), Infeasible);
    assert_eq!(status(ranges(), |x, y| (x - y).abs().gt(2.2)), Infeasible);
    assert_eq!(status(ranges(), |x, y| x.gt(0.7).and(y.lt(0.3)).and(x.ne(0.8))), Satisfied);
    assert_eq!(status([1.1..=1.1, 2.2..=2.2], |x, y| (x * y).lt(2.42)), Infeasible);
    assert_eq!(status([1.1..=1.1, 2.2..=2.2], |x, y| (x + y).ne(3.3)), Infeasible);
    assert_ne!(status([1.1..=1.1, 1.0..=1.0], |x, y| (x - 1.1).ln().le(y)), Satisfied);
    // Nothing is squeezed to a point here, so only the rows together show the tie.
    assert_eq!(
        status([0.0..=9.0, 0.0..=9.0], |x, y| (x - y).le(3.3 - 2.2).and((3.0 * x - 3.0 * y).gt(3.3))),
        Infeasible
    );
    assert_eq!(
        status([0.0..=9.0, 0.0..=9.0], |x, y| (x / 3.0).eq(y).and(x.eq(1.0)).and((3.0 * y).lt(1.0))),
        Infeasible
    );
}

#[test]
fn a_near_miss_is_no_tie() {
    let mut model = Model::new();
    let n = model.int("n", 0..=9);
    model.post((1.1 * RealExpr::from(n)).le(3.2999999999));
    model.maximize(n);
    assert_eq!(model.solver().unwrap().solve().solution.unwrap()[n], 2);
}

#[test]
fn a_sum_of_rounded_numbers_ties_with_its_terms() {
    for seed in 0..40 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let lengths = [(); 5].map(|()| random.random_range(2.0..99.0_f64).sqrt());
        for (place, expected) in [(0, 5), (1, 4)] {
            let mut model = Model::new();
            let take = model.bools("take", 5);
            let total: RealExpr = lengths.iter().zip(&take).map(|(&length, b)| length * RealExpr::from(b)).sum();
            model.post(RELATIONS[place].0(total, lengths.iter().rev().sum()));
            model.maximize(conche::expressions::sum(&take));
            for options in every_way() {
                let answer = model.solver_with(options).unwrap().solve();
                let found = (answer.status, answer.solution.unwrap().objective());
                assert_eq!(found, (Status::Complete, Some(expected)), "seed {seed}");
            }
        }
    }
}

#[test]
fn equations_that_agree_but_for_rounding_stay_dependent() {
    let (ranges, root, growth) = (|| [0.0..=10.0, 0.0..=10.0], 2f64.sqrt(), 1.035_f64.powi(10));
    let by_growth = |x: RealVar, y: RealVar| y.eq(growth * x).and(x.eq((1.0 / growth) * y));
    assert_eq!(status(ranges(), |x, y| by_growth(x, y).and((y - x).gt(1.0))), Status::Satisfied);
    let by_root = |x: RealVar, y: RealVar| x.eq(root * y).and((root * x).eq(2.0 * y));
    assert_eq!(status(ranges(), |x, y| by_root(x, y).and(x.gt(y + 1.0))), Status::Satisfied);
}

#[test]
fn a_rounded_coefficient_leaves_large_values_their_tolerance() {
    assert_eq!(status([0.0..=1e12, 5e10..=1e12], |x, y| x.eq(2f64.sqrt() * y)), Status::Satisfied);
}
