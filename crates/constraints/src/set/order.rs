//! MiniZinc's order of sets: their ascending lists of elements, compared as in a dictionary. O(n) clauses.
//!
//! The least element that is in only one of the two decides. The set that holds it comes first, unless the other
//! has no later element, and so is a prefix.

use conche_engine::{Atom, Poster};

use super::SetView;
use super::view::{aligned, both, just_one};

/// Posts that `a` comes before `b`: `{} < {1} < {1, 2} < {1, 3} < {2}`.
pub fn less(poster: &mut Poster<'_>, a: &SetView, b: &SetView) {
    let are_equal = post_order(poster, a, b);
    poster.clause([!are_equal]);
}

/// Posts that `a` comes before `b` or equals it.
pub fn less_eq(poster: &mut Poster<'_>, a: &SetView, b: &SetView) {
    post_order(poster, a, b);
}

/// Posts `a <= b`, and returns the atom that they are equal.
fn post_order(poster: &mut Poster<'_>, a: &SetView, b: &SetView) -> Atom {
    let rows: Vec<[Atom; 2]> = aligned([a, b]).collect();
    // Whether each set has no element from each row on.
    let mut has_ended = vec![[Atom::TRUE; 2]; rows.len() + 1];
    for (place, row) in rows.iter().enumerate().rev() {
        has_ended[place] = [0, 1].map(|side| both(poster, !row[side], has_ended[place + 1][side]));
    }
    let mut is_tied = Atom::TRUE;
    for (&[in_a, in_b], ended) in rows.iter().zip(has_ended.windows(2)) {
        poster.clause([!is_tied, !ended[0][1], ended[0][0]]);
        poster.clause([!is_tied, in_a, !in_b, ended[1][0]]);
        let differ = just_one(poster, in_a, in_b);
        is_tied = both(poster, is_tied, !differ);
    }
    is_tied
}
