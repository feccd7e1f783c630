//! Interval arithmetic over `f64`, rounded outward.
//!
//! The rounding is done here because `inari` needs GMP and MPFR, which are C libraries, for its elementary
//! functions. The processor's rounding mode is never changed. Instead:
//!
//! - `+`, `-`, `*`, `/` and `sqrt` are correctly rounded by IEEE 754, and the sign of their error can be computed
//!   exactly. A bound moves by one float only if it fell on the wrong side, so exact results stay exact.
//! - Other functions come from the `libm` crate, not from the platform. Their errors are of an ulp or two, and each
//!   bound moves outward by eight floats. This rests on that library's accuracy; it is not a proof.
//! - Periods and turning points are located with an interval around π, so a doubtful one counts as present.

mod arithmetic;
mod exponential;
mod interval;
mod number;
mod power;
mod rounding;
mod trigonometric;

pub use interval::RealInterval;
pub use number::{Exact, Number};
