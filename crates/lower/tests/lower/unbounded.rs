//! Neither presolve nor posting may prove that a model has no solution when it has one beyond the range.

use conche_domain::{IntSet, MAX_VALUE};
use conche_engine::{Engine, FAR, Representation};
use conche_lower::lower;
use conche_model::constraints::*;
use conche_model::{Assignment, Constraint, Expr, IntVar, Model, SetTerm};
use conche_presolve::{Reduced, Settings, presolve};
use conche_search::{Goal, Limits, Outcome, Search, Verdict};
use conche_testkit::Budget;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn number(random: &mut Random) -> i64 {
    let scale = [0, 0, 0, 1 << 33, FAR, MAX_VALUE, MAX_VALUE + FAR][random.random_range(0..7)];
    (scale + random.random_range(-2..=2)) * [1, -1][random.random_range(0..2)]
}

fn draw(random: &mut Random, vars: &[IntVar], planted: &Assignment) -> Constraint {
    let [x, y, z] = [(); 3].map(|()| vars[random.random_range(0..vars.len())]);
    let near = planted.get(x) + random.random_range(-1..=1);
    let shifted = match random.random_range(0..4) {
        0 => x - near,
        1 => x + number(random),
        2 => 2 * x,
        _ => Expr::from(x),
    };
    match random.random_range(0..16) {
        0 => x.le(near),
        1 => x.eq(near),
        2 => x.ne(number(random)),
        3 => x.is_in([near, number(random)]),
        4 => shifted.is_in(IntSet::from_ranges([(number(random), number(random))])),
        5 => shifted.le(y),
        6 => shifted.eq(y),
        7 => (x + y).ne(z),
        8 => all_different([shifted, y.into()]),
        9 => maximum([shifted, y.into()], z),
        10 => abs(shifted, y),
        11 => odd([shifted, y.into()]),
        12 => lex_less([shifted], [y]),
        13 => disjunctive([Task::new(x, 2).only_if(shifted), Task::new(y, 3)]),
        14 => count([shifted, y.into()], z, 1),
        _ => SetTerm::from([0, 1]).contains(shifted),
    }
}

/// A model with a planted solution, whose constraints stand negated, reified and in disjunctions.
fn planted_model(random: &mut Random) -> Model {
    let (mut model, values) = (Model::new(), [(); 3].map(|()| number(random)));
    let mut declare = |value: i64| match random.random_range(0..4) {
        0 if value.abs() < MAX_VALUE => model.int("", value - 1..=value + 1),
        1 if value >= -2 => model.int("", -2..),
        _ => model.int("", ..),
    };
    let vars = values.map(&mut declare);
    if random.random_ratio(1, 4) {
        model.set_representation(vars[0], Representation::BoundsOnly);
    }
    let (bools, mut planted) = (model.bools("b", 3), Assignment::new(&model));
    vars.into_iter().zip(values).for_each(|(var, value)| planted.set(var, value));
    for b in bools {
        model.set_output(b, random.random());
        let [first, second] = [(); 2].map(|()| draw(random, &vars, &planted));
        let constraint = match random.random_range(0..5) {
            0 => first.or(second),
            1 => first.iff(second),
            _ => first,
        };
        let Some(truth) = planted.truth(&model, constraint.kind()) else { continue };
        if random.random() {
            model.post(if truth { constraint } else { !constraint });
        } else {
            model.post(b.iff(constraint));
            model.post(if truth { b } else { !b });
        }
    }
    model
}

#[test]
fn a_planted_solution_is_never_refuted() {
    const CASES: usize = 6000;

    let (mut solved, mut inconclusive) = (0, 0);
    for seed in 0..CASES as u64 {
        let (model, mut engine) = (planted_model(&mut Random::seed_from_u64(seed)), Engine::new());
        engine.set_scheduler(Box::new(Budget::new(engine.stop_flag())));
        let reduced =
            if seed % 4 == 0 { Reduced::unchanged(&model) } else { presolve(&model, &Settings::default()).unwrap() };
        if lower(&reduced, &mut engine).is_err() {
            continue;
        }
        let mut search = Search::new(engine);
        search.set_limits(Limits::new().nodes(100));
        search.begin(Goal::satisfy());
        match search.advance(Verdict::accept) {
            Outcome::Exhausted => panic!("seed {seed} is refuted:\n{model}"),
            Outcome::Solution => solved += 1,
            Outcome::Inconclusive => inconclusive += 1,
            _ => {}
        }
    }
    // A model that is refused, or that runs out of work, claims nothing.
    assert!(
        solved + inconclusive > CASES * 2 / 3 && inconclusive > CASES / 25,
        "{solved} solved, {inconclusive} inconclusive"
    );
}
