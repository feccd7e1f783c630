//! Files as people save them, bad input, and output that cannot be written.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

const MODEL: &str = "% caf\u{e9}\nvar 1..9: x :: output_var;\nconstraint int_lt(x, 5);\nsolve maximize x;\n";
const ANSWER: &str = "x = 4;\n----------\n==========\n";

fn conche() -> Command {
    Command::new(env!("CARGO_BIN_EXE_conche"))
}

fn write(name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

fn texts(output: &Output) -> (String, String) {
    (String::from_utf8_lossy(&output.stdout).into(), String::from_utf8_lossy(&output.stderr).into())
}

#[test]
fn every_way_to_save_a_file_gives_the_same_answer() {
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{MODEL}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let json = r#"{"variables": {"x": {"type": "int", "domain": [[1, 4]]}}, "arrays": {}, "constraints": [],
        "output": ["x"], "solve": {"method": "maximize", "objective": "x"}, "version": "1.0"}"#;
    let forms = [
        MODEL.into(),
        format!("\u{feff}{MODEL}").into(),
        MODEL.replace('\n', "\r\n").into(),
        MODEL.trim_end().into(),
        MODEL.chars().map(|letter| letter as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        json.into(),
    ];
    for (index, bytes) in forms.iter().enumerate() {
        let from_file = conche().arg(write(&format!("saved-{index}.txt"), bytes)).output().unwrap();
        let mut child = conche().arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(bytes).unwrap();
        assert_eq!([texts(&from_file).0, texts(&child.wait_with_output().unwrap()).0], [ANSWER; 2], "form {index}");
    }
}

#[test]
fn a_bad_file_gets_its_name_the_place_and_the_cause() {
    let deep = format!("solve :: {}1{} satisfy;", "a(".repeat(100_000), ")".repeat(100_000));
    let cases: [(&[u8], &str); 9] = [
        (b"", "solve"),
        (b"var 1..3: x", ":1:"),
        (b"\x7fELF\x02\x01\x00\x00\xff", ":1:1:"),
        (b"var bool: b;\nconstraint int_lt(b, 1);\nsolve satisfy;", ":2:"),
        (b"constraint int_lt(y, 1); solve satisfy;", "`y`"),
        (b"constraint int_lt(1); solve satisfy;", "expected 2 arguments, found 1"),
        (b"constraint int_less(1, 2); solve satisfy;", "`int_less`"),
        (b"var 0..9000000000000000000: x; solve satisfy;", "out of range"),
        (deep.as_bytes(), "256"),
    ];
    for (index, (bytes, wanted)) in cases.into_iter().enumerate() {
        let output = conche().arg(write(&format!("bad-{index}.fzn"), bytes)).output().unwrap();
        let (out, errors) = texts(&output);
        assert_eq!((output.status.code(), out.as_str()), (Some(1), ""), "{errors}");
        assert!(errors.contains(&format!("bad-{index}.fzn:")) && errors.contains(wanted), "{errors}");
    }
}

#[test]
fn a_bad_flag_is_a_usage_error() {
    for flags in [&["--learn", "everything", "a.fzn"][..], &["-t", "soon", "a.fzn"], &["-p", "1025", "a.fzn"], &[]] {
        assert_eq!(conche().args(flags).output().unwrap().status.code(), Some(2), "{flags:?}");
    }
}

#[test]
fn a_minizinc_model_without_minizinc_says_what_to_install() {
    let output =
        conche().env("PATH", "").env_remove("MINIZINC").arg(write("lone.mzn", "solve satisfy;")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(texts(&output).1.contains("apt install minizinc"));
}

#[test]
#[ignore = "needs minizinc, so `.ci/run` runs it"]
fn a_minizinc_model_is_compiled_with_its_data_and_printed_as_it_says() {
    let model = r#"include "circuit.mzn"; int: n; array[0..n] of var 0..n: next; constraint circuit(next);
        solve maximize sum(i in 0..n)(10 ^ (n - i) * next[i]); output ["tour \(array1d(next))\n"];"#;
    let output = conche().arg(write("tour.mzn", model)).arg(write("tour.dzn", "n = 3;")).output().unwrap();
    let (answer, errors) = texts(&output);
    assert_eq!(answer, "tour [3, 2, 0, 1]\n----------\n==========\n", "{errors}");
    assert!(output.status.success(), "{errors}");
}

#[test]
fn a_warm_start_of_any_type_may_have_no_values() {
    for ty in ["1..2", "bool", "set of 1..2", "0.0..1.0"] {
        let model = format!("var {ty}: x; solve :: warm_start([x], []) satisfy;");
        let output = conche().arg(write("cold.fzn", model)).output().unwrap();
        assert_eq!(texts(&output), ("----------\n".into(), String::new()), "{ty}");
    }
}

#[test]
fn the_extremes_of_64_bits_are_not_values() {
    for value in [i64::MIN, i64::MAX] {
        let output = conche().arg(write("far.fzn", format!("var {{1, {value}}}: x; solve satisfy;"))).output().unwrap();
        assert!(texts(&output).1.contains(&format!("the bound {value} of `x` is out of range")), "{output:?}");
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_enumeration_quietly() {
    let file = write("endless.fzn", "var 0..1000000000000: x :: output_var; solve satisfy;");
    let mut child = conche().arg("-a").arg(file).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), texts(&output).1.as_str()), (Some(0), ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
    let output = conche().arg(write("full.fzn", MODEL)).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(texts(&output).1.contains("cannot write the answer"));
}

#[test]
fn a_time_limit_stops_a_propagation_that_would_not_end() {
    let text = "var 0..4000000000000000: x; constraint int_mod(x, 2, 0); constraint int_mod(x, 2, 1); solve satisfy;";
    let output = conche().args(["--no-presolve", "-t", "50"]).arg(write("slow.fzn", text)).output().unwrap();
    assert_eq!((output.status.code(), texts(&output).0.as_str()), (Some(0), "=====UNKNOWN=====\n"));
}

#[test]
fn the_tree_is_drawn_and_never_over_the_model() {
    let (model, drawing) = (write("drawn.fzn", MODEL), write("drawn.svg", ""));
    assert_eq!(texts(&conche().arg("--tree").args([&drawing, &model]).output().unwrap()).0, ANSWER);
    assert!(std::fs::read_to_string(drawing).unwrap().contains(">x = 4<"));
    assert_eq!(conche().arg("--tree").args([&model, &model]).output().unwrap().status.code(), Some(1));
    assert_eq!(std::fs::read_to_string(model).unwrap(), MODEL);
}

#[test]
fn the_plot_is_drawn_and_never_over_the_model() {
    let model = write("plotted.fzn", MODEL);
    for threads in ["1", "2"] {
        let drawing = write("plotted.svg", "");
        let output = conche().args(["-p", threads, "--plot"]).args([&drawing, &model]).output().unwrap();
        assert_eq!(texts(&output), (ANSWER.into(), String::new()));
        let plot = std::fs::read_to_string(drawing).unwrap();
        assert!(plot.contains(">best value<") && plot.contains(">4<") && !plot.contains(">-4<"), "{plot}");
    }
    assert_eq!(conche().arg("--plot").args([&model, &model]).output().unwrap().status.code(), Some(1));
    assert_eq!(std::fs::read_to_string(model).unwrap(), MODEL);
}

#[test]
fn the_log_ends_with_a_table_whose_columns_line_up() {
    for threads in ["1", "2"] {
        let (out, log) = texts(&conche().args(["-v", "-p", threads]).arg(write("logged.fzn", MODEL)).output().unwrap());
        let table: Vec<&str> = log.lines().skip_while(|line| !line.contains("Technique")).collect();
        assert_eq!(out, ANSWER);
        assert!(
            table.len() > 1 && table[1..].iter().all(|row| row.contains('%') && row.len() == table[0].len()),
            "{log}"
        );
    }
}

#[test]
fn completions_know_the_flags() {
    assert!(texts(&conche().args(["completions", "bash"]).output().unwrap()).0.contains("--no-presolve"));
}

#[test]
#[cfg(target_os = "linux")]
fn the_best_solution_is_printed_before_the_address_space_runs_out() {
    // A better solution needs `x` to be even and odd. That creeps in one propagation, and each step is logged.
    let text = "var 0..1: b :: output_var; var 0..4000000000000000: x;
        constraint int_mod(x, 2, 0); constraint int_mod(x, 2, b);
        solve :: int_search([b], input_order, indomain_min, complete) maximize b;";
    let script = r#"ulimit -v 160000; exec "$0" --no-presolve --learn clauses --lp off "$1""#;
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_conche")]).arg(write("growing.fzn", text));
    let output = command.output().unwrap();
    let (out, errors) = texts(&output);
    assert_eq!((&*out, &*errors), ("b = 0;\n----------\n", "conche: stopped at the memory limit\n"));
}

/// The constraints of such a model are posted only during the solve.
#[test]
fn a_huge_file_gets_the_place_of_a_constraint_that_is_too_large() {
    let weights = (1..=5).map(|less| (i64::MAX - 2 * less).to_string()).collect::<Vec<_>>().join(", ");
    let mut text: String = (0..5).map(|index| format!("var 0..4000000000000000000: x{index};\n")).collect();
    text.extend((0..300_000).map(|index| format!("var bool: b{index}; ")));
    text += &format!("\nconstraint int_lin_eq([{weights}], [x0, x1, x2, x3, x4], 5);\nsolve satisfy;");
    let (_, error) = texts(&conche().arg(write("huge.fzn", text)).output().unwrap());
    assert!(error.contains("huge.fzn:7:") && error.contains("too large"), "{error}");
}

#[test]
fn a_saved_model_is_solved_and_explained() {
    let mut model = conche::Model::new();
    let (x, set) = (model.int("x\n----------", 1..=9), model.set("s", 1..=2));
    let (hidden, real) = (model.int("hidden", 0..=9), model.real("r", 0.5..=0.5));
    model.set_output(hidden, false);
    model.post_named("the limit", x.le(4).and(set.size().eq(2)).and(real.le(1.0)));
    model.optimize(conche::Objective::maximize(x).divided_by(10.try_into().unwrap()));
    let run = |arguments: &[&str], text: String| {
        texts(&conche().args(arguments).arg(write("saved.json", text)).output().unwrap())
    };
    let answer = "x\\n---------- = 4;\ns = 1..2;\nr = 0.5;\n_objective = 0.4;\n----------\n==========\n";
    assert_eq!(run(&[], model.to_json().unwrap()), (answer.into(), String::new()));

    model.post(hidden.ge(5));
    model.post(x.eq(hidden));
    let text = model.to_json().unwrap();
    assert_eq!(run(&["explain"], text.clone()).0, "the limit\n#1: -hidden <= -5\n#2: x\\n---------- - hidden = 0\n");
    assert!(run(&[], text.replace(r#""version":1"#, r#""version":7"#)).1.contains("saved.json: it has version 7"));
    assert!(run(&[], text[..text.len() / 2].into()).1.contains("saved.json: EOF"));
}
