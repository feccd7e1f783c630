//! The simplex against independent truths: exact arithmetic, another solver, and the certificates of its own answers.

mod certificate;
mod cold;
mod corrupt;
mod exact;
mod problem;
mod random;
mod warm;
