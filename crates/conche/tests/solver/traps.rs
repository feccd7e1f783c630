//! What Rust lets one write that does not mean what it seems to.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use conche::constraints::all_different;
use conche::{Constraint, Exploration, Heuristic, IntVar, Model, Neighborhood, Options, Restarts};

fn three() -> (Model, [IntVar; 3]) {
    let mut model = Model::new();
    let vars = ["x", "y", "z"].map(|name| model.int(name, 0..=2));
    (model, vars)
}

/// Checks that the statement gets one warning, which has its line and these words.
macro_rules! assert_warns {
    ($model:ident, $words:literal, $statement:expr) => {{
        let mut $model = $model.clone();
        let _ = $statement;
        let [warning] = $model.warnings() else { panic!("line {}: {:?}", line!(), $model.warnings()) };
        assert!(warning.starts_with(&format!("{}:{}: ", file!(), line!())) && warning.contains($words), "{warning}");
    }};
}

#[test]
#[expect(clippy::op_ref, reason = "a loop over a slice compares references")]
fn posting_a_comparison_of_handles_gets_a_warning_with_its_line() {
    let (mut model, [x, y, z]) = three();
    let ([a, b], [r, s]) =
        (["a", "b"].map(|name| model.bool(name)), ["r", "s"].map(|name| model.real(name, 0.0..=1.0)));
    let ([p, q], (e, f)) = (["p", "q"].map(|name| model.set(name, 0..=1)), (&(x + 1), &(y + 1)));
    assert_warns!(model, "constant", model.post(x != y));
    assert_warns!(model, "constant", model.post(x == y));
    assert_warns!(model, "constant", model.post(&x != &y));
    assert_warns!(model, "constant", model.post(x <= y));
    assert_warns!(model, "constant", model.post(&x > &y));
    assert_warns!(model, "constant", model.post_named("n", x + 1 == y + z));
    assert_warns!(model, "constant", model.post(e.ne(f)));
    assert_warns!(model, "constant", model.post(e.eq(f)));
    assert_warns!(model, "constant", model.post(a != b));
    assert_warns!(model, "constant", model.post(r < s));
    assert_warns!(model, "constant", model.post(r * 2.0 == s + 1.0));
    assert_warns!(model, "constant", model.post(p == q));
    assert_warns!(model, "constant", model.post(a.implies(x != y)));
    assert_warns!(model, "constant", model.post(Constraint::any([x == y, y == z])));
    assert_warns!(model, "constant", (0..9).for_each(|_| _ = model.post(x != y)));

    let mut solver = model.solver().unwrap();
    solver.post(x != y).unwrap();
    solver.assume([x != z]).unwrap();
    let lines = [line!() - 2, line!() - 1].map(|line| format!("{}:{line}", file!()));
    assert!(solver.model().warnings().iter().map(|warning| warning.split(": ").next().unwrap()).eq(&lines));
}

#[test]
fn the_greatest_handle_gets_a_warning_with_its_line() {
    let (model, vars) = three();
    assert_warns!(model, "max", model.minimize(vars.iter().max().unwrap()));
    assert_warns!(model, "max", model.maximize(vars.iter().min().unwrap()));
    assert_warns!(model, "max", model.post(vars.into_iter().max().unwrap().le(1)));
    assert_warns!(model, "max", model.post(std::cmp::max(vars[0], vars[1]).le(1)));
    assert_warns!(model, "max", model.post(vars.iter().reduce(|a, b| a.min(b)).unwrap().le(1)));
    assert_warns!(model, "max", model.define("m", vars.iter().max().unwrap()));
}

#[test]
fn max_and_min_of_two_variables_mean_their_values() {
    let (mut model, [x, y, z]) = three();
    model.post(z.eq(x.max(y) - y.min(x)));
    let found: Vec<_> = model.solver().unwrap().solutions().map(|it| (it[x] - it[y]).abs() == it[z]).collect();
    assert_eq!((found, model.warnings()), (vec![true; 9], &[][..]));
}

#[test]
fn constants_on_purpose_and_handles_as_keys_get_no_warning() {
    let (mut model, mut vars) = three();
    let weights: BTreeMap<IntVar, i64> = vars.into_iter().zip(1..).collect();
    let names: HashMap<IntVar, &str> = vars.into_iter().zip(["x", "y", "z"]).collect();
    let pairs: BTreeSet<(IntVar, IntVar)> = [(vars[0], vars[1]), (vars[1], vars[2])].into();
    for (a, b) in vars.into_iter().flat_map(|a| vars.map(|b| (a, b))) {
        if a != b && pairs.contains(&(a, b)) {
            model.post(a.lt(b));
        }
        model.post((weights[&a] * a).le(9));
        model.post(names[&a].len() == 1);
        model.post(weights[&b] > 0);
    }
    vars.reverse();
    vars.sort();
    model.post(vars[0].le(0));
    model.post(all_different(vars));
    let mut solver = model.solver().unwrap();
    assert_eq!(solver.solutions().map(|it| vars.map(|var| it[var])).collect::<Vec<_>>(), [[0, 1, 2]]);
    solver.post(true).unwrap();
    solver.post(false).unwrap();
    assert_eq!((solver.solutions().count(), solver.model().warnings()), (0, &[][..]));

    model.trace_callers(false);
    model.post(vars[0] != vars[1]);
    assert!(model.warnings().is_empty());
}

#[test]
fn the_options_that_say_so_turn_off_free_search() {
    let (model, _) = three();
    let is_free = |options: Options| model.solver_with(options).unwrap().search().mover().describe().contains("Free");
    assert!(is_free(Options::new()) && is_free(Options::new().free_search(false)));
    let combining = [
        Options::new().restarts(Restarts::on_solution()),
        Options::new().lns(Neighborhood::random()),
        Options::new().heuristic(Heuristic::Classic),
    ];
    for options in combining {
        assert!(!is_free(options.clone()) && is_free(options.free_search(true)));
    }
    let exploring = Options::new().exploration(Exploration::DepthFirst);
    assert!(!is_free(exploring.clone()) && model.solver_with(exploring.free_search(true)).is_err());
}
