//! A map of routes.

use svg::node::element::{Circle, Polyline, Rectangle, Title};

use crate::canvas::{COLORS, Canvas, printable, rounded};

/// The longer side of the map and its margin, in pixels.
const SIDE: f64 = 720.0;
const MARGIN: f64 = 16.0;

/// A stop or a depot.
#[derive(Clone, Debug)]
pub struct Place {
    /// What is shown when the pointer rests on it.
    pub label: String,
    /// How far east and how far north it is. Both are finite.
    pub position: (f64, f64),
    /// Whether it is drawn as a square.
    pub is_depot: bool,
}

/// Draws each of `routes`, which has a name and its places in order, and the places that are `left_out` as rings.
pub fn draw(routes: &[(String, Vec<Place>)], left_out: &[Place]) -> String {
    let places = || routes.iter().flat_map(|route| &route.1).chain(left_out);
    // Halves cannot overflow when they are subtracted.
    let extent = |axis: fn(&Place) -> f64| {
        let halves = || places().map(|place| axis(place) / 2.0);
        let least = halves().reduce(f64::min).unwrap_or(0.0);
        (least, halves().fold(least, f64::max) - least)
    };
    let ((west, width), (south, height)) = (extent(|place| place.position.0), extent(|place| place.position.1));
    let pixels = |length: f64| SIDE * (length / width.max(height).max(f64::MIN_POSITIVE));
    let point = |&Place { position: (x, y), .. }: &Place| {
        (rounded(MARGIN + pixels(x / 2.0 - west)), rounded(MARGIN + pixels(height - (y / 2.0 - south))))
    };
    let title = |text: &str| Title::new(printable(text));
    let dot = |place: &Place| {
        let (x, y) = point(place);
        Circle::new().set("cx", x).set("cy", y).set("r", 3).add(title(&place.label))
    };

    let mut canvas = Canvas::default();
    for ((name, places), color) in routes.iter().zip(COLORS.iter().cycle()) {
        let points: Vec<String> = places.iter().map(point).map(|(x, y)| format!("{x},{y}")).collect();
        canvas.add(
            Polyline::new().set("points", points.join(" ")).set("fill", "none").set("stroke", *color).add(title(name)),
        );
        places.iter().filter(|place| !place.is_depot).for_each(|place| canvas.add(dot(place).set("fill", *color)));
    }
    left_out.iter().for_each(|place| canvas.add(dot(place).set("fill", "white").set("stroke", "#666")));
    let mut drawn = Vec::new();
    for depot in places().filter(|place| place.is_depot) {
        let (x, y) = point(depot);
        if !drawn.contains(&(x, y)) {
            drawn.push((x, y));
            let square = Rectangle::new().set("x", rounded(x - 5.0)).set("y", rounded(y - 5.0));
            canvas.add(square.set("width", 10).set("height", 10).add(title(&depot.label)));
        }
    }
    canvas.finish(0.0, pixels(width) + 2.0 * MARGIN, pixels(height) + 2.0 * MARGIN)
}
