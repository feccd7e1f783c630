//! A task overlaps no period of a calendar.
//!
//! Each task has a propagator of its own, which moves the bounds of its start to where it fits, ends it before the next
//! period, and rules it out if it fits nowhere. The start is bounds consistent. A run takes a binary search, and a step
//! for each period that it passes.

use conche_engine::{
    Atom, Conflict, Context, FAR, Inequalities, IntView, Level, Point, Poster, Propagator, Setup, Status, Store,
    Trigger,
};

use super::timeline::narrow;
use super::{Calendar, Task};
use crate::stand_ins::StandIns;

/// Posts that no present task overlaps a period of `calendar`. One whose duration is not positive may be anywhere. A
/// period that begins at `i64::MIN` or ends at `i64::MAX` has no end on that side.
pub fn avoid(poster: &mut Poster<'_>, tasks: &[Task], calendar: &Calendar) {
    for &task in tasks {
        if !calendar.periods().is_empty() && !poster.is_false(task.present) && poster.max(task.duration) > 0 {
            poster.add(Avoid { task, calendar: calendar.clone(), stand_ins: StandIns::default() });
        }
    }
}

struct Avoid {
    task: Task,
    calendar: Calendar,
    stand_ins: StandIns,
}

impl Avoid {
    /// The starts `from..to` around the earliest one at which the task does not fit.
    fn blocked_early(&self, est: i64, duration: i64) -> Option<(i64, i64)> {
        let to = self.calendar.earliest_fit(est, duration);
        if to == est {
            return None;
        }
        Some((narrow(i128::from(self.calendar.periods_from(est)[0].start) - i128::from(duration) + 1), to))
    }

    /// The same around the latest start, as values of the negated start.
    fn blocked_late(&self, lst: i64, duration: i64) -> Option<(i64, i64)> {
        let periods = self.calendar.periods();
        let begun = &periods[..periods.partition_point(|period| period.start < lst + duration)];
        let mut fit = lst;
        for period in begun.iter().rev() {
            if period.end <= fit {
                break;
            }
            fit = narrow(i128::from(period.start) - i128::from(duration));
        }
        if fit == lst {
            return None;
        }
        Some((narrow(1 - i128::from(begun[begun.len() - 1].end)), -fit))
    }

    /// Keeps `start`, which is the start or its negation, out of `from..to`.
    fn skip(
        &self,
        start: IntView,
        (from, to): (i64, i64),
        duration: i64,
        cx: &mut Context<'_>,
    ) -> Result<bool, Conflict> {
        let (present, is_endless) = (self.task.present, to == i64::MAX);
        let blocked = [start.ge(from), self.task.duration.ge(duration)];
        if is_endless || to > cx.max(start) {
            let within = if is_endless { Atom::TRUE } else { start.le(to - 1) };
            let why = cx.because(|_, reason| reason.extend(blocked.into_iter().chain([within])));
            return cx.set_true(!present, why);
        }
        if !cx.is_true(present) {
            return Ok(false);
        }
        let why = cx.because(|_, reason| reason.extend(blocked.into_iter().chain([present.atom()])));
        cx.set_min(start, to, why)
    }
}

impl Propagator for Avoid {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        let Task { start, duration, present } = self.task;
        cx.on(start, Trigger::Bounds);
        cx.on(duration, Trigger::Min);
        cx.on(present, Trigger::Min);
        self.stand_ins = StandIns::among(cx, [start, duration, IntView::constant(self.calendar.extent())].into_iter());
    }

    fn level(&self) -> Level {
        Level::Immediate
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Task { start, duration, present } = self.task;
        if cx.is_false(present) {
            return Ok(Status::Entailed);
        }
        cx.charge(4);
        self.stand_ins.check(cx);
        let least = cx.min(duration);
        if least > 0 {
            if let Some(blocked) = self.blocked_early(cx.min(start), least) {
                self.skip(start, blocked, least, cx)?;
            }
            if let Some(blocked) = self.blocked_late(cx.max(start), least) {
                self.skip(-start, blocked, least, cx)?;
            }
        }
        let (est, lst) = (cx.min(start), cx.max(start));
        if cx.is_true(present)
            && !cx.is_fixed(duration)
            && let Some(wall) = self.calendar.periods_from(lst).first()
            && (est > -FAR || wall.start == i64::MIN || !cx.has_unbounded())
        {
            let most = wall.start.saturating_sub(est).max(0);
            if most < cx.max(duration) {
                let from = wall.start.saturating_sub(most).max(-i64::MAX);
                let why =
                    cx.because(|_, reason| reason.extend([present.atom(), start.ge(from), start.le(wall.end - 1)]));
                cx.set_max(duration, most, why)?;
            }
        }
        Ok(Status::Fixpoint)
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let Task { start, duration, present } = self.task;
        let Some(period) = self.calendar.periods_from(point.value(start)).first() else { return };
        if point.holds(present) && point.value(start).saturating_add(point.value(duration)) > period.start {
            let conditions = [present.atom(), duration.ge(1), start.le(period.end - 1)];
            rows.push(conditions, [(1, start), (1, duration)], period.start.into());
        }
    }
}
