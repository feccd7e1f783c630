//! The functions on expressions and the global constraints, each by the name that it has in Python.

use std::fmt::Display;

use conche::constraints::{self as global, Cover, Diagram, Event, Rectangle, Task, Transition};
use conche::{Constraint, Expr, IntSet, expressions};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::errors::mistake;
use crate::formula::{Condition, Rounding, Sum, list, text};
use crate::objects::{Any, bounds, condition, each, fields, from_condition, from_sum, integer, sum, values};
use crate::plant::{self, Calendar};

/// Reads the arguments of a call in turn, and keeps their text.
struct Arguments<'py> {
    all: Bound<'py, PyTuple>,
    place: usize,
    texts: Vec<String>,
}

impl<'py> Arguments<'py> {
    fn new(all: &Bound<'py, PyTuple>) -> Self {
        Self { all: all.clone(), place: 0, texts: Vec::new() }
    }

    fn next(&mut self) -> PyResult<Any<'py>> {
        self.place += 1;
        self.all.get_item(self.place - 1)
    }

    fn one<T: Display>(&mut self, read: fn(&Any<'py>) -> PyResult<T>) -> PyResult<T> {
        read(&self.next()?).inspect(|value| self.texts.push(text!("{value}")))
    }

    fn many<T: Display>(&mut self, read: fn(&Any<'py>) -> PyResult<T>) -> PyResult<Vec<T>> {
        each(&self.next()?, read).inspect(|values| self.texts.push(text!("{}", list(values))))
    }

    fn expr(&mut self) -> PyResult<Expr> {
        Ok(self.one(sum)?.expr())
    }

    fn exprs(&mut self) -> PyResult<Vec<Expr>> {
        Ok(self.many(sum)?.iter().map(Sum::expr).collect())
    }

    fn some(&mut self, name: &str) -> PyResult<Vec<Sum>> {
        let xs = self.many(sum)?;
        if xs.is_empty() { Err(mistake(format!("`{name}` needs at least one value"))) } else { Ok(xs) }
    }

    fn set(&mut self) -> PyResult<IntSet> {
        self.one(values)
    }

    fn rows(&mut self) -> PyResult<Vec<Vec<i64>>> {
        let rows = each(&self.next()?, |row| each(row, integer))?;
        self.texts.push(format!("<{} rows>", rows.len()));
        Ok(rows)
    }

    /// Rows of `N` constants, which `read` takes.
    fn tuples<const N: usize, T>(
        &mut self,
        what: &str,
        read: impl Fn([Any<'py>; N]) -> PyResult<T>,
    ) -> PyResult<Vec<T>> {
        let rows = each(&self.next()?, |row| read(fields(row, what)?))?;
        self.texts.push(format!("<{} rows>", rows.len()));
        Ok(rows)
    }

    /// Rows of `N` expressions, each of which prints as its first.
    fn records<const N: usize>(&mut self, what: &str) -> PyResult<Vec<[Expr; N]>> {
        let rows = each(&self.next()?, |row| fields::<N>(row, what)?.iter().map(sum).collect::<PyResult<Vec<_>>>())?;
        self.texts.push(text!("{}", list(&rows.iter().map(|row| &row[0]).collect::<Vec<_>>())));
        Ok(rows.iter().map(|row| std::array::from_fn(|place| row[place].expr())).collect())
    }

    fn tasks(&mut self) -> PyResult<Vec<Task>> {
        let task =
            |[start, length, demand, present]: [Expr; 4]| Task::new(start, length).demand(demand).only_if(present);
        Ok(self.records("a task")?.into_iter().map(task).collect())
    }

    fn flag(&mut self) -> PyResult<bool> {
        self.next()?.is_truthy()
    }

    fn text(&self, name: &str) -> String {
        text!("{name}({})", self.texts.join(", "))
    }
}

#[pyfunction]
#[pyo3(signature = (name, *arguments))]
pub(crate) fn expression<'py>(name: &str, arguments: &Bound<'py, PyTuple>) -> PyResult<Any<'py>> {
    let (py, mut args) = (arguments.py(), Arguments::new(arguments));
    let (value, is_nonnegative) = match name {
        "sum" => return from_sum(py, args.many(sum)?.iter().try_fold(Sum::constant(0), |total, x| total.plus(x))?),
        "quotient" => return from_sum(py, args.one(sum)?.quotient(&args.one(sum)?, Rounding::TowardsZero)?),
        "remainder" => return from_sum(py, args.one(sum)?.remainder(&args.one(sum)?, Rounding::TowardsZero)?),
        "min" => {
            let xs = args.some(name)?;
            (expressions::min(xs.iter().map(Sum::expr)), xs.iter().all(Sum::is_nonnegative))
        }
        "max" => {
            let xs = args.some(name)?;
            (expressions::max(xs.iter().map(Sum::expr)), xs.iter().any(Sum::is_nonnegative))
        }
        "element" => {
            let (index, xs) = (args.expr()?, args.some(name)?);
            (expressions::element(index, xs.iter().map(Sum::expr)), xs.iter().all(Sum::is_nonnegative))
        }
        "piecewise" => {
            let (x, first_slope) = (args.expr()?, args.one(integer)?);
            let breakpoints =
                args.tuples("a breakpoint (value, slope)", |[at, slope]| Ok((integer(&at)?, integer(&slope)?)))?;
            (expressions::piecewise(x, first_slope, breakpoints), false)
        }
        "count" => (expressions::count(args.exprs()?, args.expr()?), true),
        "if_else" => (expressions::if_else(args.one(condition)?.constraint(), args.expr()?, args.expr()?), false),
        _ => return Err(mistake(format!("there is no function {name}"))),
    };
    from_sum(py, Sum::operand(value, args.text(name), is_nonnegative))
}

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
        "table" => global::table(args.exprs()?, args.rows()?),
        "forbidden" => global::forbidden(args.exprs()?, args.rows()?),
        "regular" => regular(&mut args)?,
        "circuit" => global::circuit(args.exprs()?),
        "subcircuit" => global::subcircuit(args.exprs()?),
        "bin_packing" => global::bin_packing(args.exprs()?, &args.many(integer)?, args.exprs()?),
        "diffn" => {
            let rectangles = args.records("a rectangle (x, y, width, height)")?.into_iter();
            global::diffn(rectangles.map(|[x, y, width, height]| Rectangle::new(x, y, width, height)))
        }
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
        _ => return Err(mistake(format!("there is no constraint {name}"))),
    };
    from_condition(py, Condition::new(constraint, args.text(name)))
}

/// Its states are numbered, and it starts in the first.
fn regular(args: &mut Arguments<'_>) -> PyResult<Constraint> {
    let (xs, states, accepting) = (args.exprs()?, args.next()?.extract()?, args.next()?.extract::<Vec<usize>>()?);
    let transitions = each(&args.next()?, |row| {
        let [from, value, to] = fields(row, "a transition")?;
        Ok(Transition::new(from.extract()?, [integer(&value)?], to.extract()?))
    })?;
    args.texts.push(format!("<{states} states>"));
    Ok(global::diagram(xs, &Diagram::new(states, 0, accepting, transitions)))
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
