//! What a conflict prints, and how soon a shortage by counting is found.

use conche::constraints::{all_different, disjunctive_with_setups};
use conche::expressions::{count, sum};
use conche::{Limits, Model, Options};

#[test]
fn a_conflict_has_the_names_or_else_the_lines_of_the_user_s_posts() {
    let mut model = Model::new();
    let tasks = ["a", "b"].map(|name| model.alternatives(name, 0..=9, [2, 3]).interval);
    let [a, b] = tasks.each_ref().map(|task| task.start());
    let setups = model.post_named("one machine", disjunctive_with_setups(&tasks, |from, _| 2 + from as i64));
    model.post((a * b).le(80));
    let (near, line) = (model.post((a - b).abs().le(4)), line!());
    let mut solver = model.solver().unwrap();
    let order = solver.post(b.le(a)).unwrap();
    let conflict = solver.minimal_conflict().unwrap().conflict.unwrap();
    let text = conflict.to_string();
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!((conflict.constraints, lines[0]), (vec![setups, near, order], "one machine"));
    assert!(lines[1].starts_with(&format!("{}:{line}: ", file!())), "{text}");
    assert_eq!(lines[2], format!("{}:{}: b - a <= 0", file!(), line + 2));
}

/// Checks that the minimal conflict has so many members, within a limit that clause learning alone would be far beyond.
fn assert_found_soon(model: &Model, size: impl Fn(usize) -> bool) {
    let solver = model.solver_with(Options::new().limits(Limits::new().failures(30_000))).unwrap();
    let conflict = solver.minimal_conflict().unwrap().conflict.expect("a conflict");
    assert!(conflict.is_minimal && size(conflict.constraints.len()), "{}", conflict.constraints.len());
}

#[test]
fn too_few_nurses_for_the_month() {
    let mut model = Model::new();
    let shifts = model.int_matrix("shift", 20, 28, 0..=3);
    for staff in shifts.columns() {
        (1..=3).for_each(|shift| _ = model.post(count(&staff, shift).ge(5)));
    }
    for days in shifts.rows() {
        model.post(count(days, 0).ge(8));
        days.windows(2).for_each(|pair| _ = model.post(pair[0].eq(3).implies(pair[1].is_in([0, 3]))));
    }
    assert_found_soon(&model, |size| size > 50);
}

#[test]
fn too_few_nurses_for_the_month_by_globals() {
    let mut model = Model::new();
    let shifts = model.int_matrix("shift", 12, 14, 0..=3);
    for staff in shifts.columns() {
        (1..=3).for_each(|shift| _ = model.post(conche::constraints::count_at_least(&staff, shift, 3)));
    }
    shifts.rows().for_each(|days| _ = model.post(conche::constraints::count_at_least(days, 0, 4)));
    assert_found_soon(&model, |size| size > 20);
}

#[test]
fn too_few_holes_as_sums() {
    let mut model = Model::new();
    let sits = model.bool_matrix("sits", 21, 20);
    sits.rows().for_each(|holes| _ = model.post(sum(holes).ge(1)));
    sits.columns().for_each(|pigeons| _ = model.post(sum(pigeons).le(1)));
    assert_found_soon(&model, |size| size == 41);
}

#[test]
fn too_few_holes_as_pairs() {
    let mut model = Model::new();
    let xs = model.ints("x", 15, 1..=14);
    (0..15).flat_map(|a| (0..a).map(move |b| (a, b))).for_each(|(a, b)| _ = model.post(xs[a].ne(xs[b])));
    assert_found_soon(&model, |size| size == 15 * 14 / 2);
}

#[test]
fn too_few_holes_as_one_constraint() {
    let mut model = Model::new();
    let xs = model.ints("x", 41, 1..=300);
    model.post(all_different(&xs));
    xs.iter().for_each(|x| _ = model.post(x.le(40)));
    assert_found_soon(&model, |size| size == 42);
}

#[test]
fn too_little_room_in_the_bins() {
    let mut model = Model::new();
    let (bins, sizes) = (model.ints("bin", 40, 0..8), (0..40).map(|item| 5 + item % 7));
    let room = (sizes.clone().sum::<i64>() - 1) / 8;
    for bin in 0..8 {
        model.post(sum(bins.iter().zip(sizes.clone()).map(|(own, size)| size * own.eq(bin))).le(room));
    }
    assert_found_soon(&model, |size| size == 8);
}

#[test]
fn too_few_vans() {
    let mut model = Model::new();
    let routes = model.routes("next", 31, 4);
    model.route_capacity("load", &routes, 70, |_| 10);
    assert_found_soon(&model, |size| size == 1);
}
