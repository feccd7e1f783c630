//! The constraints on tasks: which machine, pool or calendar each is, and which tasks it has.

use std::ops::Range;
use std::sync::Arc;

use conche_model::constraints::Task;
use conche_model::{Between, Calendar, Expr, Global, IntVar, Model, Setups};
use conche_structure::{Resource, Sum, is_small};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Amounts, HORIZON, Held, LANES, Machine, Pool, Slot, Time};

/// Testing the triangle inequality takes the cube of the number of families.
const MOST_TESTED_FAMILIES: usize = 100;

/// A constraint on tasks.
#[derive(Debug)]
pub(super) struct Holder<'a> {
    pub(super) constraint: usize,
    pub(super) tasks: &'a [Task],
    pub(super) kind: Holding,
    /// Whether all that it says is read.
    pub(super) is_whole: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Holding {
    /// A cumulative is a machine if its capacity is 1. Its demands then count.
    Machine {
        machine: u32,
        is_strict: bool,
        has_demands: bool,
    },
    Lane {
        pool: u32,
        lane: usize,
    },
    Calendar(u32),
}

/// What a task asks of a holder in one mode.
pub(super) enum Claim {
    Nothing,
    Holds(Held),
    /// More than there is, or a negative amount.
    Impossible,
}

#[derive(Debug, Default)]
pub(super) struct Resources<'a> {
    pub(super) holders: Vec<Holder<'a>>,
    pub(super) machines: Vec<Machine>,
    pub(super) pools: Vec<Pool>,
    pub(super) calendars: Vec<Calendar>,
    calendar_places: FxHashMap<Calendar, u32>,
    lanes: usize,
}

/// The variable that a task starts at, and how long after it.
pub(super) fn start_of(start: &Expr) -> Option<(IntVar, Time)> {
    let (&[(1, var)], Some(delay)) = (start.terms(), start.constant()) else { return None };
    is_small(delay).then_some((var, delay))
}

impl<'a> Resources<'a> {
    pub(super) fn of(model: &'a Model) -> Self {
        let mut this = Self::default();
        let stated =
            || model.constraints().iter().enumerate().filter_map(|(index, kind)| Some((index, kind.as_global()?)));
        stated().filter(|entry| !model.is_implied(entry.0)).for_each(|(index, global)| this.add(model, index, global));
        // Among tasks that have resources, one that is implied mostly repeats those.
        if stated().any(|(index, global)| model.is_implied(index) && Resource::of_global(global).is_some()) {
            let starts = |tasks: &'a [Task]| tasks.iter().flat_map(|task| task.start.vars());
            let held: FxHashSet<IntVar> = this.holders.iter().flat_map(|holder| starts(holder.tasks)).collect();
            for (index, global) in stated().filter(|entry| model.is_implied(entry.0)) {
                if Resource::of_global(global).is_some_and(|it| !starts(it.tasks).all(|var| held.contains(&var))) {
                    this.add(model, index, global);
                }
            }
        }
        this
    }

    fn add(&mut self, model: &Model, constraint: usize, global: &'a Global) {
        let (machine, mut is_whole) = (self.machines.len() as u32, true);
        let (tasks, kind) = if let Global::Avoid { tasks, calendar } = global {
            (&tasks[..], Holding::Calendar(self.calendar(calendar)))
        } else if let Global::Batches { tasks, families } = global {
            self.machines.push(Machine { batches: Some(Arc::clone(families)), ..Machine::default() });
            (&tasks[..], Holding::Machine { machine, is_strict: false, has_demands: false })
        } else if let Some(resource) = Resource::of_global(global) {
            let greatest = |capacity: &Expr| {
                let negated = Sum::of(model, &-capacity.clone())?;
                is_whole = negated.terms.is_empty();
                i32::try_from(-negated.least(model)?).ok()
            };
            let Some(capacity) = resource.capacity.map_or(Some(1), greatest) else { return };
            if capacity == 1 {
                let setups =
                    if let Global::Sequence { setups, between, .. } = global { Some((setups, *between)) } else { None };
                let Some(read) = setups.map_or_else(|| Some(Machine::default()), with_setups) else { return };
                self.machines.push(read);
                let has_demands = resource.capacity.is_some();
                (resource.tasks, Holding::Machine { machine, is_strict: resource.is_strict, has_demands })
            } else {
                (resource.tasks, self.lane(capacity))
            }
        } else {
            return;
        };
        self.holders.push(Holder { constraint, tasks, kind, is_whole });
    }

    fn lane(&mut self, capacity: i32) -> Holding {
        let (pool, lane) = (self.lanes / LANES, self.lanes % LANES);
        self.lanes += 1;
        self.pools.resize_with(pool + 1, Pool::default);
        self.pools[pool].capacity[lane] = capacity;
        Holding::Lane { pool: pool as u32, lane }
    }

    /// The place of `calendar`.
    pub(super) fn calendar(&mut self, calendar: &Calendar) -> u32 {
        if self.calendars.last() == Some(calendar) {
            return self.calendars.len() as u32 - 1;
        }
        *self.calendar_places.entry(calendar.clone()).or_insert_with(|| {
            self.calendars.push(calendar.clone());
            self.calendars.len() as u32 - 1
        })
    }

    /// What the task at `place` of a holder asks, when it is present with this duration and demand.
    pub(super) fn claim(&self, kind: Holding, place: u32, duration: Time, demand: i64) -> Claim {
        match kind {
            Holding::Calendar(_) if duration <= 0 => Claim::Nothing,
            Holding::Calendar(calendar) => Claim::Holds(Held::Calendar(calendar)),
            Holding::Machine { machine, is_strict, has_demands } => {
                match (duration, if has_demands { demand } else { 1 }) {
                    (..0, _) | (_, ..0) | (1.., 2..) => Claim::Impossible,
                    (0, _) if !is_strict => Claim::Nothing,
                    (_, 0) => Claim::Nothing,
                    _ => Claim::Holds(Held::Machine { machine, place }),
                }
            }
            Holding::Lane { .. } if duration < 0 || demand < 0 => Claim::Impossible,
            Holding::Lane { .. } if duration == 0 || demand == 0 => Claim::Nothing,
            Holding::Lane { pool, lane } if demand > self.pools[pool as usize].capacity[lane].into() => {
                Claim::Impossible
            }
            Holding::Lane { pool, lane } => {
                let mut amounts = Amounts::default();
                amounts[lane] = demand as i32;
                Claim::Holds(Held::Pool { pool, demand: amounts })
            }
        }
    }

    /// Places a use for good, unless it is of a calendar, which has nothing to keep.
    pub(super) fn fix(&mut self, held: Held, times: Range<Time>) -> Option<()> {
        let [start, end] = [times.start, times.end].map(|time| time.clamp(-2 * HORIZON, 2 * HORIZON));
        match held {
            Held::Machine { machine, place } => self.machines[machine as usize].fixed.push(Slot { start, end, place }),
            Held::Pool { pool, demand } => self.pools[pool as usize].fixed.push((start..end, demand)),
            Held::Calendar(_) => return None,
        }
        Some(())
    }

    /// The machine that has just these tasks, in this order.
    pub(super) fn machine_of(&self, tasks: &[Task]) -> Option<usize> {
        let is_same =
            |(a, b): (&Task, &Task)| (&a.start, &a.duration, &a.present) == (&b.start, &b.duration, &b.present);
        self.holders.iter().find_map(|holder| {
            let Holding::Machine { machine, is_strict: true, .. } = holder.kind else { return None };
            let is_alike = holder.tasks.len() == tasks.len() && holder.tasks.iter().zip(tasks).all(is_same);
            (holder.is_whole && is_alike).then_some(machine as usize)
        })
    }
}

fn with_setups((setups, between): (&Arc<Setups>, Between)) -> Option<Machine> {
    let (least, longest_setup) = setups.range();
    let families = || 0..setups.family_count() as u32;
    let has_no_shortcut = |via: u32| {
        let time = |from, to| setups.of_families(from, to);
        families().all(|from| families().all(|to| time(from, to) <= time(from, via) + time(via, to)))
    };
    if least < 0 || !is_small(longest_setup) {
        return None;
    }
    let is_metric = || setups.family_count() <= MOST_TESTED_FAMILIES && families().all(has_no_shortcut);
    let looks_back = between == Between::AllPairs && !is_metric();
    Some(Machine { setups: Some(Arc::clone(setups)), longest_setup, looks_back, ..Machine::default() })
}
