//! Lowering real variables and their comparisons.

use std::sync::Arc;

use conche_constraints::real::{Token, compare};
use conche_model::{Fault, Part, RealConstraint};

use super::Views;
use crate::bindings::PostedComparison;

impl Views<'_> {
    pub(super) fn post_on_reals(&mut self, constraint: &RealConstraint, is_true: bool) -> Result<(), Fault> {
        let token = |part: &Part| {
            Ok(match part {
                Part::Real(var) => Token::Real(self.bindings.real(*var)),
                Part::Int(expr) => Token::Int(self.int(expr)?),
                Part::Constant(number) => Token::Constant(*number),
                Part::Apply(operation) => Token::Apply(*operation),
            })
        };
        let sides: Vec<Token> = constraint.sides.iter().map(token).collect::<Result<_, Fault>>()?;
        let (comparison, guard) = (constraint.comparison, self.poster.guard());
        let posted = PostedComparison { sides: sides.clone(), comparison, is_true, guard };
        Arc::make_mut(&mut self.bindings.comparisons).push(posted);
        compare(&mut self.poster, sides, constraint.comparison, is_true);
        Ok(())
    }
}
