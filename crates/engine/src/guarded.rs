//! `guard -> constraint`, for any propagator.

use conche_trail::Rev;

use crate::{
    BoolView, Change, Conflict, Context, Inequalities, Level, Notice, Past, Point, Propagator, Reason, Setup, Status,
    Store, Trigger,
};

/// The payload of a guard that was made false. No propagator may use it.
const BROKEN: usize = (1 << 31) - 1;

/// Runs `inner` only while `guard` is true.
pub(crate) struct Guarded<P> {
    guard: BoolView,
    inner: P,
    started: Rev<bool>,
}

impl<P> Guarded<P> {
    pub(crate) fn new(guard: BoolView, inner: P) -> Self {
        Self { guard, inner, started: Rev::default() }
    }
}

impl<P: Propagator> Propagator for Guarded<P> {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.started = cx.trail_mut().cell(false);
        self.inner.setup(cx);
        cx.on(self.guard, Trigger::Min);
    }

    fn level(&self) -> Level {
        self.inner.level()
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.is_true(self.guard) {
            if !cx.get(self.started) {
                cx.set(self.started, true);
                cx.events = Context::FRESH;
            }
            cx.guard = self.guard;
            return self.inner.propagate(cx);
        }
        match cx.is_false(self.guard).then_some(true).or_else(|| self.inner.satisfied(cx)) {
            Some(true) => Ok(Status::Entailed),
            Some(false) => cx.set_true(!self.guard, BROKEN).map(|_| Status::Entailed),
            None => Ok(Status::Fixpoint),
        }
    }

    fn notify(&mut self, cx: &mut Notice<'_>, index: usize) -> bool {
        self.inner.notify(cx, index)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        if change.payload() == BROKEN {
            reason.push_scope(past);
        } else {
            reason.push(self.guard);
            self.inner.explain(change, past, reason);
        }
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        if store.is_true(self.guard) {
            rows.guard = Some(self.guard.atom());
            self.inner.inequalities(store, rows);
            rows.guard = None;
        }
    }

    fn cases(&self, store: &Store, point: Point<'_>, rows: &mut Inequalities) {
        if point.holds(self.guard) {
            rows.guard = Some(self.guard.atom());
            self.inner.cases(store, point, rows);
            rows.guard = None;
        }
    }
}
