//! A plan keeps the solutions on the outputs, and postsolve mends each of its solutions into one of the model.
//!
//! The plan is read here by its documented meaning, with no engine.

use std::collections::BTreeSet;

use conche_model::constraints::{Task, cumulative, disjunctive, intersection, modulo};
use conche_model::{Assignment, BoolVar, Checker, Constraint, Expr, Global, IntVar, Kind, Model};
use conche_presolve::{Fate, Plan, Settings};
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

fn solves(model: &Model, plan: &mut Plan, values: &Assignment) -> bool {
    let value = |index| values.get(model.var(index));
    let follows_its_root = |index| {
        let alias = plan.aliases.find(index);
        value(index) == alias.sign * value(alias.root) + alias.offset
    };
    let meets = |(kind, &fate): (&Kind, &Fate)| match (fate, kind) {
        (Fate::Absorbed, _) => true,
        (Fate::Half(case), Kind::Reified { holds, inner, .. }) => {
            values.is_true(*holds) != case || values.satisfies(model, inner) == case
        }
        (Fate::Whole, Kind::Reified { holds, inner, .. }) => values.is_true(*holds) == values.satisfies(model, inner),
        _ => values.satisfies(model, kind),
    };
    (0..model.var_count()).all(follows_its_root)
        && plan.unused.iter().all(|&root| value(root) == 0)
        && model.constraints().iter().zip(&plan.fates).all(meets)
        && plan.added.iter().all(|(_, constraint)| values.satisfies(model, constraint.kind()))
}

/// Checks the plan of `model` on each of `candidates`, and returns it.
fn check_on(model: &Model, candidates: Vec<Assignment>) -> Plan {
    let mut plan = Plan::new(model, &Settings::default()).unwrap();
    let outputs = |values: &Assignment| model.outputs().map(|var| values.get(var)).collect::<Vec<_>>();
    let (mut wanted, mut kept) = (BTreeSet::new(), BTreeSet::new());
    for values in candidates {
        if model.constraints().iter().all(|kind| values.satisfies(model, kind)) {
            wanted.insert(outputs(&values));
        }
        if solves(model, &mut plan, &values) {
            let mut mended = values.clone();
            plan.postsolve.apply(model, &mut mended);
            assert_eq!(Checker::default().check(model, &mended), Ok(()), "{model}{values:?}");
            let mut vars = (0..model.var_count()).map(|index| model.var(index));
            assert!(vars.all(|var| mended.get(var) == values.get(var) || plan.altered.contains(&var)), "{model}");
            kept.insert(outputs(&mended));
        }
    }
    assert_eq!(kept, wanted, "{model}");
    plan
}

fn check(model: &Model) -> Plan {
    check_on(model, assignments(model))
}

fn count(plans: &[Plan], test: impl Fn(&Plan) -> bool) -> usize {
    plans.iter().filter(|plan| test(plan)).count()
}

#[test]
fn hidden_booleans_with_definitions() {
    let plan = |seed| {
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
    let plans: Vec<Plan> = (0..1500).map(plan).collect();
    for (fate, least) in [(Fate::Half(true), 100), (Fate::Half(false), 100), (Fate::Whole, 5)] {
        assert!(count(&plans, |plan| plan.fates.contains(&fate)) >= least, "{fate:?} is too rare");
    }
}

#[test]
fn aliases_cycles_and_duplicates() {
    let plan = |seed| {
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
    let plans: Vec<Plan> = (0..800).map(plan).collect();
    assert!(count(&plans, |plan| (0..4).any(|var| plan.clone().aliases.find(var).root != var)) > 200);
    assert!(count(&plans, |plan| !plan.added.is_empty()) > 20, "few cycles are refuted");
}

#[test]
fn cliques_of_differences() {
    let plan = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let shifted: Vec<_> = model.ints("x", 5, 0..=3).into_iter().map(|x| x + random.random_range(-2..=2)).collect();
        for (x, y) in (0..5).flat_map(|later| (0..later).map(move |earlier| (earlier, later))) {
            let (x, y) = if random.random() { (&shifted[x], &shifted[y]) } else { (&shifted[y], &shifted[x]) };
            model.post(x.clone().ne(y.clone() + i64::from(random.random_ratio(1, 8))));
        }
        check(&model)
    };
    let is_all_different = |(_, added): &(usize, Constraint)| matches!(added.kind(), Kind::Global { global, .. } if matches!(**global, Global::AllDifferent { .. }));
    assert!(count(&(0..60).map(plan).collect::<Vec<_>>(), |plan| plan.added.iter().any(is_all_different)) > 30);
}

fn adds_a_resource(plan: &Plan) -> bool {
    let is_resource =
        |kind: &Kind| matches!(kind, Kind::Global { global, .. } if matches!(**global, Global::Disjunctive { .. }));
    plan.added.iter().any(|(_, added)| is_resource(added.kind()))
}

#[test]
fn cliques_of_disjunctions() {
    let plan = |seed| {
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
    let plans: Vec<Plan> = (0..50).map(plan).collect();
    assert!((10..45).contains(&count(&plans, adds_a_resource)));
}

#[test]
fn cliques_across_resources() {
    let plan = |seed| {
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
    assert!(count(&(0..150).map(plan).collect::<Vec<_>>(), adds_a_resource) > 15);
}

#[test]
fn encodings_of_an_integer() {
    let plan = |seed| {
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
    assert!((60..250).contains(&count(&(0..300).map(plan).collect::<Vec<_>>(), |plan| !plan.added.is_empty())));
}

#[test]
fn an_encoded_integer_gets_clauses_only_if_something_uses_it() {
    let mut model = Model::new();
    let (x, flags) = (model.int("x", 1..=4), model.bools("flag", 4));
    model.post(flags.iter().sum::<Expr>().eq(1));
    model.post(x.eq(Expr::weighted((1..).zip(&flags))));
    assert!(check(&model).added.is_empty());
    model.minimize(x);
    assert!(!check(&model).added.is_empty());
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
    assert!(!check_on(&model, pairs().chain([(26, 26)]).map(only).collect()).added.is_empty());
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
        assert_eq!(!check(&model).unused.is_empty(), is_dropped, "case {place}");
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
    assert_eq!(check(&model).fates, [Fate::Half(true), Fate::Post, Fate::Absorbed]);
    let mut settings = Settings::default();
    (settings.observed, settings.keeps_constraints_apart) = (vec![b.var()], true);
    assert_eq!(Plan::new(&model, &settings).unwrap().fates, [Fate::Post; 3]);
}

/// The domains are too wide to list, so the candidates lie around the origin.
#[test]
fn equations_on_wide_variables() {
    let plan = |seed| {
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
        check_on(&model, (0..25 * 25 * 7).map(point).collect())
    };
    assert!(count(&(0..120).map(plan).collect::<Vec<_>>(), |plan| !plan.added.is_empty()) > 60);
}

#[test]
fn remainders_of_a_wide_variable() {
    let plan = |seed| {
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
        check_on(&model, (-5000..=5000).map(point).collect())
    };
    assert!(count(&(0..60).map(plan).collect::<Vec<_>>(), |plan| !plan.added.is_empty()) > 20);
}
