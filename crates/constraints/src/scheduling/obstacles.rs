//! A sweep that moves each task past the present tasks that are in its way, one pair at a time.
//!
//! A task meets only those that are nearly fixed, and near to it. So a run takes O(n log n) on a fixed schedule whose
//! setups are short, and O(n²) at worst. An undecided task is moved in thought, and is absent if that takes it beyond
//! its latest start.

use conche_engine::{Atom, Conflict, Context, Store};

use super::timeline::{Job, Timeline, narrow};

/// If both tasks are present and `atoms` hold, the one that moves does not start in `from..to`.
#[derive(Clone, Copy)]
pub(super) struct Hop {
    pub(super) from: i128,
    pub(super) to: i128,
    pub(super) atoms: [Atom; 4],
}

/// A present task, with the latest of the earliest ends of itself and of those before it.
#[derive(Clone, Copy)]
struct Obstacle {
    number: usize,
    lst: i64,
    greatest_ect: i64,
}

/// The present tasks, by latest start.
#[derive(Default)]
pub(super) struct Obstacles {
    list: Vec<Obstacle>,
    /// Tasks that lie this far apart never hinder each other.
    reach: i128,
    hops: Vec<(usize, Hop)>,
}

impl Obstacles {
    pub(super) fn new(reach: i64) -> Self {
        Self { reach: reach.into(), ..Self::default() }
    }

    /// Takes the jobs that `counts` accepts. It is also given the last one that it took.
    pub(super) fn gather(&mut self, line: &mut Timeline, counts: impl Fn(usize, &[Job], Option<usize>) -> bool) {
        line.by_lst.sort(&line.jobs, |job| job.lst);
        self.list.clear();
        let mut greatest_ect = i64::MIN;
        for (lst, number) in line.by_lst.iter() {
            if counts(number, &line.jobs, self.list.last().map(|last| last.number)) {
                greatest_ect = greatest_ect.max(line.jobs[number].ect());
                self.list.push(Obstacle { number, lst, greatest_ect });
            }
        }
    }

    fn first_near(&self, time: i128) -> usize {
        self.list.partition_point(|obstacle| i128::from(obstacle.greatest_ect) + self.reach <= time)
    }

    /// The tasks, by latest start, without the first ones, which can be out of reach before `time`.
    pub(super) fn from(&self, time: i64) -> impl Iterator<Item = usize> {
        self.list[self.first_near(time.into())..].iter().map(|obstacle| obstacle.number)
    }

    /// Moves the job of this `number`, and tells whether that changed anything. `hop` is given an obstacle and a start,
    /// and may give starts that the obstacle forbids.
    pub(super) fn pass(
        &mut self,
        jobs: &[Job],
        number: usize,
        cx: &mut Context<'_>,
        hop: impl Fn(&Store, usize, i128) -> Option<Hop>,
    ) -> Result<bool, Conflict> {
        let job = &jobs[number];
        let (mut est, mut changed) = (i128::from(job.est), false);
        self.hops.clear();
        for obstacle in &self.list[self.first_near(est)..] {
            if i128::from(obstacle.lst) >= est + i128::from(job.duration) + self.reach {
                break;
            }
            cx.charge(2);
            if obstacle.number == number {
                continue;
            }
            let Some(hop) = hop(cx, obstacle.number, est) else { continue };
            debug_assert!((hop.from..hop.to).contains(&est), "a hop forbids the start that it was asked about");
            self.hops.push((obstacle.number, hop));
            est = hop.to;
            let is_present = cx.is_true(job.task.present);
            if !is_present && est <= job.lst.into() {
                continue;
            }
            let why = cx.because(|_, reason| {
                reason.extend([job.starts_from(self.hops[0].1.from), job.task.duration.ge(job.duration)]);
                reason.push(if is_present { job.task.present.atom() } else { job.starts_by(est - 1) });
                for &(other, hop) in &self.hops {
                    jobs[other].push_activity(reason);
                    reason.extend(hop.atoms);
                }
            });
            if !is_present {
                return cx.set_true(!job.task.present, why);
            }
            changed |= cx.set_min(job.start, narrow(est), why)?;
            self.hops.clear();
        }
        Ok(changed)
    }
}
