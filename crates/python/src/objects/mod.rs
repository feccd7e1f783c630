//! The classes of expressions and constraints, with their operators. Their doc comments are Python's docstrings.

mod convert;

use conche::Constraint as Rule;
use pyo3::basic::CompareOp;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

pub(crate) use self::convert::{Any, MAX_ITEMS, bounds, condition, each, fields, integer, sum, values};
use self::convert::{as_condition, as_sum, is_inverted_bool, wrong_type};
use crate::formula::{Condition, Rounding, Sum, text};

enum Value {
    Sum(Sum),
    Condition(Condition),
}

/// An integer value that depends on variables.
///
/// Build one with `+`, `-`, `*`, `//`, `%`, `**` and `abs`, which mean what they do on Python's integers. A comparison
/// of two gives a `Constraint`.
#[pyclass(module = "conche", frozen, subclass)]
pub(crate) struct Expr(Value);

/// An integer variable. `Model.int` makes one.
#[pyclass(module = "conche", frozen, extends = Expr)]
pub(crate) struct IntVar;

/// A condition on variables. It does nothing until it is posted.
///
/// Combine constraints with `&`, `|`, `^`, `~`, `==` and `implies`. In arithmetic, one counts as 1 where it holds and
/// as 0 where it does not.
#[pyclass(module = "conche", frozen, subclass, extends = Expr)]
pub(crate) struct Constraint;

/// A Boolean variable or its negation. `Model.bool` makes one.
#[pyclass(module = "conche", frozen, extends = Constraint)]
pub(crate) struct BoolVar;

pub(crate) fn from_sum(py: Python<'_>, sum: Sum) -> PyResult<Any<'_>> {
    Ok(Bound::new(py, Expr(Value::Sum(sum)))?.into_any())
}

pub(crate) fn from_var<'py>(py: Python<'py>, var: conche::IntVar, name: &str, least: i64) -> PyResult<Any<'py>> {
    let sum = Sum::operand(var.into(), shown(var, name), least >= 0);
    Ok(Bound::new(py, PyClassInitializer::from(Expr(Value::Sum(sum))).add_subclass(IntVar))?.into_any())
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

/// The name of a variable, or its number if it has none.
pub(crate) fn shown(var: conche::IntVar, name: &str) -> String {
    if name.is_empty() { format!("_{}", var.index()) } else { name.to_owned() }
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
        None => on_array(own.as_any(), swapped, other, "an integer or an expression"),
    }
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
    fn sum(&self) -> &Sum {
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

    fn __hash__(own: &Bound<'_, Self>) -> usize {
        own.as_ptr().addr().rotate_right(4)
    }

    fn __copy__(own: Bound<'_, Self>) -> Bound<'_, Self> {
        own
    }

    fn __deepcopy__<'py>(own: Bound<'py, Self>, _memo: &Any<'py>) -> Bound<'py, Self> {
        own
    }

    fn __bool__(&self, py: Python<'_>) -> PyResult<bool> {
        let error = PyTypeError::new_err(format!(
            "`{}` has no truth value until the model is solved. Write (a <= x) & (x <= b) for a <= x <= b; \
             &, | and ~ for and, or and not; c.implies(d) or conche.if_else for if; x.is_in(values) for in; \
             conche.min, max, all_of and any_of for Python's min, max, all and any; \
             conche.Array(xs) to compare a NumPy array of expressions; and solution[x] for a value",
            self.__repr__()
        ));
        Err(unhidden(py, error))
    }

    fn __index__(&self) -> PyResult<i64> {
        Err(PyTypeError::new_err(format!(
            "`{}` has no value until the model is solved. Write conche.element(i, xs) for xs[i], \
             and solution[x] for a value",
            self.__repr__()
        )))
    }

    fn __richcmp__<'py>(own: &Bound<'py, Self>, other: &Any<'py>, operator: CompareOp) -> PyResult<Any<'py>> {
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
        let Some(right) = as_sum(other)? else {
            let swapped = match operator {
                CompareOp::Eq => "__eq__",
                CompareOp::Ne => "__ne__",
                CompareOp::Le => "__ge__",
                CompareOp::Lt => "__gt__",
                CompareOp::Ge => "__le__",
                CompareOp::Gt => "__lt__",
            };
            let compared = on_array(own.as_any(), swapped, other, "an integer or an expression");
            return compared.map_err(|error| unhidden(own.py(), error));
        };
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

    fn __truediv__(&self, _other: &Any<'_>) -> PyResult<()> {
        Err(PyTypeError::new_err("Conche has only integers: write // to round down, or multiply the other side"))
    }

    fn __rtruediv__(&self, other: &Any<'_>) -> PyResult<()> {
        self.__truediv__(other)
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

    fn __invert__<'py>(own: &Bound<'py, Self>) -> PyResult<Any<'py>> {
        from_condition(own.py(), condition(own.as_any())?.negated())
    }
}
