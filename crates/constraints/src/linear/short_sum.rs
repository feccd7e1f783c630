//! `guard -> sum <= constant` or `guard -> sum = constant`, added up afresh at each run. Bounds consistent over the
//! reals, in linear time.
//!
//! An equality has the two abstract events of the CHOCO kernel (section 4.6): a greater least sum lowers the upper
//! bounds, and a smaller greatest sum raises the lower bounds.

use conche_engine::{
    BoolView, Change, Conflict, Context, Inequalities, Level, Past, Point, Propagator, Reason, Setup, Status, Store,
    Trigger,
};

use super::normal::Normal;
use super::term::{Term, explain_at_most, state_at_most};
use crate::payload::rules;

const LEAST_SUM_ROSE: u16 = 1;
const GREATEST_SUM_FELL: u16 = 2;

rules! {
    /// The inequality that made a change. The place is the pruned term, or the number of terms for the guard.
    enum Half { AtMost, AtLeast }
}

pub(super) struct ShortSum<const EQUAL: bool> {
    terms: Box<[Term]>,
    constant: i64,
    guard: BoolView,
}

impl<const EQUAL: bool> ShortSum<EQUAL> {
    pub(super) fn new(sum: &Normal, guard: BoolView) -> Self {
        Self { terms: sum.terms[..].into(), constant: sum.constant as i64, guard }
    }

    /// The terms and the limit of one inequality, written as `terms <= limit`.
    #[inline(always)]
    fn inequality(&self, half: Half) -> (impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + Clone, i64) {
        let negated = half == Half::AtLeast;
        let terms = self.terms.iter().map(move |&term| if negated { term.negated() } else { term });
        (terms, if negated { -self.constant } else { self.constant })
    }

    /// Enforces one inequality, and tells whether a bound moved.
    #[inline(always)]
    fn enforce(&self, cx: &mut Context<'_>, half: Half) -> Result<bool, Conflict> {
        let (terms, limit) = self.inequality(half);
        let slack = limit - terms.clone().map(|term| term.weight * cx.min(term.x)).sum::<i64>();
        if slack < 0 {
            return cx.set_true(!self.guard, half.at(self.terms.len())).map(|_| false);
        }
        let mut moved = false;
        if cx.is_true(self.guard) {
            for (index, term) in terms.enumerate() {
                let min = cx.min(term.x);
                if term.weight * (cx.max(term.x) - min) > slack {
                    moved |= cx.set_max(term.x, min + term.room(slack), half.at(index))?;
                }
            }
        }
        Ok(moved)
    }

    fn state(&self, rows: &mut Inequalities) {
        for &half in &[Half::AtMost, Half::AtLeast][..1 + usize::from(EQUAL)] {
            let (terms, limit) = self.inequality(half);
            state_at_most(self.guard, terms, limit.into(), rows);
        }
    }
}

impl<const EQUAL: bool> Propagator for ShortSum<EQUAL> {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_tagged(self.guard, Trigger::Min, LEAST_SUM_ROSE | GREATEST_SUM_FELL);
        for term in &self.terms {
            cx.on_tagged(term.x, Trigger::Min, LEAST_SUM_ROSE);
            if EQUAL {
                cx.on_tagged(term.x, Trigger::Max, GREATEST_SUM_FELL);
            }
        }
    }

    fn level(&self) -> Level {
        if self.terms.len() == 2 { Level::Immediate } else { Level::Linear }
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        /// Rounds before it yields, since weights can make the two halves take turns for long.
        const ROUNDS: usize = 16;

        let (mut lower, mut raise) = (cx.raised(LEAST_SUM_ROSE), EQUAL && cx.raised(GREATEST_SUM_FELL));
        for _ in 0..ROUNDS {
            if cx.is_false(self.guard) {
                return Ok(Status::Entailed);
            }
            if !lower && !raise {
                return Ok(Status::Fixpoint);
            }
            // Each half moves the bounds that the other one reads.
            if std::mem::take(&mut lower) {
                let moved = self.enforce(cx, Half::AtMost)?;
                raise |= EQUAL && moved;
            }
            if std::mem::take(&mut raise) {
                lower = self.enforce(cx, Half::AtLeast)?;
            }
        }
        Ok(Status::Again)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (half, index) = Half::of(change);
        let (terms, limit) = self.inequality(half);
        let pruned = (index < self.terms.len()).then_some((index, change));
        if pruned.is_some() {
            reason.push(self.guard);
        }
        explain_at_most(terms, limit, pruned, past, reason);
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        if store.is_true(self.guard) {
            self.state(rows);
        }
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        if point.holds(self.guard) {
            self.state(rows);
        }
    }
}
