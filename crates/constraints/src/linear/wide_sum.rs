//! `guard -> sum <= limit` in 128 bits, for huge values and unbounded variables. Bounds consistent, in linear time.
//!
//! A term with no lower bound makes the least sum infinite, so it prunes nothing but that term.

use conche_engine::{
    BoolView, Change, Conflict, Context, FAR, Inequalities, Past, Point, Propagator, Reason, Setup, Status, Store,
    Trigger,
};

use super::normal::Normal;
use super::term::{Term, state_at_most};

/// The payload is the pruned term, or the number of terms for the guard.
pub(super) struct WideSum {
    terms: Box<[Term]>,
    limit: i128,
    guard: BoolView,
}

impl WideSum {
    pub(super) fn new(sum: &Normal, guard: BoolView) -> Self {
        Self { terms: sum.terms[..].into(), limit: sum.constant, guard }
    }
}

fn least(store: &Store, term: Term) -> Option<i128> {
    let min = store.min(term.x);
    (min > -FAR || store.max(term.x) <= -FAR).then(|| i128::from(term.weight) * i128::from(min))
}

impl Propagator for WideSum {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on(self.guard, Trigger::Min);
        // An upper bound that comes far enough down makes the lower one count.
        self.terms.iter().for_each(|term| cx.on(term.x, Trigger::Bounds));
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let unbounded = self.terms.iter().filter(|&&term| least(cx, term).is_none()).count();
        let slack = self.limit - self.terms.iter().filter_map(|&term| least(cx, term)).sum::<i128>();
        if unbounded == 0 && slack < 0 {
            cx.set_true(!self.guard, self.terms.len())?;
        }
        if !cx.is_true(self.guard) {
            return Ok(Status::entailed_if(cx.is_false(self.guard)));
        }
        let mut became_bounded = false;
        for (index, &term) in self.terms.iter().enumerate() {
            let own = least(cx, term);
            if unbounded == usize::from(own.is_none()) {
                let max = (slack + own.unwrap_or(0)).div_euclid(term.weight.into());
                cx.set_max(term.x, max.clamp(i64::MIN.into(), i64::MAX.into()) as i64, index)?;
                became_bounded |= own.is_none() && least(cx, term).is_some();
            }
        }
        Ok(Status::again_if(became_bounded))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        if change.payload() < self.terms.len() {
            reason.push(self.guard);
        }
        let others = self.terms.iter().enumerate().filter(|&(index, _)| index != change.payload());
        reason.extend(others.map(|(_, term)| term.x.ge(past.min(term.x))));
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        if store.is_true(self.guard) {
            state_at_most(self.guard, self.terms.iter().copied(), self.limit, rows);
        }
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        if point.holds(self.guard) {
            state_at_most(self.guard, self.terms.iter().copied(), self.limit, rows);
        }
    }
}
