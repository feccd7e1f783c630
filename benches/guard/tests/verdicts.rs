//! The guard's verdicts on made-up baselines. The shortest Golomb ruler with 7 marks is known to be 25 long.

use std::path::Path;
use std::process::Command;

/// The guard's complaints about a baseline with this one row, on the problems whose name begins like it.
fn complaints(row: &str) -> String {
    let baseline = Path::new(env!("CARGO_TARGET_TMPDIR")).join("baseline.txt");
    std::fs::write(&baseline, format!("header\n{row}\n")).unwrap();
    let mut guard = Command::new(env!("CARGO_BIN_EXE_guard"));
    let output = guard.args(["--only", &row[..6], "--baseline"]).arg(baseline).output().unwrap();
    assert_eq!(output.status.success(), output.stderr.is_empty());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn gains_pass_and_losses_and_contradictions_fail() {
    assert_eq!(complaints("golomb-7 false 30 20 99000000 99000000"), "");
    for (row, expected) in [
        ("refuted-clauses-200 true - - 0 0", "`work` is"),
        ("golomb-7 true 26 26 99000000 99000000", "a wrong answer"),
        ("golomb-7 false 24 20 99000000 99000000", "a wrong answer"),
        ("golomb-7 false 30 26 99000000 99000000", "a wrong answer"),
        ("golomb-7 true - - 99000000 99000000", "a wrong answer"),
        ("golomb-9 true 44 44 0 0", "not in the baseline"),
        ("golomb-7 true 25", "line 2: it has too few columns"),
    ] {
        assert!(complaints(row).contains(expected), "{row}");
    }
}
