//! Formulas on reals, as trees that share their parts, so that a sum grows in constant time.
//!
//! Python's `sum` makes a tree as deep as the sum is long. So nothing here recurses, not even dropping one.

use std::sync::Arc;

use conche::expressions::if_else;
use conche::{RealExpr, RealVar, Solution};
use pyo3::PyResult;

use super::condition::MOST_PARTS;
use super::{Sum, text};
use crate::errors::mistake;

/// How tightly the operator at the top of a text binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Sign,
    Power,
    Operand,
}

/// A function of one real: its name, its formula and its value.
#[derive(Clone, Copy)]
pub(crate) struct Unary(pub(crate) &'static str, fn(RealExpr) -> RealExpr, fn(f64) -> f64);

/// The same for a function of two, with how tightly it binds.
#[derive(Clone, Copy)]
pub(crate) struct Binary(pub(crate) &'static str, fn(RealExpr, RealExpr) -> RealExpr, fn(f64, f64) -> f64, Binding);

macro_rules! functions {
    ($($name:ident),*) => { [Unary::MINUS, Unary::ABS, $(Unary(stringify!($name), RealExpr::$name, f64::$name)),*] };
}

impl Unary {
    pub(crate) const MINUS: Self = Self("neg", |x| -x, |x| -x);
    pub(crate) const ABS: Self = Self("abs", RealExpr::abs, f64::abs);

    pub(crate) fn named(name: &str) -> Option<Self> {
        #[rustfmt::skip]
        const ALL: [Unary; 19] = functions![
            sqrt, exp, ln, log2, log10, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh
        ];
        ALL.into_iter().find(|function| function.0 == name)
    }
}

impl Binary {
    pub(crate) const PLUS: Self = Self("+", |x, y| x + y, |x, y| x + y, Binding::Sum);
    pub(crate) const MINUS: Self = Self("-", |x, y| x - y, |x, y| x - y, Binding::Sum);
    pub(crate) const TIMES: Self = Self("*", |x, y| x * y, |x, y| x * y, Binding::Product);
    pub(crate) const OVER: Self = Self("/", |x, y| x / y, |x, y| x / y, Binding::Product);
    pub(crate) const POWER: Self = Self("**", |x, y| x.pow(y), f64::powf, Binding::Power);
    pub(crate) const MIN: Self = Self("min", |x, y| x.min(y), f64::min, Binding::Operand);
    pub(crate) const MAX: Self = Self("max", |x, y| x.max(y), f64::max, Binding::Operand);

    pub(crate) fn named(name: &str) -> Option<Self> {
        let all = [Self::PLUS, Self::MINUS, Self::TIMES, Self::OVER, Self::POWER, Self::MIN, Self::MAX];
        all.into_iter().find(|operator| operator.0 == name)
    }
}

/// What a node of a formula is.
#[derive(Clone)]
pub(crate) enum Step {
    Variable(RealVar),
    Int(Sum),
    Constant(f64),
    Unary(Unary),
    Binary(Binary),
}

#[derive(Clone, derive_more::Display)]
#[display("{}", _0.text)]
pub(crate) struct Real(Arc<Node>);

struct Node {
    step: Step,
    arguments: Vec<Real>,
    text: String,
    binding: Binding,
    /// The number of its steps. A part that is used twice counts twice.
    size: usize,
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut waiting = std::mem::take(&mut self.arguments);
        while let Some(Real(node)) = waiting.pop() {
            if let Some(mut node) = Arc::into_inner(node) {
                waiting.append(&mut node.arguments);
            }
        }
    }
}

impl Real {
    fn leaf(step: Step, text: String, binding: Binding) -> Self {
        Self(Arc::new(Node { step, arguments: Vec::new(), text, binding, size: 1 }))
    }

    fn node(step: Step, arguments: Vec<Self>, text: String, binding: Binding) -> PyResult<Self> {
        let size = 1 + arguments.iter().map(|argument| argument.0.size).sum::<usize>();
        if size > MOST_PARTS {
            let advice = "give a part that is used several times a variable of its own, with `define`";
            return Err(mistake(format!("a formula has {size} parts; {advice}")));
        }
        Ok(Self(Arc::new(Node { step, arguments, text, binding, size })))
    }

    pub(crate) fn variable(var: RealVar, name: String) -> Self {
        Self::leaf(Step::Variable(var), name, Binding::Operand)
    }

    pub(crate) fn constant(value: f64) -> Self {
        Self::leaf(
            Step::Constant(value),
            format!("{value:?}"),
            if value < 0.0 { Binding::Sign } else { Binding::Operand },
        )
    }

    pub(crate) fn integer(sum: Sum) -> Self {
        let text = text!("{}", sum.tight());
        Self::leaf(Step::Int(sum), text, Binding::Operand)
    }

    pub(crate) fn printed_as(&self, text: String) -> Self {
        let Node { step, arguments, size, .. } = &*self.0;
        Self(Arc::new(Node {
            step: step.clone(),
            arguments: arguments.clone(),
            text,
            binding: Binding::Operand,
            size: *size,
        }))
    }

    /// Its text, in parentheses unless it binds at least so tightly.
    fn within(&self, least: Binding) -> impl std::fmt::Display {
        std::fmt::from_fn(move |f| if self.0.binding >= least { write!(f, "{self}") } else { write!(f, "({self})") })
    }

    pub(crate) fn applied(&self, function: Unary) -> PyResult<Self> {
        let (text, binding) = match function.0 {
            "neg" => (text!("-{}", self.within(Binding::Power)), Binding::Sign),
            name => (text!("{name}({self})"), Binding::Operand),
        };
        Self::node(Step::Unary(function), vec![self.clone()], text, binding)
    }

    pub(crate) fn joined(&self, operator: Binary, other: &Self) -> PyResult<Self> {
        let Binary(symbol, _, _, binding) = operator;
        let text = match binding {
            Binding::Sum => text!("{self} {symbol} {}", other.within(Binding::Product)),
            Binding::Product => text!("{}{symbol}{}", self.within(binding), other.within(Binding::Sign)),
            Binding::Power => text!("{}**{}", self.within(Binding::Operand), other.within(Binding::Operand)),
            Binding::Sign | Binding::Operand => text!("{symbol}({self}, {other})"),
        };
        // The model's formulas grow cheaply only on the left.
        let is_swapped = symbol == "+" && other.0.size > self.0.size;
        let arguments = if is_swapped { [other, self] } else { [self, other] };
        Self::node(Step::Binary(operator), arguments.map(Self::clone).into(), text, binding)
    }

    /// The same where `is_needed` is 1. Where it is 0, each function gets an argument at which it is defined.
    pub(crate) fn defined_unless_needed(&self, is_needed: &Sum) -> PyResult<Self> {
        let switch = Self::integer(is_needed.clone());
        let or_zero = |x: Self| switch.joined(Binary::TIMES, &x);
        let one_if_idle = Self::constant(1.0).joined(Binary::MINUS, &switch)?;
        let or_one = |x: Self| or_zero(x)?.joined(Binary::PLUS, &one_if_idle);
        let mut stack: Vec<Self> = Vec::new();
        for (step, text) in self.steps() {
            let mut pop = || stack.pop().expect("a function follows its arguments");
            let formula = match step {
                Step::Int(sum) if sum.expr().constant().is_none() => {
                    Self::integer(Sum::operand(if_else(is_needed.expr().eq(1), sum.expr(), 0), text.into(), false))
                }
                Step::Variable(_) | Step::Int(_) | Step::Constant(_) => {
                    Self::leaf(step.clone(), text.into(), Binding::Operand)
                }
                &Step::Unary(function) => match function.0 {
                    "ln" | "log2" | "log10" | "acosh" => or_one(pop())?.applied(function)?,
                    "sqrt" | "tan" | "asin" | "acos" | "atanh" => or_zero(pop())?.applied(function)?,
                    _ => pop().applied(function)?,
                },
                &Step::Binary(operator) => {
                    let (right, left) = (pop(), pop());
                    let constant = right.as_fraction();
                    match operator.0 {
                        "/" if constant.is_none() => left.joined(operator, &or_one(right)?)?,
                        "**" if constant.is_none_or(|it| !it.is_integer() || *it.numer() <= 0) => {
                            or_one(left)?.joined(operator, &right)?
                        }
                        _ => left.joined(operator, &right)?,
                    }
                }
            };
            stack.push(formula);
        }
        Ok(stack.pop().expect("a formula has a value"))
    }

    pub(super) fn parts(&self) -> (&Step, &[Self]) {
        (&self.0.step, &self.0.arguments)
    }

    /// Its nodes in postfix order, each with its text.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (&Step, &str)> {
        let (mut reversed, mut waiting) = (Vec::with_capacity(self.0.size), vec![self]);
        while let Some(Self(node)) = waiting.pop() {
            reversed.push((&node.step, &*node.text));
            waiting.extend(&node.arguments);
        }
        reversed.into_iter().rev()
    }

    pub(crate) fn expr(&self) -> RealExpr {
        let mut stack = Vec::new();
        for (step, _) in self.steps() {
            let mut pop = || stack.pop().expect("a function follows its arguments");
            let expr = match step {
                Step::Variable(var) => var.into(),
                Step::Int(sum) => match sum.as_constant() {
                    Some(value) if value.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => (value as f64).into(),
                    _ => sum.expr().into(),
                },
                Step::Constant(value) => value.into(),
                Step::Unary(function) => function.1(pop()),
                Step::Binary(operator) => {
                    let right = pop();
                    operator.1(pop(), right)
                }
            };
            stack.push(expr);
        }
        stack.pop().expect("a formula has a value")
    }

    /// Its value in floats, if `solution` records its variables. That is NaN where it is undefined.
    pub(crate) fn evaluate(&self, solution: &Solution) -> Option<f64> {
        let mut stack = Vec::new();
        for (step, _) in self.steps() {
            let value = match step {
                Step::Variable(var) => solution.real(*var)?,
                Step::Int(sum) => solution.get(sum.expr())? as f64,
                Step::Constant(value) => *value,
                Step::Unary(function) => function.2(stack.pop()?),
                Step::Binary(operator) => {
                    let right = stack.pop()?;
                    operator.2(stack.pop()?, right)
                }
            };
            if !value.is_finite() {
                return Some(f64::NAN);
            }
            stack.push(value);
        }
        stack.pop()
    }
}
