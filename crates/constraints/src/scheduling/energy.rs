//! Time-table edge finding: the work that must be done in a window fits there.
//!
//! For each window from an earliest start to a latest end it counts the compulsory parts, and the rest of the tasks
//! that start inside. The task that would add the most by starting early is pushed. It prunes bounds, in O(n²), after
//! Vilím and, for the reasons, Schutt, Feydy and Stuckey (*Explaining Time-Table-Edge-Finding Propagation*). It does
//! nothing while the horizon times the capacity is beyond 2^60.

use conche_engine::{Conflict, Context, IntView, Level, Propagator, Reason, Setup, Status, Trigger};

use super::Task;
use super::profile::Profile;
use super::timeline::{Job, Timeline};

const MOST_ENERGY: i64 = 1 << 60;
/// A push must cover one part in this many of the way to the window's end. Shorter ones can repeat all the way there.
const MOST_STEPS: i64 = 1024;

pub(super) struct Energy {
    lines: [Timeline; 2],
    demands: Vec<IntView>,
    heights: Vec<i64>,
    capacity: IntView,
    profile: Profile,
    /// For each job, the compulsory energy before its earliest start.
    before_est: Vec<i64>,
}

impl Energy {
    pub(super) fn new(tasks: &[Task], demands: &[IntView], capacity: IntView) -> Self {
        Self {
            lines: Timeline::both_ways(tasks),
            demands: demands.to_vec(),
            heights: vec![0; tasks.len()],
            capacity,
            profile: Profile::new(tasks.len()),
            before_est: vec![0; tasks.len()],
        }
    }

    fn fits_in_64_bits(&self, capacity: i64) -> bool {
        let active = self.lines[0].jobs.iter().filter(|job| job.is_active);
        let reach = active.map(|job| job.est.abs().max(job.lct().abs())).max().unwrap_or(0);
        let height = self.heights.iter().fold(capacity, |sum, &height| sum.saturating_add(height));
        reach.saturating_mul(height.max(1)) < MOST_ENERGY
    }

    /// A function from rising times to the compulsory energy before them.
    fn energy_before(profile: &Profile) -> impl FnMut(i64) -> i64 {
        let (mut segments, mut passed) = (profile.segments.iter().peekable(), 0);
        move |time| {
            while let Some(segment) = segments.next_if(|segment| segment.end <= time) {
                passed += (segment.end - segment.start) * segment.height;
            }
            passed + segments.peek().map_or(0, |segment| (time - segment.start).max(0) * segment.height)
        }
    }

    fn sweep(&mut self, way: usize, capacity: i64, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let line = &mut self.lines[way];
        self.profile.build(line, &self.heights);
        line.by_est.sort(&line.jobs, |job| job.est);
        line.by_lct.sort(&line.jobs, Job::lct);
        let Timeline { jobs, by_est, by_lct, .. } = &self.lines[way];
        // A fixed job is all in the profile.
        let is_free = |&(_, job): &(i64, usize)| jobs[job].is_active && jobs[job].est < jobs[job].lst;
        let mut energy_before = Self::energy_before(&self.profile);
        by_est.iter().filter(is_free).for_each(|(est, job)| self.before_est[job] = energy_before(est));

        let (mut energy_before, mut last_end, mut changed) = (Self::energy_before(&self.profile), None, false);
        for (end, _) in by_lct.iter().filter(is_free).filter(|&(end, _)| last_end.replace(end) != Some(end)) {
            let (mut used, mut most_extra, mut greediest) = (energy_before(end), 0, 0);
            for (begin, number) in by_est.iter().rev().skip_while(|&(est, _)| est >= end).filter(is_free) {
                let (job, height) = (&jobs[number], self.heights[number]);
                let (early_end, least) = (job.ect().min(end), (end - job.lst).clamp(0, job.duration));
                used += height * (least - (early_end - job.lst).max(0));
                if height * (early_end - begin - least) > most_extra {
                    (most_extra, greediest) = (height * (early_end - begin - least), number);
                }
                let (window, supply) = ((begin, end), capacity * (end - begin));
                let spare = supply - (used - self.before_est[number]);
                if spare < 0 {
                    let why = cx.because(|_, reason| self.push_work(jobs, None, window, capacity, supply + 1, reason));
                    return Err(cx.fail(why));
                }
                if spare >= most_extra {
                    continue;
                }
                let (job, height) = (&jobs[greediest], self.heights[greediest]);
                let too_long = (end - job.lst).max(0) + spare / height + 1;
                let way_left = end - cx.min(job.start);
                if way_left - too_long >= way_left.max(0) / MOST_STEPS {
                    let why = cx.because(|_, reason| {
                        self.push_work(jobs, Some(greediest), window, capacity, supply + 1 - height * too_long, reason);
                        job.push_activity(reason);
                        reason.extend([
                            job.start.ge(begin + too_long - job.duration),
                            self.demands[greediest].ge(height),
                        ]);
                    });
                    changed |= cx.set_min(job.start, end - too_long + 1, why)?;
                }
            }
        }
        Ok(changed)
    }

    /// Adds the capacity, and that the jobs other than `except` do `needed` work in the window.
    fn push_work(
        &self,
        jobs: &[Job],
        except: Option<usize>,
        (begin, end): (i64, i64),
        capacity: i64,
        needed: i64,
        reason: &mut Reason,
    ) {
        let least = |job: &Job| job.duration.min(end - begin).min(job.ect() - begin).min(end - job.lst).max(0);
        let others = (0..jobs.len()).filter(|&job| jobs[job].is_active && self.heights[job] > 0 && except != Some(job));
        let mut surplus = others.clone().map(|job| self.heights[job] * least(&jobs[job])).sum::<i64>() - needed;
        debug_assert!(surplus >= 0, "the sweep counted no more than this");
        // The smallest demands come last, and are the likeliest to drop out altogether.
        for number in others.rev() {
            let (job, height) = (&jobs[number], self.heights[number]);
            let waived = least(job).min(surplus / height);
            let overlap = least(job) - waived;
            surplus -= waived * height;
            if overlap > 0 {
                job.push_activity(reason);
                reason.extend([job.start.ge(begin + overlap - job.duration), job.start.le(end - overlap)]);
                reason.push(self.demands[number].ge(height));
            }
        }
        reason.push(self.capacity.le(capacity));
    }
}

impl Propagator for Energy {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.lines[0].subscribe(cx);
        cx.on_each(&self.demands, Trigger::Min);
        cx.on(self.capacity, Trigger::Max);
    }

    fn level(&self) -> Level {
        Level::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(self.demands.len() * (4 + self.demands.len()));
        self.lines.iter_mut().for_each(|line| line.read(cx));
        self.heights.iter_mut().zip(&self.demands).for_each(|(height, &demand)| *height = cx.min(demand).max(0));
        let capacity = cx.max(self.capacity).max(0);
        if !self.fits_in_64_bits(capacity) {
            return Ok(Status::Fixpoint);
        }
        Ok(Status::again_if(self.sweep(0, capacity, cx)? | self.sweep(1, capacity, cx)?))
    }
}
