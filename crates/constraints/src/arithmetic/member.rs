//! Membership in a constant set, as clauses. It is domain consistent, except that the condition of a set that is
//! large or is one range is decided by bounds alone.

use conche_domain::IntSet;
use conche_engine::{Atom, IntView, Poster};

/// The most values that a clause lists.
const MOST_LISTED: u64 = 64;

/// Posts that `x` is in `set`.
pub fn member(poster: &mut Poster<'_>, x: IntView, set: &IntSet) {
    poster.note_values_beyond(x, set);
    let set = set.intersection(&(poster.min(x)..=poster.max(x)).into());
    poster.restrict(x, &set);
    if poster.guard() == Atom::TRUE || set.ranges().len() < 2 {
        return;
    }
    // These make the guard false before `x` is fixed.
    if set.size() <= MOST_LISTED {
        poster.clause(set.iter().map(|value| x.eq(value)));
    } else {
        for pair in set.ranges().windows(2).filter(|pair| pair[0].1 + 2 < pair[1].0) {
            poster.clause([x.le(pair[0].1), x.ge(pair[1].0)]);
        }
    }
}

/// Posts that `condition` holds exactly when `x` is in `set`.
pub fn member_iff(poster: &mut Poster<'_>, x: IntView, set: &IntSet, condition: Atom) {
    member(&mut poster.when(condition), x, set);
    member(&mut poster.when(!condition), x, &set.complement());
}
