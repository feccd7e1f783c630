//! All-different by Hall intervals: bounds consistent, in O(n log n).
//!
//! An interval that holds as many variables as values is closed to the others. The algorithm is that of López-Ortiz,
//! Quimper, Tromp and van Beek, "A fast and simple algorithm for bounds consistency of the alldifferent constraint".

use conche_engine::{Conflict, Context, IntView, Level, Propagator, Reason, Setup, Status, Trigger};

pub(super) struct HallIntervals {
    /// The variables and their negations: one pass raises lower bounds.
    sides: [Side; 2],
    /// The distinct ends of the intervals, ascending, between two sentinels. A bucket runs from one to the next.
    ends: Vec<i64>,
    /// The values left in the bucket that stops at each end.
    capacity: Vec<i64>,
    /// Forests over the ends, whose roots are the next bucket with room and the end of a Hall interval.
    room: Vec<usize>,
    hall: Vec<usize>,
}

/// The orders are kept between runs, since they change little.
struct Side {
    intervals: Vec<Interval>,
    by_min: Vec<usize>,
    by_end: Vec<usize>,
}

/// The values `min..end` of `x` when the pass began.
struct Interval {
    x: IntView,
    min: i64,
    end: i64,
    min_rank: usize,
    end_rank: usize,
}

impl Side {
    fn new(xs: impl Iterator<Item = IntView>) -> Self {
        let intervals: Vec<_> = xs.map(|x| Interval { x, min: 0, end: 0, min_rank: 0, end_rank: 0 }).collect();
        Self { by_min: (0..intervals.len()).collect(), by_end: (0..intervals.len()).collect(), intervals }
    }

    /// Reads the bounds, lists them in `ends` and ranks them there.
    fn rank(&mut self, cx: &Context<'_>, ends: &mut Vec<i64>) {
        let Self { intervals, by_min, by_end } = self;
        for interval in intervals.iter_mut() {
            (interval.min, interval.end) = (cx.min(interval.x), cx.max(interval.x) + 1);
        }
        by_min.sort_unstable_by_key(|&place| intervals[place].min);
        by_end.sort_unstable_by_key(|&place| intervals[place].end);
        ends.clear();
        ends.push(intervals[by_min[0]].min - 2);
        let mut rank_of = |end: i64| {
            if ends.last() != Some(&end) {
                ends.push(end);
            }
            ends.len() - 1
        };
        let mut starting = by_min.iter().copied().peekable();
        for &ending in by_end.iter() {
            while let Some(place) = starting.next_if(|&place| intervals[place].min < intervals[ending].end) {
                intervals[place].min_rank = rank_of(intervals[place].min);
            }
            intervals[ending].end_rank = rank_of(intervals[ending].end);
        }
        ends.push(ends[ends.len() - 1] + 2);
    }

    /// Raises the interval at `place` to `end`, where a Hall interval that holds its least value stops.
    fn push_past(&self, cx: &mut Context<'_>, place: usize, end: i64) -> Result<bool, Conflict> {
        let why = cx.because(|_, reason| self.explain(place, end, reason));
        cx.set_min(self.intervals[place].x, end, why)
    }

    /// Gives the narrowest such Hall interval.
    fn explain(&self, place: usize, end: i64, reason: &mut Reason) {
        let pushed = &self.intervals[place];
        let others = self.by_min.iter().rev().filter(|&&other| other != place).map(|&other| &self.intervals[other]);
        let inside = others.filter(|interval| interval.end <= end);
        let starts = inside.clone().map(|interval| interval.min.min(pushed.min));
        let (count, start) = (1..).zip(starts).find(|&(count, start)| count >= end - start).expect("a Hall interval");
        reason.push(pushed.x.ge(start));
        reason.extend(inside.take(count as usize).flat_map(|interval| [interval.x.ge(start), interval.x.le(end - 1)]));
    }
}

fn root(forest: &[usize], mut node: usize) -> usize {
    while forest[node] > node {
        node = forest[node];
    }
    node
}

/// Points every node on the path from `node` to `stop` at `target`.
fn compress(forest: &mut [usize], mut node: usize, stop: usize, target: usize) {
    while node != stop {
        node = std::mem::replace(&mut forest[node], target);
    }
}

impl HallIntervals {
    pub(super) fn new(xs: &[IntView]) -> Self {
        let (sides, ends) = ([Side::new(xs.iter().copied()), Side::new(xs.iter().map(|&x| -x))], 2 * xs.len() + 2);
        Self {
            sides,
            ends: Vec::with_capacity(ends),
            capacity: vec![0; ends],
            room: vec![0; ends],
            hall: vec![0; ends],
        }
    }

    fn raise_mins(&mut self, cx: &mut Context<'_>, side: usize) -> Result<(), Conflict> {
        let Self { sides, ends, capacity, room, hall } = self;
        let side = &mut sides[side];
        side.rank(cx, ends);
        cx.charge(3 * side.by_end.len());
        for rank in 1..ends.len() {
            (room[rank], hall[rank], capacity[rank]) = (rank - 1, rank - 1, ends[rank] - ends[rank - 1]);
        }
        // Each interval, by ascending end, takes the least value that is left for it.
        for &place in &side.by_end {
            let Interval { min_rank, end_rank, end, .. } = side.intervals[place];
            let mut bucket = root(room, min_rank + 1);
            let full_from = room[bucket];
            capacity[bucket] -= 1;
            if capacity[bucket] == 0 {
                room[bucket] = bucket + 1;
                bucket = root(room, bucket + 1);
                room[bucket] = full_from;
            }
            compress(room, min_rank + 1, bucket, bucket);
            let beyond = ends[bucket].saturating_sub(end);
            if capacity[bucket] < beyond {
                return Err(side.push_past(cx, place, end).expect_err("that is past its greatest value"));
            }
            if hall[min_rank] > min_rank {
                let stop = root(hall, hall[min_rank]);
                side.push_past(cx, place, ends[stop])?;
                compress(hall, min_rank, stop, stop);
            }
            if capacity[bucket] == beyond {
                let first = hall[end_rank];
                compress(hall, first, full_from - 1, end_rank);
                hall[end_rank] = full_from - 1;
            }
        }
        Ok(())
    }
}

impl Propagator for HallIntervals {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.sides[0].intervals.iter().for_each(|interval| cx.on(interval.x, Trigger::Bounds));
    }

    fn level(&self) -> Level {
        Level::Subquadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.raise_mins(cx, 0)?;
        self.raise_mins(cx, 1)?;
        Ok(Status::Fixpoint)
    }
}
