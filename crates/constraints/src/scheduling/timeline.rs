//! A snapshot of tasks, forwards or mirrored in time, and their sort orders.
//!
//! A task is read as if it had its least duration. That is a relaxation, and it needs no variable for the end.

use conche_engine::{Atom, FAR, IntView, Reason, Setup, Store, Trigger};

use super::Task;

/// A task at one moment. The names are the literature's: earliest and latest start and completion times.
#[derive(Clone, Copy)]
pub(super) struct Job {
    pub(super) task: Task,
    /// Its start in the direction of the timeline.
    pub(super) start: IntView,
    pub(super) est: i64,
    pub(super) lst: i64,
    pub(super) duration: i64,
    /// Whether it is sure to take place and to take time.
    pub(super) is_active: bool,
    /// Whether it takes time, and may or may not take place.
    pub(super) is_undecided: bool,
}

impl Job {
    #[inline]
    fn read(task: Task, mirrored: bool, store: &Store) -> Self {
        let duration = store.min(task.duration).max(0);
        let start = if mirrored { -task.start - duration } else { task.start };
        let is_active = duration > 0 && store.is_true(task.present);
        let is_undecided = duration > 0 && !is_active && !store.is_false(task.present);
        Self { task, start, est: store.min(start), lst: store.max(start), duration, is_active, is_undecided }
    }

    #[inline]
    pub(super) fn ect(&self) -> i64 {
        self.est + self.duration
    }

    #[inline]
    pub(super) fn lct(&self) -> i64 {
        self.lst + self.duration
    }

    /// Whether it is active and neither end of its window stands for infinity.
    #[inline]
    pub(super) fn is_confined(&self) -> bool {
        self.is_active && self.is_bounded()
    }

    #[inline]
    pub(super) fn is_bounded(&self) -> bool {
        self.est > -FAR && self.lct() < FAR
    }

    pub(super) fn starts_from(&self, time: i128) -> Atom {
        self.start.ge(narrow(time))
    }

    pub(super) fn starts_by(&self, time: i128) -> Atom {
        self.start.le(narrow(time))
    }

    /// Adds that it takes place and lasts as long as was read.
    pub(super) fn push_activity(&self, reason: &mut Reason) {
        reason.extend([self.task.present.atom(), self.task.duration.ge(self.duration)]);
    }
}

pub(super) fn narrow(time: i128) -> i64 {
    time.clamp((-i64::MAX).into(), i64::MAX.into()) as i64
}

/// Jobs by a rising key, then by number. It changes little from one run to the next.
pub(super) struct Order(Vec<(i64, usize)>);

impl Order {
    #[inline]
    pub(super) fn sort(&mut self, jobs: &[Job], key: impl Fn(&Job) -> i64) {
        let entries = &mut self.0[..];
        let mut moves_left = 16 * entries.len();
        for next in 0..entries.len() {
            let (entry, mut place) = ((key(&jobs[entries[next].1]), entries[next].1), next);
            while place > 0 && moves_left > 0 && entry < entries[place - 1] {
                entries[place] = entries[place - 1];
                place -= 1;
                moves_left -= 1;
            }
            entries[place] = entry;
        }
        if moves_left == 0 {
            entries.sort_unstable();
        }
    }

    /// The key and the number of the job of this rank.
    #[inline]
    pub(super) fn at(&self, rank: usize) -> (i64, usize) {
        self.0[rank]
    }

    /// The keys and the numbers of the jobs.
    #[inline]
    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (i64, usize)> + Clone {
        self.0.iter().copied()
    }
}

/// A rule sorts the orders that it needs.
pub(super) struct Timeline {
    pub(super) jobs: Vec<Job>,
    pub(super) by_est: Order,
    pub(super) by_lst: Order,
    pub(super) by_ect: Order,
    pub(super) by_lct: Order,
    mirrored: bool,
}

impl Timeline {
    pub(super) fn new(tasks: &[Task], mirrored: bool) -> Self {
        let unread = |&task: &Task| Job {
            task,
            start: task.start,
            est: 0,
            lst: 0,
            duration: 0,
            is_active: false,
            is_undecided: false,
        };
        let [by_est, by_lst, by_ect, by_lct] = [(); 4].map(|()| Order((0..tasks.len()).map(|job| (0, job)).collect()));
        Self { jobs: tasks.iter().map(unread).collect(), by_est, by_lst, by_ect, by_lct, mirrored }
    }

    pub(super) fn both_ways(tasks: &[Task]) -> [Self; 2] {
        [false, true].map(|mirrored| Self::new(tasks, mirrored))
    }

    pub(super) fn subscribe(&self, cx: &mut Setup<'_>) {
        for Job { task, .. } in &self.jobs {
            cx.on(task.start, Trigger::Bounds);
            cx.on(task.duration, Trigger::Min);
            cx.on(task.present, Trigger::Min);
        }
    }

    /// The starts and the durations.
    pub(super) fn times(&self) -> impl Iterator<Item = IntView> + Clone {
        self.jobs.iter().flat_map(|job| [job.task.start, job.task.duration])
    }

    pub(super) fn read(&mut self, store: &Store) {
        self.jobs.iter_mut().for_each(|job| *job = Job::read(job.task, self.mirrored, store));
    }
}
