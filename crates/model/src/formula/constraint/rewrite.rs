//! Building a constraint again with other arguments.

use std::sync::Arc;

use super::nested::MAX_DEPTH;
use super::{Constraint, Kind, RealConstraint, implies};
use crate::{BoolVar, Expr, Global, Part};

impl Kind {
    /// The same combination, with each constraint that has none within it replaced by what `replace` makes of it.
    pub fn map_leaves(&self, replace: &mut dyn FnMut(&Self) -> Constraint) -> Constraint {
        match self {
            Self::Parts(parts) => Constraint::parts(parts.iter().map(|part| part.map_leaves(replace))),
            Self::Any(parts) => Constraint::any(parts.iter().map(|part| part.map_leaves(replace).joined())),
            Self::Not(inner) => !inner.map_leaves(replace).joined(),
            Self::Reified { holds, inner, both_ways } => {
                let (holds, inner) = (replace(Constraint::from(holds).kind()), inner.map_leaves(replace).joined());
                if *both_ways { holds.iff(inner) } else { implies(holds.0, inner.0) }
            }
            Self::Iff(pair) => pair[0].map_leaves(replace).joined().iff(pair[1].map_leaves(replace).joined()),
            Self::Linear { .. }
            | Self::Member { .. }
            | Self::Clause(_)
            | Self::Global { .. }
            | Self::Set(_)
            | Self::Real(_)
            | Self::Invalid(_) => replace(self),
        }
    }

    /// The same constraint, with each of its own expressions passed through `convert`. The constraints within it stay.
    pub fn map_own_exprs(&self, mut convert: impl FnMut(&Expr) -> Expr) -> Self {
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
            Self::Clause(_)
            | Self::Any(_)
            | Self::Parts(_)
            | Self::Not(_)
            | Self::Reified { .. }
            | Self::Iff(_)
            | Self::Invalid(_) => self.clone(),
        }
    }

    /// A constraint of the same shape, with each integer expression and each Boolean replaced. Sets and reals stay.
    pub fn substituted(&self, on_expr: &mut dyn FnMut(&Expr) -> Expr, on_bool: &dyn Fn(BoolVar) -> BoolVar) -> Self {
        let mut within = |part: &Self| part.substituted(on_expr, on_bool);
        match self {
            Self::Clause(literals) => Self::Clause(literals.iter().map(|&literal| on_bool(literal)).collect()),
            Self::Any(parts) => Self::Any(parts.with(parts.iter().map(within).collect())),
            Self::Parts(parts) => Self::Parts(parts.with(parts.iter().map(within).collect())),
            Self::Not(inner) => Self::Not(inner.with(Arc::new(within(inner)))),
            &Self::Reified { holds, ref inner, both_ways } => {
                Self::Reified { holds: on_bool(holds), inner: inner.with(Arc::new(within(inner))), both_ways }
            }
            Self::Iff(pair) => Self::Iff(pair.with(Box::new(pair.each_ref().map(within)))),
            // Many elements may read one long array, so a copy of it for each would outweigh the rest of the model.
            &Self::Global { ref global, strength }
                if let Global::Element { index, result, xs } = &**global
                    && xs.iter().all(|x| on_expr(x) == *x) =>
            {
                let element = Global::Element { index: on_expr(index), result: on_expr(result), xs: Arc::clone(xs) };
                Self::Global { global: Box::new(element), strength }
            }
            Self::Linear { .. }
            | Self::Member { .. }
            | Self::Global { .. }
            | Self::Set(_)
            | Self::Real(_)
            | Self::Invalid(_) => self.map_own_exprs(on_expr),
        }
    }

    /// Whether it is shallow enough to lie within one more combination.
    pub fn can_nest(&self) -> bool {
        self.depth() < MAX_DEPTH
    }

    /// The half reification `holds -> self`, which stays one even if `self` is a clause.
    pub fn implied_by(self, holds: BoolVar) -> Self {
        self.within(|inner| Self::Reified { holds, inner, both_ways: false })
    }
}

impl Constraint {
    /// Its [parts](Kind::Parts), at any depth, or else itself.
    pub(crate) fn split(self) -> Vec<Self> {
        let Kind::Parts(parts) = self.0 else { return vec![self] };
        parts.into_parts().into_iter().flat_map(|part| Self(part).split()).collect()
    }

    /// Its parts as one conjunction.
    pub(crate) fn joined(self) -> Self {
        if matches!(self.0, Kind::Parts(_)) { Self::all(self.split()) } else { self }
    }
}
