//! Lowering real variables and their comparisons.

use conche_constraints::real::{Token, compare};
use conche_domain::RealInterval;
use conche_model::{Fault, Part, RealConstraint};

use super::Views;
use crate::bindings::PostedComparison;

impl Views<'_> {
    pub(super) fn post_on_reals(&mut self, constraint: &RealConstraint, is_true: bool) -> Result<(), Fault> {
        let token = |part: &Part| {
            Ok(match part {
                Part::Real(var) => Token::Real(self.bindings.real(*var)),
                Part::Int(expr) => Token::Int(self.int(expr)?),
                Part::Constant(value) => Token::Constant(RealInterval::point(*value)),
                Part::Apply(operation) => Token::Apply(*operation),
                _ => return Err(Fault::Unsupported),
            })
        };
        let sides: Vec<Token> = constraint.sides.iter().map(token).collect::<Result<_, Fault>>()?;
        if let Some(posted) = &mut self.bindings.comparisons {
            let (comparison, guard) = (constraint.comparison, self.poster.guard());
            posted.push(PostedComparison { sides: sides.clone(), comparison, is_true, guard });
        }
        compare(&mut self.poster, sides, constraint.comparison, is_true);
        Ok(())
    }
}
