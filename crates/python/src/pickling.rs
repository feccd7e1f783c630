//! Pickling. Each object travels as the JSON of one [`Parcel`], and its variables stay those of their model.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde::{Deserialize, Serialize};

use crate::errors::mistake;
use crate::formula::{Binary, Condition, Real, Step, Sum, Unary, text};
use crate::handles::{Interval, Set};
use crate::objects::{Any, Declared, Expr, IntVar, RealExpr, RealVar, Value, from_condition, from_real, from_sum};
use crate::problem::Problem;
use crate::replan::Replan;
use crate::routes::Routes;
use crate::solution::Solution;
use crate::solving::State;

/// The function that makes an object again, and its argument.
type Reduced<'py> = PyResult<(Any<'py>, (Bound<'py, PyBytes>,))>;

#[derive(Serialize, Deserialize)]
#[expect(clippy::large_enum_variant, reason = "there is one at a time")]
enum Parcel {
    Variable(Declared),
    Sum(SentSum),
    Condition { constraint: conche::Constraint, text: String, is_infix: bool },
    RealVariable(RealVar),
    Real(Vec<SentStep>, String),
    Set(Set),
    Interval(conche::Interval),
    Routes(Routes),
    Replan(conche::Replan),
    Solution(conche::Solution),
    Problem(conche::Model, String),
}

#[derive(Serialize, Deserialize)]
enum SentSum {
    Constant(i64),
    Operand { value: conche::Expr, text: String, is_nonnegative: bool },
}

#[derive(Serialize, Deserialize)]
enum SentStep {
    Variable(conche::RealVar, String),
    Int(SentSum),
    Constant(f64),
    Unary(String),
    Binary(String),
}

impl SentSum {
    fn of(sum: &Sum) -> Self {
        match sum.as_constant() {
            Some(value) => Self::Constant(value),
            None => Self::Operand {
                value: sum.expr(),
                text: text!("{}", sum.tight()),
                is_nonnegative: sum.is_nonnegative(),
            },
        }
    }

    fn open(self) -> Sum {
        match self {
            Self::Constant(value) => Sum::constant(value),
            Self::Operand { value, text, is_nonnegative } => Sum::operand(value, text, is_nonnegative),
        }
    }
}

fn damaged(cause: impl std::fmt::Display) -> PyErr {
    PyValueError::new_err(format!("the pickle is damaged, or is of another version of Conche: {cause}"))
}

fn open_real(steps: Vec<SentStep>) -> PyResult<Real> {
    let (mut stack, fault) = (Vec::<Real>::new(), || damaged("a formula is incomplete"));
    for step in steps {
        let mut pop = || stack.pop().ok_or_else(fault);
        let real = match step {
            SentStep::Variable(var, name) => Real::variable(var, name),
            SentStep::Int(sum) => Real::integer(sum.open()),
            SentStep::Constant(value) => Real::constant(value),
            SentStep::Unary(name) => pop()?.applied(Unary::named(&name).ok_or_else(fault)?)?,
            SentStep::Binary(name) => {
                let right = pop()?;
                pop()?.joined(Binary::named(&name).ok_or_else(fault)?, &right)?
            }
        };
        stack.push(real);
    }
    stack.pop().ok_or_else(fault)
}

impl Parcel {
    fn reduced(self, py: Python<'_>) -> Reduced<'_> {
        let bytes =
            serde_json::to_vec(&(conche::VERSION, self)).map_err(|error| mistake(format!("cannot pickle {error}")))?;
        Ok((py.import("conche._native")?.getattr("revive")?, (PyBytes::new(py, &bytes),)))
    }
}

/// The object that was pickled as `bytes`.
#[pyfunction]
pub(crate) fn revive<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Any<'py>> {
    let (version, parcel): (&str, Parcel) = serde_json::from_slice(bytes).map_err(damaged)?;
    if version != conche::VERSION {
        return Err(damaged(format_args!("it is of {version}; use `save` for what you keep")));
    }
    Ok(match parcel {
        Parcel::Variable(declared) => declared.into_int(py)?,
        Parcel::Sum(sum) => from_sum(py, sum.open())?,
        Parcel::Condition { constraint, text, is_infix } => {
            from_condition(py, Condition::revived(constraint, text, is_infix))?
        }
        Parcel::RealVariable(real) => real.into_object(py)?,
        Parcel::Real(steps, text) => {
            let real = open_real(steps)?;
            from_real(py, if real.to_string() == text { real } else { real.printed_as(format!("({text})")) })?
        }
        Parcel::Set(set) => Bound::new(py, set)?.into_any(),
        Parcel::Interval(interval) => Bound::new(py, Interval(interval))?.into_any(),
        Parcel::Routes(routes) => Bound::new(py, routes)?.into_any(),
        Parcel::Replan(replan) => Bound::new(py, Replan(replan))?.into_any(),
        Parcel::Solution(solution) => Bound::new(py, Solution(solution))?.into_any(),
        Parcel::Problem(model, text) => Bound::new(py, Problem::of(State::of(model), Arc::new(text)))?.into_any(),
    })
}

#[pymethods]
impl Expr {
    fn __reduce__<'py>(own: &Bound<'py, Self>) -> Reduced<'py> {
        let parcel = match (&own.get().0, own.cast::<IntVar>().map(Bound::get)) {
            (Value::Sum(sum), Ok(&IntVar { var, bounds })) => {
                Parcel::Variable(Declared { var, name: sum.to_string(), bounds })
            }
            (Value::Sum(sum), Err(_)) => Parcel::Sum(SentSum::of(sum)),
            (Value::Condition(it), _) => {
                Parcel::Condition { constraint: it.constraint(), text: it.text().to_owned(), is_infix: it.is_infix() }
            }
        };
        parcel.reduced(own.py())
    }
}

#[pymethods]
impl RealExpr {
    fn __reduce__<'py>(own: &Bound<'py, Self>) -> Reduced<'py> {
        if let Ok(real) = own.cast::<RealVar>() {
            return Parcel::RealVariable(real.get().clone()).reduced(own.py());
        }
        let sent = |(step, text): (&Step, &str)| match step {
            Step::Variable(var) => SentStep::Variable(*var, text.to_owned()),
            Step::Int(sum) => SentStep::Int(SentSum::of(sum)),
            Step::Constant(value) => SentStep::Constant(*value),
            Step::Unary(function) => SentStep::Unary(function.0.to_owned()),
            Step::Binary(operator) => SentStep::Binary(operator.0.to_owned()),
        };
        let real = &own.get().0;
        Parcel::Real(real.steps().map(sent).collect(), real.to_string()).reduced(own.py())
    }
}

#[pymethods]
impl Set {
    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py> {
        Parcel::Set(self.clone()).reduced(py)
    }
}

#[pymethods]
impl Interval {
    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py> {
        Parcel::Interval(self.0.clone()).reduced(py)
    }
}

#[pymethods]
impl Routes {
    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py> {
        Parcel::Routes(self.clone()).reduced(py)
    }
}

#[pymethods]
impl Replan {
    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py> {
        Parcel::Replan(self.0.clone()).reduced(py)
    }
}

#[pymethods]
impl Solution {
    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py> {
        Parcel::Solution(self.0.clone()).reduced(py)
    }
}

#[pymethods]
impl Problem {
    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py> {
        Parcel::Problem(self.snapshot(py)?, self.text()).reduced(py)
    }
}
