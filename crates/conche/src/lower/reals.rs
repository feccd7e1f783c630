//! Lowering real variables and their comparisons.

use conche_constraints::real::{RealView, Token, compare};

use super::{Binding, Bindings, Views};
use crate::error::Fault;
use crate::model::real_expr::{Part, RealConstraint};
use crate::{RealInterval, RealVar};

impl Bindings {
    pub(crate) fn real(&self, var: RealVar) -> RealView {
        let Binding::View(codes) = self[var.codes.index()] else { unreachable!("a real is never an atom") };
        RealView::from_codes(codes)
    }
}

impl Views<'_> {
    pub(super) fn post_on_reals(&mut self, constraint: &RealConstraint, is_true: bool) -> Result<(), Fault> {
        let token = |part: &Part| {
            Ok(match part {
                Part::Real(var) => Token::Real(self.bindings.real(*var)),
                Part::Int(expr) => Token::Int(self.int(expr)?),
                Part::Constant(value) => Token::Constant(RealInterval::point(*value)),
                Part::Apply(operation) => Token::Apply(*operation),
            })
        };
        let sides = constraint.sides.iter().map(token).collect::<Result<_, Fault>>()?;
        compare(&mut self.poster, sides, constraint.comparison, is_true);
        Ok(())
    }
}
