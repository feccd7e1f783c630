//! What is read from a model is true of each of its solutions.

use conche_model::constraints::{Task, all_different, bin_packing, circuit, disjunctive, element, increasing, maximum};
use conche_model::{Assignment, Constraint, Expr, IntVar, Model};
use conche_structure::{ArcCosts, BooleanRoutes, Disjunction, FlatRoutes, Position, Structure, Symmetries};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// Tests each constraint as soon as its last variable has a value.
fn solutions(model: &Model) -> Vec<Assignment> {
    let mut due = vec![Vec::new(); model.var_count()];
    for kind in model.constraints().iter() {
        let mut last = 0;
        kind.for_each_var(|var| last = last.max(var.index()));
        due[last].push(kind);
    }
    let mut all = vec![Assignment::new(model)];
    for (index, variable) in model.variables().iter().enumerate() {
        let (domain, mut longer) = (variable.domain(), Vec::new());
        for mut values in all {
            for value in domain.iter() {
                values.set(model.var(index), value);
                if due[index].iter().all(|kind| values.satisfies(model, kind)) {
                    longer.push(values.clone());
                }
            }
        }
        all = longer;
    }
    all
}

fn decisions(model: &Model) -> Vec<IntVar> {
    let definitions = Structure::new(model).definitions;
    (0..model.var_count()).filter(|&var| definitions.definer(var).is_none()).map(|var| model.var(var)).collect()
}

#[test]
fn the_costs_add_up_to_the_objective() {
    let mut expanded = 0;
    for seed in 0..200 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let mut vars = model.ints("x", 3, 0..=2);
        vars.push(model.int("fixed", [2]));
        let mut sum = |vars: &[IntVar]| {
            let terms = [(); 3].map(|()| (random.random_range(-2..=2), vars[random.random_range(0..vars.len())]));
            Expr::weighted(terms) + random.random_range(-3..=3)
        };
        for _ in 0..3 {
            let value = sum(&vars);
            vars.push(model.define("sum", value));
        }
        let objective = sum(&vars[3..]);
        model.maximize(&objective);
        let costs = Structure::new(&model).costs;
        expanded += usize::from(costs.terms.iter().any(|term| term.1.index() < 3));
        for values in solutions(&model) {
            assert_eq!(values.sum(&(&costs).into()), values.sum(&-objective.clone()), "{model}");
        }
    }
    assert!(expanded > 50, "{expanded}");
}

#[test]
fn of_many_alike_only_one_that_stands_out_is_a_result() {
    let mut model = Model::new();
    let (total, parts) = (model.int("total", 0..=9), model.ints("part", 5, 0..=9));
    model.post(parts.iter().sum::<Expr>().le(total + 1));
    let mut shipments = model.clone();
    shipments.post((parts.iter().sum::<Expr>() + total).eq(9));
    assert_eq!(decisions(&shipments).len(), 6);
    model.post(total.eq(parts.iter().sum::<Expr>()));
    assert_eq!(decisions(&model), parts);
}

#[test]
fn half_a_reification_defines_a_hidden_boolean_that_only_helps() {
    let mut model = Model::new();
    let (xs, [b, other]) = (model.ints("x", 2, 0..=3), ["b", "other"].map(|name| model.bool(name)));
    model.post(b.implies(xs[0].lt(xs[1])));
    model.post(b.or(other));
    assert!(decisions(&model).contains(&b.var()));
    model.set_output(b, false);
    assert!(!decisions(&model).contains(&b.var()));
    model.post((!b).or(!other));
    assert!(decisions(&model).contains(&b.var()));
}

#[test]
fn a_schedule_is_read_through_its_definitions() {
    let mut model = Model::new();
    let (starts, makespan, is_skipped) =
        (model.ints("start", 4, 0..=20), model.int("makespan", 0..=30), model.bool("skip"));
    let end = model.define("end", starts[0] + 3);
    model.post(disjunctive([Task::new(starts[0], 3), Task::new(starts[1], 2)]));
    model.post(end.le(starts[2]));
    model.post(Constraint::any([(starts[2] + 1).le(starts[3]), (starts[3] + 4).le(starts[2]), is_skipped.into()]));
    model.post(maximum(&starts, makespan));
    let schedule = Structure::new(&model).schedule;
    assert_eq!(schedule.starts, [0, 1, 2, 3]);
    assert_eq!(schedule.times.len(), 4, "the end and the makespan are defined, and so no decisions");
    let [pair] = Disjunction::all(&model)[..] else { panic!("there is one disjunction") };
    assert_eq!((pair.starts, pair.is_optional), ([starts[2], starts[3]], true));
}

const NODES: usize = 4;

/// Posts some relation between an arc and a rise, which need not be that the one implies the other.
fn relate(model: &mut Model, random: &mut Random, arc: Constraint, rise: Constraint) {
    let reified = |model: &mut Model, random: &mut Random, constraint: Constraint| {
        let b = model.bool("");
        let b = if random.random() { b } else { !b };
        model.post(match random.random_range(0..6) {
            0 => b.implies(constraint),
            1 => (!b).implies(!constraint),
            2 => (!b).iff(!constraint),
            _ => b.iff(constraint),
        });
        Constraint::from(b)
    };
    let arc = if random.random_ratio(1, 3) { reified(model, random, arc) } else { arc };
    let rise = if random.random_ratio(1, 3) { reified(model, random, rise) } else { rise };
    model.post(match random.random_range(0..24) {
        0 => arc.or(rise),
        1 => arc.implies(!rise),
        _ => arc.implies(rise),
    });
}

#[test]
fn rules_and_costs_of_successors_hold_in_every_solution() {
    const NODES: usize = 5;

    let mut tested = 0;
    for seed in 0..60 {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (next, mut objective) = (model.ints("next", NODES, 1..=NODES as i64), Expr::default());
        model.post(circuit(next.iter().map(|&x| x - 1)));
        let loads = model.ints("load", NODES, 0..=2);
        for tail in 0..NODES {
            let table: Vec<i64> = (0..NODES).map(|_| random.random_range(0..=1)).collect();
            let gap = model.int("gap", 2..=3);
            model.post(element(next[tail] - 1, table.clone(), 3 - gap));
            objective += random.random_range(-2..=2) * gap + next[tail].eq(2);
            let after = (0..NODES).map(|head| if head == 0 { Expr::from(2) } else { loads[head].into() });
            match random.random_range(0..4) {
                0 => _ = model.post(element(next[tail] - 1, after, loads[tail] + 3 - gap)),
                1 => {
                    _ = model.post(conche_model::expressions::element(next[tail] - 1, after).ge(loads[tail] + gap - 2))
                }
                _ => {
                    for head in (1..NODES).filter(|&head| head != tail) {
                        relate(
                            &mut model,
                            random,
                            next[tail].eq(head as i64 + 1),
                            loads[head].ge(loads[tail] + table[head]),
                        );
                    }
                }
            }
        }
        model.minimize(objective);
        let (structure, solutions) = (Structure::new(&model), solutions(&model));
        for rule in FlatRoutes::all(&model, &structure.definitions).into_iter().flat_map(|routes| routes.rules) {
            let rule = Constraint::from(rule);
            assert!(solutions.iter().all(|values| values.satisfies(&model, rule.kind())), "{model}");
            tested += usize::from(!solutions.is_empty());
        }

        let costs = ArcCosts::new(&structure, &structure.routings[0]);
        for values in &solutions {
            let on_arcs = (0..NODES).map(|tail| costs.extra(tail, values.get(next[tail]) as usize - 1).unwrap());
            let total = Expr::from(&costs.rest) + on_arcs.sum::<i64>();
            assert_eq!(values.sum(&total), values.sum(model.objective().unwrap().expr()), "{model}");
        }
        assert!(costs.rest.terms.is_empty(), "{model}");
    }
    assert!(tested > 30, "{tested}");
}

#[test]
fn routes_on_booleans_pass_the_depot() {
    let mut found = 0;
    for seed in 0..150 {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let mut ends: Vec<_> =
            (0..NODES * NODES).map(|code| (code / NODES, code % NODES)).filter(|(a, b)| a != b).collect();
        // A parallel arc, such as that of a second vehicle, may have another gap.
        ends.insert(random.random_range(0..=ends.len()), (1, 2));
        let arcs = model.bools("arc", ends.len());
        for node in 1..NODES {
            for side in [|(tail, _)| tail, |(_, head)| head] {
                model.post(arcs.iter().zip(&ends).filter(|it| side(*it.1) == node).map(|it| it.0).sum::<Expr>().eq(1));
            }
        }
        let positions = model.ints("position", NODES - 1, 1..=3);
        for (&arc, &(tail, head)) in arcs.iter().zip(&ends).filter(|(_, (tail, head))| tail * head != 0) {
            let gap = if random.random_ratio(1, 4) { 2 } else { i64::from(random.random_ratio(19, 20)) };
            let excess = positions[tail - 1] + gap - positions[head - 1];
            if random.random() {
                model.post(excess.le(4 - 4 * arc));
            } else {
                relate(&mut model, random, arc.eq(1), excess.le(0));
            }
        }
        let (Some(routes), solutions) = (BooleanRoutes::new(&model), solutions(&model)) else { continue };
        let rising: Vec<_> = routes.legs.iter().filter_map(|leg| Some((leg, leg.rise?.0))).collect();
        assert!(rising.len() == 7 && rising.iter().all(|&(_, gap)| gap > 0));
        for (values, (leg, gap)) in solutions.iter().flat_map(|values| rising.iter().map(move |leg| (values, leg))) {
            let [from, to] = [leg.tail, leg.head].map(|node| values.get(routes.potentials[node - 1].0));
            assert!(values.get(leg.is_used) == 0 || to >= from + gap, "{model}");
        }
        found += usize::from(!solutions.is_empty());
    }
    assert!((30..140).contains(&found), "{found}");
}

/// Items in places, with random rules that may set some of either apart.
fn placing(random: &mut Random) -> Model {
    let mut model = Model::new();
    let (xs, loads) = (model.ints("place", 4, 0..=2), model.ints("load", 3, 0..=3));
    model.post(bin_packing(&xs, &[(); 4].map(|()| random.random_range(1..=2)), &loads));
    for _ in 0..random.random_range(0..4) {
        let ([x, y], place) = ([(); 2].map(|()| xs[random.random_range(0..4)]), random.random_range(0..3));
        model.post(match random.random_range(0..9) {
            0 | 1 => x.ne(y),
            2 => x.eq(y + 1).or(loads[place].le(1)),
            3 => x.ne(place as i64),
            4 => all_different([x, y, xs[0]]),
            5 => element(x, [1, 1, 2], loads[place]),
            6 => disjunctive([Task::new(x, 1), Task::new(y, 1)]),
            7 => increasing([loads[0], loads[place]]),
            _ => x.le(y),
        });
    }
    model.minimize(Expr::weighted(loads.iter().map(|load| (1 + i64::from(random.random_ratio(1, 8)), load))));
    model
}

#[test]
fn a_symmetry_turns_each_solution_into_one_as_good() {
    let (mut on_values, mut on_vars) = (0, 0);
    for seed in 0..400 {
        let model = placing(&mut Random::seed_from_u64(seed));
        let (all, objective) = (solutions(&model), model.objective().unwrap().expr());
        for generator in Symmetries::new(&model, |_| true).generators {
            on_values += usize::from(generator.iter().any(|pair| matches!(pair.0, Position::Value(..))));
            on_vars += usize::from(generator.iter().any(|pair| matches!(pair.0, Position::Var(_))));
            for solution in &all {
                let mut moved = solution.clone();
                for &pair in &generator {
                    match pair {
                        (Position::Var(var), Position::Var(image)) => moved.set(var, solution.get(image)),
                        (Position::Value(var, value), Position::Value(image, other)) => {
                            if solution.get(image) == other {
                                moved.set(var, value);
                            }
                        }
                        _ => panic!("{pair:?} are not alike"),
                    }
                }
                assert!(model.constraints().iter().all(|kind| moved.satisfies(&model, kind)), "{model}{generator:?}");
                assert_eq!(moved.sum(objective), solution.sum(objective), "{model}{generator:?}");
            }
        }
    }
    assert!(on_values > 300 && on_vars > 50, "{on_values} and {on_vars}");
}

#[test]
fn a_matrix_gets_the_exchanges_of_neighbouring_rows_and_columns() {
    let mut model = Model::new();
    let rows: Vec<_> = (0..4).map(|_| model.bools("x", 3)).collect();
    rows.iter().for_each(|row| _ = model.post(row.iter().sum::<Expr>().eq(1)));
    (0..3).for_each(|column| _ = model.post(rows.iter().map(|row| row[column]).sum::<Expr>().le(2)));
    let first_move = |generator: &Vec<(Position, Position)>| {
        (generator[0].0.var().index(), generator[0].1.var().index(), generator.len())
    };
    let found: Vec<_> = Symmetries::new(&model, |_| true).generators.iter().map(first_move).collect();
    assert_eq!(found, [(0, 1, 8), (1, 2, 8), (0, 3, 6), (3, 6, 6), (6, 9, 6)]);
    assert!(Symmetries::new(&model, |_| false).generators.is_empty());
}
