//! The arguments of a constraint or an annotation, each read as the type that it must have.

use conche::{Constraint, Expr, IntSet};

use super::{Cause, Operand};
use crate::syntax::{List, Type, Value};

/// An integer or a Boolean as a number, constant or variable.
pub(super) fn number(operands: &[Operand], value: Value<'_>) -> Result<Expr, Cause> {
    match value {
        Value::Int(constant) => Ok(constant.into()),
        Value::Bool(constant) => Ok(i64::from(constant).into()),
        Value::Var(var) if let Some(var) = operands[var.index()].int() => Ok(var.into()),
        other => Err(format!("expected an integer, found {}", other.describe())),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Args<'a> {
    pub(super) operands: &'a [Operand],
    list: List<'a>,
    len: usize,
}

impl<'a> Args<'a> {
    pub(super) fn new(operands: &'a [Operand], list: List<'a>) -> Self {
        Self { operands, list, len: list.len() }
    }

    pub(super) fn len(self) -> usize {
        self.len
    }

    /// The same arguments less the last, which is the Boolean of a reification.
    pub(super) fn split_last(self) -> Result<(Self, Constraint), Cause> {
        let last = self.len.checked_sub(1).ok_or("it has no arguments")?;
        Ok((Self { len: last, ..self }, self.bool(last)?))
    }

    /// Checks that there are `count` arguments.
    pub(super) fn of(self, count: usize) -> Result<Self, Cause> {
        if self.len == count {
            return Ok(self);
        }
        Err(format!("expected {} arguments, found {}", count + self.list.len() - self.len, self.list.len()))
    }

    pub(super) fn value(self, place: usize) -> Result<Value<'a>, Cause> {
        self.list.get(place).ok_or_else(|| format!("argument {} is missing", place + 1))
    }

    /// Reads one value with `read`, which gives nothing for another type than `wanted`.
    #[inline]
    pub(super) fn scalar<T>(
        self,
        place: usize,
        wanted: &str,
        read: impl Fn(Value<'a>) -> Option<T>,
    ) -> Result<T, Cause> {
        let value = self.value(place)?;
        read(value).ok_or_else(|| format!("argument {} must be {wanted}, but is {}", place + 1, value.describe()))
    }

    /// Reads an array with `read`. The types are checked first, so that the elements need no buffer.
    #[inline]
    pub(super) fn array<T>(
        self,
        place: usize,
        wanted: &str,
        read: impl Fn(Value<'a>) -> Option<T>,
    ) -> Result<impl ExactSizeIterator<Item = T>, Cause> {
        let list =
            self.scalar(place, "an array", |value| if let Value::Array(list) = value { Some(list) } else { None })?;
        if let Some(wrong) = list.iter().find(|&element| read(element).is_none()) {
            return Err(format!(
                "each element of argument {} must be {wanted}, but one is {}",
                place + 1,
                wrong.describe()
            ));
        }
        Ok(list.iter().map(move |element| read(element).expect("the types were checked")))
    }

    #[inline]
    fn as_number(self, ty: Type, value: Value<'_>) -> Option<Expr> {
        (value.ty() == Some(ty)).then(|| number(self.operands, value).ok())?
    }

    #[inline]
    fn as_bool(self, value: Value<'_>) -> Option<Constraint> {
        match value {
            Value::Bool(constant) => Some(Constraint::constant(constant)),
            Value::Var(var) if let Operand::Bool(b) = self.operands[var.index()] => Some(b.into()),
            _ => None,
        }
    }

    pub(super) fn int(self, place: usize) -> Result<Expr, Cause> {
        self.scalar(place, "an integer", |value| self.as_number(Type::Int, value))
    }

    pub(super) fn ints(self, place: usize) -> Result<impl ExactSizeIterator<Item = Expr>, Cause> {
        self.array(place, "an integer", move |value| self.as_number(Type::Int, value))
    }

    /// A Boolean as 0 or 1.
    pub(super) fn bit(self, place: usize) -> Result<Expr, Cause> {
        self.scalar(place, "a Boolean", |value| self.as_number(Type::Bool, value))
    }

    pub(super) fn bits(self, place: usize) -> Result<impl ExactSizeIterator<Item = Expr>, Cause> {
        self.array(place, "a Boolean", move |value| self.as_number(Type::Bool, value))
    }

    pub(super) fn bool(self, place: usize) -> Result<Constraint, Cause> {
        self.scalar(place, "a Boolean", |value| self.as_bool(value))
    }

    pub(super) fn bools(self, place: usize) -> Result<impl ExactSizeIterator<Item = Constraint>, Cause> {
        self.array(place, "a Boolean", move |value| self.as_bool(value))
    }

    pub(super) fn constant(self, place: usize) -> Result<i64, Cause> {
        self.scalar(place, "an integer constant", as_constant)
    }

    pub(super) fn constants(self, place: usize) -> Result<impl ExactSizeIterator<Item = i64>, Cause> {
        self.array(place, "an integer constant", as_constant)
    }

    pub(super) fn int_set(self, place: usize) -> Result<IntSet, Cause> {
        let read = |value| if let Value::IntSet(ranges) = value { Some(super::int_set(ranges)) } else { None };
        self.scalar(place, "a constant set of integers", read)
    }
}

fn as_constant(value: Value<'_>) -> Option<i64> {
    if let Value::Int(constant) = value { Some(constant) } else { None }
}
