//! Finding and improving solutions by changing a little at a time, on a model as data.
//!
//! A [`SearchSpace`] takes the [structure](conche_structure) of a model, and prepares the incremental evaluation of its
//! constraints. Three searches share it:
//!
//! - [`Jump`] moves single decisions to lower a weighted sum of violations.
//! - [`Annealing`] makes such moves at random, and accepts worse solutions to leave a local optimum.
//! - [`LargeNeighborhoods`] makes small models around a solution, for any solver to solve.
//!
//! None of them proves anything, and what they find is only a proposal, which the caller must check. An
//! [`Evaluator`] gives the same evaluation to a search that has moves of its own, on the [`SideModel`] that it leaves.
//!
//! ```
//! use std::sync::Arc;
//! use conche_local::{Jump, SearchSpace};
//! use conche_model::Model;
//!
//! let mut model = Model::new();
//! let colours = model.ints("colour", 9, 1..=3);
//! for node in 0..9 {
//!     model.post(colours[node].ne(colours[(node + 1) % 9]));
//! }
//!
//! let space = Arc::new(SearchSpace::new(&model).expect("it has only integers"));
//! let found = Jump::new(space, 0).run(100_000).expect("an odd cycle takes three colours");
//! assert!((0..9).all(|node| found[node].1 != found[(node + 1) % 9].1));
//! ```

mod evaluator;
mod graph;
mod jump;
mod large;
mod network;
mod side;
mod space;

pub use evaluator::{Evaluator, Input};
pub use jump::{Annealing, Jump};
pub use large::{LargeNeighborhoods, Pattern, Round, RoundResult};
pub use side::{Coverage, Evaluated, SideModel};
pub use space::SearchSpace;

/// The generator of every random choice.
type Random = rand_xoshiro::Xoshiro256PlusPlus;
