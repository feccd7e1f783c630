//! An expression of either kind.

use super::{Real, Sum};

#[derive(Clone, derive_more::Display, derive_more::From)]
pub(crate) enum Number {
    Int(Sum),
    Real(Real),
}

impl Number {
    pub(crate) fn into_real(self) -> Real {
        match self {
            Self::Int(sum) => Real::integer(sum),
            Self::Real(real) => real,
        }
    }

    /// A real then prints as the call that made it. An integer already does.
    pub(crate) fn printed_as(self, text: String) -> Self {
        if let Self::Real(real) = &self { real.printed_as(text).into() } else { self }
    }
}
