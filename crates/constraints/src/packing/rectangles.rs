//! Rectangles that do not overlap: each pair is separated, and each axis is a cumulative resource.

use std::ops::RangeInclusive;

use conche_engine::{FAR, IntView, Poster};

use super::separation::Separation;
use crate::Strength;
use crate::arithmetic::maximum;
use crate::scheduling::{Task, cumulative};

/// A rectangle whose sides are parallel to the axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rectangle {
    pub(super) origin: [IntView; 2],
    pub(super) size: [IntView; 2],
}

impl Rectangle {
    /// The rectangle from `(x, y)` to `(x + width, y + height)`.
    pub fn new(x: IntView, y: IntView, width: IntView, height: IntView) -> Self {
        Self { origin: [x, y], size: [width, height] }
    }
}

/// Posts that no two rectangles overlap. One with a side of 0 may be anywhere.
///
/// It separates each pair. Unless the strength is [`Strength::Value`], each axis also gets a [`cumulative`] of that
/// strength.
pub fn diffn(poster: &mut Poster<'_>, rectangles: &[Rectangle], strength: Strength) {
    post_diffn(poster, rectangles, false, strength);
}

/// Like [`diffn`], but a rectangle with a side of 0 is not inside another: on some axis, one of each pair ends
/// before the other starts.
pub fn diffn_strict(poster: &mut Poster<'_>, rectangles: &[Rectangle], strength: Strength) {
    post_diffn(poster, rectangles, true, strength);
}

fn post_diffn(poster: &mut Poster<'_>, rectangles: &[Rectangle], strict: bool, strength: Strength) {
    if rectangles.len() < 2 {
        return;
    }
    poster.add(Separation::new(rectangles, strict));
    let mut solid = rectangles.to_vec();
    solid.retain(|rectangle| rectangle.size.iter().all(|&side| poster.min(side) >= 0));
    if strength == Strength::Value || solid.len() < 3 {
        return;
    }
    for (along, across) in [(0, 1), (1, 0)] {
        let ends = |each: &Rectangle| {
            (poster.min(each.origin[across]), poster.max(each.origin[across]) + poster.max(each.size[across]))
        };
        let (low, high) = solid.iter().map(ends).fold((i64::MAX, i64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        if -FAR < low && high < FAR {
            let tasks: Vec<_> = solid.iter().map(|each| Task::new(each.origin[along], each.size[along])).collect();
            let demands: Vec<_> = solid.iter().map(|each| each.size[across]).collect();
            let capacity = far_edge(poster, &solid, across, low..=high) - low;
            cumulative(poster, &tasks, &demands, capacity, strength);
        }
    }
}

/// Where the rectangles end on an axis, which is within `span`. It follows them if their sizes are fixed, so that the
/// room shrinks when an objective pushes them together.
fn far_edge(poster: &mut Poster<'_>, rectangles: &[Rectangle], axis: usize, span: RangeInclusive<i64>) -> IntView {
    let end = |each: &Rectangle| Some(each.origin[axis] + poster.value(each.size[axis])?);
    let is_small = span.start().unsigned_abs().max(span.end().unsigned_abs()) < 1 << 40;
    let Some(ends) = rectangles.iter().map(end).collect::<Option<Vec<_>>>().filter(|_| is_small) else {
        return IntView::constant(*span.end());
    };
    let edge = poster.new_int(span);
    maximum(&mut poster.unguarded(), &ends, edge);
    edge
}
