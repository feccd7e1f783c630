//! A solution's intervals as a Gantt chart in SVG.

use std::borrow::Borrow;
use std::fmt;

use conche_pictures::gantt::{self, Bar};

use crate::{Calendar, Error, Fault, Interval, Machine, Solution, Subject};

/// A row of a [chart](Solution::chart).
#[derive(Clone, Debug)]
#[must_use]
pub struct ChartRow {
    name: String,
    machine: Machine,
    closed: Vec<Calendar>,
}

impl ChartRow {
    /// One with these intervals.
    pub fn new(name: impl fmt::Display, intervals: impl IntoIterator<Item: Borrow<Interval>>) -> Self {
        let intervals: Vec<_> = intervals.into_iter().collect();
        Self::of_machine(name, &Machine::new(intervals.iter().map(Borrow::borrow)))
    }

    /// One with the intervals of a machine, and each setup just after the interval that it follows.
    pub fn of_machine(name: impl fmt::Display, machine: &Machine) -> Self {
        Self { name: name.to_string(), machine: machine.clone(), closed: Vec::new() }
    }

    /// Shades the periods of `calendar`, besides any others.
    pub fn closed(mut self, calendar: &Calendar) -> Self {
        self.closed.push(calendar.clone());
        self
    }
}

impl Solution {
    /// Draws a Gantt chart in SVG. Each of `rows` is a name, such as that of a machine, with its intervals. Those that
    /// are absent are left out, and each of the others bears the name that it was made with.
    ///
    /// ```
    /// use conche::Model;
    ///
    /// let mut model = Model::new();
    /// let (wash, dry) = (model.interval("wash", 0..=9, 3), model.interval("dry", 0..=9, 4));
    /// model.post(wash.before(&dry));
    /// let solution = model.solver()?.solve().solution.unwrap();
    ///
    /// let chart = solution.gantt([("washer", [&wash]), ("dryer", [&dry])])?;
    /// assert!(chart.contains(">dryer<"));
    /// # Ok::<(), conche::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it does not record the variables of an interval.
    pub fn gantt<N: fmt::Display, R: IntoIterator<Item: Borrow<Interval>>>(
        &self,
        rows: impl IntoIterator<Item = (N, R)>,
    ) -> Result<String, Error> {
        self.chart(rows.into_iter().map(|(name, intervals)| ChartRow::new(name, intervals)))
    }

    /// Like [`gantt`](Self::gantt), with rows that can show setups and closures.
    pub fn chart(&self, rows: impl IntoIterator<Item = ChartRow>) -> Result<String, Error> {
        let mut chart = Vec::new();
        for row in rows {
            chart.push(self.drawn(&row).ok_or_else(|| Subject::Row(row.name).has(Fault::NotRecorded))?);
        }
        Ok(gantt::draw(chart))
    }

    /// There is none if an interval is not recorded.
    fn drawn(&self, ChartRow { name, machine, closed }: &ChartRow) -> Option<gantt::Row> {
        let mut bars = Vec::new();
        for (place, interval) in machine.intervals().iter().enumerate() {
            if self.get(interval.is_present())? == 1 {
                let (start, end) = (self.get(interval.start())?, self.get(interval.end())?);
                bars.push((place, Bar { name: self.name_of(interval.start()).into(), start, end }));
            }
        }
        bars.sort_by_key(|(_, bar)| (bar.start, bar.end));
        let setup = |pair: &[(usize, Bar)]| {
            let end = pair[0].1.end;
            end..end.saturating_add(machine.setup_time(pair[0].0, pair[1].0))
        };
        Some(gantt::Row {
            name: name.clone(),
            setups: bars.windows(2).map(setup).collect(),
            closed: closed.iter().flat_map(|calendar| calendar.periods()).cloned().collect(),
            bars: bars.into_iter().map(|(_, bar)| bar).collect(),
        })
    }
}
