//! Linear constraints: `a1 x1 + ... + an xn` compared with a constant.
//!
//! Posting normalises the sum and picks its cheapest form: an atom, clauses, a propagator for two or three terms, a
//! short sum, an incremental sum, or a sum in 128 bits.

mod differs;
mod domain_sum;
mod equal;
mod long_sum;
mod normal;
mod post;
mod precedes;
mod short_sum;
mod term;
mod triple;
mod wide_sum;

use conche_engine::{Atom, IntView, Poster};

use self::normal::Normal;
use crate::Strength;

/// How a sum is compared with its constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `sum <= constant`
    AtMost,
    /// `sum = constant`
    Equal,
    /// `sum != constant`
    Differs,
}

/// A sum that cannot be represented: a variable's coefficients add up to more than 2^62, or the magnitudes of the
/// terms and the constant to 2^126 or more. For a [`cost_diagram`](crate::table::cost_diagram), the greatest magnitudes
/// of the costs at each place add up to more than 2^56.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the coefficients of a linear constraint are too large")]
#[non_exhaustive]
pub struct Overflow;

/// Posts `sum relation constant`, where each term is a coefficient and a view.
///
/// Sums prune bounds. Every `!=` is domain consistent, and so is `x = y + c` once its bounds are at most 4096 apart.
/// With [`Strength::Domain`], so is an equality of up to three narrow variables of which at most one has a coefficient
/// other than ±1.
pub fn linear(
    poster: &mut Poster<'_>,
    terms: &[(i64, IntView)],
    relation: Relation,
    constant: i128,
    strength: Strength,
) -> Result<(), Overflow> {
    post::post(poster, Normal::new(poster, terms, relation, constant)?, strength);
    Ok(())
}

/// Posts that `holds` is true exactly when `sum relation constant`. For one direction, guard the poster.
pub fn linear_iff(
    poster: &mut Poster<'_>,
    terms: &[(i64, IntView)],
    relation: Relation,
    constant: i128,
    holds: Atom,
) -> Result<(), Overflow> {
    post::post_iff(poster, Normal::new(poster, terms, relation, constant)?, holds);
    Ok(())
}

/// The atom that says the same as `sum relation constant`, if at most one variable is not fixed.
pub fn as_atom(poster: &Poster<'_>, terms: &[(i64, IntView)], relation: Relation, constant: i128) -> Option<Atom> {
    Normal::new(poster, terms, relation, constant).ok()?.as_atom()
}

/// Posts `x <= y`. Views give the other comparisons: `x < y` is `x + 1 <= y`.
pub fn at_most(poster: &mut Poster<'_>, x: IntView, y: IntView) {
    compare(poster, x, Relation::AtMost, y);
}

/// Posts `x = y`.
pub fn equal(poster: &mut Poster<'_>, x: IntView, y: IntView) {
    compare(poster, x, Relation::Equal, y);
}

/// Posts `x != y`.
pub fn differs(poster: &mut Poster<'_>, x: IntView, y: IntView) {
    compare(poster, x, Relation::Differs, y);
}

fn compare(poster: &mut Poster<'_>, x: IntView, relation: Relation, y: IntView) {
    linear(poster, &[(1, x), (-1, y)], relation, 0, Strength::Auto).expect("two unit terms cannot overflow");
}
