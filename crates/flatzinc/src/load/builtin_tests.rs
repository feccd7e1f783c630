//! Each integer and Boolean builtin, with its `_reif` and `_imp` forms, against its definition.

use crate::{Problem, Source};

/// Checks `name(args)`, where the arguments use `x`, `y` and `z` of one type, and `p` is a Boolean to spare.
#[track_caller]
fn check(is_bool: bool, name: &str, args: &str, suffixes: &[&str], definition: impl Fn(i64, i64, i64) -> bool) {
    let (ty, values) = if is_bool { ("bool", 0..=1) } else { ("-3..3", -3..=3) };
    let shown = |value: i64| if is_bool { (value == 1).to_string() } else { value.to_string() };
    for &suffix in suffixes {
        let mut text = ["x", "y", "z"].map(|var| format!("var {ty}: {var} :: output_var;\n")).concat();
        let result = if suffix.is_empty() { "" } else { ", p" };
        text += &format!("var bool: p :: output_var;\nconstraint {name}{}({args}{result});", suffix.trim());
        let problem = Problem::read(&Source::new(name, (text + "solve satisfy;").into()).unwrap()).unwrap();
        let mut found = Vec::new();
        for solution in problem.model().solver().unwrap().into_solutions() {
            let mut out = String::new();
            problem.printer().solution(&solution, &mut out);
            let mut lines: Vec<_> = out.lines().filter(|line| line.contains('=')).collect();
            lines.sort_unstable();
            found.push(lines.concat());
        }
        let mut expected = Vec::new();
        let pairs = values.clone().flat_map(|x| values.clone().map(move |y| (x, y)));
        for (x, y, z) in pairs.flat_map(|(x, y)| values.clone().map(move |z| (x, y, z))) {
            let holds = definition(x, y, z);
            let allows = |&p: &bool| match suffix {
                "" => holds,
                "_imp" => holds || !p,
                _ => holds == p,
            };
            let line = |p| format!("p = {p};x = {};y = {};z = {};", shown(x), shown(y), shown(z));
            expected.extend([false, true].into_iter().filter(allows).map(line));
        }
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "{name}{suffix}({args})");
    }
}

const FORMS: [&str; 3] = ["", "_reif", "_imp"];
/// For a builtin that has its Boolean result without a suffix.
const RESULT_FORMS: [&str; 2] = [" ", "_imp"];

type Row = (&'static str, &'static str, fn(i64, i64, i64) -> bool);

fn is_power(x: i64, y: i64, z: i64) -> bool {
    let power = x.pow(y.unsigned_abs() as u32);
    if y >= 0 { power == z } else { x != 0 && 1 / power == z }
}

#[test]
fn integer_builtins() {
    let rows: &[Row] = &[
        ("int_eq", "x, y", |x, y, _| x == y),
        ("int_ne", "x, y", |x, y, _| x != y),
        ("int_le", "x, y", |x, y, _| x <= y),
        ("int_lt", "x, 1", |x, _, _| x < 1),
        ("int_lin_eq", "[2, -1, 3], [x, y, z], 1", |x, y, z| 2 * x - y + 3 * z == 1),
        ("int_lin_ne", "[2, -1, 1], [x, y, x], 1", |x, y, _| 3 * x - y != 1),
        ("int_lin_le", "[2, -1, 3], [x, 2, z], 1", |x, _, z| 2 * x - 2 + 3 * z <= 1),
        ("int_plus", "x, y, z", |x, y, z| x + y == z),
        ("int_times", "x, y, z", |x, y, z| x * y == z),
        ("int_div", "x, y, z", |x, y, z| y != 0 && x / y == z),
        ("int_mod", "x, y, z", |x, y, z| y != 0 && x % y == z),
        ("int_pow", "x, y, z", is_power),
        ("int_pow_fixed", "x, -1, z", |x, _, z| is_power(x, -1, z)),
        ("int_abs", "x, y", |x, y, _| x.abs() == y),
        ("int_max", "x, y, z", |x, y, z| x.max(y) == z),
        ("int_min", "x, y, z", |x, y, z| x.min(y) == z),
        ("array_int_maximum", "x, [y, z, 0]", |x, y, z| x == y.max(z).max(0)),
        ("array_int_minimum", "x, [y, z, 0]", |x, y, z| x == y.min(z).min(0)),
        ("array_int_element", "x, [3, -1], y", |x, y, _| [(1, 3), (2, -1)].contains(&(x, y))),
        ("array_var_int_element", "x, [z, 2], y", |x, y, z| [(1, z), (2, 2)].contains(&(x, y))),
        ("set_in", "x, {-2, 0, 1}", |x, _, _| [-2, 0, 1].contains(&x)),
    ];
    rows.iter().for_each(|&(name, args, definition)| check(false, name, args, &FORMS, definition));
}

#[test]
fn boolean_builtins() {
    let rows: &[Row] = &[
        ("bool_eq", "x, y", |x, y, _| x == y),
        ("bool_not", "x, y", |x, y, _| x != y),
        ("bool_xor", "x, y", |x, y, _| x != y),
        ("bool_le", "x, y", |x, y, _| x <= y),
        ("bool_lt", "x, y", |x, y, _| x < y),
        ("bool2int", "x, 1", |x, _, _| x == 1),
        ("bool_clause", "[x, false], [y, z]", |x, y, z| x == 1 || y * z == 0),
        ("array_bool_xor", "[x, y, z, true]", |x, y, z| (x + y + z) % 2 == 0),
        ("array_bool_element", "2, [true, false], x", |x, _, _| x == 0),
        ("array_var_bool_element", "2, [x, y], z", |_, y, z| y == z),
        ("bool_lin_eq", "[1, 2, -1], [x, y, z], 1", |x, y, z| x + 2 * y - z == 1),
        ("bool_lin_le", "[1, 2, -1], [x, y, z], 1", |x, y, z| x + 2 * y - z <= 1),
    ];
    rows.iter().for_each(|&(name, args, definition)| check(true, name, args, &FORMS, definition));
    let with_results: &[Row] = &[
        ("bool_and", "x, y", |x, y, _| x + y == 2),
        ("bool_or", "x, y", |x, y, _| x + y > 0),
        ("bool_xor", "x, y", |x, y, _| x != y),
        ("array_bool_and", "[x, y, z]", |x, y, z| x + y + z == 3),
        ("array_bool_or", "[x, y, z]", |x, y, z| x + y + z > 0),
    ];
    with_results.iter().for_each(|&(name, args, definition)| check(true, name, args, &RESULT_FORMS, definition));
}
