//! The searches of this crate, against brute force.

mod jump;
