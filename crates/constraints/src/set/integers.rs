//! Constraints between sets and integers, as clauses and sums.

use conche_domain::IntSet;
use conche_engine::{Atom, IntView, Poster};

use super::view::both;
use super::{Relation, SetView, equal};
use crate::Strength;
use crate::linear::{self, Overflow};

/// Posts `x ∈ set`.
pub fn contains(poster: &mut Poster<'_>, set: &SetView, x: IntView) {
    if let Some(value) = poster.value(x) {
        return poster.clause([set.member(value).atom()]);
    }
    poster.restrict(x, &set.envelope(poster));
    poster.clause([set.size().ge(1)]);
    set.members().iter().for_each(|&(element, member)| poster.clause([x.ne(element), member.atom()]));
}

/// Posts `x ∉ set`.
pub fn excludes(poster: &mut Poster<'_>, set: &SetView, x: IntView) {
    if let Some(value) = poster.value(x) {
        return poster.clause([!set.member(value).atom()]);
    }
    set.members().iter().for_each(|&(element, member)| poster.clause([x.ne(element), !member.atom()]));
}

/// Posts that `least` is the least element of `set`, which is therefore not empty.
pub fn min(poster: &mut Poster<'_>, set: &SetView, least: IntView) {
    contains(poster, set, least);
    set.members().iter().for_each(|&(element, member)| poster.clause([!member.atom(), least.le(element)]));
}

/// Posts that `greatest` is the greatest element of `set`, which is therefore not empty.
pub fn max(poster: &mut Poster<'_>, set: &SetView, greatest: IntView) {
    contains(poster, set, greatest);
    set.members().iter().for_each(|&(element, member)| poster.clause([!member.atom(), greatest.ge(element)]));
}

/// Posts that the weights of the elements of `set` add up to `total`. Each pair is an element and its weight.
pub fn weighted_sum(
    poster: &mut Poster<'_>,
    set: &SetView,
    weights: &[(i64, i64)],
    total: IntView,
) -> Result<(), Overflow> {
    let terms = weights.iter().map(|&(element, weight)| (weight, set.member(element).int()));
    linear::linear(poster, &terms.chain([(-1, total)]).collect::<Vec<_>>(), Relation::Equal, 0, Strength::Auto)
}

/// Posts that `xs[i] = j` exactly when `i ∈ sets[j]`. Each of `xs` is an index of `sets`, and each element of a set is
/// an index of `xs`.
pub fn channel(poster: &mut Poster<'_>, xs: &[IntView], sets: &[SetView]) {
    let items = IntSet::from(0..xs.len() as i64);
    xs.iter().for_each(|&x| poster.restrict(x, &(0..sets.len() as i64).into()));
    for (set, place) in sets.iter().zip(0..) {
        let strays = set.members().iter().filter(|member| !items.contains(member.0));
        strays.for_each(|member| poster.clause([!member.1.atom()]));
        for (x, item) in xs.iter().zip(0..) {
            poster.clause([x.ne(place), set.member(item).atom()]);
            poster.clause([x.eq(place), !set.member(item).atom()]);
        }
    }
}

/// Posts `sets[index] = value`, counting from 0.
pub fn element(poster: &mut Poster<'_>, index: IntView, sets: &[SetView], value: &SetView) {
    poster.restrict(index, &(0..sets.len() as i64).into());
    sets.iter().zip(0..).for_each(|(set, place)| equal(&mut poster.when(index.eq(place)), set, value));
    // An element is in the value, or out of it, only if some set that can be chosen agrees.
    for &(element, member) in value.members() {
        for is_in in [true, false] {
            let signed = |atom: Atom| if is_in { atom } else { !atom };
            let support =
                |(set, place): (&SetView, i64)| both(poster, index.eq(place), signed(set.member(element).atom()));
            let supports: Vec<Atom> = sets.iter().zip(0..).map(support).collect();
            poster.clause(supports.into_iter().chain([!signed(member.atom())]));
        }
    }
}
