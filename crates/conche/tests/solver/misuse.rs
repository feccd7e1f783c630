//! Mistakes in a model are errors that name their cause.

use std::fmt::Debug;

use conche::constraints::{
    Cover, Diagram, Subgraph, Transition, all_different, assignment, bin_packing, cost_diagram, diagram, element,
    forbidden, global_cardinality, inverse, table, tree,
};
use conche::{
    BoolVar, Branching, Constraint, Error, Expr, IntVar, Model, Neighborhood, Objective, Operator, Options, RealVar,
    Representation, SetVar, Status, ValueOrder, VarOrder,
};

#[track_caller]
fn assert_refused<T: Debug>(outcome: Result<T, Error>, cause: &str) {
    let message = outcome.expect_err(cause).to_string();
    assert!(message.contains(cause), "`{message}` does not say `{cause}`");
}

/// Checks the refusal in a model and in a solver, which must then go on as before.
#[track_caller]
fn assert_constraint_refused(model: &Model, constraint: Constraint, cause: &str) {
    let mut spoilt = model.clone();
    spoilt.post_named("culprit", constraint.clone());
    assert_refused(spoilt.solver(), cause);
    assert_refused(spoilt.solver(), "culprit");

    let mut solver = model.solver().unwrap();
    assert_refused(solver.post(constraint.clone()), cause);
    assert_refused(solver.assume([constraint]), cause);
    assert_eq!(solver.solutions().count(), model.solver().unwrap().solutions().count());
}

fn declare(model: &mut Model) -> (IntVar, BoolVar, SetVar, RealVar) {
    (model.int("x", 0..=3), model.bool("b"), model.set("s", 1..=2), model.real("r", 1.0..=1.0))
}

#[test]
fn a_handle_of_another_model_is_refused_everywhere() {
    const CAUSE: &str = "another model";
    let mut parent = Model::new();
    let shared = parent.int("shared", 0..=1);
    for mut other in [Model::new(), parent.clone()] {
        let mut model = parent.clone();
        declare(&mut model);
        let (x, b, s, r) = declare(&mut other);

        for constraint in [
            x.le(1),
            x.is_in([1]),
            b.into(),
            b.implies(shared.eq(0)),
            all_different([x, shared]),
            s.contains(1),
            r.le(2.0),
        ] {
            assert_constraint_refused(&model, constraint, CAUSE);
        }
        let uses: [&dyn Fn(&mut Model); 11] = [
            &|model| model.minimize(x),
            &|model| model.minimize_real(r, 0.1),
            &|model| model.set_precision(r, 0.1),
            &|model| model.maximize(s.size()),
            &|model| model.set_output(s, false),
            &|model| model.name_array("array", [b]),
            &|model| model.set_representation(x, Representation::Bitset),
            &|model| model.set_domain(x, conche::domain::Bitset::new),
            &|model| model.branch(Branching::hints([(x, 1)])),
            &|model| model.branch(Branching::set_hints(model, [(s, [1].into())])),
            &|model| model.branch(Branching::sets(model, [s], VarOrder::FirstFail, ValueOrder::Max, Operator::Assign)),
        ];
        for misuse in uses {
            let mut model = model.clone();
            misuse(&mut model);
            assert_refused(model.solver(), CAUSE);
            assert_refused(model.split(2, Options::new()), CAUSE);
        }

        model.minimize(shared);
        assert_refused(model.solver_with(Options::new().record([x])), CAUSE);
        assert_refused(model.solver_with(Options::new().lns(Neighborhood::random().over([x]))), CAUSE);
        let mut solver = model.solver().unwrap();
        assert_refused(solver.propagate([x]), CAUSE);
        assert_refused(solver.why_not(x, 0), CAUSE);
        assert_refused(solver.view(x), CAUSE);
        assert_refused(solver.set_view(s), CAUSE);
        assert_refused(solver.real_view(r), CAUSE);
        assert_refused(solver.atom(b), CAUSE);
        assert_refused(solver.lexicographic([Objective::minimize(x)]), CAUSE);
        assert_refused(solver.pareto_front([Objective::minimize(x)]), CAUSE);
        let solution = solver.solve().solution.unwrap();
        assert_eq!(
            (solution.get(x), solution.set(s), model.name(x), solution.get(shared)),
            (None, None, None, Some(0))
        );
    }
}

#[test]
fn an_overflow_is_refused() {
    let mut model = Model::new();
    let x = model.int("x", -2..=2);
    for expr in [x * i64::MAX * 2, x + i64::MAX + 1, x + i64::MIN, x - i64::MIN, -(x * i64::MIN), x + i64::MAX + 1 - 1]
    {
        assert_constraint_refused(&model, expr.clone().le(0), "overflows");
        assert_constraint_refused(&model, element(0, [expr.clone()], x), "overflows");
        let mut model = model.clone();
        model.minimize(expr);
        assert_refused(model.solver(), "overflows");
    }
    assert_constraint_refused(&model, all_different([x * i64::MAX, x.into()]), "too large");
    assert_constraint_refused(&model, global_cardinality([x], [(i64::MAX, 1)], Cover::Open), "too large");
    model.int("far", 0..=i64::MAX - 1);
    assert_refused(model.solver(), "variable far");
}

#[test]
fn extreme_numbers_are_exact_or_refused() {
    const NUMBERS: [i64; 8] = [i64::MIN, i64::MIN + 1, -(1 << 62), -1, 1, 1 << 62, i64::MAX - 1, i64::MAX];
    type Comparison = (fn(Expr, i64) -> Constraint, fn(&i128, &i128) -> bool);
    let comparisons: [Comparison; 4] = [
        (|e, c| e.le(c), i128::le),
        (|e, c| e.gt(c), i128::gt),
        (|e, c| e.eq(c), i128::eq),
        (|e, c| e.ne(c), i128::ne),
    ];
    for (a, b, c) in NUMBERS.into_iter().flat_map(|a| NUMBERS.into_iter().flat_map(move |b| NUMBERS.map(|c| (a, b, c))))
    {
        for ((make, holds), is_reified) in comparisons.into_iter().flat_map(|each| [(each, false), (each, true)]) {
            let mut model = Model::new();
            let [x, y] = ["x", "y"].map(|name| model.int(name, -1..=1));
            let (constraint, truth) = (make(a * x + b * y, c), model.bool("truth"));
            model.post(if is_reified { truth.iff(constraint) } else { truth.and(constraint) });
            let is_true =
                |x: i64, y: i64| holds(&(i128::from(a) * i128::from(x) + i128::from(b) * i128::from(y)), &c.into());
            match model.solver() {
                Ok(mut solver) => {
                    let count = solver
                        .solutions()
                        .inspect(|s| assert_eq!(s[truth], is_true(s[x], s[y]), "{a} {b} {c}"))
                        .count();
                    let expected = (0..9).filter(|place| is_reified || is_true(place / 3 - 1, place % 3 - 1)).count();
                    assert_eq!(count, expected, "{a} {b} {c}");
                }
                Err(error) => assert!(["overflows", "too large"].iter().any(|cause| error.to_string().contains(cause))),
            }
        }
    }
}

#[test]
fn arrays_of_unequal_length_are_refused() {
    let mut model = Model::new();
    let xs = model.ints("x", 2, 0..=1);
    for (constraint, cause) in [
        (inverse(&xs, &xs[..1]), "`inverse` has 2"),
        (table(&xs, [[0, 1, 0]]), "`table` has 2"),
        (forbidden(&xs, [[0]]), "`forbidden` has 2"),
        (bin_packing(&xs, &[1], [1, 1]), "`bin_packing` has 2"),
        (assignment(&xs, [[1, 2]], 0), "`assignment` has 2"),
        (assignment(&xs, [vec![1, 2], vec![1]], 0), "in another"),
        (tree(Subgraph::directed(&[(0, 1), (1, 2)], &xs, &xs)), "edge 1 of `tree` ends at node 2"),
        (tree(Subgraph::directed(&[(0, 1)], &xs, &xs)), "`tree` has 2 edges but 1 pairs"),
        (tree(Subgraph::directed(&[(0, 1); 2], &xs, &xs).weighted(&[1], 0)), "`tree` has 2 edges but 1 weights"),
        (diagram(&xs, &Diagram::new(1, 0, [0], [Transition::new(0, [1], 1)])), "has a transition to state 1"),
        (diagram(&xs, &Diagram::new(0, 0, [], [])), "`diagram` starts in state 0"),
        (cost_diagram(&xs, &Diagram::new(1, 0, [0], vec![Transition::new(0, [1], 0); 2]), 0), "two transitions"),
    ] {
        assert_constraint_refused(&model, !constraint.clone(), cause);
        assert_constraint_refused(&model, constraint, cause);
    }
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_beyond() {
    let mut model = Model::new();
    let (x, b) = (model.int("x", 0..=3), model.bool("b"));
    let steps: [&dyn Fn(Constraint) -> Constraint; 4] =
        [&|chain| chain.implies(x.le(2)), &|chain| b.implies(chain), &|chain| chain.xor(x.le(2)), &|chain| {
            chain.and(x.le(2)).or(x.eq(0))
        }];
    for step in steps {
        let chain = |length| (0..length).fold(x.ge(1), |chain, _| step(chain));
        drop(chain(100_000));
        assert_constraint_refused(&model, chain(100_000), "nests more than 1000");

        let mut model = model.clone();
        model.post(chain(240));
        assert_eq!(model.solver().unwrap().solve().status, Status::Satisfied);
    }
    model.post((0..1000).fold(x.ge(1), |chain, _| chain.iff(x.le(2))));
    // A long disjunction is flat.
    model.post((0..5000).fold(x.ge(1), |chain, value| chain.or(x.eq(value))));
    assert_eq!(model.solver().unwrap().solutions().count(), 6);
}

#[test]
fn an_open_end_is_not_a_value() {
    for values in [[1, i64::MAX], [i64::MIN, 1], [i64::MAX; 2], [i64::MIN; 2]] {
        let mut model = Model::new();
        model.int("x", values);
        assert!(model.solver().is_err_and(|error| error.to_string().contains("must lie within")), "{values:?}");
    }
}

#[test]
fn a_refused_representation_is_not_kept() {
    let mut model = Model::new();
    let x = model.int("x", 0..=1 << 50);
    assert!(model.try_add(|model| model.set_representation(x, Representation::Bitset)).is_err());
    model.post(x.ne(0).and(x.ne(2)));
    model.minimize(x);
    assert_eq!(model.solver().unwrap().solutions().last().unwrap()[x], 1);
}
