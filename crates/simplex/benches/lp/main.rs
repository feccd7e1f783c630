//! Times the simplex, in CPU time, on the instances whose names contain `FILTER`.
//!
//! ```text
//! cargo bench -p conche-simplex --profile profiling -- cold [FILTER]     solves from the slack basis
//! cargo bench -p conche-simplex --profile profiling -- dive [FILTER]     solves inside a search
//! cargo bench -p conche-simplex --profile profiling -- write FOLDER      writes the instances as MPS files
//! ```
//!
//! `benches/highs/compare.py`, at the root of the repository, sets the cold solves beside those of HiGHS.

mod dive;
mod families;
mod mps;
#[path = "../../tests/simplex/problem.rs"]
mod problem;

use std::path::Path;
use std::time::Duration;

use conche_simplex::{Limits, Status};
use cpu_time::ProcessTime;

/// A cold solve is repeated for this long, and the fastest counts.
const PATIENCE: Duration = Duration::from_millis(100);
const DIVE_SOLVES: usize = 5000;

fn main() -> std::io::Result<()> {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let argument = args.get(1).map_or("", String::as_str);
    match args.first().map(String::as_str) {
        None | Some("cold") => cold(argument),
        Some("dive") => dives(argument),
        Some("write") if !argument.is_empty() => {
            for (name, problem) in families::instances("") {
                mps::write(&problem, &Path::new(argument).join(name).with_extension("mps"))?;
            }
        }
        Some(_) => return Err(std::io::Error::other("usage: cold [FILTER] | dive [FILTER] | write FOLDER")),
    }
    Ok(())
}

fn cold(filter: &str) {
    println!("instance              rows columns  pivots       work         ms objective");
    for (name, problem) in families::instances(filter) {
        let (begun, mut best) = (ProcessTime::now(), Duration::MAX);
        let lp = loop {
            let mut lp = problem.load();
            let start = ProcessTime::now();
            assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
            best = best.min(start.elapsed());
            if begun.elapsed() > PATIENCE {
                break lp;
            }
        };
        let (rows, columns, ms) = (lp.row_count(), lp.column_count(), best.as_secs_f64() * 1e3);
        println!("{name:18} {rows:7} {columns:7} {:7} {:10} {ms:10.4} {:.6}", lp.pivots(), lp.work(), lp.objective());
    }
}

fn dives(filter: &str) {
    println!("instance           pivots/solve work/solve  µs/solve  ns/work");
    for (name, problem) in families::instances(filter) {
        let mut lp = problem.load();
        assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
        let (pivots, work, start) = (lp.pivots(), lp.work(), ProcessTime::now());
        dive::dive(&problem, &mut lp, DIVE_SOLVES);
        let totals = [(lp.pivots() - pivots) as f64, (lp.work() - work) as f64, start.elapsed().as_secs_f64() * 1e6];
        let [pivots, work, micros] = totals.map(|total| total / DIVE_SOLVES as f64);
        println!("{name:18} {pivots:12.1} {work:10.0} {micros:9.1} {:8.1}", 1e3 * micros / work);
    }
}
