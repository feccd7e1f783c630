//! Time-tabling: no task runs where the compulsory parts of the others leave it too little room.
//!
//! It prunes the bounds of starts, durations, demands and the capacity, and rules out optional tasks, in O(n²) at
//! worst and near O(n log n) in practice. Reasons are lazy and pointwise, after Schutt, Feydy, Stuckey and Wallace
//! (*Explaining the cumulative propagator*).

use conche_engine::{
    Change, Conflict, Context, FAR, Inequalities, IntView, Level, Past, Point, Propagator, Reason, Setup, Status,
    Store, Trigger,
};

use super::Task;
use super::overlap::state_overloads;
use super::profile::{Profile, Segment};
use super::timeline::{Job, Timeline};
use crate::journal::Journal;
use crate::stand_ins::StandIns;

/// A task crosses a segment in steps of its duration, each explained by one point in time. If that takes more steps
/// than this, it crosses in one.
const MOST_STEPS: i64 = 4;

#[derive(Clone, Copy)]
enum Pruned {
    Capacity,
    Demand,
    Duration,
    EarliestStart,
    LatestStart,
}

/// A change to `task` that is due to the tasks that run throughout `first..=last`.
#[derive(Clone, Copy)]
struct Note {
    pruned: Pruned,
    task: usize,
    first: i64,
    last: i64,
}

pub(super) struct Timetable {
    line: Timeline,
    demands: Vec<IntView>,
    heights: Vec<i64>,
    capacity: IntView,
    profile: Profile,
    journal: Journal<Note>,
    stand_ins: StandIns,
}

impl Timetable {
    pub(super) fn new(tasks: &[Task], demands: &[IntView], capacity: IntView) -> Self {
        Self {
            line: Timeline::new(tasks, false),
            demands: demands.to_vec(),
            heights: vec![0; tasks.len()],
            capacity,
            profile: Profile::new(tasks.len()),
            journal: Journal::new(),
            stand_ins: StandIns::default(),
        }
    }

    /// Moves both bounds of an active task off the segments that are higher than `room`.
    fn prune_start(&mut self, task: usize, room: i64, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let job = &self.line.jobs[task];
        let (duration, mut est, mut lst) = (job.duration, job.est, job.lst);
        let blocks = |segment: &Segment| segment.height > room && !segment.includes(job);
        for segment in self.profile.after(est) {
            if segment.start >= est + duration {
                break;
            }
            while blocks(segment) && est < segment.end {
                let first = segment.end.min(est + duration) - 1;
                let last = if (segment.end - first) / MOST_STEPS > duration { segment.end - 1 } else { first };
                let why = self.journal.note(cx, Note { pruned: Pruned::EarliestStart, task, first, last });
                cx.set_min(job.start, last + 1, why)?;
                est = cx.min(job.start);
            }
        }
        for segment in self.profile.before(lst + duration).iter().rev() {
            if segment.end <= lst {
                break;
            }
            while blocks(segment) && segment.start < lst + duration {
                let last = segment.start.max(lst);
                let first = if (last - segment.start) / MOST_STEPS > duration { segment.start } else { last };
                let why = self.journal.note(cx, Note { pruned: Pruned::LatestStart, task, first, last });
                cx.set_max(job.start, first - duration, why)?;
                lst = cx.max(job.start);
            }
        }
        Ok(())
    }

    /// A task ends before the first segment after its latest start that is higher than `room`.
    fn prune_duration(&mut self, task: usize, room: i64, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let job = &self.line.jobs[task];
        let (est, lst) = (cx.min(job.start), cx.max(job.start));
        let wall = self.profile.after(lst).iter().find(|segment| segment.height > room && !segment.includes(job));
        let Some(time) = wall.map(|segment| segment.start.max(lst)) else { return Ok(()) };
        if est > -FAR && time - est < cx.max(job.task.duration) {
            let why = self.journal.note(cx, Note { pruned: Pruned::Duration, task, first: time, last: time });
            cx.set_max(job.task.duration, time - est, why)?;
        }
        Ok(())
    }

    /// A task takes no more than the others leave during its compulsory part.
    fn prune_demand(&mut self, task: usize, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let job = &self.line.jobs[task];
        let own = self.profile.after(job.lst).iter().take_while(|segment| segment.includes(job));
        let Some(peak) = own.max_by_key(|segment| segment.height) else { return Ok(()) };
        let most = cx.max(self.capacity) - (peak.height - self.heights[task]);
        if most < cx.max(self.demands[task]) && cx.max(self.capacity) < FAR {
            let why = self.journal.note(cx, Note { pruned: Pruned::Demand, task, first: peak.start, last: peak.start });
            cx.set_max(self.demands[task], most, why)?;
        }
        Ok(())
    }

    /// An optional task that fits nowhere is absent.
    fn prune_presence(&self, task: usize, room: i64, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let job = &self.line.jobs[task];
        // Each wall rules out the starts that the walls before it left, up to its own end.
        let walls = self.profile.after(job.est).iter().filter(|segment| segment.height > room);
        let walls = walls.scan(job.est, |est, wall| {
            (*est <= job.lst && wall.start < *est + job.duration).then(|| {
                let first = wall.end.min(*est + job.duration) - 1;
                *est = wall.end;
                (first, first.max(job.lst.min(wall.end - 1)))
            })
        });
        if walls.clone().last().is_some_and(|(_, last)| last >= job.lst) {
            let why = cx.because(|store, reason| {
                for (first, last) in walls {
                    self.push_cover(|x| store.min(x), Some(task), (first, last), room + 1, reason);
                }
                reason.extend([job.start.ge(job.est), job.start.le(job.lst), job.task.duration.ge(job.duration)]);
                reason.extend([self.demands[task].ge(self.heights[task]), self.capacity.le(room + self.heights[task])]);
            });
            cx.set_true(!job.task.present, why)?;
        }
        Ok(())
    }

    /// Adds tasks other than `except` that run throughout `first..=last`, until they demand `needed`. Returns their
    /// demand.
    fn push_cover(
        &self,
        min: impl Fn(IntView) -> i64,
        except: Option<usize>,
        (first, last): (i64, i64),
        needed: i64,
        reason: &mut Reason,
    ) -> i64 {
        let mut total = 0;
        for (number, (Job { task, .. }, &demand)) in self.line.jobs.iter().zip(&self.demands).enumerate() {
            if total >= needed {
                break;
            }
            if except == Some(number) || -min(-task.start) > first {
                continue;
            }
            let (duration, height) = (min(task.duration), min(demand));
            if min(task.start) + duration > last && height > 0 && min(task.present.int()) == 1 {
                reason.extend([task.start.le(first), task.start.ge(last - duration + 1)]);
                reason.extend([task.duration.ge(duration), demand.ge(height), task.present.atom()]);
                total += height;
            }
        }
        debug_assert!(total >= needed, "the profile was that high");
        total
    }
}

impl Propagator for Timetable {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.line.subscribe(cx);
        cx.on_each(&self.demands, Trigger::Min);
        cx.on(self.capacity, Trigger::Max);
        self.journal.setup(cx);
        self.stand_ins =
            StandIns::among(cx, self.line.times().chain(self.demands.iter().copied()).chain([self.capacity]));
    }

    fn level(&self) -> Level {
        Level::Subquadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(3 * self.demands.len());
        self.stand_ins.check(cx);
        self.line.read(cx);
        self.heights.iter_mut().zip(&self.demands).for_each(|(height, &demand)| *height = cx.min(demand).max(0));
        self.profile.build(&mut self.line, &self.heights);
        let Some(&peak) = self.profile.segments.iter().max_by_key(|segment| segment.height) else {
            return Ok(Status::Fixpoint);
        };
        if peak.height > cx.min(self.capacity) {
            let middle = peak.start.midpoint(peak.end - 1);
            let why = self.journal.note(cx, Note { pruned: Pruned::Capacity, task: 0, first: middle, last: middle });
            cx.set_min(self.capacity, peak.height, why)?;
        }

        let (capacity, mut profile_grew) = (cx.max(self.capacity), false);
        for task in 0..self.demands.len() {
            let job = self.line.jobs[task];
            if !cx.is_fixed(self.demands[task]) {
                self.prune_demand(task, cx)?;
            }
            let room = capacity - self.heights[task];
            if peak.height <= room {
                continue;
            }
            if job.is_active && job.est < job.lst {
                self.prune_start(task, room, cx)?;
                let (est, lst) = (cx.min(job.start), cx.max(job.start));
                profile_grew |= (est, lst) != (job.est, job.lst) && lst < est + job.duration;
            }
            if cx.is_true(job.task.present) {
                if !cx.is_fixed(job.task.duration) {
                    self.prune_duration(task, room, cx)?;
                }
            } else if job.duration > 0 && !cx.is_false(job.task.present) {
                self.prune_presence(task, room, cx)?;
            }
        }
        Ok(Status::again_if(profile_grew))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let Note { pruned, task: number, mut first, mut last } = self.journal.read(change);
        let (task, demand) = (self.line.jobs[number].task, self.demands[number]);
        let (mut duration, mut height) = (past.min(task.duration), past.min(demand));
        match pruned {
            Pruned::Capacity => {
                self.push_cover(|x| past.min(x), None, (first, last), change.value(self.capacity), reason);
                return;
            }
            Pruned::Demand => {
                height = change.value(demand) + 1;
                reason.extend([task.start.le(first), task.start.ge(first - duration + 1), task.duration.ge(duration)]);
            }
            Pruned::Duration => {
                duration = change.value(task.duration) + 1;
                reason.extend([task.start.le(first), task.start.ge(first - duration + 1), demand.ge(height)]);
            }
            Pruned::EarliestStart => {
                last = first.max(change.value(task.start) - 1);
                reason.extend([task.start.ge(first - duration + 1), task.duration.ge(duration), demand.ge(height)]);
            }
            Pruned::LatestStart => {
                first = first.max(change.value(task.start) + duration).min(last);
                reason.extend([task.start.le(last), task.duration.ge(duration), demand.ge(height)]);
            }
        }
        let needed = past.max(self.capacity) - height + 1;
        let others = self.push_cover(|x| past.min(x), Some(number), (first, last), needed, reason);
        reason.extend([task.present.atom(), self.capacity.le(others.saturating_add(height) - 1)]);
    }

    fn cases(&self, store: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let users = self.line.jobs.iter().zip(&self.demands).map(|(job, &demand)| (job.task, demand));
        state_overloads(users, self.capacity, store, point, rows);
    }
}
