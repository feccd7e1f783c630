//! What each technique did in a solve, in the user's values.

use std::fmt;
use std::time::Duration;

use conche_pictures::progress::{self, Point};
use conche_search::{Account, Milestone};

/// The table leaves out a technique that gained nothing, and had less than this percentage of the work.
const LEAST_SHOWN: f64 = 0.05;
const NO_GAIN: &str = "-";

/// The course of a solve. It displays as a table of each technique's share of the work, and of what it gained.
///
/// ```
/// use conche::Model;
///
/// let mut model = Model::new();
/// let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=9));
/// model.post((2 * x + 3 * y).le(20));
/// model.maximize(3 * x + 5 * y);
/// let mut solver = model.solver()?;
/// solver.solve();
///
/// println!("{}", solver.history());
/// assert!(solver.history().to_svg().starts_with("<svg"));
/// # Ok::<(), conche::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct History {
    accounts: Vec<Account>,
    /// These and the bounds have values to minimise.
    solutions: Vec<Point>,
    bounds: Vec<Point>,
    time: Duration,
    is_maximized: bool,
}

/// Puts the points in the order of time, and keeps those that `is_better` than all before them.
fn keep_records(points: &mut Vec<Point>, is_better: impl Fn(f64, f64) -> bool) {
    points.sort_by_key(|point| point.time);
    points.dedup_by(|later, earlier| !is_better(later.value, earlier.value));
}

/// How far `technique` moved the value. The first point is a start, and no gain.
fn gain(points: &[Point], technique: &str) -> String {
    let steps = points.windows(2).filter(|pair| pair[1].technique == technique);
    match steps.map(|pair| (pair[1].value - pair[0].value).abs()).sum::<f64>() {
        0.0 => NO_GAIN.into(),
        gain if gain.fract() == 0.0 && gain < 1e12 => gain.to_string(),
        gain => format!("{gain:.3e}"),
    }
}

impl History {
    /// `value` turns a value of the view that is minimised into a number.
    pub(crate) fn new(history: conche_search::History, is_maximized: bool, value: impl Fn(i64) -> f64) -> Self {
        let points = |milestones: &[Milestone]| {
            let point = |it: &Milestone| Point { time: it.time, technique: it.technique, value: value(it.value) };
            milestones.iter().map(point).filter(|point| point.value.abs() < f64::MAX).collect()
        };
        let (solutions, bounds) = (points(&history.solutions), points(&history.bounds));
        Self { accounts: history.accounts, solutions, bounds, time: history.time, is_maximized }
    }

    /// The history of two workers together.
    pub(crate) fn merged(mut self, other: Self) -> Self {
        for theirs in other.accounts {
            match self.accounts.iter_mut().find(|ours| ours.technique == theirs.technique) {
                Some(ours) => {
                    (ours.work, ours.solutions) = (ours.work + theirs.work, ours.solutions + theirs.solutions)
                }
                None => self.accounts.push(theirs),
            }
        }
        self.solutions.extend(other.solutions);
        self.bounds.extend(other.bounds);
        keep_records(&mut self.solutions, |later, earlier| later < earlier);
        keep_records(&mut self.bounds, |later, earlier| later > earlier);
        Self { time: self.time.max(other.time), is_maximized: self.is_maximized || other.is_maximized, ..self }
    }

    /// The techniques that found a solution. The last one found the best.
    pub fn finders(&self) -> Vec<&'static str> {
        let finders = self.accounts.iter().filter(|account| account.solutions > 0);
        let mut finders: Vec<_> = finders.map(|account| account.technique).collect();
        finders.sort_by_key(|&name| self.solutions.iter().rposition(|point| point.technique == name));
        finders
    }

    /// The techniques that improved on the first bound. The last one proved the best.
    pub fn provers(&self) -> Vec<&'static str> {
        let mut provers = Vec::new();
        for point in self.bounds.iter().skip(1) {
            provers.retain(|&name| name != point.technique);
            provers.push(point.technique);
        }
        provers
    }

    /// Draws the best value and the bound against time, with a mark for the technique that found each solution.
    pub fn to_svg(&self) -> String {
        let sign = if self.is_maximized { -1.0 } else { 1.0 };
        let shown = |points: &[Point]| Vec::from_iter(points.iter().map(|&it| Point { value: sign * it.value, ..it }));
        progress::draw(&shown(&self.solutions), &shown(&self.bounds), self.time)
    }
}

impl fmt::Display for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut accounts = self.accounts.clone();
        accounts.sort_by_key(|account| std::cmp::Reverse(account.work));
        let total = accounts.iter().map(|account| account.work).sum::<u64>().max(1) as f64;
        write!(
            f,
            "{:24} {:>6} {:>10} {:>14} {:>14}",
            "Technique", "Work", "Solutions", "Gain in value", "Gain in bound"
        )?;
        for Account { technique, work, solutions, .. } in accounts {
            let share = 100.0 * work as f64 / total;
            let [value, bound] = [&self.solutions, &self.bounds].map(|points| gain(points, technique));
            // A technique that the model has no use for takes a little work to find that out.
            if share >= LEAST_SHOWN || solutions > 0 || bound != NO_GAIN {
                write!(f, "\n{technique:24} {share:5.1}% {solutions:10} {value:>14} {bound:>14}")?;
            }
        }
        Ok(())
    }
}
