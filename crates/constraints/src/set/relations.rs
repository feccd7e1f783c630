//! Inclusion and equality, and their converses, as clauses for each element. Domain consistent on the members.

use conche_engine::{Atom, Poster};

use super::SetView;
use super::view::{aligned, both, just_one};
use crate::linear;

/// Posts `a ⊆ b`.
pub fn subset(poster: &mut Poster<'_>, a: &SetView, b: &SetView) {
    aligned([a, b]).for_each(|[in_a, in_b]| poster.clause([!in_a, in_b]));
    linear::at_most(poster, a.size(), b.size());
}

/// Posts that `a` has an element that `b` lacks.
pub fn not_subset(poster: &mut Poster<'_>, a: &SetView, b: &SetView) {
    let witnesses: Vec<Atom> = aligned([a, b]).map(|[in_a, in_b]| both(poster, in_a, !in_b)).collect();
    poster.clause(witnesses);
}

/// Posts `a = b`.
pub fn equal(poster: &mut Poster<'_>, a: &SetView, b: &SetView) {
    subset(poster, a, b);
    subset(poster, b, a);
}

/// Posts `a != b`.
pub fn differs(poster: &mut Poster<'_>, a: &SetView, b: &SetView) {
    let witnesses: Vec<Atom> = aligned([a, b]).map(|[in_a, in_b]| just_one(poster, in_a, in_b)).collect();
    poster.clause(witnesses);
}
