//! Divisibility: if all the weights of an equation but one have a common divisor, the variable of that one keeps only
//! the values that leave a multiple of it.
//!
//! Bounds cannot see that, so a search would refute each other value by trying the whole sum. It takes linear time,
//! and a step for each value of such a variable.

use conche_domain::IntSet;
use conche_model::{IntVar, Kind, Relation, Role};
use conche_structure::is_small;
use num_integer::gcd;
use rustc_hash::FxHashMap;

use crate::{Changes, Context, Infeasible, Keeps, Step};

/// A wider variable gets no holes.
const WIDEST: u64 = 4096;
/// The values that a run may try.
const BUDGET: u64 = 2_000_000;

pub(super) struct Divisibility;

/// The terms of an equation of three or more. On two, bounds do as well.
fn equation(kind: &Kind) -> Option<(&[(i64, IntVar)], i64)> {
    let sum = kind.as_linear(Relation::Equal).filter(|sum| sum.terms().len() > 2)?;
    let has_one_unit_at_most = sum.terms().iter().filter(|term| term.0.unsigned_abs() == 1).nth(1).is_none();
    let is_readable = has_one_unit_at_most && sum.terms().iter().all(|term| is_small(term.0));
    is_readable.then_some((sum.terms(), sum.constant()?))
}

impl Step for Divisibility {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        equation(kind).is_some()
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut tried) = (cx.model(), 0);
        let mut narrowed = FxHashMap::<IntVar, IntSet>::default();
        for (constraint, kind) in model.constraints().iter().enumerate() {
            let Some((terms, constant)) = equation(kind) else { continue };
            let mut of_later = vec![0; terms.len() + 1];
            (0..terms.len()).rev().for_each(|place| of_later[place] = gcd(of_later[place + 1], terms[place].0));
            let mut of_earlier = 0;
            for (&(weight, var), &later) in terms.iter().zip(&of_later[1..]) {
                let (divisor, variable) = (gcd(of_earlier, later), &model.variables()[var.index()]);
                of_earlier = gcd(of_earlier, weight);
                let is_plain = variable.is_default() && variable.role == Role::Int && variable.width() <= WIDEST;
                if divisor <= 1 || weight % divisor == 0 || !is_plain || !is_small(variable.bounds.0) || tried > BUDGET
                {
                    continue;
                }
                tried += variable.width();
                let old = narrowed.get(&var).cloned().unwrap_or_else(|| variable.domain());
                let rest = |value: i64| i128::from(weight) * i128::from(value) + i128::from(constant);
                let new: IntSet = old.iter().filter(|&value| rest(value) % i128::from(divisor) == 0).collect();
                if new.is_empty() {
                    return Err(Infeasible { constraint });
                }
                if new != old {
                    narrowed.insert(var, new);
                }
            }
        }
        Ok(Changes { domains: narrowed.into_iter().collect(), ..Changes::default() })
    }
}
