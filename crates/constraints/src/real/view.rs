//! A real variable of an engine.

use conche_domain::RealInterval;
use conche_engine::{IntView, Store};

use super::grid;

/// A real variable, which is an [ordinal](conche_engine::Poster::new_ordinal) over the codes of its values.
///
/// A code stands for one float, or for the reals between two. Codes are in the order of their values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RealView(IntView);

impl RealView {
    /// The real whose code is `codes`. It must lie between the codes of the two infinities.
    pub fn from_codes(codes: IntView) -> Self {
        Self(codes)
    }

    /// Its code, to subscribe to and to make atoms of.
    pub fn codes(self) -> IntView {
        self.0
    }

    /// The code that holds `value`, which is not NaN.
    pub fn code(value: f64) -> i64 {
        grid::code(value)
    }

    /// The smallest closed interval around the codes from `min` to `max`.
    #[inline]
    pub fn decode(min: i64, max: i64) -> RealInterval {
        RealInterval::new(Self::least(min), -Self::least(-max))
    }

    /// The greatest lower bound of the reals from this code on.
    #[inline]
    pub fn least(code: i64) -> f64 {
        grid::lower(code.max(-grid::LAST))
    }

    /// The first and the last code of `value` and of the decimal that it prints as, which may lie to either side.
    pub fn decimal_codes(value: f64) -> (i64, i64) {
        let (code, reach) = (Self::code(value), i64::from((1024.0 * value).fract() != 0.0));
        (code - reach, code + reach)
    }

    /// The smallest closed interval around its values.
    pub fn interval(self, store: &Store) -> RealInterval {
        Self::decode(store.min(self.0), store.max(self.0))
    }
}
