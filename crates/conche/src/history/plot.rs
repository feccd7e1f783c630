//! The best value and the bound against time, as SVG.

use std::fmt;
use std::time::Duration;

use super::{History, Point};
use crate::svg::{self, Axis, COLORS};

const RIGHT: f64 = 560.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 320.0;
const LEGEND: f64 = 600.0;
const LINE: f64 = 20.0;

const BEST: &str = r##"stroke="#333""##;
const BOUND: &str = r##"stroke="#333" stroke-dasharray="5 4""##;
/// A circle, a square and a triangle, each drawn from its middle. With the colours, they tell 21 techniques apart.
const SHAPES: [&str; 3] = ["m-4 0a4 4 0 0 0 8 0a4 4 0 0 0 -8 0", "m-4 -4h8v8h-8z", "m0 -5l5 9h-10z"];
/// The values of this first part of the time are left off the scale, if they span this many times as much as the rest.
const OPENING: u32 = 20;
const FLATTENING: f64 = 4.0;

pub(super) struct Plot<'a>(pub(super) &'a History);

fn mark(f: &mut fmt::Formatter<'_>, (x, y): (f64, f64), index: usize) -> fmt::Result {
    let (shape, color) = (SHAPES[index % SHAPES.len()], COLORS[index % COLORS.len()]);
    writeln!(f, r#"<path d="M{x:.1} {y:.1}{shape}" fill="{color}"/>"#)
}

/// A line that keeps the height of each point until the next.
fn staircase(f: &mut fmt::Formatter<'_>, mut places: impl Iterator<Item = (f64, f64)>, style: &str) -> fmt::Result {
    let Some((x, y)) = places.next() else { return Ok(()) };
    write!(f, r#"<path fill="none" {style} d="M{x:.1} {y:.1}"#)?;
    places.try_for_each(|(x, y)| write!(f, "H{x:.1}V{y:.1}"))?;
    writeln!(f, r#"H{RIGHT}"/>"#)
}

impl Plot<'_> {
    fn user_value(&self, point: &Point) -> f64 {
        if self.0.is_maximized { -point.value } else { point.value }
    }

    /// The least and the greatest of the values that stood at `time` or later.
    fn range_from(&self, time: Duration) -> (f64, f64) {
        let shown = [&self.0.solutions, &self.0.bounds]
            .into_iter()
            .flat_map(|points| &points[points.partition_point(|point| point.time < time).saturating_sub(1)..]);
        let values = shown.map(|point| self.user_value(point));
        (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max))
    }

    fn value_axis(&self) -> Axis {
        let (all, late) = (self.range_from(Duration::ZERO), self.range_from(self.0.time / OPENING));
        let span = |(least, greatest): (f64, f64)| greatest - least;
        let is_flattened = span(late) > 0.0 && span(all) > FLATTENING * span(late);
        let (least, greatest) = if is_flattened { late } else { all };
        let margin = if least < greatest { greatest / 20.0 - least / 20.0 } else { 1.0 };
        Axis::new((least - margin).max(f64::MIN), (greatest + margin).min(f64::MAX), (BOTTOM, TOP))
    }

    fn legend(f: &mut fmt::Formatter<'_>, techniques: &[&str]) -> fmt::Result {
        let height = |row: usize| TOP + LINE * (row as f64 + 0.5);
        for (row, style) in [BEST, BOUND].into_iter().enumerate() {
            writeln!(f, r#"<path d="M{} {}h24" {style}/>"#, LEGEND - 12.0, height(row))?;
        }
        (0..techniques.len()).try_for_each(|index| mark(f, (LEGEND, height(index + 2)), index))?;
        let mut rows = ["best value", "bound"].iter().chain(techniques).enumerate();
        rows.try_for_each(|(row, name)| svg::label(f, (LEGEND + 20.0, height(row) + 4.0), "start", name))
    }
}

impl fmt::Display for Plot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let History { solutions, bounds, time, .. } = self.0;
        if solutions.is_empty() && bounds.is_empty() {
            svg::open(f, LINE, RIGHT, 2.0 * LINE)?;
            svg::label(f, (0.0, LINE + 4.0), "start", "The solve has no value of an objective, and no bound.")?;
            return svg::close(f);
        }
        let (times, values) = (Axis::new(0.0, time.as_secs_f64(), (0.0, RIGHT)), self.value_axis());
        let is_integral = solutions.iter().chain(bounds).all(|point| point.value.fract() == 0.0);
        let ticks = values.ticks(if is_integral { 1.0 } else { 0.0 }, 10);
        svg::open(f, LINE + svg::widest(ticks.iter().map(|(_, text)| text)), LEGEND + 180.0, BOTTOM + 2.5 * LINE)?;
        for (seconds, text) in times.ticks(0.0, 8) {
            let x = times.place(seconds);
            svg::rule(f, (x, TOP), (x, BOTTOM))?;
            svg::label(f, (x, BOTTOM + LINE), "middle", &text)?;
        }
        svg::label(f, (RIGHT / 2.0, BOTTOM + 2.0 * LINE), "middle", "seconds")?;
        for (value, text) in &ticks {
            let y = values.place(*value);
            svg::rule(f, (0.0, y), (RIGHT, y))?;
            svg::label(f, (-8.0, y + 4.0), "end", text)?;
        }
        writeln!(f, r##"<path d="M0 {TOP}H{RIGHT}V{BOTTOM}H0z" fill="none" stroke="#999"/>"##)?;

        let place = |point: &Point| (times.place(point.time.as_secs_f64()), values.place(self.user_value(point)));
        staircase(f, bounds.iter().map(place), BOUND)?;
        staircase(f, solutions.iter().map(place), BEST)?;
        let mut techniques = Vec::new();
        for point in solutions {
            let index = techniques.iter().position(|&known| known == point.technique).unwrap_or(techniques.len());
            techniques.extend((index == techniques.len()).then_some(point.technique));
            mark(f, place(point), index)?;
        }
        Self::legend(f, &techniques)?;
        svg::close(f)
    }
}
