//! How often values occur: one value ([`count`]), a set ([`among`]), or several at once ([`global_cardinality`]).
//!
//! Each is a sum of Booleans, one for each variable that may be counted. For a constant value or a set that is domain
//! consistent, a change costs constant time until the sum is tight, and learning can name each Boolean.
//!
//! ```
//! use conche_constraints::counting::{self, Tally};
//! use conche_engine::{Engine, IntView};
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let xs = [poster.new_int(1..=3), poster.new_int(2..=3), poster.new_int(0..=1)];
//! counting::count(&mut poster, &xs, IntView::constant(1), Tally::AtLeast, IntView::constant(2));
//! engine.propagate()?;
//! assert_eq!(engine.value(xs[0]), Some(1));
//! # Ok::<(), conche_engine::Halt>(())
//! ```

mod cardinality;
mod flow;

use conche_domain::IntSet;
use conche_engine::{BoolView, IntView, Poster};

pub use self::cardinality::{Cover, global_cardinality, global_cardinality_between};
use crate::Strength;
use crate::arithmetic::member_iff;
use crate::linear::{Relation, linear, linear_iff};

/// How a number of occurrences is compared with a bound. For a strict comparison, shift the bound's view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tally {
    /// `occurrences = bound`
    Exactly,
    /// `occurrences <= bound`
    AtMost,
    /// `occurrences >= bound`
    AtLeast,
    /// `occurrences != bound`
    Differs,
}

/// Posts that the number of `xs` that equal `value` compares with `bound` as `tally` says.
pub fn count(poster: &mut Poster<'_>, xs: &[IntView], value: IntView, tally: Tally, bound: IntView) {
    let counted: Vec<_> = xs.iter().map(|&x| equality(&mut poster.unguarded(), x, value).int()).collect();
    post_sum(poster, &counted, tally, bound);
}

/// Posts that exactly `count` of `xs` take a value of `values`.
pub fn among(poster: &mut Poster<'_>, xs: &[IntView], values: &IntSet, count: IntView) {
    let counted: Vec<_> = xs.iter().map(|&x| membership(&mut poster.unguarded(), x, values).int()).collect();
    post_sum(poster, &counted, Tally::Exactly, count);
}

fn equality(poster: &mut Poster<'_>, x: IntView, y: IntView) -> BoolView {
    match (poster.value(x), poster.value(y)) {
        (_, Some(value)) => poster.bool_view(x.eq(value)),
        (Some(value), _) => poster.bool_view(y.eq(value)),
        _ => {
            let equal = poster.new_bool();
            linear_iff(poster, &[(1, x), (-1, y)], Relation::Equal, 0, equal.atom()).expect("unit terms fit");
            equal
        }
    }
}

/// A Boolean that is true exactly when `x` is in `values`.
fn membership(poster: &mut Poster<'_>, x: IntView, values: &IntSet) -> BoolView {
    /// Up to this size, a domain is tied to the Boolean value by value, so that its holes count.
    const LISTED: u64 = 256;

    let domain = poster.domain(x);
    let [inside, outside] = [values, &values.complement()].map(|part| {
        poster.note_values_beyond(x, part);
        domain.intersection(part)
    });
    let atom = match (inside.bounds(), outside.bounds()) {
        (None, _) => return BoolView::FALSE,
        (_, None) => return BoolView::TRUE,
        (Some((first, last)), _) if first == last => x.eq(first),
        (_, Some((first, last))) if first == last => x.ne(first),
        (Some((_, last)), Some((first, _))) if last < first => x.le(last),
        (Some((first, _)), Some((_, last))) if last < first => x.ge(first),
        _ => {
            let is_inside = poster.new_bool().atom();
            if domain.size() > LISTED {
                member_iff(poster, x, values, is_inside);
            } else {
                for (side, values) in [(is_inside, &inside), (!is_inside, &outside)] {
                    poster.clause(values.iter().map(|value| x.eq(value)).chain([!side]));
                    values.iter().for_each(|value| poster.clause([side, x.ne(value)]));
                }
            }
            is_inside
        }
    };
    poster.bool_view(atom)
}

fn post_sum(poster: &mut Poster<'_>, addends: &[IntView], tally: Tally, bound: IntView) {
    let (sign, relation) = match tally {
        Tally::Exactly => (1, Relation::Equal),
        Tally::AtMost => (1, Relation::AtMost),
        Tally::AtLeast => (-1, Relation::AtMost),
        Tally::Differs => (1, Relation::Differs),
    };
    let terms: Vec<_> = addends.iter().map(|&x| (sign, x)).chain([(-sign, bound)]).collect();
    linear(poster, &terms, relation, 0, Strength::Auto).expect("unit terms fit");
}
