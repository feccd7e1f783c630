//! Assignments with a weight.
//!
//! ```
//! use conche_constraints::matching;
//! use conche_engine::Engine;
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let (xs, total) = ([poster.new_int(0..=2), poster.new_int(0..=2)], poster.new_int(0..=99));
//! matching::assignment(&mut poster, &xs, &[[1, 5, 6], [1, 7, 8]], total);
//! engine.propagate()?;
//! assert_eq!(engine.min(total), 6);
//! # Ok::<(), conche_engine::Halt>(())
//! ```

mod hungarian;

use conche_domain::{IntSet, MAX_VALUE};
use conche_engine::{IntView, Poster};

use self::hungarian::Hungarian;
use crate::Strength;
use crate::arithmetic::element;
use crate::distinct::all_different;
use crate::linear::{Relation, linear};

/// Posts that `xs` are different columns of `weights`, counted from 0, and that `total` is the sum of each
/// `weights[i][xs[i]]`.
///
/// The least total is that of a minimum-weight assignment, so this is the constraint to minimise with. To maximise,
/// negate the weights and the total. Weights above 2^58 divided by the square of the number of columns get only the
/// plain sum.
///
/// # Panics
/// If `weights` lack one row for each of `xs`, the rows differ in length, or a weight is beyond [`MAX_VALUE`].
pub fn assignment(poster: &mut Poster<'_>, xs: &[IntView], weights: &[impl AsRef<[i64]>], total: IntView) {
    assert_eq!(xs.len(), weights.len(), "each variable has one row of weights");
    let columns = weights.first().map_or(0, |row| row.as_ref().len());
    assert!(weights.iter().all(|row| row.as_ref().len() == columns), "the rows have one length");
    let cells: Vec<i64> = weights.iter().flat_map(|row| row.as_ref()).copied().collect();
    let heaviest = cells.iter().map(|weight| weight.saturating_abs()).max().unwrap_or(0);
    assert!(heaviest <= MAX_VALUE, "a weight is out of range");
    if xs.len() > columns {
        return poster.clause([]);
    }

    let mut terms = vec![(-1, total)];
    for (&x, row) in xs.iter().zip(weights) {
        let weight = poster.new_int(row.as_ref().iter().copied().collect::<IntSet>());
        element(poster, x, row.as_ref(), weight);
        terms.push((1, weight));
    }
    linear(poster, &terms, Relation::Equal, 0, Strength::Auto).expect("unit terms fit");
    all_different(poster, xs, Strength::Value);
    // A potential stays within a small multiple of the heaviest weight times the square of the side.
    if xs.len() > 1 && heaviest <= (1 << 58) / (columns as i64).pow(2) {
        poster.add(Hungarian::new(xs, cells, total));
    }
}
