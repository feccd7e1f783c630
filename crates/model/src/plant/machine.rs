//! A machine that does one thing at a time, and changes over between families of tasks.

use std::sync::Arc;

use crate::constraints::{Task, disjunctive_strict, inverse};
use crate::formula::Operator;
use crate::{BadArgument, Between, Constraint, Expr, Global, IntVar, Interval, Model, Setups};

/// Intervals that run one at a time, with setups between them. [Post](Model::post) a reference to it.
///
/// Its present intervals are in the order of their starts, then of their ends, then of their places. One of length 0 is
/// not inside another.
///
/// ```
/// use conche_model::{Machine, Model};
///
/// let mut model = Model::new();
/// let coats = ["white", "black", "ivory"].map(|name| model.interval(name, 0..=50, 5));
/// // From light to dark takes 1, and back takes 8.
/// let booth = Machine::new(&coats).setups([0, 1, 0], [[0, 1], [8, 0]]);
/// model.post(&booth);
/// model.minimize(booth.total_setup_time());
/// assert!(model.error().is_none());
/// ```
#[derive(Clone, Debug)]
#[must_use = "a machine does nothing until it is posted"]
pub struct Machine {
    intervals: Vec<Interval>,
    /// There are none until they are given.
    setups: Option<Result<Arc<Setups>, BadArgument>>,
    between: Between,
}

/// The order of a [`Machine`]'s intervals, by their places. The number of intervals stands for "none".
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Neighbors {
    /// The interval after each. That of an absent one is itself.
    pub next: Vec<IntVar>,
    /// The interval before each. That of an absent one is itself.
    pub previous: Vec<IntVar>,
    /// The first interval.
    pub first: IntVar,
    /// The last interval.
    pub last: IntVar,
}

impl Machine {
    /// One with no setups.
    pub fn new<'a>(intervals: impl IntoIterator<Item = &'a Interval>) -> Self {
        Self { intervals: intervals.into_iter().cloned().collect(), setups: None, between: Between::Neighbors }
    }

    /// Gives each interval a family. Between an interval and the next lies at least `times[from][to]`, by their
    /// families.
    pub fn setups(
        self,
        families: impl IntoIterator<Item = usize>,
        times: impl IntoIterator<Item: AsRef<[i64]>>,
    ) -> Self {
        let families: Vec<usize> = families.into_iter().collect();
        Self { setups: Some(matrix("setup time", &families, self.intervals.len(), times)), ..self }
    }

    /// Makes the setup times hold between an interval and every later one. That asks for more only where a detour
    /// through a third interval is quicker than a setup.
    pub fn between_all_pairs(self) -> Self {
        Self { between: Between::AllPairs, ..self }
    }

    /// Its intervals.
    pub fn intervals(&self) -> &[Interval] {
        &self.intervals
    }

    /// The setup time from the interval at one place to that at another. It is 0 if the setups were refused.
    pub fn setup_time(&self, from: usize, to: usize) -> i64 {
        if let Some(Ok(setups)) = &self.setups { setups.of_tasks(from, to) } else { 0 }
    }

    /// The sum of the setup times between neighbours.
    pub fn total_setup_time(&self) -> Expr {
        self.setups.clone().map_or_else(|| 0.into(), |setups| self.total(setups))
    }

    /// The sum of `costs[from][to]` over the neighbours, by the families that [`setups`](Self::setups) gave them.
    pub fn total_setup_cost(&self, costs: impl IntoIterator<Item: AsRef<[i64]>>) -> Expr {
        self.total(self.setups.clone().unwrap_or(Err(BadArgument::NoFamilies)).and_then(|times| {
            let families: Vec<usize> = times.families().iter().map(|&family| family as usize).collect();
            matrix("setup cost", &families, families.len(), costs)
        }))
    }

    fn total(&self, setups: Result<Arc<Setups>, BadArgument>) -> Expr {
        let fields = |task: Task| [task.start, task.duration, task.present];
        match setups {
            Ok(setups) => Operator::TotalSetup(setups).apply(self.tasks().into_iter().flat_map(fields).collect()),
            Err(cause) => Operator::Invalid(cause.into()).apply(Vec::new()),
        }
    }

    fn tasks(&self) -> Vec<Task> {
        self.intervals.iter().map(Task::from).collect()
    }
}

/// Checks a matrix of times or of costs against the families of `count` tasks.
fn matrix(
    what: &'static str,
    families: &[usize],
    count: usize,
    rows: impl IntoIterator<Item: AsRef<[i64]>>,
) -> Result<Arc<Setups>, BadArgument> {
    let rows: Vec<_> = rows.into_iter().collect();
    if families.len() != count {
        let (name, items, others) = ("Machine", "intervals", "families");
        return Err(BadArgument::UnequalLengths { name, count, items, other_count: families.len(), others });
    }
    if let Some(interval) = families.iter().position(|&family| family >= rows.len()) {
        return Err(BadArgument::FamilyWithoutRow { what, interval, family: families[interval], rows: rows.len() });
    }
    for (from, row) in rows.iter().map(AsRef::as_ref).enumerate() {
        if row.len() != rows.len() {
            return Err(BadArgument::RaggedSetups { what, row: from, entries: row.len(), rows: rows.len() });
        }
        let range = 0..=Setups::GREATEST;
        if let Some(to) = row.iter().position(|entry| !range.contains(entry)) {
            let what = format!("the {what} from family {from} to family {to}");
            return Err(BadArgument::OutOfRange { what, value: row[to], range });
        }
    }
    let families = families.iter().map(|&family| family as u32).collect();
    Ok(Arc::new(Setups::new(families, rows.len(), |from, to| rows[from].as_ref()[to])))
}

impl From<&Machine> for Constraint {
    fn from(machine: &Machine) -> Self {
        match machine.setups.clone() {
            None => disjunctive_strict(&machine.intervals),
            Some(Ok(setups)) => {
                Self::global(Global::Sequence { tasks: machine.tasks(), setups, between: machine.between })
            }
            Some(Err(cause)) => Self::refused(cause),
        }
    }
}

impl Model {
    /// Makes variables for the order of the intervals of `machine`, named `name.next[0]` and so on. They follow from
    /// the times. Each has a value for each interval, so leave them out unless a rule or a cost reads them.
    #[track_caller]
    pub fn neighbors(&mut self, name: &str, machine: &Machine) -> Neighbors {
        let count = machine.intervals.len();
        let part = |part: &str| if name.is_empty() { String::new() } else { format!("{name}.{part}") };
        let [mut next, mut previous] = ["next", "previous"].map(|it| self.ints(&part(it), count, 0..=count as i64));
        let [first, last] = ["first", "last"].map(|it| self.int(&part(it), 0..=count as i64));
        next.push(first);
        previous.push(last);
        let order = Global::Successors { tasks: machine.tasks(), next: next.iter().map(Expr::from).collect() };
        self.add_definition(name, Constraint::global(order));
        self.add_definition(name, inverse(&next, &previous));
        next.pop();
        previous.pop();
        Neighbors { next, previous, first, last }
    }
}
