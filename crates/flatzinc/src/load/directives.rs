//! The predicates that direct the search and constrain nothing: those of `on_restart`, and assumptions.

use conche::{Expr, MAX_VALUE};

use super::{Args, Cause, Loader, Operand, floats};
use crate::on_restart::Feed;
use crate::problem::Assumptions;
use crate::syntax::{List, Value};

/// A float variable or constant, as its code.
fn code(args: Args<'_>, place: usize) -> Result<Expr, Cause> {
    args.scalar(place, "a float", |value| match value {
        Value::Var(var) if let Operand::Real(real) = args.operands[var.index()] => Some(real.codes().into()),
        _ => floats::constant(value).map(|constant| conche::RealView::code(constant).into()),
    })
}

fn feed(name: &str, args: Args<'_>) -> Result<Feed<Expr>, Cause> {
    let pair = |ty: &str| {
        let read = |place| match ty {
            "bool" => args.of(2)?.bit(place),
            "int" => args.of(2)?.int(place),
            _ => code(args.of(2)?, place),
        };
        Ok::<_, Cause>((read(0)?, read(1)?))
    };
    Ok(match name.rsplit_once('_').unwrap_or((name, "")) {
        ("status", "") => Feed::Status(args.of(1)?.int(0)?),
        ("complete", "") => Feed::Complete(args.of(1)?.bit(0)?),
        ("sol", ty @ ("bool" | "int" | "float")) => pair(ty).map(|(input, output)| Feed::Solution { input, output })?,
        ("last_val", ty @ ("bool" | "int" | "float")) => {
            pair(ty).map(|(input, output)| Feed::LastValue { input, output })?
        }
        ("uniform", "int") => {
            let (min, max) = (args.of(3)?.constant(0)?, args.constant(1)?);
            if min > max || min < -MAX_VALUE || max > MAX_VALUE {
                return Err(format!("it cannot draw from {min}..{max}"));
            }
            Feed::UniformInt { min, max, output: args.int(2)? }
        }
        ("uniform", "float") => {
            let end = |place| args.of(3)?.scalar(place, "a float constant", floats::constant);
            let (min, max) = (end(0)?, end(1)?);
            if min > max || !min.is_finite() || !max.is_finite() {
                return Err(format!("it cannot draw from {min:?}..{max:?}"));
            }
            Feed::UniformReal { min, max, output: code(args, 2)? }
        }
        _ => return Err("this predicate of `on_restart` is not known".into()),
    })
}

impl Loader {
    /// Takes a call of a predicate whose name starts with `fzn_`, and tells whether it is one of these.
    pub(super) fn directive(&mut self, name: &str, args: List<'_>) -> Result<bool, Cause> {
        let args = Args::new(&self.operands, args);
        if let Some(name) = name.strip_prefix("on_restart_") {
            self.hints.feeds.push(feed(name, args)?);
            return Ok(true);
        }
        if name != "assume" {
            return Ok(false);
        }
        self.assumptions.extend(args.of(1)?.bools(0)?.map(|assumption| (assumption, self.offset)));
        Ok(true)
    }

    /// Posts the assumptions, so that every way of solving obeys them. Returns what a core is found from.
    pub(super) fn post_assumptions(&mut self) -> Option<Assumptions> {
        let without = (!self.assumptions.is_empty()).then(|| self.model.clone())?;
        let (constraints, offsets): (Vec<_>, Vec<_>) = self.assumptions.drain(..).unzip();
        // The offset of the solve item stays the last.
        self.offsets.splice(without.constraint_count()..without.constraint_count(), offsets);
        constraints.iter().for_each(|assumption| _ = self.model.post(assumption.clone()));
        Some(Assumptions { without, constraints })
    }
}
