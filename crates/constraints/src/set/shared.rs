//! `|a ∩ b| <= limit`, without a variable for the intersection. Domain consistent on the members.
//!
//! An element that leaves a set costs nothing, one that enters costs O(1), and a run at the limit costs O(n).

use conche_engine::{
    BoolView, Change, Conflict, Context, IntView, Notice, Past, Poster, Propagator, Reason, Setup, Status, Trigger,
};
use conche_trail::Rev;

use super::operations::fit_together;
use super::view::{aligned, both};
use super::{Relation, SetView, count};
use crate::payload::rules;

/// Posts that `a` and `b` have at most `limit` elements in common. With 0 they are disjoint.
pub fn share_at_most(poster: &mut Poster<'_>, a: &SetView, b: &SetView, limit: usize) {
    let pairs = a.members().iter().map(|&(element, in_a)| [in_a, b.member(element)]);
    let pairs: Box<[_]> = pairs.filter(|pair| !pair.iter().any(|&member| poster.is_false(member))).collect();
    if pairs.len() <= limit {
        return;
    }
    if limit == 0 {
        pairs.iter().for_each(|pair| poster.clause(pair.map(|member| !member.atom())));
    } else {
        poster.add(ShareAtMost { pairs, limit, shared: Rev::default() });
    }
    fit_together(poster, a, b, IntView::constant(limit as i64));
}

/// Posts that `a` and `b` have more than `limit` elements in common.
pub fn share_more_than(poster: &mut Poster<'_>, a: &SetView, b: &SetView, limit: usize) {
    let shared = aligned([a, b]).map(|[in_a, in_b]| {
        let in_both = both(poster, in_a, in_b);
        (-1, poster.bool_view(in_both).int())
    });
    let terms: Vec<_> = shared.collect();
    count(poster, &terms, Relation::AtMost, -1 - limit.min(terms.len()) as i64);
}

rules! {
    /// The set that has the element, and so keeps it out of the other. The place is that of the pair.
    enum Holder { First, Second }
}

/// It is advised with the place of a member in the flattened pairs.
struct ShareAtMost {
    pairs: Box<[[BoolView; 2]]>,
    limit: usize,
    /// At least the number of shared elements: one that enters both sets at once counts twice until the next run.
    shared: Rev<usize>,
}

impl Propagator for ShareAtMost {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.shared = cx.trail_mut().cell(0);
        self.pairs
            .as_flattened()
            .iter()
            .enumerate()
            .for_each(|(index, &member)| cx.advise(member, Trigger::Min, index));
    }

    fn notify(&mut self, cx: &mut Notice<'_>, index: usize) -> bool {
        let (partner, mut shared) = (self.pairs.as_flattened()[index ^ 1], cx.get(self.shared));
        if cx.is_true(partner) {
            shared += 1;
            cx.set(self.shared, shared);
        }
        shared >= self.limit && !cx.is_false(partner)
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let shared = self.pairs.iter().filter(|&&[a, b]| cx.is_true(a) && cx.is_true(b)).count();
        if shared > self.limit {
            return Err(cx.fail(0));
        }
        cx.set(self.shared, shared);
        if shared < self.limit {
            return Ok(Status::Fixpoint);
        }
        let mut is_entailed = true;
        for (place, &[a, b]) in self.pairs.iter().enumerate() {
            match (cx.is_true(a), cx.is_true(b)) {
                (true, false) => _ = cx.set_true(!b, Holder::First.at(place))?,
                (false, true) => _ = cx.set_true(!a, Holder::Second.at(place))?,
                (false, false) => is_entailed &= cx.is_false(a) || cx.is_false(b),
                (true, true) => {}
            }
        }
        // A change above may have filled another pair, if its variable is in both.
        let is_exact = || self.pairs.iter().filter(|&&[a, b]| cx.is_true(a) && cx.is_true(b)).count() == shared;
        Ok(Status::entailed_if(is_entailed && is_exact()))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let shared = self.pairs.iter().filter(|pair| pair.iter().all(|&member| past.is_true(member)));
        reason.extend(shared.flatten().map(|member| member.atom()));
        if change.atom().is_some() {
            let (holder, place) = Holder::of(change);
            reason.push(self.pairs[place][holder as usize]);
        }
    }
}
