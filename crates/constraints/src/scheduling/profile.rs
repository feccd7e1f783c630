//! The use of a resource that is certain: each job runs from its latest start to its earliest end.

use super::timeline::{Job, Timeline};

/// A stretch of time, `start..end`, in which no compulsory part begins or ends.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) start: i64,
    pub(super) end: i64,
    pub(super) height: i64,
}

impl Segment {
    #[inline]
    pub(super) fn includes(&self, job: &Job) -> bool {
        job.is_active && job.lst <= self.start && self.end <= job.ect()
    }
}

/// The segments of positive height, in order.
pub(super) struct Profile {
    pub(super) segments: Vec<Segment>,
}

impl Profile {
    pub(super) fn new(jobs: usize) -> Self {
        Self { segments: Vec::with_capacity(2 * jobs) }
    }

    pub(super) fn build(&mut self, line: &mut Timeline, heights: &[i64]) {
        let Timeline { jobs, by_lst, by_ect, .. } = line;
        // The jobs without a compulsory part go last, where they need no sorting and are not looked at.
        let if_compulsory = |job: &Job, time| if job.is_active && job.lst < job.ect() { time } else { i64::MAX };
        by_lst.sort(jobs, |job| if_compulsory(job, job.lst));
        by_ect.sort(jobs, |job| if_compulsory(job, job.ect()));
        self.segments.clear();
        let (mut starts, mut height, mut now) = (by_lst.iter().peekable(), 0_i128, i64::MIN);
        let mut advance = |time: i64, change: i64| {
            if height > 0 && now < time {
                self.segments.push(Segment { start: now, end: time, height: height.try_into().unwrap_or(i64::MAX) });
            }
            (now, height) = (time, height + i128::from(change));
        };
        for (end, ending) in by_ect.iter().take_while(|&(end, _)| end < i64::MAX) {
            while let Some((start, starting)) = starts.next_if(|&(start, _)| start < end) {
                advance(start, heights[starting]);
            }
            advance(end, -heights[ending]);
        }
    }

    /// The segments that end after `time`.
    #[inline]
    pub(super) fn after(&self, time: i64) -> &[Segment] {
        &self.segments[self.segments.partition_point(|segment| segment.end <= time)..]
    }

    /// The segments that start before `time`.
    #[inline]
    pub(super) fn before(&self, time: i64) -> &[Segment] {
        &self.segments[..self.segments.partition_point(|segment| segment.start < time)]
    }
}
