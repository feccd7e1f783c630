//! Bounds that creep round a cycle: the engine skips to the end, and what it concludes is true.

use conche_constraints::linear::{Relation, at_most, equal, linear};
use conche_constraints::packing::{Rectangle, diffn};
use conche_constraints::scheduling::{DisjunctiveRules, Task, cumulative, disjunctive};
use conche_constraints::{Strength, arithmetic};
use conche_engine::{Atom, Engine, Fact, Framework, IntView, Poster};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn sum(poster: &mut Poster<'_>, terms: &[(i64, IntView)], relation: Relation, constant: i64) {
    linear(poster, terms, relation, constant.into(), Strength::Auto).unwrap();
}

type Post = fn(&mut Poster<'_>, [IntView; 3]);

/// Posts under a decision. Returns the upper bound of the first variable, unless it fails, and the changes that it took.
fn outcome(post: Post, widest: i64, skip_cycles: bool) -> (Option<i64>, u64) {
    let (mut engine, mut framework) = (Engine::new(), Framework::default());
    framework.skip_cycles = skip_cycles;
    engine.set_framework(framework);
    engine.set_logging(true);
    let mut poster = engine.poster();
    let (xs, guard) = ([(); 3].map(|()| poster.new_int(-10..=widest)), poster.new_bool());
    post(&mut poster.when(guard), xs);
    engine.propagate().unwrap();
    engine.decide(guard.atom());
    (engine.propagate().ok().map(|()| engine.max(xs[0])), engine.counters().changes)
}

#[test]
fn a_cycle_ends_as_far_as_stepping_would_at_a_cost_that_ignores_the_width() {
    let cases: [Post; 8] = [
        |poster, [x, y, z]| [(x + 1, y), (y, z), (z, x)].into_iter().for_each(|(a, b)| at_most(poster, a, b)),
        |poster, [x, y, z]| {
            equal(poster, x + 2, y);
            sum(poster, &[(1, y), (1, z), (-1, x)], Relation::Equal, 0);
            poster.clause([z.ge(0)]);
        },
        |poster, [x, y, z]| {
            sum(poster, &[(2, x), (-3, y)], Relation::AtMost, -7);
            sum(poster, &[(6, y), (-5, z)], Relation::AtMost, 0);
            sum(poster, &[(5, z), (-4, x)], Relation::AtMost, 0);
        },
        |poster, [x, y, _]| {
            sum(poster, &[(100_000, x), (-99_999, y)], Relation::AtMost, 50);
            at_most(poster, y, x);
        },
        |poster, [x, y, _]| {
            arithmetic::abs(poster, x, y);
            equal(poster, y, x + 6);
        },
        |poster, [x, y, z]| {
            poster.clause([z.le(40)]);
            arithmetic::max(poster, y, z, x);
            at_most(poster, y + 1, x);
        },
        |poster, [x, y, z]| {
            let index = poster.new_int(0..=0);
            arithmetic::element_var(poster, index, &[y, z], x, Strength::Auto);
            at_most(poster, x + 1, y);
        },
        |poster, [x, y, z]| {
            let small = [(); 3].map(|()| (1, poster.new_int(1..=3)));
            sum(poster, &[&small[..], &[(1, x), (-1, y)]].concat(), Relation::AtMost, 0);
            [(y, z), (z, x)].into_iter().for_each(|(a, b)| at_most(poster, a, b));
        },
    ];
    // The greatest value that the first variable has in a solution.
    let greatest = [None, None, None, Some(50), Some(-3), Some(40), None, None];
    for (place, (post, greatest)) in cases.into_iter().zip(greatest).enumerate() {
        let (stepped, steps) = outcome(post, 100_000, false);
        assert!(steps > 5000, "case {place} does not creep");
        for widest in [100_000, 1 << 40] {
            let (skipped, changes) = outcome(post, widest, true);
            assert!((greatest..=stepped).contains(&skipped) && changes < 2000, "case {place}: {skipped:?}, {changes}");
        }
    }
}

fn task(start: IntView, length: i64) -> Task {
    Task::new(start, IntView::constant(length))
}

#[test]
fn creeping_that_needs_cases_ends_at_a_cost_that_ignores_the_width() {
    /// `x` and `y` each start within the other's length, so they overlap.
    fn tie(poster: &mut Poster<'_>, x: IntView, y: IntView) -> i64 {
        let length = poster.max(x) / 3;
        poster.clause([x.le(length / 2)]);
        at_most(poster, x, y);
        at_most(poster, y, x + (length - 1));
        length
    }
    let cases: [Post; 8] = [
        |poster, [x, y, _]| {
            let length = tie(poster, x, y);
            disjunctive(poster, &[task(x, length), task(y, length)], DisjunctiveRules::default());
        },
        |poster, [x, y, _]| {
            let length = tie(poster, x, y);
            let tasks = [task(x, length), task(y, length), task(IntView::constant(-10), 4 * length)];
            cumulative(poster, &tasks, &[IntView::constant(1); 3], IntView::constant(2), Strength::Bounds);
        },
        |poster, [x, y, _]| {
            let [zero, one, length] = [0, 1, tie(poster, x, y)].map(IntView::constant);
            diffn(poster, &[x, y].map(|left| Rectangle::new(left, zero, length, one)), Strength::Auto);
        },
        |poster, [x, y, z]| {
            poster.clause([x.ge(0)]);
            poster.clause([y.ge(1)]);
            arithmetic::times(poster, x, y, z);
            at_most(poster, z + 1, x);
        },
        |poster, [x, y, z]| {
            sum(poster, &[(1, x), (-2, y)], Relation::Equal, 0);
            sum(poster, &[(1, x), (-2, z)], Relation::Equal, 1);
        },
        |poster, [x, y, z]| {
            arithmetic::max(poster, y, z, x);
            [y, z].into_iter().for_each(|each| at_most(poster, each + 1, x));
        },
        |poster, [x, y, z]| {
            let index = poster.new_int(0..=1);
            arithmetic::element_var(poster, index, &[y, z], x, Strength::Auto);
            [y, z].into_iter().for_each(|each| at_most(poster, each + 1, x));
        },
        |poster, [x, y, z]| {
            sum(poster, &[(2, x), (-1, y), (-1, z)], Relation::AtMost, -1);
            [y, z].into_iter().for_each(|each| at_most(poster, each, x));
        },
    ];
    for (place, post) in cases.into_iter().enumerate() {
        let (stepped, steps) = outcome(post, 200_000, false);
        assert!(stepped.is_none() && steps > 20_000, "case {place} does not creep: {stepped:?}, {steps}");
        for widest in [200_000, 1 << 40] {
            let (skipped, changes) = outcome(post, widest, true);
            assert!(skipped.is_none() && changes < 10_000, "case {place}: {skipped:?}, {changes}");
        }
    }
}

/// Three or ten tasks on a resource, and a sum with weights that makes fractions.
#[test]
fn reasoning_by_cases_finds_the_least_value() {
    let mut raised = 0;
    for seed in 0..200 {
        let (mut random, mut engine) = (Random::seed_from_u64(seed), Engine::new());
        let mut poster = engine.poster();
        let xs = [0..=4, 0..=4, 0..=4, 0..=3, 1..=3, 1..=2].map(|values| poster.new_int(values));
        let [a, b, c, first_length, second_length, demand] = xs;
        let mut tasks = vec![Task::new(a, first_length), Task::new(b, second_length), task(c, 3)];
        let mut demands = vec![demand, IntView::constant(1), IntView::constant(1)];
        let idle = [0, 7][random.random_range(0..2)];
        tasks.extend((0..idle).map(|_| task(IntView::constant(0), 9)));
        demands.extend((0..idle).map(|_| IntView::constant(1)));
        cumulative(&mut poster, &tasks, &demands, IntView::constant(2 + idle), Strength::Auto);
        let total = poster.new_int(-8..=8);
        let terms: Vec<_> = xs.iter().map(|&x| (random.random_range(-3..=3), x)).chain([(-5, total)]).collect();
        sum(&mut poster, &terms, Relation::Equal, 0);
        if engine.propagate().is_err() {
            continue;
        }
        let least = (-8..=8).find(|&value| has_solution(&mut engine, total.eq(value), &xs));
        let outcome = engine.raise_by_cases(total, 100_000_000);
        assert_eq!(outcome.ok().map(|_| engine.min(total)), least, "seed {seed}");
        raised += usize::from(outcome != Ok(false));
    }
    assert!(raised > 20, "only {raised} bounds were not plain to propagation");
}

/// Whether `atom` and some values of `xs` survive propagation.
fn has_solution(engine: &mut Engine, atom: Atom, xs: &[IntView]) -> bool {
    if engine.holds(!atom) {
        return false;
    }
    let level = engine.level();
    engine.decide(atom);
    let found = engine.propagate().is_ok()
        && xs.first().is_none_or(|&x| (0..=4).any(|value| has_solution(engine, x.eq(value), &xs[1..])));
    engine.backtrack_to(level);
    found
}

/// Lets the engine find a few cycles, after which it looks for the next ones sooner.
fn make_watchful(engine: &mut Engine) {
    let mut poster = engine.poster();
    let ([x, y], guard) = ([(); 2].map(|()| poster.new_int(0..=10_000)), poster.new_bool());
    [(x, y), (y, x)].into_iter().for_each(|(a, b)| at_most(&mut poster.when(guard), a + 1, b));
    engine.propagate().unwrap();
    for _ in 0..8 {
        engine.decide(guard.atom());
        engine.propagate().unwrap_err();
        engine.backtrack_to(0);
    }
}

/// Three constraints on `x`, `y` and `d`, each under a guard, with nearly balanced weights so that they creep.
#[test]
fn every_shortcut_follows_from_its_reason() {
    const WIDEST: i64 = 300;

    let mut shortcuts = 0;
    for seed in 0..150 {
        let (mut random, mut engine) = (Random::seed_from_u64(seed), Engine::new());
        engine.set_logging(true);
        make_watchful(&mut engine);
        let mut poster = engine.poster();
        let [x, y, d] = [0..=WIDEST, 0..=WIDEST, -1..=2].map(|values| poster.new_int(values));
        let rows = [1, -1, -1].map(|sign| {
            let weight = [1, 1, 200][random.random_range(0..3)];
            let other = weight + i64::from(weight > 1) * random.random_range(-2..=2);
            let row =
                [sign * weight, -sign * other, random.random_range(-1..=1), random.random_range(-weight..=weight)];
            let guard = poster.new_bool().atom();
            sum(&mut poster.when(guard), &[(row[0], x), (row[1], y), (row[2], d)], Relation::AtMost, row[3]);
            (guard, row)
        });
        // Whether some values meet `reason`, with the rows whose guards it names, and break `change`.
        let refutes = |reason: &[Fact], change: Atom| {
            let atoms: Vec<Atom> = reason.iter().map(|fact| fact.atom()).chain([!change]).collect();
            let values = |view: IntView, all: std::ops::RangeInclusive<i64>| -> Vec<i64> {
                all.filter(|&value| atoms.iter().all(|atom| atom.var() != view.var() || atom.accepts(value))).collect()
            };
            let active: Vec<_> = rows.iter().filter(|row| atoms.contains(&row.0)).map(|row| row.1).collect();
            let (xs, ys, ds) = (values(x, 0..=WIDEST), values(y, 0..=WIDEST), values(d, -1..=2));
            let solves = |x, y, d| active.iter().all(|row| row[0] * x + row[1] * y + row[2] * d <= row[3]);
            ds.iter().any(|&d| xs.iter().any(|&x| ys.iter().any(|&y| solves(x, y, d))))
        };
        engine.propagate().unwrap();
        for atom in [d.ge(random.random_range(-1..=1)), y.le(WIDEST - 5), rows[0].0, rows[1].0, rows[2].0] {
            if !engine.has_failed() && engine.truth(atom).is_none() {
                engine.decide(atom);
                let _ = engine.propagate();
            }
        }
        let mut reason = Vec::new();
        if engine.has_failed() {
            engine.explain_conflict(&mut reason);
            assert!(!refutes(&reason, Atom::FALSE), "seed {seed}: {reason:?}");
            shortcuts += usize::from(rows.iter().filter(|row| reason.iter().any(|it| it.atom() == row.0)).count() > 1);
        }
        for moment in engine.moments() {
            let fact = engine.fact_at(moment);
            reason.clear();
            engine.explain(fact, &mut reason);
            if rows.iter().filter(|row| reason.iter().any(|it| it.atom() == row.0)).count() > 1 {
                assert!(!refutes(&reason, fact.atom()), "seed {seed}: {reason:?} do not imply {fact:?}");
                shortcuts += 1;
            }
        }
    }
    assert!(shortcuts > 30, "only {shortcuts} reasons add up several rows");
}
