//! `goal_hierarchy`: objectives in order of importance, as one sum in which each outweighs all those after it.

use conche::{Expr, MAX_VALUE};

use super::{Args, Cause, Loader, Operand, args};
use crate::syntax::{Annotation, Goal, Value};

/// The goals of a `goal_hierarchy` annotation.
pub(super) fn read<'a>(hierarchy: Annotation<'a>) -> Result<Vec<Goal<Value<'a>>>, Cause> {
    let Some(Value::Array(list)) = hierarchy.args.get(0) else { return Err("it needs an array of goals".into()) };
    let goal = |value| {
        let Value::Annotation(Annotation { name, args }) = value else {
            return Err(format!("expected a goal, found {}", value.describe()));
        };
        let argument = || Args::new(&[], args).of(1)?.value(0);
        match name {
            "min_goal" | "int_min_goal" | "float_min_goal" => argument().map(Goal::Minimize),
            "max_goal" | "int_max_goal" | "float_max_goal" | "sat_goal" => argument().map(Goal::Maximize),
            _ => Err(format!("`{name}` is not a goal")),
        }
    };
    list.iter().map(goal).collect()
}

impl Loader {
    /// The sum that is least where `goals` are best in their order.
    pub(super) fn weighted_goals(&self, goals: &[Goal<Value<'_>>]) -> Result<Expr, Cause> {
        let too_wide =
            || format!("the ranges of its goals multiply to more than {MAX_VALUE}; give them tighter bounds");
        let (mut terms, mut weight, mut magnitude) = (Vec::new(), 1_i128, 0_i128);
        for (place, goal) in goals.iter().enumerate().rev() {
            let (sign, value) = match *goal {
                Goal::Minimize(value) => (1, value),
                Goal::Maximize(value) => (-1, value),
                Goal::Satisfy => continue,
            };
            let var = match value {
                Value::Float(_) => None,
                Value::Var(var) if let Operand::Real(_) = self.operands[var.index()] => {
                    return Err("a float goal cannot be one of several".into());
                }
                _ => args::number(&self.operands, value)?.vars().next(),
            };
            let Some(var) = var else { continue };
            let (min, max) = self.model.variables()[var.index()].bounds;
            terms.push((sign * i64::try_from(weight).map_err(|_| too_wide())?, var));
            // No goal has to outweigh the first, so that one may be unbounded.
            if place > 0 || (min != i64::MIN && max != i64::MAX) {
                magnitude += weight * i128::from(min.unsigned_abs().max(max.unsigned_abs()));
                weight *= (i128::from(max) - i128::from(min)).max(0) + 1;
            }
            if magnitude > MAX_VALUE.into() {
                return Err(too_wide());
            }
        }
        Ok(Expr::weighted(terms))
    }
}
