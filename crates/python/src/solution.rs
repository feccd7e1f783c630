//! Reading a solution.

use std::num::NonZeroU64;
use std::path::PathBuf;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyBool;

use crate::errors::{file_exception, mistake};
use crate::formula::{Number, Real, Sum, text};
use crate::handles::Set;
use crate::objects::{Any, Constraint, Declared, RealVar, number};
use crate::plant::{Calendar, Machine};
use crate::routes::{Routes, TripFields, VisitFields, timetable_fields};

pub(crate) const UNKNOWN: &str = "a variable belongs to another model, was made after the solve, or is no output";

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Solution(pub(crate) conche::Solution);

/// A value of the objective, which is a float if the objective is a real or has decimals.
#[derive(Clone, Copy, IntoPyObject)]
pub(crate) enum Value {
    Int(i64),
    Real(f64),
}

impl Value {
    pub(crate) fn either(real: Option<f64>, int: Option<i64>) -> Option<Self> {
        real.map(Self::Real).or(int.map(Self::Int))
    }
}

fn no_value(formula: impl std::fmt::Display, other_cause: &str) -> PyErr {
    mistake(format!("the solution has no value for {}: {other_cause}{UNKNOWN}", text!("{formula}")))
}

impl Solution {
    fn real(&self, formula: &Real) -> PyResult<f64> {
        let exact =
            |(sum, denominator): (Sum, NonZeroU64)| Some(self.0.get(sum.expr())? as f64 / denominator.get() as f64);
        let value =
            formula.as_decimal().and_then(exact).or_else(|| formula.evaluate(&self.0).filter(|it| it.is_finite()));
        value.ok_or_else(|| no_value(formula, "it is undefined there, or "))
    }
}

#[pymethods]
impl Solution {
    /// A `bool` for a constraint, a `float` for a formula on reals, and otherwise an `int`.
    fn value<'py>(&self, expr: &Any<'py>) -> PyResult<Any<'py>> {
        let formula = match number(expr)? {
            Number::Int(sum) => sum,
            Number::Real(real) => return self.real(&real)?.into_bound_py_any(expr.py()),
        };
        let Some(value) = self.0.get(formula.expr()) else {
            let is_known = formula.expr().vars().all(|var| self.0.get(var).is_some());
            let other = "a divisor is 0, an index is out of range, a value overflows, it compares reals, or ";
            return Err(no_value(formula, if is_known { other } else { "" }));
        };
        if expr.is_instance_of::<Constraint>() {
            return Ok(PyBool::new(expr.py(), value == 1).to_owned().into_any());
        }
        value.into_bound_py_any(expr.py())
    }

    fn elements(&self, set: &Set) -> PyResult<Vec<i64>> {
        Ok(self.0.set(set.var).ok_or_else(|| no_value(set, ""))?.iter().collect())
    }

    fn interval(&self, real: &RealVar) -> PyResult<(f64, f64)> {
        let interval = self.0.interval(real.var).ok_or_else(|| no_value(&real.name, ""))?;
        Ok((interval.lower(), interval.upper()))
    }

    /// Each integer and Boolean variable with its value, and each possible element of a set with whether it is one.
    fn pairs<'py>(&self, py: Python<'py>) -> PyResult<Vec<(Any<'py>, i64)>> {
        let model = self.0.variables();
        let members = model.declared_sets().iter().flat_map(|set| set.var.members());
        let values = self.0.iter().chain(members.filter_map(|var| Some((var, self.0.get(var)?))));
        values.map(|(var, value)| Ok((Declared::of(model, var).into_int(py)?, value))).collect()
    }

    /// The first so many variables that it records and that have a name, and how many it has in all.
    fn named<'py>(&self, py: Python<'py>, most: usize) -> PyResult<(Vec<Any<'py>>, usize)> {
        let model = self.0.variables();
        let is_shown = |var: conche::IntVar| model.name(var).is_some() && self.0.get(var).is_some();
        crate::inventory::variables(py, model, is_shown, most)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(&path)).map_err(|error| file_exception(&path, error))
    }

    fn tours(&self, routes: &Routes) -> PyResult<Vec<Vec<usize>>> {
        if routes.routes.successors().iter().any(|next| self.0.get(next).is_none()) {
            return Err(mistake(format!("the solution has no value for the routes {}: {UNKNOWN}", routes.name)));
        }
        Ok(self.0.tours(&routes.routes))
    }

    fn timetable(&self, routes: &Routes) -> PyResult<(Vec<TripFields>, Vec<VisitFields>, String)> {
        self.0.timetable(&routes.routes).map(timetable_fields).map_err(|error| mistake(format!("{error}: {UNKNOWN}")))
    }

    fn map(&self, routes: &Routes, positions: Vec<(f64, f64)>) -> PyResult<String> {
        let (given, places) = (positions.len(), routes.routes.place_count());
        if given != places {
            return Err(mistake(format!("the map has {given} positions for {places} places")));
        }
        self.0.map(&routes.routes, |place| positions[place]).map_err(|error| mistake(error.to_string()))
    }

    fn gantt(&self, rows: Vec<(String, PyRef<'_, Machine>, Vec<PyRef<'_, Calendar>>)>) -> PyResult<String> {
        let rows = rows.iter().map(|(name, machine, closed)| {
            closed.iter().fold(conche::ChartRow::of_machine(name, &machine.0), |row, calendar| row.closed(&calendar.0))
        });
        self.0.chart(rows).map_err(|error| mistake(format!("{error}: {UNKNOWN}")))
    }

    fn objective(&self) -> Option<Value> {
        Value::either(self.0.real_objective(), self.0.objective())
    }

    fn bound(&self) -> Option<Value> {
        Value::either(self.0.real_bound(), self.0.bound())
    }

    fn time(&self) -> f64 {
        self.0.time().as_secs_f64()
    }
}
