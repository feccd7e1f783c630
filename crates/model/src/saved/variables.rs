//! The declarations of a saved model or solution.

use conche_domain::{IntSet, Number};
use conche_engine::Representation;
use serde::{Deserialize, Serialize};

use super::names::Word;
use super::reals::SavedNumber;
use super::{REPRESENTATIONS, Result, refuse};
use crate::{Lineage, MAX_SET_SIZE, Model, RealVar, Role};

/// Each element of a set repeats the name of the set, so a short file could otherwise fill the memory.
const MOST_BYTES_OF_MEMBERS: u64 = 1 << 29;

/// A set of integers, as its first and last value of each range. `None` is an open end.
pub(super) type Ranges = Vec<(Option<i64>, Option<i64>)>;

pub(super) fn save_range((first, last): (i64, i64)) -> (Option<i64>, Option<i64>) {
    ((first != i64::MIN).then_some(first), (last != i64::MAX).then_some(last))
}

pub(super) fn load_range((first, last): (Option<i64>, Option<i64>)) -> (i64, i64) {
    (first.unwrap_or(i64::MIN), last.unwrap_or(i64::MAX))
}

pub(super) fn save_ranges(set: &IntSet) -> Ranges {
    set.ranges().iter().copied().map(save_range).collect()
}

pub(super) fn load_ranges(ranges: &Ranges) -> IntSet {
    IntSet::from_ranges(ranges.iter().copied().map(load_range))
}

/// The variables of a model as they are saved, in their order.
#[derive(Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct SavedVariables(Vec<SavedVariable>);

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum SavedVariable {
    Int {
        #[serde(default, skip_serializing_if = "String::is_empty")]
        name: String,
        values: Ranges,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        representation: Option<Word>,
    },
    Set {
        #[serde(default, skip_serializing_if = "String::is_empty")]
        name: String,
        elements: Ranges,
    },
    Real {
        #[serde(default, skip_serializing_if = "String::is_empty")]
        name: String,
        lower: Option<SavedNumber>,
        upper: Option<SavedNumber>,
        precision: f64,
    },
}

impl SavedVariables {
    /// Those of `model`. A custom domain is left out, since it has no bearing on the values.
    pub fn of(model: &Model) -> Result<Self> {
        let (mut saved, mut sets) = (Vec::new(), model.declared_sets().iter().peekable());
        for (index, variable) in model.variables().iter().enumerate() {
            let var = model.var(index);
            let name = model.name(var).unwrap_or_default().to_owned();
            match variable.role {
                Role::Int => {
                    let chosen = (variable.representation != Representation::Auto).then_some(variable.representation);
                    let representation = chosen.map(|it| REPRESENTATIONS.word(it)).transpose()?;
                    saved.push(SavedVariable::Int { name, values: save_ranges(&variable.domain()), representation });
                }
                Role::Real => saved.push(save_real(model, name, RealVar { codes: var })?),
                Role::Set => {
                    if let Some(set) = sets.next_if(|set| set.var.size == var) {
                        saved.push(SavedVariable::Set { name: set.name.clone(), elements: save_ranges(&set.envelope) });
                    }
                }
            }
        }
        let saved = Self(saved);
        saved.count().map(|_| saved)
    }

    /// Like [`of`](Self::of), for a model that is to be solved in the same way.
    pub(super) fn with_domains(model: &Model) -> Result<Self> {
        match model.variables().iter().position(|variable| variable.custom.is_some()) {
            Some(index) => {
                let name = model.name(model.var(index)).unwrap_or("without a name");
                refuse(format_args!("variable {name}: it has a custom domain, which is code"))
            }
            None => Self::of(model),
        }
    }

    /// How many numbers they take.
    fn count(&self) -> Result<usize> {
        let (mut count, mut bytes) = (self.0.len(), 0);
        for variable in &self.0 {
            if let SavedVariable::Set { name, elements } = variable {
                let size = load_ranges(elements).size().min(MAX_SET_SIZE);
                count += size as usize;
                bytes += size * name.len() as u64;
            }
            if bytes > MOST_BYTES_OF_MEMBERS {
                return refuse("the names of the sets are too long for so many elements");
            }
        }
        Ok(count)
    }

    /// A model that has just these variables, with new handles or with those of `lineage`.
    pub fn load(self, lineage: Option<&Lineage>) -> Result<Model> {
        let count = self.count()?;
        let mut model = lineage.map_or_else(Model::new, |lineage| Model::reviving(lineage, count));
        for variable in self.0 {
            match variable {
                SavedVariable::Int { name, values, representation } => {
                    let var = model.int(&name, load_ranges(&values));
                    if let Some(word) = representation {
                        model.set_representation(var, REPRESENTATIONS.case(&word)?);
                    }
                }
                SavedVariable::Set { name, elements } => _ = model.set(&name, load_ranges(&elements)),
                SavedVariable::Real { name, lower, upper, precision } => {
                    let end =
                        |bound: Option<SavedNumber>, open: f64| bound.map_or(Number::new(open), SavedNumber::load);
                    let var = model.real_between(&name, [end(lower, f64::NEG_INFINITY), end(upper, f64::INFINITY)]);
                    model.set_precision(var, precision);
                }
            }
            if let Some(error) = model.error() {
                return refuse(error);
            }
        }
        Ok(model)
    }
}

fn save_real(model: &Model, name: String, var: RealVar) -> Result<SavedVariable> {
    let (min, max) = model.variables()[var.codes.index()].bounds;
    let range = if min > max { [1.0, 0.0].map(Number::new) } else { model.real_range(var) };
    let [lower, upper] = range.map(|bound| bound.nearest().is_finite().then(|| SavedNumber::of(bound)).transpose());
    Ok(SavedVariable::Real { name, lower: lower?, upper: upper?, precision: model.precision(var) })
}
