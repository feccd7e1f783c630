//! The converse of any constraint, from its feasibility check: once one variable is left, the values that would
//! satisfy the constraint go.

use std::sync::Arc;

use conche_engine::{Change, Conflict, Context, IntView, Past, Propagator, Reason, Setup, Status, Trigger};

use crate::model::constraint::Check;

/// The last variable is only filtered if it has at most this many values.
const MOST_TRIED: u64 = 64;

pub(super) struct Refuted {
    views: Vec<IntView>,
    check: Arc<Check>,
    values: Vec<i64>,
}

impl Refuted {
    pub(super) fn new(views: Vec<IntView>, check: Arc<Check>) -> Self {
        Self { values: vec![0; views.len()], views, check }
    }
}

impl Propagator for Refuted {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.views, Trigger::Fixed);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let mut open = self.views.iter().filter(|&&x| !cx.is_fixed(x)).map(|x| x.var().view());
        let last = open.next();
        if last.is_some_and(|last| open.any(|other| other != last) || cx.size(last) > MOST_TRIED) {
            return Ok(Status::Fixpoint);
        }
        self.values.iter_mut().zip(&self.views).for_each(|(value, &x)| *value = cx.min(x));
        let Some(last) = last else {
            return if (self.check)(&self.values) { Err(cx.fail(0)) } else { Ok(Status::Entailed) };
        };
        let mut candidate = Some(cx.min(last));
        while let Some(tried) = candidate {
            let places = self.values.iter_mut().zip(&self.views).filter(|(_, x)| x.var() == last.var());
            places.for_each(|(value, x)| *value = x.apply(tried));
            if (self.check)(&self.values) {
                cx.remove(last, tried, 0)?;
            }
            candidate = cx.next(last, tried);
        }
        Ok(Status::Entailed)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let others = self.views.iter().filter(|x| change.atom().is_none_or(|atom| atom.var() != x.var()));
        reason.extend(others.map(|&x| x.eq(past.min(x))));
    }
}
