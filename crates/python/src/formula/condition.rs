//! Constraints with their text, and the ways to combine them.

use std::fmt::{self, Display};
use std::sync::{Arc, OnceLock};

use conche::{BoolVar, Constraint};
use pyo3::PyResult;
use pyo3::basic::CompareOp;

use super::{Sum, list, text};
use crate::errors::mistake;

/// The most parts of a combination. Each use of a part copies it, so reusing a result in a loop doubles the size.
const MOST_PARTS: usize = 1 << 22;

#[derive(Clone, derive_more::Display)]
#[display("{}", _0.text)]
pub(crate) struct Condition(Arc<Inner>);

struct Inner {
    constraint: Constraint,
    text: String,
    /// The operator at the top of its text, if that is between two operands.
    operator: Option<&'static str>,
    parts: usize,
    /// Kept, so that all its uses as a number share one hidden variable.
    number: OnceLock<Sum>,
}

impl Condition {
    fn build(constraint: Constraint, text: String, operator: Option<&'static str>, parts: usize) -> Self {
        Self(Arc::new(Inner { constraint, text, operator, parts, number: OnceLock::new() }))
    }

    /// A variable or a call, which prints as `text`.
    pub(crate) fn new(constraint: impl Into<Constraint>, text: String) -> Self {
        Self::build(constraint.into(), text, None, 1)
    }

    pub(crate) fn constant(holds: bool) -> Self {
        let never = Constraint::any(Vec::<Constraint>::new());
        if holds { Self::new(!never, "True".into()) } else { Self::new(never, "False".into()) }
    }

    pub(crate) fn comparison(left: &Sum, operator: CompareOp, right: &Sum) -> Self {
        let (x, y) = (left.expr(), right.expr());
        let (constraint, symbol) = match operator {
            CompareOp::Eq => (x.eq(y), "=="),
            CompareOp::Ne => (x.ne(y), "!="),
            CompareOp::Le => (x.le(y), "<="),
            CompareOp::Lt => (x.lt(y), "<"),
            CompareOp::Ge => (x.ge(y), ">="),
            CompareOp::Gt => (x.gt(y), ">"),
        };
        Self::build(constraint, text!("{left} {symbol} {right}"), Some(symbol), 1)
    }

    pub(crate) fn constraint(&self) -> Constraint {
        self.0.constraint.clone()
    }

    pub(crate) fn text(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn as_bool(&self) -> Option<BoolVar> {
        self.0.constraint.kind().as_bool()
    }

    /// 1 where it holds, and 0 where it does not.
    pub(crate) fn number(&self) -> &Sum {
        self.0.number.get_or_init(|| Sum::operand(self.constraint().into(), text!("{}", self.within("")), true))
    }

    /// Its text as an operand of `operator`.
    fn within(&self, operator: &str) -> impl Display {
        let is_bare = self.0.operator.is_none_or(|own| own == operator && matches!(own, "&" | "|" | "^"));
        fmt::from_fn(move |f| if is_bare { self.fmt(f) } else { write!(f, "({self})") })
    }

    pub(crate) fn negated(&self) -> Self {
        Self::build(!self.constraint(), text!("~{}", self.within("~")), None, self.0.parts)
    }

    pub(crate) fn joined(
        &self,
        symbol: &'static str,
        other: &Self,
        join: fn(Constraint, Constraint) -> Constraint,
    ) -> PyResult<Self> {
        let (parts, text) = (size([self, other])?, text!("{} {symbol} {}", self.within(symbol), other.within(symbol)));
        Ok(Self::build(join(self.constraint(), other.constraint()), text, Some(symbol), parts))
    }

    pub(crate) fn implies(&self, other: &Self) -> PyResult<Self> {
        let text = if self.text().starts_with('~') {
            text!("({self}).implies({other})")
        } else {
            text!("{}.implies({other})", self.within("."))
        };
        let parts = size([self, other])?;
        Ok(Self::build(self.constraint().implies(other.constraint()), text, None, parts))
    }

    /// What `combine` makes of `parts`, which prints as a call of `name`.
    pub(crate) fn combined(name: &str, parts: &[Self], combine: fn(Vec<Constraint>) -> Constraint) -> PyResult<Self> {
        if let [only] = parts {
            return Ok(only.clone());
        }
        // A flat list is no larger than the user made it, so only combinations within it are limited.
        let size = parts.iter().map(|part| part.0.parts).filter(|&size| size > 1).sum::<usize>();
        let constraint = checked(size).map(|_| combine(parts.iter().map(Self::constraint).collect()))?;
        Ok(Self::build(constraint, text!("{name}({})", list(parts)), None, size + parts.len()))
    }
}

fn size(pair: [&Condition; 2]) -> PyResult<usize> {
    checked(pair[0].0.parts + pair[1].0.parts)
}

fn checked(parts: usize) -> PyResult<usize> {
    let advice = "give a part that is used several times a Boolean of its own, with post(b == part)";
    if parts > MOST_PARTS { Err(mistake(format!("a constraint has {parts} parts; {advice}"))) } else { Ok(parts) }
}
