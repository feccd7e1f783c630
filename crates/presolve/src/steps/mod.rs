//! The steps of presolve, each in a file of its own.

mod aliases;
mod big_m;
mod cycles;
mod decimals;
mod divisibility;
mod duplicates;
mod elimination;
mod encodings;
mod equations;
mod equivalences;
mod gates;
mod groups;
mod machines;
mod polarity;
mod resources;
mod routes;
mod units;
mod unused_sets;

pub use self::groups::implied_globals;
use crate::Step;

/// The steps that [`presolve`](crate::presolve()) runs, in their order.
pub fn standard_steps() -> Vec<Box<dyn Step>> {
    vec![
        Box::new(decimals::Scaling::default()),
        Box::new(units::Units),
        Box::new(divisibility::Divisibility),
        Box::new(gates::Gates),
        Box::new(aliases::Aliases),
        Box::new(big_m::BigM),
        Box::new(machines::SharedStarts),
        Box::new(machines::UnusedCopies),
        Box::new(machines::CircuitSetups),
        Box::new(machines::PairwiseSetups),
        Box::new(machines::Pools::default()),
        Box::new(equivalences::Equivalences),
        Box::new(cycles::Cycles),
        Box::new(equations::Equations::default()),
        Box::new(polarity::HalfReification),
        Box::new(routes::Routes),
        Box::new(unused_sets::UnusedSets),
        Box::new(groups::Groups),
        Box::new(duplicates::Duplicates),
        Box::new(resources::Resources::default()),
        Box::new(encodings::Encodings::default()),
        Box::new(elimination::Elimination::default()),
    ]
}
