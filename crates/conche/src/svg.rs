//! What the drawings share: text that stays text, colours and axes.

use std::fmt::{self, Write};

/// The colours of Okabe and Ito, which stay apart for readers who are colour-blind.
pub(crate) const COLORS: [&str; 7] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#f0e442"];
/// The room for a letter, in pixels.
pub(crate) const LETTER: f64 = 7.0;

/// Displays a name so that it stays text, whatever it holds.
pub(crate) struct Text<'a>(pub(crate) &'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(letter)),
            _ if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') => {
                f.write_char(char::REPLACEMENT_CHARACTER)
            }
            _ => f.write_char(letter),
        })
    }
}

/// Opens a white drawing of this size.
pub(crate) fn open(f: &mut fmt::Formatter<'_>, width: f64, height: f64) -> fmt::Result {
    let font = r#"font-family="sans-serif" font-size="12""#;
    writeln!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" {font}>"#)?;
    writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)
}

/// Writes `text` with its start, middle or end at a point.
pub(crate) fn label(f: &mut fmt::Formatter<'_>, (x, y): (f64, f64), anchor: &str, text: &str) -> fmt::Result {
    writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, Text(text))
}

/// Draws a faint line of the grid.
pub(crate) fn rule(f: &mut fmt::Formatter<'_>, (x1, y1): (f64, f64), (x2, y2): (f64, f64)) -> fmt::Result {
    writeln!(f, r##"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="#ddd"/>"##)
}

/// A linear map from values to pixels.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    least: f64,
    greatest: f64,
    pixels: (f64, f64),
}

impl Axis {
    /// The axis that puts `least` at the first of `pixels`, and `greatest` at the second.
    pub(crate) fn new(least: f64, greatest: f64, pixels: (f64, f64)) -> Self {
        let greatest = if greatest > least { greatest } else { least + 1.0_f64.max(least.abs() / 1e6) };
        Self { least, greatest, pixels }
    }

    /// The pixel of `value`, or that of the nearer end if it lies outside.
    pub(crate) fn place(self, value: f64) -> f64 {
        // Halves, since the difference of two finite values may not be finite.
        let fraction = (value / 2.0 - self.least / 2.0) / (self.greatest / 2.0 - self.least / 2.0);
        self.pixels.0 + fraction.clamp(0.0, 1.0) * (self.pixels.1 - self.pixels.0)
    }

    /// A few round values, at least `finest` apart, each with its pixel and its text.
    pub(crate) fn ticks(self, finest: f64) -> impl Iterator<Item = (f64, String)> {
        const MOST: u32 = 10;

        let wanted = (self.greatest / f64::from(MOST) - self.least / f64::from(MOST)).max(finest);
        let power = 10_f64.powf(wanted.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= wanted).unwrap_or(10.0) * power;
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let values = (0..=MOST).map(move |count| ((self.least / step).ceil() + f64::from(count)) * step);
        values.filter(move |&value| value <= self.greatest).map(move |value| {
            let is_long = value.abs() >= 1e10 || decimals > 8;
            (self.place(value), if is_long { format!("{value:.3e}") } else { format!("{:.decimals$}", value + 0.0) })
        })
    }
}
