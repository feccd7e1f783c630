//! `b -> x = y`, and optionally its converse. Domain consistent where the domains are narrow, a word at a time;
//! bounds consistent where they are wide. `b` is made false by the bounds, or by a fixed side.

use conche_engine::{
    BoolView, Change, Conflict, Context, IntView, Level, Past, Propagator, Reason, Setup, Status, Trigger,
};

/// Holes are copied between domains up to this width.
const WIDEST_COPIED: i64 = 4096;

// A payload is a rule, plus `MIRRORED` when `x` and `y` have traded places.
const COPY_MIN: usize = 0;
const COPY_MAX: usize = 2;
const COPY_HOLE: usize = 4;
const AVOID: usize = 6;
const APART: usize = 8;
const MISSING: usize = 10;
const SAME: usize = 12;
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
            cx.set_min(to, cx.min(from), COPY_MIN | order)?;
            cx.set_max(to, cx.max(from), COPY_MAX | order)?;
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
                    cx.remove(to, first + i64::from(bit), COPY_HOLE | order)?;
                    unshared &= unshared - 1;
                }
            }
        }
        Ok(Status::entailed_if(min == max))
    }

    fn separate(&self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        for (from, to, order) in self.both_orders() {
            if let Some(value) = cx.value(from) {
                return cx.remove(to, value, AVOID | order).map(|_| Status::Entailed);
            }
        }
        Ok(Status::Fixpoint)
    }

    fn test(&self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        for (from, to, order) in self.both_orders() {
            if cx.max(from) < cx.min(to) {
                return cx.set_true(!self.b, APART | order).map(|_| Status::Entailed);
            }
        }
        for (from, to, order) in self.both_orders() {
            let Some(value) = cx.value(from) else { continue };
            if !cx.contains(to, value) {
                cx.set_true(!self.b, MISSING | order)?;
            } else if !cx.is_fixed(to) {
                break;
            } else if BOTH_WAYS {
                cx.set_true(self.b, SAME)?;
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
        let (from, to, _) = self.both_orders()[change.payload() & MIRRORED];
        reason.extend(match change.payload() & !MIRRORED {
            COPY_MIN => [self.b.atom(), from.ge(change.value(to))],
            COPY_MAX => [self.b.atom(), from.le(change.value(to))],
            COPY_HOLE => [self.b.atom(), from.ne(change.value(to))],
            AVOID => [!self.b.atom(), from.eq(change.value(to))],
            APART => [from.le(past.max(from)), to.ge(past.max(from) + 1)],
            MISSING => [from.eq(past.min(from)), to.ne(past.min(from))],
            _ => [from.eq(past.min(from)), to.eq(past.min(from))],
        });
    }
}
