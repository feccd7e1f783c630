//! What the drawings share: text that stays text, colours and axes.

use std::fmt::{self, Write};

/// The colours of Okabe and Ito, which stay apart for readers who are colour-blind.
pub(crate) const COLORS: [&str; 7] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#f0e442"];
/// The room in pixels for a digit or a small letter.
const NARROW_LETTER: f64 = 7.5;
/// Likewise for a capital, or a letter of another script.
const WIDE_LETTER: f64 = 11.5;
/// A value that is off the scale is drawn this part of an axis beyond its end.
const OVERHANG: f64 = 0.02;

/// The room for the longest of `texts`, in pixels.
pub(crate) fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    let room = |letter: char| if letter.is_ascii() && !letter.is_uppercase() { NARROW_LETTER } else { WIDE_LETTER };
    texts.into_iter().map(|text| text.chars().map(room).sum()).fold(0.0, f64::max)
}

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

/// Opens a white drawing that reaches so far to the left and to the right of `x = 0`.
pub(crate) fn open(f: &mut fmt::Formatter<'_>, left: f64, right: f64, height: f64) -> fmt::Result {
    let width = left + right;
    let font = r#"font-family="sans-serif" font-size="12""#;
    let size = format!(r#"width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}""#);
    writeln!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>"#)?;
    writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(f, r#"<g transform="translate({left:.0})">"#)
}

/// Ends a drawing.
pub(crate) fn close(f: &mut fmt::Formatter<'_>) -> fmt::Result {
    writeln!(f, "</g></svg>")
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

    /// The pixel of `value`, or one just beyond the nearer end if it lies outside.
    pub(crate) fn place(self, value: f64) -> f64 {
        // Halves, since the difference of two finite values may not be finite.
        let fraction = (value / 2.0 - self.least / 2.0) / (self.greatest / 2.0 - self.least / 2.0);
        let (start, end) = self.pixels;
        start + fraction.clamp(-OVERHANG, 1.0 + OVERHANG) * (end - start)
    }

    /// Round values that are at least `finest` apart and cut the axis into at most `parts`, each with its text.
    pub(crate) fn ticks(self, finest: f64, parts: u32) -> Vec<(f64, String)> {
        let magnitude = self.least.abs().max(self.greatest.abs());
        let wanted = self.greatest / f64::from(parts) - self.least / f64::from(parts);
        // A float could not tell closer ticks apart.
        let wanted = wanted.max(finest).max(magnitude * 1e-15);
        let power = 10_f64.powf(wanted.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= wanted).unwrap_or(10.0) * power;
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let digits = (magnitude.log10().floor() - step.log10().floor()).max(0.0) as usize;
        let is_long = magnitude >= 1e15 || decimals > 8;
        let text = |value: f64| if is_long { format!("{value:.digits$e}") } else { format!("{value:.decimals$}") };
        // Adding 0 turns -0 into 0.
        let values = (0..=parts).map(|count| ((self.least / step).ceil() + f64::from(count)) * step + 0.0);
        values.filter(|&value| value <= self.greatest).map(|value| (value, text(value))).collect()
    }
}
