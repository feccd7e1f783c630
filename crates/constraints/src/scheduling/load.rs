//! The work of a machine and its setups fit between its first start and its last end.
//!
//! It lowers the total of the setups, and rules out an optional task for which there is no room, in O(n).

use conche_engine::{Conflict, Context, FAR, IntView, Poster, Propagator, Reason, Setup, Status, Store, Trigger};

use super::Task;
use super::timeline::narrow;

/// Posts what follows if the present tasks run one at a time, and are idle for at least `idle` between the first and
/// the last. It only adds to the constraints that say so.
pub fn machine_load(poster: &mut Poster<'_>, tasks: &[Task], idle: IntView) {
    poster.add(Load { tasks: tasks.to_vec(), idle });
}

struct Load {
    tasks: Vec<Task>,
    idle: IntView,
}

/// A task is read as if it had its least duration, which only leaves the machine idle for longer.
fn duration(store: &Store, task: &Task) -> i64 {
    store.min(task.duration).max(0)
}

impl Load {
    /// Adds that the tasks lie in `first..last`, and that the present ones take their time.
    fn push_work(&self, store: &Store, (first, last): (i64, i64), reason: &mut Reason) {
        for task in &self.tasks {
            if store.is_false(task.present) {
                reason.push(!task.present);
                continue;
            }
            let duration = duration(store, task);
            reason.extend([task.start.ge(first), task.start.le(last - duration)]);
            if store.is_true(task.present) && duration > 0 {
                reason.extend([task.present.atom(), task.duration.ge(duration)]);
            }
        }
    }
}

impl Propagator for Load {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        for task in &self.tasks {
            cx.on_each(&[task.start, task.present.int()], Trigger::Bounds);
            cx.on(task.duration, Trigger::Min);
        }
        cx.on(self.idle, Trigger::Min);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(2 * self.tasks.len());
        let (mut first, mut last, mut work) = (i64::MAX, i64::MIN, 0);
        for task in self.tasks.iter().filter(|task| !cx.is_false(task.present)) {
            first = first.min(cx.min(task.start));
            last = last.max(cx.max(task.start) + duration(cx, task));
            if cx.is_true(task.present) {
                work += i128::from(duration(cx, task));
            }
        }
        if first > last || first <= -FAR || last >= FAR {
            return Ok(Status::Fixpoint);
        }
        let room = i128::from(last - first) - work;
        if room < cx.max(self.idle).into() {
            let why = cx.because(|store, reason| self.push_work(store, (first, last), reason));
            cx.set_max(self.idle, narrow(room), why)?;
        }
        let (idle, mut changed) = (cx.min(self.idle), false);
        for task in &self.tasks {
            let needed = duration(cx, task);
            if !cx.is_fixed(task.present.int()) && needed > 0 && i128::from(needed) + i128::from(idle) > room {
                let why = cx.because(|store, reason| {
                    self.push_work(store, (first, last), reason);
                    reason.extend([task.duration.ge(needed), self.idle.ge(idle)]);
                });
                changed |= cx.set_true(!task.present, why)?;
            }
        }
        Ok(Status::again_if(changed))
    }
}
