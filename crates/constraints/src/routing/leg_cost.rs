//! `cost = leg(node, next[node])`, where the loop of a stop that is left out costs 0.
//!
//! It is an element constraint that reads a shared matrix and keeps no table. Each bound of the cost remembers the arc
//! that supports it, so a run takes constant time until that arc goes, or until something else moves the bound.

use std::sync::Arc;

use conche_engine::{
    Atom, Change, Conflict, Context, IntView, Level, Past, Poster, Propagator, Reason, Setup, Status, Trigger,
};

use super::{Legs, RouteGraph};
use crate::payload::rules;

/// A reason names a fixed successor in place of more lost arcs than this. That is less general, but far shorter.
const MOST_ARCS_NAMED: usize = 8;

/// Posts that each of `costs` is the entry of `legs` for the leg that leaves its node.
pub fn leg_costs(poster: &mut Poster<'_>, graph: &RouteGraph, costs: &[IntView], legs: &Arc<Legs>) {
    for (node, &cost) in costs.iter().enumerate() {
        poster.add(LegCost { graph: graph.clone(), legs: Arc::clone(legs), node, cost, supports: [0; 2] });
    }
}

// Abstract events.
const ARCS_CHANGED: u16 = 1;
const LIMITS_CHANGED: u16 = 2;

rules! {
    /// The place is a head, if the rule is about one.
    enum Rule { Raise, Cap, TooDear, TooCheap }
}

struct LegCost {
    graph: RouteGraph,
    legs: Arc<Legs>,
    node: usize,
    cost: IntView,
    /// The heads of a cheapest and of a dearest arc, when they were last sought.
    supports: [usize; 2],
}

impl LegCost {
    #[inline]
    fn range(&self, profiles: (usize, usize), head: usize) -> (i64, i64) {
        if head == self.node { (0, 0) } else { self.legs.range(profiles, self.node, head) }
    }

    fn is_supported(&self, profiles: (usize, usize), cx: &Context<'_>) -> bool {
        let [cheapest, dearest] = self.supports;
        self.supports.iter().all(|&head| cx.contains(self.graph.next[self.node], head as i64))
            && self.range(profiles, cheapest).0 <= cx.min(self.cost)
            && self.range(profiles, dearest).1 >= cx.max(self.cost)
    }

    /// Adds that the arcs which pass `is_gone` are not used.
    fn push_gone(&self, past: &Past<'_>, is_gone: impl Fn(usize) -> bool, bound: Atom, to: &mut Reason) {
        let (next, count) = (self.graph.next[self.node], self.graph.next.len());
        let (first, last) = (past.root_min(next).max(0) as usize, past.root_max(next).min(count as i64 - 1) as usize);
        let gone = (first..=last).filter(|&head| is_gone(head));
        to.charge(count);
        match past.value(next) {
            Some(head) if gone.clone().nth(MOST_ARCS_NAMED).is_some() => to.push(next.eq(head)),
            _ => to.extend(gone.map(|head| next.ne(head as i64))),
        }
        to.push(bound);
    }
}

impl Propagator for LegCost {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_tagged(self.graph.next[self.node], Trigger::Domain, ARCS_CHANGED);
        cx.on_tagged(self.cost, Trigger::Bounds, LIMITS_CHANGED);
        if let Some(vehicle) = self.graph.vehicle(&self.legs, self.node) {
            cx.on_tagged(vehicle, Trigger::Bounds, LIMITS_CHANGED);
        }
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let (next, profiles) = (self.graph.next[self.node], self.graph.profiles(&self.legs, self.node, cx));
        if !cx.raised(LIMITS_CHANGED) && self.is_supported(profiles, cx) {
            return Ok(Status::Fixpoint);
        }
        cx.charge(2 * cx.size(next).min(self.graph.next.len() as u64) as usize);
        let (mut least, mut greatest, mut after) = (i64::MAX, i64::MIN, -1);
        while let Some(head) = self.graph.head_after(self.node, after, cx) {
            after = head as i64;
            let (min, max) = self.range(profiles, head);
            if min > cx.max(self.cost) {
                cx.remove(next, after, Rule::TooDear.at(head))?;
            } else if max < cx.min(self.cost) {
                cx.remove(next, after, Rule::TooCheap.at(head))?;
            } else {
                if min < least {
                    (least, self.supports[0]) = (min, head);
                }
                if max > greatest {
                    (greatest, self.supports[1]) = (max, head);
                }
            }
        }
        // With no head in range, the circuit is about to fail.
        if least <= greatest {
            cx.set_min(self.cost, least, Rule::Raise)?;
            cx.set_max(self.cost, greatest, Rule::Cap)?;
        }
        Ok(Status::entailed_if(least == greatest))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (cost, profiles) = (self.cost, self.graph.past_profiles(&self.legs, self.node, past));
        let range = |head: usize| self.range(profiles, head);
        reason.extend(self.graph.among(&self.legs, self.node, profiles));
        match Rule::of(change) {
            (Rule::TooDear, head) => reason.push(cost.le(range(head).0 - 1)),
            (Rule::TooCheap, head) => reason.push(cost.ge(range(head).1 + 1)),
            (Rule::Raise, _) => {
                let is_gone = |head| range(head).0 < change.value(cost) && range(head).1 >= past.min(cost);
                self.push_gone(past, is_gone, cost.ge(past.min(cost)), reason);
            }
            (Rule::Cap, _) => {
                let is_gone = |head| range(head).1 > change.value(cost) && range(head).0 <= past.max(cost);
                self.push_gone(past, is_gone, cost.le(past.max(cost)), reason);
            }
        }
    }
}
