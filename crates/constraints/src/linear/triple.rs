//! `x + y + z = 0`. Bounds consistent, in constant time.

use conche_engine::{
    Change, Conflict, Context, Inequalities, IntView, Level, Past, Propagator, Reason, Setup, Status, Store, Trigger,
};

use super::term::{Term, explain_at_most};
use crate::payload::rules;

rules! {
    /// The place is that of the view whose bound was moved.
    enum Rule { Lower, Raise }
}

pub(super) struct Triple {
    pub(super) xs: [IntView; 3],
}

impl Propagator for Triple {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.xs, Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Immediate
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        // With unit weights, one pass over the old bounds reaches the fixpoint.
        let (mins, maxes) = (self.xs.map(|x| cx.min(x)), self.xs.map(|x| cx.max(x)));
        let (low, high) = (mins.iter().sum::<i64>(), maxes.iter().sum::<i64>());
        for index in 0..3 {
            let span = maxes[index] - mins[index];
            if span > -low {
                cx.set_max(self.xs[index], mins[index] - low, Rule::Lower.at(index))?;
            }
            if span > high {
                cx.set_min(self.xs[index], maxes[index] - high, Rule::Raise.at(index))?;
            }
        }
        Ok(Status::entailed_if(low == high))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (rule, index) = Rule::of(change);
        let terms = self.xs.iter().map(|&x| Term { weight: 1, x: if rule == Rule::Lower { x } else { -x } });
        explain_at_most(terms, 0, Some((index, change)), past, reason);
    }

    fn inequalities(&self, _: &Store, rows: &mut Inequalities) {
        [1, -1].into_iter().for_each(|sign| rows.push([], self.xs.map(|x| (sign, x)), 0));
    }
}
