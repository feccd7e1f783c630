//! A Gantt chart.

use std::ops::Range;

use svg::node::element::{Rectangle, Title};

use crate::axis::Axis;
use crate::canvas::{COLORS, Canvas, printable, rounded, widest};

const TIME_WIDTH: f64 = 720.0;
const MARGIN: f64 = 16.0;
const LANE: f64 = 26.0;
const BAR: f64 = 22.0;
const SETUP: f64 = 6.0;

/// An activity.
#[derive(Clone, Debug)]
pub struct Bar {
    /// It is written on the bar if it fits, and shown in any case when the pointer rests there.
    pub name: String,
    /// When it starts.
    pub start: i64,
    /// When it ends.
    pub end: i64,
}

/// A resource. Bars that overlap lie in different lanes of it.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// It is written at the left.
    pub name: String,
    /// Its activities.
    pub bars: Vec<Bar>,
    /// The times in which it changes over, which are thin dark bars.
    pub setups: Vec<Range<i64>>,
    /// The times in which it does no work, which are shaded as far as the bars reach.
    pub closed: Vec<Range<i64>>,
}

/// Draws the rows.
pub fn draw(rows: Vec<Row>) -> String {
    let bars = || rows.iter().flat_map(|row| &row.bars);
    let first = bars().map(|bar| bar.start).min().unwrap_or(0) as f64;
    let last = bars().map(|bar| bar.end).max().unwrap_or(0) as f64;
    let times = Axis::new(first, last, (0.0, TIME_WIDTH));
    // Long numbers, such as timestamps, need more room.
    let ticks = times.ticks(1.0, if first.abs().max(last.abs()) < 1e8 { 10 } else { 4 });
    let overhang = widest(ticks.iter().map(|(_, text)| text)) / 2.0;
    let left = MARGIN + overhang.max(MARGIN + widest(rows.iter().map(|row| &row.name)));
    let rows: Vec<_> = rows.into_iter().map(|mut row| (lanes(std::mem::take(&mut row.bars)), row)).collect();
    let bottom = MARGIN + rows.iter().map(|(lanes, _)| lanes.len() as f64 * LANE).sum::<f64>();

    let mut canvas = Canvas::default();
    for (time, text) in &ticks {
        let x = times.place(*time);
        canvas.rule((x, MARGIN), (x, bottom));
        canvas.label((x, bottom + MARGIN), "middle", text);
    }
    let mut top = MARGIN;
    for ((lanes, row), color) in rows.iter().zip(COLORS.iter().cycle()) {
        let height = lanes.len() as f64 * LANE;
        canvas.label((-MARGIN / 2.0, top + height / 2.0 + 4.0), "end", &row.name);
        for period in &row.closed {
            let shown = period.start.max(first as i64)..period.end.min(last as i64);
            draw_band(&mut canvas, "closed", &shown, times, (top, height), "#ddd");
        }
        for setup in &row.setups {
            draw_band(&mut canvas, "setup", setup, times, (top + (height - SETUP) / 2.0, SETUP), "#444");
        }
        for lane in lanes {
            for bar in lane {
                draw_bar(&mut canvas, bar, times, top + (LANE - BAR) / 2.0, color);
            }
            top += LANE;
        }
        canvas.rule((0.0, top), (TIME_WIDTH, top));
    }
    canvas.finish(left, TIME_WIDTH + overhang + MARGIN, bottom + 2.0 * MARGIN)
}

fn lanes(mut bars: Vec<Bar>) -> Vec<Vec<Bar>> {
    bars.sort_by_key(|bar| (bar.start, bar.end));
    let mut lanes: Vec<Vec<Bar>> = vec![Vec::new()];
    for bar in bars {
        match lanes.iter_mut().find(|lane| lane.last().is_none_or(|last| last.end <= bar.start)) {
            Some(lane) => lane.push(bar),
            None => lanes.push(vec![bar]),
        }
    }
    lanes
}

fn draw_bar(canvas: &mut Canvas, Bar { name, start, end }: &Bar, times: Axis, y: f64, color: &str) {
    let x = times.place(*start as f64);
    let width = (times.place(*end as f64) - x).max(1.0);
    let shape = Rectangle::new().set("x", rounded(x)).set("y", y).set("width", rounded(width)).set("height", BAR);
    let shape = shape.set("fill", color).set("fill-opacity", 0.4).set("stroke", color);
    canvas.add(shape.add(Title::new(format!("{}: {start} to {end}", printable(name)))));
    if widest([name]) <= width {
        canvas.label((x + width / 2.0, y + BAR / 2.0 + 4.0), "middle", name);
    }
}

fn draw_band(canvas: &mut Canvas, what: &str, period: &Range<i64>, times: Axis, (y, height): (f64, f64), color: &str) {
    if !period.is_empty() {
        let (x, end) = (times.place(period.start as f64), times.place(period.end as f64));
        let shape = Rectangle::new().set("x", rounded(x)).set("y", y).set("width", rounded(end - x));
        let title = Title::new(format!("{what}: {} to {}", period.start, period.end));
        canvas.add(shape.set("height", height).set("fill", color).add(title));
    }
}
