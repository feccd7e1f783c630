//! Tasks that overlap have one start, one duration and one family.
//!
//! A task that cannot end before another starts joins it or follows it. That prunes the bounds of starts and
//! durations, and rules out optional tasks, by a [sweep](super::obstacles) in which a fixed batch is one obstacle.

use conche_engine::{Atom, Conflict, Context, Level, Poster, Propagator, Setup, Status, Store, Trigger};

use super::Task;
use super::obstacles::{Hop, Obstacles};
use super::timeline::{Job, Timeline};
use crate::stand_ins::StandIns;

/// Posts that any present tasks that overlap start together, end together, and have the same entry of `families`. A
/// task whose duration is not positive may be anywhere.
///
/// # Panics
/// If `tasks` and `families` differ in length.
pub fn batches(poster: &mut Poster<'_>, tasks: &[Task], families: &[u32]) {
    assert_eq!(tasks.len(), families.len(), "each task has one family");
    if tasks.len() > 1 {
        let (lines, obstacles) = (Timeline::both_ways(tasks), Obstacles::new(0));
        poster.add(Batches { lines, families: families.to_vec(), obstacles, stand_ins: StandIns::default() });
    }
}

struct Batches {
    lines: [Timeline; 2],
    families: Vec<u32>,
    obstacles: Obstacles,
    stand_ins: StandIns,
}

/// Atoms by which two tasks differ in duration.
fn unequal_durations(store: &Store, a: &Job, b: &Job) -> Option<[Atom; 2]> {
    let (short, long) = if a.duration < b.duration { (a, b) } else { (b, a) };
    if store.max(short.task.duration) >= long.duration {
        return None;
    }
    Some([short.task.duration.le(long.duration - 1), long.task.duration.ge(long.duration)])
}

impl Batches {
    fn prune_start(&mut self, mirrored: bool, number: usize, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let jobs = &self.lines[usize::from(mirrored)].jobs;
        let job = &jobs[number];
        self.obstacles.pass(jobs, number, cx, |store, other, est| {
            let obstacle = &jobs[other];
            let mut hop = Hop {
                from: i128::from(obstacle.lst) - i128::from(job.duration) + 1,
                to: obstacle.ect().into(),
                atoms: [obstacle.start.ge(obstacle.est), obstacle.start.le(obstacle.lst), Atom::TRUE, Atom::TRUE],
            };
            if let Some(atoms) = unequal_durations(store, job, obstacle) {
                hop.atoms[2..].copy_from_slice(&atoms);
            } else if self.families[number] == self.families[other] {
                // In the mirror, tasks that start together end together.
                let shift = if mirrored { i128::from(obstacle.duration - job.duration) } else { 0 };
                if est > i128::from(obstacle.lst) + shift {
                    hop.from = hop.from.max(i128::from(obstacle.lst) + shift + 1);
                } else {
                    hop.to = hop.to.min(i128::from(obstacle.est) + shift);
                }
            }
            (hop.from..hop.to).contains(&est).then_some(hop)
        })
    }

    /// A task takes the duration of each that it is sure to overlap.
    fn prune_duration(&self, number: usize, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let jobs = &self.lines[0].jobs;
        let (job, mut changed) = (&jobs[number], false);
        let near = self.obstacles.from(job.lst).map(|other| &jobs[other]).take_while(|other| other.lst < job.ect());
        for other in near.filter(|other| job.lst < other.ect()) {
            cx.charge(2);
            for (own, given) in [(job.task.duration, other.task.duration), (-job.task.duration, -other.task.duration)] {
                let least = cx.min(given);
                if least > cx.min(own) {
                    let why = cx.because(|_, reason| {
                        for it in [job, other] {
                            it.push_activity(reason);
                            reason.extend([it.start.ge(it.est), it.start.le(it.lst)]);
                        }
                        reason.push(given.ge(least));
                    });
                    changed |= cx.set_min(own, least, why)?;
                }
            }
        }
        Ok(changed)
    }
}

impl Propagator for Batches {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.lines[0].subscribe(cx);
        self.lines[0].jobs.iter().for_each(|job| cx.on(job.task.duration, Trigger::Max));
        self.stand_ins = StandIns::among(cx, self.lines[0].times());
    }

    fn level(&self) -> Level {
        Level::Subquadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.stand_ins.check(cx);
        let mut changed = false;
        for mirrored in [false, true] {
            let line = &mut self.lines[usize::from(mirrored)];
            cx.charge(4 * line.jobs.len());
            line.read(cx);
            self.obstacles.gather(line, |number, jobs, last| {
                let look = |it: usize| (jobs[it].est, jobs[it].lst, jobs[it].duration, cx.max(jobs[it].task.duration));
                let is_fixed = jobs[number].est == jobs[number].lst;
                let is_alike = |last| look(last) == look(number) && self.families[last] == self.families[number];
                jobs[number].is_active && !(is_fixed && last.is_some_and(is_alike))
            });
            for number in 0..line.jobs.len() {
                let job = self.lines[usize::from(mirrored)].jobs[number];
                if job.duration > 0 && !cx.is_false(job.task.present) {
                    changed |= self.prune_start(mirrored, number, cx)?;
                }
                if !mirrored && job.is_active && !cx.is_fixed(job.task.duration) {
                    changed |= self.prune_duration(number, cx)?;
                }
            }
        }
        Ok(Status::again_if(changed))
    }
}
