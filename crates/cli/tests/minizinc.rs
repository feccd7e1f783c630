//! `conche model.mzn`. The ignored tests need the `minizinc` program, and the others stand a script in for it.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

/// A fresh folder with these files, in which the program runs. Its temporary files go to `tmp` in there.
struct Desk(PathBuf);

impl Desk {
    fn new(name: &str, files: &[(&str, &str)]) -> Self {
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("minizinc").join(name);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(path.join("tmp")).unwrap();
        files.iter().for_each(|(name, text)| fs::write(path.join(name), text).unwrap());
        Self(path)
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env("TMPDIR", self.0.join("tmp"));
        command
    }

    fn conche(&self, args: &[&str]) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_conche"));
        command.args(args);
        command
    }

    fn assert_tidy(&self) {
        assert_eq!(fs::read_dir(self.0.join("tmp")).unwrap().count(), 0);
    }
}

fn texts(command: &mut Command) -> [String; 2] {
    let output = command.output().unwrap();
    [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
#[ignore = "needs minizinc, so `.ci/run` runs it"]
fn data_comes_from_flags_and_from_files_on_either_side() {
    let model = "int: a; int: b; int: c; var int: x :: add_to_output; constraint x = 100 * a + 10 * b + c;";
    let desk = Desk::new("data", &[("m.mzn", model), ("a.dzn", "a = 1;"), ("b.json", r#"{"b": 2}"#)]);
    let lines: [&[&str]; 4] = [
        &["a.dzn", "b.json", "m.mzn", "-D", "c = 3"],
        &["-d", "a.dzn", "-Dc=3;", "m.mzn", "-d", "b.json"],
        &["a.dzn", "-D", "b=2", "m.mzn", "--cmdline-data", "c=3"],
        &["-D", "b=2;c=3", "--data", "a.dzn", "m.mzn"],
    ];
    for args in lines {
        assert_eq!(texts(&mut desk.conche(args)), ["x = 123;\n----------\n", ""], "{args:?}");
    }
    assert!(texts(&mut desk.conche(&["explain", "m.mzn", "-D", "a=1;b=2;c=3"]))[0].contains("has a solution"));
    desk.assert_tidy();
}

#[test]
#[ignore = "needs minizinc, so `.ci/run` runs it"]
fn what_the_model_traces_is_shown() {
    let model = r#"var 1..1: x; constraint trace_stdout("to out\n", true) /\ trace("to errors\n", true);"#;
    let [out, errors] = texts(&mut Desk::new("trace", &[("m.mzn", model)]).conche(&["m.mzn"]));
    assert_eq!((&*out, errors.contains("to errors")), ("to out\nx = 1;\n----------\n", true));
}

#[test]
#[ignore = "needs minizinc, so `.ci/run` runs it"]
fn a_reified_comparison_of_optional_values_has_one_truth_value() {
    for comparison in ["p ~= q", "p ~+ 1 = max([q, p ~+ 1])"] {
        let model = format!(
            r"var opt 0..2: p; var opt 0..2: q; var bool: b; var bool: c; constraint b <-> (c /\ {comparison});"
        );
        let [out, errors] = texts(&mut Desk::new("optional", &[("m.mzn", &model)]).conche(&["-a", "m.mzn"]));
        assert_eq!(out.matches("----------").count(), 4 * 4 * 2, "{comparison}: {errors}");
    }
}

#[test]
#[ignore = "needs minizinc, so `.ci/run` runs it"]
fn relax_and_reconstruct_takes_a_first_solution() {
    let model = "array[1..2] of var 0..9: x; constraint sum(x) <= 12;
        solve :: relax_and_reconstruct(x, 50, [3, 4]) maximize 2 * x[1] + x[2];";
    let [out, errors] = texts(&mut Desk::new("relax", &[("m.mzn", model)]).conche(&["-a", "m.mzn"]));
    assert!(out.starts_with("x = [3, 4];") && out.ends_with("x = [9, 3];\n----------\n==========\n"), "{out}{errors}");
}

#[test]
fn flatzinc_takes_no_data() {
    let desk = Desk::new("flat", &[("m.fzn", "solve satisfy;")]);
    for args in [&["m.fzn", "-D", "n=1"][..], &["m.fzn", "-d", "a.dzn"], &["m.fzn", "a.dzn"]] {
        let [out, errors] = texts(&mut desk.conche(args));
        assert!(out.is_empty() && errors.contains("only a .mzn model takes"), "{args:?}: {errors}");
    }
}

#[test]
fn a_wrong_compiler_is_blamed_on_the_variable_that_names_it() {
    let desk = Desk::new("wrong", &[("m.mzn", "solve satisfy;")]);
    for program in ["./absent", "./m.mzn", "true", "false"] {
        let [_, errors] = texts(desk.conche(&["m.mzn"]).env("MINIZINC", program));
        assert!(errors.contains(&format!("`{program}`, which MINIZINC names")) && !errors.contains("PATH"), "{errors}");
    }
    desk.assert_tidy();
}

#[cfg(target_os = "linux")]
mod hanging_up {
    use std::io::{BufRead, BufReader, Read};
    use std::os::unix::fs::PermissionsExt;
    use std::process::{Child, Stdio};

    use super::*;

    /// It tells its process number on standard error, once the stage that `STAGE` names is reached.
    const COMPILER: &str = r#"#!/bin/sh
        case "$1,$STAGE" in
        --compile,compiling) echo $$ >&2; exec sleep 600 ;;
        --compile,*) echo "var 0..1000000000000000: x :: output_var; solve satisfy;" > "$5" ;;
        *) echo $$ >&2; exec cat ;;
        esac"#;

    /// Starts the command and hangs up on it in `stage`. Returns it, and the folder in /proc of its helper.
    fn hang_up(desk: &Desk, command: &mut Command, stage: &str) -> (Child, PathBuf) {
        fs::set_permissions(desk.0.join("compiler"), fs::Permissions::from_mode(0o755)).unwrap();
        command.env("MINIZINC", "./compiler").env("STAGE", stage).stdin(Stdio::null()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let helper = BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
        let helper = PathBuf::from("/proc").join(helper);
        assert!(helper.exists(), "{helper:?}");
        assert!(desk.command("sh").arg("-c").arg(format!("kill -HUP {}", child.id())).status().unwrap().success());
        (child, helper)
    }

    #[test]
    fn no_process_or_file_is_left() {
        let desk = Desk::new("hang-up", &[("m.mzn", ""), ("compiler", COMPILER)]);
        for (command, stage) in [("-a", "compiling"), ("-a", "solving"), ("explain", "compiling")] {
            // The test itself may run under `nohup`.
            let mut conche = desk.command("env");
            conche.args(["--default-signal=HUP", env!("CARGO_BIN_EXE_conche"), command, "m.mzn"]);
            let (mut child, helper) = hang_up(&desk, conche.stdout(Stdio::null()), stage);
            child.wait().unwrap();
            assert!(!helper.exists(), "{command} {stage}");
            desk.assert_tidy();
        }
    }

    #[test]
    fn under_nohup_the_search_goes_on() {
        let desk = Desk::new("nohup", &[("m.mzn", ""), ("compiler", COMPILER)]);
        let mut conche = desk.command("nohup");
        conche.args([env!("CARGO_BIN_EXE_conche"), "-n", "300000", "m.mzn"]).stdout(Stdio::piped());
        // The solutions fill the pipe, so the search cannot end before they are read.
        let (mut child, _) = hang_up(&desk, &mut conche, "solving");
        let mut out = String::new();
        child.stdout.take().unwrap().read_to_string(&mut out).unwrap();
        assert_eq!((child.wait().unwrap().code(), out.matches("----------").count()), (Some(0), 300_000));
    }
}

#[test]
#[ignore = "needs minizinc, so `.ci/run` runs it"]
fn decimals_tie_after_the_compiler_has_worked_on_them() {
    let cases: [(&str, &[i64]); 14] = [
        ("1.1 * n = 3.3", &[3]),
        ("0.1 * n + 0.2 * n >= 0.9", &[3, 4]),
        ("3 * (1.1 * n) < 9.9", &[0, 1, 2]),
        ("n / 3.0 > 1.0", &[4]),
        ("1.1 * n + 1000000.0 = 1000003.3", &[3]),
        ("let { var {0.1 + 0.2, 0.3}: x } in 0.1 * n = x", &[3]),
        ("let { var 0.0..100000000.1: x; var 1e8..2e8: y } in max(x - y, 0.0) >= 0.05 * n", &[0, 1, 2]),
        // These are near a short decimal, and mean themselves.
        ("n > 0 /\\ [0.25, 1.0 + exp(-22.0), 0.5, 1.0][n] > 1.0", &[2]),
        ("let { var 1.0..1.000005: x } in x * x >= 1.00001000002 /\\ n < 1", &[0]),
        ("1.1 * n + 1000000.0 <= 1000003.3", &[0, 1, 2, 3]),
        ("0.7 * n > 2.1 \\/ 0.1 * n = 0.1 + 0.2 - 0.3", &[0, 4]),
        ("max(3.63 * n, 1.1) != 7.26", &[0, 1, 3, 4]),
        ("max(5.73 * n, 1.1) != 11.46", &[0, 1, 3, 4]),
        ("abs(1.1 * n - 2.2) != 0.0", &[0, 1, 3, 4]),
    ];
    for (constraint, expected) in cases {
        let model = format!("var 0..4: n; constraint {constraint};");
        let [out, errors] = texts(&mut Desk::new("decimals", &[("m.mzn", &model)]).conche(&["-a", "m.mzn"]));
        let value = |line: &str| line.strip_prefix("n = ")?.strip_suffix(';')?.parse().ok();
        let mut found: Vec<i64> = out.lines().filter_map(value).collect();
        found.sort_unstable();
        assert_eq!((&found[..], out.ends_with("==========\n")), (expected, true), "{constraint}: {errors}");
    }
}
