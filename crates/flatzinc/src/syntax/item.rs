//! The items of a FlatZinc model, the same for both forms.

use super::value::{List, Value, Var};

/// Predicate declarations are skipped, so they have no item.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item<'a> {
    /// A named constant. Its uses arrive as the value itself.
    #[cfg_attr(not(test), expect(dead_code, reason = "the tests compare the two forms by it"))]
    Parameter(Declaration<'a>, Value<'a>),
    /// A variable, and the constant or earlier variable that it is declared equal to. Its domain holds either way.
    Variable(Declaration<'a>, Var, Option<Value<'a>>),
    /// A named array of constants, variables or both. Its uses arrive as the same list.
    Array(Declaration<'a>, List<'a>),
    Constraint(Constraint<'a>),
    Output(OutputItem<'a>),
    Solve(Solve<'a>),
}

/// What parameters, variables and arrays have in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Declaration<'a> {
    pub(crate) name: &'a str,
    /// `None` if unrestricted. A `FloatSet` for floats; otherwise an `IntSet`: the values of an integer or of a
    /// Boolean (0 and 1), or the possible members of a set. On an array it restricts every element.
    pub(crate) domain: Option<Value<'a>>,
    /// Made by the compiler.
    pub(crate) introduced: bool,
    /// Computed by the constraint annotated with `defines_var` of it.
    pub(crate) defined: bool,
    /// All but those that became the flags above or an [`Item::Output`].
    pub(crate) annotations: List<'a>,
}

/// A call of a predicate. The reader checks neither the name nor the arguments against a signature.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraint<'a> {
    pub(crate) name: &'a str,
    pub(crate) args: List<'a>,
    /// JSON's `defines` is here as `defines_var`.
    pub(crate) annotations: List<'a>,
}

/// A name to print with each solution. It comes some time after the name's declaration.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutputItem<'a> {
    pub(crate) name: &'a str,
    /// A value with a [type](Value::ty), or an array of those.
    pub(crate) value: Value<'a>,
    /// The index range of each dimension, `(1, 0)` if it is empty. None for a scalar.
    pub(crate) dimensions: &'a [(i64, i64)],
}

/// What to search for, and how.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Solve<'a> {
    pub(crate) goal: Goal<Value<'a>>,
    pub(crate) annotations: List<'a>,
}

/// An objective is an integer or a float, variable or constant.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal<T> {
    Satisfy,
    Minimize(T),
    Maximize(T),
}
