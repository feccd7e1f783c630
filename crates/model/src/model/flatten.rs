//! Flattening: each part of an expression that is not linear gets a hidden variable, and a constraint that defines it.
//!
//! A definition is total, so that it may stay whatever becomes of the constraint that asked for it. Where an operation
//! is undefined, its variable takes a harmless value and a Boolean says so. That makes the nearest comparison or global
//! constraint false, which is the relational semantics of Frisch and Stuckey.

use std::collections::HashMap;
use std::sync::Arc;

use super::Model;
use super::range::Range;
use crate::constraints::{abs, element, maximum, minimum};
use crate::formula::{Measure, Operation, Operator, Task};
use crate::{BadArgument, BoolVar, Constraint, Expr, Extreme, Fault, Function, Global, IntVar, Kind, Subject};

/// What each operation and each measure has become.
#[derive(Clone, Debug, Default)]
pub(super) struct Flattened {
    operations: HashMap<Arc<Operation>, Flat>,
    pub(super) measures: Vec<(Arc<Measure>, Vec<IntVar>)>,
}

/// A linear expression, which stands for another wherever its conditions are true.
#[derive(Clone, Debug)]
pub(super) struct Flat {
    value: Expr,
    conditions: Vec<BoolVar>,
}

impl Model {
    /// Makes a variable that equals `value`, with the bounds that follow from it. Unlike the expression, it is printed
    /// with a solution and can be branched on. Solutions in which `value` is undefined are ruled out.
    #[track_caller]
    pub fn define(&mut self, name: &str, value: impl Into<Expr>) -> IntVar {
        let value = value.into();
        let flat = self.flat(&value).and_then(|flat| Ok((self.range(&flat.value)?.bounds()?, flat)));
        let (bounds, flat) = flat.unwrap_or_else(|fault| {
            self.refuse(Subject::Variable(name.into()), fault);
            ((0, 0), Flat { value: Expr::default(), conditions: Vec::new() })
        });
        let var = self.declare(name, bounds, None);
        self.add_owned(var.eq(flat.value), None);
        if !flat.conditions.is_empty() {
            self.post(Constraint::all(flat.conditions));
        }
        var
    }

    /// A constraint that says the same with linear expressions. It adds the definitions that this needs.
    #[track_caller]
    pub fn flatten(&mut self, constraint: Constraint) -> Result<Constraint, Fault> {
        if self.validate(&constraint).is_ok() { Ok(constraint) } else { self.flat_whole(&constraint.0) }
    }

    /// A linear expression with the same value, which must be defined for all the declared values. It adds the
    /// definitions that this needs.
    #[track_caller]
    pub fn flatten_expr(&mut self, expr: Expr) -> Result<Expr, Fault> {
        let flat = self.flat(&expr)?;
        if flat.conditions.is_empty() { Ok(flat.value) } else { Err(Fault::Undefined) }
    }

    /// Adds a constraint that can always be satisfied, and that belongs to the interval or the machine called `name`.
    #[track_caller]
    pub(crate) fn add_definition(&mut self, name: &str, constraint: Constraint) {
        match self.flatten(constraint) {
            Ok(flat) => self.add_owned(flat, None),
            Err(fault) => self.refuse(Subject::Interval(name.into()), fault),
        }
    }

    /// Whether a sound linear expression can be below 0, as far as the declared bounds tell.
    pub(crate) fn may_be_negative(&self, expr: &Expr) -> bool {
        self.range(expr).is_ok_and(|range| range.min < 0)
    }

    fn flat_whole(&mut self, kind: &Kind) -> Result<Constraint, Fault> {
        let whole = self.flat_parts(kind)?.joined();
        self.validate(&whole).map(|()| whole)
    }

    /// The flat form of `kind`, which may have [parts](Kind::Parts) at its top.
    pub(super) fn flat_parts(&mut self, kind: &Kind) -> Result<Constraint, Fault> {
        let mut outcome = Ok(());
        let flat = kind.map_leaves(&mut |leaf| {
            let mut conditions = Vec::new();
            let leaf = Constraint(leaf.map_own_exprs(|expr| match self.flat(expr) {
                Ok(flat) => {
                    conditions.extend(flat.conditions);
                    flat.value
                }
                Err(fault) => {
                    outcome = Err(fault);
                    Expr::default()
                }
            }));
            if conditions.is_empty() { leaf } else { Constraint::parts([leaf, Constraint::all(conditions)]) }
        });
        outcome?;
        let parts = flat.split();
        parts.iter().try_for_each(|part| self.validate(part))?;
        Ok(match <[Constraint; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Constraint::parts(parts),
        })
    }

    fn flat(&mut self, expr: &Expr) -> Result<Flat, Fault> {
        let mut sum = Flat { value: expr.linear_part(), conditions: Vec::new() };
        if !sum.value.vars().all(|var| self.owns(var)) {
            return Err(Fault::Foreign);
        }
        for (weight, operation) in expr.operations() {
            if !self.flattened.operations.contains_key(operation) {
                let flat = self.flat_operation(operation)?;
                Arc::make_mut(&mut self.flattened).operations.insert(Arc::clone(operation), flat);
            }
            let flat = &self.flattened.operations[operation];
            sum.value += flat.value.clone() * *weight;
            sum.conditions.extend(&flat.conditions);
        }
        sum.value.fault().map_or(Ok(sum), Err)
    }

    fn flat_operation(&mut self, operation: &Operation) -> Result<Flat, Fault> {
        let mut args = Vec::with_capacity(operation.args.len());
        for arg in &operation.args {
            args.push(self.flat(arg)?);
        }
        let mut conditions = Vec::new();
        let value = match &operation.operator {
            Operator::Truth(kind) => self.flat_whole(kind).map(|whole| self.truth(whole).into()),
            Operator::Element => self.element(args, &mut conditions),
            operator => {
                conditions.extend(args.iter().flat_map(|arg| &arg.conditions));
                self.apply(operator, args.into_iter().map(|arg| arg.value).collect(), &mut conditions)
            }
        }?;
        // One condition stands for all, or else their number could double with each level of sharing.
        if conditions.len() > 1 {
            conditions = vec![self.truth(Constraint::all(conditions))];
        }
        Ok(Flat { value, conditions })
    }

    fn apply(&mut self, operator: &Operator, args: Vec<Expr>, conditions: &mut Vec<BoolVar>) -> Result<Expr, Fault> {
        let ranges = args.iter().map(|arg| self.range(arg)).collect::<Result<Vec<Range>, _>>()?;
        match operator {
            &Operator::Function(function) => {
                let (x, mut y) = (args[0].clone(), args[1].clone());
                let mut divisor = ranges[1];
                if function != Function::Times && divisor.contains(0) {
                    let is_zero = self.truth(y.clone().eq(0));
                    conditions.push(!is_zero);
                    y += is_zero;
                    divisor.max = divisor.max.max(1);
                }
                let range = match function {
                    Function::Div => ranges[0].over(divisor),
                    Function::Modulo => ranges[0].remainder(divisor),
                    Function::Pow => unreachable!("an expression writes a power as products"),
                    Function::Times if x.terms().len() == 1 && x == y => ranges[0].abs().times(ranges[0].abs()),
                    Function::Times => ranges[0].times(ranges[1]),
                };
                self.hidden(range, |result| Constraint::global(Global::Function { function, x, y, result }))
            }
            Operator::Abs => self.hidden(ranges[0].abs(), |result| abs(&args[0], result)),
            &Operator::Extremum(extreme) => self.extremum(extreme, args),
            Operator::Span => match ranges.into_iter().reduce(Range::hull) {
                Some(all) if !all.is_bounded() => Err(BadArgument::UnboundedTimes.into()),
                all => {
                    Ok(i64::try_from(all.map_or(0, |all| all.max - all.min) + 1).map_err(|_| Fault::TooLarge)?.into())
                }
            },
            Operator::Measure(measure, node) => self.measured(measure, *node).map(Expr::from),
            Operator::Elapsed(breaks) => {
                let (start, work, breaks) = (args[0].clone(), args[1].clone(), breaks.clone());
                let mut range = Range { min: ranges[1].min.max(0), max: ranges[1].max };
                if let Ok(most) = i64::try_from(range.max) {
                    range.max = breaks.longest_elapsed(most);
                }
                self.hidden(range, |result| Constraint::global(Global::Elapsed { start, work, result, breaks }))
            }
            Operator::TotalSetup(setups) => {
                let (tasks, setups) = (Task::all_from(&args), Arc::clone(setups));
                let range = Range { min: 0, max: i128::from(setups.range().1) * tasks.len().saturating_sub(1) as i128 };
                self.hidden(range, |total| Constraint::global(Global::TotalSetup { total, tasks, setups }))
            }
            Operator::Invalid(fault) => Err(fault.clone()),
            Operator::Element | Operator::Truth(_) => unreachable!("their arguments need not all be defined"),
        }
    }

    fn extremum(&mut self, extreme: Extreme, xs: Vec<Expr>) -> Result<Expr, Fault> {
        let first = self.range(&xs[0])?;
        let range = xs.iter().try_fold(first, |range, x| self.range(x).map(|next| range.extremum(extreme, next)))?;
        self.hidden(range, |result| if extreme == Extreme::Min { minimum(xs, result) } else { maximum(xs, result) })
    }

    /// The first of `args` is the index. Only the entry that it chooses has to be defined.
    fn element(&mut self, mut args: Vec<Flat>, conditions: &mut Vec<BoolVar>) -> Result<Expr, Fault> {
        let Flat { value: mut index, conditions: own } = args.remove(0);
        conditions.extend(own);
        let (range, last) = (self.range(&index)?, args.len() as i64 - 1);
        if range.min < 0 {
            conditions.push(self.truth(index.clone().ge(0)));
            index = self.extremum(Extreme::Max, vec![index, 0.into()])?;
        }
        if range.max > last.into() {
            conditions.push(self.truth(index.clone().le(last)));
            index = self.extremum(Extreme::Min, vec![index, last.into()])?;
        }
        for (entry, place) in args.iter().zip(0..).filter(|(entry, _)| !entry.conditions.is_empty()) {
            conditions.push(self.truth(index.clone().eq(place).implies(Constraint::all(&entry.conditions))));
        }
        let first = self.range(&args[0].value)?;
        let range =
            args.iter().try_fold(first, |range, entry| self.range(&entry.value).map(|next| range.hull(next)))?;
        self.hidden(range, |result| element(index, args.into_iter().map(|entry| entry.value), result))
    }

    fn hidden(&mut self, range: Range, definition: impl FnOnce(Expr) -> Constraint) -> Result<Expr, Fault> {
        let var = self.declare("", range.bounds()?, None);
        self.set_output(var, false);
        self.add_owned(definition(var.into()), None);
        Ok(var.into())
    }

    /// A Boolean that is true exactly when a sound, flat constraint holds.
    fn truth(&mut self, constraint: Constraint) -> BoolVar {
        constraint.0.as_bool().unwrap_or_else(|| {
            let holds = self.bool("");
            self.set_output(holds, false);
            self.add_owned(holds.iff(constraint), None);
            holds
        })
    }
}
