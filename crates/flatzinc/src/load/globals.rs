//! The predicates that `mznlib/conche_predicates.mzn` declares.

use conche::constraints::{self as c, Cover, Rectangle, Task};
use conche::{Constraint, Expr};

use super::{Args, Cause};

pub(super) fn build(name: &str, args: Args<'_>) -> Result<Option<Constraint>, Cause> {
    let Some(name) = name.strip_prefix("conche_") else { return Ok(None) };
    Ok(Some(match name {
        "all_different" => c::all_different(args.of(1)?.ints(0)?),
        "all_different_except" => c::all_different_except(args.of(2)?.ints(0)?, args.int_set(1)?),
        "inverse" => inverse(args.of(4)?)?,
        "n_value" => c::n_value(args.of(2)?.ints(0)?, args.int(1)?),
        "arg_max" => c::arg_max(args.of(3)?.ints(0)?, args.int(1)? - args.constant(2)?),
        "arg_min" => c::arg_min(args.of(3)?.ints(0)?, args.int(1)? - args.constant(2)?),
        "table" => table(args.of(2)?)?,
        "regular" => super::diagrams::regular(args.of(6)?)?,
        "diagram" => super::diagrams::plain(args.of(7)?)?,
        "cost_diagram" => super::diagrams::costed(args.of(9)?)?,
        "disjunctive" => c::disjunctive(tasks(args.of(3)?)?),
        "disjunctive_strict" => c::disjunctive_strict(tasks(args.of(3)?)?),
        "cumulative" => {
            same_lengths(args.of(5)?, &[0, 3])?;
            c::cumulative(tasks(args)?.zip(args.ints(3)?).map(|(task, demand)| task.demand(demand)), args.int(4)?)
        }
        "diffn" => c::diffn(rectangles(args.of(4)?)?),
        "diffn_strict" => c::diffn_strict(rectangles(args.of(4)?)?),
        "bin_packing" => c::bin_packing(indices(args.of(4)?, 0)?, &constants(args, 2)?, args.ints(3)?),
        "circuit" => c::circuit(indices(args.of(2)?, 0)?),
        "subcircuit" => c::subcircuit(indices(args.of(2)?, 0)?),
        "count" => c::count(args.of(3)?.ints(0)?, args.int(1)?, args.int(2)?),
        "count_at_most" => c::count_at_most(args.of(3)?.ints(0)?, args.int(1)?, args.int(2)?),
        "count_at_least" => c::count_at_least(args.of(3)?.ints(0)?, args.int(1)?, args.int(2)?),
        "count_differs" => c::count_differs(args.of(3)?.ints(0)?, args.int(1)?, args.int(2)?),
        "among" => c::among(args.of(3)?.ints(0)?, args.int_set(1)?, args.int(2)?),
        "cardinality" => cardinality(args.of(3)?, Cover::Open)?,
        "cardinality_closed" => cardinality(args.of(3)?, Cover::Closed)?,
        "cardinality_between" => cardinality_between(args.of(4)?, Cover::Open)?,
        "cardinality_between_closed" => cardinality_between(args.of(4)?, Cover::Closed)?,
        "lex_less" => c::lex_less(args.of(2)?.ints(0)?, args.ints(1)?),
        "lex_less_eq" => c::lex_less_eq(args.of(2)?.ints(0)?, args.ints(1)?),
        "value_precede_chain" => c::value_precede_chain(&constants(args.of(2)?, 0)?, args.ints(1)?),
        "seq_precede_chain" => c::seq_precede_chain(args.of(1)?.ints(0)?),
        "assignment" => assignment(args.of(4)?)?,
        _ => return super::graphs::build(name, args),
    }))
}

fn constants(args: Args<'_>, place: usize) -> Result<Vec<i64>, Cause> {
    Ok(args.constants(place)?.collect())
}

/// An array of indices, made to count from 0. The next argument is what they count from.
fn indices(args: Args<'_>, place: usize) -> Result<impl ExactSizeIterator<Item = Expr>, Cause> {
    let first = args.constant(place + 1)?;
    Ok(args.ints(place)?.map(move |index| index - first))
}

fn same_lengths(args: Args<'_>, places: &[usize]) -> Result<(), Cause> {
    let length = |place| args.array(place, "a value", Some).map(|array| array.len());
    for pair in places.windows(2) {
        if length(pair[0])? != length(pair[1])? {
            return Err(format!("arguments {} and {} differ in length", pair[0] + 1, pair[1] + 1));
        }
    }
    Ok(())
}

/// In MiniZinc, arrays of unequal lengths are no error: they just are not inverses.
fn inverse(args: Args<'_>) -> Result<Constraint, Cause> {
    let (f, g) = (indices(args, 0)?, indices(args, 2)?);
    Ok(if f.len() == g.len() { c::inverse(f, g) } else { Constraint::constant(false) })
}

fn table(args: Args<'_>) -> Result<Constraint, Cause> {
    let (xs, cells) = (args.ints(0)?, constants(args, 1)?);
    match xs.len() {
        0 => Err("it has no variables".into()),
        arity if cells.len() % arity != 0 => Err(format!("{} values do not make tuples of {arity}", cells.len())),
        arity => Ok(c::table(xs, cells.chunks(arity))),
    }
}

fn tasks(args: Args<'_>) -> Result<impl Iterator<Item = Task>, Cause> {
    same_lengths(args, &[0, 1, 2])?;
    let tasks = args.ints(0)?.zip(args.ints(1)?).map(|(start, duration)| Task::new(start, duration));
    Ok(tasks.zip(args.bits(2)?).map(|(task, present)| task.only_if(present)))
}

fn rectangles(args: Args<'_>) -> Result<impl Iterator<Item = Rectangle>, Cause> {
    same_lengths(args, &[0, 1, 2, 3])?;
    let (origins, sizes) = (args.ints(0)?.zip(args.ints(1)?), args.ints(2)?.zip(args.ints(3)?));
    Ok(origins.zip(sizes).map(|((x, y), (width, height))| Rectangle::new(x, y, width, height)))
}

fn cardinality(args: Args<'_>, cover: Cover) -> Result<Constraint, Cause> {
    same_lengths(args, &[1, 2])?;
    Ok(c::global_cardinality(args.ints(0)?, args.constants(1)?.zip(args.ints(2)?), cover))
}

fn cardinality_between(args: Args<'_>, cover: Cover) -> Result<Constraint, Cause> {
    same_lengths(args, &[1, 2, 3])?;
    let ranges = args.constants(2)?.zip(args.constants(3)?).map(|(low, high)| low..=high);
    Ok(c::global_cardinality_between(args.ints(0)?, args.constants(1)?.zip(ranges), cover))
}

fn assignment(args: Args<'_>) -> Result<Constraint, Cause> {
    let (xs, weights) = (indices(args, 0)?, constants(args, 2)?);
    let (rows, columns) = (xs.len(), weights.len().checked_div(xs.len()).unwrap_or(0));
    if rows * columns != weights.len() {
        return Err(format!("{} weights do not make a row for each of {rows} variables", weights.len()));
    }
    Ok(c::assignment(xs, (0..rows).map(|row| &weights[row * columns..][..columns]), args.int(3)?))
}
