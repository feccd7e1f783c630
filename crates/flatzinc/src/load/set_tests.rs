//! Each set builtin, with its `_reif` and `_imp` forms, against its definition; and the annotations on sets.

use std::collections::BTreeSet;

use crate::{Problem, Source};

type Set = BTreeSet<i64>;

/// The declarations of `a`, `b`, `c`, `x` and `p`.
const VARIABLES: &str = "var set of 1..3: a :: output_var; var set of {1, 3}: b :: output_var;
    var set of 2..3: c :: output_var; var 0..3: x :: output_var; var bool: p :: output_var;";

fn subsets(envelope: &[i64]) -> Vec<Set> {
    let with = |sets: Vec<Set>, &element: &i64| {
        sets.iter().cloned().chain(sets.iter().map(|set| set | &Set::from([element]))).collect()
    };
    envelope.iter().fold(vec![Set::new()], with)
}

/// Reads `{}`, `{1, 3}` or `1..3`.
fn read_set(text: &str) -> Set {
    match text.split_once("..") {
        Some((first, last)) => (first.parse().unwrap()..=last.parse().unwrap()).collect(),
        None => text.split(['{', '}', ',', ' ']).filter(|it| !it.is_empty()).map(|it| it.parse().unwrap()).collect(),
    }
}

/// The printed solutions of a model over the [`VARIABLES`], in the order of the search.
fn solutions(items: &str) -> Vec<([Set; 3], i64, bool)> {
    let problem = Problem::read(&Source::new("sets", format!("{VARIABLES}{items}").into()).unwrap()).unwrap();
    let read = |solution| {
        let mut out = String::new();
        problem.printer().solution(&solution, &mut out);
        let value = |name: &str| {
            out.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(" = ")?.strip_suffix(';')).unwrap()
        };
        (["a", "b", "c"].map(value).map(read_set), value("x").parse().unwrap(), value("p").parse().unwrap())
    };
    problem.model().solver().unwrap().into_solutions().map(read).collect()
}

#[track_caller]
fn check(name: &str, args: &str, definition: fn(&[Set; 3], i64) -> bool) {
    let mut assignments = Vec::new();
    for a in subsets(&[1, 2, 3]) {
        for b in subsets(&[1, 3]) {
            for c in subsets(&[2, 3]) {
                assignments.extend((0..8).map(|code| ([a.clone(), b.clone(), c.clone()], code / 2, code % 2 == 1)));
            }
        }
    }
    assignments.sort();
    for suffix in ["", "_reif", "_imp"] {
        let result = if suffix.is_empty() { "" } else { ", p" };
        let mut found = solutions(&format!("constraint {name}{suffix}({args}{result}); solve satisfy;"));
        found.sort();
        let mut expected = assignments.clone();
        expected.retain(|(sets, x, p)| match suffix {
            "" => definition(sets, *x),
            "_imp" => definition(sets, *x) || !p,
            _ => definition(sets, *x) == *p,
        });
        assert_eq!(found, expected, "{name}{suffix}({args})");
    }
}

#[test]
fn set_builtins() {
    check("set_in", "x, b", |s, x| s[1].contains(&x));
    check("set_card", "a, x", |s, x| s[0].len() as i64 == x);
    check("set_card", "{1, 5}, x", |_, x| x == 2);
    check("set_eq", "a, b", |s, _| s[0] == s[1]);
    check("set_ne", "a, 2..3", |s, _| s[0] != [2, 3].into());
    check("set_le", "a, c", |s, _| s[0] <= s[2]);
    check("set_lt", "b, a", |s, _| s[1] < s[0]);
    check("set_lt", "{1, 2, 9}, a", |s, _| Set::from([1, 2, 9]) < s[0]);
    check("set_subset", "b, a", |s, _| s[1].is_subset(&s[0]));
    check("set_superset", "c, a", |s, _| s[2].is_superset(&s[0]));
    check("set_union", "b, c, a", |s, _| &s[1] | &s[2] == s[0]);
    check("set_union", "a, a, b", |s, _| s[0] == s[1]);
    check("set_intersect", "a, b, c", |s, _| &s[0] & &s[1] == s[2]);
    check("set_diff", "a, b, c", |s, _| &s[0] - &s[1] == s[2]);
    check("set_diff", "1..3, b, a", |s, _| &Set::from([1, 2, 3]) - &s[1] == s[0]);
    check("set_symdiff", "b, c, a", |s, _| &s[1] ^ &s[2] == s[0]);
    check("array_set_element", "x, [{}, {1, 3}], a", |s, x| {
        (x == 1 && s[0].is_empty()) || (x == 2 && s[0] == [1, 3].into())
    });
    check("array_var_set_element", "x, [b, c], a", |s, x| (1..=2).contains(&x) && s[x as usize] == s[0]);
}

#[test]
fn a_set_without_a_domain_takes_one_from_its_constraints() {
    let check = |items: &str, definition: fn(&[Set; 3], i64) -> bool| {
        let mut expected = solutions("solve satisfy;");
        expected.retain(|(sets, x, _)| definition(sets, *x));
        let mut found = solutions(&format!("var set of int: s; var set of int: t; {items} solve satisfy;"));
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "{items}");
    };
    let then = |rest| format!("constraint {rest}; constraint set_card(t, x); constraint set_symdiff(b, c, s);");
    check(&then("set_eq(s, t)"), |s, x| (&s[1] ^ &s[2]).len() as i64 == x);
    check(&then("set_union(s, {7}, t)"), |s, x| (&s[1] ^ &s[2]).len() as i64 + 1 == x);
    check(&then("set_intersect(a, s, t)"), |s, x| (&s[0] & &(&s[1] ^ &s[2])).len() as i64 == x);
    check(&then("set_diff(s, a, t)"), |s, x| (&(&s[1] ^ &s[2]) - &s[0]).len() as i64 == x);
    check(&then("set_subset(t, s)"), |s, x| (&s[1] ^ &s[2]).len() as i64 >= x);
    check(&then("set_superset(s, t)"), |s, x| (&s[1] ^ &s[2]).len() as i64 >= x);
    check(&then("array_var_set_element(x, [s, 8..9], t)"), |s, x| x == 2 || (x == 1 && (&s[1] ^ &s[2]).len() == 1));
    check("var set of int: u = c; constraint set_eq(u, s); constraint set_eq(t, s);", |_, _| true);

    let unbounded = "var set of int: s; var set of int: t; constraint set_union(s, 1..2, t); solve satisfy;";
    let error = Problem::read(&Source::new("sets", unbounded.into()).unwrap()).unwrap_err();
    assert!(error.to_string().contains("`s` needs a domain"), "{error}");
}

#[test]
fn a_set_search_or_a_warm_start_gives_the_first_solution() {
    let first = |annotation: &str| {
        solutions(&format!("constraint set_card(a, 2); solve :: {annotation} satisfy;")).swap_remove(0).0[0].clone()
    };
    assert_eq!(first("set_search([a], input_order, indomain_min, complete)"), [1, 2].into());
    assert_eq!(first("set_search([a], input_order, indomain_max, complete)"), [2, 3].into());
    assert_eq!(first("set_search([a], input_order, outdomain_min, complete)"), [2, 3].into());
    assert_eq!(first("warm_start([a], [{1, 3}])"), [1, 3].into());
    assert_eq!(first("warm_start([a], [2..3])"), [2, 3].into());
}
