//! Which values of its Booleans a constraint relies on.

use std::ops::BitOr;

use conche_model::{BoolVar, IntVar, Kind};

/// Whether something is relied on to be true, to be false, both or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Polarity {
    /// Whether making it false can break something.
    pub is_positive: bool,
    /// Whether making it true can.
    pub is_negative: bool,
}

impl Polarity {
    /// That of a constraint which is posted.
    pub const POSITIVE: Self = Self { is_positive: true, is_negative: false };
    /// That of a variable whose every change may matter.
    pub const MIXED: Self = Self { is_positive: true, is_negative: true };

    fn negated(self) -> Self {
        Self { is_positive: self.is_negative, is_negative: self.is_positive }
    }

    /// From the polarity of `literal` to that of its variable, or the other way round.
    pub fn through(self, literal: BoolVar) -> Self {
        if literal.is_negated() { self.negated() } else { self }
    }

    /// Calls `visit` with each occurrence of a variable in `kind`, and the polarity that it has if `kind` has this one.
    pub fn pass_down(self, kind: &Kind, visit: &mut impl FnMut(IntVar, Self)) {
        match kind {
            Kind::Clause(literals) => literals.iter().for_each(|&literal| visit(literal.var(), self.through(literal))),
            Kind::Not(inner) => self.negated().pass_down(inner, visit),
            Kind::Any(parts) | Kind::Parts(parts) => parts.iter().for_each(|part| self.pass_down(part, visit)),
            Kind::Reified { holds, inner, both_ways: false } => {
                visit(holds.var(), self.through(!*holds));
                self.pass_down(inner, visit);
            }
            Kind::Reified { both_ways: true, .. }
            | Kind::Iff(_)
            | Kind::Linear { .. }
            | Kind::Member { .. }
            | Kind::Global { .. }
            | Kind::Set(_)
            | Kind::Real(_)
            | Kind::Invalid(_) => kind.for_each_var(|var| visit(var, Self::MIXED)),
        }
    }
}

impl BitOr for Polarity {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { is_positive: self.is_positive || other.is_positive, is_negative: self.is_negative || other.is_negative }
    }
}
