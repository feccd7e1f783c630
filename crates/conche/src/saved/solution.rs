//! A solution as it is saved, and its values on the variables of another model.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use conche_model::saved::{Refusal, SavedVariables};
use conche_model::{Lineage, Model, Role};
use conche_reals::Enclosure;
use serde::{Deserialize, Serialize};

use crate::solution::Layout;
use crate::{IntSet, IntVar, RealInterval, RealVar, SetVar, Solution};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedSolution {
    variables: SavedVariables,
    /// One for each variable, unless that is not recorded.
    values: Vec<Option<Value>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    objective: Option<i64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bound: Option<i64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    real_objective: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    real_bound: Option<f64>,
    #[serde(default)]
    seconds: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields, expecting = "an integer, a list of ranges, or a real's point and interval")]
enum Value {
    Int(i64),
    Set(Vec<(i64, i64)>),
    /// An end of the interval is missing if it is infinite.
    Real {
        point: f64,
        lower: Option<f64>,
        upper: Option<f64>,
    },
}

/// A variable as it was declared.
#[derive(Clone, Copy)]
enum Declared {
    Int(IntVar),
    Set(SetVar),
    Real(RealVar),
}

/// Each with its name, in the order of the model.
fn declared(model: &Model) -> Vec<(&str, Declared)> {
    let (mut sets, mut reals) = (model.declared_sets().iter().peekable(), model.declared_reals());
    let declare = |index: usize| {
        let var = model.var(index);
        let name = model.name(var).unwrap_or_default();
        match model.variables()[index].role {
            Role::Set => sets.next_if(|set| set.var.size() == var).map(|set| (&*set.name, Declared::Set(set.var))),
            Role::Real => reals.next().map(|real| (name, Declared::Real(real))),
            _ => Some((name, Declared::Int(var))),
        }
    };
    (0..model.var_count()).filter_map(declare).collect()
}

fn value_of(solution: &Solution, variable: Declared) -> Option<Value> {
    Some(match variable {
        Declared::Int(var) => Value::Int(solution.get(var)?),
        Declared::Set(set) => Value::Set(solution.set(set)?.ranges().to_vec()),
        Declared::Real(real) => {
            let Enclosure { point, interval, .. } = solution.enclosure(real)?;
            let [lower, upper] = [interval.lower(), interval.upper()].map(|end| end.is_finite().then_some(end));
            Value::Real { point, lower, upper }
        }
    })
}

fn is_in_domain(model: &Model, variable: Declared, value: &Value) -> bool {
    match (variable, value) {
        (Declared::Int(var), &Value::Int(value)) => model.variables()[var.index()].domain().contains(value),
        (Declared::Real(real), &Value::Real { point, .. }) => model.real_floats(real).contains(point),
        _ => true,
    }
}

/// Values for some variables of a model, which are put together one by one.
struct Assembly<'a> {
    model: &'a Model,
    words: Vec<(IntVar, i64)>,
    reals: Vec<Enclosure>,
}

impl<'a> Assembly<'a> {
    fn new(model: &'a Model) -> Self {
        let unknown = Enclosure::around(0.0, RealInterval::ENTIRE);
        Self { model, words: Vec::new(), reals: vec![unknown; model.declared_reals().len()] }
    }

    /// Tells whether `variable` can have `value` at all.
    fn record(&mut self, variable: Declared, value: Value) -> bool {
        match (variable, value) {
            (Declared::Int(var), Value::Int(value)) => self.words.push((var, value)),
            (Declared::Set(set), Value::Set(ranges)) => {
                let elements = IntSet::from_ranges(ranges);
                let Some(envelope) = self.model.envelope(set).filter(|it| it.intersection(&elements) == elements)
                else {
                    return false;
                };
                self.words.push((set.size(), elements.size() as i64));
                self.words.extend(set.members().zip(envelope.iter().map(|element| elements.contains(element).into())));
            }
            (Declared::Real(real), Value::Real { point, lower, upper }) => {
                let (lower, upper) = (lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY));
                let Some(place) = self.model.place_of_real(real).filter(|_| (lower..=upper).contains(&point)) else {
                    return false;
                };
                self.reals[place] = Enclosure::around(point, RealInterval::new(lower, upper));
                self.words.push((real.codes(), point.to_bits() as i64));
            }
            _ => return false,
        }
        true
    }

    /// A solution with no objective.
    fn finish(self, time: Duration) -> Solution {
        let (vars, values): (Vec<IntVar>, Vec<i64>) = self.words.into_iter().unzip();
        let (objective, bound, real_objective, real_bound) = Default::default();
        let (layout, values, reals) = (Arc::new(Layout::new(self.model, vars)), values.into(), self.reals.into());
        Solution { layout, values, reals, objective, bound, real_objective, real_bound, time }
    }
}

impl SavedSolution {
    pub(super) fn of(solution: &Solution) -> Result<Self, Refusal> {
        let model = solution.variables();
        Ok(Self {
            variables: SavedVariables::of(model)?,
            values: declared(model).into_iter().map(|(_, variable)| value_of(solution, variable)).collect(),
            objective: solution.objective,
            bound: solution.bound,
            real_objective: solution.real_objective,
            real_bound: solution.real_bound,
            seconds: solution.time.as_secs_f64(),
        })
    }

    /// The solution on variables of its own, which have new handles or those of `lineage`.
    pub(super) fn load(self, lineage: Option<&Lineage>) -> Result<Solution, Refusal> {
        let Self { variables, values, objective, bound, real_objective, real_bound, seconds } = self;
        let model = variables.load(lineage)?;
        let (variables, mut assembly) = (declared(&model), Assembly::new(&model));
        if variables.len() != values.len() {
            return Err(Refusal::new(format_args!("it has {} variables but {} values", variables.len(), values.len())));
        }
        for (place, ((name, variable), value)) in variables.into_iter().zip(values).enumerate() {
            if value.is_some_and(|value| !is_in_domain(&model, variable, &value) || !assembly.record(variable, value)) {
                return Err(Refusal::new(format_args!("value #{place} does not suit its variable `{name}`")));
            }
        }
        let time = Duration::try_from_secs_f64(seconds).map_err(|error| Refusal::new(error).within("its seconds"))?;
        Ok(Solution { objective, bound, real_objective, real_bound, ..assembly.finish(time) })
    }
}

/// The values of `solution`, on the variables of `model` that match its own.
///
/// Variables match by name, and several of one name match in their order if both models have as many. Those without a
/// name match by their places, if one list of variables begins with the other.
pub(super) fn moved(solution: &Solution, model: &Model) -> Result<Solution, Refusal> {
    let (old, new) = (declared(solution.variables()), declared(model));
    let is_alike = |(a, b): (&(&str, Declared), &(&str, Declared))| {
        a.0 == b.0 && std::mem::discriminant(&a.1) == std::mem::discriminant(&b.1)
    };
    let mut namesakes: HashMap<&str, [Vec<Declared>; 2]> = HashMap::new();
    for (side, variables) in [&old, &new].into_iter().enumerate() {
        variables.iter().for_each(|&(name, variable)| namesakes.entry(name).or_default()[side].push(variable));
    }
    let is_shifted = |(name, [old, new]): (&&str, &[Vec<Declared>; 2])| {
        !name.is_empty() && old.len() != new.len() && old.len().min(new.len()) > 0
    };
    let mut pairs: Vec<(Declared, Declared)> = Vec::new();
    if old.iter().zip(&new).all(is_alike) && !namesakes.iter().any(is_shifted) {
        pairs.extend(old.iter().zip(&new).map(|(old, new)| (old.1, new.1)));
    } else {
        for (name, _) in new.iter().filter(|(name, _)| !name.is_empty()) {
            let [old, new] = namesakes.remove(name).filter(|[old, new]| old.len() == new.len()).unwrap_or_default();
            pairs.extend(old.into_iter().zip(new));
        }
    }
    let mut assembly = Assembly::new(model);
    for (old, new) in pairs {
        if let Some(value) = value_of(solution, old).filter(|value| is_in_domain(model, new, value)) {
            assembly.record(new, value);
        }
    }
    if assembly.words.is_empty() && !solution.values.is_empty() {
        return Err(Refusal::new("none of its variables is one of the model, by its name and its kind"));
    }
    let Solution { objective, bound, real_objective, real_bound, .. } = *solution;
    Ok(Solution { objective, bound, real_objective, real_bound, ..assembly.finish(solution.time) })
}
