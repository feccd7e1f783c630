//! What a signal does to a solve and to a part of a job.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use signal_hook::consts::signal::*;

const CONCHE: &str = env!("CARGO_BIN_EXE_conche");
const ENDING: [i32; 7] = [SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM];
const COUNTING: &str = "var 0..1000000000000000: x :: output_var; solve satisfy;";

/// Thirty pigeons in as few holes as can be: solutions come at once, and the proof never.
fn pigeons() -> String {
    let mut text: String = (0..30).map(|i| format!("var 1..40: p{i};\n")).collect();
    text += "var 1..40: holes :: output_var;\nvar 0..1: shift;\n";
    for j in 0..30 {
        text += &format!("constraint int_le(p{j}, holes);\n");
        // The third term hides from presolve that the pigeons all differ.
        for (i, rest) in (0..j).flat_map(|i| [(i, 0), (i, 1)]) {
            text += &format!("constraint int_lin_ne([2, -2, 1], [p{i}, p{j}, shift], {rest});\n");
        }
    }
    let all = (0..30).map(|i| format!("p{i}")).collect::<Vec<_>>().join(", ");
    format!("{text}solve :: int_search([shift, {all}], input_order, indomain_min) minimize holes;")
}

/// A fresh folder with a model in `m.fzn`.
fn folder(name: &str, model: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("signals").join(name);
    let _ = fs::remove_dir_all(&path);
    fs::create_dir_all(&path).unwrap();
    fs::write(path.join("m.fzn"), model).unwrap();
    path
}

/// Runs a script in a process group of its own. It ignores no signal, though the test itself may.
fn start(folder: &Path, script: &str) -> Child {
    let mut command = Command::new("env");
    command.args(["--default-signal", "bash", "-c", script]).env("CONCHE", CONCHE).current_dir(folder);
    command.process_group(0).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Signals the whole group, as a terminal or a batch system does.
fn send(signal: i32, child: &Child) {
    let script = format!("kill -{signal} -- -{}", child.id());
    assert!(Command::new("bash").args(["-c", &script]).status().unwrap().success());
}

/// Waits until the log tells of a solution.
fn await_a_solution(child: &mut Child) {
    let mut log = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("solution 1 after")));
}

fn stop_after_a_solution(signal: i32, mut child: Child) -> Output {
    await_a_solution(&mut child);
    send(signal, &child);
    child.wait_with_output().unwrap()
}

fn assert_has_one_solution(output: &Output) {
    let out = String::from_utf8_lossy(&output.stdout);
    let holes = out.strip_prefix("holes = ").and_then(|rest| rest.strip_suffix(";\n----------\n"));
    assert!(holes.is_some_and(|holes| (30..=40).contains(&holes.parse().unwrap())), "{output:?}");
}

/// SIGINT must kill, and any other signal must lead to `code`.
fn assert_ended(output: &Output, signal: i32, code: i32) {
    let expected = if signal == SIGINT { (None, Some(SIGINT)) } else { (Some(code), None) };
    assert_eq!((output.status.code(), output.status.signal()), expected, "signal {signal}");
}

#[test]
fn a_solve_prints_its_best_solution_on_each_signal() {
    let folder = folder("solve", &pigeons());
    for signal in ENDING {
        for threads in [1, 2] {
            let output = stop_after_a_solution(signal, start(&folder, &format!("exec $CONCHE -v -p {threads} m.fzn")));
            assert_has_one_solution(&output);
            assert_ended(&output, signal, 0);
        }
    }
}

#[test]
fn a_part_stores_its_list_on_each_signal() {
    for signal in ENDING {
        let folder = folder("part", COUNTING);
        assert!(start(&folder, "$CONCHE split -a m.fzn --parts 1 --out job").wait().unwrap().success());
        let mut child = start(&folder, "exec $CONCHE work job 0");
        let drafts = || fs::read_dir(folder.join("job/results")).unwrap().flatten();
        while !drafts().any(|draft| draft.metadata().unwrap().len() > 0) {
            assert!(child.try_wait().unwrap().is_none(), "the part ended before it could be stopped");
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        send(signal, &child);
        assert_ended(&child.wait_with_output().unwrap(), signal, 3);
        let merged = start(&folder, "$CONCHE merge job").wait_with_output().unwrap();
        assert!(merged.stdout.starts_with(b"x = ") && merged.stdout.ends_with(b"----------\n"), "signal {signal}");
    }
}

#[test]
fn ctrl_c_ends_a_loop_in_a_shell() {
    let script = "for limit in 0 1; do $CONCHE -v -t $limit m.fzn; echo the loop goes on; done";
    let output = stop_after_a_solution(SIGINT, start(&folder("loop", &pigeons()), script));
    assert_has_one_solution(&output);
    assert_eq!(output.status.signal(), Some(SIGINT));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = folder("ignored", COUNTING);
    for signal in ENDING {
        let mut child = start(&folder, &format!("trap '' {signal}; exec $CONCHE -n 100000 m.fzn"));
        // The solutions fill the pipe, so the search cannot end before they are read.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        send(signal, &child);
        let output = child.wait_with_output().unwrap();
        let count = String::from_utf8_lossy(&output.stdout).matches("----------").count();
        assert_eq!((output.status.code(), count), (Some(0), 100_000), "signal {signal}");
    }
}

#[test]
#[ignore = "needs minizinc, so `.ci/run` runs it"]
fn minizinc_shows_the_best_solution_after_ctrl_c() {
    let script = "$CONCHE register --dir solver >&2; exec minizinc --solver solver/conche.msc --verbose-solving m.fzn";
    let mut child = start(&folder("minizinc", &pigeons()), script);
    await_a_solution(&mut child);
    // MiniZinc misses a signal that comes while it passes on a line, so a user would press again.
    for tick in 0.. {
        if child.try_wait().unwrap().is_some() {
            break;
        }
        if tick % 300 == 0 {
            send(SIGINT, &child);
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert_has_one_solution(&child.wait_with_output().unwrap());
}

#[test]
#[ignore = "needs minizinc, so `.ci/run` runs it"]
fn the_best_solution_is_printed_though_every_process_gets_the_signal() {
    let folder = folder("everyone", "");
    fs::write(folder.join("m.mzn"), pigeons().replace(":: output_var", ":: add_to_output")).unwrap();
    let mut child = start(&folder, "exec $CONCHE -v m.mzn");
    await_a_solution(&mut child);
    let processes = procfs::process::all_processes().unwrap().flatten();
    let mut stats = processes.filter_map(|process| process.stat().ok());
    let printer = stats.find(|stat| stat.ppid as u32 == child.id()).unwrap();
    let script = format!("kill -TERM {} {}", printer.pid, child.id());
    assert!(Command::new("bash").args(["-c", &script]).status().unwrap().success());
    assert_has_one_solution(&child.wait_with_output().unwrap());
}
