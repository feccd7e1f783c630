//! A cactus plot: for each solver, how many instances it finishes within each time.

use std::fmt::Write;

use super::score::SHORTEST;
use crate::Result;

const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const LEFT: f64 = 60.0;
const RIGHT: f64 = 620.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 350.0;

/// The SVG of each solver's name and times to finish, out of `total` instances with a limit of `limit` seconds.
pub(super) fn plot(curves: Vec<(&str, Vec<f64>)>, total: usize, limit: f64) -> Result<String> {
    let x = |count: usize| LEFT + (RIGHT - LEFT) * count as f64 / total as f64;
    let y = |seconds: f64| {
        BOTTOM - (BOTTOM - TOP) * (seconds.clamp(SHORTEST, limit) / SHORTEST).ln() / (limit / SHORTEST).ln()
    };
    let mut svg = String::from(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 400" font-family="sans-serif" font-size="13">"#,
    );
    writeln!(
        svg,
        r#"<rect width="640" height="400" fill="white"/><text x="340" y="390" text-anchor="middle">instances finished</text>"#
    )?;
    for seconds in (-2..).map(|power| 10_f64.powi(power)).take_while(|&seconds| seconds <= limit) {
        let height = y(seconds);
        writeln!(
            svg,
            r##"<path d="M{LEFT} {height:.1}H{RIGHT}" stroke="#ddd"/><text x="54" y="{:.1}" text-anchor="end">{seconds} s</text>"##,
            height + 4.0
        )?;
    }
    for count in (0..=total).step_by(total.div_ceil(12)) {
        writeln!(svg, r#"<text x="{:.1}" y="368" text-anchor="middle">{count}</text>"#, x(count))?;
    }
    for (place, (name, mut times)) in curves.into_iter().enumerate() {
        times.sort_by(f64::total_cmp);
        let (colour, name) = (COLOURS[place % COLOURS.len()], name.replace('&', "&amp;").replace('<', "&lt;"));
        let points: Vec<(f64, f64)> = times.iter().zip(1..).map(|(&seconds, count)| (x(count), y(seconds))).collect();
        let line: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        writeln!(
            svg,
            r#"<g fill="{colour}"><polyline points="{}" fill="none" stroke="{colour}" stroke-width="2"/>"#,
            line.join(" ")
        )?;
        points.iter().try_for_each(|(x, y)| write!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3"/>"#))?;
        writeln!(svg, r#"<text x="72" y="{}">{name}</text></g>"#, 36 + 18 * place)?;
    }
    Ok(svg + "</svg>\n")
}
