//! Time and memory at one size and at ten times it. Each case runs in a process of its own, for its peak memory.

use std::fmt::Write;
use std::process::Command;
use std::time::Instant;

use conche::{Learner, Options};
use conche_flatzinc::{Problem, Source};

use crate::Result;

/// A ring of variables, with a sum, a reified comparison and a clause on each ten of them. Search fixes one of each
/// ten, so its depth is a tenth of the variables.
fn ring(variables: usize) -> Result<String> {
    let (mut text, groups) = (String::new(), variables / 10);
    for group in 0..groups {
        (0..9).try_for_each(|member| writeln!(text, "var 0..9: x{group}_{member};"))?;
        writeln!(text, "var bool: b{group};")?;
    }
    for group in 0..groups {
        let (members, next): (Vec<_>, _) =
            ((0..9).map(|member| format!("x{group}_{member}")).collect(), (group + 1) % groups);
        writeln!(text, "constraint int_lin_le([-8,1,1,1,1,1,1,1,1],[{}],0);", members.join(","))?;
        writeln!(text, "constraint int_le_reif(x{group}_0,x{next}_1,b{group});")?;
        writeln!(text, "constraint bool_clause([b{group},b{next}],[]);")?;
    }
    let heads: Vec<_> = (0..groups).map(|group| format!("x{group}_0")).collect();
    writeln!(text, "solve :: int_search([{}],input_order,indomain_min,complete) satisfy;", heads.join(","))?;
    Ok(text)
}

fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().trim_end_matches(" kB").parse::<u64>().ok()? / 1024)
}

fn measure(variables: usize, learner: Learner) -> Result {
    let text = ring(variables)?;
    let (megabytes, start) = (text.len() as f64 / 1e6, Instant::now());
    let problem = Problem::read(&Source::new("ring.fzn", text.into_bytes())?)?;
    let mut solver = problem.model().solver_with(Options::new().learner(learner))?;
    let load = start.elapsed().as_secs_f64();
    solver.solve().solution.ok_or("the ring has a solution")?;
    let (depth, solve) = (solver.statistics().max_depth, solver.statistics().solve_time.as_secs_f64());
    let peak = peak_megabytes().map_or("?".into(), |peak| peak.to_string());
    println!("| {variables} | {megabytes:.1} | {learner:?} | {depth} | {load:.2} | {solve:.2} | {peak} |");
    Ok(())
}

pub(crate) fn run(case: &[String]) -> Result {
    if let [variables, learner] = case {
        return measure(variables.parse()?, if learner == "clauses" { Learner::Clauses } else { Learner::None });
    }
    println!(
        "| Variables | File (MB) | Learner | Depth | Load (s) | Solve (s) | Peak (MB) |\n|---|---|---|---|---|---|---|"
    );
    for case in
        ["none", "clauses"].into_iter().flat_map(|learner| ["100000", "1000000"].map(|size| ["growth", size, learner]))
    {
        if !Command::new(std::env::current_exe()?).args(case).status()?.success() {
            return Err(format!("the case {case:?} failed").into());
        }
    }
    Ok(())
}
