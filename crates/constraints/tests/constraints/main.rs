//! Every constraint against its definition, a family to a module.

mod arithmetic;
mod counting;
mod creep;
mod diagram;
mod distinct;
mod graph;
mod large;
mod linear;
mod matching;
mod order;
mod packing;
mod plant;
mod routing;
mod scheduling;
mod set;
mod table;
