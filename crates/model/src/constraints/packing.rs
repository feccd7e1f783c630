//! Rectangles that do not overlap, and items in bins.

use conche_domain::MAX_VALUE;

use super::{exprs, unequal};
use crate::{BadArgument, Constraint, Expr, Fault, Global, Placement};

/// A rectangle whose sides are parallel to the axes.
#[derive(Clone, Debug)]
pub struct Rectangle {
    placement: Placement,
    is_optional: bool,
}

impl Rectangle {
    /// The rectangle from `(x, y)` to `(x + width, y + height)`.
    pub fn new(x: impl Into<Expr>, y: impl Into<Expr>, width: impl Into<Expr>, height: impl Into<Expr>) -> Self {
        let placement = Placement { origin: [x.into(), y.into()], size: [width.into(), height.into()] };
        Self { placement, is_optional: false }
    }

    /// Makes it optional: unless `condition` holds, it takes no room. Only [`diffn`] takes such a one.
    pub fn only_if(mut self, condition: impl Into<Constraint>) -> Self {
        let is_present = Expr::from(condition.into());
        self.placement.size = self.placement.size.map(|side| side * is_present.clone());
        Self { is_optional: true, ..self }
    }
}

impl From<&Self> for Rectangle {
    fn from(rectangle: &Self) -> Self {
        rectangle.clone()
    }
}

fn placements<R: Into<Rectangle>>(rectangles: impl IntoIterator<Item = R>) -> Vec<Placement> {
    rectangles.into_iter().map(|rectangle| rectangle.into().placement).collect()
}

/// No two rectangles overlap. One with a side of 0 may be anywhere.
pub fn diffn<R: Into<Rectangle>>(rectangles: impl IntoIterator<Item = R>) -> Constraint {
    Constraint::global(Global::Diffn { rectangles: placements(rectangles), is_strict: false })
}

/// Like [`diffn`], but a rectangle with a side of 0 is not inside another.
pub fn diffn_strict<R: Into<Rectangle>>(rectangles: impl IntoIterator<Item = R>) -> Constraint {
    let rectangles: Vec<Rectangle> = rectangles.into_iter().map(Into::into).collect();
    if rectangles.iter().any(|rectangle| rectangle.is_optional) {
        return Constraint::refused(BadArgument::OptionalInStrict);
    }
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
