//! The disjunctive graph of a plan: an order on each machine, with the heads and the tails that follow.
//!
//! A task's *head* is its earliest start, and its *tail* the longest path from its start to the goal. An order of all
//! the tasks that follows the arcs is kept too. A move mends that locally, which also tells whether it closes a cycle.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::instance::{Held, Instance, Precedence, Time};
use crate::plan::Plan;

/// The head or the tail of no task.
pub(super) const NEVER: Time = -(1 << 60);
pub(super) const NO_MACHINE: u32 = u32::MAX;

/// An arc to or from a neighbour, with the least time between their starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) task: u32,
    pub(super) gap: Time,
}

/// The arcs on one side of a task.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    /// Its release date, or its own distance to the goal.
    pub(super) base: Time,
    pub(super) job_gap: Time,
    pub(super) machine_gap: Time,
    /// Its first neighbour by precedence, and that on its machine. A spare task stands for none.
    pub(super) job: u32,
    pub(super) machine: u32,
    /// Whether it has other neighbours by precedence.
    pub(super) has_more: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    pub(super) mode: u32,
    pub(super) machine: u32,
    pub(super) place: u32,
    pub(super) length: Time,
}

#[derive(Debug)]
pub(super) struct Graph {
    pub(super) instance: Arc<Instance>,
    /// These are by task, and then for the spare one.
    pub(super) seats: Vec<Seat>,
    pub(super) before: Vec<Side>,
    pub(super) after: Vec<Side>,
    pub(super) heads: Vec<Time>,
    pub(super) tails: Vec<Time>,
    pub(super) ranks: Vec<u32>,
    pub(super) order: Vec<u32>,
    /// The tasks of each machine, in order.
    pub(super) lines: Vec<Vec<u32>>,
    /// The tasks that have an arc into a weighted sink, or a weight.
    pub(super) lasts: Vec<u32>,
    pub(super) none: u32,
    /// The least release date.
    pub(super) earliest: Time,
    pub(super) has_one_goal: bool,
    has_setups: bool,
    is_marked: FixedBitSet,
    marked: Vec<u32>,
    pub(super) work: u64,
}

impl Seat {
    pub(super) fn of(instance: &Instance, mode: u32) -> Self {
        let (machine, place) = match instance.uses[mode as usize].first().map(|it| it.held) {
            Some(Held::Machine { machine, place }) => (machine, place),
            _ => (NO_MACHINE, 0),
        };
        Self { mode, machine, place, length: instance.modes[mode as usize].work }
    }
}

impl Graph {
    pub(super) fn new(instance: Arc<Instance>) -> Self {
        let (count, graph) = (instance.tasks.len(), &instance.graph);
        let none = count as u32;
        let side = Side { base: NEVER, job_gap: 0, machine_gap: 0, job: none, machine: none, has_more: false };
        let is_weighted = |task: u32| instance.tasks[task as usize].weight > 0;
        let is_last =
            |&&task: &&u32| is_weighted(task) || graph.into_sinks[task as usize].iter().any(|arc| is_weighted(arc.to));
        Self {
            seats: vec![Seat { mode: 0, machine: NO_MACHINE, place: 0, length: 0 }; count + 1],
            before: vec![side; count + 1],
            after: vec![side; count + 1],
            heads: vec![NEVER; count + 1],
            tails: vec![NEVER; count + 1],
            ranks: vec![0; count + 1],
            order: Vec::new(),
            lines: vec![Vec::new(); instance.machines.len()],
            lasts: graph.order.iter().filter(is_last).copied().collect(),
            earliest: graph.order.iter().map(|&task| instance.tasks[task as usize].release).min().unwrap_or(0),
            has_one_goal: instance.has_one_goal(),
            has_setups: instance.machines.iter().any(|machine| machine.setups.is_some()),
            is_marked: FixedBitSet::with_capacity(count + 1),
            marked: Vec::new(),
            work: 0,
            none,
            instance,
        }
    }

    /// Gives the tasks these modes, and each machine its tasks in this order, which must follow the arcs.
    pub(super) fn load(&mut self, order: &[u32], modes: &[u32]) {
        order.clone_into(&mut self.order);
        self.lines.iter_mut().for_each(Vec::clear);
        for (&task, rank) in order.iter().zip(0..) {
            self.ranks[task as usize] = rank;
            self.seats[task as usize] = Seat::of(&self.instance, modes[task as usize]);
        }
        for &task in order {
            self.read_precedences(task);
            self.before[task as usize].machine = self.none;
            self.after[task as usize].machine = self.none;
            if let Some(line) = self.lines.get_mut(self.seats[task as usize].machine as usize) {
                let last = line.last().copied().unwrap_or(self.none);
                line.push(task);
                self.join(last, task);
            }
        }
        self.work += 20 * order.len() as u64;
        self.update(0, order.len() - 1);
    }

    pub(super) fn modes(&self, modes: &mut Vec<u32>) {
        modes.clear();
        modes.extend(self.seats[..self.none as usize].iter().map(|seat| seat.mode));
    }

    pub(super) fn load_plan(&mut self, plan: &Plan) {
        self.load(&plan.order(&self.instance), &plan.modes);
    }

    /// The least time between the starts of the tasks of `arc`.
    #[inline]
    pub(super) fn gap(&self, arc: &Precedence) -> Time {
        arc.gap + if arc.from_end { self.seats[arc.from as usize].length } else { 0 }
    }

    fn read_precedences(&mut self, task: u32) {
        let (instance, index) = (&*self.instance, task as usize);
        let (before, after) = (&instance.graph.before[index], &instance.graph.after[index]);
        let link = |arc: Option<&Precedence>, end: fn(&Precedence) -> u32| {
            arc.map_or(Link { task: self.none, gap: 0 }, |arc| Link { task: end(arc), gap: self.gap(arc) })
        };
        let (first, second) = (link(before.first(), |arc| arc.from), link(after.first(), |arc| arc.to));
        let weighted = instance.graph.into_sinks[index].iter().filter(|arc| instance.tasks[arc.to as usize].weight > 0);
        let base =
            weighted.map(|arc| self.gap(arc)).fold(if instance.tasks[index].weight > 0 { 0 } else { NEVER }, Time::max);
        let release = instance.tasks[index].release;
        self.before[index] = Side {
            base: release,
            job: first.task,
            job_gap: first.gap,
            has_more: before.len() > 1,
            ..self.before[index]
        };
        self.after[index] =
            Side { base, job: second.task, job_gap: second.gap, has_more: after.len() > 1, ..self.after[index] };
    }

    /// The least time between the starts of two seats that are neighbours on a machine.
    #[inline]
    pub(super) fn distance(&self, first: &Seat, second: &Seat) -> Time {
        if self.has_setups && first.machine == second.machine && first.machine != NO_MACHINE {
            return first.length + self.instance.machines[first.machine as usize].setup(first.place, second.place);
        }
        first.length
    }

    /// Makes two tasks neighbours on their machine. Either may be none.
    fn join(&mut self, first: u32, second: u32) {
        let gap = self.distance(&self.seats[first as usize], &self.seats[second as usize]);
        let (after, before) = (&mut self.after[first as usize], &mut self.before[second as usize]);
        after.machine = second;
        after.machine_gap = gap;
        before.machine = first;
        before.machine_gap = gap;
    }

    /// The head of `task` by all but its machine.
    #[inline]
    pub(super) fn job_head(&self, task: u32) -> Time {
        let side = &self.before[task as usize];
        let head = side.base.max(self.heads[side.job as usize] + side.job_gap);
        if !side.has_more {
            return head;
        }
        self.instance.graph.before[task as usize]
            .iter()
            .map(|arc| self.heads[arc.from as usize] + self.gap(arc))
            .fold(head, Time::max)
    }

    /// Its tail by all but its machine.
    #[inline]
    pub(super) fn job_tail(&self, task: u32) -> Time {
        let side = &self.after[task as usize];
        let tail = side.base.max(self.tails[side.job as usize] + side.job_gap);
        if !side.has_more {
            return tail;
        }
        self.instance.graph.after[task as usize]
            .iter()
            .map(|arc| self.tails[arc.to as usize] + self.gap(arc))
            .fold(tail, Time::max)
    }

    /// Works out the heads from the rank `first` on, and the tails up to the rank `last`.
    pub(super) fn update(&mut self, first: usize, last: usize) {
        self.update_heads(first);
        for rank in (0..=last).rev() {
            let task = self.order[rank];
            let side = &self.after[task as usize];
            self.tails[task as usize] = self.job_tail(task).max(self.tails[side.machine as usize] + side.machine_gap);
        }
        self.work += last as u64;
    }

    pub(super) fn update_heads(&mut self, first: usize) {
        for rank in first..self.order.len() {
            let task = self.order[rank];
            let side = &self.before[task as usize];
            self.heads[task as usize] = self.job_head(task).max(self.heads[side.machine as usize] + side.machine_gap);
        }
        self.work += (self.order.len() - first) as u64;
    }

    /// The place of `task` in the line of its machine.
    #[inline]
    pub(super) fn position(&self, machine: u32, task: u32) -> usize {
        let rank = self.ranks[task as usize];
        self.lines[machine as usize].partition_point(|&other| self.ranks[other as usize] < rank)
    }

    /// Gives `task` this seat, just after the task `previous` of that machine, which may be none. It gives the first
    /// and the last rank whose heads and tails are then stale, or changes nothing if the move would close a cycle.
    pub(super) fn relocate(&mut self, task: u32, seat: Seat, previous: u32) -> Option<(usize, usize)> {
        let (old, index) = (self.seats[task as usize], task as usize);
        let neighbors = [self.before[index].machine, self.after[index].machine];
        self.unseat(task);
        let position = if previous == self.none { 0 } else { self.position(seat.machine, previous) + 1 };
        let next =
            self.lines.get(seat.machine as usize).and_then(|line| line.get(position)).copied().unwrap_or(self.none);
        let rank = self.ranks[index] as usize;
        let window = if previous != self.none && self.ranks[previous as usize] as usize > rank {
            self.defer(task, previous)
        } else if next != self.none && (self.ranks[next as usize] as usize) < rank {
            self.advance(task, next)
        } else {
            Some((rank, rank))
        };
        let Some((first, last)) = window else {
            self.seat(task, old, neighbors);
            return None;
        };
        self.seat(task, seat, [previous, next]);
        Some((first, last))
    }

    fn unseat(&mut self, task: u32) {
        let (index, machine) = (task as usize, self.seats[task as usize].machine);
        if machine != NO_MACHINE {
            let position = self.position(machine, task);
            self.lines[machine as usize].remove(position);
            self.join(self.before[index].machine, self.after[index].machine);
        }
        self.before[index].machine = self.none;
        self.after[index].machine = self.none;
    }

    fn seat(&mut self, task: u32, seat: Seat, [previous, next]: [u32; 2]) {
        if std::mem::replace(&mut self.seats[task as usize], seat).length != seat.length {
            self.read_precedences(task);
            for place in 0..self.instance.graph.after[task as usize].len() {
                self.read_precedences(self.instance.graph.after[task as usize][place].to);
            }
        }
        if seat.machine != NO_MACHINE {
            let position = self.position(seat.machine, task);
            self.lines[seat.machine as usize].insert(position, task);
            self.join(previous, task);
            self.join(task, next);
        }
    }

    /// Moves `task` and all that follow from it to just after `other` in the order, unless `other` is one of them.
    fn defer(&mut self, task: u32, other: u32) -> Option<(usize, usize)> {
        let (first, last) = (self.ranks[task as usize] as usize, self.ranks[other as usize] as usize);
        self.mark(
            task,
            first + 1..last + 1,
            |this, it| (&this.before[it], &this.instance.graph.before[it]),
            |arc| arc.from,
        );
        self.regroup(first, last, other, false)
    }

    /// Moves it and all that it follows from to just before `other`.
    fn advance(&mut self, task: u32, other: u32) -> Option<(usize, usize)> {
        let (first, last) = (self.ranks[other as usize] as usize, self.ranks[task as usize] as usize);
        self.mark(
            task,
            (first..last).rev(),
            |this, it| (&this.after[it], &this.instance.graph.after[it]),
            |arc| arc.to,
        );
        self.marked.reverse();
        self.regroup(first, last, other, true)
    }

    /// Marks `task`, and each task at `ranks` that has a marked neighbour on the side that `side_of` gives.
    #[inline]
    fn mark(
        &mut self,
        task: u32,
        ranks: impl Iterator<Item = usize>,
        side_of: impl Fn(&Self, usize) -> (&Side, &[Precedence]),
        end_of: impl Fn(&Precedence) -> u32,
    ) {
        self.is_marked.insert(task as usize);
        self.marked.push(task);
        for rank in ranks {
            let other = self.order[rank];
            let (side, arcs) = side_of(self, other as usize);
            let is_marked = |task: u32| self.is_marked.contains(task as usize);
            if is_marked(side.job) | is_marked(side.machine)
                || (side.has_more && arcs.iter().map(&end_of).any(is_marked))
            {
                self.is_marked.insert(other as usize);
                self.marked.push(other);
            }
        }
    }

    fn regroup(&mut self, first: usize, last: usize, other: u32, goes_first: bool) -> Option<(usize, usize)> {
        let is_cycle = self.is_marked.contains(other as usize);
        if !is_cycle {
            let window = &mut self.order[first..=last];
            let mut count = 0;
            for place in 0..window.len() {
                window[count] = window[place];
                count += usize::from(!self.is_marked.contains(window[place] as usize));
            }
            window[count..].copy_from_slice(&self.marked);
            if goes_first {
                window.rotate_left(count);
            }
            window.iter().zip(first as u32..).for_each(|(&task, rank)| self.ranks[task as usize] = rank);
        }
        self.marked.drain(..).for_each(|task| self.is_marked.remove(task as usize));
        self.work += 2 * (last - first) as u64;
        (!is_cycle).then_some((first, last))
    }
}
