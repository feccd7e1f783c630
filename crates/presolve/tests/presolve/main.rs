//! The steps of presolve against brute force. The fuzz target `solve` takes them through the solver.

mod aliases;
mod big_m;
mod divisibility;
mod encodings;
mod equations;
mod fixpoint;
mod gates;
mod groups;
mod harness;
mod machines;
mod polarity;
mod resources;
mod sets;
mod units;
