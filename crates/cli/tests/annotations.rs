//! What a model may ask of the search beyond a branching: `on_restart`, goals, assumptions and float warm starts.

use std::io::Write;
use std::process::{Command, Stdio};

const LEARNERS: [&str; 5] = ["auto", "none", "cbj", "dbt", "clauses"];

struct Run {
    out: String,
    errors: String,
}

impl Run {
    /// The values that `name` has in the solutions, in their order.
    fn values<T: std::str::FromStr<Err: std::fmt::Debug>>(&self, name: &str) -> Vec<T> {
        let texts = self.out.lines().filter_map(|line| line.strip_prefix(name)?.strip_prefix(" = ")?.strip_suffix(';'));
        texts.map(|text| text.parse().unwrap()).collect()
    }

    fn is_complete(&self) -> bool {
        self.out.ends_with("==========\n")
    }
}

fn run(flags: &str, model: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_conche"));
    command.args(flags.split_whitespace()).arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(model.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { out, errors }
}

/// Each restart keeps one of `x` and `y`, drawn at random, as it was in the last solution, and moves the other by 3.
const OWN_LNS: &str = "
    var 0..9: x :: output_var; var 0..9: y :: output_var; var 0..18: sum; var 0..9: last_x; var 0..9: last_y;
    var 1..5: status; var 0..1: coin; var bool: is_start; var bool: keeps_x; var bool: keeps_y; var bool: steps;
    var bool: heads;
    constraint fzn_on_restart_status(status); constraint fzn_on_restart_uniform_int(0, 1, coin);
    constraint fzn_on_restart_sol_int(x, last_x); constraint fzn_on_restart_sol_int(y, last_y);
    constraint int_plus(x, y, sum); constraint int_eq_reif(status, 1, is_start); constraint int_eq_reif(coin, 1, heads);
    constraint int_eq_reif(x, last_x, keeps_x); constraint int_eq_reif(y, last_y, keeps_y);
    constraint int_lin_eq_reif([1, -1, -1], [sum, last_x, last_y], 3, steps);
    constraint bool_clause([is_start, steps], []);
    constraint bool_clause([is_start, keeps_x], [heads]); constraint bool_clause([is_start, keeps_y, heads], []);
    solve :: int_search([x, y], input_order, indomain_min, complete) :: restart_constant(50) maximize sum;";

#[test]
fn a_model_s_own_lns_reads_the_last_solution() {
    let mut walks = std::collections::BTreeSet::new();
    for (seed, learner) in LEARNERS.into_iter().enumerate() {
        let run = run(&format!("-a --node-limit 3000 --learn {learner} -r {seed}"), OWN_LNS);
        let points: Vec<(i64, i64)> = run.values("x").into_iter().zip(run.values("y")).collect();
        assert_eq!((points.first(), points.last()), (Some(&(0, 0)), Some(&(9, 9))), "{learner}: {}", run.errors);
        let steps = points.windows(2).map(|pair| (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
        assert!(steps.into_iter().all(|step| step == (3, 0) || step == (0, 3)), "{learner}: {points:?}");
        walks.insert(points);
    }
    assert!(walks.len() > 1, "the seed does not change the draws");
}

/// A counter goes up by its last value at each restart. Run 2 has no solution, and run 5 is the last.
const COUNTER: &str = "
    var 0..9: turn :: output_var; var 1..5: status :: output_var; var 0..9: last; var 0..2: a; var 0..2: b;
    var bool: is_start; var bool: is_zero; var bool: follows; var bool: is_two; var bool: ends;
    var bool: same; var bool: differ;
    constraint fzn_on_restart_status(status); constraint fzn_on_restart_last_val_int(turn, last);
    constraint int_eq_reif(status, 1, is_start); constraint int_eq_reif(turn, 0, is_zero);
    constraint int_lin_eq_reif([1, -1], [turn, last], 1, follows);
    constraint bool_clause([is_zero], [is_start]); constraint bool_clause([is_start, follows], []);
    constraint int_eq_reif(turn, 2, is_two); constraint int_eq_reif(a, b, same); constraint int_ne_reif(a, b, differ);
    constraint bool_clause([same], [is_two]); constraint bool_clause([differ], [is_two]);
    constraint int_le_reif(5, turn, ends); constraint fzn_on_restart_complete(ends);
    solve :: int_search([a, b], input_order, indomain_min, complete) satisfy;";

#[test]
fn restarts_tell_their_status_and_last_values_until_the_model_ends_them() {
    for flags in LEARNERS.map(|learner| format!("--learn {learner}")).into_iter().chain(["-p 2".into()]) {
        let run = run(&format!("-a --node-limit 1000 {flags}"), COUNTER);
        let (turns, statuses) = (run.values::<i64>("turn"), run.values::<i64>("status"));
        assert_eq!((turns, statuses, run.is_complete()), (vec![0, 1, 3, 4, 5], vec![1, 4, 3, 4, 4], true), "{flags}");
    }
    let folder = format!("{}/annotations-job", env!("CARGO_TARGET_TMPDIR"));
    assert!(run(&format!("split --parts 2 --out {folder}"), COUNTER).errors.contains("cannot be split"));
}

#[test]
fn a_float_steps_on_from_its_last_value() {
    for (step, expected) in
        [(0.25, [0.1, 0.35, 0.6, 0.85]), (0.3, [0.0, 0.3, 0.6, 0.9]), (0.25, [0.25, 0.5, 0.75, 1.0])]
    {
        let [start, .., end] = expected;
        let model = format!(
            "var 0.0..10.0: y :: output_var; var 1..5: status :: output_var; var 0.0..10.0: last;
            var bool: is_start; var bool: starts; var bool: follows; var bool: ends;
            constraint fzn_on_restart_status(status); constraint fzn_on_restart_last_val_float(y, last);
            constraint int_eq_reif(status, 1, is_start); constraint float_eq_reif(y, {start:?}, starts);
            constraint float_lin_eq_reif([1.0, -1.0], [y, last], {step:?}, follows);
            constraint bool_clause([starts], [is_start]); constraint bool_clause([is_start, follows], []);
            constraint float_le_reif({end:?}, y, ends); constraint fzn_on_restart_complete(ends);
            solve satisfy;"
        );
        for flags in ["--learn none", "--learn clauses", "--lp off", "-f"] {
            let run = run(&format!("-a --node-limit 10000 {flags}"), &model);
            let found = (run.values::<f64>("y"), run.values::<i64>("status"), run.is_complete());
            assert_eq!(found, (expected.to_vec(), vec![1, 4, 4, 4], true), "{flags}");
        }
    }
}

#[test]
fn restarts_draw_floats_and_remember_them() {
    let model = "
        var 2.0..3.0: drawn :: output_var; var 2.0..3.0: solved :: output_var; var 2.0..3.0: last :: output_var;
        constraint fzn_on_restart_uniform_float(2.0, 3.0, drawn);
        constraint fzn_on_restart_sol_float(drawn, solved); constraint fzn_on_restart_last_val_float(drawn, last);
        solve satisfy;";
    let run = run("-n 6", model);
    let drawn: Vec<f64> = run.values("drawn");
    assert!(drawn.len() == 6 && drawn.windows(2).all(|pair| pair[0] != pair[1]), "{}{}", run.out, run.errors);
    for name in ["solved", "last"] {
        let remembered: Vec<f64> = run.values(name);
        assert!(drawn.iter().zip(&remembered[1..]).all(|(a, b)| (a - b).abs() < 1e-9), "{}", run.out);
    }
}

const TRIPLES: &str = "var -2..3: x :: output_var; var 0..4: y :: output_var; var bool: b :: output_var;
    constraint int_lin_le([2, 1], [x, y], 5); constraint int_lt_reif(x, y, b);";

#[test]
fn goals_are_met_in_their_order() {
    type Key = fn(i64, i64, bool) -> [i64; 3];
    let cases: [(&str, Key); 4] = [
        ("[max_goal(x), int_max_goal(y)]) satisfy", |x, y, _| [-x, -y, 0]),
        ("[sat_goal(b), max_goal(x), min_goal(3), min_goal(y)]) satisfy", |x, y, b| [-i64::from(b), -x, y]),
        ("[max_goal(x)]) maximize y", |x, y, _| [-y, -x, 0]),
        ("[int_min_goal(x)]) satisfy", |x, _, _| [x, 0, 0]),
    ];
    for (goals, key) in cases {
        let points = (-2..=3).flat_map(|x| (0..=4).map(move |y| (x, y))).filter(|(x, y)| 2 * x + y <= 5);
        let best = points.map(|(x, y)| key(x, y, x < y)).min();
        for flags in ["", "-p 2"] {
            let run = run(flags, &format!("{TRIPLES} solve :: goal_hierarchy({goals};"));
            let found = key(run.values("x")[0], run.values("y")[0], run.values("b")[0]);
            assert_eq!((Some(found), run.is_complete(), &*run.errors), (best, true, ""), "{goals}");
        }
    }
}

#[test]
fn assumptions_hold_or_are_blamed() {
    let model = |assumed: &str| {
        format!(
            "var 0..9: x :: output_var; var bool: high; var bool: low; var bool: odd; var bool: other;
            constraint int_le_reif(6, x, high); constraint int_le_reif(x, 3, low);
            constraint set_in_reif(x, {{1, 3, 5, 7, 9}}, odd); constraint fzn_assume([{assumed}]); solve satisfy;"
        )
    };
    for flags in ["-a", "-a -p 2", "-a --learn none"] {
        let mut found = run(flags, &model("odd, true, high")).values::<i64>("x");
        found.sort_unstable();
        assert_eq!(found, [7, 9]);
        let blamed = run(flags, &model("other, high, low, odd")).out;
        assert_eq!(blamed, "%%%mzn-core: [high, low]\n=====UNSATISFIABLE=====\n");
    }
    assert_eq!(run("", &model("odd, false")).out, "%%%mzn-core: []\n=====UNSATISFIABLE=====\n");
}

#[test]
fn a_warm_start_suggests_floats() {
    let model = |start: &str| {
        format!(
            "var 0.0..9.0: x :: output_var; var 0.0..9.0: y :: output_var;
            constraint float_lin_le([1.0, 1.0], [x, y], 8.0); solve :: warm_start([x, y], [{start}]) satisfy;"
        )
    };
    let met = run("", &model("2.7, 5.1"));
    assert_eq!((met.values("x"), met.values("y"), &*met.errors), (vec![2.7], vec![5.1], ""));
    let unmet = run("", &model("7.5, 7.5"));
    assert!(unmet.values::<f64>("x") == [7.5] && unmet.values::<f64>("y")[0] <= 0.5, "{}", unmet.out);
}

#[test]
fn arguments_that_make_no_sense_are_named() {
    let cases = [
        ("constraint fzn_on_restart_uniform_int(3, 2, x); solve satisfy;", "cannot draw from 3..2"),
        ("constraint fzn_on_restart_sol_int(x); solve satisfy;", "expected 2 arguments"),
        ("constraint fzn_on_restart_sol_float(f, x); solve satisfy;", "must be a float"),
        ("constraint fzn_on_restart_best(x); solve satisfy;", "is not known"),
        ("constraint fzn_assume([x]); solve satisfy;", "must be a Boolean"),
        ("solve :: goal_hierarchy([least(x)]) satisfy;", "`least` is not a goal"),
        ("solve :: goal_hierarchy([min_goal(x), min_goal(f)]) satisfy;", "a float goal"),
        ("solve :: goal_hierarchy([min_goal(x), min_goal(free)]) satisfy;", "tighter bounds"),
    ];
    for (items, cause) in cases {
        let run = run("", &format!("var 0..9: x; var int: free; var 0.0..1.0: f; {items}"));
        assert!(run.errors.contains(cause), "{items}: {}", run.errors);
    }
}
