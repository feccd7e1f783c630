//! Global cardinality: a count for each value of a cover.
//!
//! Each count is a sum of Booleans, and the counts add up to the number of variables within the cover. With
//! [`Strength::Domain`], a flow also removes every value that no counts within their bounds allow.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use conche_domain::IntSet;
use conche_engine::{BoolView, IntView, Poster};

use super::flow::Flow;
use super::{Tally, membership, post_sum};
use crate::Strength;
use crate::linear::equal;

/// Whether a variable may take a value that is not counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cover {
    /// It may.
    Open,
    /// It may not.
    Closed,
}

/// Posts that each value occurs in `xs` as often as its count says. A value may be listed more than once.
///
/// With [`Strength::Domain`], `xs` are domain consistent for the bounds of the counts.
pub fn global_cardinality(
    poster: &mut Poster<'_>,
    xs: &[IntView],
    counts: &[(i64, IntView)],
    cover: Cover,
    strength: Strength,
) {
    let mut count_of = BTreeMap::new();
    for &(value, count) in counts {
        equal(poster, *count_of.entry(value).or_insert(count), count);
    }
    let values: IntSet = count_of.keys().copied().collect();
    if cover == Cover::Closed {
        xs.iter().for_each(|&x| poster.restrict(x, &values));
    }
    for (&value, &count) in &count_of {
        let counted: Vec<_> = xs.iter().map(|x| poster.bool_view(x.eq(value)).int()).collect();
        post_sum(poster, &counted, Tally::Exactly, count);
    }

    let stray = |&x: &IntView| match cover {
        Cover::Closed => BoolView::FALSE,
        Cover::Open => !membership(&mut poster.unguarded(), x, &values),
    };
    let strays: Vec<_> = xs.iter().map(stray).collect();
    let parts: Vec<_> = count_of.values().copied().chain(strays.iter().map(|stray| stray.int())).collect();
    post_sum(poster, &parts, Tally::Exactly, IntView::constant(xs.len() as i64));

    if strength == Strength::Domain && xs.len() > 1 {
        let mut choices = Vec::with_capacity(xs.len() * (count_of.len() + 1));
        for (x, stray) in xs.iter().zip(strays) {
            choices.extend(count_of.keys().map(|&value| poster.bool_view(x.eq(value))).chain([stray]));
        }
        poster.add(Flow::new(choices, count_of.into_values().collect()));
    }
}

/// Like [`global_cardinality`], with a range for each count.
pub fn global_cardinality_between(
    poster: &mut Poster<'_>,
    xs: &[IntView],
    ranges: &[(i64, RangeInclusive<i64>)],
    cover: Cover,
    strength: Strength,
) {
    let counted = |(value, range): &(i64, RangeInclusive<i64>)| {
        (*value, poster.new_int(0.max(*range.start())..=(xs.len() as i64).min(*range.end())))
    };
    let counts: Vec<_> = ranges.iter().map(counted).collect();
    global_cardinality(poster, xs, &counts, cover, strength);
}
