//! The functions whose result is a value. One real among the arguments makes that a real.

use conche::expressions;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::arguments::Arguments;
use crate::errors::mistake;
use crate::formula::{Binary, Number, Real, Rounding, Sum, Unary};
use crate::objects::{Any, condition, from_number, integer, number, sum};

#[pyfunction]
#[pyo3(signature = (name, *arguments))]
pub(crate) fn expression<'py>(name: &str, arguments: &Bound<'py, PyTuple>) -> PyResult<Any<'py>> {
    let args = &mut Arguments::new(arguments);
    let value = match name {
        "sum" => total(args.many(number)?)?,
        "quotient" => args.one(sum)?.quotient(&args.one(sum)?, Rounding::TowardsZero)?.into(),
        "remainder" => args.one(sum)?.remainder(&args.one(sum)?, Rounding::TowardsZero)?.into(),
        "min" | "max" => extremum(name, args)?,
        "element" => {
            let (index, xs) = (args.one(sum)?, some(name, args)?);
            element(&index, xs, args.text(name))?
        }
        "piecewise" => {
            let (x, first_slope) = (args.expr()?, args.one(integer)?);
            let breakpoints =
                args.tuples("a breakpoint (value, slope)", |[at, slope]| Ok((integer(&at)?, integer(&slope)?)))?;
            Sum::operand(expressions::piecewise(x, first_slope, breakpoints), args.text(name), false).into()
        }
        "count" => {
            let count = expressions::count(args.exprs()?, args.expr()?);
            Sum::operand(count, args.text(name), true).into()
        }
        "if_else" => match (args.one(condition)?, args.one(number)?, args.one(number)?) {
            (holds, Number::Int(then), Number::Int(otherwise)) => {
                let chosen = expressions::if_else(holds.constraint(), then.expr(), otherwise.expr());
                Sum::operand(chosen, args.text(name), false).into()
            }
            (holds, then, otherwise) => element(holds.number(), vec![otherwise, then], args.text(name))?,
        },
        _ => {
            let function = Unary::named(name).ok_or_else(|| mistake(format!("there is no function {name}")))?;
            args.one(number)?.into_real().applied(function)?.into()
        }
    };
    from_number(arguments.py(), value)
}

fn some(name: &str, args: &mut Arguments<'_>) -> PyResult<Vec<Number>> {
    let xs = args.many(number)?;
    if xs.is_empty() { Err(mistake(format!("`{name}` needs at least one value"))) } else { Ok(xs) }
}

fn integers(xs: &[Number]) -> Option<Vec<&Sum>> {
    xs.iter().map(|x| if let Number::Int(sum) = x { Some(sum) } else { None }).collect()
}

/// `xs`, of which there is one, joined from the left.
fn fold(operator: Binary, xs: Vec<Number>) -> PyResult<Real> {
    let mut xs = xs.into_iter().map(Number::into_real);
    let first = xs.next().expect("there is a value");
    xs.try_fold(first, |left, right| left.joined(operator, &right))
}

fn total(xs: Vec<Number>) -> PyResult<Number> {
    match integers(&xs) {
        Some(xs) => xs.into_iter().try_fold(Sum::constant(0), |total, x| total.plus(x)).map(Number::Int),
        None => fold(Binary::PLUS, xs).map(Number::Real),
    }
}

/// What `pick` makes of `xs`, unless one of them is more than a decimal multiple of integers. It picks one of them, so
/// it may as well see their numerators.
fn on_decimals(xs: &[Number], pick: impl FnOnce(&[&Sum]) -> Sum) -> PyResult<Option<Number>> {
    if let Some(xs) = integers(xs) {
        return Ok(Some(pick(&xs).into()));
    }
    let Some((numerators, denominator)) = Real::over_one_denominator(xs) else { return Ok(None) };
    let picked = Real::integer(pick(&numerators.iter().collect::<Vec<_>>()));
    Ok(Some(picked.joined(Binary::OVER, &Real::integer(Sum::constant(denominator)))?.into()))
}

fn extremum(name: &str, args: &mut Arguments<'_>) -> PyResult<Number> {
    let (xs, is_least) = (some(name, args)?, name == "min");
    let pick = |xs: &[&Sum]| {
        let (exprs, mut signs) = (xs.iter().map(|x| x.expr()), xs.iter().map(|x| x.is_nonnegative()));
        if is_least {
            Sum::operand(expressions::min(exprs), args.text(name), signs.all(|is_nonnegative| is_nonnegative))
        } else {
            Sum::operand(expressions::max(exprs), args.text(name), signs.any(|is_nonnegative| is_nonnegative))
        }
    };
    let value = match on_decimals(&xs, pick)? {
        Some(value) => value,
        None => fold(if is_least { Binary::MIN } else { Binary::MAX }, xs)?.into(),
    };
    Ok(value.printed_as(args.text(name)))
}

fn element(index: &Sum, xs: Vec<Number>, text: String) -> PyResult<Number> {
    let pick = |xs: &[&Sum]| {
        let chosen = expressions::element(index.expr(), xs.iter().map(|x| x.expr()));
        Sum::operand(chosen, text.clone(), xs.iter().all(|x| x.is_nonnegative()))
    };
    if let Some(value) = on_decimals(&xs, pick)? {
        return Ok(value.printed_as(text));
    }
    // This is 0, and undefined where the index is out of range.
    let in_range = Sum::operand(expressions::element(index.expr(), vec![0; xs.len()]), String::new(), true);
    let mut terms = vec![Number::Int(in_range)];
    for (x, place) in xs.into_iter().zip(0..) {
        let is_chosen = Sum::operand(index.expr().eq(place).into(), String::new(), true);
        let entry = x.into_real().defined_unless_needed(&is_chosen)?;
        terms.push(Real::integer(is_chosen).joined(Binary::TIMES, &entry)?.into());
    }
    Ok(total(terms)?.printed_as(text))
}
