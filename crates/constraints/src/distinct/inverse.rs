//! Two permutations that undo each other: `f[i] = j` exactly when `g[j] = i`.
//!
//! That is two binary clauses for each pair, which also keep the values different. With Régin's propagator on one
//! side it is domain consistent (Walsh, "Permutation problems and channelling constraints").

use conche_domain::IntSet;
use conche_engine::{IntView, Poster};

use super::add_hall_reasoning;
use crate::Strength;

/// Posts that `f[i] = j` exactly when `g[j] = i`, with places counted from 0. The strengths and their default are
/// those of [`all_different`](super::all_different).
///
/// # Panics
/// If the lengths differ.
pub fn inverse(poster: &mut Poster<'_>, f: &[IntView], g: &[IntView], strength: Strength) {
    assert_eq!(f.len(), g.len(), "inverse permutations have one length");
    let places: IntSet = (0..f.len() as i64).into();
    f.iter().chain(g).for_each(|&x| poster.restrict(x, &places));
    for (&x, i) in f.iter().zip(0..) {
        for (&y, j) in g.iter().zip(0..) {
            poster.clause([x.ne(j), y.eq(i)]);
            poster.clause([y.ne(i), x.eq(j)]);
        }
    }
    add_hall_reasoning(poster, f, &IntSet::default(), strength);
    if strength == Strength::Bounds {
        add_hall_reasoning(poster, g, &IntSet::default(), strength);
    }
}
