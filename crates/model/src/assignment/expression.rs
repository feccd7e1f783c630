//! What an expression that is not linear comes to. It is worked out from the operations, and not from their flat form.

use std::collections::HashMap;
use std::sync::Arc;

use super::Assignment;
use crate::formula::{Measure, Operation, Operator, Task, elapsed, total_setup};
use crate::{Constraint, Expr, Function, IntVar, Kind, Model};

/// Why there is no value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NoValue {
    /// A divisor is 0, or an index is out of range. A comparison of it is false.
    Undefined,
    /// A variable has no value, or a number does not fit.
    Unknown,
}

struct Evaluation<'a> {
    model: &'a Model,
    value_of: &'a dyn Fn(IntVar) -> Option<i64>,
    /// The values that the constraints within have needed so far.
    values: Option<Assignment>,
    known: HashMap<Arc<Operation>, Result<i64, NoValue>>,
    measures: Vec<(Arc<Measure>, Vec<i64>)>,
}

impl Model {
    /// The value of any expression, given those of its variables.
    ///
    /// There is none if it is undefined, if it needs a variable that `value_of` has no value for, if it compares reals,
    /// or if a part of it does not fit 64 bits.
    pub fn evaluate(&self, expr: &Expr, value_of: impl Fn(IntVar) -> Option<i64>) -> Option<i64> {
        let value_of = |var| self.owns(var).then(|| value_of(var))?;
        let (known, measures) = Default::default();
        Evaluation { model: self, value_of: &value_of, values: None, known, measures }.sum(expr).ok()
    }
}

impl Evaluation<'_> {
    fn sum(&mut self, expr: &Expr) -> Result<i64, NoValue> {
        let linear = expr.linear_part();
        let mut sum = i128::from(linear.constant().ok_or(NoValue::Unknown)?);
        let mut add = |weight: i64, value: i64| {
            sum = sum.checked_add(i128::from(weight) * i128::from(value)).ok_or(NoValue::Unknown)?;
            Ok(())
        };
        for &(weight, var) in linear.terms() {
            add(weight, (self.value_of)(var).ok_or(NoValue::Unknown)?)?;
        }
        for (weight, operation) in expr.operations() {
            let value = self.known.get(operation).copied().unwrap_or_else(|| self.apply(operation));
            self.known.insert(Arc::clone(operation), value);
            add(*weight, value?)?;
        }
        sum.try_into().map_err(|_| NoValue::Unknown)
    }

    fn all(&mut self, args: &[Expr]) -> Result<Vec<i64>, NoValue> {
        args.iter().map(|arg| self.sum(arg)).collect()
    }

    fn apply(&mut self, Operation { operator, args, .. }: &Operation) -> Result<i64, NoValue> {
        match operator {
            Operator::Function(function) => match self.all(args)?[..] {
                [_, 0] if *function != Function::Times => Err(NoValue::Undefined),
                ref pair => function.apply(pair[0], pair[1]).ok_or(NoValue::Unknown),
            },
            Operator::Abs => self.sum(&args[0])?.checked_abs().ok_or(NoValue::Unknown),
            Operator::Extremum(extreme) => extreme.of(self.all(args)?.into_iter()).ok_or(NoValue::Undefined),
            Operator::Element => {
                let index = usize::try_from(self.sum(&args[0])?).map_err(|_| NoValue::Undefined)?;
                self.sum(args[1..].get(index).ok_or(NoValue::Undefined)?)
            }
            Operator::Truth(kind) => self.truth(kind).map(i64::from).ok_or(NoValue::Unknown),
            Operator::Span => {
                let values = self.all(args)?;
                let (min, max) = values.iter().min().zip(values.iter().max()).unwrap_or((&0, &0));
                max.checked_sub(*min).and_then(|span| span.checked_add(1)).ok_or(NoValue::Unknown)
            }
            Operator::Measure(measure, node) => self.measured(measure, *node).ok_or(NoValue::Unknown),
            Operator::Elapsed(breaks) => {
                elapsed(self.sum(&args[0])?, self.sum(&args[1])?, breaks).try_into().map_err(|_| NoValue::Unknown)
            }
            Operator::TotalSetup(setups) => {
                total_setup(&Task::all_from(&self.all(args)?), setups).try_into().map_err(|_| NoValue::Unknown)
            }
            Operator::Invalid(_) => Err(NoValue::Unknown),
        }
    }

    fn measured(&mut self, measure: &Arc<Measure>, node: usize) -> Option<i64> {
        if let Some((_, values)) = self.measures.iter().find(|known| Arc::ptr_eq(&known.0, measure)) {
            return Some(values[node]);
        }
        let next: Vec<i64> = measure.routes.next.iter().map(|&var| (self.value_of)(var)).collect::<Option<_>>()?;
        Some(self.measures.push_mut((Arc::clone(measure), measure.evaluate(&next)?)).1[node])
    }

    fn truth(&mut self, kind: &Kind) -> Option<bool> {
        let mut is_known = !kind.has_reals();
        let on_constants = kind.map_leaves(&mut |leaf| {
            let mut is_defined = true;
            let leaf = leaf.map_own_exprs(|expr| {
                let value = self.sum(expr);
                is_known &= value != Err(NoValue::Unknown);
                is_defined &= value.is_ok();
                value.unwrap_or_default().into()
            });
            if is_defined { Constraint(leaf) } else { Constraint::constant(false) }
        });
        // The Booleans and the sets are left.
        let values = self.values.get_or_insert_with(|| Assignment::new(self.model));
        on_constants.0.for_each_var(|var| match (self.value_of)(var) {
            Some(value) => values.set(var, value),
            None => is_known = false,
        });
        is_known.then(|| values.truth(self.model, &on_constants.0))?
    }
}
