//! Any constraint from its definition alone: once one variable is left, the values that break the constraint go.
//!
//! It serves for a negated global that has no decomposition.

use conche_engine::{Change, Conflict, Context, IntView, Past, Propagator, Reason, Setup, Status, Trigger};

/// The last variable is only filtered if it has at most this many values.
const MOST_TRIED: u64 = 64;

type Test = Box<dyn Fn(&[i64]) -> bool + Send>;

pub(super) struct ByDefinition {
    views: Vec<IntView>,
    is_broken_by: Test,
    values: Vec<i64>,
}

impl ByDefinition {
    pub(super) fn new(views: Vec<IntView>, is_broken_by: impl Fn(&[i64]) -> bool + Send + 'static) -> Self {
        Self { values: vec![0; views.len()], views, is_broken_by: Box::new(is_broken_by) }
    }
}

/// Appends `x` to `views`, and gives its place.
pub(super) fn enlist(views: &mut Vec<IntView>, x: IntView) -> usize {
    views.push(x);
    views.len() - 1
}

impl Propagator for ByDefinition {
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
            return if (self.is_broken_by)(&self.values) { Err(cx.fail(0)) } else { Ok(Status::Entailed) };
        };
        let mut candidate = Some(cx.min(last));
        while let Some(tried) = candidate {
            let places = self.values.iter_mut().zip(&self.views).filter(|(_, x)| x.var() == last.var());
            places.for_each(|(value, x)| *value = x.apply(tried));
            if (self.is_broken_by)(&self.values) {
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
