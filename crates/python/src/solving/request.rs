//! What a search is asked for, and within which limits.

use std::num::NonZero;
use std::time::Duration;

use conche::{Constraint, Expr, Limits, Objective, Portfolio, RealVar};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::objects::{self, Any, condition, each, integer, sum};
use crate::routes::number;

pub(crate) enum Goal {
    /// One solution, or with an objective the best.
    Solve,
    /// Every solution, or with an objective ever better ones.
    List,
    /// The further solutions of the last search.
    Resume,
    MinimalConflict,
    Lexicographic(Vec<Objective>),
    Pareto(Vec<Objective>),
    Boxes(Vec<Side>),
    Compromise(Vec<(String, i64)>),
    Diverse {
        xs: Vec<Expr>,
        count: usize,
        difference: usize,
    },
}

/// What is read from each box.
pub(crate) enum Side {
    Real(RealVar),
    Int(Expr),
}

impl Side {
    pub(crate) fn read(object: &Any<'_>) -> PyResult<Self> {
        match object.cast::<objects::RealVar>() {
            Ok(real) => Ok(Self::Real(real.get().var)),
            Err(_) => Ok(Self::Int(sum(object)?.expr())),
        }
    }
}

impl Goal {
    /// Whether what it finds is lost unless the search is waited for.
    pub(super) fn reports_at_its_end(&self) -> bool {
        !matches!(self, Self::Solve | Self::List | Self::Resume | Self::MinimalConflict)
    }
}

pub(crate) struct Request {
    pub(super) goal: Goal,
    pub(super) assumptions: Vec<Constraint>,
    pub(super) time_limit: Option<Duration>,
    pub(super) limits: Limits,
    pub(super) threads: usize,
}

impl Request {
    /// `call` is a `_search.Call`.
    pub(crate) fn read(goal: Goal, call: &Any<'_>) -> PyResult<Self> {
        let float = |field: &str| call.getattr(field)?.extract::<Option<f64>>();
        let amount = |what: &str, unit: &str| match float(&format!("{what}_limit"))? {
            Some(limit) if limit.is_nan() || limit < 0.0 => {
                Err(PyValueError::new_err(format!("the {what} limit must be at least 0 {unit}, but is {limit}")))
            }
            limit => Ok(limit),
        };
        let time_limit = amount("time", "seconds")?.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let mut limits = Limits::new();
        if let Some(time) = time_limit {
            limits = limits.time(time);
        }
        if let Some(megabytes) = amount("memory", "megabytes")? {
            limits = limits.memory((megabytes * f64::from(1 << 20)) as u64);
        }
        if let Some(gap) = float("relative_gap")? {
            limits = limits.relative_gap(gap);
        }
        if let Some(gap) = float("absolute_gap")? {
            limits = limits.absolute_gap(gap);
        }
        let counts = [
            ("node_limit", Limits::nodes as fn(_, _) -> _),
            ("failure_limit", Limits::failures),
            ("backtrack_limit", Limits::backtracks),
            ("solution_limit", Limits::solutions),
        ];
        for (field, limit) in counts {
            let count = call.getattr(field)?;
            if !count.is_none() {
                limits = limit(limits, number(&count, &format!("`{field}`"))? as u64);
            }
        }
        limits.check().map_err(|error| exception(error.into()))?;
        let assumptions = each(&call.getattr("assumptions")?, |assumption| Ok(condition(assumption)?.constraint()))?;
        Ok(Self { goal, assumptions, time_limit, limits, threads: threads(integer(&call.getattr("threads")?)?)? })
    }
}

fn threads(wanted: i64) -> PyResult<usize> {
    let most = Portfolio::MAX_WORKERS;
    match usize::try_from(wanted) {
        Ok(0) => Ok(std::thread::available_parallelism().map_or(1, NonZero::get).min(most)),
        Ok(count) if count <= most => Ok(count),
        _ => Err(PyValueError::new_err(format!(
            "there must be from 1 to {most} threads, or 0 for one on each core, but there are {wanted}"
        ))),
    }
}
