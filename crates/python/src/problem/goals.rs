//! What a search is for, and how it goes: objectives, hints, branchings and settings.

use conche::{Branching, Expr, Objective, Subject};
use pyo3::prelude::*;

use super::Problem;
use crate::errors::{exception, mistake};
use crate::formula::{Number, Sum};
use crate::objects::{Any, Declared, each, fields, from_sum, integer, number, sum};
use crate::search;
use crate::solving::{Goal, Side};

/// An expression, as an object and as the model has it, and the value to try for it.
fn hint<'py>(pair: &Any<'py>) -> PyResult<(Any<'py>, Expr, i64)> {
    let [object, value] = fields(pair, "a variable and a value")?;
    let expr = sum(&object)?.expr();
    Ok((object, expr, integer(&value)?))
}

impl Problem {
    /// A formula on reals gets a variable, unless it is a sum of decimals.
    fn objective(&self, value: &Any<'_>, is_maximized: bool) -> PyResult<Objective> {
        let of_sum =
            |sum: Sum| if is_maximized { Objective::maximize(sum.expr()) } else { Objective::minimize(sum.expr()) };
        let real = match number(value)? {
            Number::Int(sum) => return Ok(of_sum(sum)),
            Number::Real(real) => real,
        };
        if let Some((sum, denominator)) = real.as_decimal() {
            let mut trial = self.add(value.py(), |model| model.without_constraints())?;
            let _ = trial.define("", sum.expr());
            // Otherwise the scaling has taken it beyond the integers.
            if trial.error().is_none() {
                return Ok(of_sum(sum).divided_by(denominator));
            }
        }
        let var = self.add(value.py(), |model| model.flatten_real(real.expr()))?.map_err(exception)?;
        Ok(if is_maximized { Objective::maximize_real(var) } else { Objective::minimize_real(var) })
    }

    fn objectives(&self, pairs: &Any<'_>) -> PyResult<Vec<Objective>> {
        each(pairs, |pair| {
            let [value, is_maximized] = fields(pair, "an objective")?;
            self.objective(&value, is_maximized.is_truthy()?)
        })
    }

    pub(super) fn goal(&self, name: &str, arguments: &Any<'_>) -> PyResult<Goal> {
        Ok(match name {
            "solve" => Goal::Solve,
            "list" => Goal::List,
            "resume" => Goal::Resume,
            "conflict" => Goal::MinimalConflict,
            "lexicographic" => Goal::Lexicographic(self.objectives(arguments)?),
            "pareto" => Goal::Pareto(self.objectives(arguments)?),
            "boxes" => Goal::Boxes(each(arguments, Side::read)?),
            "compromise" => Goal::Compromise(each(arguments, |pair| {
                let [name, cost] = fields(pair, "a name and a cost")?;
                Ok((name.extract()?, integer(&cost)?))
            })?),
            "diverse" => {
                let [xs, count, difference] = fields(arguments, "the arguments of `diverse`")?;
                let [count, difference] =
                    [(count, "the count"), (difference, "the difference")].map(|it| crate::routes::number(&it.0, it.1));
                Goal::Diverse { xs: each(&xs, |x| Ok(sum(x)?.expr()))?, count: count?, difference: difference? }
            }
            _ => return Err(mistake(format!("there is no search called {name}"))),
        })
    }

    fn check_no_scope(&self, py: Python<'_>, what: &str) -> PyResult<()> {
        if self.state(py)?.scopes > 0 {
            return Err(mistake(format!("a solver is built anew for {what}, which cannot be done within a scope")));
        }
        Ok(())
    }
}

#[pymethods]
impl Problem {
    fn set_objective(&self, objective: &Any<'_>, is_maximized: bool) -> PyResult<()> {
        let goal = self.objective(objective, is_maximized)?;
        self.change(objective.py(), |state| state.set_objective(Some(goal)))
    }

    fn clear_objective(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, |state| state.set_objective(None))
    }

    /// Gives each pair of an expression and a value, with the index of the variable if that value fixes one.
    fn check_hints<'py>(&self, hints: &Any<'py>) -> PyResult<Vec<(Any<'py>, i64, Option<usize>)>> {
        each(hints, |pair| {
            let (object, expr, value) = hint(pair)?;
            let check = self.add(hints.py(), |model| model.validate(&expr.clone().eq(0)))?;
            check.map_err(|fault| exception(Subject::Hint.has(fault).into()))?;
            match (expr.terms(), expr.constant()) {
                (&[(weight, var)], Some(_)) if weight != 0 => Ok((object, value, Some(var.index()))),
                _ => Ok((object, value, None)),
            }
        })
    }

    fn set_hints(&self, hints: &Any<'_>) -> PyResult<()> {
        let pairs = each(hints, |pair| hint(pair).map(|(_, expr, value)| (expr, value)))?;
        self.change(hints.py(), |state| state.set_hints(pairs))
    }

    /// The hints that it was loaded with.
    fn hints<'py>(&self, py: Python<'py>) -> PyResult<Vec<(Any<'py>, i64)>> {
        let hints = self.state(py)?.hints().to_vec();
        let model = self.add(py, |model| model.without_constraints())?;
        let object = |expr: Expr| match (expr.terms(), expr.constant()) {
            (&[(1, var)], Some(0)) => Declared::of(&model, var).into_int(py),
            _ => from_sum(py, Sum::operand(expr, "a loaded sum".into(), false)),
        };
        hints.into_iter().map(|(expr, value)| Ok((object(expr)?, value))).collect()
    }

    /// `stage` is a `_strategies.Stage`, or `None` to take them all back.
    fn branch(&self, py: Python<'_>, stage: Option<&Any<'_>>) -> PyResult<()> {
        self.check_no_scope(py, "a branching")?;
        let model = self.add(py, |model| model.without_constraints())?;
        let stage: Option<Branching> = stage.map(|stage| search::branching(&model, stage)).transpose()?;
        self.change(py, |state| state.branch(stage))
    }

    /// `settings` is a `Search`, or `None` for the default one.
    fn configure(&self, py: Python<'_>, settings: Option<&Any<'_>>, seed: u64) -> PyResult<()> {
        self.check_no_scope(py, "another seed or search")?;
        let mut settings = settings.map(search::settings).transpose()?.unwrap_or_default();
        settings.options = settings.options.seed(seed);
        self.change(py, |state| state.configure(settings))
    }
}
