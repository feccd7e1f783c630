//! Writing a problem in free MPS format, for other solvers to read.

use std::fs::File;
use std::io::{BufWriter, Result, Write};
use std::path::Path;

use crate::problem::Problem;

/// Each row must have a finite bound, and each column two.
pub(crate) fn write(problem: &Problem, path: &Path) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    let mut entries = vec![Vec::new(); problem.columns.len()];
    writeln!(out, "NAME lp\nROWS\n N cost")?;
    for (i, row) in problem.rows.iter().enumerate() {
        writeln!(out, " {} r{i}", if row.lower.is_finite() { 'G' } else { 'L' })?;
        row.terms.iter().for_each(|&(j, value)| entries[j].push((i, value)));
    }
    writeln!(out, "COLUMNS")?;
    for (j, column) in problem.columns.iter().enumerate() {
        writeln!(out, " x{j} cost {}", column.cost)?;
        entries[j].iter().try_for_each(|(i, value)| writeln!(out, " x{j} r{i} {value}"))?;
    }
    writeln!(out, "RHS")?;
    for (i, row) in problem.rows.iter().enumerate() {
        writeln!(out, " rhs r{i} {}", if row.lower.is_finite() { row.lower } else { row.upper })?;
    }
    writeln!(out, "RANGES")?;
    for (i, row) in problem.rows.iter().enumerate().filter(|(_, row)| (row.upper - row.lower).is_finite()) {
        writeln!(out, " range r{i} {}", row.upper - row.lower)?;
    }
    writeln!(out, "BOUNDS")?;
    for (j, column) in problem.columns.iter().enumerate() {
        writeln!(out, " LO bound x{j} {}\n UP bound x{j} {}", column.lower, column.upper)?;
    }
    writeln!(out, "ENDATA")?;
    out.flush()
}
