//! The search flags and annotations, `explain` and `engines`, through the program.

use std::path::PathBuf;
use std::process::Command;

const SUM: &str = "var 0..9: x :: output_var; var 0..9: y :: output_var; var 0..9: z :: output_var;
constraint int_lin_eq([1, 2, 3], [x, y, z], 20) :: name(\"sum\");
constraint int_lin_le([1, -1, -1], [x, y, z], 0);\n";

fn write(name: &str, text: &str) -> String {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).unwrap();
    path.display().to_string()
}

/// Whether it succeeded, and what it wrote to standard output and standard error.
fn run(args: &[&str]) -> (bool, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_conche")).args(args).output().unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn assert_optimal(args: &[&str]) {
    let triples = (0..1000).map(|n| (n / 100, n / 10 % 10, n % 10));
    let best = triples.filter(|&(x, y, z)| x + 2 * y + 3 * z == 20 && x <= y + z).map(|(x, ..)| x).max().unwrap();
    let (_, out, errors) = run(args);
    assert!(out.contains(&format!("x = {best};")) && out.ends_with("==========\n"), "{args:?}: {out}{errors}");
    assert_eq!(errors, "", "{args:?}");
}

#[test]
fn every_choice_that_minizinc_is_offered_finds_the_optimum() {
    let file = write("flags.fzn", &format!("{SUM}solve maximize x;"));
    let folder = format!("{}/flags", env!("CARGO_TARGET_TMPDIR"));
    assert!(run(&["register", "--dir", &folder]).0);
    let text = std::fs::read_to_string(format!("{folder}/conche.msc")).unwrap();
    let configuration: serde_json::Value = serde_json::from_str(&text).unwrap();
    let mut count = 0;
    for row in configuration["extraFlags"].as_array().unwrap() {
        for choice in row[2].as_str().unwrap().strip_prefix("opt:").into_iter().flat_map(|list| list.split(':')) {
            assert_optimal(&[row[0].as_str().unwrap(), choice, &file]);
            count += 1;
        }
    }
    assert!(count > 20);
    let engine =
        write("flags.engine", "S: in(sum); R: true; list(wone) of { queue(wone) of { S }, queue(one) of { R } }");
    assert_optimal(&["--engine", &engine, "--deny-uncovered", &file]);
    assert!(run(&["--engine", "heap", &file]).2.contains("heap-var"));
}

#[test]
fn annotations_are_followed() {
    for annotation in [
        "int_search([x, y, z], impact, indomain_split, complete)",
        "relax_and_reconstruct([y, z], 50) :: restart_luby(5)",
        "relax_and_reconstruct([y, z], 100, [1, 6])",
        "restart_constant(1)",
        "engine(\"prop\")",
        "engine(\"S: in(\\\"sum\\\"); R: true; list(wone) of { queue(wone) of { S }, queue(one) of { R } }\")",
    ] {
        assert_optimal(&[&write("annotation.fzn", &format!("{SUM}solve :: {annotation} maximize x;"))]);
    }
    let search = "int_search([x, y], input_order, indomain_min, complete)";
    let hints = "warm_start_array([warm_start([y, x], [3]), warm_start([z], [4])])";
    let (_, out, _) = run(&[&write("hints.fzn", &format!("{SUM}solve :: {search} :: {hints} satisfy;"))]);
    assert_eq!(out, "x = 2;\ny = 3;\nz = 4;\n----------\n");
}

#[test]
fn explain_names_a_minimal_conflict() {
    let text = "var 0..9: x; var 0..9: y; var 0..9: z;
constraint int_lt(x, y) :: mzn_constraint_name(\"first\");
constraint int_ne(x, z);
constraint int_lt(y, z) :: mzn_path(\"m.mzn|4|12|4|40|ca|forall;m.mzn|4|20|4|20|i=2;m.mzn|4|30|4|39|bin|'<';std.mzn|1|1|1|9|ca|int_lt;\");
constraint int_lt(z,
   x);
solve satisfy;";
    let file = write("cycle.fzn", text);
    let expected = format!("{file}:2:12: first\nm.mzn:4:30 (i=2): int_lt\n{file}:5:12: int_lt(z, x)\n");
    assert_eq!(run(&["explain", &file]), (true, expected, String::new()));
    assert!(run(&["explain", &write("fine.fzn", &format!("{SUM}solve satisfy;"))]).1.contains("has a solution"));
}

#[test]
fn engines_prints_a_row_for_each() {
    let file = write("engines.fzn", &format!("{SUM}solve maximize x;"));
    assert_eq!(run(&["engines", &file]).1.matches(", proved").count(), conche::Options::engine_names().count());
    assert_eq!(run(&["engines", &file, "arc", "7qd"]).1.lines().count(), 3);
}

#[test]
fn a_gap_ends_a_solve_without_a_proof() {
    let text = "var 0..100: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) maximize x;";
    let file = write("gap.fzn", text);
    assert_eq!(run(&["--absolute-gap", "30", &file]).1, "x = 70;\n----------\n");
    assert_eq!(run(&["--relative-gap", "0.25", &file]).1, "x = 80;\n----------\n");
    assert_eq!(run(&["--relative-gap", "0.0", &file]).1, "x = 100;\n----------\n==========\n");
    for gap in ["-1", "NaN"] {
        let (succeeded, _, errors) = run(&["--relative-gap", gap, &file]);
        assert!(!succeeded && errors.contains("a gap must be at least 0"), "{errors}");
    }
}

#[test]
fn nogoods_go_with_backjumping() {
    let file = write("nogoods.fzn", &format!("{SUM}solve maximize x;"));
    assert_optimal(&["--learn", "cbj", "--nogoods", &file]);
    assert!(run(&["--nogoods", &file]).2.contains("'--nogoods' needs"));
}
