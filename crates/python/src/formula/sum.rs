//! Weighted sums that grow in constant time.
//!
//! Python's `sum` adds one term at a time and may keep every partial sum, so copying the terms would take quadratic
//! time. Instead a long sum is a prefix of a shared list, and the sum that ends at the end of the list appends to it.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use conche::Expr;
use pyo3::exceptions::PyOverflowError;
use pyo3::{PyErr, PyResult};

/// A shorter sum is copied, so that a variable does not keep alive a long sum that starts with it.
const SHORTEST_SHARED: usize = 8;
/// From this length on, equal terms are merged whenever the length doubles. Otherwise `a, b = b, a + b` in a loop
/// would take exponential memory.
const SHORTEST_MERGED: usize = 256;

/// A variable, or an operation that is not linear.
struct Operand {
    value: Expr,
    text: String,
    is_nonnegative: bool,
    /// Whether its text has an operator that binds no tighter than `*`.
    is_infix: bool,
}

type Term = (i64, Arc<Operand>);

#[derive(Clone)]
pub(crate) struct Sum {
    shared: Arc<Mutex<Vec<Term>>>,
    len: usize,
    constant: i64,
}

fn overflow() -> PyErr {
    PyOverflowError::new_err("a coefficient or a constant of the expression overflows 64 bits")
}

/// The model marks an overflow by the least `i64`, so that is one too.
fn fitting(value: Option<i64>) -> PyResult<i64> {
    value.filter(|&value| value != i64::MIN).ok_or_else(overflow)
}

impl Sum {
    fn new(terms: Vec<Term>, constant: i64) -> Self {
        Self { len: terms.len(), shared: Arc::new(Mutex::new(terms)), constant }
    }

    pub(crate) fn constant(value: i64) -> Self {
        Self::new(Vec::new(), value)
    }

    /// A variable or a call, which prints as `text`.
    pub(crate) fn operand(value: Expr, text: String, is_nonnegative: bool) -> Self {
        Self::new(vec![(1, Arc::new(Operand { value, text, is_nonnegative, is_infix: false }))], 0)
    }

    /// A product, a quotient or a remainder, which prints as `text`.
    pub(super) fn infix(value: Expr, text: String, is_nonnegative: bool) -> Self {
        Self::new(vec![(1, Arc::new(Operand { value, text, is_nonnegative, is_infix: true }))], 0)
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Term>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn terms(&self) -> Vec<Term> {
        self.lock()[..self.len].to_vec()
    }

    pub(crate) fn as_constant(&self) -> Option<i64> {
        (self.len == 0).then_some(self.constant)
    }

    /// Whether it is plain from its form that it is never below 0.
    pub(crate) fn is_nonnegative(&self) -> bool {
        self.constant >= 0 && self.lock()[..self.len].iter().all(|(weight, x)| *weight >= 0 && x.is_nonnegative)
    }

    pub(crate) fn expr(&self) -> Expr {
        Expr::weighted(self.lock()[..self.len].iter().map(|(weight, x)| (*weight, &x.value))) + self.constant
    }

    pub(crate) fn plus(&self, other: &Self) -> PyResult<Self> {
        if other.len > self.len.max(SHORTEST_SHARED) {
            return other.plus(self);
        }
        let constant = fitting(self.constant.checked_add(other.constant))?;
        if other.len == 0 {
            return Ok(Self { constant, ..self.clone() });
        }
        // The two may share one list, so only one is locked at a time.
        let (added, len) = (other.terms(), self.len + other.len);
        let mut own = self.lock();
        if len >= SHORTEST_MERGED && len.ilog2() > self.len.ilog2() {
            return Ok(Self::new(merged(own[..self.len].iter().chain(&added))?, constant));
        }
        if self.len >= SHORTEST_SHARED && own.len() == self.len {
            own.extend(added);
            return Ok(Self { shared: Arc::clone(&self.shared), len, constant });
        }
        Ok(Self::new(own[..self.len].iter().cloned().chain(added).collect(), constant))
    }

    pub(crate) fn minus(&self, other: &Self) -> PyResult<Self> {
        self.plus(&other.scaled(-1)?)
    }

    pub(crate) fn scaled(&self, factor: i64) -> PyResult<Self> {
        let mut terms = self.terms();
        for (weight, _) in &mut terms {
            *weight = fitting(weight.checked_mul(factor))?;
        }
        Ok(Self::new(terms, fitting(self.constant.checked_mul(factor))?))
    }

    /// Its text as an argument of `*`, `//` or `%`.
    pub(crate) fn tight(&self) -> impl Display {
        let is_tight = match &self.lock()[..self.len] {
            [] => true,
            [(1, x)] => self.constant == 0 && !x.is_infix,
            _ => false,
        };
        fmt::from_fn(move |f| if is_tight { self.fmt(f) } else { write!(f, "({self})") })
    }
}

/// A term whose weight becomes 0 stays, since it may be undefined or of another model.
fn merged<'a>(terms: impl Iterator<Item = &'a Term>) -> PyResult<Vec<Term>> {
    let (mut merged, mut places) = (Vec::<Term>::new(), HashMap::new());
    for (weight, x) in terms {
        let place = *places.entry(Arc::as_ptr(x)).or_insert_with(|| {
            merged.push((0, Arc::clone(x)));
            merged.len() - 1
        });
        merged[place].0 = fitting(merged[place].0.checked_add(*weight))?;
    }
    Ok(merged)
}

impl Display for Sum {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = |place: usize, value: i64| match (place, value < 0) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        };
        for (place, (weight, x)) in self.lock()[..self.len].iter().enumerate() {
            f.write_str(sign(place, *weight))?;
            if weight.abs() != 1 {
                write!(f, "{}*", weight.abs())?;
            }
            if x.is_infix && (weight.abs() != 1 || (place == 0 && *weight < 0)) {
                write!(f, "({})", x.text)?;
            } else {
                f.write_str(&x.text)?;
            }
        }
        if self.constant != 0 || self.len == 0 {
            write!(f, "{}{}", sign(self.len, self.constant), self.constant.abs())?;
        }
        Ok(())
    }
}
