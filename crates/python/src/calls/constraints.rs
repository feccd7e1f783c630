//! The global constraints on integers.

use conche::Constraint;
use conche::constraints::{self as global, Cover, Diagram, Event, Rectangle, Transition};
use conche::saved::TABLE_ALGORITHMS;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::arguments::Arguments;
use super::{graphs, sets};
use crate::errors::{mistake, refused};
use crate::formula::{Condition, Sum, list, text};
use crate::objects::{Any, bounds, condition, each, fields, from_condition, integer, sum, wrong_type};
use crate::plant::{self, Calendar};

#[pyfunction]
#[pyo3(signature = (name, *arguments))]
pub(crate) fn constraint<'py>(name: &str, arguments: &Bound<'py, PyTuple>) -> PyResult<Any<'py>> {
    let (py, mut args) = (arguments.py(), Arguments::new(arguments));
    let constraint = match name {
        "all_of" => return from_condition(py, Condition::combined(name, &args.many(condition)?, Constraint::all)?),
        "any_of" => return from_condition(py, Condition::combined(name, &args.many(condition)?, Constraint::any)?),
        "each_of" => Constraint::parts(args.many(condition)?.iter().map(Condition::constraint)),
        "odd" => global::odd(args.exprs()?),
        "power" => global::pow(args.expr()?, args.expr()?, args.expr()?),
        "all_different" => match (args.exprs()?, args.set()?) {
            (xs, except) if except.is_empty() => {
                args.texts.pop();
                global::all_different(xs)
            }
            (xs, except) => global::all_different_except(xs, except),
        },
        "inverse" => global::inverse(args.exprs()?, args.exprs()?),
        "n_value" => global::n_value(args.exprs()?, args.expr()?),
        "among" => global::among(args.exprs()?, args.set()?, args.expr()?),
        "global_cardinality" => {
            let (xs, counts) = (args.exprs()?, args.many(integer)?.into_iter().zip(args.exprs()?));
            global::global_cardinality(xs, counts, if args.flag()? { Cover::Closed } else { Cover::Open })
        }
        "increasing" => global::increasing(args.exprs()?),
        "strictly_increasing" => global::strictly_increasing(args.exprs()?),
        "lex_less" => global::lex_less(args.exprs()?, args.exprs()?),
        "lex_less_eq" => global::lex_less_eq(args.exprs()?, args.exprs()?),
        "value_precede_chain" => global::value_precede_chain(&args.many(integer)?, args.exprs()?),
        "table" => {
            let (xs, rows, algorithm) = (args.exprs()?, args.rows()?, args.next()?);
            global::table_with(xs, rows, TABLE_ALGORITHMS.case(algorithm.extract()?).map_err(refused)?)
        }
        "assignment" => global::assignment(args.exprs()?, args.rows()?, args.expr()?),
        "arg_min" => global::arg_min(args.exprs()?, args.expr()?),
        "arg_max" => global::arg_max(args.exprs()?, args.expr()?),
        "forbidden" => global::forbidden(args.exprs()?, args.rows()?),
        "regular" => regular(&mut args)?,
        "circuit" => global::circuit(args.exprs()?),
        "subcircuit" => global::subcircuit(args.exprs()?),
        "bin_packing" => global::bin_packing(args.exprs()?, &args.many(integer)?, args.exprs()?),
        "diffn" => diffn(&mut args)?,
        "disjunctive" => match (args.tasks()?, args.flag()?) {
            (tasks, true) => global::disjunctive_strict(tasks),
            (tasks, false) => global::disjunctive(tasks),
        },
        "disjunctive_with_setups" => with_setups(&mut args)?,
        "cumulative" => global::cumulative(args.tasks()?, args.expr()?),
        "avoid" => global::avoid(args.tasks()?, &args.next()?.cast::<Calendar>()?.get().0),
        "cumulative_over" => {
            let shift = |[start, end, amount]: [Any<'_>; 3]| Ok((plant::period(&start, &end)?, integer(&amount)?));
            global::cumulative_over(args.tasks()?, args.tuples("a shift (start, end, amount)", shift)?)
        }
        "batches" => global::batches(args.tasks()?, args.many(plant::family)?, args.expr()?),
        "reservoir" => reservoir(&mut args)?,
        "subgraph" | "acyclic" | "connected" | "tree" | "path" => graphs::constraint(name, &mut args)?,
        _ => sets::constraint(name, &mut args)?,
    };
    from_condition(py, Condition::new(constraint, args.text(name)))
}

/// Its states are numbered, and it starts in the first.
fn regular(args: &mut Arguments<'_>) -> PyResult<Constraint> {
    let (xs, states, accepting) = (args.exprs()?, args.next()?.extract()?, args.next()?.extract::<Vec<usize>>()?);
    let transitions = each(&args.next()?, |row| {
        let [from, value, to, cost] = fields(row, "a transition")?;
        Ok(Transition::new(from.extract()?, [integer(&value)?], to.extract()?).costing(integer(&cost)?))
    })?;
    args.texts.push(format!("<{states} states>"));
    let automaton = Diagram::new(states, 0, accepting, transitions);
    Ok(match args.optional_expr()? {
        Some(total) => global::cost_diagram(xs, &automaton, total),
        None => global::diagram(xs, &automaton),
    })
}

fn diffn(args: &mut Arguments<'_>) -> PyResult<Constraint> {
    let read = |row: &Any<'_>| -> PyResult<(Sum, Rectangle)> {
        let refusal = || wrong_type("a rectangle (x, y, width, height), or (x, y, width, height, is_present)", row);
        let items = row.try_iter().map_err(|_| refusal())?.take(6).collect::<PyResult<Vec<_>>>()?;
        let ([x, y, width, height], rest @ ([] | [_])) = items.split_first_chunk().ok_or_else(refusal)? else {
            return Err(refusal());
        };
        let (x, [y, width, height]) = (sum(x)?, [y, width, height].map(|it| sum(it).map(|it| it.expr())));
        let rectangle = Rectangle::new(x.expr(), y?, width?, height?);
        Ok(match rest.first() {
            Some(is_present) => (x, rectangle.only_if(condition(is_present)?.constraint())),
            None => (x, rectangle),
        })
    };
    let (xs, rectangles): (Vec<_>, Vec<_>) = each(&args.next()?, read)?.into_iter().unzip();
    args.texts.push(text!("{}", list(&xs)));
    Ok(if args.flag()? { global::diffn_strict(rectangles) } else { global::diffn(rectangles) })
}

fn with_setups(args: &mut Arguments<'_>) -> PyResult<Constraint> {
    args.many(sum)?;
    let intervals = plant::intervals(&args.next()?)?;
    let (setups, size) = (each(&args.next()?, |row| each(row, integer))?, intervals.len());
    if setups.len() != size || setups.iter().any(|row| row.len() != size) {
        return Err(mistake(format!("the setup times must be a matrix of {size} rows and {size} columns")));
    }
    Ok(global::disjunctive_with_setups(&intervals, |i, j| setups[i][j]))
}

fn reservoir(args: &mut Arguments<'_>) -> PyResult<Constraint> {
    let (initial, times, changes) = (args.one(integer)?, args.exprs()?, args.many(integer)?);
    let conditions = each(&args.next()?, |happens| {
        let refusal = || mistake("the condition of an event must be a Boolean variable");
        (!happens.is_none()).then(|| condition(happens)?.as_bool().ok_or_else(refusal)).transpose()
    })?;
    let event =
        |((time, change), happens): (_, Option<_>)| happens.into_iter().fold(Event::new(time, change), Event::only_if);
    let (lowest, highest) = bounds(&args.next()?, &args.next()?)?;
    Ok(global::reservoir(initial, times.into_iter().zip(changes).zip(conditions).map(event), lowest..=highest))
}
