//! Pictures in SVG. Each is a function of plain data, and a name in it stays text, whatever it holds.
//!
//! ```
//! use conche_pictures::gantt::{self, Bar, Row};
//!
//! let bars = vec![Bar { name: "R&D".into(), start: 2, end: 9 }];
//! let chart = gantt::draw(vec![Row { name: "oven".into(), bars, ..Row::default() }]);
//! assert!(chart.contains(">R&amp;D: 2 to 9<"));
//! ```

mod axis;
pub mod cactus;
mod canvas;
pub mod gantt;
pub mod map;
pub mod progress;
pub mod tree;
