//! A reduced model keeps the solutions on the outputs, and postsolve turns each of its solutions into one of the model.

mod machines;

use std::collections::BTreeSet;

use conche_model::constraints::{self as c, Task, cumulative, disjunctive, intersection, modulo};
use conche_model::{Assignment, BoolVar, Checker, Expr, Global, IntVar, Kind, Model, RealExpr};
use conche_presolve::{
    Changes, Context, Infeasible, Keeps, Reduced, Settings, Step, presolve, presolve_with, standard_steps,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn pick<T: Copy>(random: &mut Random, items: &[T]) -> T {
    items[random.random_range(0..items.len())]
}

/// Each assignment within the domains in which the sets have their sizes.
fn assignments(model: &Model) -> Vec<Assignment> {
    let mut all = vec![Assignment::new(model)];
    for (index, variable) in model.variables().iter().enumerate() {
        let with = |values: &Assignment, value| {
            let mut values = values.clone();
            values.set(model.var(index), value);
            values
        };
        let domain = variable.domain();
        all = all.iter().flat_map(|values| domain.iter().map(|value| with(values, value))).collect();
        for set in model.declared_sets().iter().filter(|set| set.var.members().last() == Some(model.var(index))) {
            all.retain(|values| values.get(set.var.size()) == set.var.members().map(|it| values.get(it)).sum());
        }
    }
    all
}

/// Checks the reduced form of `model` on its `candidates` and on those of the model, and returns it.
fn check_on(model: &Model, candidates: impl Fn(&Model) -> Vec<Assignment>) -> Reduced {
    let reduced = presolve(model, &Settings::default()).unwrap();
    let solutions = |model: &Model| {
        let mut all = candidates(model);
        all.retain(|values| model.constraints().iter().all(|kind| values.satisfies(model, kind)));
        all
    };
    let outputs = |values: &Assignment| model.outputs().map(|var| values.get(var)).collect::<Vec<_>>();
    let (aliases, altered) = (aliases(&reduced), reduced.postsolve.altered());
    for kind in reduced.model.constraints().iter() {
        kind.for_each_var(|var| assert!(!aliases.contains(&var), "{model}"));
    }
    let needed = |values: &Assignment| {
        let mut constraints = reduced.model.constraints().iter().enumerate();
        constraints.all(|(index, kind)| reduced.model.is_implied(index) || values.satisfies(model, kind))
    };
    let mut kept = BTreeSet::new();
    for values in candidates(&reduced.model).into_iter().filter(needed) {
        assert!(reduced.model.constraints().iter().all(|kind| values.satisfies(model, kind)), "{model}{values:?}");
        let mut mended = values.clone();
        reduced.postsolve.apply(model, &mut mended);
        assert_eq!(Checker::default().check(model, &mended), Ok(()), "{model}{values:?}");
        let mut changed =
            (0..model.var_count()).map(|index| model.var(index)).filter(|&it| mended.get(it) != values.get(it));
        assert!(changed.all(|var| altered.contains(&var) || aliases.contains(&var)), "{model}");
        kept.insert(outputs(&mended));
    }
    let mut wanted: BTreeSet<_> = solutions(model).iter().map(outputs).collect();
    // Where the candidates are a sample, an alias may lead beyond it.
    if model.variables().iter().any(|variable| variable.width() > 100) {
        wanted.extend(kept.iter().cloned());
    }
    assert_eq!(kept, wanted, "{model}");
    reduced
}

fn check(model: &Model) -> Reduced {
    check_on(model, assignments)
}

fn aliases(reduced: &Reduced) -> Vec<IntVar> {
    reduced.postsolve.substitutions().flat_map(|substitution| substitution.iter().map(|(var, _)| var)).collect()
}

fn has(reduced: &Reduced, test: impl Fn(&Kind) -> bool) -> bool {
    reduced.model.constraints().iter().any(test)
}

fn has_implied(reduced: &Reduced) -> bool {
    (0..reduced.model.constraint_count()).any(|index| reduced.model.is_implied(index))
}

fn is_refuted(reduced: &Reduced) -> bool {
    has(reduced, |kind| matches!(kind, Kind::Clause(literals) if literals.is_empty()))
}

fn count(all: &[Reduced], test: impl Fn(&Reduced) -> bool) -> usize {
    all.iter().filter(|reduced| test(reduced)).count()
}

#[test]
fn hidden_booleans_with_definitions() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (xs, bs) = (model.ints("x", 2, 0..=2), model.bools("b", 5));
        let literal = |random: &mut Random| pick(random, &[|b| b, |b: BoolVar| !b])(pick(random, &bs));
        for &b in &bs {
            model.set_output(b, random.random_ratio(1, 6));
            let [first, second] = [(); 2].map(|()| literal(random));
            let definition = match random.random_range(0..7) {
                0 => pick(random, &xs).le(1),
                1 => xs[0].lt(xs[1]),
                2 => first.or(second),
                3 => first.and(second),
                4 => first.or(xs[0].eq(xs[1])),
                5 => first.implies(xs[1].ne(1)),
                _ => (first + xs[0]).ge(2),
            };
            let b = if random.random() { b } else { !b };
            model.post(if random.random_ratio(1, 4) { b.implies(definition) } else { b.iff(definition) });
        }
        for _ in 0..random.random_range(1..3) {
            model.post(literal(random).or(literal(random)));
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..1500).map(reduce).collect();
    assert!(count(&all, |reduced| !reduced.postsolve.altered().is_empty()) > 200);
}

#[test]
fn aliases_of_booleans() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (early, bs, late) = (model.int("early", -1..=2), model.bools("b", 4), model.int("late", 1..=2));
        let literal = |random: &mut Random| pick(random, &[|b| b, |b: BoolVar| !b])(pick(random, &bs));
        bs.iter().for_each(|&b| model.set_output(b, random.random_ratio(1, 4)));
        for _ in 0..5 {
            let (a, b, x) = (literal(random), literal(random), pick(random, &[early, late]));
            model.post(match random.random_range(0..6) {
                0 => a.eq(b + pick(random, &[0, 0, 0, 1])),
                1 => x.eq(a + random.random_range(-1..=2)),
                2 => a.or(b),
                3 => a.iff(early.lt(late)),
                4 => a.iff(b.or(x.eq(1))),
                _ => a.implies(x.le(1)),
            });
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..1500).map(reduce).collect();
    assert!(count(&all, |reduced| aliases(reduced).iter().any(|var| reduced.postsolve.altered().contains(var))) > 10);
}

#[test]
fn aliases_cycles_and_duplicates() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let xs = [model.int("a", -2..=2), model.int("b", [-1, 0, 2]), model.int("c", 0..=3), model.int("d", -3..=0)];
        for _ in 0..random.random_range(2..6) {
            let [x, y] = [(); 2].map(|()| pick(random, &[1, -1]) * pick(random, &xs));
            let (sum, constant) = ((x + y) * pick(random, &[1, 1, 1, -2]), random.random_range(-2..=2));
            let constraint = match random.random_range(0..4) {
                0 => sum.eq(constant),
                1 => sum.ne(constant),
                _ => sum.le(constant),
            };
            (0..pick(random, &[1, 1, 1, 2])).for_each(|_| _ = model.post(constraint.clone()));
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..800).map(reduce).collect();
    assert!(count(&all, |reduced| !aliases(reduced).is_empty()) > 200);
    assert!(count(&all, is_refuted) > 20, "few cycles are refuted");
}

#[test]
fn cliques_of_differences() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let shifted: Vec<_> = model.ints("x", 5, 0..=3).into_iter().map(|x| x + random.random_range(-2..=2)).collect();
        for (x, y) in (0..5).flat_map(|later| (0..later).map(move |earlier| (earlier, later))) {
            let (x, y) = if random.random() { (&shifted[x], &shifted[y]) } else { (&shifted[y], &shifted[x]) };
            model.post(x.clone().ne(y.clone() + i64::from(random.random_ratio(1, 8))));
        }
        check(&model)
    };
    let is_all_different = |kind: &Kind| matches!(kind.as_global(), Some(Global::AllDifferent { .. }));
    assert!(count(&(0..60).map(reduce).collect::<Vec<_>>(), |reduced| has(reduced, is_all_different)) > 30);
}

#[test]
fn cliques_of_disjunctions() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (starts, setup) = (model.ints("start", 4, 0..=5), model.int("setup", 0..=1));
        for (a, b) in (0..4).flat_map(|later| (0..later).map(move |earlier| (earlier, later))) {
            let [forth, back] = [(a, b), (b, a)].map(|(a, b)| {
                let end = starts[a] + pick(random, &[0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2]);
                if random.random_ratio(1, 8) { end + pick(random, &[1, 1, -1]) * setup } else { end }.le(starts[b])
            });
            if a + b == 1 {
                let orders = model.bools("order", 2);
                let second = pick(random, &[orders[1], orders[1], !orders[0]]);
                for (order, side) in [(orders[0], forth), (second, back)] {
                    model.set_output(order, random.random());
                    model.post(if random.random() { order.iff(side) } else { order.implies(side) });
                }
                model.post(orders[0].or(second));
            } else {
                model.post(forth.or(back));
            }
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..50).map(reduce).collect();
    assert!((10..45).contains(&count(&all, has_implied)));
}

#[test]
fn cliques_across_resources() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (starts, flag) = (model.ints("start", 4, 0..=5), model.int("flag", 0..=1));
        let durations = [(); 4].map(|()| random.random_range(1..=2));
        for _ in 0..5 {
            let tasks = starts.iter().zip(durations).map(|(&start, duration)| {
                let task = Task::new(start, duration).demand(random.random_range(1..=3));
                match random.random_range(0..30) {
                    0 => task.only_if(flag),
                    1 => task.demand(flag + 1),
                    2 => Task::new(start, flag + 1),
                    _ => task,
                }
            });
            let tasks: Vec<Task> = tasks.collect();
            model.post(match random.random_range(0..6) {
                0 => disjunctive(&tasks[1..]),
                1 => cumulative(tasks, flag + 3),
                _ => cumulative(tasks, 4),
            });
        }
        for (a, b) in [(0, 1), (1, 2)].into_iter().take(random.random_range(0..=2)) {
            model.post((starts[a] + random.random_range(1..=2)).le(starts[b]));
        }
        check(&model)
    };
    assert!(count(&(0..150).map(reduce).collect::<Vec<_>>(), has_implied) > 15);
}

#[test]
fn encodings_of_an_integer() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (x, flags) = (model.int("x", -4..=4), model.bools("flag", 5));
        let members = &flags[pick(random, &[0, 0, 1])..];
        let choice = members.iter().sum::<Expr>();
        model.post(if random.random_ratio(1, 6) { choice.le(1) } else { choice.eq(pick(random, &[1, 1, 1, 2])) });
        let code = Expr::weighted(flags.iter().map(|flag| (random.random_range(-3..=3), flag)));
        model.post((pick(random, &[1, -1, -1, 2]) * x + random.random_range(-1..=1)).eq(code));
        model.post(x.ne(random.random_range(-4..=4)));
        match random.random_range(0..4) {
            0 => _ = model.post(!flags[0]),
            1 => _ = model.post(flags[1].eq(1 - flags[2])),
            _ => {}
        }
        check(&model)
    };
    assert!((60..250).contains(&count(&(0..300).map(reduce).collect::<Vec<_>>(), has_implied)));
}

#[test]
fn an_encoded_integer_gets_clauses_only_if_something_uses_it() {
    let mut model = Model::new();
    let (x, flags) = (model.int("x", 1..=4), model.bools("flag", 4));
    model.post(flags.iter().sum::<Expr>().eq(1));
    model.post(x.eq(Expr::weighted((1..).zip(&flags))));
    assert!(!has_implied(&check(&model)));
    model.minimize(x);
    assert!(has_implied(&check(&model)));
}

#[test]
fn a_clique_of_exclusions() {
    let mut model = Model::new();
    let literals: Vec<_> =
        model.bools("b", 26).into_iter().zip(0..).map(|(b, at)| if at % 3 == 0 { !b } else { b }).collect();
    let pairs = || (0..26).flat_map(|later| (0..=later).map(move |earlier| (earlier, later)));
    for (a, b) in pairs().filter(|&(a, b)| a != b && (a, b) != (3, 25)) {
        model.post((!literals[a]).or(!literals[b]));
    }
    // Clauses of two and an at-most-one are the same if they agree where at most two literals are true.
    let only = |(a, b)| {
        let mut values = Assignment::new(&model);
        values.set_all((0..26).map(|at| i64::from((at == a || at == b) != literals[at].is_negated())));
        values
    };
    assert!(check_on(&model, |_| pairs().chain([(26, 26)]).map(only).collect()).model.constraint_count() < 30);
}

#[test]
fn an_intersection_is_dropped_only_if_nothing_else_needs_it() {
    type Extra = fn(&mut Model, IntVar);
    let extras: [(Extra, bool); 5] = [
        (|_, _| {}, true),
        (|model, member| _ = model.post(member.ge(1)), false),
        (|model, member| model.set_output(member, true), false),
        (
            |model, member| {
                let copy = model.bool("copy");
                model.set_output(copy, false);
                model.post(copy.eq(member));
            },
            true,
        ),
        (
            |model, member| {
                let other = model.set("other", [7]);
                model.set_output(other, false);
                model.post(other.members().next().unwrap().eq(member));
            },
            false,
        ),
    ];
    for (place, (extra, is_dropped)) in extras.into_iter().enumerate() {
        let mut model = Model::new();
        let (a, b, shared) = (model.set("a", 0..=2), model.set("b", 1..=3), model.set("shared", 1..=2));
        let size = model.int("size", 0..=1);
        model.set_output(shared, false);
        model.set_output(size, false);
        model.post(intersection(a, b, shared));
        model.post(size.eq(shared.size()));
        extra(&mut model, shared.members().next().unwrap());
        assert_eq!(!check(&model).postsolve.altered().is_empty(), is_dropped, "case {place}");
    }
}

#[test]
fn what_is_observed_or_told_apart_stays() {
    let mut model = Model::new();
    let (xs, b, c) = (model.ints("x", 2, 0..=2), model.bool("b"), model.bool("c"));
    model.set_output(b, false);
    model.post(b.iff(xs[0].lt(xs[1])));
    model.post(b.or(c));
    model.post(c.or(b));
    let reduced = check(&model);
    assert_eq!((reduced.model.constraint_count(), reduced.postsolve.altered()), (2, vec![b.var()]));
    let mut settings = Settings::default();
    settings.keeps_constraints_apart = true;
    let mut observing = settings.clone();
    observing.observed.push(b.var());
    settings.keeps = Keeps::Solutions;
    for settings in [settings, observing] {
        assert_eq!(presolve(&model, &settings).unwrap().model.to_string(), model.to_string());
    }
}

#[test]
fn the_size_of_an_unused_set_is_limited_on_its_operands() {
    let mut dropped = 0;
    for (operation, code) in (0..4).flat_map(|operation| (0..16).map(move |code| (operation, code))) {
        let mut model = Model::new();
        let (a, b, result) = (model.set("a", 0..=2), model.set("b", 1..=3), model.set("result", 0..=3));
        model.set_output(result, false);
        model.post([c::union, intersection, c::difference, c::symmetric_difference][operation](a, b, result));
        for (set, sizes) in [(a, 2..=2), (b, 2..=2), (result, code % 4..=code % 4 + code / 4)] {
            model.replace_values(set.size(), sizes.into());
        }
        dropped += usize::from(!check(&model).postsolve.altered().is_empty());
    }
    assert!(dropped > 50, "{dropped}");
}

/// Turns `x <= y` into `x = y`, which the models of its test allow.
struct Tighten;

impl Step for Tighten {
    fn keeps(&self) -> Keeps {
        Keeps::Optimum
    }

    fn wakes_on(&self, _: &Kind) -> bool {
        true
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let mut changes = Changes::default();
        let mut sums =
            cx.model().constraints().iter().map(|kind| kind.as_linear(conche_model::Relation::AtMost)).enumerate();
        changes
            .rewritten
            .extend(sums.find_map(|(index, sum)| Some((index, sum.filter(|it| it.terms().len() == 2)?.clone().eq(0)))));
        Ok(changes)
    }
}

#[test]
fn steps_wake_each_other_until_none_finds_anything_and_sources_stay() {
    let mut model = Model::new();
    let xs = model.ints("x", 4, 0..=9);
    xs.windows(2).for_each(|pair| _ = model.post(pair[0].le(pair[1])));
    let last = model.post_named("last", xs[3].ge(4));
    model.minimize(xs[3]);
    let with = |keeps| {
        let (mut settings, mut steps) = (Settings::default(), standard_steps());
        settings.keeps = keeps;
        steps.push(Box::new(Tighten));
        presolve_with(&model, &settings, steps).unwrap()
    };
    assert_eq!(with(Keeps::Observed).model.constraint_count(), 4);
    let reduced = with(Keeps::Optimum);
    assert_eq!((reduced.model.constraint_count(), reduced.model.constraint_id(0)), (1, last));
    let root = reduced.model.objective().unwrap().expr().sole_var().unwrap();
    let mut values = Assignment::new(&model);
    values.set(root, 4);
    reduced.postsolve.apply(&model, &mut values);
    assert_eq!(Checker::default().check(&model, &values), Ok(()));
}

#[test]
fn what_is_added_later_follows_the_aliases() {
    let mut model = Model::new();
    let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=5));
    model.post(y.eq(7 - x));
    let reduced = check(&model);
    let z = model.int("z", 0..=3);
    model.post((y * z).ge(9));
    model.maximize(y + z);
    let extended = reduced.extended(&model).unwrap();
    let points = |model: &Model| {
        let solutions = assignments(model).into_iter().filter(|values| Checker::default().check(model, values).is_ok());
        solutions.map(|it| (it.get(x), it.get(z), it.sum(model.objective().unwrap().expr()))).collect::<BTreeSet<_>>()
    };
    assert_eq!(points(&extended), points(&model));
    assert_eq!(points(&model).len(), 4);
}

#[test]
fn an_alias_stays_if_putting_it_in_would_overflow() {
    let mut model = Model::new();
    let (x, y) = (model.int("x", -1003..=-1000), model.int("y", 0..=3));
    model.post(y.eq(x + 1003));
    model.post(((1 << 60) * y).le(1 << 61));
    assert!(aliases(&check(&model)).is_empty());
}

/// The domains are too wide to list, so the candidates lie around the origin.
#[test]
fn equations_on_wide_variables() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let xs = [model.int("x", ..), model.int("y", -(1 << 30)..=1 << 30), model.int("z", -3..=3)];
        let (planted, shift) = ([(); 3].map(|()| random.random_range(-3..=3)), pick(random, &[0, 0, 1]));
        for _ in 0..random.random_range(2..=3) {
            let weights = [random.random_range(1..=4), random.random_range(-4..=4), pick(random, &[0, 0, 2, -3])];
            let constant: i64 = weights.iter().zip(planted).map(|(weight, value)| weight * value).sum();
            model.post(Expr::weighted(weights.into_iter().zip(xs)).eq(constant + shift));
        }
        let point = |code: i64| {
            let mut values = Assignment::new(&model);
            values.set_all([code % 25 - 12, code / 25 % 25 - 12, code / 625 - 3]);
            values
        };
        check_on(&model, |_| (0..25 * 25 * 7).map(point).collect())
    };
    assert!(
        count(&(0..120).map(reduce).collect::<Vec<_>>(), |reduced| has_implied(reduced) || is_refuted(reduced)) > 60
    );
}

#[test]
fn remainders_of_a_wide_variable() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (x, planted) = (model.int("x", ..), random.random_range(-3000..=3000));
        for divisor in [pick(random, &[6, 10, -14]), pick(random, &[15, 21]), pick(random, &[44, 53])] {
            let (sign, offset) = (pick(random, &[1, -1]), random.random_range(-2..=2));
            let remainder = (sign * planted + offset) % divisor + i64::from(random.random_ratio(1, 8));
            model.post(modulo(sign * x + offset, divisor, remainder));
        }
        let point = |value| {
            let mut values = Assignment::new(&model);
            values.set(x, value);
            values
        };
        check_on(&model, |_| (-5000..=5000).map(point).collect())
    };
    assert!(
        count(&(0..60).map(reduce).collect::<Vec<_>>(), |reduced| has_implied(reduced) || is_refuted(reduced)) > 20
    );
}

#[test]
fn decimal_rows_on_integers_become_linear_constraints() {
    let mut model = Model::new();
    let (x, y, fits) = (model.int("x", 0..=6), model.int("y", -2..=6), model.bool("fits"));
    let price = || 1.1 * RealExpr::from(x) + RealExpr::from(y) / 4.0;
    model.post(price().ne(2.2));
    model.post(fits.iff(price().le(3.3)));
    let reduced = presolve(&model, &Settings::default()).unwrap().model;
    assert!(!reduced.constraints().iter().any(Kind::has_reals));
    for values in assignments(&model) {
        let cents = 110 * values.get(x) + 25 * values.get(y);
        let is_solution = cents != 220 && values.is_true(fits) == (cents <= 330);
        assert_eq!(Checker::default().check(&reduced, &values).is_ok(), is_solution, "{values:?}");
    }
}

fn has_effect(reduced: &Reduced, step: &str) -> bool {
    reduced.effects.iter().any(|effect| effect.step == step)
}

#[test]
fn gates_equivalences_and_elimination() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let bs = model.bools("b", 7);
        bs.iter().for_each(|&b| model.set_output(b, random.random_ratio(1, 3)));
        let literal = |random: &mut Random| pick(random, &[|b| b, |b: BoolVar| !b])(pick(random, &bs));
        for _ in 0..random.random_range(3..12) {
            let [a, b, d, e] = [(); 4].map(|()| literal(random));
            let sum = random.random_range(-2..=2) * b + random.random_range(-2..=2) * d;
            let comparison = pick(random, &[Expr::le, Expr::eq, Expr::ne])(sum, random.random_range(-1..=2));
            match random.random_range(0..14) {
                0..3 => _ = model.post(a.or(b)),
                3 | 4 => _ = model.post(a.or(b).or(d)),
                5 => _ = model.post(a.iff(comparison)),
                6 => _ = model.post(a.implies(comparison)),
                7 => _ = model.post(a.iff(b.and(d))),
                8 => _ = model.post(a.implies(b.and(d.or(e)))),
                9 => _ = model.post(c::times(a, b, d)),
                10 => _ = model.post(c::minimum([a, b, d], e)),
                11 => _ = [model.post(a.iff(b.or(d))), model.post(e.iff((!d).and(!b)))],
                12 => _ = [a.implies(b), b.implies(d), d.implies(a)].map(|it| model.post(it)),
                _ => _ = model.post(a),
            }
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..3000).map(reduce).collect();
    for step in ["Gates", "Equivalences", "Elimination"] {
        assert!(count(&all, |reduced| has_effect(reduced, step)) > 500, "{step}");
    }
}

#[test]
fn a_gate_stays_a_gate_when_its_input_is_eliminated() {
    let mut model = Model::new();
    let [a, b, other, both, either] = ["a", "b", "other", "both", "either"].map(|name| model.bool(name));
    model.set_output(both, false);
    model.post(both.iff(a.and(b)));
    model.post(both.or(other).kind().clone().implied_by(either));
    let reduced = check(&model);
    let left: Vec<&Kind> = reduced.model.constraints().iter().collect();
    assert!(matches!(left[..], [&Kind::Reified { holds, both_ways: false, .. }] if holds == either), "{left:?}");
    let last = reduced.effects.last().unwrap().to_string();
    assert_eq!(last, "Elimination: 2 constraints removed, 1 constraint added, 1 variable narrowed, 1 variable altered");
}
