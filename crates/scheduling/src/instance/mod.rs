//! The schedule of a model, in the form that the searches and the bounds use.
//!
//! A *task* is a variable for a time. It has *modes*, each a way to decide all else about it: its machine, its length,
//! whether it takes place. A task that holds no resource is an *event*, such as the makespan or a lateness. So an
//! objective that lateness only worsens is a weighted sum of the times of tasks, and of the costs of modes and setups.
//!
//! Whatever is read follows from the model. What is not read, or not in full, is left as a side constraint.

mod arcs;
mod costs;
mod coverage;
mod graph;
mod inequalities;
mod modes;
mod reader;
mod resources;
mod uses;
mod windows;

use std::ops::Range;
use std::sync::Arc;

use conche_domain::IntSet;
use conche_model::{Calendar, IntVar, Model, Setups};
use conche_structure::{Adjacency, Structure};

pub(crate) use self::graph::{Arc as Precedence, Graph};
use self::reader::Reader;

pub(crate) type Time = i64;

/// No task is placed later than this, so that no sum of a time and of some lengths overflows.
pub(crate) const HORIZON: Time = 1 << 52;
/// A pool has so many cumulative resources, which share one timeline.
pub(crate) const LANES: usize = 4;

/// An amount of each resource of a pool.
pub(crate) type Amounts = [i32; LANES];

/// One reading of the schedule in a model, which any number of searches can share.
#[derive(derive_more::Debug)]
#[debug("Instance of {} tasks", tasks.len())]
pub struct Instance {
    pub(crate) tasks: Vec<Task>,
    pub(crate) modes: Vec<Mode>,
    /// These three are by mode. The second has the values of the model's variables that make it.
    pub(crate) uses: Adjacency<Use>,
    pub(crate) settings: Adjacency<(IntVar, i64)>,
    /// The place of each switch that it needs, and the value.
    pub(crate) needs: Adjacency<(u32, i64)>,
    pub(crate) switches: Vec<Switch>,
    pub(crate) machines: Vec<Machine>,
    pub(crate) pools: Vec<Pool>,
    pub(crate) calendars: Vec<Calendar>,
    pub(crate) graph: Graph,
    /// The tasks that have a weight.
    pub(crate) weighted: Vec<u32>,
    /// The least value of the part of the objective that is no weight and no cost of a mode, if that is known and if
    /// each solution has its modes and its times here. The bounds need it.
    pub(crate) floor: Option<i128>,
    /// The side constraints and the rest of the objective, if there are any, and whether the engine has yet others.
    pub(crate) side: Option<Model>,
    pub(crate) is_partial: bool,
    reads_all_resources: bool,
    /// The mean work of the tasks that take time.
    pub(crate) mean_length: f64,
    /// The mean of the weights, or 0.
    pub(crate) mean_weight: f64,
    work: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub(crate) var: IntVar,
    /// Whether a constraint of the model defines that, as the greatest of some times.
    pub(crate) is_defined: bool,
    /// Whether it starts nothing that holds a resource or pauses.
    pub(crate) is_event: bool,
    pub(crate) release: Time,
    pub(crate) latest_start: Time,
    pub(crate) latest_end: Time,
    /// Its starts, if they have holes.
    pub(crate) starts: Option<Arc<IntSet>>,
    pub(crate) modes: Range<u32>,
    /// What a unit of delay costs.
    pub(crate) weight: i64,
    /// A time before which the rest of the objective may charge for starting it.
    pub(crate) target: Option<Point>,
}

/// A time for the start or the end of a task.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub(crate) time: Time,
    pub(crate) is_end: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Mode {
    /// Its length, if it meets no break.
    pub(crate) work: Time,
    /// The place of the calendar that it pauses over.
    pub(crate) breaks: Option<u32>,
    pub(crate) cost: i64,
    /// Whether the task is on resources, and this mode takes none of them.
    pub(crate) is_absent: bool,
}

/// A mode's hold on a resource, from this long after its start.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Use {
    pub(crate) held: Held,
    pub(crate) delay: Time,
    pub(crate) duration: Time,
    /// Whether the task's pauses add to that duration.
    pub(crate) stretches: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Held {
    /// A machine, with the place of the use in its constraint.
    Machine {
        machine: u32,
        place: u32,
    },
    Pool {
        pool: u32,
        demand: Amounts,
    },
    /// Time in which this calendar is open.
    Calendar(u32),
}

/// A decision that the modes of several tasks depend on, such as whether an order is taken.
#[derive(Debug)]
pub(crate) struct Switch {
    pub(crate) var: IntVar,
    pub(crate) values: Vec<i64>,
}

/// A use of a machine, with its times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot {
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) place: u32,
}

/// A resource that serves one task at a time, or one batch.
#[derive(Debug, Default)]
pub(crate) struct Machine {
    pub(crate) setups: Option<Arc<Setups>>,
    pub(crate) longest_setup: Time,
    /// Whether a setup may matter between tasks that are not neighbours.
    pub(crate) looks_back: bool,
    /// The family of each place, if it works in batches.
    pub(crate) batches: Option<Arc<[u32]>>,
    /// The uses that cannot move, ascending.
    pub(crate) fixed: Vec<Slot>,
    /// The terms of the objective that add up its setups, each with its weight.
    pub(crate) costs: Vec<(i64, Arc<Setups>)>,
    /// The model's variables for the successor of each place, and for the first, each with what is added to it.
    pub(crate) successors: Vec<Vec<Option<(IntVar, i64)>>>,
}

/// Some cumulative resources.
#[derive(Debug, Default)]
pub(crate) struct Pool {
    pub(crate) capacity: Amounts,
    /// The uses that cannot move.
    pub(crate) fixed: Vec<(Range<Time>, Amounts)>,
}

impl Instance {
    /// Reads the schedule of a model. There is none unless some task that can move holds a resource, or if a task has
    /// no mode, or if the precedences contradict one another.
    pub fn new(structure: &Structure) -> Option<Self> {
        Reader::read(structure)
    }

    /// The number of its tasks, with such events as the makespan.
    pub fn task_count(&self) -> usize {
        self.tasks.len()
    }

    /// Whether it takes in the whole model, so that what a search finds needs no engine to complete it.
    pub fn is_whole(&self) -> bool {
        !self.is_partial
    }

    /// Whether its plans keep every resource by construction. Any other is only a side constraint.
    pub fn reads_all_resources(&self) -> bool {
        self.reads_all_resources
    }

    /// Whether some task has several modes.
    pub(crate) fn has_choices(&self) -> bool {
        self.modes.len() > self.tasks.len()
    }

    /// The work that reading it took, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// When a task ends that starts at `start` in `mode`.
    #[inline]
    pub(crate) fn end_of(&self, mode: u32, start: Time) -> Time {
        let Mode { work, breaks, .. } = self.modes[mode as usize];
        match breaks {
            None => start + work,
            Some(breaks) => start + self.calendars[breaks as usize].elapsed(start, work).min(HORIZON.into()) as Time,
        }
    }

    /// Whether `mode` goes with these values of the switches.
    #[inline]
    pub(crate) fn allows(&self, mode: u32, switches: &[i64]) -> bool {
        switches.is_empty()
            || self.needs[mode as usize].iter().all(|&(switch, value)| switches[switch as usize] == value)
    }

    /// What it costs to delay a typical goal by a typical length. Without a goal, it is a task's part of `cost`.
    pub(crate) fn unit_of_cost(&self, cost: f64) -> f64 {
        if self.weighted.is_empty() {
            return cost.abs().max(1.0) / self.graph.order.len() as f64;
        }
        self.mean_weight * self.mean_length
    }

    /// Whether each mode holds at most one machine, throughout, and no task waits for anything but other tasks.
    pub fn is_shop(&self) -> bool {
        let is_plain = |(mode, data): (usize, &Mode)| match self.uses[mode] {
            [] => data.breaks.is_none(),
            [it] => {
                matches!(it.held, Held::Machine { .. })
                    && (it.delay, it.duration) == (0, data.work)
                    && data.breaks.is_none()
            }
            _ => false,
        };
        let graph = &self.graph;
        let mut arcs = graph.after.items().iter().chain(graph.into_sinks.items());
        self.modes.iter().enumerate().all(is_plain)
            && self.machines.iter().all(|it| it.batches.is_none() && it.fixed.is_empty())
            && self.switches.is_empty()
            && !self.weighted.is_empty()
            && !graph.has_lags()
            && arcs.all(|arc| !arc.to_end && !arc.needs_from && !arc.needs_to)
    }

    /// Whether the objective is the time of one event, such as the makespan, as far as it is read.
    pub fn has_one_goal(&self) -> bool {
        self.weighted.len() == 1
            && self.modes.iter().all(|mode| mode.cost == 0)
            && self.machines.iter().all(|machine| machine.costs.is_empty())
    }
}

impl Machine {
    /// The setup time between two of its places.
    #[inline]
    pub(crate) fn setup(&self, from: u32, to: u32) -> Time {
        self.setups.as_ref().map_or(0, |setups| setups.of_tasks(from as usize, to as usize))
    }

    /// What the objective charges for that setup.
    #[inline]
    pub(crate) fn setup_cost(&self, from: u32, to: u32) -> f64 {
        let cost =
            |(weight, setups): &(i64, Arc<Setups>)| *weight as f64 * setups.of_tasks(from as usize, to as usize) as f64;
        self.costs.iter().map(cost).sum()
    }
}
