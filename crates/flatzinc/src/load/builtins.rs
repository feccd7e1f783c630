//! FlatZinc's integer and Boolean builtins. Any predicate also has a `_reif` and an `_imp` form.

use conche::constraints as c;
use conche::{Constraint, Expr, Strength};

use super::{Args, Cause, floats, globals, sets};
use crate::syntax::Value;

pub(super) fn build(name: &str, args: Args<'_>, strength: Strength) -> Result<Constraint, Cause> {
    let (base, is_half) = name.strip_suffix("_imp").map_or((name, false), |base| (base, true));
    let reified = base.strip_suffix("_reif");
    // These have their Boolean result without a suffix.
    let has_result = matches!(base, "array_bool_and" | "array_bool_or")
        || (matches!(base, "bool_and" | "bool_or" | "bool_xor") && args.len() != 2);
    if !is_half && reified.is_none() && !has_result {
        return Ok(predicate(name, args)?.strength(strength));
    }
    let (args, result) = args.split_last()?;
    let constraint = predicate(reified.unwrap_or(base), args)?.strength(strength);
    Ok(match args.value(args.len())? {
        // MiniZinc 2.6 writes a clause as `array_bool_or(xs, true)`, and presolve must see it as one.
        Value::Bool(true) => constraint,
        Value::Bool(false) if !is_half => !constraint,
        _ if is_half => result.implies(constraint),
        _ => result.iff(constraint),
    })
}

fn predicate(name: &str, args: Args<'_>) -> Result<Constraint, Cause> {
    if let Some(constraint) = integer(name, args)? {
        return Ok(constraint);
    }
    if let Some(constraint) = boolean(name, args)? {
        return Ok(constraint);
    }
    if let Some(constraint) = sets::build(name, args)? {
        return Ok(constraint);
    }
    if let Some(constraint) = floats::build(name, args)? {
        return Ok(constraint);
    }
    globals::build(name, args)?.ok_or_else(|| "this constraint is not known; was the model compiled for Conche?".into())
}

fn weighted(args: Args<'_>, vars: impl ExactSizeIterator<Item = Expr>) -> Result<Expr, Cause> {
    let weights = args.constants(0)?;
    if weights.len() != vars.len() {
        return Err(format!("it has {} coefficients and {} variables", weights.len(), vars.len()));
    }
    Ok(Expr::weighted(weights.zip(vars)))
}

fn integer(name: &str, args: Args<'_>) -> Result<Option<Constraint>, Cause> {
    let sum = || weighted(args.of(3)?, args.ints(1)?);
    Ok(Some(match name {
        "int_lin_le" => sum()?.le(args.constant(2)?),
        "int_lin_eq" => sum()?.eq(args.constant(2)?),
        "int_lin_ne" => sum()?.ne(args.constant(2)?),
        "int_eq" => args.of(2)?.int(0)?.eq(args.int(1)?),
        "int_ne" => args.of(2)?.int(0)?.ne(args.int(1)?),
        "int_le" => args.of(2)?.int(0)?.le(args.int(1)?),
        "int_lt" => args.of(2)?.int(0)?.lt(args.int(1)?),
        "int_plus" => (args.of(3)?.int(0)? + args.int(1)?).eq(args.int(2)?),
        "int_times" => c::times(args.of(3)?.int(0)?, args.int(1)?, args.int(2)?),
        "int_div" => c::div(args.of(3)?.int(0)?, args.int(1)?, args.int(2)?),
        "int_mod" => c::modulo(args.of(3)?.int(0)?, args.int(1)?, args.int(2)?),
        "int_pow" | "int_pow_fixed" => c::pow(args.of(3)?.int(0)?, args.int(1)?, args.int(2)?),
        "int_abs" => c::abs(args.of(2)?.int(0)?, args.int(1)?),
        "int_max" => c::maximum([args.of(3)?.int(0)?, args.int(1)?], args.int(2)?),
        "int_min" => c::minimum([args.of(3)?.int(0)?, args.int(1)?], args.int(2)?),
        "array_int_maximum" => c::maximum(args.of(2)?.ints(1)?, args.int(0)?),
        "array_int_minimum" => c::minimum(args.of(2)?.ints(1)?, args.int(0)?),
        "array_int_element" | "array_var_int_element" => {
            c::element(args.of(3)?.int(0)? - 1, args.ints(1)?, args.int(2)?)
        }
        _ => return Ok(None),
    }))
}

fn boolean(name: &str, args: Args<'_>) -> Result<Option<Constraint>, Cause> {
    Ok(Some(match name {
        "bool2int" => args.of(2)?.bit(0)?.eq(args.int(1)?),
        "bool_clause" => Constraint::any(args.of(2)?.bools(0)?.chain(args.bools(1)?.map(|negative| !negative))),
        "array_bool_or" => Constraint::any(args.of(1)?.bools(0)?),
        "array_bool_and" => Constraint::all(args.of(1)?.bools(0)?),
        "bool_and" => args.of(2)?.bool(0)?.and(args.bool(1)?),
        "bool_or" => args.of(2)?.bool(0)?.or(args.bool(1)?),
        "bool_eq" => args.of(2)?.bit(0)?.eq(args.bit(1)?),
        "bool_not" | "bool_xor" | "bool_ne" => (args.of(2)?.bit(0)? + args.bit(1)?).eq(1),
        "bool_le" => args.of(2)?.bool(0)?.implies(args.bool(1)?),
        "bool_lt" => (!args.of(2)?.bool(0)?).and(args.bool(1)?),
        "array_bool_xor" => c::odd(args.of(1)?.bits(0)?),
        "array_bool_element" | "array_var_bool_element" => {
            c::element(args.of(3)?.int(0)? - 1, args.bits(1)?, args.bit(2)?)
        }
        "bool_lin_eq" => weighted(args.of(3)?, args.bits(1)?)?.eq(args.int(2)?),
        "bool_lin_le" => weighted(args.of(3)?, args.bits(1)?)?.le(args.int(2)?),
        _ => return Ok(None),
    }))
}
