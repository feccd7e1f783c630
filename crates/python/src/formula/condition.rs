//! Constraints with their text, and the ways to combine them.

use std::fmt::{self, Display};
use std::sync::{Arc, OnceLock};

use conche::{BoolVar, Constraint, Strength};
use pyo3::PyResult;
use pyo3::basic::CompareOp;

use super::{Binary, Real, Sum, list, text};
use crate::errors::mistake;

/// The most parts of a combination. Each use of a part copies it, so reusing a result in a loop doubles the size.
pub(super) const MOST_PARTS: usize = 1 << 22;

/// Integers and reals have these methods, and share no trait.
macro_rules! compare {
    ($left:expr, $operator:expr, $right:expr) => {
        match $operator {
            CompareOp::Eq => $left.eq($right),
            CompareOp::Ne => $left.ne($right),
            CompareOp::Le => $left.le($right),
            CompareOp::Lt => $left.lt($right),
            CompareOp::Ge => $left.ge($right),
            CompareOp::Gt => $left.gt($right),
        }
    };
}

fn symbol(operator: CompareOp) -> &'static str {
    match operator {
        CompareOp::Eq => "==",
        CompareOp::Ne => "!=",
        CompareOp::Le => "<=",
        CompareOp::Lt => "<",
        CompareOp::Ge => ">=",
        CompareOp::Gt => ">",
    }
}

#[derive(Clone, derive_more::Display)]
#[display("{}", _0.text)]
pub(crate) struct Condition(Arc<Inner>);

struct Inner {
    constraint: Constraint,
    text: String,
    /// The operator at the top of its text, if that is between two operands.
    operator: Option<&'static str>,
    parts: usize,
    /// Whether it says that a variable equals itself, which is what a dict asks of two handles to one variable.
    is_identity: bool,
    /// Kept, so that all its uses as a number share one hidden variable.
    number: OnceLock<Sum>,
}

impl Condition {
    fn build(constraint: Constraint, text: String, operator: Option<&'static str>, parts: usize) -> Self {
        Self(Arc::new(Inner { constraint, text, operator, parts, is_identity: false, number: OnceLock::new() }))
    }

    /// A variable or a call, which prints as `text`.
    pub(crate) fn new(constraint: impl Into<Constraint>, text: String) -> Self {
        Self::build(constraint.into(), text, None, 1)
    }

    pub(crate) fn constant(holds: bool) -> Self {
        let never = Constraint::any(Vec::<Constraint>::new());
        if holds { Self::new(!never, "True".into()) } else { Self::new(never, "False".into()) }
    }

    /// One that came from another process, with the text that it had there.
    pub(crate) fn revived(constraint: Constraint, text: String, is_infix: bool) -> Self {
        Self::build(constraint, text, is_infix.then_some("=="), 1)
    }

    pub(crate) fn is_infix(&self) -> bool {
        self.0.operator.is_some()
    }

    /// That the variable which prints as `text` equals itself.
    pub(crate) fn identity(constraint: Constraint, text: &str) -> Self {
        let (text, operator, number) = (text!("{text} == {text}"), Some("=="), OnceLock::new());
        Self(Arc::new(Inner { constraint, text, operator, parts: 1, is_identity: true, number }))
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.0.is_identity
    }

    pub(crate) fn comparison(left: &Sum, operator: CompareOp, right: &Sum) -> Self {
        let (constraint, symbol) = (compare!(left.expr(), operator, right.expr()), symbol(operator));
        Self::build(constraint, text!("{left} {symbol} {right}"), Some(symbol), 1)
    }

    /// Decimal multiples of integers are compared as integers, so that every technique can work on them.
    pub(crate) fn of_reals(left: &Real, operator: CompareOp, right: &Real) -> PyResult<Self> {
        let constraint = match left.joined(Binary::MINUS, right)?.as_decimal() {
            Some((excess, _)) => compare!(excess.expr(), operator, 0),
            None => compare!(left.expr(), operator, right.expr()),
        };
        let symbol = symbol(operator);
        Ok(Self::build(constraint, text!("{left} {symbol} {right}"), Some(symbol), 1))
    }

    pub(crate) fn with_strength(&self, strength: Strength) -> Self {
        Self::build(self.constraint().strength(strength), self.0.text.clone(), self.0.operator, self.0.parts)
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
