//! Each global constraint, posted, negated and reified, against a definition on four variables.

use conche::constraints::{self as c, Cover, Diagram, Rectangle, Subgraph, TableAlgorithm, Task, Transition};
use conche::{Constraint, IntVar, Model, Options, Strength};

use crate::agreement::LEARNERS;

#[track_caller]
fn check(make: impl Fn([IntVar; 4]) -> Constraint, definition: impl Fn([i64; 4]) -> bool) {
    let tuples = (0..625).map(|code| [125, 25, 5, 1].map(|unit| code / unit % 5 - 1));
    let strengths = [Strength::Auto, Strength::Value, Strength::Bounds, Strength::Domain];
    for (turn, learner) in LEARNERS.into_iter().enumerate() {
        for (shift, wanted) in [Some(true), Some(false), None].into_iter().enumerate() {
            let mut model = Model::new();
            let (xs, holds) = (["a", "b", "c", "d"].map(|name| model.int(name, -1..=3)), model.bool("holds"));
            let constraint = make(xs).strength(strengths[(turn + shift) % 4]);
            model.post(match wanted {
                Some(true) => constraint.and(holds),
                Some(false) => (!constraint).and(!holds),
                None => holds.iff(constraint),
            });
            let model = if turn % 2 == 1 { crate::saved::sent(&model) } else { model };
            let solutions = model.solver_with(Options::new().learner(learner)).unwrap().into_solutions();
            let mut found: Vec<_> = solutions.map(|solution| (xs.map(|x| solution[x]), solution[holds])).collect();
            found.sort_unstable();
            let truths = tuples.clone().map(|tuple| (tuple, definition(tuple)));
            let expected: Vec<_> = truths.filter(|truth| wanted.is_none_or(|wanted| wanted == truth.1)).collect();
            assert_eq!(found, expected, "{learner:?}, posted as {wanted:?}");
        }
    }
}

fn times(values: &[i64], value: i64) -> i64 {
    values.iter().map(|&each| i64::from(each == value)).sum()
}

#[test]
fn distinctness() {
    check(c::all_different, |v| v.iter().all(|&x| times(&v, x) == 1));
    check(|v| c::all_different_except(v, [0, 2]), |v| [-1, 1, 3].iter().all(|&x| times(&v, x) <= 1));
    check(|v| c::inverse(&v[..2], &v[2..]), |v| v == [0, 1, 0, 1] || v == [1, 0, 1, 0]);
    check(|v| c::n_value(&v[1..], v[0]), |v| (-1..=3).filter(|x| v[1..].contains(x)).count() as i64 == v[0]);
}

#[test]
fn extrema() {
    let first_greatest = |a, b, c| if a >= b && a >= c { 0 } else { 1 + i64::from(c > b) };
    check(|v| c::arg_max(&v[1..], v[0]), |[i, a, b, c]| i == first_greatest(a, b, c));
    check(|v| c::arg_min(&v[1..], v[0]), |[i, a, b, c]| i == first_greatest(-a, -b, -c));
    check(|v| c::maximum(&v[1..], v[0]), |[m, a, b, c]| m == a.max(b).max(c));
    check(|v| c::minimum(&v[1..], v[0]), |[m, a, b, c]| m == a.min(b).min(c));
}

#[test]
fn tables() {
    let rows = [[0, 1, 2, 3], [0, 1, -1, 3], [9, 0, 0, 0], [2, 2, 2, 2]];
    check(|v| c::table(v, rows), |v| rows.contains(&v));
    check(|v| c::table_with(v, rows, TableAlgorithm::Ac4), |v| rows.contains(&v));
    check(|v| c::forbidden(v, rows), |v| !rows.contains(&v));
    let steps = [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)].map(|(from, x, to)| Transition::new(from, [x], to));
    let odd_ones = Diagram::new(2, 0, [1], steps);
    check(|v| c::regular(v, &odd_ones), |v| times(&v, 0) + times(&v, 1) == 4 && times(&v, 1) % 2 == 1);
}

#[test]
fn counting() {
    check(|v| c::count(&v[2..], v[0], v[1]), |v| times(&v[2..], v[0]) == v[1]);
    check(|v| c::count_at_most(&v[1..], 2, v[0]), |v| times(&v[1..], 2) <= v[0]);
    check(|v| c::count_at_least(&v[1..], 2, v[0]), |v| times(&v[1..], 2) >= v[0]);
    check(|v| c::count_differs(v, 2, v[0]), |v| times(&v, 2) != v[0]);
    check(|v| c::among(&v[1..], [0, 2], v[0]), |v| times(&v[1..], 0) + times(&v[1..], 2) == v[0]);
    check(|v| c::global_cardinality(v, (0..).zip(v), Cover::Open), |v| (0..).zip(v).all(|(x, n)| times(&v, x) == n));
    check(
        |v| c::global_cardinality_between(v, [(0, 1..=3), (2, 0..=2)], Cover::Closed),
        |v| times(&v, 0) + times(&v, 2) == 4 && (2..=3).contains(&times(&v, 0)),
    );
}

#[test]
fn orders() {
    check(c::increasing, |[a, b, c, d]| a <= b && b <= c && c <= d);
    check(c::strictly_increasing, |[a, b, c, d]| a < b && b < c && c < d);
    check(|v| c::lex_less(&v[..2], &v[2..]), |[a, b, c, d]| 9 * a + b < 9 * c + d);
    check(|v| c::lex_less_eq(&v[..2], &v[2..]), |[a, b, c, d]| 9 * a + b <= 9 * c + d);
    check(|v| c::value_precede_chain(&[2, 0], v), |v| v.into_iter().find(|x| [0, 2].contains(x)) != Some(0));
    check(c::seq_precede_chain, |v| (0..4).all(|i| v[i] <= 1 + v[..i].iter().fold(0, |high, &x| x.max(high))));
}

#[test]
fn scheduling() {
    let tasks = |[a, b, d, e]: [IntVar; 4]| [Task::new(a, d).demand(2), Task::new(b, 2).only_if(e)];
    let apart = |[a, b, d, e]: [i64; 4]| e <= 0 || a + d <= b || b + 2 <= a;
    check(|v| c::disjunctive(tasks(v)), |v| v[2] == 0 || v[2] > 0 && apart(v));
    check(|v| c::disjunctive_strict(tasks(v)), |v| v[2] >= 0 && apart(v));
    check(|v| c::cumulative(tasks(v), 2), |v| v[2] == 0 || v[2] > 0 && apart(v));
    check(
        |[a, b, demand, most]| c::cumulative([Task::new(a, 1).demand(demand), Task::new(b, 1)], most),
        |[a, b, demand, most]| demand >= 0 && most >= 1 && demand + i64::from(a == b) <= most,
    );
}

#[test]
fn packing() {
    let shapes = |[x, y, width, height]: [IntVar; 4]| [Rectangle::new(x, y, width, height), Rectangle::new(0, 0, 2, 3)];
    let apart = |[x, y, width, height]: [i64; 4]| x + width <= 0 || x >= 2 || y + height <= 0 || y >= 3;
    check(|v| c::diffn_strict(shapes(v)), apart);
    check(|v| c::diffn(shapes(v)), |v| v[2] * v[3] == 0 || apart(v));
    let optional = |[x, y, width, wanted]: [IntVar; 4]| {
        [Rectangle::new(x, y, width, 2).only_if(wanted.ge(2)), Rectangle::new(0, 0, 2, 3)]
    };
    check(|v| c::diffn(optional(v)), |[x, y, width, wanted]| wanted < 2 || width == 0 || apart([x, y, width, 2]));
    check(
        |v| c::bin_packing(&v[..2], &[1, 2], &v[2..]),
        |v| [[0, 0, 3, 0], [0, 1, 1, 2], [1, 0, 2, 1], [1, 1, 0, 3]].contains(&v),
    );
}

#[test]
fn routing_and_matching() {
    let permutes = |v: [i64; 4]| (0..4).all(|node| v.contains(&node));
    let swaps_twice = |v: [i64; 4]| [[1, 0, 3, 2], [2, 3, 0, 1], [3, 2, 1, 0]].contains(&v);
    check(c::subcircuit, |v| permutes(v) && !swaps_twice(v));
    check(c::circuit, |v| permutes(v) && !swaps_twice(v) && (0..).zip(v).all(|(node, next)| node != next));
    let weights = [[0, 1, -1, 2], [2, 0, 1, 1], [-1, 2, 0, 3]];
    check(
        |v| c::assignment(&v[1..], weights, v[0]),
        |v| {
            v[1..].iter().all(|&x| x >= 0 && times(&v[1..], x) == 1)
                && (0..3).map(|row| weights[row][v[row + 1] as usize]).sum::<i64>() == v[0]
        },
    );
}

#[test]
fn arguments_that_do_not_go_together_are_errors() {
    let cases = [
        (c::inverse([0], [0, 1]), "1 variables on one side but 2"),
        (c::diffn_strict([Rectangle::new(0, 0, 1, 1).only_if(Constraint::constant(true))]), "no optional"),
        (c::table([0, 1], [[0]]), "2 variables but 1 values"),
        (c::bin_packing([0], &[1, 2], [3]), "1 items but 2 weights"),
        (c::bin_packing([0], &[i64::MAX], [3]), "too large"),
        (c::assignment([0, 1], [&[1, 2][..], &[1]], 0), "2 weights in one row but 1"),
    ];
    for (constraint, cause) in cases {
        let mut model = Model::new();
        model.post(constraint);
        let error = model.solver().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn graphs() {
    // A triangle with a self-loop at node 0. Its nodes are all chosen, unless the last variable is one.
    const ENDS: [(usize, usize); 4] = [(0, 1), (1, 2), (2, 0), (0, 0)];
    let directed = |v: [IntVar; 4]| Subgraph::directed(&ENDS[..3], [1; 3], &v[..3]);
    let undirected = |v: [IntVar; 4]| Subgraph::undirected(&ENDS[..3], [1; 3], &v[..3]);
    let sides = |v: [i64; 4]| v[..3].iter().filter(|&&x| x > 0).count();
    let leads_from = |v: [i64; 4], root: i64| (0..3).contains(&root) && (0..2).all(|k| v[(root as usize + k) % 3] > 0);
    check(
        |v| c::subgraph(Subgraph::directed(&ENDS[..2], [v[2], v[3], v[3]], &v[..2])),
        |v| (v[0] <= 0 || v[2].min(v[3]) > 0) && (v[1] <= 0 || v[3] > 0),
    );
    check(|v| c::acyclic(Subgraph::directed(&ENDS, [1; 3], v)), |v| sides(v) < 3 && v[3] <= 0);
    check(|v| c::acyclic(Subgraph::undirected(&ENDS, [1; 3], v)), |v| sides(v) < 3 && v[3] <= 0);
    check(|v| c::connected(Subgraph::directed(&ENDS, [1; 3], v)), |v| sides(v) >= 2);
    check(|v| c::reachable(directed(v), v[3]), |v| leads_from(v, v[3]));
    check(|v| c::rooted_tree(directed(v), v[3]), |v| sides(v) == 2 && leads_from(v, v[3]));
    check(
        |v| c::tree(undirected(v).weighted(&[2, -1, 1], v[3])),
        |v| sides(v) == 2 && v[3] == (0..3).filter(|&edge| v[edge] > 0).map(|edge| [2, -1, 1][edge]).sum::<i64>(),
    );
    check(
        |v| c::path(undirected(v), 0, v[3]),
        |v| sides(v) == 2 && ((v[3] == 1 && v[0] <= 0) || (v[3] == 2 && v[2] <= 0)),
    );
}

#[test]
fn diagrams() {
    let steps = [Transition::new(0, -1..=3, 0), Transition::new(0, [2], 1), Transition::new(1, [-1, 0], 2)];
    let ends_in_a_drop = Diagram::new(3, 0, [2], steps);
    check(|v| c::diagram(v, &ends_in_a_drop), |v| v[2] == 2 && v[3] <= 0);
    let counter = Diagram::new(
        1,
        0,
        [0],
        [Transition::new(0, [-1], 0).costing(-1), Transition::new(0, 1..=1 << 40, 0).costing(1)],
    );
    check(
        |v| c::cost_diagram(&v[..3], &counter, v[3]),
        |v| !v[..3].contains(&0) && v[3] == v[..3].iter().map(|x| x.signum()).sum::<i64>(),
    );
}

/// With two variables open, nothing follows from trying the values of the last one.
#[test]
fn negated_and_reified_globals_propagate_before_their_variables_are_fixed() {
    let mut model = Model::new();
    let [low, high, wide] = [0..=1, 5..=6, 0..=9].map(|values| model.int("", values));
    let [a, b] = ["a", "b"].map(|name| model.set(name, 0..=1));
    let tasks = |last: IntVar| [low, high, last].map(|start| Task::new(start, 2));
    let squares = |last: IntVar| [low, high, last].map(|x| Rectangle::new(x, 0, 2, 2));
    let up_to = |most| Diagram::new(1, 0, [0], [Transition::new(0, 0..=most, 0)]);
    // Each is broken only if `wide` lies in the range, and is sure to hold if it is the value.
    let cases = [
        (c::increasing([low, high, wide]), 0..=5, 7),
        (c::lex_less([wide, low], [high, low]), 5..=9, 3),
        (c::maximum([low, wide], wide), 0..=0, 4),
        (c::count_at_most([low, high], 5, wide), 0..=0, 1),
        (c::all_different([low + 20, high + 4, wide.into()]), 9..=9, 3),
        (c::among([low, wide], 0..=6, 2), 7..=9, 2),
        (c::forbidden([low, wide], [[0, 4], [1, 4]]), 4..=4, 5),
        (c::diagram([low, high, wide], &up_to(7)), 8..=9, 0),
        (c::disjunctive(&tasks(wide)[1..]), 4..=7, 9),
        (c::diffn(&squares(wide)[1..]), 4..=7, 9),
        (c::cumulative(tasks(wide).into_iter().skip(1), 1), 0..=9, 9),
        (c::all_disjoint([a, b]).or(wide.ge(4)), 0..=3, 4),
    ];
    for (place, (constraint, breaking, keeping)) in cases.into_iter().enumerate() {
        let mut model = model.clone();
        let holds = model.bool("holds");
        model.post(holds.iff(constraint));
        let mut solver = model.solver().unwrap();
        solver.assume([!holds]).unwrap();
        let left = solver.propagate([wide]).unwrap().unwrap().remove(0);
        assert!(left.iter().all(|value| breaking.contains(&value)), "case {place} leaves {left}");
        solver.assume([wide.eq(keeping)]).unwrap();
        assert_eq!(solver.propagate([holds.var()]).unwrap().unwrap()[0], [1].into(), "case {place}");
    }
}
