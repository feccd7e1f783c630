//! What MiniZinc's driver may send, and what it expects back.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;

const PAIRS: &str = "var 1..4: x :: output_var; var 1..4: y :: output_var; constraint int_lt(x, y);";
const COMPLETE: &str = "==========\n";

fn write(name: &str, text: &str) -> String {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("driver-{name}"));
    std::fs::write(&path, text).unwrap();
    path.display().to_string()
}

struct Run {
    code: Option<i32>,
    out: String,
    errors: String,
}

impl Run {
    fn solutions(&self) -> usize {
        self.out.matches("----------\n").count()
    }

    fn statistics(&self) -> HashMap<&str, f64> {
        let pairs = self.out.lines().filter_map(|line| line.strip_prefix("%%%mzn-stat: ")?.split_once('='));
        pairs.map(|(name, value)| (name, value.parse().unwrap())).collect()
    }

    /// The output without what differs from run to run.
    fn repeatable(&self) -> Vec<&str> {
        self.out.lines().filter(|line| !line.contains("Time=") && !line.contains("peakMem=")).collect()
    }
}

fn run(flags: &str, file: &str) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_conche")).args(flags.split_whitespace()).arg(file).output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code(), out, errors }
}

#[test]
fn the_last_of_a_repeated_flag_wins() {
    let file = write("repeated.fzn", &format!("{PAIRS} solve satisfy;"));
    assert_eq!(run("-a -a -f -f -n 5 -r 1 -r 2 --learn none --learn clauses -p 2 -p 1 -n 2", &file).solutions(), 2);
    assert_eq!(run("explain -t 1 -t 0", &file).out, "The model has a solution, so there is no conflict.\n");
}

#[test]
fn zero_threads_are_all_cores_and_minus_one_solutions_are_all() {
    let file = write("all.fzn", &format!("{PAIRS} solve satisfy;"));
    for flags in ["-n -1", "-n 0", "-a -p 0"] {
        let run = run(flags, &file);
        assert_eq!((run.solutions(), run.out.ends_with(COMPLETE)), (6, true), "{flags}: {}", run.errors);
    }
}

#[test]
fn flags_that_make_no_sense_are_refused_by_name() {
    let cases = [
        ("-n -2", "--num-solutions"),
        ("-f --lns random", "--lns"),
        ("-f --move dfs", "--move"),
        ("engines -f --restart none", "--restart"),
        ("--discrepancies 2", "--move"),
        ("--restart-scale 5", "--restart"),
        ("--tree a.svg -p 2", "--parallel"),
    ];
    for (flags, named) in cases {
        let run = run(flags, "a.fzn");
        assert!(run.code == Some(2) && run.errors.contains(named), "{flags}: {}", run.errors);
    }
}

#[test]
fn passing_the_listed_defaults_is_passing_nothing() {
    let folder = format!("{}/driver-defaults", env!("CARGO_TARGET_TMPDIR"));
    assert_eq!(run("register --dir", &folder).code, Some(0));
    let text = std::fs::read_to_string(format!("{folder}/conche.msc")).unwrap();
    let configuration: serde_json::Value = serde_json::from_str(&text).unwrap();
    let rows: Vec<[String; 4]> = serde_json::from_value(configuration["extraFlags"].clone()).unwrap();
    for expected in ["--tree string", "--lp opt:auto:off:always", "--node-limit int", "--relative-gap float"] {
        assert!(rows.iter().any(|[flag, _, ty, _]| format!("{flag} {ty}") == expected), "{expected}");
    }
    assert_eq!(configuration["stdFlags"], serde_json::json!(["-a", "-i", "-n", "-p", "-s", "-v", "-t", "-f", "-r"]));
    // A Boolean flag is passed only when it is true.
    let passed = rows.iter().filter(|[_, _, ty, default]| ty != "bool" || default != "false");
    let mut flags: Vec<String> = passed.map(|[flag, _, _, default]| format!("{flag} {default}")).collect();
    flags.push(flags.join(" "));

    let knapsack = "var 0..9: x; var 0..9: y; var 0..9: z; var 0..999: gain :: output_var;
        constraint int_lin_le([7, 9, 11], [x, y, z], 80); constraint int_lin_eq([8, 11, 13, -1], [x, y, z, gain], 0);";
    let annotated = ":: int_search([x, y, z], input_order, indomain_min, complete) :: restart_luby(3)
        :: relax_and_reconstruct([x, y], 50) :: engine(\"prop\")";
    for annotations in ["", annotated] {
        let file = write("defaults.fzn", &format!("{knapsack} solve {annotations} maximize gain;"));
        for standard in ["-a -s", "-a -s -f"] {
            let plain = run(standard, &file);
            assert!(plain.out.contains(COMPLETE));
            for extra in &flags {
                let run = run(&format!("{standard} {extra}"), &file);
                assert_eq!((run.repeatable(), &*run.errors), (plain.repeatable(), ""), "{standard} {extra}");
            }
        }
    }
}

#[test]
fn indomain_middle_takes_the_value_nearest_to_the_mean_of_the_bounds() {
    for members in 1..64 {
        let mut left: Vec<i64> = (0..6).filter(|bit| members >> bit & 1 == 1).map(|bit| bit - 4).collect();
        let domain = left.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
        let search = "int_search([x], input_order, indomain_middle, complete)";
        let file = write("middle.fzn", &format!("var {{{domain}}}: x :: output_var; solve :: {search} satisfy;"));
        let mut expected = String::new();
        while let Some((first, last)) = left.first().zip(left.last()) {
            let nearest = (0..left.len()).min_by_key(|&place| (2 * left[place] - first - last).abs()).unwrap();
            expected += &format!("x = {};\n----------\n", left.remove(nearest));
        }
        assert_eq!(run("-a --learn none", &file).out, expected + COMPLETE, "{domain}");
    }
}

#[test]
fn an_optimum_beyond_the_integers_is_not_called_unbounded() {
    // The optimum is 8e18.
    let model = "var int: x :: output_var; var 0..4000000000000000000: y;
        constraint int_lin_le([1, -2], [x, y], 0); solve maximize x;";
    let run = run("--node-limit 2000", &write("beyond.fzn", model));
    assert_eq!((run.solutions(), run.out.contains("=====")), (1, false), "{}", run.out);
}

#[test]
fn statistics_count_the_variables_and_give_a_float_objective() {
    let model = "var 1..3: i :: output_var; var 1..3: j; var bool: b; var set of 1..2: s; var set of 1..2: t;
        var set of 1..2: u; var 0.0..9.0: x; var 0.0..9.0: y; var 0.0..9.0: z; var 0.0..9.0: w;
        constraint int2float(i, x); constraint float_times(x, 1.5, y);";
    for (goal, best) in [("minimize", 1.5), ("maximize", 4.5)] {
        let file = write("float-statistics.fzn", &format!("{model} solve {goal} y;"));
        for flags in ["-s", "-s -p 2"] {
            let run = run(flags, &file);
            let found = run.statistics();
            let counts = ["intVariables", "boolVariables", "floatVariables", "setVariables"].map(|name| found[name]);
            assert_eq!(counts, [2.0, 1.0, 4.0, 3.0]);
            assert!(["objective", "objectiveBound"].iter().all(|name| (found[name] - best).abs() < 1e-6), "{found:?}");
            assert!(!cfg!(target_os = "linux") || (0.5..1000.0).contains(&found["peakMem"]));
        }
    }
    let search = "int_search([i], input_order, indomain_min, complete)";
    let run = run("-s -n 1", &write("float-bound.fzn", &format!("{model} solve :: {search} maximize y;")));
    let found = run.statistics();
    assert!(found["objective"] < 1.6 && (4.5..=9.0).contains(&found["objectiveBound"]), "{found:?}");
}

#[test]
fn open_nodes_are_the_branches_left_to_try() {
    let model = "var bool: a :: output_var; var bool: b :: output_var; var bool: c :: output_var;
        solve :: bool_search([a, b, c], input_order, indomain_min, complete) satisfy;";
    let file = write("open.fzn", model);
    // Solutions count up in binary, and each 0 of the last one has its 1 still to come.
    for count in 1..=8_u32 {
        let open = run(&format!("-s --learn none -n {count}"), &file).statistics()["openNodes"];
        assert_eq!(open, f64::from(3 - (count - 1).count_ones()), "{count}");
    }
    for flags in ["-s -a", "-s -a --move hbfs", "-s -a --learn clauses"] {
        assert_eq!(run(flags, &file).statistics()["openNodes"], 0.0, "{flags}");
    }
}

#[test]
fn an_unknown_annotation_gets_one_warning_wherever_it_stands() {
    let model = r#"var 1..2: x :: output_var :: shiny :: mzn_check_var; var 1..2: y :: shiny :: var_is_introduced;
        array [1..1] of var int: xs :: tidy(3) = [x];
        constraint int_lt(x, y) :: shiny :: lazy :: domain :: defines_var(y) :: ctx_pos :: mzn_path("m.mzn");
        constraint int_le(x, y) :: lazy;
        solve :: lazy satisfy;"#;
    let run = run("", &write("unknown.fzn", model));
    let warning = |name| format!("conche: warning: the annotation `{name}` is not known, and is ignored\n");
    assert_eq!((&*run.out, run.errors), ("x = 1;\n----------\n", ["shiny", "tidy", "lazy"].map(warning).concat()));
}

#[test]
fn each_entry_of_a_repeated_cover_value_counts_every_occurrence() {
    let model = "var 1..2: x; var 1..2: y; var 0..2: m :: output_var; var 0..2: n :: output_var;
        constraint conche_cardinality([x, y], [1, 1], [m, n]);
        solve :: int_search([m], input_order, indomain_min, complete) satisfy;";
    let expected = [0, 1, 2].map(|count| format!("m = {count};\nn = {count};\n----------\n")).concat() + COMPLETE;
    assert_eq!(run("-a", &write("cover.fzn", model)).out, expected);
}

#[test]
fn an_objective_without_a_bound_is_reported_so_on_any_number_of_threads() {
    let integers = "var int: x :: output_var; var int: y; constraint int_lin_le([-1, 1], [x, y], -3);";
    let floats = "var float: x :: output_var; var float: y; var float: z;
        constraint float_lin_eq([0.1, -0.7, 1.0], [x, y, z], 2.0); constraint float_lt(y, z);";
    for model in [integers, floats] {
        let file = write("unbounded.fzn", &format!("{model} solve maximize x;"));
        for flags in ["-p 1", "-p 2", "--lp off"] {
            assert_eq!(run(flags, &file).out, "=====UNBOUNDED=====\n", "{flags}: {model}");
        }
    }
}

#[test]
fn the_memory_limit_ends_a_solve_and_says_so() {
    let file = write("memory.fzn", &format!("{PAIRS} solve maximize x;"));
    for threads in [1, 2] {
        let stopped = run(&format!("--memory-limit 0 -p {threads}"), &file);
        assert_eq!((stopped.code, &*stopped.out), (Some(0), "=====UNKNOWN=====\n"));
        assert_eq!(stopped.errors, "conche: stopped at the memory limit\n");
        assert!(run(&format!("--memory-limit 100000 -p {threads}"), &file).out.ends_with(COMPLETE));
    }
}
