//! A model in the form in which it is saved, for any format that serde writes.
//!
//! The types here are the stored format, so a change to one is a change to that. They name variables by number, and
//! nest only a few levels deep. Loading goes through the same checks as posting, so no file gives a model that a
//! program could not have built.
//!
//! [`Constraint`](crate::Constraint), [`Expr`](crate::Expr) and the handles also have serde's traits by themselves. That
//! is for sending them to another process of the same version. Such bytes are trusted, and are not for keeping.

mod formulas;
mod globals;
mod names;
mod reader;
mod reals;
mod routes;
mod sending;
mod sets;
mod variables;
mod writer;

use std::collections::HashSet;
use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

pub use self::formulas::SavedSum;
use self::formulas::Step;
pub use self::names::{Names, REPRESENTATIONS, STRENGTHS, TABLE_ALGORITHMS};
pub use self::reader::Reader;
use self::variables::Ranges;
pub use self::variables::SavedVariables;
use self::writer::{Shared, Writer};
use crate::{Expr, Global, Kind, Lineage, Model, Objective};

/// What cannot be saved, or what is wrong with something saved. It displays as its place and its cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(String);

impl Refusal {
    /// One for this cause.
    pub fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }

    /// The same, with what it lies in.
    pub fn within(self, place: impl std::fmt::Display) -> Self {
        Self(format!("{place}: {self}"))
    }
}

type Result<T> = std::result::Result<T, Refusal>;

fn refuse<T>(cause: impl ToString) -> Result<T> {
    Err(Refusal::new(cause))
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A model as it is saved.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedModel {
    variables: SavedVariables,
    /// The numbers of the variables that are no outputs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    hidden: Ranges,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    groups: Vec<(String, Vec<u32>)>,
    #[serde(default, skip_serializing_if = "Shared::is_empty")]
    shared: Shared,
    constraints: Vec<SavedConstraint>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    objective: Option<SavedObjective>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedConstraint {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    role: Role,
    rule: Vec<Step>,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Role {
    #[default]
    Posted,
    /// Posted, with its text for a name.
    Described,
    /// A further part of the posted constraint at this place.
    PartOf(usize),
    Definition,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum SavedObjective {
    Integer {
        maximize: bool,
        sum: SavedSum,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        denominator: Option<NonZeroU64>,
    },
    Real {
        maximize: bool,
        variable: u32,
        step: f64,
    },
}

fn title(index: usize, name: &str) -> String {
    if name.is_empty() { format!("constraint #{index}") } else { format!("constraint {name}") }
}

impl SavedModel {
    /// Refuses a model that has a mistake, a custom constraint or a custom domain.
    pub fn of(model: &Model) -> Result<Self> {
        if let Some(error) = model.error() {
            return refuse(error);
        }
        let (mut writer, mut constraints) = (Writer::on(model), Vec::with_capacity(model.constraint_count()));
        // For each posted constraint, where it is saved. That is its own number, unless the model has been edited.
        let mut places: Vec<Option<usize>> = Vec::new();
        for (index, kind) in model.constraints().iter().enumerate() {
            let owner = model.owner(model.constraint_id(index));
            let name = owner.and_then(|owner| model.constraint_name(owner)).unwrap_or_default();
            let role = owner.map_or(Role::Definition, |owner| {
                places.resize(places.len().max(owner.index() + 1), None);
                let place = *places[owner.index()].get_or_insert(index);
                match place == index {
                    true if model.is_described(owner) => Role::Described,
                    true => Role::Posted,
                    false => Role::PartOf(place),
                }
            });
            let rule = writer.rule(kind).map_err(|refusal| refusal.within(title(index, name)))?;
            let name = if matches!(role, Role::Posted | Role::Described) { name.to_owned() } else { String::new() };
            constraints.push(SavedConstraint { name, role, rule });
        }
        let objective = model.objective().map(|objective| save_objective(&mut writer, objective)).transpose();
        let numbers = |vars: &[crate::IntVar]| vars.iter().map(|var| var.index).collect();
        let hidden = (0..).zip(model.variables()).filter(|(_, variable)| !variable.is_output).map(|entry| entry.0);
        Ok(Self {
            variables: SavedVariables::with_domains(model)?,
            hidden: variables::save_ranges(&hidden.collect()),
            groups: model.arrays().iter().map(|(name, vars)| (name.clone(), numbers(vars))).collect(),
            objective: objective.map_err(|refusal| refusal.within("the objective"))?,
            shared: writer.shared,
            constraints,
        })
    }

    /// The model, with new handles or with those of `lineage`.
    pub fn load(self, lineage: Option<&Lineage>) -> Result<Model> {
        let mut model = self.variables.load(lineage)?;
        let variables = model.without_constraints();
        let reader = Reader::on(&variables).with_shared(self.shared)?;
        for number in variables::load_ranges(&self.hidden).iter() {
            model.set_output(reader.entry(number).map_err(|refusal| refusal.within("the hidden variables"))?, false);
        }
        model.clear_arrays();
        for (name, numbers) in self.groups {
            let vars: Result<Vec<_>> = numbers.into_iter().map(|number| reader.entry(number.into())).collect();
            model.name_array(&name, vars.map_err(|refusal| refusal.within(format_args!("group {name}")))?);
        }
        model.trace_callers(false);
        for (index, SavedConstraint { name, role, rule }) in self.constraints.into_iter().enumerate() {
            post(&mut model, &reader, &name, role, rule).map_err(|refusal| refusal.within(title(index, &name)))?;
        }
        check_circuits(&model)?;
        if let Some(objective) = self.objective {
            load_objective(&mut model, &reader, objective).map_err(|refusal| refusal.within("the objective"))?;
        }
        model.trace_callers(true);
        match model.error() {
            Some(error) => refuse(error),
            None => Ok(model),
        }
    }
}

fn post(model: &mut Model, reader: &Reader<'_>, name: &str, role: Role, rule: Vec<Step>) -> Result<()> {
    let constraint = reader.rule(rule)?;
    model.validate(&constraint).map_err(Refusal::new)?;
    match role {
        Role::Posted => _ = model.post_named(name, constraint),
        Role::Described => _ = model.post_described(name, constraint),
        Role::Definition => model.add_owned(constraint, None),
        Role::PartOf(place) => {
            let earlier = (place < model.constraint_count()).then(|| model.constraint_id(place));
            if earlier.is_none_or(|id| model.owner(id) != Some(id)) {
                return refuse(format_args!("it is a part of #{place}, which is no earlier, posted constraint"));
            }
            model.add_owned(constraint, earlier);
        }
    }
    Ok(())
}

/// The propagators of a rule on routes take for granted that its successors form a circuit.
fn check_circuits(model: &Model) -> Result<()> {
    #[expect(clippy::mutable_key_type, reason = "an operation is hashed by its address")]
    let mut circuits: HashSet<&[Expr]> = HashSet::new();
    for global in model.constraints().iter().filter_map(Kind::as_global) {
        if let Global::Circuit { next } | Global::Subcircuit { next } = global {
            circuits.insert(next);
        }
    }
    for (index, kind) in model.constraints().iter().enumerate() {
        let mut has_circuit = true;
        kind.walk(|part| has_circuit &= part.as_routed().is_none_or(|rule| circuits.contains(&*rule.next)));
        if !has_circuit {
            return refuse(format_args!("constraint #{index}: the successors of its routes are in no circuit"));
        }
    }
    Ok(())
}

fn save_objective(writer: &mut Writer<'_>, objective: &Objective) -> Result<SavedObjective> {
    let maximize = objective.is_maximized();
    if let Some((real, step)) = objective.real().zip(objective.real_step()) {
        return Ok(SavedObjective::Real { maximize, variable: real.codes.index, step });
    }
    let sum = writer.sum(objective.expr());
    writer.outcome(SavedObjective::Integer { maximize, sum, denominator: objective.denominator() })
}

fn load_objective(model: &mut Model, reader: &Reader<'_>, objective: SavedObjective) -> Result<()> {
    match objective {
        SavedObjective::Real { maximize: true, variable, step } => model.maximize_real(reader.real(variable)?, step),
        SavedObjective::Real { variable, step, .. } => model.minimize_real(reader.real(variable)?, step),
        SavedObjective::Integer { maximize, sum, denominator } => {
            let sum = reader.sum(&sum)?;
            let objective = if maximize { Objective::maximize(sum) } else { Objective::minimize(sum) };
            model.optimize(match denominator {
                Some(denominator) => objective.divided_by(denominator),
                None => objective,
            });
        }
    }
    Ok(())
}
