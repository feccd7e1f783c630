//! A cactus plot: for each solver, how many instances it finishes within each time.

use std::ops::RangeInclusive;

use svg::node::element::{Circle, Polyline};

use crate::axis::Axis;
use crate::canvas::{COLORS, Canvas, rounded};

const RIGHT: f64 = 560.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 350.0;

/// Draws each solver's name and times to finish, out of `total` instances. The scale of `seconds` is logarithmic.
pub fn draw(curves: Vec<(&str, Vec<f64>)>, total: usize, seconds: RangeInclusive<f64>) -> String {
    let (shortest, longest) = (seconds.start().log10(), seconds.end().log10());
    let (counts, times) = (Axis::new(0.0, total as f64, (0.0, RIGHT)), Axis::new(shortest, longest, (BOTTOM, TOP)));
    let mut canvas = Canvas::default();
    for power in shortest.ceil() as i32..=longest.floor() as i32 {
        let y = times.place(power.into());
        canvas.rule((0.0, y), (RIGHT, y));
        canvas.label((-6.0, y + 4.0), "end", &format!("{} s", 10_f64.powi(power)));
    }
    for (count, text) in counts.ticks(1.0, 12) {
        canvas.label((counts.place(count), BOTTOM + 20.0), "middle", &text);
    }
    canvas.label((RIGHT / 2.0, BOTTOM + 40.0), "middle", "instances finished");
    for (row, (name, mut curve)) in curves.into_iter().enumerate() {
        curve.sort_by(f64::total_cmp);
        let place =
            |(count, time): (u32, f64)| (rounded(counts.place(count.into())), rounded(times.place(time.log10())));
        let points: Vec<(f64, f64)> = (1..).zip(curve).map(place).collect();
        let (color, legend) = (COLORS[row % COLORS.len()], TOP + 12.0 + 18.0 * row as f64);
        for &(x, y) in points.iter().chain(&[(12.0, legend)]) {
            canvas.add(Circle::new().set("cx", x).set("cy", y).set("r", 3).set("fill", color));
        }
        canvas.add(Polyline::new().set("points", points).set("fill", "none").set("stroke", color));
        canvas.label((20.0, legend + 4.0), "start", name);
    }
    canvas.finish(60.0, RIGHT + 20.0, BOTTOM + 50.0)
}
