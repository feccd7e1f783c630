//! An integer that a model encodes by hand: `x = Σ v·b`, where exactly one of the Booleans is true.
//!
//! The equation alone only moves bounds. But each Boolean gives `x` a value, so clauses can say that `x` has a value
//! exactly when one of that value's Booleans is true.

use std::collections::BTreeMap;

use conche_domain::IntSet;
use conche_model::{Constraint, IntVar};

use super::{Choices, Reader, Sum};

/// Those clauses, each with the index of its equation.
pub(super) fn find(
    equations: &[(usize, Sum)],
    choices: &Choices,
    observed: &[IntVar],
    reader: &mut Reader<'_>,
) -> Vec<(usize, Constraint)> {
    let (mut added, uses) = (Vec::new(), count_uses(observed, reader));
    for (index, sum) in equations {
        let Some((x, supports)) = encoding(sum, choices, &uses, reader) else { continue };
        added.push((*index, x.is_in(supports.keys().copied().collect::<IntSet>())));
        for (value, flags) in supports {
            added.extend(flags.iter().map(|flag| (*index, flag.le(0).or(x.eq(value)))));
            added.push((*index, Constraint::any(flags.iter().map(|flag| flag.ge(1)).chain([x.ne(value)]))));
        }
    }
    added
}

/// How often the constraints, the objective and the search name each class, by its root.
fn count_uses(observed: &[IntVar], reader: &mut Reader<'_>) -> Vec<u8> {
    let (model, mut uses) = (reader.model, vec![0_u8; reader.model.var_count()]);
    let mut count = |var: IntVar| {
        let root = reader.aliases.find(var.index()).root;
        uses[root] = uses[root].saturating_add(1);
    };
    model.constraints().iter().for_each(|kind| kind.for_each_var(&mut count));
    model.objective().into_iter().flat_map(|objective| objective.expr().vars()).for_each(&mut count);
    observed.iter().copied().filter(|&var| model.owns(var)).for_each(count);
    uses
}

/// The integer of `sum = 0` with the Booleans of each value, if all its other variables are in one choice.
fn encoding(
    sum: &Sum,
    choices: &Choices,
    uses: &[u8],
    reader: &Reader<'_>,
) -> Option<(IntVar, BTreeMap<i64, Vec<IntVar>>)> {
    let (flags, others): (Vec<_>, Vec<_>) = sum.terms.iter().copied().partition(|term| reader.is_boolean(term.1));
    let (&[(sign @ (1 | -1), x)], &[(_, first), _, ..]) = (&others[..], &flags[..]) else { return None };
    // An integer that is only there to be shown would pass nothing on.
    if uses[x] < 2 {
        return None;
    }
    // A sum of a few members is no encoding, and clauses on all the members for each such sum would be too many.
    let has_all = |members: &&Vec<usize>| {
        members.len() <= 2 * flags.len() && flags.iter().all(|flag| members.binary_search(&flag.1).is_ok())
    };
    let members = choices.with(first).map(|choice| &choices.members[choice]).find(has_all)?;
    let mut supports = BTreeMap::<i64, Vec<IntVar>>::new();
    for &member in members {
        let weight = flags.binary_search_by_key(&member, |flag| flag.1).map_or(0, |place| flags[place].0);
        supports.entry(-sign * (weight + sum.constant)).or_default().push(reader.model.var(member));
    }
    Some((reader.model.var(x), supports))
}
