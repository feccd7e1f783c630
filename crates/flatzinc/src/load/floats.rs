//! FlatZinc's float builtins.

use conche::constraints as c;
use conche::{Constraint, Expr, RealExpr};

use super::thresholds::{Side, within};
use super::{Args, Cause, Operand};
use crate::syntax::Value;

pub(super) fn constant(value: Value<'_>) -> Option<f64> {
    match value {
        Value::Float(constant) => Some(constant),
        Value::Int(constant) => Some(constant as f64),
        _ => None,
    }
}

pub(super) fn term(operands: &[Operand], value: Value<'_>) -> Option<RealExpr> {
    match value {
        Value::Var(var) if let Operand::Real(real) = operands[var.index()] => Some(real.into()),
        _ => constant(value).map(RealExpr::from),
    }
}

fn function(name: &str) -> Option<fn(RealExpr) -> RealExpr> {
    Some(match name.strip_prefix("float_")? {
        "abs" => RealExpr::abs,
        "sqrt" => RealExpr::sqrt,
        "exp" => RealExpr::exp,
        "ln" => RealExpr::ln,
        "log2" => RealExpr::log2,
        "log10" => RealExpr::log10,
        "sin" => RealExpr::sin,
        "cos" => RealExpr::cos,
        "tan" => RealExpr::tan,
        "asin" => RealExpr::asin,
        "acos" => RealExpr::acos,
        "atan" => RealExpr::atan,
        "sinh" => RealExpr::sinh,
        "cosh" => RealExpr::cosh,
        "tanh" => RealExpr::tanh,
        "asinh" => RealExpr::asinh,
        "acosh" => RealExpr::acosh,
        "atanh" => RealExpr::atanh,
        _ => return None,
    })
}

fn weighted(args: Args<'_>) -> Result<RealExpr, Cause> {
    let weights = args.of(3)?.array(0, "a float constant", constant)?;
    let vars = args.array(1, "a float", |value| term(args.operands, value))?;
    if weights.len() != vars.len() {
        return Err(format!("it has {} coefficients and {} variables", weights.len(), vars.len()));
    }
    Ok(weights.zip(vars).map(|(weight, x)| if weight == 1.0 { x } else { weight * x }).sum())
}

/// That `whole` is `x` rounded to the nearest integer, with halves away from zero.
fn rounded(x: &RealExpr, whole: &Expr) -> Constraint {
    let error = || x.clone() - whole;
    let off_halves = [whole.clone().le(0).implies(error().gt(-0.5)), whole.clone().ge(0).implies(error().lt(0.5))];
    Constraint::all(off_halves).and(error().abs().le(0.5))
}

pub(super) fn build(name: &str, args: Args<'_>) -> Result<Option<Constraint>, Cause> {
    let read = |value| term(args.operands, value);
    let float = |count, place| args.of(count)?.scalar(place, "a float", read);
    let side = |count, place| match args.of(count)?.scalar(place, "a float", constant) {
        Ok(value) => Ok(Side::threshold(value)),
        Err(_) => float(count, place).map(Side::Plain),
    };
    let sum = || weighted(args).map(Side::Plain);
    let floats = |count, place| args.of(count)?.array(place, "a float", read);
    let end = |place| args.scalar(place, "a float constant", constant);
    let extreme = |pick: fn(RealExpr, RealExpr) -> RealExpr| -> Result<Constraint, Cause> {
        Ok(floats(2, 1)?.reduce(pick).ok_or("the array is empty")?.eq(float(2, 0)?))
    };
    Ok(Some(match name {
        _ if let Some(function) = function(name) => function(float(2, 0)?).eq(float(2, 1)?),
        "float_eq" => side(2, 0)?.eq(side(2, 1)?),
        "float_ne" => side(2, 0)?.ne(side(2, 1)?),
        "float_le" => side(2, 0)?.le(side(2, 1)?),
        "float_lt" => side(2, 0)?.lt(side(2, 1)?),
        "float_lin_eq" => sum()?.eq(side(3, 2)?),
        "float_lin_ne" => sum()?.ne(side(3, 2)?),
        "float_lin_le" => sum()?.le(side(3, 2)?),
        "float_lin_lt" => sum()?.lt(side(3, 2)?),
        "float_plus" => (float(3, 0)? + float(3, 1)?).eq(float(3, 2)?),
        "float_times" => (float(3, 0)? * float(3, 1)?).eq(float(3, 2)?),
        "float_div" => (float(3, 0)? / float(3, 1)?).eq(float(3, 2)?),
        "float_pow" => float(3, 0)?.pow(float(3, 1)?).eq(float(3, 2)?),
        "float_min" => float(3, 0)?.min(float(3, 1)?).eq(float(3, 2)?),
        "float_max" => float(3, 0)?.max(float(3, 1)?).eq(float(3, 2)?),
        "array_float_minimum" => extreme(RealExpr::min)?,
        "array_float_maximum" => extreme(RealExpr::max)?,
        "array_float_element" | "array_var_float_element" => {
            c::real_element(args.int(0)? - 1, floats(3, 1)?, float(3, 2)?)
        }
        "int2float" => float(2, 1)?.eq(args.int(0)?),
        "float_floor" => float(2, 0)?.ge(args.int(1)?).and(float(2, 0)?.lt(args.int(1)? + 1)),
        "float_ceil" => float(2, 0)?.le(args.int(1)?).and(float(2, 0)?.gt(args.int(1)? - 1)),
        "float_round" => rounded(&float(2, 0)?, &args.int(1)?),
        "float_in" => within(&float(3, 0)?, &[(end(1)?, end(2)?)]),
        "float_dom" => {
            let ends: Vec<f64> = args.array(1, "a float constant", constant)?.collect();
            let (ranges, []) = ends.as_chunks() else { return Err("its last range has no upper end".into()) };
            within(&float(2, 0)?, &ranges.iter().map(|&[lower, upper]| (lower, upper)).collect::<Vec<_>>())
        }
        "float_set_in" => {
            let read = |value| match value {
                Value::FloatSet(ranges) => Some(ranges),
                Value::IntSet([]) => Some(&[][..]),
                _ => None,
            };
            within(&float(2, 0)?, args.scalar(1, "a set of floats", read)?)
        }
        _ => return Ok(None),
    }))
}
