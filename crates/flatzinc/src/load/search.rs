//! The annotations of the solve item.

use conche::search::lns::{RandomNeighborhood, Shape};
use conche::search::strategy::Measured;
use conche::{Branching, Expr, Neighborhood, Operator, RealView, Schedule, SetVar, ValueOrder, VarOrder};

use super::{Args, Cause, Loader, Operand, args, floats, int_set};
use crate::syntax::{Annotation, List, Value};

fn var_order(name: &str) -> Option<VarOrder> {
    Some(match name {
        "input_order" => VarOrder::Input,
        "first_fail" => VarOrder::FirstFail,
        "anti_first_fail" => VarOrder::AntiFirstFail,
        "smallest" => VarOrder::Smallest,
        "largest" => VarOrder::Largest,
        "occurrence" => VarOrder::Occurrence,
        "most_constrained" => VarOrder::MostConstrained,
        "max_regret" => VarOrder::MaxRegret,
        "dom_w_deg" => VarOrder::DomWDeg,
        _ => return None,
    })
}

fn value_choice(name: &str) -> Option<(ValueOrder, Operator)> {
    Some(match name {
        "indomain_min" | "indomain" => (ValueOrder::Min, Operator::Assign),
        "indomain_max" => (ValueOrder::Max, Operator::Assign),
        "indomain_middle" => (ValueOrder::NearestMean, Operator::Assign),
        "indomain_median" => (ValueOrder::Median, Operator::Assign),
        "indomain_random" => (ValueOrder::Random, Operator::Assign),
        "indomain_split" => (ValueOrder::Middle, Operator::Split),
        "indomain_reverse_split" => (ValueOrder::Middle, Operator::ReverseSplit),
        "indomain_split_random" => (ValueOrder::Middle, Operator::RandomSplit),
        "indomain_interval" => (ValueOrder::FirstRangeEnd, Operator::Split),
        "outdomain_min" => (ValueOrder::Min, Operator::Exclude),
        "outdomain_max" => (ValueOrder::Max, Operator::Exclude),
        "outdomain_median" => (ValueOrder::Median, Operator::Exclude),
        "outdomain_random" => (ValueOrder::Random, Operator::Exclude),
        _ => return None,
    })
}

fn as_annotation(value: Value<'_>) -> Option<Annotation<'_>> {
    if let Value::Annotation(annotation) = value { Some(annotation) } else { None }
}

/// The names of the variable choice at `place`, and of the value choice that follows it.
fn choices(annotation: Annotation<'_>, place: usize) -> Result<(&str, &str), Cause> {
    let name = |place| Args::new(&[], annotation.args).scalar(place, "an annotation", as_annotation);
    Ok((name(place)?.name, name(place + 1)?.name))
}

impl Loader {
    pub(super) fn search(&mut self, annotations: List<'_>) -> Result<(), Cause> {
        let mut parts = Vec::new();
        // The order of the annotations means nothing, and a start that came after the search would never be tried.
        let (starts, others): (Vec<_>, Vec<_>) = annotations
            .annotations()
            .partition(|annotation| annotation.name.starts_with("warm_start") || annotation.name.starts_with("relax_"));
        starts.into_iter().chain(others).try_for_each(|annotation| self.annotation(annotation, &mut parts))?;
        if let Some(branching) = parts.into_iter().reduce(Branching::then) {
            self.model.branch(branching);
        }
        Ok(())
    }

    fn annotation(&mut self, annotation: Annotation<'_>, parts: &mut Vec<Branching>) -> Result<(), Cause> {
        let (name, args) = (annotation.name, Args::new(&self.operands, annotation.args));
        let outcome = match name {
            "seq_search" | "warm_start_array" => {
                let mut searches = Args::new(&[], annotation.args).array(0, "a search", as_annotation)?;
                return searches.try_for_each(|inner| self.annotation(inner, parts));
            }
            "int_search" | "bool_search" => self.int_search(annotation).map(|branching| parts.push(branching)),
            "set_search" => self.set_search(annotation).map(|branching| parts.push(branching)),
            "float_search" => self.float_search(annotation).map(|branching| parts.push(branching)),
            "warm_start" => self.warm_start(annotation, 1).map(|hints| parts.extend(hints)),
            "relax_and_reconstruct" => self.relax_and_reconstruct(annotation).map(|hints| parts.extend(hints)),
            "engine" => {
                let text = |value| if let Value::String(text) = value { Some(text.to_owned()) } else { None };
                args.scalar(0, "a string", text).map(|text| self.hints.engine = Some(text))
            }
            // The first is read with the objective, and the compiler has turned the second into constraints.
            "goal_hierarchy" | "on_restart" => Ok(()),
            "restart_none" => {
                self.hints.restarts = None;
                Ok(())
            }
            "restart_constant" | "restart_linear" | "restart_geometric" | "restart_luby" => {
                restarts(name, args).map(|schedule| self.hints.restarts = Some(schedule))
            }
            _ => {
                self.warn_of_unknown(name);
                Ok(())
            }
        };
        outcome.map_err(|cause| format!("`{name}`: {cause}"))
    }

    /// The first argument: variables and constants.
    fn variables(&self, annotation: Annotation<'_>) -> Result<Vec<Expr>, Cause> {
        let read = |value| args::number(&self.operands, value).ok();
        Ok(Args::new(&self.operands, annotation.args).array(0, "an integer or a Boolean", read)?.collect())
    }

    /// Hints for the variables of the first argument, from the values at `place`.
    fn warm_start(&mut self, annotation: Annotation<'_>, place: usize) -> Result<Option<Branching>, Cause> {
        let args = Args::new(&self.operands, annotation.args);
        let values: Vec<Value<'_>> = args.array(place, "a value", Some)?.collect();
        let Some(first) = values.first() else { return Ok(None) };
        if let Value::IntSet(_) = first {
            let hints = self.set_variables(annotation)?.into_iter().zip(values).filter_map(|hint| match hint {
                (Some(set), Value::IntSet(ranges)) => Some((set, int_set(ranges))),
                _ => None,
            });
            return Ok(Some(Branching::set_hints(&self.model, hints)));
        }
        let reals = args.array(0, "a variable", Some)?.zip(&values).filter_map(|hint| match hint {
            (Value::Var(var), &value) if let Operand::Real(real) = self.operands[var.index()] => {
                Some((real.codes(), RealView::code(floats::constant(value)?)))
            }
            _ => None,
        });
        let reals: Vec<_> = reals.collect();
        if !reals.is_empty() || matches!(first, Value::Float(_)) {
            return Ok(Some(Branching::hints(reals)));
        }
        let constant = |value: &Value<'_>| match *value {
            Value::Int(value) => Some(value),
            Value::Bool(value) => Some(i64::from(value)),
            _ => None,
        };
        let Some(values) = values.iter().map(constant).collect::<Option<Vec<i64>>>() else {
            self.warn("a warm start whose values are not constants is ignored".into());
            return Ok(None);
        };
        Ok(Some(Branching::hints(self.variables(annotation)?.into_iter().zip(values))))
    }

    /// Notes the neighbourhood, and returns the first solution that a third argument suggests.
    fn relax_and_reconstruct(&mut self, annotation: Annotation<'_>) -> Result<Option<Branching>, Cause> {
        let freed = 1.0 - Args::new(&self.operands, annotation.args).constant(1)? as f64 / 100.0;
        let neighborhood =
            Neighborhood::custom(move |views| RandomNeighborhood::new(views, Shape::Random).freeing(freed));
        self.hints.neighborhoods.push(neighborhood.over(self.variables(annotation)?));
        if annotation.args.len() > 2 { self.warm_start(annotation, 2) } else { Ok(None) }
    }

    /// The first argument: set variables, and nothing for each constant.
    fn set_variables(&self, annotation: Annotation<'_>) -> Result<Vec<Option<SetVar>>, Cause> {
        let read = |value| match value {
            Value::Var(var) if let Operand::Set(set) = self.operands[var.index()] => Some(Some(set)),
            Value::IntSet(_) => Some(None),
            _ => None,
        };
        Ok(Args::new(&self.operands, annotation.args).array(0, "a set of integers", read)?.collect())
    }

    fn set_search(&mut self, annotation: Annotation<'_>) -> Result<Branching, Cause> {
        let (sets, (select, choice)) = (self.set_variables(annotation)?, choices(annotation, 1)?);
        let (variables, (values, operator)) = var_order(select).zip(value_choice(choice)).unwrap_or_else(|| {
            self.warn(format!("`{select}` with `{choice}` is not known for sets; `input_order, indomain_min` is used"));
            (VarOrder::Input, (ValueOrder::Min, Operator::Assign))
        });
        Ok(Branching::sets(&self.model, sets.into_iter().flatten(), variables, values, operator))
    }

    fn float_search(&mut self, annotation: Annotation<'_>) -> Result<Branching, Cause> {
        let read = |value| match value {
            Value::Var(var) if let Operand::Real(real) = self.operands[var.index()] => Some(Some(real)),
            _ => floats::constant(value).map(|_| None),
        };
        let args = Args::new(&[], annotation.args);
        let reals: Vec<_> = args.array(0, "a float", read)?.flatten().collect();
        let precision = args.scalar(1, "a float constant", floats::constant)?;
        reals.iter().for_each(|&real| self.model.set_precision(real, precision));
        let (select, choice) = choices(annotation, 2)?;
        let (variables, (values, operator)) = var_order(select).zip(value_choice(choice)).unwrap_or_else(|| {
            self.warn(format!(
                "`{select}` with `{choice}` is not known for floats; `input_order, indomain_split` is used"
            ));
            (VarOrder::Input, (ValueOrder::Middle, Operator::Split))
        });
        let operator =
            if (values, operator) == (ValueOrder::Max, Operator::Assign) { Operator::ReverseSplit } else { operator };
        Ok(Branching::reals(&self.model, reals, variables, operator))
    }

    fn int_search(&mut self, annotation: Annotation<'_>) -> Result<Branching, Cause> {
        let (vars, (select, choice)) = (self.variables(annotation)?, choices(annotation, 1)?);
        let (values, operator) = value_choice(choice).unwrap_or_else(|| {
            self.warn(format!("the value choice `{choice}` is not known; `indomain_min` is used"));
            (ValueOrder::Min, Operator::Assign)
        });
        if select == "impact" {
            return Ok(Branching::custom(vars, move |views| Measured::by_impact(views).values(values, operator)));
        }
        let variables = var_order(select).unwrap_or_else(|| {
            self.warn(format!("the variable choice `{select}` is not known; `input_order` is used"));
            VarOrder::Input
        });
        Ok(Branching::with_operator(vars, variables, values, operator))
    }
}

fn restarts(name: &str, args: Args<'_>) -> Result<Schedule, Cause> {
    let scale = |place| args.constant(place).map(|scale| scale.max(1) as u64);
    Ok(match name {
        "restart_constant" => Schedule::constant(scale(0)?),
        "restart_linear" => Schedule::linear(scale(0)?),
        "restart_geometric" => Schedule::geometric(scale(1)?, args.scalar(0, "a float", floats::constant)?),
        _ => Schedule::luby(scale(0)?, 2),
    })
}
