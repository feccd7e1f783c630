//! A stock that events fill and drain, as two cumulative constraints (Simonis and Cornelissens).
//!
//! For the upper limit, a filling is a task from its time on, and a draining is a task until its time. The capacity is
//! the room at the start plus all that is drained. The lower limit is the same with the signs turned.

use std::ops::RangeInclusive;

use super::{Task, cumulative};
use crate::formula::Operator;
use crate::{BadArgument, BoolVar, Constraint, Expr, Fault};

/// A change to the level of a [`reservoir`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Event {
    time: Expr,
    change: i64,
    conditions: Vec<BoolVar>,
}

impl Event {
    /// At `time`, the level rises by `change`, or falls if that is negative.
    pub fn new(time: impl Into<Expr>, change: i64) -> Self {
        Self { time: time.into(), change, conditions: Vec::new() }
    }

    /// The same event, but happening only when `condition` is true too.
    pub fn only_if(mut self, condition: BoolVar) -> Self {
        self.conditions.push(condition);
        self
    }
}

/// The level starts at `initial`, and is always within `levels`. The events of one time happen together.
///
/// The times must have bounds. `i64::MIN` and `i64::MAX` are limits that are never met.
pub fn reservoir(initial: i64, events: impl IntoIterator<Item = Event>, levels: RangeInclusive<i64>) -> Constraint {
    let events: Vec<Event> = events.into_iter().filter(|event| event.change != 0).collect();
    if !levels.contains(&initial) {
        return Constraint::refused(BadArgument::InitialLevel { initial, levels });
    }
    if events.iter().try_fold(0, |total: i64, event| total.checked_add(event.change.checked_abs()?)).is_none() {
        return Constraint::invalid(Fault::Overflow);
    }
    // A task this long reaches from any event past all the others.
    let span = Operator::Span.apply(events.iter().map(|event| event.time.clone()).collect());
    let rooms = [(1, levels.end().abs_diff(initial)), (-1, levels.start().abs_diff(initial))];
    Constraint::parts(rooms.into_iter().filter_map(|(sign, room)| at_most(&events, sign, room, &span)))
}

/// The changes, times `sign`, never add up to more than `room`. Nothing if they cannot.
fn at_most(events: &[Event], sign: i64, room: u64, span: &Expr) -> Option<Constraint> {
    let filled: i64 = events.iter().map(|event| (sign * event.change).max(0)).sum();
    let mut capacity = i64::try_from(room).ok().filter(|&room| room < filled)?;
    let mut tasks = Vec::new();
    for Event { time, change, conditions } in events {
        let amount = change.abs();
        let from_then_on = Task::new(time, span).demand(amount);
        if sign * change > 0 {
            tasks.push(if conditions.is_empty() {
                from_then_on
            } else {
                from_then_on.only_if(Constraint::all(conditions))
            });
            continue;
        }
        capacity += amount;
        tasks.push(Task::new(time.clone() - span, span).demand(amount));
        // A draining that does not happen keeps its room.
        if !conditions.is_empty() {
            tasks.push(from_then_on.only_if(!Constraint::all(conditions)));
        }
    }
    Some(cumulative(tasks, capacity))
}
