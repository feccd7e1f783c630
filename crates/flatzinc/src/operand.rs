//! The variables of a FlatZinc file, as those of its model.

use conche::{AnyVar, BoolVar, IntVar, RealVar, SetVar};

/// What a FlatZinc variable is in the model.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operand {
    Int(IntVar),
    Bool(BoolVar),
    Set(SetVar),
    Real(RealVar),
}

impl Operand {
    pub(crate) fn var(self) -> AnyVar {
        match self {
            Self::Int(var) => var.into(),
            Self::Bool(b) => b.into(),
            Self::Set(set) => set.into(),
            Self::Real(real) => real.into(),
        }
    }

    /// An integer, or a Boolean as 0 or 1.
    pub(crate) fn int(self) -> Option<IntVar> {
        match self {
            Self::Int(var) => Some(var),
            Self::Bool(b) => Some(b.var()),
            _ => None,
        }
    }
}
