//! `x != y` and `sum != constant`: once one variable is left, it loses one value. Domain consistent, in linear time.

use conche_engine::{
    BoolView, Change, Conflict, Context, FAR, Inequalities, IntView, Level, Past, Point, Propagator, Reason, Setup,
    Status, Store, Trigger,
};

use super::normal::Normal;
use super::term::Term;

const FROM_X: usize = 0;
const FROM_Y: usize = 1;

pub(super) struct Differs {
    pub(super) x: IntView,
    pub(super) y: IntView,
}

impl Propagator for Differs {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&[self.x, self.y], Trigger::Fixed);
    }

    fn level(&self) -> Level {
        Level::Immediate
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        match (cx.value(self.x), cx.value(self.y)) {
            (Some(value), _) => cx.remove(self.y, value, FROM_X)?,
            (_, Some(value)) => cx.remove(self.x, value, FROM_Y)?,
            _ => return Ok(Status::Fixpoint),
        };
        Ok(Status::Entailed)
    }

    fn explain(&self, change: Change, _: &Past<'_>, reason: &mut Reason) {
        let (from, to) = if change.payload() == FROM_X { (self.x, self.y) } else { (self.y, self.x) };
        reason.push(from.eq(change.value(to)));
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let Self { x, y } = *self;
        if point.value(x) == point.value(y) {
            rows.push_any([], [[x + 1, -y], [y + 1, -x]]);
        }
    }
}

/// `guard -> terms != constant`. The payload is the pruned term, or the number of terms for the guard.
pub(super) struct SumDiffers {
    terms: Box<[Term]>,
    constant: i128,
    guard: BoolView,
}

impl SumDiffers {
    pub(super) fn new(sum: &Normal, guard: BoolView) -> Self {
        Self { terms: sum.terms[..].into(), constant: sum.constant, guard }
    }
}

impl Propagator for SumDiffers {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on(self.guard, Trigger::Min);
        self.terms.iter().for_each(|term| cx.on(term.x, Trigger::Fixed));
    }

    fn level(&self) -> Level {
        if self.terms.len() <= 3 { Level::Immediate } else { Level::Linear }
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.is_false(self.guard) {
            return Ok(Status::Entailed);
        }
        let (mut rest, mut open) = (self.constant, None);
        for (index, term) in self.terms.iter().enumerate() {
            match cx.value(term.x) {
                Some(value) => rest -= i128::from(term.weight) * i128::from(value),
                None if open.is_some() => return Ok(Status::Fixpoint),
                None => open = Some((index, *term)),
            }
        }
        match open {
            None if rest == 0 => drop(cx.set_true(!self.guard, self.terms.len())?),
            None => {}
            Some((index, term)) => {
                let weight = i128::from(term.weight);
                let value = if weight == 1 { Some(rest) } else { (rest % weight == 0).then(|| rest / weight) };
                let value = value.filter(|value| value.abs() < 2 * i128::from(FAR)).map(|value| value as i64);
                if let Some(value) = value.filter(|&value| cx.contains(term.x, value)) {
                    if !cx.is_true(self.guard) {
                        return Ok(Status::Fixpoint);
                    }
                    cx.remove(term.x, value, index)?;
                }
            }
        }
        Ok(Status::Entailed)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        if change.payload() < self.terms.len() {
            reason.push(self.guard);
        }
        let others = self.terms.iter().enumerate().filter(|&(index, _)| index != change.payload());
        reason.extend(others.map(|(_, term)| term.x.eq(past.min(term.x))));
    }
}
