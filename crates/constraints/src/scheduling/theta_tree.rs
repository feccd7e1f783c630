//! Vilím's Θ-Λ tree: the earliest completion time of a set of jobs, alone and with any one grey job added.
//!
//! Sums saturate, which can only make a time too early.

use super::timeline::{Job, Timeline};

#[derive(Clone, Copy)]
struct Span {
    duration: i64,
    ect: i64,
}

impl Span {
    const EMPTY: Self = Self { duration: 0, ect: i64::MIN };

    fn of(job: &Job) -> Self {
        Self { duration: job.duration, ect: job.ect() }
    }

    /// These jobs and the `later` ones.
    #[inline]
    fn then(self, later: Self) -> Self {
        let ect = later.ect.max(self.ect.saturating_add(later.duration));
        Self { duration: self.duration.saturating_add(later.duration), ect }
    }
}

pub(super) struct ThetaTree {
    /// Node `k` has the children `2k` and `2k + 1`. The leaves are the jobs by earliest start.
    white: Vec<Span>,
    /// The most that one grey job can make of each field.
    grey: Vec<Span>,
    leaf_of: Vec<usize>,
    job_at: Vec<usize>,
}

impl ThetaTree {
    pub(super) fn new(count: usize) -> Self {
        let nodes = vec![Span::EMPTY; 2 * count.next_power_of_two()];
        Self { white: nodes.clone(), grey: nodes, leaf_of: vec![0; count], job_at: vec![0; count] }
    }

    fn first_leaf(&self) -> usize {
        self.white.len() / 2
    }

    /// Gives each job its leaf.
    pub(super) fn arrange(&mut self, line: &Timeline) {
        for (rank, (_, job)) in line.by_est.iter().enumerate() {
            (self.leaf_of[job], self.job_at[rank]) = (self.first_leaf() + rank, job);
        }
    }

    pub(super) fn clear(&mut self) {
        self.white.fill(Span::EMPTY);
    }

    #[inline]
    pub(super) fn ect(&self) -> i64 {
        self.white[1].ect
    }

    #[inline]
    pub(super) fn insert(&mut self, number: usize, job: &Job) {
        let mut node = self.leaf_of[number];
        self.white[node] = Span::of(job);
        while node > 1 {
            node /= 2;
            self.white[node] = self.white[2 * node].then(self.white[2 * node + 1]);
        }
    }

    /// The completion time of the set less one job.
    #[inline]
    pub(super) fn ect_without(&self, job: usize) -> i64 {
        let (mut node, mut span) = (self.leaf_of[job], Span::EMPTY);
        while node > 1 {
            let sibling = self.white[node ^ 1];
            span = if node % 2 == 0 { span.then(sibling) } else { sibling.then(span) };
            node /= 2;
        }
        span.ect
    }

    pub(super) fn contains(&self, job: usize) -> bool {
        self.white[self.leaf_of[job]].duration > 0
    }

    /// Every job, the latest earliest start first.
    pub(super) fn backwards(&self) -> impl Iterator<Item = usize> + Clone {
        self.job_at.iter().rev().copied()
    }

    /// Makes the set that of the confined jobs, with the undecided ones grey. The methods below need this start.
    pub(super) fn fill(&mut self, jobs: &[Job]) {
        for (job, &leaf) in jobs.iter().zip(&self.leaf_of) {
            self.white[leaf] = if job.is_confined() { Span::of(job) } else { Span::EMPTY };
        }
        for node in (1..self.first_leaf()).rev() {
            self.white[node] = self.white[2 * node].then(self.white[2 * node + 1]);
        }
        self.grey.copy_from_slice(&self.white);
        for (number, job) in jobs.iter().enumerate().filter(|(_, job)| job.is_undecided && job.is_bounded()) {
            self.grey[self.leaf_of[number]] = Span::of(job);
            self.update_above(self.leaf_of[number]);
        }
    }

    pub(super) fn make_grey(&mut self, job: usize) {
        self.white[self.leaf_of[job]] = Span::EMPTY;
        self.update_above(self.leaf_of[job]);
    }

    pub(super) fn remove_grey(&mut self, job: usize) {
        self.grey[self.leaf_of[job]] = Span::EMPTY;
        self.update_above(self.leaf_of[job]);
    }

    #[inline]
    fn update_above(&mut self, mut node: usize) {
        while node > 1 {
            node /= 2;
            let (left, right) = (2 * node, 2 * node + 1);
            let (a, b) = (self.grey[left].then(self.white[right]), self.white[left].then(self.grey[right]));
            self.white[node] = self.white[left].then(self.white[right]);
            self.grey[node] = Span { duration: a.duration.max(b.duration), ect: a.ect.max(b.ect) };
        }
    }

    /// A grey job with which the set ends after `deadline`. The set alone must end by then.
    pub(super) fn grey_beyond(&self, deadline: i64) -> Option<usize> {
        if self.grey[1].ect <= deadline {
            return None;
        }
        let (mut node, mut by_duration) = (1, false);
        while node < self.first_leaf() {
            let (left, right, wanted) = (2 * node, 2 * node + 1, self.grey[node]);
            let with_left = self.grey[left].then(self.white[right]);
            if by_duration {
                node = if with_left.duration == wanted.duration { left } else { right };
            } else if with_left.ect == wanted.ect {
                node = left;
            } else {
                (node, by_duration) = (right, self.grey[right].ect != wanted.ect);
            }
        }
        Some(self.job_at[node - self.first_leaf()])
    }
}
