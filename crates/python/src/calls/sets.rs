//! The constraints on sets.

use conche::{Constraint, IntSet, SetTerm, constraints as global};
use pyo3::prelude::*;

use super::arguments::Arguments;
use crate::errors::mistake;
use crate::handles::Set;
use crate::objects::{Any, integer, values};
use crate::routes::number;

#[derive(derive_more::Display)]
enum Term {
    Variable(Set),
    Constant(IntSet),
}

impl From<Term> for SetTerm {
    fn from(term: Term) -> Self {
        match term {
            Term::Variable(set) => set.var.into(),
            Term::Constant(elements) => elements.into(),
        }
    }
}

fn term(object: &Any<'_>) -> PyResult<Term> {
    match object.cast::<Set>() {
        Ok(set) => Ok(Term::Variable(set.get().clone())),
        Err(_) => values(object).map(Term::Constant),
    }
}

fn one(args: &mut Arguments<'_>) -> PyResult<SetTerm> {
    args.one(term).map(SetTerm::from)
}

pub(super) fn constraint(name: &str, args: &mut Arguments<'_>) -> PyResult<Constraint> {
    Ok(match name {
        "contains" => one(args)?.contains(args.expr()?),
        "set_equal" => one(args)?.eq(one(args)?),
        "subset" => one(args)?.is_subset(one(args)?),
        "precedes" => one(args)?.lt(one(args)?),
        "shares_at_most" => one(args)?.shares_at_most(one(args)?, args.one(|it| number(it, "the limit"))?),
        "union" => global::union(one(args)?, one(args)?, one(args)?),
        "intersection" => global::intersection(one(args)?, one(args)?, one(args)?),
        "difference" => global::difference(one(args)?, one(args)?, one(args)?),
        "symmetric_difference" => global::symmetric_difference(one(args)?, one(args)?, one(args)?),
        "all_disjoint" => global::all_disjoint(args.many(term)?),
        "partition" => global::partition(args.many(term)?, one(args)?),
        "set_element" => global::set_element(args.expr()?, args.many(term)?, one(args)?),
        "set_min" => global::set_min(one(args)?, args.expr()?),
        "set_max" => global::set_max(one(args)?, args.expr()?),
        "set_sum" => {
            let set = one(args)?;
            let weights = args.tuples("an element and its weight", |[a, b]| Ok((integer(&a)?, integer(&b)?)))?;
            global::set_sum(set, weights, args.expr()?)
        }
        "set_channel" => global::set_channel(args.exprs()?, args.many(term)?),
        _ => return Err(mistake(format!("there is no constraint {name}"))),
    })
}
