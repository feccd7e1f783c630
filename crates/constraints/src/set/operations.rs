//! The algebra of sets: clauses for each element, and the inequalities that `|a ∪ b| + |a ∩ b| = |a| + |b|` gives.

use conche_engine::{IntView, Poster};

use super::view::{aligned, tie_to_both, tie_to_just_one};
use super::{Relation, SetView, count};
use crate::linear::at_most;

/// Posts `|whole| <= |a| + |b|`.
fn covered_by(poster: &mut Poster<'_>, whole: &SetView, a: &SetView, b: &SetView) {
    count(poster, &[(1, whole.size()), (-1, a.size()), (-1, b.size())], Relation::AtMost, 0);
}

/// Posts that `a` and `b`, with at most `shared` elements in common, fit into their envelopes together.
pub(super) fn fit_together(poster: &mut Poster<'_>, a: &SetView, b: &SetView, shared: IntView) {
    let room = aligned([a, b]).count() as i64;
    count(poster, &[(1, a.size()), (1, b.size()), (-1, shared)], Relation::AtMost, room);
}

/// Posts `a ∪ b = result`.
pub fn union(poster: &mut Poster<'_>, a: &SetView, b: &SetView, result: &SetView) {
    aligned([a, b, result]).for_each(|[a, b, result]| tie_to_both(poster, !result, !a, !b));
    at_most(poster, a.size(), result.size());
    at_most(poster, b.size(), result.size());
    covered_by(poster, result, a, b);
}

/// Posts `a ∩ b = result`.
pub fn intersection(poster: &mut Poster<'_>, a: &SetView, b: &SetView, result: &SetView) {
    aligned([a, b, result]).for_each(|[a, b, result]| tie_to_both(poster, result, a, b));
    at_most(poster, result.size(), a.size());
    at_most(poster, result.size(), b.size());
    fit_together(poster, a, b, result.size());
}

/// Posts that `result` is the elements of `a` that are not in `b`.
pub fn difference(poster: &mut Poster<'_>, a: &SetView, b: &SetView, result: &SetView) {
    aligned([a, b, result]).for_each(|[a, b, result]| tie_to_both(poster, result, a, !b));
    at_most(poster, result.size(), a.size());
    covered_by(poster, a, b, result);
    fit_together(poster, b, result, IntView::constant(0));
}

/// Posts that `result` is the elements that are in exactly one of `a` and `b`.
pub fn symmetric_difference(poster: &mut Poster<'_>, a: &SetView, b: &SetView, result: &SetView) {
    aligned([a, b, result]).for_each(|[a, b, result]| tie_to_just_one(poster, result, a, b));
    covered_by(poster, result, a, b);
    covered_by(poster, a, b, result);
    covered_by(poster, b, a, result);
}

/// Posts that no element is in two of `sets`.
pub fn all_disjoint(poster: &mut Poster<'_>, sets: &[SetView]) {
    let columns = columns(sets.iter().map(|set| (1, set)));
    columns.iter().for_each(|column| count(poster, column, Relation::AtMost, 1));
    let sizes: Vec<_> = sets.iter().map(|set| (1, set.size())).collect();
    count(poster, &sizes, Relation::AtMost, columns.len() as i64);
}

/// Posts that `parts` are disjoint and that their union is `whole`.
pub fn partition(poster: &mut Poster<'_>, parts: &[SetView], whole: &SetView) {
    let signed = || parts.iter().map(|part| (1, part)).chain([(-1, whole)]);
    columns(signed()).iter().for_each(|column| count(poster, column, Relation::Equal, 0));
    let sizes: Vec<_> = signed().map(|(sign, set)| (sign, set.size())).collect();
    count(poster, &sizes, Relation::Equal, 0);
}

/// For each element, its members in the sets that may hold it, each with the weight of its set.
fn columns<'a>(sets: impl Iterator<Item = (i64, &'a SetView)>) -> Vec<Vec<(i64, IntView)>> {
    let mut cells = Vec::new();
    for (weight, set) in sets {
        cells.extend(set.members().iter().map(|&(element, member)| (element, (weight, member.int()))));
    }
    cells.sort_by_key(|cell| cell.0);
    cells.chunk_by(|a, b| a.0 == b.0).map(|column| column.iter().map(|cell| cell.1).collect()).collect()
}
