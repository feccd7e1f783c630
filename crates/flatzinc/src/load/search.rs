//! The annotations of the solve item.

use conche::{Branching, Counter, Operator, Options, Restarts, Schedule, ValueOrder, VarOrder};

use super::{Args, Cause, Loader, args};
use crate::syntax::{Annotation, List, Value};

/// What the annotations ask of the options.
#[derive(Clone, Debug, Default)]
pub(crate) struct SearchHints {
    restarts: Option<Restarts>,
}

impl SearchHints {
    pub(crate) fn apply(&self, options: Options) -> Options {
        self.restarts.iter().cloned().fold(options, Options::restarts)
    }
}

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
        "indomain_middle" => (ValueOrder::Middle, Operator::Assign),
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

impl Loader {
    pub(super) fn search(&mut self, annotations: List<'_>) -> Result<(), Cause> {
        let mut parts = Vec::new();
        annotations.annotations().try_for_each(|annotation| self.annotation(annotation, &mut parts))?;
        if let Some(branching) = parts.into_iter().reduce(Branching::then) {
            self.model.branch(branching);
        }
        Ok(())
    }

    fn annotation(&mut self, annotation: Annotation<'_>, parts: &mut Vec<Branching>) -> Result<(), Cause> {
        let (name, args) = (annotation.name, Args::new(&self.operands, annotation.args));
        let outcome = match name {
            "seq_search" => {
                let inner: Result<Vec<_>, _> = args.array(0, "a search", as_annotation).map(Iterator::collect);
                let Value::Array(list) = inner.and(Ok(annotation.args.get(0)))?.ok_or("it has no argument")? else {
                    return Ok(());
                };
                return list.annotations().try_for_each(|inner| self.annotation(inner, parts));
            }
            "int_search" | "bool_search" => self.int_search(annotation).map(|branching| parts.push(branching)),
            _ if name.starts_with("restart_") => restarts(name, args).map(|restarts| self.hints.restarts = restarts),
            _ => {
                self.warn(format!("the annotation `{name}` is not known, and is ignored"));
                Ok(())
            }
        };
        outcome.map_err(|cause| format!("`{name}`: {cause}"))
    }

    fn int_search(&mut self, annotation: Annotation<'_>) -> Result<Branching, Cause> {
        let operands = std::mem::take(&mut self.operands);
        let args = Args::new(&operands, annotation.args);
        let vars: Vec<_> =
            args.array(0, "an integer or a Boolean", |value| args::number(&operands, value).ok())?.collect();
        let [select, choice] =
            [1, 2].map(|place| args.scalar(place, "an annotation", as_annotation).map(|found| found.name));
        let (select, choice) = (select?, choice?);
        let variables = var_order(select).unwrap_or_else(|| {
            self.warn(format!("the variable choice `{select}` is not known; `input_order` is used"));
            VarOrder::Input
        });
        let (values, operator) = value_choice(choice).unwrap_or_else(|| {
            self.warn(format!("the value choice `{choice}` is not known; `indomain_min` is used"));
            (ValueOrder::Min, Operator::Assign)
        });
        self.operands = operands;
        Ok(Branching::with_operator(vars, variables, values, operator))
    }
}

fn restarts(name: &str, args: Args<'_>) -> Result<Option<Restarts>, Cause> {
    let scale = |place| args.constant(place).map(|scale| scale.max(1) as u64);
    let growth = |value| match value {
        Value::Float(growth) => Some(growth),
        Value::Int(growth) => Some(growth as f64),
        _ => None,
    };
    let schedule = match name {
        "restart_constant" => Schedule::constant(scale(0)?),
        "restart_linear" => Schedule::linear(scale(0)?),
        "restart_geometric" => Schedule::geometric(scale(1)?, args.scalar(0, "a float", growth)?),
        "restart_luby" => Schedule::luby(scale(0)?, 2),
        _ => return Ok(None),
    };
    Ok(Some(Restarts::new(schedule).counting(Counter::Nodes)))
}
