//! Lexicographic order.
//!
//! A place is *open* if the places before it do not settle the order. An open place has `x <= y`, and either `x < y`
//! or the next place is open. Propagation runs both ways along that chain, so it is domain consistent where no
//! variable is repeated, in constant time for each change.

use conche_engine::{Atom, IntView, Poster};

use super::post_gap;

/// Posts that `xs` come before `ys` in a dictionary. A proper prefix comes first.
pub fn lex_less(poster: &mut Poster<'_>, xs: &[IntView], ys: &[IntView]) {
    post(poster, xs, ys, xs.len() < ys.len());
}

/// Posts that `xs` come before `ys` in a dictionary, or equal them.
pub fn lex_less_eq(poster: &mut Poster<'_>, xs: &[IntView], ys: &[IntView]) {
    post(poster, xs, ys, xs.len() <= ys.len());
}

fn post(poster: &mut Poster<'_>, xs: &[IntView], ys: &[IntView], may_tie: bool) {
    let pairs: Vec<_> = xs.iter().copied().zip(ys.iter().copied()).filter(|(x, y)| x != y).collect();
    let Some((&(last_x, last_y), others)) = pairs.split_last() else {
        return poster.clause([if may_tie { Atom::TRUE } else { Atom::FALSE }]);
    };
    let mut open = poster.guard();
    let mut poster = poster.unguarded();
    for &(x, y) in others {
        post_gap(&mut poster.when(open), x, 0, y);
        let (less, next) = (poster.new_bool().atom(), poster.new_bool().atom());
        // Both Booleans follow from the variables, so that search never has to choose them. Once the order is settled
        // or not required, they are false, and the rest costs nothing.
        post_gap(&mut poster.when(less), x, 1, y);
        post_gap(&mut poster.when(next), y, 0, x);
        poster.clause([!open, less, next]);
        poster.clause([!less, open]);
        poster.clause([!next, open]);
        poster.clause([!next, !less]);
        open = next;
    }
    post_gap(&mut poster.when(open), last_x, (!may_tie).into(), last_y);
}
