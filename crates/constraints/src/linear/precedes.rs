//! `x <= y`, alone or tied to a Boolean. Bounds consistent, in constant time.

use conche_engine::{
    BoolView, Change, Conflict, Context, Inequalities, IntView, Level, Past, Point, Propagator, Reason, Setup, Status,
    Store, Trigger,
};

use crate::payload::rules;

rules! {
    /// The place is the direction that the rule was applied in.
    enum Rule { RaiseY, LowerX, Refute }
}

/// `x <= y`
const FORWARD: usize = 0;
/// `y + 1 <= x`
const CONVERSE: usize = 1;

#[inline(always)]
fn enforce(cx: &mut Context<'_>, x: IntView, y: IntView, direction: usize) -> Result<Status, Conflict> {
    cx.set_min(y, cx.min(x), Rule::RaiseY.at(direction))?;
    cx.set_max(x, cx.max(y), Rule::LowerX.at(direction))?;
    Ok(Status::entailed_if(cx.max(x) <= cx.min(y)))
}

#[inline]
fn explain(change: Change, x: IntView, y: IntView, past: &Past<'_>, reason: &mut Reason) {
    match Rule::of(change).0 {
        Rule::RaiseY => reason.push(x.ge(change.value(y))),
        Rule::LowerX => reason.push(y.le(change.value(x))),
        Rule::Refute => {
            // Any split between the two will do. One that a root bound gives needs a single atom.
            let (lowest, highest) = (past.max(y), past.min(x) - 1);
            let split = if past.root_max(y) <= highest { past.root_max(y) } else { lowest.max(past.root_min(x) - 1) };
            reason.extend([y.le(split), x.ge(split + 1)]);
        }
    }
}

/// `x <= y`
pub(super) struct Precedes {
    pub(super) x: IntView,
    pub(super) y: IntView,
}

impl Propagator for Precedes {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on(self.x, Trigger::Min);
        cx.on(self.y, Trigger::Max);
    }

    fn level(&self) -> Level {
        Level::Immediate
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        enforce(cx, self.x, self.y, FORWARD)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        explain(change, self.x, self.y, past, reason);
    }

    fn inequalities(&self, _: &Store, rows: &mut Inequalities) {
        rows.push_at_most([], self.x, self.y);
    }
}

/// `b -> x <= y`, and with `BOTH_WAYS` also `not b -> x > y`.
pub(super) struct PrecedesIf<const BOTH_WAYS: bool> {
    pub(super) b: BoolView,
    pub(super) x: IntView,
    pub(super) y: IntView,
}

impl<const BOTH_WAYS: bool> Propagator for PrecedesIf<BOTH_WAYS> {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        let trigger = if BOTH_WAYS { Trigger::Bounds } else { Trigger::Min };
        cx.on_each(&[self.b.int(), self.x, -self.y], trigger);
    }

    fn level(&self) -> Level {
        Level::Immediate
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Self { b, x, y } = *self;
        if cx.is_true(b) {
            return enforce(cx, x, y, FORWARD);
        }
        if cx.is_false(b) {
            return if BOTH_WAYS { enforce(cx, y + 1, x, CONVERSE) } else { Ok(Status::Entailed) };
        }
        if cx.min(x) > cx.max(y) {
            cx.set_true(!b, Rule::Refute.at(FORWARD))?;
        } else if cx.max(x) > cx.min(y) {
            return Ok(Status::Fixpoint);
        } else if BOTH_WAYS {
            cx.set_true(b, Rule::Refute.at(CONVERSE))?;
        }
        Ok(Status::Entailed)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (rule, direction) = Rule::of(change);
        let (b, x, y) = if direction == FORWARD { (self.b, self.x, self.y) } else { (!self.b, self.y + 1, self.x) };
        if rule != Rule::Refute {
            reason.push(b);
        }
        explain(change, x, y, past, reason);
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        if store.is_true(self.b) {
            rows.push_at_most([self.b.atom()], self.x, self.y);
        } else if BOTH_WAYS && store.is_false(self.b) {
            rows.push_at_most([!self.b.atom()], self.y + 1, self.x);
        }
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        if point.holds(self.b) {
            rows.push_at_most([self.b.atom()], self.x, self.y);
        } else if BOTH_WAYS {
            rows.push_at_most([!self.b.atom()], self.y + 1, self.x);
        }
    }
}
