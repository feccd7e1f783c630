//! Building a constraint again with other arguments.

use super::{Constraint, Kind, RealConstraint, implies};
use crate::{Expr, Part};

impl Kind {
    /// The same combination, with each constraint that has none within it replaced by what `replace` makes of it.
    pub(crate) fn map_leaves(&self, replace: &mut dyn FnMut(&Self) -> Constraint) -> Constraint {
        match self {
            Self::Parts(parts) => Constraint::parts(parts.iter().map(|part| part.map_leaves(replace))),
            Self::Any(parts) => Constraint::any(parts.iter().map(|part| part.map_leaves(replace).joined())),
            Self::Not(inner) => !inner.map_leaves(replace).joined(),
            Self::Reified { holds, inner, both_ways } => {
                let (holds, inner) = (replace(Constraint::from(holds).kind()), inner.map_leaves(replace).joined());
                if *both_ways { holds.iff(inner) } else { implies(holds.0, inner.0) }
            }
            Self::Iff(pair) => pair[0].map_leaves(replace).joined().iff(pair[1].map_leaves(replace).joined()),
            _ => replace(self),
        }
    }

    /// The same constraint, with each of its own expressions passed through `convert`.
    pub(crate) fn map_own_exprs(&self, mut convert: impl FnMut(&Expr) -> Expr) -> Self {
        match self {
            &Self::Linear { ref sum, relation, strength } => Self::Linear { sum: convert(sum), relation, strength },
            Self::Member { expr, values } => Self::Member { expr: convert(expr), values: values.clone() },
            &Self::Global { ref global, strength } => Self::Global { global: Box::new(global.map(convert)), strength },
            Self::Set(constraint) => Self::Set(Box::new(constraint.map(Clone::clone, convert))),
            Self::Real(constraint) => {
                let convert = |part: &Part| match part {
                    Part::Int(expr) => Part::Int(Box::new(convert(expr))),
                    other => other.clone(),
                };
                let sides = constraint.sides.iter().map(convert).collect();
                Self::Real(Box::new(RealConstraint { sides, comparison: constraint.comparison }))
            }
            other => other.clone(),
        }
    }

    /// The same comparison, membership or global constraint on other arguments. Any other kind gives none.
    #[doc(hidden)]
    pub fn with_arguments(&self, replace: impl FnMut(&Expr) -> Expr) -> Option<Constraint> {
        let is_on_integers = matches!(self, Self::Linear { .. } | Self::Member { .. } | Self::Global { .. });
        is_on_integers.then(|| Constraint(self.map_own_exprs(replace)))
    }
}

impl Constraint {
    /// Its [parts](Kind::Parts), at any depth, or else itself.
    pub(crate) fn split(self) -> Vec<Self> {
        match self.0 {
            Kind::Parts(parts) => parts.into_parts().into_iter().flat_map(|part| Self(part).split()).collect(),
            _ => vec![self],
        }
    }

    /// Its parts as one conjunction.
    pub(crate) fn joined(self) -> Self {
        if matches!(self.0, Kind::Parts(_)) { Self::all(self.split()) } else { self }
    }
}
