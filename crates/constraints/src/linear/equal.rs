//! `b -> x = y`, and optionally its converse. Domain consistent where the domains are narrow, a word at a time;
//! bounds consistent where they are wide. `b` is made false by the bounds, or by a fixed side.

use conche_engine::{
    BoolView, Change, Conflict, Context, Inequalities, IntView, Level, Past, Point, Propagator, Reason, Setup, Status,
    Store, Trigger,
};

use crate::payload::rules;

/// Holes are copied between domains up to this width.
const WIDEST_COPIED: i64 = 4096;

rules! {
    /// The place is 0, or [`MIRRORED`].
    enum Rule { CopyMin, CopyMax, CopyHole, Avoid, Apart, Missing, Same }
}

/// The order in which `x` and `y` have traded places.
const MIRRORED: usize = 1;

pub(super) struct EqualIf<const BOTH_WAYS: bool> {
    pub(super) b: BoolView,
    pub(super) x: IntView,
    pub(super) y: IntView,
}

impl<const BOTH_WAYS: bool> EqualIf<BOTH_WAYS> {
    #[inline(always)]
    fn both_orders(&self) -> [(IntView, IntView, usize); 2] {
        [(self.x, self.y, 0), (self.y, self.x, MIRRORED)]
    }

    fn equate(&self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Self { x, y, .. } = *self;
        for (from, to, order) in self.both_orders() {
            cx.set_min(to, cx.min(from), Rule::CopyMin.at(order))?;
            cx.set_max(to, cx.max(from), Rule::CopyMax.at(order))?;
        }
        let (min, max) = (cx.min(x), cx.max(x));
        if (min, max) != (cx.min(y), cx.max(y)) {
            return Ok(Status::Again);
        }
        if max - min <= WIDEST_COPIED {
            for first in (min + 1..max).step_by(64) {
                let in_x = cx.window(x, first);
                let mut unshared = in_x ^ cx.window(y, first);
                while unshared != 0 {
                    let bit = unshared.trailing_zeros();
                    let (to, order) = if in_x >> bit & 1 == 1 { (x, MIRRORED) } else { (y, 0) };
                    cx.remove(to, first + i64::from(bit), Rule::CopyHole.at(order))?;
                    unshared &= unshared - 1;
                }
            }
        }
        Ok(Status::entailed_if(min == max))
    }

    fn separate(&self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        for (from, to, order) in self.both_orders() {
            if let Some(value) = cx.value(from) {
                return cx.remove(to, value, Rule::Avoid.at(order)).map(|_| Status::Entailed);
            }
        }
        Ok(Status::Fixpoint)
    }

    fn test(&self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        for (from, to, order) in self.both_orders() {
            if cx.max(from) < cx.min(to) {
                return cx.set_true(!self.b, Rule::Apart.at(order)).map(|_| Status::Entailed);
            }
        }
        for (from, to, order) in self.both_orders() {
            let Some(value) = cx.value(from) else { continue };
            if !cx.contains(to, value) {
                cx.set_true(!self.b, Rule::Missing.at(order))?;
            } else if !cx.is_fixed(to) {
                break;
            } else if BOTH_WAYS {
                cx.set_true(self.b, Rule::Same)?;
            }
            return Ok(Status::Entailed);
        }
        Ok(Status::Fixpoint)
    }
}

impl<const BOTH_WAYS: bool> Propagator for EqualIf<BOTH_WAYS> {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on(self.b, if BOTH_WAYS { Trigger::Fixed } else { Trigger::Min });
        cx.on_each(&[self.x, self.y], Trigger::Domain);
    }

    fn level(&self) -> Level {
        Level::Immediate
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.is_true(self.b) {
            self.equate(cx)
        } else if !cx.is_false(self.b) {
            self.test(cx)
        } else if BOTH_WAYS {
            self.separate(cx)
        } else {
            Ok(Status::Entailed)
        }
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (rule, order) = Rule::of(change);
        let (from, to, _) = self.both_orders()[order];
        reason.extend(match rule {
            Rule::CopyMin => [self.b.atom(), from.ge(change.value(to))],
            Rule::CopyMax => [self.b.atom(), from.le(change.value(to))],
            Rule::CopyHole => [self.b.atom(), from.ne(change.value(to))],
            Rule::Avoid => [!self.b.atom(), from.eq(change.value(to))],
            Rule::Apart => [from.le(past.max(from)), to.ge(past.max(from) + 1)],
            Rule::Missing => [from.eq(past.min(from)), to.ne(past.min(from))],
            Rule::Same => [from.eq(past.min(from)), to.eq(past.min(from))],
        });
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        if store.is_true(self.b) {
            self.both_orders().into_iter().for_each(|(x, y, _)| rows.push_at_most([self.b.atom()], x, y));
        }
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let Self { b, x, y } = *self;
        if point.holds(b) {
            rows.push_at_most([b.atom()], x, y);
            rows.push_at_most([b.atom()], y, x);
        } else if BOTH_WAYS && point.value(x) == point.value(y) {
            rows.push_any([!b.atom()], [[x + 1, -y], [y + 1, -x]]);
        }
    }
}
