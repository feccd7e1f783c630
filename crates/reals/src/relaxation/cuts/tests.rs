//! No cut removes a solution, as a grid of points shows in exact rationals.

use conche_constraints::real::RealView;
use conche_engine::{Atom, Engine, IntView};
use conche_relax::CutKinds;
use conche_simplex::Status;
use conche_structure::Form;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::relaxation::lp::{Lp, Margin};
use crate::relaxation::rational::dot;
use crate::relaxation::{Accuracy, Program, Rational, Sense, whole};

const REALS: usize = 4;
const COLUMNS: usize = 7;

/// In thirds, which no float is: the weighted columns plus the constant are at least 0, or are 0.
type Thirds = ([i64; COLUMNS], i64, Sense);

/// Flows with switches, a balance between neighbours, and rows of no pattern.
fn random_rows(random: &mut Random) -> Vec<Thirds> {
    let mut rows = Vec::new();
    let row = |terms: &[(usize, i64)], constant: i64, sense: Sense| {
        let mut weights = [0; COLUMNS];
        terms.iter().for_each(|&(column, weight)| weights[column] += weight);
        (weights, constant, sense)
    };
    for flow in 0..2 {
        let big_m = random.random_range(4..40);
        let (weight, constant) = if random.random_bool(0.7) { (big_m, 0) } else { (-big_m, big_m) };
        rows.push(row(&[(flow, -3), (REALS + flow, weight)], constant, Sense::NonNegative));
        let sense = if random.random() { Sense::Zero } else { Sense::NonNegative };
        let terms = [(flow, 3), (2 + flow, -3), (2, 3 * flow as i64)];
        rows.push(row(&terms, -3 * random.random_range(0..3), sense));
    }
    rows.retain(|_| random.random_bool(0.85));
    for _ in 0..random.random_range(1..4) {
        let first = if random.random_bool(0.3) { REALS } else { 0 };
        let terms: Vec<_> =
            (0..4).map(|_| (random.random_range(first..COLUMNS), random.random_range(-7..=7))).collect();
        rows.push(row(&terms, random.random_range(-3..9), Sense::NonNegative));
    }
    rows
}

fn solutions(ranges: &[(i64, i64); COLUMNS], rows: &[Thirds]) -> Vec<Vec<i64>> {
    let mut points = vec![Vec::new()];
    for &(min, max) in ranges {
        points =
            points.iter().flat_map(|point| (min..=max).map(move |value| [&point[..], &[value]].concat())).collect();
    }
    points.retain(|point| {
        rows.iter().all(|(weights, constant, sense)| {
            let sum = weights.iter().zip(point).map(|(weight, value)| weight * value).sum::<i64>() + constant;
            sum == 0 || (sum > 0 && *sense != Sense::Zero)
        })
    });
    points
}

#[test]
fn no_cut_removes_a_solution() {
    for kinds in [CutKinds::COVER, CutKinds::MIR, CutKinds::GOMORY, CutKinds::ALL] {
        let mut count = 0;
        for seed in 0..200 {
            count += check(&mut Random::seed_from_u64(seed), kinds);
        }
        assert!(count > 50, "{kinds:?} made only {count} cuts");
    }
}

/// Returns the count of the cuts.
fn check(random: &mut Random, kinds: CutKinds) -> usize {
    let ranges = [(0, 4), (0, 3), (0, 3), (random.random_range(-1..=1), 2), (0, 1), (0, 1), (-1, 2)];
    let (rows, mut engine, mut program) = (random_rows(random), Engine::new(), Program::default());
    let mut poster = engine.poster();
    let views: [IntView; COLUMNS] = std::array::from_fn(|column| match ranges[column] {
        (min, max) if column < REALS => poster.new_ordinal(RealView::code(min as f64), RealView::code(max as f64)),
        (min, max) => poster.new_int(min..=max),
    });
    views.iter().for_each(|view| _ = program.column(&poster, view.var()));
    let third = |value: i64| whole(value) / whole(3);
    for (weights, constant, sense) in &rows {
        let terms = views.iter().zip(weights).map(|(view, &weight)| (view.var(), third(weight))).collect();
        program.add(&mut poster, &Form { terms, constant: third(*constant) }, *sense, Atom::TRUE, Accuracy::Exact);
    }
    let mut lp = Lp::new(program);
    lp.solve(&engine, Margin::NONE);
    for _ in 0..6 {
        (0..COLUMNS).for_each(|column| lp.simplex.set_cost(column, random.random_range(-1.0..3.0)));
        if lp.solve(&engine, Margin::NONE) == Status::Optimal {
            lp.cuts(&engine, kinds).into_iter().for_each(|cut| lp.add(cut));
        }
    }
    let cuts = &lp.program.rows[lp.model_rows..];
    for point in solutions(&ranges, &rows) {
        let floats: Vec<f64> = point.iter().map(|&value| value as f64).collect();
        for cut in cuts.iter().filter(|cut| cut.slack(&floats) < 1e-6) {
            let values: Vec<Rational> = point.iter().map(|&value| whole(value)).collect();
            assert!(dot(&cut.exact().terms, &values) >= cut.exact().least, "{cut:?} removes {point:?} of {rows:?}");
        }
    }
    cuts.len()
}
