//! A Gantt chart.

use svg::node::element::{Rectangle, Title};

use crate::axis::Axis;
use crate::canvas::{COLORS, Canvas, printable, rounded, widest};

const TIME_WIDTH: f64 = 720.0;
const MARGIN: f64 = 16.0;
const LANE: f64 = 26.0;
const BAR: f64 = 22.0;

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

/// Draws rows, each a name with its bars. Bars that overlap lie in different lanes of their row.
pub fn draw(rows: Vec<(String, Vec<Bar>)>) -> String {
    let bars = || rows.iter().flat_map(|(_, bars)| bars);
    let first = bars().map(|bar| bar.start).min().unwrap_or(0) as f64;
    let last = bars().map(|bar| bar.end).max().unwrap_or(0) as f64;
    let times = Axis::new(first, last, (0.0, TIME_WIDTH));
    // Long numbers, such as timestamps, need more room.
    let ticks = times.ticks(1.0, if first.abs().max(last.abs()) < 1e8 { 10 } else { 4 });
    let overhang = widest(ticks.iter().map(|(_, text)| text)) / 2.0;
    let left = MARGIN + overhang.max(MARGIN + widest(rows.iter().map(|(name, _)| name)));
    let rows: Vec<_> = rows.into_iter().map(|(name, bars)| (name, lanes(bars))).collect();
    let bottom = MARGIN + rows.iter().map(|(_, lanes)| lanes.len() as f64 * LANE).sum::<f64>();

    let mut canvas = Canvas::default();
    for (time, text) in &ticks {
        let x = times.place(*time);
        canvas.rule((x, MARGIN), (x, bottom));
        canvas.label((x, bottom + MARGIN), "middle", text);
    }
    let mut top = MARGIN;
    for ((name, lanes), color) in rows.iter().zip(COLORS.iter().cycle()) {
        canvas.label((-MARGIN / 2.0, top + lanes.len() as f64 * LANE / 2.0 + 4.0), "end", name);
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
