//! The classes of expressions and constraints, with their operators. Their doc comments are Python's docstrings.

mod convert;
mod real;
mod variables;

use conche::Constraint as Rule;
use conche::saved::STRENGTHS;
use pyo3::basic::CompareOp;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

pub(crate) use self::convert::{
    Any, MAX_ITEMS, bounds, condition, each, fields, integer, number, sum, values, wrong_type,
};
use self::convert::{as_condition, as_sum, is_inverted_bool};
pub(crate) use self::real::{RealExpr, RealVar, from_number, from_real};
pub(crate) use self::variables::{BoolVar, Declared, IntVar, shown};
use crate::errors::mistake;
use crate::formula::{Condition, Rounding, Sum, text};

pub(crate) enum Value {
    Sum(Sum),
    Condition(Condition),
}

/// An integer value that depends on variables.
///
/// Build one with `+`, `-`, `*`, `//`, `%`, `**` and `abs`, which mean what they do on Python's integers. A comparison
/// of two gives a `Constraint`. With `/` or with a decimal, the result is a `RealExpr`.
#[pyclass(module = "conche", frozen, subclass)]
pub(crate) struct Expr(pub(crate) Value);

/// A condition on variables. It does nothing until it is posted.
///
/// Combine constraints with `&`, `|`, `^`, `~`, `==` and `implies`. In arithmetic, one counts as 1 where it holds and
/// as 0 where it does not.
#[pyclass(module = "conche", frozen, subclass, extends = Expr)]
pub(crate) struct Constraint;

pub(crate) fn from_sum(py: Python<'_>, sum: Sum) -> PyResult<Any<'_>> {
    Ok(Bound::new(py, Expr(Value::Sum(sum)))?.into_any())
}

pub(crate) fn from_condition(py: Python<'_>, condition: Condition) -> PyResult<Any<'_>> {
    let is_bool = condition.as_bool().is_some();
    let constraint = PyClassInitializer::from(Expr(Value::Condition(condition))).add_subclass(Constraint);
    Ok(if is_bool {
        Bound::new(py, constraint.add_subclass(BoolVar))?.into_any()
    } else {
        Bound::new(py, constraint)?.into_any()
    })
}

/// An operator whose other operand is no scalar. An array takes it over, by its `method` for the swapped operands.
fn on_array<'py>(own: &Any<'py>, method: &str, other: &Any<'py>, expected: &str) -> PyResult<Any<'py>> {
    if !other.hasattr("__array__")? || !other.getattr("shape").and_then(|shape| shape.is_truthy()).unwrap_or(false) {
        return Err(wrong_type(expected, other));
    }
    own.py().import("conche")?.getattr("Array")?.call1((other,))?.call_method1(method, (own,))
}

/// The error of a comparison, or one that pandas does not hide if it is the caller.
fn unhidden(py: Python<'_>, error: PyErr) -> PyErr {
    if !error.is_instance_of::<PyTypeError>(py) {
        return error;
    }
    let checked = py.import("conche._pandas").and_then(|module| module.call_method0("check_caller"));
    checked.err().unwrap_or(error)
}

fn arithmetic<'py>(
    own: &Bound<'py, Expr>,
    other: &Any<'py>,
    swapped: &str,
    apply: fn(&Sum, &Sum) -> PyResult<Sum>,
) -> PyResult<Any<'py>> {
    match as_sum(other)? {
        Some(other) => from_sum(own.py(), apply(own.get().sum(), &other)?),
        None => real::arithmetic(own.as_any(), other, swapped),
    }
}

/// The error of asking for the truth of what prints as `text`.
fn no_truth(py: Python<'_>, text: &str) -> PyErr {
    let error = PyTypeError::new_err(format!(
        "`{text}` has no truth value until the model is solved. Write (a <= x) & (x <= b) for a <= x <= b; \
         &, | and ~ for and, or and not; c.implies(d) or conche.if_else for if; x.is_in(values) for in; \
         conche.min, max, all_of and any_of for Python's min, max, all and any; \
         conche.Array(xs) to compare a NumPy array of expressions; and solution[x] for a value",
    ));
    unhidden(py, error)
}

fn logic<'py>(
    own: &Any<'py>,
    other: &Any<'py>,
    swapped: &str,
    apply: fn(&Condition, &Condition) -> PyResult<Condition>,
) -> PyResult<Any<'py>> {
    match (as_condition(own)?, as_condition(other)?) {
        (Some(left), Some(right)) => from_condition(own.py(), apply(&left, &right)?),
        (Some(_), None) if as_sum(other)?.is_none() => on_array(own, swapped, other, "a constraint"),
        (Some(_), None) if is_inverted_bool(other) => Err(wrong_type("a constraint or a Boolean", other)),
        _ => Err(PyTypeError::new_err(
            "&, | and ^ join constraints, and bind tighter than comparisons: write (x < 3) | (y > 4), with parentheses",
        )),
    }
}

impl Expr {
    pub(crate) fn sum(&self) -> &Sum {
        match &self.0 {
            Value::Sum(sum) => sum,
            Value::Condition(condition) => condition.number(),
        }
    }
}

#[pymethods]
impl Expr {
    /// Makes NumPy leave `array <= x` and `numpy.int64(3) <= x` to us. It would ask each result for its truth.
    #[classattr]
    fn __array_ufunc__() -> Option<bool> {
        None
    }

    /// Outranks the arrays behind pandas's nullable and categorical columns, which would call it unequal to each item.
    #[classattr]
    fn __pandas_priority__() -> u32 {
        1500
    }

    /// The constraint that it is one of `values`.
    fn is_in<'py>(&self, values: &Any<'py>) -> PyResult<Any<'py>> {
        let set = convert::values(values)?;
        let text = text!("{} in {set}", self.sum());
        from_condition(values.py(), Condition::new(self.sum().expr().is_in(set), format!("({text})")))
    }

    fn __repr__(&self) -> String {
        match &self.0 {
            Value::Sum(sum) => text!("{sum}"),
            Value::Condition(condition) => condition.text().to_owned(),
        }
    }

    fn __hash__(own: &Bound<'_, Self>) -> u64 {
        variables::hash(own.as_any(), variables::key(own))
    }

    fn __copy__(own: Bound<'_, Self>) -> Bound<'_, Self> {
        own
    }

    fn __deepcopy__<'py>(own: Bound<'py, Self>, _memo: &Any<'py>) -> Bound<'py, Self> {
        own
    }

    fn __bool__(&self, py: Python<'_>) -> PyResult<bool> {
        match &self.0 {
            Value::Condition(condition) if condition.is_identity() => Ok(true),
            _ => Err(no_truth(py, &self.__repr__())),
        }
    }

    fn __index__(&self) -> PyResult<i64> {
        Err(PyTypeError::new_err(format!(
            "`{}` has no value until the model is solved. Write conche.element(i, xs) for xs[i], \
             and solution[x] for a value",
            self.__repr__()
        )))
    }

    fn __richcmp__<'py>(own: &Bound<'py, Self>, other: &Any<'py>, operator: CompareOp) -> PyResult<Any<'py>> {
        if matches!(operator, CompareOp::Eq)
            && let Some(key) = variables::key(own)
            && other.cast::<Self>().is_ok_and(|other| variables::key(other) == Some(key))
        {
            return from_condition(own.py(), Condition::identity(key.0.eq(key.0), &own.get().__repr__()));
        }
        if let (Value::Condition(left), CompareOp::Eq | CompareOp::Ne) = (&own.get().0, operator)
            && let Ok(Value::Condition(right)) = other.cast::<Self>().map(|other| &other.get().0)
        {
            let joined = match operator {
                CompareOp::Eq => left.joined("==", right, Rule::iff),
                _ => left.joined("!=", right, Rule::xor),
            };
            return from_condition(own.py(), joined?);
        }
        if matches!(own.get().0, Value::Condition(_)) && is_inverted_bool(other) {
            let error = wrong_type("a value that a Boolean can have", other);
            return Err(unhidden(own.py(), error));
        }
        let Some(right) = as_sum(other)? else { return real::compare(own.as_any(), other, operator) };
        from_condition(own.py(), Condition::comparison(own.get().sum(), operator, &right))
    }

    fn __add__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__radd__", Sum::plus)
    }

    fn __radd__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__add__", Sum::plus)
    }

    fn __sub__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__rsub__", Sum::minus)
    }

    fn __rsub__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__sub__", |y, x| x.minus(y))
    }

    fn __mul__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__rmul__", Sum::times)
    }

    fn __rmul__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__mul__", Sum::times)
    }

    fn __floordiv__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__rfloordiv__", |x, y| x.quotient(y, Rounding::Down))
    }

    fn __rfloordiv__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__floordiv__", |y, x| x.quotient(y, Rounding::Down))
    }

    fn __mod__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__rmod__", |x, y| x.remainder(y, Rounding::Down))
    }

    fn __rmod__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__mod__", |y, x| x.remainder(y, Rounding::Down))
    }

    fn __pow__<'py>(own: &Bound<'py, Self>, other: &Any<'py>, modulus: &Any<'py>) -> PyResult<Any<'py>> {
        if !modulus.is_none() {
            return Err(PyTypeError::new_err("pow takes no modulus here; write x**n % m"));
        }
        arithmetic(own, other, "__rpow__", Sum::power)
    }

    fn __rpow__<'py>(own: &Bound<'py, Self>, other: &Any<'py>, _modulus: &Any<'py>) -> PyResult<Any<'py>> {
        arithmetic(own, other, "__pow__", |y, x| x.power(y))
    }

    fn __truediv__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        real::arithmetic(own.as_any(), other, "__rtruediv__")
    }

    fn __rtruediv__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        real::arithmetic(own.as_any(), other, "__truediv__")
    }

    fn __neg__<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        from_sum(py, self.sum().scaled(-1)?)
    }

    fn __pos__(own: Bound<'_, Self>) -> Bound<'_, Self> {
        own
    }

    fn __abs__<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        from_sum(py, Sum::operand(self.sum().expr().abs(), text!("abs({})", self.sum()), true))
    }

    // The logical operators are here and not on `Constraint`, so that `x < 3 | y > 4` is told what it lacks.

    fn __and__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        logic(own.as_any(), other, "__rand__", |a, b| a.joined("&", b, Rule::and))
    }

    fn __rand__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        logic(own.as_any(), other, "__and__", |b, a| a.joined("&", b, Rule::and))
    }

    fn __or__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        logic(own.as_any(), other, "__ror__", |a, b| a.joined("|", b, Rule::or))
    }

    fn __ror__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        logic(own.as_any(), other, "__or__", |b, a| a.joined("|", b, Rule::or))
    }

    fn __xor__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        logic(own.as_any(), other, "__rxor__", |a, b| a.joined("^", b, Rule::xor))
    }

    fn __rxor__<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        logic(own.as_any(), other, "__xor__", |b, a| a.joined("^", b, Rule::xor))
    }
}

#[pymethods]
impl Constraint {
    /// The constraint that `other` holds wherever this one does. With an array, it gives an array of such constraints.
    fn implies<'py>(own: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        match as_condition(other)? {
            Some(other) => from_condition(own.py(), condition(own.as_any())?.implies(&other)?),
            None => on_array(own.as_any(), "_implied_by", other, "a constraint or a Boolean"),
        }
    }

    /// The same constraint, propagated as strongly as `strength` says: "value", "bounds" or "domain".
    fn with_strength<'py>(own: &Bound<'py, Self>, strength: &str) -> PyResult<Any<'py>> {
        let strength = STRENGTHS.case(strength).map_err(|refusal| mistake(refusal.to_string()))?;
        from_condition(own.py(), condition(own.as_any())?.with_strength(strength))
    }

    fn __invert__<'py>(own: &Bound<'py, Self>) -> PyResult<Any<'py>> {
        from_condition(own.py(), condition(own.as_any())?.negated())
    }
}
