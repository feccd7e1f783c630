//! The truth of the scheduling and packing constraints.

use conche_constraints::linear::{self, Relation};
use conche_engine::{Atom, FAR, IntView};
use conche_model::Placement;
use conche_model::constraints::Task;

use super::{Views, fits, pairs};

impl Views<'_> {
    /// `start + length <= time`
    fn ends_by(&mut self, start: IntView, length: IntView, time: IntView) -> Atom {
        self.unit_sum(&[(1, start), (1, length), (-1, time)], Relation::AtMost)
    }

    pub(super) fn are_apart(&mut self, rectangles: &[Placement<IntView>], is_strict: bool) -> Option<Atom> {
        fits(rectangles.len(), 2 * rectangles.len())?;
        Some(self.forall(pairs(rectangles), |views, (a, b)| {
            views.exists([(a, b, 0), (a, b, 1), (b, a, 0), (b, a, 1)], |views, (a, b, axis)| {
                let is_flat = if is_strict { Atom::FALSE } else { views.is(a.size[axis], 0) };
                let is_before = views.ends_by(a.origin[axis], a.size[axis], b.origin[axis]);
                views.or([is_flat, is_before])
            })
        }))
    }

    pub(super) fn is_packing(&mut self, bins: &[IntView], weights: &[i64], loads: &[IntView]) -> Option<Atom> {
        fits(bins.len(), loads.len())?;
        let mut parts: Vec<Atom> = bins.iter().flat_map(|bin| [bin.ge(0), bin.le(loads.len() as i64 - 1)]).collect();
        for (&load, place) in loads.iter().zip(0..) {
            let items = weights.iter().zip(bins).map(|(&weight, bin)| (weight, self.bit(bin.eq(place))));
            let terms: Vec<_> = items.chain([(-1, load)]).collect();
            parts.push(self.sum(&terms, Relation::Equal)?);
        }
        Some(self.and(parts))
    }

    pub(super) fn run_one_at_a_time(&mut self, tasks: &[Task<IntView>], is_strict: bool) -> Option<Atom> {
        fits(tasks.len(), tasks.len())?;
        let are_apart = self.forall(pairs(tasks), |views, (a, b)| {
            views.exists([(a, b), (b, a)], |views, (a, b)| {
                let is_instant = if is_strict { Atom::FALSE } else { a.duration.le(0) };
                let is_before = views.ends_by(a.start, a.duration, b.start);
                views.or([a.present.le(0), is_instant, is_before])
            })
        });
        Some(self.and(tasks.iter().map(|task| task.duration.ge(0)).chain([are_apart])))
    }

    /// The task decomposition: the load is greatest at the start of some task.
    pub(super) fn stay_within(&mut self, tasks: &[Task<IntView>], capacity: IntView) -> Option<Atom> {
        fits(tasks.len(), 2 * tasks.len())?;
        if tasks.iter().any(|task| self.poster.min(task.demand) <= -FAR || self.poster.max(task.demand) >= FAR) {
            return None;
        }
        let mut parts: Vec<Atom> = tasks.iter().flat_map(|task| [task.duration.ge(0), task.demand.ge(0)]).collect();
        parts.push(capacity.ge(0));
        for time in tasks.iter().map(|task| task.start) {
            let terms: Vec<_> = tasks.iter().map(|task| self.load(task, time)).chain([(-1, capacity)]).collect();
            parts.push(self.sum(&terms, Relation::AtMost)?);
        }
        Some(self.and(parts))
    }

    /// The demand of `task` at `time`, as a term of a sum.
    fn load(&mut self, task: &Task<IntView>, time: IntView) -> (i64, IntView) {
        let (has_started, has_ended) = (self.at_most(task.start, time), self.ends_by(task.start, task.duration, time));
        let is_running = self.and([task.present.ge(1), has_started, !has_ended]);
        if let Some(demand) = self.poster.value(task.demand) {
            return (demand, self.bit(is_running));
        }
        let load = self.poster.new_int(self.poster.min(task.demand).min(0)..=self.poster.max(task.demand).max(0));
        linear::equal(&mut self.poster.when(is_running), load, task.demand);
        self.poster.clause([is_running, load.eq(0)]);
        (1, load)
    }
}
