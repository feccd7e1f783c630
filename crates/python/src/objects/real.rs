//! The classes of formulas on reals, with their operators.

use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyTypeError, PyZeroDivisionError};
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use super::convert::{as_number, number};
use super::{Any, from_condition, from_sum, no_truth, on_array, shown, unhidden, variables};
use crate::formula::{Binary, Condition, Number, Real, Unary};

const EXPECTED: &str = "a finite number or an expression";

/// A real value that depends on variables.
///
/// Build one with `+`, `-`, `*`, `/`, `**`, `abs` and the functions of `conche.math`. Its arithmetic is exact, and a
/// float means the decimal that was typed. A comparison of two gives a `Constraint`.
#[pyclass(module = "conche", frozen, subclass)]
pub(crate) struct RealExpr(pub(crate) Real);

/// A real variable. `Model.real` makes one.
#[derive(Clone, Serialize, Deserialize)]
#[pyclass(module = "conche", frozen, extends = RealExpr)]
pub(crate) struct RealVar {
    pub(crate) var: conche::RealVar,
    /// Its name, or `_` and its number if it has none.
    #[pyo3(get)]
    pub(crate) name: String,
    /// The least value that it was made with, or `None` if it has no such bound.
    #[pyo3(get)]
    lower: Option<f64>,
    /// The greatest value that it was made with, or `None` if it has no such bound.
    #[pyo3(get)]
    upper: Option<f64>,
}

impl RealVar {
    pub(crate) fn of(model: &conche::ModelData, var: conche::RealVar) -> Self {
        let [lower, upper] = model.real_range(var).map(|end| Some(end.nearest()).filter(|end| end.is_finite()));
        Self { var, name: shown(var.codes(), model.name(var.codes()).unwrap_or_default()), lower, upper }
    }

    pub(crate) fn into_object(self, py: Python<'_>) -> PyResult<Any<'_>> {
        let expr = RealExpr(Real::variable(self.var, self.name.clone()));
        Ok(Bound::new(py, PyClassInitializer::from(expr).add_subclass(self))?.into_any())
    }
}

pub(crate) fn from_real(py: Python<'_>, real: Real) -> PyResult<Any<'_>> {
    Ok(Bound::new(py, RealExpr(real))?.into_any())
}

pub(crate) fn from_number(py: Python<'_>, number: Number) -> PyResult<Any<'_>> {
    match number {
        Number::Int(sum) => from_sum(py, sum),
        Number::Real(real) => from_real(py, real),
    }
}

/// An operator on reals. `swapped` is the method that `other` would have for it.
pub(super) fn arithmetic<'py>(own: &Any<'py>, other: &Any<'py>, swapped: &str) -> PyResult<Any<'py>> {
    let Some(operand) = as_number(other)? else { return on_array(own, swapped, other, EXPECTED) };
    let (own_side, other_side) = (number(own)?.into_real(), operand.into_real());
    let (name, left, right) = match swapped.strip_prefix("__r") {
        Some(name) => (name, own_side, other_side),
        None => (swapped.trim_start_matches('_'), other_side, own_side),
    };
    let operator = match name.trim_end_matches('_') {
        "add" => Binary::PLUS,
        "sub" => Binary::MINUS,
        "mul" => Binary::TIMES,
        "pow" => Binary::POWER,
        "truediv" if right.is_zero() => return Err(PyZeroDivisionError::new_err(format!("{left} is divided by 0"))),
        "truediv" => Binary::OVER,
        _ => return Err(PyTypeError::new_err(format!("// and % take integers, and not {left} and {right}; write /"))),
    };
    from_real(own.py(), left.joined(operator, &right)?)
}

pub(super) fn compare<'py>(own: &Any<'py>, other: &Any<'py>, operator: CompareOp) -> PyResult<Any<'py>> {
    if let Some(right) = as_number(other)? {
        return from_condition(own.py(), Condition::of_reals(&number(own)?.into_real(), operator, &right.into_real())?);
    }
    let swapped = match operator {
        CompareOp::Eq => "__eq__",
        CompareOp::Ne => "__ne__",
        CompareOp::Le => "__ge__",
        CompareOp::Lt => "__gt__",
        CompareOp::Ge => "__le__",
        CompareOp::Gt => "__lt__",
    };
    on_array(own, swapped, other, EXPECTED).map_err(|error| unhidden(own.py(), error))
}

fn variable(object: &Any<'_>) -> Option<conche::RealVar> {
    object.cast::<RealVar>().ok().map(|real| real.get().var)
}

#[pymethods]
impl RealExpr {
    /// These two are as for `Expr`.
    #[classattr]
    fn __array_ufunc__() -> Option<bool> {
        None
    }

    #[classattr]
    fn __pandas_priority__() -> u32 {
        1500
    }

    fn __repr__(&self) -> String {
        self.0.to_string()
    }

    fn __hash__(own: &Bound<'_, Self>) -> u64 {
        variables::hash(own.as_any(), variable(own.as_any()).map(|var| (var.codes(), false)))
    }

    fn __bool__(&self, py: Python<'_>) -> PyResult<bool> {
        Err(no_truth(py, &self.__repr__()))
    }

    fn __richcmp__<'py>(own: &Bound<'py, Self>, other: &Any<'py>, operator: CompareOp) -> PyResult<Any<'py>> {
        match (variable(own.as_any()), operator) {
            (Some(var), CompareOp::Eq) if variable(other) == Some(var) => {
                from_condition(own.py(), Condition::identity(var.eq(var), &own.get().__repr__()))
            }
            _ => compare(own.as_any(), other, operator),
        }
    }

    fn __add__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own.as_any(), other, "__radd__")
    }

    fn __radd__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own.as_any(), other, "__add__")
    }

    fn __sub__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own.as_any(), other, "__rsub__")
    }

    fn __rsub__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own.as_any(), other, "__sub__")
    }

    fn __mul__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own.as_any(), other, "__rmul__")
    }

    fn __rmul__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own.as_any(), other, "__mul__")
    }

    fn __truediv__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own.as_any(), other, "__rtruediv__")
    }

    fn __rtruediv__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own.as_any(), other, "__truediv__")
    }

    fn __pow__<'py>(own: &Bound<'py, Self>, other: &Any<'py>, modulus: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own.as_any(), other, if modulus.is_none() { "__rpow__" } else { "__rmod__" })
    }

    fn __rpow__<'py>(own: &Bound<'py, Self>, other: &Any<'py>, _modulus: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own.as_any(), other, "__pow__")
    }

    fn __neg__<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        from_real(py, self.0.applied(Unary::MINUS)?)
    }

    fn __pos__(own: Bound<'_, Self>) -> Bound<'_, Self> {
        own
    }

    fn __abs__<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        from_real(py, self.0.absolute()?)
    }
}
