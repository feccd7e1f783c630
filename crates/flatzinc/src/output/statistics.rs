//! Blocks of statistics.

use super::literal::{push_float, push_int};

/// The value of one statistic. Times are floats, in seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Statistic {
    Count(u64),
    Int(i64),
    Float(f64),
}

/// Appends one closed block. A solution's own block goes before its [`SOLUTION_END`](super::SOLUTION_END).
pub(crate) fn write_statistics<'a>(out: &mut String, statistics: impl IntoIterator<Item = (&'a str, Statistic)>) {
    for (name, value) in statistics {
        out.extend(["%%%mzn-stat: ", name, "="]);
        match value {
            Statistic::Count(count) => push_int(out, count),
            Statistic::Int(value) => push_int(out, value),
            Statistic::Float(value) => push_float(out, value),
        }
        out.push('\n');
    }
    out.push_str("%%%mzn-stat-end\n");
}
