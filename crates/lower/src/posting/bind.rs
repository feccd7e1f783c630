//! Giving each variable of a model its place in the engine: a variable, a view of another, or an atom.

use conche_constraints::linear::{self, Relation};
use conche_domain::MAX_VALUE;
use conche_engine::{Atom, FAR, IntView, Poster};
use conche_model::{Kind, Model, Role, Variable};
use conche_presolve::{Postsolve, Substitution};
use fixedbitset::FixedBitSet;

use crate::Binding;

pub(super) fn create(poster: &mut Poster<'_>, variable: &Variable) -> IntView {
    let values = variable.domain();
    match (&variable.custom, values.bounds()) {
        (_, Some((min, max))) if variable.role == Role::Real => poster.new_ordinal(min, max),
        (Some(make), Some((min, max))) if min >= -MAX_VALUE && max <= MAX_VALUE => {
            poster.new_int_on(|trail| make(trail, &values))
        }
        (None, Some((min, max))) if min == max && min.unsigned_abs() < FAR as u64 => IntView::constant(min),
        _ => poster.new_int_as(values, variable.representation),
    }
}

/// The lower of its values, if they are just two neighbours and it may be an atom.
fn low_of_two(variable: &Variable) -> Option<i64> {
    let (min, max) = variable.bounds;
    (variable.is_default() && min > -FAR && max < FAR && max.checked_sub(1) == Some(min)).then_some(min)
}

/// The binding of each variable, and the reifications whose Boolean became their atom. Those are among the ones whose
/// index passes `may_bind`.
pub(super) fn bind(
    model: &Model,
    postsolve: &Postsolve,
    may_bind: impl Fn(usize) -> bool,
    poster: &mut Poster<'_>,
) -> (Vec<Binding>, FixedBitSet) {
    let variables = model.variables();
    let aliases = || postsolve.substitutions().rev().flat_map(Substitution::iter);
    let mut roots: Vec<usize> = (0..variables.len()).collect();
    aliases().for_each(|(var, alias)| roots[var.index()] = roots[alias.root.index()]);

    // A root is made where the first of its aliases was declared. The two-valued ones wait, since they may turn out to
    // be atoms on the others.
    let mut list: Vec<Option<Binding>> = vec![None; variables.len()];
    for &root in roots.iter().filter(|&&root| low_of_two(&variables[root]).is_none()) {
        list[root].get_or_insert_with(|| Binding::View(create(poster, &variables[root])));
    }
    let mut bound = FixedBitSet::with_capacity(model.constraint_count());
    for (index, kind) in model.constraints().iter().enumerate() {
        if let Kind::Reified { holds, inner, both_ways: true } = kind
            && list[holds.var().index()].is_none()
            && may_bind(index)
            && let Some(atom) = comparison_atom(poster, inner, &list)
        {
            list[holds.var().index()] =
                Some(Binding::Atom { atom: if holds.is_negated() { !atom } else { atom }, low: 0 });
            bound.insert(index);
        }
    }
    for root in roots {
        list[root].get_or_insert_with(|| Binding::View(poster.new_bool().int() + variables[root].bounds.0));
    }
    for (var, alias) in aliases() {
        list[var.index()] = list[alias.root.index()].map(|root| root.through(alias));
    }
    (list.into_iter().map(|binding| binding.expect("a root is bound before its aliases")).collect(), bound)
}

/// The atom that `kind` is, if it compares one variable with a constant.
fn comparison_atom(poster: &Poster<'_>, kind: &Kind, list: &[Option<Binding>]) -> Option<Atom> {
    let Kind::Linear { sum, relation, .. } = kind else { return None };
    let &[(weight, var)] = sum.terms() else { return None };
    let Some(Binding::View(x)) = list[var.index()] else { return None };
    if *relation != Relation::AtMost && poster.is_bounds_only(x) {
        return None;
    }
    linear::as_atom(poster, &[(weight, x)], *relation, -i128::from(sum.constant()?))
}
