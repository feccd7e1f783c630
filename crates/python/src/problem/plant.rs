//! Adding intervals, and the orders of machines.

use pyo3::prelude::*;

use super::Problem;
use super::variables::domain;
use crate::formula::{Condition, Sum, list, text};
use crate::handles::Interval;
use crate::objects::{Any, each, from_condition, from_sum, shown, sum};
use crate::plant::{self, Calendar, Machine};

/// The start, the choice, the length, the whole task, and each option with its length and its presence.
type Alternatives<'py> = (Any<'py>, Any<'py>, Any<'py>, Interval, Vec<(Interval, Any<'py>, Any<'py>)>);

#[pymethods]
impl Problem {
    fn interval<'py>(
        &self,
        name: &str,
        earliest: &Any<'py>,
        latest: &Any<'py>,
        length: &Any<'py>,
    ) -> PyResult<(Any<'py>, Any<'py>, Interval)> {
        let (py, (starts, text), length) = (length.py(), domain(earliest, latest, None)?, sum(length)?);
        let interval = self.add(py, |model| model.interval(name, starts, length.expr()))?;
        self.record(format_args!("{} in {text}, of length {}", shown(interval.start(), name), text!("{length}")));
        Ok((self.int_object(py, interval.start())?, from_sum(py, length)?, Interval(interval)))
    }

    fn alternatives<'py>(
        &self,
        name: &str,
        earliest: &Any<'py>,
        latest: &Any<'py>,
        lengths: &Any<'py>,
        breaks: Option<Vec<PyRef<'py, Calendar>>>,
    ) -> PyResult<Alternatives<'py>> {
        let (py, (starts, text), lengths) = (lengths.py(), domain(earliest, latest, None)?, each(lengths, sum)?);
        let works = lengths.iter().map(Sum::expr);
        let task = self.add(py, |model| match &breaks {
            None => model.alternatives(name, starts, works),
            Some(breaks) => model.pausing_alternatives(name, starts, works.zip(breaks.iter().map(|it| &it.0))),
        })?;
        let name = shown(task.interval.start(), name);
        self.record(format_args!("{name} in {text}, of a length among {}", text!("{}", list(&lengths))));
        let option = |(place, option): (usize, conche::Interval)| {
            let is_chosen = Condition::new(option.is_present(), text!("({name}.choice == {place})"));
            let length = match breaks {
                None => lengths[place].clone(),
                Some(_) => Sum::operand(option.length(), text!("{name}.options[{place}].length"), false),
            };
            Ok((Interval(option), from_sum(py, length)?, from_condition(py, is_chosen)?))
        };
        Ok((
            self.int_object(py, task.interval.start())?,
            self.int_object(py, task.choice)?,
            from_sum(py, Sum::operand(task.interval.length(), text!("{name}.length"), false))?,
            Interval(task.interval),
            task.options.into_iter().enumerate().map(option).collect::<PyResult<_>>()?,
        ))
    }

    /// Gives its start, its length, itself, and its presence if it is optional.
    fn span<'py>(&self, name: &str, parts: &Any<'py>) -> PyResult<(Any<'py>, Any<'py>, Interval, Vec<Any<'py>>)> {
        let (py, parts) = (parts.py(), plant::intervals(parts)?);
        let span = self.add(py, |model| model.span(name, &parts))?;
        let name = shown(span.start(), name);
        self.record(format_args!("{name} spans {} intervals", parts.len()));
        let mut conditions = Vec::new();
        if span.is_optional() {
            conditions.push(from_condition(py, Condition::new(span.is_present(), text!("{name}.is_present")))?);
        }
        let length = from_sum(py, Sum::operand(span.length(), text!("{name}.length"), false))?;
        Ok((self.int_object(py, span.start())?, length, Interval(span), conditions))
    }

    /// Gives the next and the previous of each interval, and the first and the last.
    fn neighbors<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        machine: &Machine,
    ) -> PyResult<(Vec<Any<'py>>, Vec<Any<'py>>, Any<'py>, Any<'py>)> {
        let order = self.add(py, |model| model.neighbors(name, &machine.0))?;
        self.record(format_args!("{name}: the order of {} intervals", order.next.len()));
        Ok((
            self.int_objects(py, &order.next)?,
            self.int_objects(py, &order.previous)?,
            self.int_object(py, order.first)?,
            self.int_object(py, order.last)?,
        ))
    }
}
