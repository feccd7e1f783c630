//! The best value and the bound against time.

use std::time::Duration;

use svg::node::element::Path;

use crate::axis::Axis;
use crate::canvas::{COLORS, Canvas, widest};

const RIGHT: f64 = 560.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 320.0;
const LEGEND: f64 = 600.0;
const LINE: f64 = 20.0;

const SOLID: &str = "none";
const DASHED: &str = "5 4";
/// A circle, a square and a triangle, each drawn from its middle. With the colours, they tell 21 techniques apart.
const SHAPES: [&str; 3] = ["m-4 0a4 4 0 0 0 8 0a4 4 0 0 0 -8 0", "m-4 -4h8v8h-8z", "m0 -5l5 9h-10z"];
/// The values of this first part of the time are left off the scale, if they span this many times as much as the rest.
const OPENING: u32 = 20;
const FLATTENING: f64 = 4.0;

/// A new best value or a new bound.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// When it was found.
    pub time: Duration,
    /// What found it.
    pub technique: &'static str,
    /// A finite number.
    pub value: f64,
}

/// Draws a solve that took `time`, with a mark for the technique of each solution. The points are in the order of time.
pub fn draw(solutions: &[Point], bounds: &[Point], time: Duration) -> String {
    let mut canvas = Canvas::default();
    if solutions.is_empty() && bounds.is_empty() {
        canvas.label((0.0, LINE + 4.0), "start", "The solve has no value of an objective, and no bound.");
        return canvas.finish(LINE, RIGHT, 2.0 * LINE);
    }
    let (times, values) = (Axis::new(0.0, time.as_secs_f64(), (0.0, RIGHT)), value_axis([solutions, bounds], time));
    for (seconds, text) in times.ticks(0.0, 8) {
        let x = times.place(seconds);
        canvas.rule((x, TOP), (x, BOTTOM));
        canvas.label((x, BOTTOM + LINE), "middle", &text);
    }
    canvas.label((RIGHT / 2.0, BOTTOM + 2.0 * LINE), "middle", "seconds");
    let is_integral = solutions.iter().chain(bounds).all(|point| point.value.fract() == 0.0);
    let ticks = values.ticks(if is_integral { 1.0 } else { 0.0 }, 10);
    for (value, text) in &ticks {
        let y = values.place(*value);
        canvas.rule((0.0, y), (RIGHT, y));
        canvas.label((-8.0, y + 4.0), "end", text);
    }
    canvas.add(line(format!("M0 {TOP}H{RIGHT}V{BOTTOM}H0z"), SOLID).set("stroke", "#999"));

    let place = |point: &Point| (times.place(point.time.as_secs_f64()), values.place(point.value));
    staircase(&mut canvas, bounds.iter().map(place), DASHED);
    staircase(&mut canvas, solutions.iter().map(place), SOLID);
    let mut techniques = Vec::new();
    for point in solutions {
        let index = techniques.iter().position(|&known| known == point.technique).unwrap_or(techniques.len());
        if index == techniques.len() {
            techniques.push(point.technique);
        }
        canvas.add(mark(place(point), index));
    }
    legend(&mut canvas, &techniques);
    canvas.finish(LINE + widest(ticks.iter().map(|(_, text)| text)), LEGEND + 180.0, BOTTOM + 2.5 * LINE)
}

fn value_axis(lines: [&[Point]; 2], time: Duration) -> Axis {
    // The least and the greatest of the values that stood at `time` or later.
    let range_from = |time| {
        let shown = lines.map(|points| &points[points.partition_point(|point| point.time < time).saturating_sub(1)..]);
        let values = shown.into_iter().flatten().map(|point| point.value);
        (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max))
    };
    let (all, late) = (range_from(Duration::ZERO), range_from(time / OPENING));
    let span = |(least, greatest): (f64, f64)| greatest - least;
    let is_flattened = span(late) > 0.0 && span(all) > FLATTENING * span(late);
    let (least, greatest) = if is_flattened { late } else { all };
    let margin = if least < greatest { greatest / 20.0 - least / 20.0 } else { 1.0 };
    Axis::new((least - margin).max(f64::MIN), (greatest + margin).min(f64::MAX), (BOTTOM, TOP))
}

fn line(course: String, dashes: &str) -> Path {
    Path::new().set("d", course).set("fill", "none").set("stroke", "#333").set("stroke-dasharray", dashes)
}

fn mark((x, y): (f64, f64), index: usize) -> Path {
    let (shape, color) = (SHAPES[index % SHAPES.len()], COLORS[index % COLORS.len()]);
    Path::new().set("d", format!("M{x:.1} {y:.1}{shape}")).set("fill", color)
}

/// A line that keeps the height of each point until the next.
fn staircase(canvas: &mut Canvas, mut places: impl Iterator<Item = (f64, f64)>, dashes: &str) {
    let Some((x, y)) = places.next() else { return };
    let steps: String = places.map(|(x, y)| format!("H{x:.1}V{y:.1}")).collect();
    canvas.add(line(format!("M{x:.1} {y:.1}{steps}H{RIGHT}"), dashes));
}

fn legend(canvas: &mut Canvas, techniques: &[&str]) {
    for (row, name) in ["best value", "bound"].iter().chain(techniques).enumerate() {
        let y = TOP + LINE * (row as f64 + 0.5);
        canvas.add(match row {
            0 | 1 => line(format!("M{} {y}h24", LEGEND - 12.0), [SOLID, DASHED][row]),
            _ => mark((LEGEND, y), row - 2),
        });
        canvas.label((LEGEND + 20.0, y + 4.0), "start", name);
    }
}
