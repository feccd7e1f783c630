//! Whatever the multipliers are, no combination cuts off a solution.

use conche_constraints::real::RealView;
use conche_domain::RealInterval;
use conche_engine::{Atom, BoolView, Engine, IntView};
use conche_structure::Form;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::combination::{Combination, admissible};
use super::{Cone, Program, Rational, RealRelaxation, Sense, exact};

fn ratio(numerator: i64, denominator: i64) -> Rational {
    Rational::new(numerator.into(), denominator.into())
}

/// Rows that a planted point satisfies, most of them only just. Returns the atoms that say the point.
fn planted(random: &mut Random, engine: &mut Engine) -> (Program, Vec<Atom>) {
    let (mut poster, mut program, mut atoms) = (engine.poster(), Program::default(), Vec::new());
    let mut columns: Vec<(IntView, i64)> = Vec::new();
    for is_real in [true, true, true, false, false] {
        let value = random.random_range(-4..=4);
        let reaches = [0.0, 3.0, f64::INFINITY];
        let [below, above] = [(); 2].map(|()| reaches[random.random_range(0..2 + usize::from(is_real))]);
        let x = match is_real {
            true => poster.new_ordinal(RealView::code(value as f64 - below), RealView::code(value as f64 + above)),
            false => poster.new_int(value - below as i64..=value + above as i64 + 1),
        };
        let code = if is_real { RealView::code(value as f64) } else { value };
        atoms.extend([x.ge(code), x.le(code)]);
        columns.push((x, value));
    }
    for _ in 0..6 {
        let terms: Vec<_> = columns.iter().map(|it| (it.0.var(), ratio(random.random_range(-3..=3), 3))).collect();
        let sum: Rational = terms.iter().zip(&columns).map(|(term, it)| &term.1 * ratio(it.1, 1)).sum();
        let sense = [Sense::Zero, Sense::NonNegative, Sense::Positive][random.random_range(0..3)];
        let mut slack = ratio(i64::from(sense == Sense::Positive), 1 << 60);
        let mut guard = BoolView::TRUE;
        if random.random_bool(0.3) {
            let (fresh, is_true) = (poster.new_bool(), random.random_bool(0.5));
            guard = if random.random() { fresh } else { !fresh };
            atoms.push(if is_true { guard.atom() } else { !guard.atom() });
            slack -= ratio(i64::from(!is_true), 1);
        }
        program.add(&mut poster, &Form { terms, constant: slack - sum }, sense, guard.atom(), super::Accuracy::Exact);
    }
    program.minimize(if random.random() { columns[0].0 } else { -columns[0].0 });
    (program, atoms)
}

#[test]
fn corrupt_multipliers_never_cut_off_a_solution() {
    const CORRUPT: [f64; 9] = [f64::NAN, f64::INFINITY, -1.0, 0.0, 1.0, 1e300, 1e-300, 1.0 / 3.0, -1e17];

    let mut deductions = 0;
    for seed in 0..300 {
        let (mut random, mut engine) = (Random::seed_from_u64(seed), Engine::new());
        let (program, atoms) = planted(&mut random, &mut engine);
        let handle = engine.poster().add_on_demand(RealRelaxation::new(program));
        for &atom in &atoms {
            assert!(engine.propagate().is_ok(), "seed {seed}");
            let before = engine.counters().changes;
            let outcome = engine.run_on_demand(handle, |relaxation, cx| {
                let mut corrupt = |&dual: &f64| match random.random_range(0..6) {
                    0 => CORRUPT[random.random_range(0..CORRUPT.len())],
                    1 => random.random_range(-2.0..2.0),
                    _ => dual * (1.0 + random.random_range(-1e-11..1e-11)),
                };
                let proposed: Vec<f64> = relaxation.lp.duals().iter().map(&mut corrupt).collect();
                let lp = &mut relaxation.lp;
                let multipliers = admissible(&lp.program, cx, proposed.into_iter().enumerate());
                let points = multipliers.iter().map(|&(row, y)| (row, RealInterval::point(y)));
                let plain = Combination::of(&lp.program, cx, points).expect("the multipliers are admissible");
                let corrected = lp.corrected(cx, &multipliers, &plain);
                let exact = exact::combine(&lp.program, cx, &multipliers, &plain, &mut { u64::MAX });
                corrected
                    .iter()
                    .chain(&exact)
                    .chain([&plain])
                    .try_for_each(|it| it.propagate(&lp.program, cx).map(drop))
            });
            deductions += engine.counters().changes - before;
            assert!(outcome.is_ok() && engine.propagate().is_ok(), "seed {seed}");
            assert!(atoms.iter().all(|&atom| !engine.holds(!atom)), "seed {seed}");
            if !engine.holds(atom) {
                engine.decide(atom);
            }
        }
    }
    assert!(deductions > 0);
}

#[test]
fn a_ray_is_exact() {
    // The rows `x <= y` and `y <= factor * x` leave a ray only if the factor is at least 1, however little it lacks.
    for (factor, has_ray) in [(ratio(1, 1), true), (ratio(4, 3), true), (ratio((1 << 62) - 1, 1 << 62), false)] {
        let mut cone = Cone::default();
        let [x, y] = [(); 2].map(|()| cone.column(true, true));
        cone.keep([(y, ratio(1, 1)), (x, ratio(-1, 1))], Sense::NonNegative);
        cone.keep([(x, factor), (y, ratio(-1, 1))], Sense::Positive);
        assert_eq!(cone.lowers([(x, ratio(-1, 1))]), has_ray);
    }
}
