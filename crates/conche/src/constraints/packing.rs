//! Rectangles that do not overlap, and items in bins.

use std::sync::Arc;

use conche_constraints::packing;
use conche_engine::{IntView, Poster};

use super::{after, each_pair, exprs, unequal};
use crate::error::TOO_LARGE;
use crate::{Constraint, Expr, MAX_VALUE};

/// A rectangle whose sides are parallel to the axes.
#[derive(Clone, Debug)]
pub struct Rectangle([Expr; 4]);

impl Rectangle {
    /// The rectangle from `(x, y)` to `(x + width, y + height)`.
    pub fn new(x: impl Into<Expr>, y: impl Into<Expr>, width: impl Into<Expr>, height: impl Into<Expr>) -> Self {
        Self([x.into(), y.into(), width.into(), height.into()])
    }
}

impl From<&Self> for Rectangle {
    fn from(rectangle: &Self) -> Self {
        rectangle.clone()
    }
}

/// No two rectangles overlap. One with a side of 0 may be anywhere.
pub fn diffn<R: Into<Rectangle>>(rectangles: impl IntoIterator<Item = R>) -> Constraint {
    apart("diffn", rectangles.into_iter().map(Into::into), false)
}

/// Like [`diffn`], but a rectangle with a side of 0 is not inside another.
pub fn diffn_strict<R: Into<Rectangle>>(rectangles: impl IntoIterator<Item = R>) -> Constraint {
    apart("diffn_strict", rectangles.into_iter().map(Into::into), true)
}

fn apart(name: &'static str, rectangles: impl Iterator<Item = Rectangle>, is_strict: bool) -> Constraint {
    let post = move |poster: &mut Poster<'_>, v: &[IntView], strength| {
        let lower = |&[x, y, width, height]: &[IntView; 4]| packing::Rectangle::new(x, y, width, height);
        let post = if is_strict { packing::diffn_strict } else { packing::diffn };
        post(poster, &v.as_chunks().0.iter().map(lower).collect::<Vec<_>>(), strength);
    };
    Constraint::custom(name, rectangles.flat_map(|rectangle| rectangle.0), post, move |v| {
        let is_exempt = |a: &[i64; 4]| !is_strict && a[2..].contains(&0);
        let precedes = |a: &[i64; 4], b: &[i64; 4]| (0..2).any(|axis| a[axis].saturating_add(a[axis + 2]) <= b[axis]);
        each_pair(v.as_chunks().0, |a, b| is_exempt(a) || is_exempt(b) || precedes(a, b) || precedes(b, a))
    })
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
        return Constraint::invalid(TOO_LARGE);
    }
    let weights: Arc<[i64]> = weights.into();
    let posted = Arc::clone(&weights);
    let post = move |poster: &mut Poster<'_>, v: &[IntView], strength| {
        packing::bin_packing(poster, &v[items..], &v[..items], &posted, strength).expect("the weights were checked");
    };
    Constraint::custom("bin_packing", after(bins, loads), post, move |v| {
        let (bins, loads) = v.split_at(items);
        let load = |bin| bins.iter().zip(&*weights).filter(|item| *item.0 == bin).map(|item| item.1).sum::<i64>();
        bins.iter().all(|bin| (0..loads.len() as i64).contains(bin)) && (0..).zip(loads).all(|(bin, &x)| load(bin) == x)
    })
}
