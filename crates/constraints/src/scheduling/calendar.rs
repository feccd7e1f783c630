//! The periods in which no work is done.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use conche_domain::MAX_VALUE;

/// Periods in which no work is done, such as nights, breaks or a repair. Clones share them.
///
/// The periods may be given in any order. Those that overlap or touch are one, and an empty one is none.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Calendar {
    periods: Arc<[Range<i64>]>,
    /// The length of all the periods before each, and then that of all.
    closed_before: Arc<[i128]>,
    longest_period: u64,
    shortest_gap: u64,
}

impl Calendar {
    /// The calendar that is closed in each of `periods`, from its start up to, and not including, its end.
    pub fn new(periods: impl IntoIterator<Item = Range<i64>>) -> Self {
        let mut periods: Vec<Range<i64>> = periods.into_iter().filter(|period| !period.is_empty()).collect();
        periods.sort_unstable_by_key(|period| period.start);
        periods.dedup_by(|later, earlier| {
            let is_joined = later.start <= earlier.end;
            if is_joined {
                earlier.end = earlier.end.max(later.end);
            }
            is_joined
        });
        let mut closed_before = vec![0];
        for period in &periods {
            closed_before.push(closed_before[closed_before.len() - 1] + i128::from(period.end.abs_diff(period.start)));
        }
        Self {
            longest_period: periods.iter().map(|period| period.end.abs_diff(period.start)).max().unwrap_or(0),
            shortest_gap: periods.windows(2).map(|pair| pair[1].start.abs_diff(pair[0].end)).min().unwrap_or(u64::MAX),
            periods: periods.into(),
            closed_before: closed_before.into(),
        }
    }

    /// Its periods, ascending and apart.
    pub fn periods(&self) -> &[Range<i64>] {
        &self.periods
    }

    /// The periods that end after `time`.
    #[inline]
    pub fn periods_from(&self, time: i64) -> &[Range<i64>] {
        &self.periods[self.periods.partition_point(|period| period.end <= time)..]
    }

    /// The first time from `start` on at which something of this `duration` overlaps no period.
    #[inline]
    pub fn earliest_fit(&self, mut start: i64, duration: i64) -> i64 {
        if duration > 0 {
            for period in self.periods_from(start) {
                if start.saturating_add(duration) <= period.start {
                    break;
                }
                start = period.end;
            }
        }
        start
    }

    /// The time from `start` until `work` is done, if it pauses in the periods. It is 0 unless there is work.
    #[inline]
    pub fn elapsed(&self, start: i64, work: i64) -> i128 {
        let (first, ahead) = (self.periods.len() - self.periods_from(start).len(), self.periods_from(start));
        let Some(next) = ahead.first().filter(|_| work > 0) else { return work.max(0).into() };
        // Open time is counted from where the periods before `first` are taken out.
        let open_at = |place: usize| i128::from(self.periods[place].start) - self.closed_before[place];
        let done = i128::from(start.min(next.start)) - self.closed_before[first] + i128::from(work);
        let (mut passed, mut beyond) = (first, self.periods.len());
        if open_at(first) >= done {
            return work.into();
        }
        while passed < beyond {
            let middle = passed.midpoint(beyond);
            if open_at(middle) < done { passed = middle + 1 } else { beyond = middle }
        }
        done + self.closed_before[passed] - i128::from(start)
    }

    /// How much of `from..to` lies in no period.
    pub fn open_time(&self, from: i64, to: i64) -> i128 {
        let open_until = |time: i64| {
            let ahead = self.periods_from(time);
            let last_open = ahead.first().map_or(time, |next| time.min(next.start));
            i128::from(last_open) - self.closed_before[self.periods.len() - ahead.len()]
        };
        (open_until(to) - open_until(from)).max(0)
    }

    /// How far from 0 its periods begin and end, up to the greatest value. An endless side does not count.
    pub(super) fn extent(&self) -> i64 {
        let outer = self.periods.iter().take(1).chain(self.periods.last());
        let ends =
            outer.flat_map(|period| [period.start, period.end]).filter(|&end| end != i64::MIN && end != i64::MAX);
        ends.map(i64::abs).max().unwrap_or(0).min(MAX_VALUE)
    }

    /// A time that [`elapsed`](Self::elapsed) does not exceed for this much work, or for less, from any start.
    pub fn longest_elapsed(&self, work: i64) -> i128 {
        // It meets a first period, and does a whole gap of work before each other.
        let met = if work > 0 { 1 + (work as u64 - 1) / self.shortest_gap.max(1) } else { 0 };
        let all = self.closed_before.last().copied().unwrap_or(0);
        i128::from(work.max(0)) + all.min(i128::from(met) * i128::from(self.longest_period))
    }
}

impl fmt::Debug for Calendar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.periods.fmt(f)
    }
}
