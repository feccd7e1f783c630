use std::collections::BTreeSet;

use conche::constraints as c;
use conche::{
    Branching, Constraint, Heuristic, IntVar, Learner, Model, Operator, Options, SetVar, ValueOrder, VarOrder,
};

type Set = BTreeSet<i64>;

/// Checks a constraint, reified, against its definition under each learner.
fn check(make: fn([SetVar; 3], IntVar) -> Constraint, holds: fn(&[Set; 3], i64) -> bool) {
    let mut model = Model::new();
    let sets = [model.set("a", 0..=2), model.set("b", [0, 2]), model.set("c", 0..=1)];
    let (x, is_true) = (model.int("x", -1..=2), model.bool("p"));
    model.post(is_true.iff(make(sets, x)));
    model.branch(Branching::sets(&model, sets, VarOrder::FirstFail, ValueOrder::Max, Operator::Exclude));
    for learner in [Learner::None, Learner::Backjumping, Learner::DynamicBacktracking, Learner::Clauses] {
        let mut seen = BTreeSet::new();
        for solution in model.solver_with(Options::new().learner(learner)).unwrap().into_solutions() {
            let values = sets.map(|set| solution.set(set).unwrap().iter().collect());
            assert_eq!(solution[is_true], holds(&values, solution[x]), "{solution}");
            assert!(seen.insert((values, solution[x])), "{solution} again");
        }
        assert_eq!(seen.len(), 8 * 4 * 4 * 4);
    }
}

#[test]
fn reified_constraints_follow_their_definitions() {
    check(|s, x| s[0].contains(x), |s, x| s[0].contains(&x));
    check(|s, _| s[0].ne(s[1]), |s, _| s[0] != s[1]);
    check(|s, _| s[0].le(s[1]), |s, _| s[0] <= s[1]);
    check(|s, _| s[0].is_superset(s[1]), |s, _| s[0].is_superset(&s[1]));
    check(|s, _| s[0].is_disjoint(s[2]), |s, _| s[0].is_disjoint(&s[2]));
    check(|s, _| c::union(s[1], s[2], s[0]), |s, _| &s[1] | &s[2] == s[0]);
    check(|s, _| c::difference(s[0], s[1], s[2]), |s, _| &s[0] - &s[1] == s[2]);
    check(|s, _| c::all_disjoint(&s[1..]), |s, _| s[1].is_disjoint(&s[2]));
    check(|s, _| c::partition(&s[1..], s[0]), |s, _| s[1].is_disjoint(&s[2]) && &s[1] | &s[2] == s[0]);
    check(|s, x| c::set_element(x, &s[..2], s[2]), |s, x| (0..2).contains(&x) && s[x as usize] == s[2]);
    check(|s, x| c::set_min(s[0], x), |s, x| s[0].first() == Some(&x));
    check(|s, x| c::set_max(s[0], x), |s, x| s[0].last() == Some(&x));
    check(|s, x| c::set_sum(s[0], [(1, 1), (2, 2)], x), |s, x| s[0].iter().sum::<i64>() == x);
    check(
        |s, x| c::set_channel([x], &s[1..]),
        |s, x| (0..2).contains(&x) && s[1 + x as usize] == [0].into() && s[2 - x as usize].is_empty(),
    );
}

#[test]
fn an_intersection_that_presolve_dropped_comes_back_for_a_later_post() {
    let mut model = Model::new();
    let [a, b, shared] = ["a", "b", "shared"].map(|name| model.set(name, 1..=3));
    let size = model.int("size", 0..=1);
    model.set_output(shared, false);
    model.set_output(size, false);
    model.post(c::intersection(a, b, shared));
    model.post(shared.size().eq(size));
    let mut solver = model.solver().unwrap();
    // Each element is in both sets, or in one of three other states.
    assert_eq!(solver.solutions().count(), 27 + 3 * 9);
    solver.post(size.eq(1)).unwrap();
    assert_eq!(solver.solutions().count(), 3 * 9);
    let later = solver.extend(|model| model.set("later", 2..=9)).unwrap();
    solver.post(later.eq(shared)).unwrap();
    assert_eq!(solver.solutions().count(), 2 * 9);
}

#[test]
fn huge_and_foreign_sets_are_errors() {
    let mut model = Model::new();
    let foreign = model.set("s", i64::MIN..=i64::MAX);
    assert!(model.solver().unwrap_err().to_string().contains("at most 1048576"));
    let mut model = Model::new();
    model.set("s", 1..=2);
    model.post(foreign.contains(1));
    assert!(model.solver().unwrap_err().to_string().contains("another model"));
}

#[test]
fn default_search_decides_integers_before_sets() {
    for options in [Options::new(), Options::new().heuristic(Heuristic::Classic)] {
        let mut model = Model::new();
        let (set, x) = (model.set("set", 1..=3), model.int("x", 1..=50));
        model.post(set.size().le(x));
        let (mut solver, (reader, writer)) = (model.solver_with(options).unwrap(), std::io::pipe().unwrap());
        solver.show_decisions(writer);
        solver.into_solutions().next().unwrap();
        assert_eq!(std::io::read_to_string(reader).unwrap().lines().next(), Some("try x = 1"));
    }
}
