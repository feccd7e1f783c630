//! Rectangles that do not overlap ([`diffn`]), and items in bins ([`bin_packing`]).

mod bin_count;
mod bins;
mod knapsack;
mod rectangles;
mod separation;

pub use self::bins::bin_packing;
pub use self::rectangles::{Rectangle, diffn, diffn_strict};
