//! Intervals of time, which may be optional and of variable length.

use std::ops::RangeInclusive;

use crate::{BoolVar, Constraint, Expr, IntVar};

/// Something that runs from its start up to, and not including, its end. [`Model::interval`](crate::Model::interval)
/// makes one, and the constraints on [tasks](crate::constraints::Task) take it.
///
/// An absent interval binds nothing, so its start may take any value.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Interval {
    start: IntVar,
    length: Expr,
    /// It is present when all of these are true.
    conditions: Vec<BoolVar>,
}

impl Interval {
    pub(crate) fn new(start: IntVar, length: Expr) -> Self {
        Self { start, length, conditions: Vec::new() }
    }

    /// When it starts.
    pub fn start(&self) -> IntVar {
        self.start
    }

    /// How long it runs.
    pub fn length(&self) -> Expr {
        self.length.clone()
    }

    /// Its start plus its length.
    pub fn end(&self) -> Expr {
        self.start + &self.length
    }

    /// The same interval, but present only when `condition` is true too.
    pub fn only_if(mut self, condition: BoolVar) -> Self {
        self.conditions.push(condition);
        self
    }

    /// The constraint that it takes place.
    pub fn is_present(&self) -> Constraint {
        Constraint::all(&self.conditions)
    }

    /// Whether its presence has a condition.
    pub fn is_optional(&self) -> bool {
        !self.conditions.is_empty()
    }

    /// By how much it ends after `due`. That is 0 if it is in time, or absent.
    pub fn lateness(&self, due: impl Into<Expr>) -> Expr {
        self.unless_absent((self.end() - due).max(0))
    }

    /// By how much it ends before `due`. That is 0 if it does not, or is absent.
    pub fn earliness(&self, due: impl Into<Expr>) -> Expr {
        self.unless_absent((due.into() - self.end()).max(0))
    }

    pub(crate) fn conditions(&self) -> &[BoolVar] {
        &self.conditions
    }

    pub(crate) fn if_present(&self, constraint: Constraint) -> Constraint {
        Constraint::any(self.conditions.iter().map(|&condition| Constraint::from(!condition)).chain([constraint]))
    }

    pub(crate) fn unless_absent(&self, value: Expr) -> Expr {
        if self.is_optional() { value * self.presence() } else { value }
    }

    pub(crate) fn presence(&self) -> Expr {
        if self.conditions.is_empty() { 1.into() } else { self.is_present().into() }
    }

    /// The constraint that it has ended when `later` starts, if both are present.
    pub fn before(&self, later: &Self) -> Constraint {
        self.before_by(later, 0)
    }

    /// The constraint that `later` starts at least `delay` after its end, if both are present.
    pub fn before_by(&self, later: &Self, delay: impl Into<Expr>) -> Constraint {
        self.if_both(later, (self.end() + delay).le(later.start))
    }

    /// The constraint that the time from its end until `later` starts is within `lags`, if both are present.
    pub fn before_within(&self, later: &Self, lags: RangeInclusive<i64>) -> Constraint {
        let in_time = self.if_both(later, later.start.le(self.end() + *lags.end()));
        Constraint::parts([self.before_by(later, *lags.start()), in_time])
    }

    fn if_both(&self, other: &Self, constraint: Constraint) -> Constraint {
        self.if_present(other.if_present(constraint))
    }
}
