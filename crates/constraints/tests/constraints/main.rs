//! Every constraint against its definition, a family to a module.

mod arithmetic;
mod distinct;
mod linear;
mod packing;
mod routing;
mod scheduling;
mod table;
