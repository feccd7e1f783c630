//! FlatZinc's set builtins, and the globals on sets that the library passes on.

use conche::constraints as c;
use conche::{Constraint, Expr, SetTerm};

use super::{Args, Cause, Operand, int_set};
use crate::syntax::Value;

pub(super) fn term(operands: &[Operand], value: Value<'_>) -> Option<SetTerm> {
    match value {
        Value::IntSet(ranges) => Some(int_set(ranges).into()),
        Value::Var(var) if let Operand::Set(set) = operands[var.index()] => Some(set.into()),
        _ => None,
    }
}

pub(super) fn build(name: &str, args: Args<'_>) -> Result<Option<Constraint>, Cause> {
    let read = |value| term(args.operands, value);
    let set = |count, place| args.of(count)?.scalar(place, "a set of integers", read);
    let sets = |count, place| args.of(count)?.array(place, "a set of integers", read);
    Ok(Some(match name {
        "set_in" => match args.of(2)?.int_set(1) {
            Ok(values) => args.int(0)?.is_in(values),
            Err(_) => set(2, 1)?.contains(args.int(0)?),
        },
        "set_card" => match args.of(2)?.value(0)? {
            Value::Var(var) if let Operand::Set(set) = args.operands[var.index()] => set.size().eq(args.int(1)?),
            _ => Expr::from(i64::try_from(args.int_set(0)?.size()).unwrap_or(i64::MAX)).eq(args.int(1)?),
        },
        "set_eq" => set(2, 0)?.eq(set(2, 1)?),
        "set_ne" => set(2, 0)?.ne(set(2, 1)?),
        "set_le" => set(2, 0)?.le(set(2, 1)?),
        "set_lt" => set(2, 0)?.lt(set(2, 1)?),
        "set_subset" => set(2, 0)?.is_subset(set(2, 1)?),
        "set_superset" => set(2, 0)?.is_superset(set(2, 1)?),
        "set_union" => c::union(set(3, 0)?, set(3, 1)?, set(3, 2)?),
        "set_intersect" => c::intersection(set(3, 0)?, set(3, 1)?, set(3, 2)?),
        "set_diff" => c::difference(set(3, 0)?, set(3, 1)?, set(3, 2)?),
        "set_symdiff" => c::symmetric_difference(set(3, 0)?, set(3, 1)?, set(3, 2)?),
        "array_set_element" | "array_var_set_element" => c::set_element(args.int(0)? - 1, sets(3, 1)?, set(3, 2)?),
        "conche_set_channel" => {
            // Items count from 0 in the model. If they count from 1 here, item 0 gets a set of its own.
            let (xs, mut parts, first) = (args.ints(0)?, sets(4, 2)?.collect::<Vec<_>>(), args.constant(1)?);
            let spare = match args.constant(3)? {
                0 => None,
                1 => Some(Expr::from(parts.len() as i64)),
                other => return Err(format!("its items count from {other}, and not from 0 or 1")),
            };
            parts.extend(spare.iter().map(|_| SetTerm::from([0])));
            c::set_channel(spare.into_iter().chain(xs.map(|x| x - first)), parts)
        }
        "conche_all_disjoint" => c::all_disjoint(sets(1, 0)?),
        "conche_partition" => c::partition(sets(2, 0)?, set(2, 1)?),
        _ => return Ok(None),
    }))
}
