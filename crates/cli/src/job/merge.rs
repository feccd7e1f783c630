//! `conche merge`: the answer that the results of a job add up to.

use std::cmp::Reverse;
use std::path::Path;

use anyhow::Result;
use conche_flatzinc::Printer;

use super::folder::Folder;
use crate::failure::tell;
use crate::report::print_line;

pub(crate) fn merge(dir: &Path) -> Result<()> {
    let folder = Folder::open(dir)?;
    let (manifest, parts) = (&folder.manifest, 0..folder.manifest.parts.len());
    // Every result is checked before anything is printed. Lists may be long, so they are read again one by one.
    let (mut incomplete, mut kept) = (Vec::new(), Vec::new());
    for part in parts.clone() {
        let result = folder.result(part)?;
        if !result.as_ref().is_some_and(|result| result.record.complete) {
            incomplete.push(part);
        }
        kept.extend(result.filter(|result| !manifest.lists() && !result.solutions.is_empty()));
    }

    let mut has_solution = false;
    let mut print = |solutions: &str| {
        has_solution |= !solutions.is_empty();
        print_lines(solutions)
    };
    if manifest.lists() {
        for part in parts {
            folder.result(part)?.map_or(Ok(()), |result| print(&result.solutions))?;
        }
    } else {
        kept.sort_by_key(|result| Reverse(result.record.objective.map(|value| manifest.goal.cost(value))));
        kept.dedup_by_key(|result| result.record.objective);
        let first = if manifest.all_solutions { 0 } else { kept.len().saturating_sub(1) };
        kept[first..].iter().try_for_each(|result| print(&result.solutions))?;
    }
    if has_solution && manifest.wants_one() {
        return Ok(());
    }
    if !incomplete.is_empty() {
        tell(format_args!("warning: these parts are not complete: {}", as_ranges(&incomplete)));
        tell(format_args!("`conche pending {}` lists them for `xargs` or a batch system", dir.display()));
    }
    let mut status = String::new();
    Printer::status(incomplete.is_empty(), has_solution, &mut status);
    print_lines(&status)
}

fn print_lines(text: &str) -> Result<()> {
    text.strip_suffix('\n').map_or(Ok(()), print_line)
}

/// Ascending numbers as `0-3,7`.
fn as_ranges(numbers: &[usize]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}
