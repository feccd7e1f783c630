//! The live log tells each solution, the bounds and the end, once, in the user's values.

use std::sync::{Arc, Mutex};

use conche::constraints::all_different;
use conche::{Expr, Model, Options, Portfolio};
use log::{Level, Log, Metadata, Record};

#[derive(Default)]
struct Lines(Mutex<Vec<String>>);

impl Log for Lines {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        (metadata.level(), metadata.target()) == (Level::Info, "conche")
    }

    fn log(&self, record: &Record<'_>) {
        self.0.lock().unwrap().push(record.args().to_string());
    }

    fn flush(&self) {}
}

impl Lines {
    /// The number that follows `word`, in each line that has it.
    fn numbers_after(&self, word: &str) -> Vec<i64> {
        let number = |line: &String| line.split_once(word)?.1.split([' ', ',']).next()?.parse().ok();
        self.0.lock().unwrap().iter().filter_map(number).collect()
    }

    fn count(&self, start: &str) -> usize {
        self.0.lock().unwrap().iter().filter(|line| line.starts_with(start)).count()
    }
}

/// The best is 5 * 4 + 4 * 3 + 3 * 2 + 2 * 1.
fn ranks() -> Model {
    let mut model = Model::new();
    let (xs, copy) = (model.ints("x", 5, 0..=4), model.int("copy", 0..=9));
    model.post(all_different(&xs));
    model.post(copy.eq(xs[0] + 1));
    model.maximize(Expr::weighted((1..).zip(&xs)));
    model
}

#[test]
fn each_solve_tells_its_solutions_its_bounds_and_its_end() {
    let lines = Arc::new(Lines::default());
    let mut solver = ranks().solver_with(Options::new().log_to(lines.clone())).unwrap();
    assert_eq!((lines.count("presolve, Aliases"), lines.count("built ")), (1, 1));
    let values: Vec<i64> = solver.solutions().filter_map(|solution| solution.objective()).collect();
    assert_eq!(lines.numbers_after("objective "), values);
    let bounds = lines.numbers_after("bound ");
    assert!(bounds.is_sorted_by(|a, b| a > b) && bounds.last() == Some(&40), "{bounds:?}");
    solver.end_log();
    assert_eq!((lines.count("complete after"), lines.count("Technique")), (1, 1));

    solver.set_logger(None);
    solver.solve();
    solver.set_logger(Some(lines.clone()));
    solver.solve();
    assert_eq!((lines.count("solution 1 "), lines.count("Technique")), (2, 2));
}

#[test]
fn the_workers_of_a_portfolio_share_one_log() {
    let lines = Arc::new(Lines::default());
    Portfolio::new(&ranks(), Options::new().log_to(lines.clone()), 3).solve().unwrap();
    let values = lines.numbers_after("objective ");
    assert!(values.is_sorted() && values.last() == Some(&40), "{values:?}");
    assert!(lines.numbers_after("bound ").iter().all(|&bound| bound >= 40));
    assert_eq!((lines.count("built "), lines.count("Technique")), (1, 1));
}

#[test]
fn the_logger_of_the_program_hears_only_of_a_solve_that_asks_for_it() {
    static LINES: Lines = Lines(Mutex::new(Vec::new()));
    log::set_logger(&LINES).unwrap();
    log::set_max_level(log::LevelFilter::Info);
    let mut model = Model::new();
    model.int("x", 1..=100);
    model.solver().unwrap().solve();
    assert_eq!(LINES.count(""), 0);
    assert_eq!(model.solver_with(Options::new().log(true)).unwrap().solutions().count(), 100);
    assert_eq!(LINES.numbers_after("solution ")[15..], [16, 32, 64]);
}
