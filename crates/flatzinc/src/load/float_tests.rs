//! Each float builtin, with its `_reif` and `_imp` forms, against its definition on a grid of exact values.

use crate::{Problem, Source};

fn printed(text: String) -> Vec<String> {
    let problem = Problem::read(&Source::new("floats", text.into()).unwrap()).unwrap();
    let print = |solution| {
        let mut out = String::new();
        problem.printer().solution(&solution, &mut out);
        out.lines().next().unwrap().to_owned()
    };
    problem.model().solver().unwrap().into_solutions().map(print).collect()
}

/// Checks `name(args)`, where the arguments use the floats `x` and `y` and the integer `i`.
#[track_caller]
fn check(name: &str, args: &str, definition: impl Fn(f64, f64, f64) -> bool) {
    const VALUES: [f64; 6] = [-1.5, -1.0, 0.0, 0.5, 1.0, 2.0];

    for (x, y) in VALUES.into_iter().flat_map(|x| VALUES.map(|y| (x, y))) {
        for i in [-2, 1, 2].into_iter().filter(|&i| i == 1 || args.contains('i')) {
            let holds = definition(x, y, i.into());
            let count = |call: String| {
                let vars = format!("var float: x = {x:?}; var -9.0..9.0: y = {y:?}; var int: i = {i};");
                printed(format!("var bool: p :: output_var; {vars} constraint {call}; solve satisfy;"))
            };
            assert_eq!(count(format!("{name}_reif({args}, p)")), [format!("p = {holds};")], "{name} at {x}, {y}, {i}");
            assert_eq!(count(format!("{name}_imp({args}, p)")).len(), 1 + usize::from(holds));
            assert_eq!(count(format!("{name}({args})")).len(), 2 * usize::from(holds));
        }
    }
}

#[test]
fn comparisons_and_arithmetic() {
    check("float_eq", "x, y", |x, y, _| x == y);
    check("float_ne", "x, y", |x, y, _| x != y);
    check("float_le", "x, y", |x, y, _| x <= y);
    check("float_lt", "x, y", |x, y, _| x < y);
    check("float_lin_eq", "[2.0, -1.0], [x, y], 0.0", |x, y, _| 2.0 * x == y);
    check("float_lin_ne", "[2.0, -1.0], [x, y], 0.0", |x, y, _| 2.0 * x != y);
    check("float_lin_le", "[2.0, 1.0], [x, y], 1.0", |x, y, _| 2.0 * x + y <= 1.0);
    check("float_lin_lt", "[2.0, 1.0], [x, y], 1.0", |x, y, _| 2.0 * x + y < 1.0);
    check("float_plus", "x, y, 1.0", |x, y, _| x + y == 1.0);
    check("float_times", "x, y, 1.0", |x, y, _| x * y == 1.0);
    check("float_div", "x, y, 0.5", |x, y, _| x / y == 0.5);
    check("float_pow", "x, -1.0, y", |x, y, _| 1.0 / x == y);
    check("float_min", "x, 0.5, y", |x, y, _| x.min(0.5) == y);
    check("float_max", "x, 0.5, y", |x, y, _| x.max(0.5) == y);
    check("array_float_minimum", "y, [x, 0.5]", |x, y, _| x.min(0.5) == y);
    check("array_float_maximum", "y, [x, 0.5]", |x, y, _| x.max(0.5) == y);
}

#[test]
fn links_to_integers_and_sets() {
    check("int2float", "i, x", |x, _, i| x == i);
    check("float_floor", "x, i", |x, _, i| x.floor() == i);
    check("float_ceil", "x, i", |x, _, i| x.ceil() == i);
    check("float_round", "x, i", |x, _, i| x.round() == i);
    check("array_var_float_element", "i, [x, 0.5], y", |x, y, i| (i == 1.0 && y == x) || (i == 2.0 && y == 0.5));
    check("float_in", "x, 0.0, 1.0", |x, _, _| (0.0..=1.0).contains(&x));
    check("float_dom", "x, [-2.0, -1.0, 1.0, 1.5]", |x, _, _| x <= -1.0 || x == 1.0);
    check("float_set_in", "x, {0.5, 2.0}", |x, _, _| x == 0.5 || x == 2.0);
}

#[test]
fn functions() {
    macro_rules! check_each {
        ($($name:ident),*) => {$(
            check(concat!("float_", stringify!($name)), "x, y", |x, y, _| x.$name() == y);
        )*};
    }
    check_each!(
        abs, sqrt, exp, ln, log2, log10, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh
    );
}

#[test]
fn search_and_objective() {
    let solve = |item: &str| printed(format!("var 0.25..0.75: x :: output_var; solve {item};"));
    let halves = solve(":: float_search([x], 0.3, input_order, indomain_reverse_split, complete) satisfy");
    assert_eq!(halves, ["x = 0.6;", "x = 0.4;"]);
    assert_eq!(solve("minimize x"), ["x = 0.25;"]);
    assert_eq!(solve("maximize x"), ["x = 0.75;"]);
}

#[test]
fn derived_bounds_lose_no_solution() {
    let text =
        "var 1..7: i :: output_var; var 1.0..7.0: x; var 0.3333333333333333..2.333333333333333: y :: is_defined_var;
        constraint int2float(i, x); constraint float_div(x, 3.0, y); solve satisfy;";
    assert_eq!(printed(text.into()).len(), 7);
}
