//! The schedule in a model: its resources, the starts of its tasks, and its other times.

mod disjunctions;
mod options;

use conche_model::constraints::Task;
use conche_model::{Between, Expr, Global, IntVar, Kind, Model, Setups};

pub use self::disjunctions::Disjunction;
pub use self::options::{MachineChoice, MachineOption, presence};
use crate::Definitions;

/// A constraint on which tasks run together, whose arguments are of type `X`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Resource<'a, X = Expr> {
    /// Its tasks.
    pub tasks: &'a [Task<X>],
    /// There is none if the tasks run one at a time. Each then takes all of it, whatever its demand.
    pub capacity: Option<&'a X>,
    /// Whether a task of duration 0 may not lie inside another.
    pub is_strict: bool,
    /// The times that must lie between its tasks.
    pub setups: Option<(&'a Setups, Between)>,
}

impl<'a, X> Resource<'a, X> {
    /// The resource that `global` is.
    pub fn of_global(global: &'a Global<X>) -> Option<Self> {
        if let Global::Disjunctive { tasks, is_strict } = global {
            return Some(Self { tasks, capacity: None, is_strict: *is_strict, setups: None });
        }
        if let Global::Sequence { tasks, setups, between } = global {
            return Some(Self { tasks, capacity: None, is_strict: true, setups: Some((setups, *between)) });
        }
        let Global::Cumulative { capacity, tasks } = global else { return None };
        Some(Self { tasks, capacity: Some(capacity), is_strict: false, setups: None })
    }

    /// What `read` makes of the capacity, or 1 if there is none.
    pub fn read_capacity(&self, read: impl FnOnce(&X) -> Option<i64>) -> Option<i64> {
        self.capacity.map_or(Some(1), read)
    }

    /// What `read` makes of the demand of `task`, or 1 if there is no capacity.
    pub fn read_demand(&self, task: &Task<X>, read: impl FnOnce(&X) -> Option<i64>) -> Option<i64> {
        if self.capacity.is_some() { read(&task.demand) } else { Some(1) }
    }
}

impl<'a> Resource<'a> {
    /// The resource that `kind` is.
    pub fn of(kind: &'a Kind) -> Option<Self> {
        Self::of_global(kind.as_global()?)
    }
}

/// Whether these are the same tasks, in the same order. Demands do not count.
pub fn are_same_tasks(some: &[Task], others: &[Task]) -> bool {
    let is_same = |(a, b): (&Task, &Task)| a.start == b.start && a.duration == b.duration && a.present == b.present;
    some.len() == others.len() && some.iter().zip(others).all(is_same)
}

/// `from + gap <= to`, where a missing variable stands for 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// The earlier time. A release date has none.
    pub from: Option<IntVar>,
    /// The least distance.
    pub gap: i64,
    /// The later time. A deadline has none.
    pub to: Option<IntVar>,
}

impl Precedence {
    /// The precedence that `terms + gap <= 0` is.
    pub fn of(terms: &[(i64, IntVar)], gap: i64) -> Option<Self> {
        let (from, to) = match *terms {
            [(1, from)] => (Some(from), None),
            [(-1, to)] => (None, Some(to)),
            [(1, from), (-1, to)] | [(-1, to), (1, from)] => (Some(from), Some(to)),
            _ => return None,
        };
        Some(Self { from, gap, to })
    }
}

/// The tasks of a model. Constraints and variables go by their index. Without a start, all of it is empty.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Schedule {
    /// The constraints that are resources.
    pub resources: Vec<usize>,
    /// The variables that start a task of a resource or of a disjunction, ascending.
    pub starts: Vec<usize>,
    /// The decisions that are starts, or are tied to those by arithmetic, such as ends, delays and the makespan.
    pub times: Vec<usize>,
}

impl Schedule {
    pub(crate) fn new(model: &Model, definitions: &Definitions) -> Self {
        let mut schedule = Self::default();
        // Durations, demands and indices are choices, even where they are added to a time.
        let mut is_choice: Vec<bool> = model.variables().iter().map(|variable| variable.width() <= 1).collect();
        let mut mark = |expr: &Expr| expr.vars().for_each(|var| is_choice[var.index()] = true);
        for (constraint, kind) in model.constraints().iter().enumerate() {
            if let Some(resource) = Resource::of(kind) {
                schedule.resources.push(constraint);
                schedule.starts.extend(resource.tasks.iter().flat_map(|task| task.start.vars()).map(IntVar::index));
                let sizes = resource.tasks.iter().flat_map(|task| [&task.duration, &task.demand]);
                sizes.chain(resource.capacity).for_each(&mut mark);
            } else if let Some(Global::Lookup { index, .. } | Global::Element { index, .. }) = kind.as_global() {
                mark(index);
            }
        }
        schedule.starts.extend(Disjunction::all(model).iter().flat_map(|pair| pair.starts).map(IntVar::index));
        schedule.starts.retain(|&var| model.variables()[var].width() > 1);
        if schedule.starts.is_empty() {
            return Self::default();
        }
        schedule.starts.sort_unstable();
        schedule.starts.dedup();
        schedule.times = times(model, definitions, &schedule.starts, is_choice);
        schedule
    }

    /// Whether `var` is one of the starts.
    pub fn is_start(&self, var: usize) -> bool {
        self.starts.binary_search(&var).is_ok()
    }
}

/// The decisions that constraints connect to `starts` without passing a variable that `is_seen`.
fn times(model: &Model, definitions: &Definitions, starts: &[usize], mut is_seen: Vec<bool>) -> Vec<usize> {
    starts.iter().for_each(|&var| is_seen[var] = true);
    let (mut times, mut stack, mut is_walked) = (Vec::new(), starts.to_vec(), vec![false; model.constraint_count()]);
    while let Some(var) = stack.pop() {
        if definitions.definer(var).is_none() {
            times.push(var);
        }
        for constraint in definitions.constraints_of(var) {
            if !std::mem::replace(&mut is_walked[constraint], true) {
                let is_new = |&other: &usize| !std::mem::replace(&mut is_seen[other], true);
                stack.extend(definitions.scope(constraint).filter(is_new));
            }
        }
    }
    times
}
