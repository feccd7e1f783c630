//! A solution's intervals as a Gantt chart in SVG.

use std::borrow::Borrow;
use std::fmt;

use crate::svg::{self, Axis, COLORS, Text};
use crate::{Error, Fault, Interval, Solution, Subject};

const TIME_WIDTH: f64 = 720.0;
const MARGIN: f64 = 16.0;
const LANE: f64 = 26.0;
const BAR: f64 = 22.0;

struct Bar {
    name: String,
    start: i64,
    end: i64,
    /// Bars that overlap lie in different lanes of their row.
    lane: usize,
}

struct Row {
    name: String,
    bars: Vec<Bar>,
    lanes: usize,
}

impl Row {
    fn new(name: String, mut bars: Vec<Bar>) -> Self {
        bars.sort_by_key(|bar| (bar.start, bar.end));
        let mut lane_ends: Vec<i64> = vec![i64::MIN];
        for bar in &mut bars {
            bar.lane = lane_ends.iter().position(|&end| end <= bar.start).unwrap_or(lane_ends.len());
            lane_ends.resize(lane_ends.len().max(bar.lane + 1), bar.end);
            lane_ends[bar.lane] = bar.end;
        }
        Self { name, bars, lanes: lane_ends.len() }
    }
}

struct Chart(Vec<Row>);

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
        let row = |(name, intervals): (N, R)| {
            let bars = intervals.into_iter().map(|interval| self.bar(interval.borrow())).collect::<Option<Vec<_>>>();
            let unknown = || Subject::Row(name.to_string()).has(Fault::NotRecorded);
            Ok(Row::new(name.to_string(), bars.ok_or_else(unknown)?.into_iter().flatten().collect()))
        };
        Ok(Chart(rows.into_iter().map(row).collect::<Result<_, Error>>()?).to_string())
    }

    /// Nothing if the interval is not recorded, and no bar if it is absent.
    fn bar(&self, interval: &Interval) -> Option<Option<Bar>> {
        if self.get(interval.is_present())? == 0 {
            return Some(None);
        }
        let (start, end) = (self.get(interval.start())?, self.get(interval.end())?);
        Some(Some(Bar { name: self.name_of(interval.start()).into(), start, end, lane: 0 }))
    }
}

impl Bar {
    fn draw(&self, f: &mut fmt::Formatter<'_>, times: Axis, top: f64, color: &str) -> fmt::Result {
        let Self { name, start, end, lane } = self;
        let (x, y) = (times.place(*start as f64), top + *lane as f64 * LANE + (LANE - BAR) / 2.0);
        let width = (times.place(*end as f64) - x).max(1.0);
        write!(f, r#"<rect x="{x:.1}" y="{y}" width="{width:.1}" height="{BAR}" fill="{color}" fill-opacity="0.4" "#)?;
        writeln!(f, r#"stroke="{color}"><title>{}: {start} to {end}</title></rect>"#, Text(name))?;
        // A name that does not fit is still shown when the pointer rests on its bar.
        if svg::widest([name]) > width {
            return Ok(());
        }
        svg::label(f, (x + width / 2.0, y + BAR / 2.0 + 4.0), "middle", name)
    }
}

impl fmt::Display for Chart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bars = || self.0.iter().flat_map(|row| &row.bars);
        let (first, last) = (bars().map(|bar| bar.start).min(), bars().map(|bar| bar.end).max());
        let [first, last] = [first, last].map(|time| time.unwrap_or(0) as f64);
        let times = Axis::new(first, last, (0.0, TIME_WIDTH));
        // Long numbers, such as timestamps, need more room.
        let ticks = times.ticks(1.0, if first.abs().max(last.abs()) < 1e8 { 10 } else { 4 });
        let overhang = svg::widest(ticks.iter().map(|(_, text)| text)) / 2.0;
        let left = MARGIN + overhang.max(MARGIN + svg::widest(self.0.iter().map(|row| &row.name)));
        let bottom = MARGIN + self.0.iter().map(|row| row.lanes as f64 * LANE).sum::<f64>();

        svg::open(f, left, TIME_WIDTH + overhang + MARGIN, bottom + 2.0 * MARGIN)?;
        for (time, text) in &ticks {
            let x = times.place(*time);
            svg::rule(f, (x, MARGIN), (x, bottom))?;
            svg::label(f, (x, bottom + MARGIN), "middle", text)?;
        }
        let mut top = MARGIN;
        for (row, color) in self.0.iter().zip(COLORS.iter().cycle()) {
            let height = row.lanes as f64 * LANE;
            svg::label(f, (-MARGIN / 2.0, top + height / 2.0 + 4.0), "end", &row.name)?;
            row.bars.iter().try_for_each(|bar| bar.draw(f, times, top, color))?;
            top += height;
            svg::rule(f, (0.0, top), (TIME_WIDTH, top))?;
        }
        svg::close(f)
    }
}
