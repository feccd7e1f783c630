//! A quantity that grows along routes: `next[i] = j -> arriving[j] >= leaving[i] + leg(i, j)`.
//!
//! It moves bounds across the arcs that are fixed, and removes those that the bounds rule out. That is what an
//! implication for each pair would do, in linear memory. An event takes O(n), and a reason has at most five atoms.

use std::sync::Arc;

use conche_engine::{
    Change, Conflict, Context, FAR, Inequalities, IntView, Notice, Past, Point, Poster, Propagator, Reason, Setup,
    Status, Store, Trigger,
};

use super::{Legs, RouteGraph};
use crate::payload::rules;
use crate::stand_ins::may_be_unbounded;

/// The value of a quantity at each node, when a vehicle leaves it and when one arrives. At a stop, the two are
/// usually one variable.
#[derive(Clone, Copy, Debug)]
pub struct Levels<'a> {
    /// One for each node.
    pub leaving: &'a [IntView],
    /// One for each node.
    pub arriving: &'a [IntView],
}

/// Posts that each leg adds at least its entry of `legs` to a quantity, or if `is_exact` just that.
///
/// The leg of a vehicle that stays at home adds exactly 0. Any other loop says nothing, and nor does a leg that is
/// [free](Legs::FREE).
pub fn growth(poster: &mut Poster<'_>, graph: &RouteGraph, levels: Levels<'_>, legs: &Arc<Legs>, is_exact: bool) {
    poster.add(Growth::new(graph, levels, legs, Side::AtLeast));
    if is_exact {
        poster.add(Growth::new(graph, levels, legs, Side::AtMost));
    } else if legs.endpoints.iter().any(|endpoint| endpoint.is_depot) {
        poster.add(Growth::new(graph, levels, legs, Side::AtMostIfIdle));
    }
}

/// An upper side is a lower one on the negated quantity.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    AtLeast,
    AtMost,
    AtMostIfIdle,
}

rules! {
    /// The place is the number of an arc.
    enum Rule { RaiseHead, LowerTail, RemoveArc }
}

/// Nodes, each at most once.
struct Agenda {
    nodes: Vec<usize>,
    has: Vec<bool>,
}

impl Agenda {
    fn new(count: usize) -> Self {
        Self { nodes: Vec::new(), has: vec![false; count] }
    }

    fn add(&mut self, node: usize) {
        if !std::mem::replace(&mut self.has[node], true) {
            self.nodes.push(node);
        }
    }

    fn take(&mut self) -> Vec<usize> {
        self.nodes.iter().for_each(|&node| self.has[node] = false);
        std::mem::take(&mut self.nodes)
    }
}

struct Growth {
    graph: RouteGraph,
    leaving: Vec<IntView>,
    arriving: Vec<IntView>,
    legs: Arc<Legs>,
    side: Side,
    /// The nodes whose arcs say something, as tails and as heads.
    nodes: Vec<usize>,
    /// The tails and the heads that have changed since they were last revised.
    tails: Agenda,
    heads: Agenda,
}

impl Growth {
    fn new(graph: &RouteGraph, levels: Levels<'_>, legs: &Arc<Legs>, side: Side) -> Self {
        let signed = |xs: &[IntView]| xs.iter().map(|&x| if side == Side::AtLeast { x } else { -x }).collect();
        let count = graph.next.len();
        Self {
            graph: graph.clone(),
            leaving: signed(levels.leaving),
            arriving: signed(levels.arriving),
            legs: Arc::clone(legs),
            side,
            nodes: (0..count).filter(|&node| side != Side::AtMostIfIdle || legs.endpoints[node].is_depot).collect(),
            tails: Agenda::new(count),
            heads: Agenda::new(count),
        }
    }

    /// The least that an arc adds, if it says anything.
    #[inline]
    fn gap(&self, profiles: (usize, usize), tail: usize, head: usize) -> Option<i64> {
        if self.legs.is_idle(tail, head) {
            return Some(0);
        }
        if tail == head || self.side == Side::AtMostIfIdle {
            return None;
        }
        match self.legs.range(profiles, tail, head) {
            (Legs::FREE, _) => None,
            (min, max) => Some(if self.side == Side::AtLeast { min } else { -max }),
        }
    }

    /// Tells whether it changed anything.
    #[inline]
    fn revise(&self, cx: &mut Context<'_>, tail: usize, head: usize) -> Result<bool, Conflict> {
        let profiles = self.graph.profiles(&self.legs, tail, cx);
        let Some(gap) = self.gap(profiles, tail, head) else { return Ok(false) };
        let (next, from, to) = (self.graph.next[tail], self.leaving[tail], self.arriving[head]);
        let arc = tail * self.leaving.len() + head;
        if cx.min(from) + gap > cx.max(to) {
            return cx.remove(next, head as i64, Rule::RemoveArc.at(arc));
        }
        if !cx.is_fixed(next) {
            return Ok(false);
        }
        let has_raised = cx.set_min(to, cx.min(from) + gap, Rule::RaiseHead.at(arc))?;
        Ok(cx.set_max(from, cx.max(to) - gap, Rule::LowerTail.at(arc))? | has_raised)
    }

    fn revise_tail(&self, cx: &mut Context<'_>, tail: usize) -> Result<bool, Conflict> {
        let (mut has_changed, mut after) = (false, -1);
        cx.charge(2 * cx.size(self.graph.next[tail]).min(self.leaving.len() as u64) as usize);
        while let Some(head) = self.graph.head_after(tail, after, cx) {
            has_changed |= self.revise(cx, tail, head)?;
            after = head as i64;
        }
        Ok(has_changed)
    }

    fn revise_heads(&self, cx: &mut Context<'_>, heads: &[usize]) -> Result<bool, Conflict> {
        let mut has_changed = false;
        cx.charge(self.nodes.len());
        for &tail in &self.nodes {
            let next = self.graph.next[tail];
            if cx.size(next) <= heads.len() as u64 {
                has_changed |= self.revise_tail(cx, tail)?;
                continue;
            }
            cx.charge(heads.len());
            for &head in heads {
                if cx.contains(next, head as i64) {
                    has_changed |= self.revise(cx, tail, head)?;
                }
            }
        }
        Ok(has_changed)
    }

    /// Gives up the proof if the legs of one route could carry the stand-in for an unbounded side in among true values.
    fn check_stand_ins(&self, cx: &mut Context<'_>) {
        if self.leaving.iter().chain(&self.arriving).any(|&x| may_be_unbounded(cx, x)) {
            let legs = |&tail: &usize| {
                self.nodes.iter().filter_map(|&head| self.gap(self.legs.all_profiles(), tail, head)).map(i64::abs).max()
            };
            if self.nodes.iter().filter_map(legs).fold(0, i64::saturating_add) >= FAR / 2 {
                cx.note_invented_bound();
            }
        }
    }

    fn push_arc(&self, tail: usize, head: i64, profiles: (usize, usize), rows: &mut Inequalities) {
        if let Ok(head) = usize::try_from(head)
            && head < self.leaving.len()
            && let Some(gap) = self.gap(profiles, tail, head)
        {
            let conditions = self.graph.among(&self.legs, tail, profiles).into_iter();
            let conditions = conditions.chain([self.graph.next[tail].eq(head as i64)]);
            rows.push_at_most(conditions, self.leaving[tail] + gap, self.arriving[head]);
        }
    }
}

impl Propagator for Growth {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        for &node in &self.nodes {
            cx.advise(self.graph.next[node], Trigger::Fixed, 2 * node);
            cx.advise(self.leaving[node], Trigger::Min, 2 * node);
            cx.advise(self.arriving[node], Trigger::Max, 2 * node + 1);
            if let Some(vehicle) = self.graph.vehicle(&self.legs, node) {
                cx.advise(vehicle, Trigger::Bounds, 2 * node);
            }
        }
    }

    fn notify(&mut self, _: &mut Notice<'_>, index: usize) -> bool {
        if index.is_multiple_of(2) { &mut self.tails } else { &mut self.heads }.add(index / 2);
        true
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.is_fresh() {
            self.check_stand_ins(cx);
            self.nodes.iter().for_each(|&node| self.tails.add(node));
        }
        let (mut has_changed, tails, heads) = (false, self.tails.take(), self.heads.take());
        for tail in tails {
            has_changed |= self.revise_tail(cx, tail)?;
        }
        if !heads.is_empty() {
            has_changed |= self.revise_heads(cx, &heads)?;
        }
        Ok(Status::again_if(has_changed))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (rule, arc) = Rule::of(change);
        let (tail, head) = (arc / self.leaving.len(), arc % self.leaving.len());
        let (from, to) = (self.leaving[tail], self.arriving[head]);
        let profiles = self.graph.past_profiles(&self.legs, tail, past);
        let gap = self.gap(profiles, tail, head).expect("the arc has said something");
        reason.extend(self.graph.among(&self.legs, tail, profiles));
        let is_used = self.graph.next[tail].eq(head as i64);
        match rule {
            Rule::RaiseHead => reason.extend([is_used, from.ge(change.value(to) - gap)]),
            Rule::LowerTail => reason.extend([is_used, to.le(change.value(from) + gap)]),
            Rule::RemoveArc => {
                // Any split between the two will do. One that a root bound gives needs a single atom.
                let (lowest, highest) = (past.max(to), past.min(from) + gap - 1);
                let by_root = past.root_max(to);
                let split = if by_root <= highest { by_root } else { lowest.max(past.root_min(from) + gap - 1) };
                reason.extend([to.le(split), from.ge(split + 1 - gap)]);
            }
        }
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        for &tail in &self.nodes {
            if let Some(head) = store.value(self.graph.next[tail]) {
                self.push_arc(tail, head, self.graph.profiles(&self.legs, tail, store), rows);
            }
        }
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        for &tail in &self.nodes {
            let profile = self.graph.vehicle(&self.legs, tail).map_or(0, |x| self.legs.profile_of(point.value(x)));
            self.push_arc(tail, point.value(self.graph.next[tail]), (profile, profile), rows);
        }
    }
}
