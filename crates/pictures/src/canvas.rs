//! What the pictures share: the page, colours and text.

use svg::node::Text;
use svg::node::element::{Element, Group, Path, Rectangle};
use svg::{Document, Node};

/// The colours of Okabe and Ito, which stay apart for readers who are colour-blind.
pub(crate) const COLORS: [&str; 7] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#f0e442"];
/// The room in pixels for a digit or a small letter.
const NARROW_LETTER: f64 = 7.5;
/// Likewise for a capital, or a letter of another script.
const WIDE_LETTER: f64 = 11.5;

/// The room for the longest of `texts`, in pixels.
pub(crate) fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    let room = |letter: char| if letter.is_ascii() && !letter.is_uppercase() { NARROW_LETTER } else { WIDE_LETTER };
    texts.into_iter().map(|text| text.chars().map(room).sum()).fold(0.0, f64::max)
}

/// `text` without the characters that XML cannot hold even as an escape.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

/// A coordinate, to a tenth of a pixel.
pub(crate) fn rounded(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}

/// A picture that is being drawn. Later shapes cover earlier ones.
#[derive(Default)]
pub(crate) struct Canvas(Group);

impl Canvas {
    pub(crate) fn add(&mut self, shape: impl Node) {
        self.0.append(shape);
    }

    /// Writes `text` with its start, middle or end at a point.
    pub(crate) fn label(&mut self, (x, y): (f64, f64), anchor: &str, text: &str) {
        // The crate's own `text` element would put line breaks around the text.
        let mut label = Element::new("text");
        label.assign("x", rounded(x));
        label.assign("y", rounded(y));
        label.assign("text-anchor", anchor);
        label.append(Text::new(printable(text)));
        self.add(label);
    }

    /// Draws a faint line.
    pub(crate) fn rule(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64)) {
        self.add(Path::new().set("d", format!("M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}")).set("stroke", "#ccc"));
    }

    /// The picture on a white page that reaches so far to the left and to the right of `x = 0`.
    pub(crate) fn finish(self, left: f64, right: f64, height: f64) -> String {
        let (width, height) = ((left + right).round(), height.round());
        let page = Document::new().set("width", width).set("height", height).set("viewBox", (0, 0, width, height));
        let page = page.set("font-family", "sans-serif").set("font-size", 12);
        let paper = Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white");
        format!("{}\n", page.add(paper).add(self.0.set("transform", format!("translate({left:.0})"))))
    }
}
