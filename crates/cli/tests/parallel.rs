//! Threads and jobs, through the program.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const COMPLETE: &str = "==========\n";

struct Run {
    code: Option<i32>,
    out: String,
    errors: String,
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), out, errors }
    }

    /// The values in each solution, and the text after the last one.
    fn answer(&self) -> (Vec<Vec<i64>>, &str) {
        let mut blocks: Vec<&str> = self.out.split("----------\n").collect();
        let status = blocks.pop().unwrap();
        let value = |line: &str| line.split_once(" = ").unwrap().1.trim_end_matches(';').parse().unwrap();
        (blocks.iter().map(|block| block.lines().map(value).collect()).collect(), status)
    }

    fn assert_lists(&self, count: usize) {
        let (found, status) = self.answer();
        assert_eq!((found.len(), BTreeSet::from_iter(&found).len(), status), (count, count, COMPLETE));
    }

    fn assert_fails(&self, message: &str) {
        assert!(self.code == Some(1) && self.out.is_empty() && self.errors.contains(message), "{}", self.errors);
    }
}

/// A fresh folder with a model in `m.fzn`, in which the program runs.
struct Desk(std::path::PathBuf);

impl Desk {
    fn new(name: &str, model: &str) -> Self {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("parallel").join(name);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        fs::write(path.join("m.fzn"), model).unwrap();
        Self(path)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_conche"));
        command.current_dir(&self.0).args(line.split_whitespace());
        command
    }

    fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    fn succeed(&self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!((run.code, &*run.errors), (Some(0), ""), "{line}");
        run
    }

    fn finish(&self, job: &str, parts: usize) -> Run {
        (0..parts).for_each(|part| _ = self.succeed(&format!("work {job} {part}")));
        self.succeed(&format!("merge {job}"))
    }

    fn job(&self, job: &str, flags: &str, parts: usize) -> Run {
        self.succeed(&format!("split {flags} m.fzn --parts {parts} --out {job}"));
        self.finish(job, parts)
    }

    /// Starts a part of `job`, and sends it a signal once a file whose name begins so is among the results.
    #[cfg(unix)]
    fn signal(&self, part: usize, file: &str, signal: &str) -> Option<i32> {
        let mut child = self.command(&format!("work job {part}")).stderr(std::process::Stdio::null()).spawn().unwrap();
        let results = || fs::read_dir(self.0.join("job/results")).unwrap().flatten();
        let is_due = |entry: fs::DirEntry| {
            entry.file_name().to_string_lossy().starts_with(file) && entry.metadata().is_ok_and(|file| file.len() > 0)
        };
        while !results().any(is_due) {
            assert!(child.try_wait().unwrap().is_none(), "the part ended before it could be stopped");
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        child.wait().unwrap().code()
    }
}

fn queens(n: usize, goal: &str) -> String {
    let mut text: String = (0..n).map(|i| format!("var 1..{n}: q{i} :: output_var;\n")).collect();
    for (i, j) in (0..n).flat_map(|j| (0..j).map(move |i| (i, j))) {
        for shift in [0, (j - i) as i64, -((j - i) as i64)] {
            text += &format!("constraint int_lin_ne([1, -1], [q{i}, q{j}], {shift});\n");
        }
    }
    format!("{text}solve {goal};\n")
}

#[test]
fn ten_queens_has_724_solutions_on_threads_and_in_parts() {
    let desk = Desk::new("queens", &queens(10, "satisfy"));
    [1, 2, 4].iter().for_each(|threads| desk.succeed(&format!("-a -p {threads} m.fzn")).assert_lists(724));
    desk.job("job", "-a", 5).assert_lists(724);
    for (run, count) in
        [(desk.succeed("-n 7 -p 4 m.fzn"), 7), (desk.succeed("-p 4 m.fzn"), 1), (desk.job("one", "", 3), 1)]
    {
        assert_eq!((run.answer().0.len(), run.answer().1), (count, ""));
    }
}

#[test]
fn sets_are_listed_once_too() {
    let model =
        "var set of 1..8: s :: output_var; var 2..3: n :: output_var; constraint set_card(s, n); solve satisfy;";
    let desk = Desk::new("sets", model);
    for run in [desk.succeed("-a -p 3 m.fzn"), desk.job("job", "-a", 2)] {
        let mut blocks: Vec<&str> = run.out.split("----------\n").collect();
        assert_eq!(blocks.pop(), Some(COMPLETE));
        assert_eq!((blocks.len(), BTreeSet::from_iter(&blocks).len()), (28 + 56, 28 + 56));
    }
}

#[test]
fn random_models_agree_with_brute_force() {
    for seed in 0..36 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut points: Vec<[i64; 4]> = (0..625).map(|n| [n % 5, n / 5 % 5, n / 25 % 5, n / 125]).collect();
        let mut text = ["a", "b", "c"].map(|name| format!("var 0..4: {name} :: output_var;\n")).concat();
        text += "var 0..4: hidden;\n";
        for _ in 0..random.random_range(1..5) {
            let (weights, rest) = ([(); 4].map(|()| random.random_range(-3..4_i64)), random.random_range(-6..6));
            let relation = ["le", "le", "ne", "eq"][random.random_range(0..4)];
            text += &format!("constraint int_lin_{relation}({weights:?}, [a, b, c, hidden], {rest});\n");
            points.retain(|point| match (relation, weights.iter().zip(point).map(|(w, x)| w * x).sum::<i64>()) {
                ("le", sum) => sum <= rest,
                (_, sum) => (sum == rest) == (relation == "eq"),
            });
        }
        let expected: BTreeSet<Vec<i64>> = points.iter().map(|point| point[..3].to_vec()).collect();
        let (goal, sign) = [("satisfy", 0), ("minimize b", 1), ("maximize b", -1)][seed as usize % 3];
        let desk =
            Desk::new("random", &format!("{text}solve :: int_search([hidden], input_order, indomain_max) {goal};"));
        for run in [desk.succeed("-a -p 2 m.fzn"), desk.succeed("-a -f -p 4 m.fzn"), desk.job("job", "-a", 3)] {
            let (mut found, status) = run.answer();
            assert_eq!(status, if expected.is_empty() { "=====UNSATISFIABLE=====\n" } else { COMPLETE }, "{seed}");
            if sign == 0 {
                found.sort();
                assert!(found.iter().eq(&expected), "{seed}");
            } else {
                let cost = |values: &Vec<i64>| sign * values[1];
                assert!(found.iter().all(|values| expected.contains(values)), "{seed}");
                assert!(found.is_sorted_by(|a, b| cost(a) > cost(b)), "{seed}");
                assert_eq!(found.last().map(cost), expected.iter().map(cost).min(), "{seed}");
            }
        }
    }
}

#[cfg(unix)]
#[test]
fn parts_that_are_killed_can_be_run_again() {
    let desk = Desk::new("killed", &queens(12, "satisfy"));
    desk.succeed("split -a m.fzn --parts 2 --out job");
    assert_eq!([desk.signal(0, ".0.", "KILL"), desk.signal(1, ".1.", "TERM")], [None, Some(3)]);
    let partial = desk.run("merge job");
    assert!(partial.answer().1.is_empty() && partial.errors.contains("not complete: 0-1"), "{}", partial.errors);
    desk.finish("job", 2).assert_lists(14_200);
    assert_eq!(fs::read_dir(desk.0.join("job/results")).unwrap().count(), 2);
}

/// Thirty pigeons in as few holes as can be: solutions come at once, and the proof never.
#[cfg(unix)]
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

#[cfg(unix)]
#[test]
fn a_stopped_optimization_keeps_its_solution_and_claims_nothing() {
    let desk = Desk::new("stopped", &pigeons());
    desk.succeed("split m.fzn --parts 1 --out job");
    assert_eq!(desk.signal(0, "0", "KILL"), None);
    assert_eq!(desk.run("work job 0 -t 50").code, Some(3));
    let merged = desk.run("merge job");
    assert_eq!((merged.answer().0.len(), merged.answer().1), (1, ""));
    assert!(!desk.succeed("-p 3 -t 50 m.fzn").out.contains(COMPLETE));
}

#[test]
fn mismatched_and_damaged_files_are_errors() {
    let desk = Desk::new("damaged", &queens(6, "satisfy"));
    desk.job("job", "-a", 2).assert_lists(4);
    desk.job("other", "-a", 30).assert_lists(4);
    desk.run("work job 2").assert_fails("no part 2");
    desk.run("merge nowhere").assert_fails("cannot read");
    desk.run("split m.fzn --parts 2 --out job").assert_fails("not empty");
    for line in ["split m.fzn --parts 0 --out none", "-p -1 m.fzn"] {
        assert_eq!(desk.run(line).code, Some(2));
    }
    let text = |file: &str| fs::read_to_string(desk.0.join(file)).unwrap();
    let result = text("job/results/0");
    for (file, damaged, message) in [
        ("job/model.fzn", queens(5, "satisfy"), "checksum differs"),
        ("job/job", text("job/job").replacen("job 1", "job 2", 1), "format version 2"),
        ("job/job", text("job/job").replacen("q0", "q1", 1), "corrupt"),
        ("job/results/0", result[..result.len() - 5].into(), "cut short"),
        ("job/results/0", String::new(), "cut short"),
        ("job/results/0", result.replace("true", "false"), "corrupt"),
        ("job/results/0", text("job/results/1"), "another job or part"),
        ("job/results/0", text("other/results/0"), "another job or part"),
    ] {
        let sound = text(file);
        fs::write(desk.0.join(file), damaged).unwrap();
        desk.run("merge job").assert_fails(message);
        assert!(desk.run("work job 0").errors.contains(message));
        if !file.contains("results") {
            fs::write(desk.0.join(file), sound).unwrap();
        }
        desk.succeed("merge job").assert_lists(4);
    }
}

#[cfg(unix)]
#[test]
fn a_split_that_fails_to_write_can_be_run_again() {
    // The model is the first file to outgrow the limit, or else the manifest is. SIGXFSZ kills unless it is ignored.
    let short = "var 1..92: x :: output_var; solve satisfy;";
    for (model, trap) in [&*queens(8, "satisfy"), short].into_iter().flat_map(|model| [(model, "''"), (model, "-")]) {
        let desk = Desk::new("unwritten", model);
        let script = format!("ulimit -c 0; ulimit -f 1; trap {trap} XFSZ; exec $0 split -a m.fzn --parts 9 --out job");
        let mut shell = Command::new("sh");
        let failed = shell.current_dir(&desk.0).args(["-c", &script, env!("CARGO_BIN_EXE_conche")]).output().unwrap();
        let files = || fs::read_dir(desk.0.join("job")).unwrap().count();
        assert!(matches!((failed.status.code(), files()), (Some(1), 0) | (None, 3)), "{failed:?}");
        desk.job("job", "-a", 2).assert_lists(92);
        assert_eq!(files(), 3);
    }
}

#[test]
fn a_split_overwrites_no_file_of_the_user() {
    let desk = Desk::new("occupied", &queens(4, "satisfy"));
    fs::create_dir(desk.0.join("job")).unwrap();
    for file in ["job/model.fzn", "job/.job.swp"] {
        fs::write(desk.0.join(file), "mine").unwrap();
        desk.run("split m.fzn --parts 2 --out job").assert_fails("not empty");
        assert_eq!(fs::read_to_string(desk.0.join(file)).unwrap(), "mine");
    }
}

#[test]
fn a_job_that_wants_one_solution_has_nothing_pending_once_it_has_one() {
    let desk = Desk::new("pending", "var 1..99: x :: output_var; solve satisfy;");
    desk.succeed("split m.fzn --parts 3 --out job");
    assert_eq!(desk.succeed("pending job").out, "0\n1\n2\n");
    desk.succeed("work job 1");
    assert_eq!(desk.succeed("pending job").out, "");
}

#[cfg(unix)]
#[test]
fn the_slurm_recipe_starts_and_finishes_a_job_of_more_parts_than_an_array_may_have() {
    // The stand-in for `sbatch` has its default limit and runs the tasks in turn. That for `xargs` logs the parts.
    const STAND_INS: &str = r#"
        sbatch() {
            last=${2#--array=0-}; [ "$last" -lt 1001 ] || exit 1
            for SLURM_ARRAY_TASK_ID in $(seq 0 "$last"); do eval "$4"; done
        }
        xargs() { tee -a worked | command xargs "$@"; }
        PATH=$(dirname "$0"):$PATH; rm -f worked"#;
    let manual = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/parallel.md")).unwrap();
    let mut blocks = manual.split("```").filter_map(|block| block.strip_prefix("sh\n"));
    let recipe = blocks.find(|block| block.contains("sbatch")).unwrap();
    let desk = Desk::new("slurm", "");
    fs::write(desk.0.join("queens.fzn"), queens(6, "satisfy")).unwrap();
    let worked_by = |lines: &str| {
        let mut shell = Command::new("sh");
        shell.current_dir(&desk.0).args(["-c", &format!("{STAND_INS}\n{lines}"), env!("CARGO_BIN_EXE_conche")]);
        Run::of(&mut shell).assert_lists(4);
        let log = fs::read_to_string(desk.0.join("worked")).unwrap();
        let mut parts: Vec<usize> = log.lines().map(|line| line.parse().unwrap()).collect();
        parts.sort_unstable();
        parts
    };
    assert_eq!(worked_by(recipe), Vec::from_iter(0..1200));

    for part in [0, 1001, 1199] {
        fs::remove_file(desk.0.join(format!("job/results/{part}"))).unwrap();
    }
    assert!(desk.run("merge job").errors.contains("not complete: 0,1001,1199\nconche: `conche pending job`"));
    fs::write(desk.0.join("job/results/1100"), "damaged").unwrap();
    assert_eq!(worked_by(recipe.split_once('\n').unwrap().1), [0, 1001, 1100, 1199]);
}

/// The fixture is never written again: it stands for the folders that users have. Its parts 1 and 2 are still to do.
#[test]
fn a_job_of_format_version_1_can_be_finished() {
    let (desk, fixture) = (Desk::new("version-1", ""), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/job-v1"));
    fs::create_dir_all(desk.0.join("job/results")).unwrap();
    for file in ["job", "model.fzn", "results/0"] {
        fs::copy(fixture.join(file), desk.0.join("job").join(file)).unwrap();
    }
    assert!(desk.run("merge job").errors.contains("not complete: 1-2"));
    let merged = desk.finish("job", 3);
    let pairs = (1..=9).flat_map(|x| (1..=9).map(move |y| vec![x, y]));
    assert_eq!(BTreeSet::from_iter(merged.answer().0), pairs.filter(|pair| pair[0] < pair[1]).collect());
    merged.assert_lists(36);
}

#[test]
fn a_saved_model_is_split_like_flatzinc() {
    let mut model = conche::Model::new();
    let xs = model.ints("x", 4, 0..=3);
    model.post(conche::constraints::all_different(&xs));
    let desk = Desk::new("saved", &model.to_json().unwrap());
    desk.succeed("split m.fzn -a --parts 3 --out all");
    desk.finish("all", 3).assert_lists(24);

    model.maximize(conche::Expr::weighted((1..).zip(&xs)));
    model.save(desk.0.join("best.json")).unwrap();
    desk.succeed("split best.json --parts 3 --out best");
    assert_eq!(desk.finish("best", 3).answer(), (vec![vec![0, 1, 2, 3, 20]], COMPLETE));
}
