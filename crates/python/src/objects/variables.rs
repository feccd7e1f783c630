//! The classes of integer and Boolean variables.

use std::hash::{DefaultHasher, Hash, Hasher};

use conche::MAX_VALUE;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Any, Constraint, Expr, Value, from_condition};
use crate::formula::{Condition, Sum};

/// An integer variable. `Model.int` makes one.
#[pyclass(module = "conche", frozen, extends = Expr)]
pub(crate) struct IntVar {
    pub(crate) var: conche::IntVar,
    pub(crate) bounds: (i64, i64),
}

/// A Boolean variable or its negation. `Model.bool` makes one.
#[pyclass(module = "conche", frozen, extends = Constraint)]
pub(crate) struct BoolVar;

/// A variable with what its model says of it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Declared {
    pub(crate) var: conche::IntVar,
    pub(crate) name: String,
    pub(crate) bounds: (i64, i64),
}

impl Declared {
    pub(crate) fn of(model: &conche::ModelData, var: conche::IntVar) -> Self {
        let name = shown(var, model.name(var).unwrap_or_default());
        Self { var, name, bounds: model.variables()[var.index()].bounds }
    }

    pub(crate) fn into_int(self, py: Python<'_>) -> PyResult<Any<'_>> {
        let Self { var, name, bounds } = self;
        let expr = Expr(Value::Sum(Sum::operand(var.into(), name, bounds.0 >= 0)));
        Ok(Bound::new(py, PyClassInitializer::from(expr).add_subclass(IntVar { var, bounds }))?.into_any())
    }

    /// A model does not tell a Boolean from an integer of 0 or 1, and a Boolean can serve as both.
    pub(crate) fn into_int_or_bool<'py>(self, py: Python<'py>, model: &conche::ModelData) -> PyResult<Any<'py>> {
        match model.as_bool(self.var) {
            Some(b) if self.bounds == (0, 1) => from_condition(py, Condition::new(b, self.name)),
            _ => self.into_int(py),
        }
    }
}

/// The name of a variable, or its number if it has none.
pub(crate) fn shown(var: conche::IntVar, name: &str) -> String {
    if name.is_empty() { format!("_{}", var.index()) } else { name.to_owned() }
}

/// The variable that `expr` is, and whether it is negated.
pub(super) fn key(expr: &Bound<'_, Expr>) -> Option<(conche::IntVar, bool)> {
    match &expr.get().0 {
        Value::Sum(_) => Some((expr.cast::<IntVar>().ok()?.get().var, false)),
        Value::Condition(condition) => condition.as_bool().map(|b| (b.var(), b.is_negated())),
    }
}

/// Two objects for one variable, as unpickling makes, are one key of a dict. Anything else is a key by itself.
pub(super) fn hash(object: &Any<'_>, key: Option<(conche::IntVar, bool)>) -> u64 {
    let Some((var, is_negated)) = key else { return object.as_ptr().addr().rotate_right(4) as u64 };
    // Variables of two models must not collide, since comparing them would not give a truth value.
    let mut hasher = DefaultHasher::new();
    (var.mark(), var.index(), is_negated).hash(&mut hasher);
    hasher.finish()
}

#[pymethods]
impl IntVar {
    /// Its name, or `_` and its number if it has none.
    #[getter]
    fn name(own: &Bound<'_, Self>) -> String {
        own.as_super().get().sum().to_string()
    }

    /// The least value that it was made with, or `None` if it has no such bound.
    #[getter]
    fn lower(&self) -> Option<i64> {
        (self.bounds.0 >= -MAX_VALUE).then_some(self.bounds.0)
    }

    /// The greatest value that it was made with, or `None` if it has no such bound.
    #[getter]
    fn upper(&self) -> Option<i64> {
        (self.bounds.1 <= MAX_VALUE).then_some(self.bounds.1)
    }
}

#[pymethods]
impl BoolVar {
    /// Its name, or `_` and its number if it has none. That of a negation begins with `~`.
    #[getter]
    fn name(own: &Bound<'_, Self>) -> String {
        own.as_super().as_super().get().__repr__()
    }

    /// It is 0.
    #[getter]
    fn lower(&self) -> i64 {
        0
    }

    /// It is 1.
    #[getter]
    fn upper(&self) -> i64 {
        1
    }
}
