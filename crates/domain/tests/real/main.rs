//! Real intervals never lose a true point, and do not keep much more.

mod against_big_integers;
mod against_the_platform;
mod numbers;
mod sampler;
mod tightness;
