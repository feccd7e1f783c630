//! What Rust's own methods on handles do, and which options choose free search. The manual has the comparisons of
//! handles that must not compile.

use std::collections::{HashMap, HashSet};

use conche::{Exploration, Heuristic, IntVar, Model, Neighborhood, Options, OptionsError, Restarts};

fn three() -> (Model, [IntVar; 3]) {
    let mut model = Model::new();
    let vars = ["x", "y", "z"].map(|name| model.int(name, 0..=2));
    (model, vars)
}

#[test]
fn max_and_min_of_two_variables_mean_their_values() {
    let (mut model, [x, y, z]) = three();
    let [borrowed_x, borrowed_y] = [&x, &y];
    model.post(z.eq(x.max(y) - borrowed_y.min(borrowed_x)));
    let found: Vec<_> = model.solver().unwrap().solutions().map(|it| (it[x] - it[y]).abs() == it[z]).collect();
    assert_eq!(found, [true; 9]);
}

#[test]
fn handles_are_keys_of_hash_maps() {
    let (mut model, [x, y, z]) = three();
    let wanted: HashMap<IntVar, i64> = [(x, 2), (y, 0), (z, 1)].into();
    for var in [x, y, z] {
        model.post(var.eq(wanted[&var]));
    }
    assert_eq!(model.solver().unwrap().solve().solution.unwrap().to_string(), "x = 2, y = 0, z = 1");

    let (b, set, real) = (model.bool("b"), model.set("set", 1..=2), model.real("real", 0.0..=1.0));
    assert_eq!(HashSet::from([b, !b, !!b]).len(), 2);
    assert!(HashSet::from([set]).contains(&set) && HashSet::from([real]).contains(&real));
    assert!(!wanted.contains_key(&three().1[0]));
}

#[test]
fn the_options_that_say_so_turn_off_free_search() {
    let (model, _) = three();
    let is_free = |options: Options| model.solver_with(options).unwrap().search().mover().describe().contains("Free");
    assert!(is_free(Options::new()) && !is_free(Options::new().free_search(false)));
    let heuristic = Options::new().heuristic(Heuristic::Classic);
    assert!(!is_free(heuristic.clone()) && is_free(heuristic.free_search(true)));
    let steering = [
        ("restarts", Options::new().restarts(Restarts::on_solution())),
        ("lns", Options::new().lns(Neighborhood::random())),
        ("exploration", Options::new().exploration(Exploration::DepthFirst)),
    ];
    for (name, options) in steering {
        assert!(!is_free(options.clone()));
        let error = model.solver_with(options.free_search(true)).err();
        assert_eq!(error, Some(OptionsError::SteersFreeSearch(name).into()));
    }
}
