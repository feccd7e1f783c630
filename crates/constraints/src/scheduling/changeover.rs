//! Of any two present tasks, one ends at least their gap before the other starts.
//!
//! A task that cannot be the first of a pair is the second: these are detectable precedences with setups, after Brucker
//! and Thiele (*A branch and bound method for the general-shop problem with sequence dependent setup-times*). It prunes
//! the bounds of starts and durations, and rules out optional tasks, by a [sweep](super::obstacles) that keeps nothing
//! for a pair. It also sees tasks of duration 0.

use conche_engine::{
    Atom, Conflict, Context, FAR, Inequalities, IntView, Level, Point, Propagator, Setup, Status, Store,
};

use super::Task;
use super::gaps::Gaps;
use super::obstacles::{Hop, Obstacles};
use super::timeline::{Timeline, narrow};
use crate::stand_ins::StandIns;

/// A schedule is blamed for at most this many pairs for each task.
const CASES_PER_TASK: usize = 4;

pub(super) struct Changeovers {
    lines: [Timeline; 2],
    gaps: Gaps,
    longest: i64,
    obstacles: Obstacles,
    stand_ins: StandIns,
}

impl Changeovers {
    /// The durations must be kept from being negative.
    pub(super) fn new(tasks: &[Task], gaps: Gaps) -> Self {
        let (lines, longest) = (Timeline::both_ways(tasks), gaps.longest());
        Self { lines, gaps, longest, obstacles: Obstacles::new(longest), stand_ins: StandIns::default() }
    }

    fn prune_start(&mut self, mirrored: bool, number: usize, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let jobs = &self.lines[usize::from(mirrored)].jobs;
        let gap = |a, b| i128::from(if mirrored { self.gaps.of_tasks(b, a) } else { self.gaps.of_tasks(a, b) });
        self.obstacles.pass(jobs, number, cx, |_, other, est| {
            let obstacle = &jobs[other];
            let from = i128::from(obstacle.lst) - i128::from(jobs[number].duration) - gap(number, other) + 1;
            let to = i128::from(obstacle.ect()) + gap(other, number);
            if !(from..to).contains(&est) {
                return None;
            }
            let atoms = [obstacle.start.ge(obstacle.est), obstacle.start.le(obstacle.lst), Atom::TRUE, Atom::TRUE];
            Some(Hop { from, to, atoms })
        })
    }

    /// A present task leaves its gap before each that cannot precede it.
    fn prune_duration(&self, number: usize, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let jobs = &self.lines[0].jobs;
        let job = &jobs[number];
        for other in self.obstacles.from(job.lst).filter(|&other| other != number) {
            let later = &jobs[other];
            let room = i128::from(later.lst) - i128::from(job.est);
            if room - i128::from(self.longest) >= cx.max(job.task.duration).into() || later.lst >= FAR {
                break;
            }
            cx.charge(2);
            let most = room - i128::from(self.gaps.of_tasks(number, other));
            let clear = i128::from(later.ect()) + i128::from(self.gaps.of_tasks(other, number));
            if clear > job.lst.into() && most < cx.max(job.task.duration).into() {
                let why = cx.because(|_, reason| {
                    later.push_activity(reason);
                    reason.extend([later.start.ge(later.est), later.start.le(later.lst)]);
                    reason.extend([job.task.present.atom(), job.start.ge(job.est), job.starts_by(clear - 1)]);
                });
                cx.set_max(job.task.duration, narrow(most), why)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Changeovers {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.lines[0].subscribe(cx);
        self.stand_ins = StandIns::among(cx, self.lines[0].times().chain([IntView::constant(self.longest)]));
    }

    fn level(&self) -> Level {
        Level::Linear
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.stand_ins.check(cx);
        let mut changed = false;
        for mirrored in [false, true] {
            let line = &mut self.lines[usize::from(mirrored)];
            cx.charge(4 * line.jobs.len());
            line.read(cx);
            self.obstacles.gather(line, |number, jobs, _| cx.is_true(jobs[number].task.present));
            for number in 0..line.jobs.len() {
                let job = &self.lines[usize::from(mirrored)].jobs[number];
                let (task, est) = (job.task, job.est);
                if cx.is_false(task.present) {
                    continue;
                }
                changed |= self.prune_start(mirrored, number, cx)?;
                if !mirrored && cx.is_true(task.present) && !cx.is_fixed(task.duration) && est > -FAR {
                    self.prune_duration(number, cx)?;
                }
            }
        }
        Ok(Status::again_if(changed))
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let task = |number: usize| self.lines[0].jobs[number].task;
        let start = |number: usize| i128::from(point.value(task(number).start));
        let room = |a: usize, b: usize| start(b) - start(a) - i128::from(point.value(task(a).duration));
        let mut order: Vec<usize> = (0..self.lines[0].jobs.len()).filter(|&it| point.holds(task(it).present)).collect();
        order.sort_by_key(|&number| start(number));
        rows.charge(8 * order.len());
        for (rank, &a) in order.iter().enumerate() {
            let near = order[rank + 1..].iter().take_while(|&&b| room(a, b) < self.longest.into());
            let is_before = |a, b| room(a, b) >= self.gaps.of_tasks(a, b).into();
            for &b in near.filter(|&&b| !is_before(a, b) && !is_before(b, a)).take(CASES_PER_TASK) {
                let excess = |(a, b): (usize, usize)| {
                    [task(a).start, task(a).duration, IntView::constant(self.gaps.of_tasks(a, b)), -task(b).start]
                };
                rows.push_any([task(a).present.atom(), task(b).present.atom()], [(a, b), (b, a)].map(excess));
            }
        }
    }
}
