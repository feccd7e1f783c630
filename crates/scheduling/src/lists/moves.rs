//! Changes to an activity list. Each leaves the list as it is before one place, the *anchor*.

use fixedbitset::FixedBitSet;
use rand::Rng;

use crate::Random;
use crate::builder::{ANY_MODE, Choices};
use crate::instance::{Held, Instance, Time};

/// A partner on the same machine is looked for among so many tasks.
const MOST_SCANNED: usize = 200;
/// A task may wait until so many typical lengths before its target.
const MOST_LEAD: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// The task at the anchor goes later, and with it those that must follow it.
    DeferTask,
    /// A later task goes to the anchor, and with it those that must precede it.
    AdvanceTask,
    /// The same for whole jobs, whose tasks keep their distances in the list.
    DeferJob,
    AdvanceJob,
    /// Two jobs trade their places.
    SwapJobs,
    /// The task at the anchor takes another mode.
    ChangeMode,
    /// It and a later task trade their machines.
    SwapMachines,
    /// It begins or ceases to wait for its target.
    ToggleWait,
}

impl Move {
    /// Those that `instance` has a use for.
    pub(super) fn all(instance: &Instance) -> Vec<Self> {
        let mut moves = vec![Self::DeferTask, Self::AdvanceTask];
        if instance.graph.job_count > 1 {
            moves.extend([Self::DeferJob, Self::AdvanceJob, Self::SwapJobs]);
        }
        if instance.has_choices() {
            moves.extend([Self::ChangeMode, Self::SwapMachines]);
        }
        if instance.tasks.iter().any(|task| task.target.is_some()) {
            moves.push(Self::ToggleWait);
        }
        moves
    }
}

/// An order of the tasks that follows the arcs, with the other choices.
#[derive(Debug, Default)]
pub(super) struct List {
    pub(super) order: Vec<u32>,
    pub(super) choices: Choices,
    /// The place of each task in the order.
    ranks: Vec<usize>,
    /// The new order of the places from the anchor on, as far as a change reaches.
    pub(super) window: Vec<u32>,
    /// The tasks that a change moves, each with its new place.
    moved: Vec<(usize, u32)>,
    is_moved: FixedBitSet,
    /// What a change has replaced: modes and waits by task, and switches.
    old_choices: Vec<(u32, u32, Time)>,
    old_switches: Vec<(u32, i64)>,
}

impl List {
    pub(super) fn new(order: Vec<u32>, choices: Choices) -> Self {
        let mut ranks = vec![0; choices.modes.len()];
        order.iter().enumerate().for_each(|(rank, &task)| ranks[task as usize] = rank);
        Self { is_moved: FixedBitSet::with_capacity(ranks.len()), order, choices, ranks, ..Self::default() }
    }

    /// Whether the change turns a switch, which tasks before the anchor may depend on.
    pub(super) fn turns_switch(&self) -> bool {
        !self.old_switches.is_empty()
    }

    /// The mode that `task` had before the change.
    pub(super) fn old_mode(&self, task: u32) -> u32 {
        self.old_choices.iter().find(|entry| entry.0 == task).map_or(self.choices.modes[task as usize], |entry| entry.1)
    }

    /// Makes the change stand.
    pub(super) fn keep(&mut self, anchor: usize) {
        for (rank, &task) in (anchor..).zip(&self.window) {
            self.order[rank] = task;
            self.ranks[task as usize] = rank;
        }
        self.old_choices.clear();
        self.old_switches.clear();
    }

    pub(super) fn take_back(&mut self) {
        for (task, mode, wait) in self.old_choices.drain(..).rev() {
            self.choices.modes[task as usize] = mode;
            self.choices.waits[task as usize] = wait;
        }
        self.old_switches.drain(..).for_each(|(switch, value)| self.choices.switches[switch as usize] = value);
    }

    /// Tries a random change of this sort. There may be none.
    pub(super) fn change(&mut self, instance: &Instance, sort: Move, anchor: usize, random: &mut Random) -> Option<()> {
        self.moved.clear();
        let task = self.order[anchor];
        match sort {
            Move::DeferTask | Move::AdvanceTask => {
                let other = self.partner(instance, anchor, random)?;
                self.drag(instance, anchor, other, sort == Move::DeferTask)?;
            }
            Move::DeferJob | Move::AdvanceJob | Move::SwapJobs => self.move_jobs(instance, sort, anchor, random)?,
            Move::ChangeMode => {
                let mode = random.random_range(instance.tasks[task as usize].modes.clone());
                self.set_mode(instance, task, mode)?;
            }
            Move::SwapMachines => {
                let own = machine_of(instance, self.choices.modes[task as usize])?;
                let mode = random.random_range(instance.tasks[task as usize].modes.clone());
                let wanted = machine_of(instance, mode)?;
                let other = self.order[self.next_on(instance, anchor, wanted)?];
                let swapped =
                    instance.tasks[other as usize].modes.clone().find(|&it| machine_of(instance, it) == Some(own))?;
                self.set_mode(instance, task, mode)?;
                self.set_mode(instance, other, swapped);
            }
            Move::ToggleWait => {
                let (target, mode) = (instance.tasks[task as usize].target?, self.choices.modes[task as usize]);
                let time = target.time - if target.is_end { instance.modes[mode as usize].work } else { 0 };
                // One that would be on time may have to make room for another, by starting a little sooner.
                let wait = match (random.random(), self.choices.waits[task as usize] == time) {
                    (true, _) => time - (random.random::<f64>().powi(2) * MOST_LEAD * instance.mean_length) as Time,
                    (false, true) => Time::MIN,
                    (false, false) => time,
                };
                self.set(task, mode, wait);
            }
        }
        self.fill_window(anchor);
        Some(())
    }

    /// Lets the tasks that the change moves choose their modes anew.
    pub(super) fn free_modes(&mut self) {
        for place in 0..self.moved.len() {
            let task = self.moved[place].1;
            self.set(task, ANY_MODE, self.choices.waits[task as usize]);
        }
    }

    fn set(&mut self, task: u32, mode: u32, wait: Time) {
        let Choices { modes, waits, .. } = &mut self.choices;
        self.old_choices.push((task, modes[task as usize], waits[task as usize]));
        modes[task as usize] = mode;
        waits[task as usize] = wait;
    }

    /// It fails if that is the mode that it has.
    fn set_mode(&mut self, instance: &Instance, task: u32, mode: u32) -> Option<()> {
        if mode == self.choices.modes[task as usize] {
            return None;
        }
        self.set(task, mode, self.choices.waits[task as usize]);
        for &(switch, value) in &instance.needs[mode as usize] {
            let old = std::mem::replace(&mut self.choices.switches[switch as usize], value);
            if old != value && self.old_switches.iter().all(|entry| entry.0 != switch) {
                self.old_switches.push((switch, old));
            }
        }
        Some(())
    }

    /// A later place. Each order of magnitude of the distance is as likely as another.
    fn later(&self, anchor: usize, random: &mut Random) -> Option<usize> {
        let room = self.order.len() - 1 - anchor;
        (room > 0).then(|| anchor + (libm::pow(room as f64 + 1.0, random.random()) as usize).clamp(1, room))
    }

    /// The next place whose task is on `machine`.
    fn next_on(&self, instance: &Instance, place: usize, machine: u32) -> Option<usize> {
        let is_on =
            |&rank: &usize| machine_of(instance, self.choices.modes[self.order[rank] as usize]) == Some(machine);
        (place + 1..self.order.len()).take(MOST_SCANNED).find(is_on)
    }

    /// A later place whose task competes with that at the anchor, if one is near.
    fn partner(&self, instance: &Instance, anchor: usize, random: &mut Random) -> Option<usize> {
        let place = self.later(anchor, random)?;
        let machine = machine_of(instance, self.choices.modes[self.order[anchor] as usize]);
        Some(machine.and_then(|machine| self.next_on(instance, place - 1, machine)).unwrap_or(place))
    }

    /// Moves the task at one of two places past that at the other, with those between that are tied to it. It fails if
    /// the other is tied to it too.
    fn drag(&mut self, instance: &Instance, first: usize, last: usize, is_deferred: bool) -> Option<()> {
        let graph = &instance.graph;
        let task = self.order[if is_deferred { first } else { last }];
        self.moved.push((0, task));
        self.is_moved.insert(task as usize);
        let mut done = 0;
        while let Some(&(_, task)) = self.moved.get(done) {
            done += 1;
            for arc in if is_deferred { &graph.after[task as usize] } else { &graph.before[task as usize] } {
                let other = if is_deferred { arc.to } else { arc.from };
                if (first..=last).contains(&self.ranks[other as usize]) && !self.is_moved.put(other as usize) {
                    self.moved.push((0, other));
                }
            }
        }
        let is_stuck = self.is_moved[self.order[if is_deferred { last } else { first }] as usize];
        self.moved.iter().for_each(|entry| self.is_moved.remove(entry.1 as usize));
        self.moved.sort_unstable_by_key(|entry| self.ranks[entry.1 as usize]);
        let begin = if is_deferred { last + 1 - self.moved.len() } else { first };
        self.moved.iter_mut().zip(begin..).for_each(|(entry, place)| entry.0 = place);
        (!is_stuck).then_some(())
    }

    fn move_jobs(&mut self, instance: &Instance, sort: Move, anchor: usize, random: &mut Random) -> Option<()> {
        let graph = &instance.graph;
        let job_at = |place: usize| graph.job_of[self.order[place] as usize];
        let (own, other) = (job_at(anchor), job_at(self.later(anchor, random)?));
        let [own, other] = [own, other].map(|job| {
            let mut ranks: Vec<usize> =
                graph.jobs[job as usize].iter().map(|&task| self.ranks[task as usize]).collect();
            ranks.retain(|&rank| rank >= anchor);
            ranks.sort_unstable();
            ranks
        });
        if own[0] == other[0] {
            return None;
        }
        let (order, count) = (&self.order, self.order.len());
        match sort {
            Move::SwapJobs if own.len() == other.len() => {
                self.moved.extend(own.iter().zip(&other).flat_map(|(&a, &b)| [(a, order[b]), (b, order[a])]));
                self.moved.sort_unstable();
            }
            Move::DeferJob => {
                let distance = other[other.len() - 1]
                    .checked_sub(own[own.len() - 1])
                    .filter(|&it| it > 0)
                    .unwrap_or(other[0] - anchor);
                let place =
                    |(nth, &rank): (usize, &usize)| ((rank + distance).min(count - own.len() + nth), order[rank]);
                self.moved.extend(own.iter().enumerate().map(place));
            }
            _ => self.moved.extend(other.iter().map(|&rank| (rank - (other[0] - anchor), order[rank]))),
        }
        Some(())
    }

    /// Puts the moved tasks at their places, and the others around them in their old order.
    fn fill_window(&mut self, anchor: usize) {
        let changed = self.old_choices.iter().map(|entry| self.ranks[entry.0 as usize]);
        let last = self
            .moved
            .iter()
            .map(|&(place, task)| place.max(self.ranks[task as usize]))
            .chain(changed)
            .fold(anchor, usize::max);
        self.moved.iter().for_each(|entry| self.is_moved.insert(entry.1 as usize));
        let mut others = self.order[anchor..=last].iter().filter(|&&task| !self.is_moved[task as usize]);
        let mut moved = self.moved.iter().peekable();
        self.window.clear();
        self.window.extend(
            (anchor..=last).filter_map(|place| {
                moved.next_if(|it| it.0 == place).map(|it| it.1).or_else(|| others.next().copied())
            }),
        );
        self.moved.iter().for_each(|entry| self.is_moved.remove(entry.1 as usize));
    }
}

fn machine_of(instance: &Instance, mode: u32) -> Option<u32> {
    if let Held::Machine { machine, .. } = instance.uses[mode as usize].first()?.held { Some(machine) } else { None }
}
