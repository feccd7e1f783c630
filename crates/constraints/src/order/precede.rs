//! Value precedence: a value first occurs after the one before it in a chain.
//!
//! For a given chain, a Boolean says that a value has occurred up to a place. That takes O(nk) clauses for `n`
//! variables and `k` values, and is domain consistent for each two neighbours in the chain. The chain of all positive
//! integers needs only a running maximum, of size O(n), and reasons on bounds.

use conche_engine::{Atom, IntView, Poster};

use super::post_gap;
use crate::arithmetic::max;

/// Posts that wherever one of `values` occurs in `xs`, the one before it in `values` has occurred earlier.
pub fn value_precede_chain(poster: &mut Poster<'_>, values: &[i64], xs: &[IntView]) {
    let mut seen = vec![Atom::FALSE; values.len()];
    for x in xs {
        // Backwards, so that the rank below still speaks of the places before `x`.
        for (rank, &value) in values.iter().enumerate().rev() {
            let allowed = rank.checked_sub(1).map_or(Atom::TRUE, |below| seen[below]);
            poster.clause([x.ne(value), allowed]);
            if rank + 1 < values.len() && !poster.holds(!allowed) {
                seen[rank] = either(&mut poster.unguarded(), seen[rank], x.eq(value));
                poster.clause([!seen[rank], allowed]);
            }
        }
    }
}

fn either(poster: &mut Poster<'_>, a: Atom, b: Atom) -> Atom {
    match (poster.truth(a), poster.truth(b)) {
        (Some(true), _) | (_, Some(false)) => a,
        (Some(false), _) | (_, Some(true)) => b,
        (None, None) => {
            let any = poster.new_bool().atom();
            poster.clause([!any, a, b]);
            poster.clause([any, !a]);
            poster.clause([any, !b]);
            any
        }
    }
}

/// Posts that wherever a value above 1 occurs in `xs`, the value below it has occurred earlier.
pub fn seq_precede_chain(poster: &mut Poster<'_>, xs: &[IntView]) {
    let mut highest = IntView::constant(0);
    for &x in xs {
        let reach = poster.max(x).clamp(poster.max(highest), poster.max(highest) + 1);
        let next = poster.new_int(0..=reach);
        max(poster, highest, x, next);
        post_gap(poster, next, -1, highest);
        highest = next;
    }
}
