//! A set variable of an engine.

use std::sync::Arc;

use conche_domain::IntSet;
use conche_engine::{Atom, BoolView, IntView, Poster, Store};

use super::{Relation, count};

/// A set of integers between a *kernel*, which it is sure to hold, and an *envelope*, which it is sure to lie within.
///
/// Cloning is cheap. Memory follows the number of elements.
#[derive(Clone, Debug)]
pub struct SetView {
    members: Arc<[(i64, BoolView)]>,
    size: IntView,
}

impl SetView {
    /// Makes a variable that may be any subset of `envelope`.
    pub fn new(poster: &mut Poster<'_>, envelope: impl Into<IntSet>) -> Self {
        let members: Arc<[_]> = envelope.into().iter().map(|element| (element, poster.new_bool())).collect();
        let set = Self { size: poster.new_int(0..=members.len() as i64), members };
        set.post_size(&mut poster.unguarded());
        set
    }

    /// The view that is always `elements`.
    pub fn constant(elements: &IntSet) -> Self {
        let members: Arc<[_]> = elements.iter().map(|element| (element, BoolView::TRUE)).collect();
        Self { size: IntView::constant(members.len() as i64), members }
    }

    /// The set of the elements whose Booleans are true. Call [`post_size`](Self::post_size) once for these views.
    ///
    /// # Panics
    /// If the elements are not strictly ascending.
    pub fn from_parts(members: impl IntoIterator<Item = (i64, BoolView)>, size: IntView) -> Self {
        let members: Arc<[_]> = members.into_iter().collect();
        assert!(members.is_sorted_by(|a, b| a.0 < b.0), "the elements of a set must ascend");
        Self { members, size }
    }

    /// Posts that [`size`](Self::size) is the number of true members.
    pub fn post_size(&self, poster: &mut Poster<'_>) {
        let terms: Vec<_> = self.members.iter().map(|member| (1, member.1.int())).chain([(-1, self.size)]).collect();
        count(poster, &terms, Relation::Equal, 0);
    }

    /// Its cardinality.
    pub fn size(&self) -> IntView {
        self.size
    }

    /// Each element that it was made with, ascending, with the Boolean that says whether it is in.
    pub fn members(&self) -> &[(i64, BoolView)] {
        &self.members
    }

    /// The Boolean that says whether `element` is in.
    pub fn member(&self, element: i64) -> BoolView {
        self.members.binary_search_by_key(&element, |member| member.0).map_or(BoolView::FALSE, |at| self.members[at].1)
    }

    /// The elements that are known to be in.
    pub fn kernel(&self, store: &Store) -> IntSet {
        self.members.iter().filter(|member| store.is_true(member.1)).map(|member| member.0).collect()
    }

    /// The elements that may still be in.
    pub fn envelope(&self, store: &Store) -> IntSet {
        self.members.iter().filter(|member| !store.is_false(member.1)).map(|member| member.0).collect()
    }
}

/// For each element of any of `sets`, ascending, the atom of its membership in each.
pub(super) fn aligned<const N: usize>(sets: [&SetView; N]) -> impl Iterator<Item = [Atom; N]> {
    let mut rests = sets.map(|set| set.members().iter().peekable());
    std::iter::from_fn(move || {
        let element = rests.iter_mut().filter_map(|rest| rest.peek().map(|member| member.0)).min()?;
        Some(rests.each_mut().map(|rest| rest.next_if(|next| next.0 == element).map_or(Atom::FALSE, |it| it.1.atom())))
    })
}

/// An atom that holds exactly when both do, whatever the guard.
pub(super) fn both(poster: &mut Poster<'_>, a: Atom, b: Atom) -> Atom {
    match (poster.truth(a), poster.truth(b)) {
        (Some(false), _) | (_, Some(true)) => a,
        (Some(true), _) | (_, Some(false)) => b,
        (None, None) => {
            let result = poster.new_bool().atom();
            tie_to_both(&mut poster.unguarded(), result, a, b);
            result
        }
    }
}

/// An atom that holds exactly when one of the two does and the other does not, whatever the guard.
pub(super) fn just_one(poster: &mut Poster<'_>, a: Atom, b: Atom) -> Atom {
    match (poster.truth(a), poster.truth(b)) {
        (Some(true), _) => !b,
        (Some(false), _) => b,
        (None, Some(_)) => just_one(poster, b, a),
        (None, None) => {
            let result = poster.new_bool().atom();
            tie_to_just_one(&mut poster.unguarded(), result, a, b);
            result
        }
    }
}

pub(super) fn tie_to_both(poster: &mut Poster<'_>, result: Atom, a: Atom, b: Atom) {
    poster.clause([!result, a]);
    poster.clause([!result, b]);
    poster.clause([result, !a, !b]);
}

pub(super) fn tie_to_just_one(poster: &mut Poster<'_>, result: Atom, a: Atom, b: Atom) {
    for clause in [[!result, a, b], [!result, !a, !b], [result, a, !b], [result, !a, b]] {
        poster.clause(clause);
    }
}
