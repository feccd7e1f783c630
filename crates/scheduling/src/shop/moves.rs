//! The moves on a critical path, each with an estimate of the longest path through the tasks that it shifts.
//!
//! On one machine they are those of N7 (Zhang, Li, Guan and Rao): a task goes to an end of its block, or one at an end
//! goes inside. To another machine, a task goes to the best place by its head and its tail (Mastrolilli and
//! Gambardella).

use super::graph::{Graph, NEVER, NO_MACHINE, Seat};
use crate::instance::Time;

/// `task` takes `seat`, just after `previous`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) task: u32,
    pub(super) seat: Seat,
    pub(super) previous: u32,
    pub(super) estimate: Time,
    /// The part of the path that it reorders, if it stays on its machine, and whether the first of that is the task.
    pub(super) span: (usize, usize),
    pub(super) is_forward: bool,
}

impl Graph {
    /// Calls `visit` on the moves within `path[first..=last]`, which are neighbours on a machine. None passes more than
    /// `reach` tasks.
    #[inline]
    pub(super) fn block_moves(
        &self,
        path: &[u32],
        (first, last): (usize, usize),
        reach: usize,
        heads: &mut Vec<Time>,
        mut visit: impl FnMut(Move),
    ) -> usize {
        let mut work = 0;
        let mut try_both = |from: usize, to: usize| {
            if to - from > reach {
                return;
            }
            work += 6 + 3 * (to - from);
            if self.may_defer(path[from], path[to]) {
                visit(self.shift(path, (from, to), true, heads));
            }
            if to > from + 1 && self.may_advance(path[to], path[from]) {
                visit(self.shift(path, (from, to), false, heads));
            }
        };
        // For one goal and no setups, nothing is gained inside a block, at the start of the first or at the end of the
        // last.
        let machine = &self.instance.machines[self.seats[path[first] as usize].machine as usize];
        let is_plain = self.has_one_goal && machine.setups.is_none();
        let opens = first == 0 && is_plain && self.heads[path[0] as usize] == self.earliest;
        let closes = last + 1 == path.len() && is_plain && self.is_tail_least(path[last]);
        if !opens {
            (first + 1..last).for_each(|inner| try_both(first, inner));
        }
        if !closes {
            (first + 1..last).for_each(|inner| try_both(inner, last));
        }
        try_both(first, last);
        if !is_plain {
            (first + 1..last.saturating_sub(1)).for_each(|inner| try_both(inner, inner + 1));
        }
        work
    }

    fn is_tail_least(&self, task: u32) -> bool {
        self.tails[task as usize] == self.seats[task as usize].length
    }

    /// Whether no path can lead from `from` to `to`.
    #[inline]
    fn is_apart(&self, from: u32, to: u32) -> bool {
        let (from, to, length) = (from as usize, to as usize, self.seats[from as usize].length);
        from != to
            && (self.heads[from] + length > self.heads[to]
                || self.tails[from] - length < self.tails[to]
                || self.ranks[from] > self.ranks[to])
    }

    #[inline]
    fn may_defer(&self, task: u32, other: u32) -> bool {
        let next = self.after[task as usize].job;
        next == self.none || self.is_apart(next, other)
    }

    #[inline]
    fn may_advance(&self, task: u32, other: u32) -> bool {
        let previous = self.before[task as usize].job;
        previous == self.none || self.is_apart(other, previous)
    }

    /// The move of one end of `path[first..=last]` to the other, with the estimate of Balas and Vazacopoulos.
    #[inline]
    fn shift(&self, path: &[u32], (first, last): (usize, usize), is_forward: bool, heads: &mut Vec<Time>) -> Move {
        let (outer_before, outer_after) =
            (self.before[path[first] as usize].machine, self.after[path[last] as usize].machine);
        let (task, previous) = if is_forward { (path[first], path[last]) } else { (path[last], outer_before) };
        let (leading, middle, trailing): (&[u32], &[u32], &[u32]) =
            if is_forward { (&[], &path[first + 1..=last], &[task]) } else { (&[task], &path[first..last], &[]) };
        let shifted = || leading.iter().chain(middle).chain(trailing).copied();

        heads.clear();
        let (mut neighbor, mut time) = (&self.seats[outer_before as usize], self.heads[outer_before as usize]);
        shifted().for_each(|task| {
            let seat = &self.seats[task as usize];
            time = self.job_head(task).max(time + self.distance(neighbor, seat));
            neighbor = seat;
            heads.push(time);
        });
        let (mut neighbor, mut time, mut estimate) =
            (&self.seats[outer_after as usize], self.tails[outer_after as usize], NEVER);
        let mut place = heads.len();
        shifted().rev().for_each(|task| {
            let seat = &self.seats[task as usize];
            time = self.job_tail(task).max(time + self.distance(seat, neighbor));
            neighbor = seat;
            place -= 1;
            estimate = estimate.max(heads[place] + time);
        });
        Move { task, seat: self.seats[task as usize], previous, estimate, span: (first, last), is_forward }
    }

    /// The best move of `task` to another mode, with the work that it took.
    #[inline]
    pub(super) fn transfer(&self, task: u32, mode: u32) -> (Move, usize) {
        let (old, seat) = (self.seats[task as usize], Seat::of(&self.instance, mode));
        let (head, tail) = (self.job_head(task), self.job_tail(task) + seat.length - old.length);
        let mut best = Move { task, seat, previous: self.none, estimate: head + tail, span: (0, 0), is_forward: false };
        if seat.machine == old.machine {
            best.previous = self.before[task as usize].machine;
            best.estimate = self.heads[task as usize] + self.tails[task as usize] + seat.length - old.length;
        }
        if seat.machine == old.machine || seat.machine == NO_MACHINE {
            return (best, 4);
        }
        let line = &self.lines[seat.machine as usize];
        // Those before `ended` are done by its head, and those from `slack` on have no longer a tail than its job.
        let ended = line.partition_point(|&it| self.heads[it as usize] + self.seats[it as usize].length <= head);
        let slack = line.partition_point(|&it| self.tails[it as usize] > tail - seat.length);
        best.estimate = Time::MAX;
        let positions = if slack < ended { ended..=ended } else { ended..=slack };
        for position in positions.clone() {
            let previous = position.checked_sub(1).map_or(self.none, |it| line[it]);
            let next = line.get(position).copied().unwrap_or(self.none);
            let head = head.max(self.heads[previous as usize] + self.distance(&self.seats[previous as usize], &seat));
            let tail = tail.max(self.tails[next as usize] + self.distance(&seat, &self.seats[next as usize]));
            if head + tail < best.estimate {
                best = Move { previous, estimate: head + tail, ..best };
            }
        }
        (best, 12 + 2 * positions.count())
    }
}
