//! Reading Python's values: numbers, expressions, constraints, and collections of them.

use conche::{IntSet, MAX_VALUE};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyRange, PyRangeMethods};

use super::{Expr, RealExpr, Value};
use crate::errors::mistake;
use crate::formula::{Condition, Number, Real, Sum, text};

/// The most items of a collection. Rust aborts when memory runs out, so an endless iterator must be refused sooner.
pub(crate) const MAX_ITEMS: usize = 1 << 25;

pub(crate) type Any<'py> = Bound<'py, PyAny>;

/// Whether it is what Python makes of `~False` or `~True`.
pub(super) fn is_inverted_bool(value: &Any<'_>) -> bool {
    value.is_exact_instance_of::<PyInt>() && matches!(value.extract::<i64>(), Ok(-2 | -1))
}

pub(crate) fn wrong_type(expected: &str, found: &Any<'_>) -> PyErr {
    let kind = found.get_type().name().map_or_else(|_| "object".into(), |name| name.to_string());
    let shown = found.repr().map_or_else(|_| String::new(), |shown| text!("{shown}"));
    let is_float = !found.is_instance_of::<PyInt>() && kind.starts_with("float");
    let advice = if kind == "NAType" || is_float && found.extract().is_ok_and(f64::is_nan) {
        "; a value is missing, so drop it or fill it in"
    } else if is_float || found.is_instance_of::<RealExpr>() {
        "; only whole numbers go here, so scale and round it"
    } else if is_inverted_bool(found) {
        "; ~ on a plain bool gives -1 or -2, so write `not flag` for ~flag"
    } else {
        ""
    };
    PyTypeError::new_err(format!("expected {expected}, but got the {kind} {shown}{advice}"))
}

/// A `bool`, or NumPy's, which is no integer to Python.
fn as_bool(value: &Any<'_>) -> PyResult<Option<bool>> {
    let is_bool = value.is_instance_of::<PyBool>()
        || matches!(value.get_type().fully_qualified_name()?.to_str()?, "numpy.bool" | "numpy.bool_");
    is_bool.then(|| value.is_truthy()).transpose()
}

/// A float of any library, a fraction or a decimal. An array of one number is none, though it converts to one.
fn as_float(value: &Any<'_>) -> PyResult<Option<f64>> {
    if let Ok(float) = value.cast::<PyFloat>() {
        return Ok(Some(float.value()));
    }
    let numbers = value.py().import("numbers")?;
    let is_one = |kind: &str| value.is_instance(&numbers.getattr(kind)?);
    let is_real = is_one("Number")? && !is_one("Integral")? && (is_one("Real")? || !is_one("Complex")?);
    if is_real && is_float(value)? {
        // A narrow one means the decimal that it prints as, which is not the one that it widens to.
        return Ok(value.str()?.to_str()?.parse().ok());
    }
    is_real.then(|| value.extract()).transpose()
}

fn is_float(value: &Any<'_>) -> PyResult<bool> {
    Ok(value.get_type().name()?.to_str()?.starts_with("float"))
}

fn as_integer(value: &Any<'_>) -> PyResult<Option<i64>> {
    if !value.is_instance_of::<PyInt>()
        && let Some(truth) = as_bool(value)?
    {
        return Ok(Some(truth.into()));
    }
    match value.extract::<i64>() {
        Ok(number) if (-MAX_VALUE..=MAX_VALUE).contains(&number) => Ok(Some(number)),
        Err(error) if error.is_instance_of::<PyTypeError>(value.py()) => {
            let whole = as_float(value)?.filter(|float| float.fract() == 0.0 && float.abs() < MAX_VALUE as f64);
            if whole.is_none() || is_float(value)? {
                return Ok(whole.map(|float| float as i64));
            }
            // A decimal or a fraction may have more digits than a float.
            let truncated = value.call_method0("__trunc__")?;
            truncated.eq(value)?.then(|| integer(&truncated)).transpose()
        }
        Err(error) if !error.is_instance_of::<PyOverflowError>(value.py()) => Err(error),
        _ => {
            let shown = value.str().map_or_else(|_| "a number".into(), |shown| text!("{shown}"));
            Err(PyOverflowError::new_err(format!("{shown} is out of range: integers lie within ±(2**62 - 1)")))
        }
    }
}

pub(super) fn as_sum(value: &Any<'_>) -> PyResult<Option<Sum>> {
    match value.cast::<Expr>() {
        Ok(expr) => Ok(Some(expr.get().sum().clone())),
        Err(_) => Ok(as_integer(value)?.map(Sum::constant)),
    }
}

pub(super) fn as_number(value: &Any<'_>) -> PyResult<Option<Number>> {
    if let Ok(real) = value.cast::<RealExpr>() {
        return Ok(Some(Number::Real(real.get().0.clone())));
    }
    Ok(match as_sum(value)? {
        Some(sum) => Some(Number::Int(sum)),
        None => as_float(value)?.filter(|float| float.is_finite()).map(Real::constant).map(Number::Real),
    })
}

pub(crate) fn number(value: &Any<'_>) -> PyResult<Number> {
    as_number(value)?.ok_or_else(|| wrong_type("a finite number or an expression", value))
}

pub(super) fn as_condition(value: &Any<'_>) -> PyResult<Option<Condition>> {
    match value.cast::<Expr>().map(|expr| &expr.get().0) {
        Ok(Value::Condition(condition)) => Ok(Some(condition.clone())),
        Ok(Value::Sum(_)) => Ok(None),
        Err(_) => Ok(as_bool(value)?.map(Condition::constant)),
    }
}

pub(crate) fn integer(value: &Any<'_>) -> PyResult<i64> {
    as_integer(value)?.ok_or_else(|| wrong_type("an integer", value))
}

pub(crate) fn sum(value: &Any<'_>) -> PyResult<Sum> {
    as_sum(value)?.ok_or_else(|| wrong_type("an integer or an expression", value))
}

pub(crate) fn condition(value: &Any<'_>) -> PyResult<Condition> {
    as_condition(value)?.ok_or_else(|| wrong_type("a constraint or a Boolean", value))
}

/// Reads each item of an iterable.
pub(crate) fn each<'py, T>(items: &Any<'py>, read: impl Fn(&Any<'py>) -> PyResult<T>) -> PyResult<Vec<T>> {
    let iterator = items.try_iter().map_err(|_| wrong_type("a collection", items))?;
    let too_many = || mistake(format!("a collection may have at most {MAX_ITEMS} items"));
    if items.len().is_ok_and(|len| len > MAX_ITEMS) {
        return Err(too_many());
    }
    let mut all = Vec::new();
    for item in iterator {
        if all.len() == MAX_ITEMS {
            return Err(too_many());
        }
        all.push(read(&item?)?);
    }
    Ok(all)
}

/// Reads a row of exactly `N` items, which an error calls `what`.
pub(crate) fn fields<'py, const N: usize>(row: &Any<'py>, what: &str) -> PyResult<[Any<'py>; N]> {
    let items = row.try_iter().map_err(|_| wrong_type(what, row))?.take(N + 1).collect::<PyResult<Vec<_>>>()?;
    items.try_into().map_err(|_| wrong_type(what, row))
}

/// A set of integers. A `range` of any length takes constant time, unless it has a step.
pub(crate) fn values(items: &Any<'_>) -> PyResult<IntSet> {
    if let Ok(range) = items.cast::<PyRange>()
        && range.step().is_ok_and(|step| step == 1)
        && range.is_truthy()?
    {
        return Ok((integer(&items.get_item(0)?)?..=integer(&items.get_item(-1)?)?).into());
    }
    let members = items.py().import("conche._arguments")?.call_method1("members", (items,))?;
    Ok(each(&members, integer)?.into())
}

/// Two inclusive bounds, of which `None` is no bound.
pub(crate) fn bounds(lower: &Any<'_>, upper: &Any<'_>) -> PyResult<(i64, i64)> {
    let bound = |end: &Any<'_>, open: i64| if end.is_none() { Ok(open) } else { integer(end) };
    Ok((bound(lower, i64::MIN)?, bound(upper, i64::MAX)?))
}
