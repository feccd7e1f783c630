//! Planning again: what has begun stays, and the rest should move little.

use crate::{Alternatives, Constraint, Expr, IntVar, Interval};

/// An interval with its choice of options, if it has one.
#[derive(Clone, Debug)]
pub struct Planned {
    /// The task, whichever way it is done.
    pub interval: Interval,
    /// The place of its chosen option.
    pub choice: Option<IntVar>,
}

impl From<&Interval> for Planned {
    fn from(interval: &Interval) -> Self {
        Self { interval: interval.clone(), choice: None }
    }
}

impl From<&Alternatives> for Planned {
    fn from(task: &Alternatives) -> Self {
        Self { interval: task.interval.clone(), choice: Some(task.choice) }
    }
}

/// An earlier plan of some tasks, seen from a time at which it must be made again.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Replan {
    now: i64,
    entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Entry {
    interval: Interval,
    choice: Option<(IntVar, i64)>,
    start: i64,
    length: i64,
    was_present: bool,
    has_begun: bool,
}

impl Replan {
    /// `value_of` reads the earlier plan. There is none if that lacks a value.
    pub fn new<T: Into<Planned>>(
        now: i64,
        tasks: impl IntoIterator<Item = T>,
        value_of: impl Fn(Expr) -> Option<i64>,
    ) -> Option<Self> {
        let entry = |task: T| {
            let Planned { interval, choice } = task.into();
            let choice = match choice {
                Some(var) => Some((var, value_of(var.into())?)),
                None => None,
            };
            let (start, length) = (value_of(interval.start().into())?, value_of(interval.length())?);
            let was_present = value_of(interval.presence())? > 0;
            Some(Entry { interval, choice, start, length, was_present, has_begun: was_present && start < now })
        };
        Some(Self { now, entries: tasks.into_iter().map(entry).collect::<Option<_>>()? })
    }

    /// Has the tasks that start at these intervals begin anew, even if they have begun, as when their machine breaks.
    pub fn restart<'a>(mut self, intervals: impl IntoIterator<Item = &'a Interval>) -> Self {
        let mut starts: Vec<usize> = intervals.into_iter().map(|interval| interval.start().index()).collect();
        starts.sort_unstable();
        for entry in &mut self.entries {
            entry.has_begun &= starts.binary_search(&entry.interval.start().index()).is_err();
        }
        self
    }

    /// The constraint that each task which has begun stays as it was, and that no other starts before now.
    pub fn keeps_past(&self) -> Constraint {
        let mut parts = Vec::new();
        for Entry { interval, choice, start, length, has_begun, .. } in &self.entries {
            if !has_begun {
                parts.push(interval.if_present(interval.start().ge(self.now)));
                continue;
            }
            parts.push(interval.start().eq(*start));
            parts.extend(interval.conditions().iter().map(Constraint::from));
            parts.extend(choice.map(|(var, value)| var.eq(value)));
            if interval.length().as_constant().is_none() {
                parts.push(interval.length().eq(*length));
            }
        }
        Constraint::parts(parts)
    }

    /// Those that were planned and have not begun.
    fn ahead(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.was_present && !entry.has_begun)
    }

    /// How many of the planned tasks start at another time, or are dropped.
    pub fn moved(&self) -> Expr {
        let is_moved = |Entry { interval, start, .. }: &Entry| interval.if_present(interval.start().ne(*start));
        self.ahead().map(is_moved).sum()
    }

    /// How many of them take another option.
    pub fn reassigned(&self) -> Expr {
        self.ahead().filter_map(|entry| entry.choice).map(|(var, value)| var.ne(value)).sum()
    }

    /// The sum of the distances by which they move. One that is dropped counts as 0.
    pub fn shift(&self) -> Expr {
        self.ahead().map(|entry| entry.interval.unless_absent((entry.interval.start() - entry.start).abs())).sum()
    }

    /// The earlier starts and choices, for a search to start from.
    pub fn hints(&self) -> Vec<(IntVar, i64)> {
        let mut hints = Vec::new();
        for entry in self.entries.iter().filter(|entry| entry.was_present) {
            hints.extend(entry.choice);
            hints.push((entry.interval.start(), entry.start));
        }
        hints
    }
}
