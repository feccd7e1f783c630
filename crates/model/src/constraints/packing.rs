//! Rectangles that do not overlap, and items in bins.

use conche_domain::MAX_VALUE;

use super::{exprs, unequal};
use crate::{Constraint, Expr, Fault, Global, Placement};

/// A rectangle whose sides are parallel to the axes.
#[derive(Clone, Debug)]
pub struct Rectangle(Placement);

impl Rectangle {
    /// The rectangle from `(x, y)` to `(x + width, y + height)`.
    pub fn new(x: impl Into<Expr>, y: impl Into<Expr>, width: impl Into<Expr>, height: impl Into<Expr>) -> Self {
        Self(Placement { origin: [x.into(), y.into()], size: [width.into(), height.into()] })
    }
}

impl From<&Self> for Rectangle {
    fn from(rectangle: &Self) -> Self {
        rectangle.clone()
    }
}

fn placements<R: Into<Rectangle>>(rectangles: impl IntoIterator<Item = R>) -> Vec<Placement> {
    rectangles.into_iter().map(|rectangle| rectangle.into().0).collect()
}

/// No two rectangles overlap. One with a side of 0 may be anywhere.
pub fn diffn<R: Into<Rectangle>>(rectangles: impl IntoIterator<Item = R>) -> Constraint {
    Constraint::global(Global::Diffn { rectangles: placements(rectangles), is_strict: false })
}

/// Like [`diffn`], but a rectangle with a side of 0 is not inside another.
pub fn diffn_strict<R: Into<Rectangle>>(rectangles: impl IntoIterator<Item = R>) -> Constraint {
    Constraint::global(Global::Diffn { rectangles: placements(rectangles), is_strict: true })
}

/// Item `i` weighs `weights[i]` and is in bin `bins[i]`, and `loads[b]` is the weight of the items in bin `b`.
pub fn bin_packing<X: Into<Expr>, Y: Into<Expr>>(
    bins: impl IntoIterator<Item = X>,
    weights: &[i64],
    loads: impl IntoIterator<Item = Y>,
) -> Constraint {
    let (bins, items) = (exprs(bins), weights.len());
    if bins.len() != items {
        return unequal("bin_packing", (bins.len(), "items"), (items, "weights"));
    }
    if weights.iter().map(|&weight| i128::from(weight).abs()).sum::<i128>() >= MAX_VALUE.into() {
        return Constraint::invalid(Fault::TooLarge);
    }
    Constraint::global(Global::BinPacking { bins, weights: weights.into(), loads: exprs(loads) })
}
