//! Finding and improving solutions by changing a little at a time, on a model as data.
//!
//! A [`Structure`] tells which variables of a model are decisions and which are defined by others, and finds its
//! tasks and routes. Four searches read it:
//!
//! - [`Jump`] moves single decisions to lower a weighted sum of violations.
//! - [`Annealing`] applies 2-opt and or-opt moves to a circuit.
//! - [`SerialScheme`] places the tasks of a schedule one by one, in orders that it varies.
//! - [`LargeNeighborhoods`] makes small models around a solution, for any solver to solve.
//!
//! None of them proves anything, and what they find is only a proposal, which the caller must check.
//!
//! ```
//! use std::sync::Arc;
//! use conche_local::{Jump, Structure};
//! use conche_model::Model;
//!
//! let mut model = Model::new();
//! let colours = model.ints("colour", 9, 1..=3);
//! for node in 0..9 {
//!     model.post(colours[node].ne(colours[(node + 1) % 9]));
//! }
//!
//! let structure = Arc::new(Structure::new(&model).expect("it has only integers"));
//! let found = Jump::new(structure, 0).run(100_000).expect("an odd cycle takes three colours");
//! assert!((0..9).all(|node| found[node].1 != found[(node + 1) % 9].1));
//! ```

mod adjacency;
mod definitions;
mod jump;
mod large;
mod network;
mod routes;
mod serial;
mod structure;
mod timing;
mod tour;

pub use jump::Jump;
pub use large::{LargeNeighborhoods, Pattern, Round, RoundResult};
pub use serial::SerialScheme;
pub use structure::Structure;
pub use tour::Annealing;

/// The generator of every random choice.
type Random = rand_xoshiro::Xoshiro256PlusPlus;
