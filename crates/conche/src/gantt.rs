//! A solution's intervals as a Gantt chart in SVG.

use std::borrow::Borrow;
use std::fmt;

use conche_pictures::gantt::{self, Bar};

use crate::{Error, Fault, Interval, Solution, Subject};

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
        let mut chart = Vec::new();
        for (name, intervals) in rows {
            let bars = self.bars(intervals).ok_or_else(|| Subject::Row(name.to_string()).has(Fault::NotRecorded))?;
            chart.push((name.to_string(), bars));
        }
        Ok(gantt::draw(chart))
    }

    /// The bars of the intervals that are present, unless one is not recorded.
    fn bars(&self, intervals: impl IntoIterator<Item: Borrow<Interval>>) -> Option<Vec<Bar>> {
        let mut bars = Vec::new();
        for interval in intervals {
            let interval = interval.borrow();
            if self.get(interval.is_present())? == 1 {
                let (start, end) = (self.get(interval.start())?, self.get(interval.end())?);
                bars.push(Bar { name: self.name_of(interval.start()).into(), start, end });
            }
        }
        Some(bars)
    }
}
