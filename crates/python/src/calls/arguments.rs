//! The arguments of a call by name.

use std::fmt::Display;

use conche::constraints::Task;
use conche::{Expr, IntSet};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::formula::{Sum, list, text};
use crate::objects::{Any, each, fields, integer, sum, values};

/// Reads the arguments of a call in turn, and keeps their text.
pub(crate) struct Arguments<'py> {
    all: Bound<'py, PyTuple>,
    place: usize,
    pub(crate) texts: Vec<String>,
}

impl<'py> Arguments<'py> {
    pub(crate) fn new(all: &Bound<'py, PyTuple>) -> Self {
        Self { all: all.clone(), place: 0, texts: Vec::new() }
    }

    pub(crate) fn next(&mut self) -> PyResult<Any<'py>> {
        self.place += 1;
        self.all.get_item(self.place - 1)
    }

    pub(crate) fn one<T: Display>(&mut self, read: fn(&Any<'py>) -> PyResult<T>) -> PyResult<T> {
        read(&self.next()?).inspect(|value| self.texts.push(text!("{value}")))
    }

    pub(crate) fn many<T: Display>(&mut self, read: fn(&Any<'py>) -> PyResult<T>) -> PyResult<Vec<T>> {
        each(&self.next()?, read).inspect(|values| self.texts.push(text!("{}", list(values))))
    }

    pub(crate) fn expr(&mut self) -> PyResult<Expr> {
        Ok(self.one(sum)?.expr())
    }

    pub(crate) fn exprs(&mut self) -> PyResult<Vec<Expr>> {
        Ok(self.many(sum)?.iter().map(Sum::expr).collect())
    }

    /// An expression, unless the argument is `None`.
    pub(crate) fn optional_expr(&mut self) -> PyResult<Option<Expr>> {
        if self.all.get_item(self.place)?.is_none() { self.next().map(|_| None) } else { self.expr().map(Some) }
    }

    pub(crate) fn set(&mut self) -> PyResult<IntSet> {
        self.one(values)
    }

    pub(crate) fn rows(&mut self) -> PyResult<Vec<Vec<i64>>> {
        let rows = each(&self.next()?, |row| each(row, integer))?;
        self.texts.push(format!("<{} rows>", rows.len()));
        Ok(rows)
    }

    /// Rows of `N` constants, which `read` takes.
    pub(crate) fn tuples<const N: usize, T>(
        &mut self,
        what: &str,
        read: impl Fn([Any<'py>; N]) -> PyResult<T>,
    ) -> PyResult<Vec<T>> {
        let rows = each(&self.next()?, |row| read(fields(row, what)?))?;
        self.texts.push(format!("<{} rows>", rows.len()));
        Ok(rows)
    }

    /// Rows of `N` expressions, each of which prints as its first.
    pub(crate) fn records<const N: usize>(&mut self, what: &str) -> PyResult<Vec<[Expr; N]>> {
        let rows = each(&self.next()?, |row| fields::<N>(row, what)?.iter().map(sum).collect::<PyResult<Vec<_>>>())?;
        self.texts.push(text!("{}", list(&rows.iter().map(|row| &row[0]).collect::<Vec<_>>())));
        Ok(rows.iter().map(|row| std::array::from_fn(|place| row[place].expr())).collect())
    }

    pub(crate) fn tasks(&mut self) -> PyResult<Vec<Task>> {
        let task =
            |[start, length, demand, present]: [Expr; 4]| Task::new(start, length).demand(demand).only_if(present);
        Ok(self.records("a task")?.into_iter().map(task).collect())
    }

    pub(crate) fn flag(&mut self) -> PyResult<bool> {
        self.next()?.is_truthy()
    }

    pub(crate) fn text(&self, name: &str) -> String {
        text!("{name}({})", self.texts.join(", "))
    }
}
