//! Tasks that run on one of several machines: the tasks of those machines that share a start.

use std::collections::BTreeMap;

use conche_model::constraints::Task;
use conche_model::{Assignment, BoolVar, IntVar, Kind, Model};
use rustc_hash::FxHashSet;

use super::Resource;
use crate::{Definitions, Fact, Implications, Sum};

/// The Boolean that makes `task` present, if it has one.
pub fn presence(model: &Model, task: &Task) -> Option<BoolVar> {
    let Sum { terms, constant } = Sum::of(model, &task.present)?;
    match (&terms[..], constant) {
        (&[(1, var)], 0) => model.as_bool(var),
        (&[(-1, var)], 1) => Some(!model.as_bool(var)?),
        _ => None,
    }
}

/// One way to do a task.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MachineOption<'a> {
    /// The index of the constraint that is its machine.
    pub machine: usize,
    /// Its task there.
    pub task: &'a Task,
    /// What chooses it. There is none if it is always present.
    pub chosen: Option<BoolVar>,
}

/// The options that share a start, of which at least one is present in every solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MachineChoice<'a> {
    /// Those options, by their machines.
    pub options: Vec<MachineOption<'a>>,
}

impl<'a> MachineChoice<'a> {
    /// Those on the machines of `model` that have an optional task, and are not implied.
    pub fn all(model: &'a Model, definitions: &Definitions, implications: &Implications<'_>) -> Vec<Self> {
        let mut by_start = BTreeMap::<(usize, i64), Vec<MachineOption<'a>>>::new();
        for (machine, kind) in model.constraints().iter().enumerate() {
            let Some(Resource { tasks, capacity: None, .. }) = Resource::of(kind) else { continue };
            if model.is_implied(machine) || tasks.iter().all(|task| presence(model, task).is_none()) {
                continue;
            }
            for task in tasks {
                let chosen = presence(model, task);
                if let (&[(1, start)], Some(offset)) = (task.start.terms(), task.start.constant())
                    && (chosen.is_some() || Sum::of(model, &task.present).and_then(|it| it.least(model)) > Some(0))
                {
                    by_start.entry((start.index(), offset)).or_default().push(MachineOption { machine, task, chosen });
                }
            }
        }
        let mut values = Assignment::new(model);
        let mut is_sure = |options: &Vec<MachineOption<'a>>| {
            let Some(literals) = options.iter().map(|it| it.chosen).collect::<Option<Vec<_>>>() else { return true };
            let facts = literals.into_iter().flat_map(|literal| implications.facts(!literal)).collect();
            is_impossible(model, definitions, &facts, &mut values)
        };
        by_start.into_values().filter(|options| is_sure(options)).map(|options| Self { options }).collect()
    }
}

/// Whether `facts` contradict each other, leave a variable no value, or break a clause or a sum on their Booleans.
fn is_impossible(model: &Model, definitions: &Definitions, facts: &FxHashSet<Fact>, values: &mut Assignment) -> bool {
    let (mut known, mut tried) = (FxHashSet::<IntVar>::default(), FxHashSet::default());
    for &fact in facts {
        if facts.contains(&!fact) {
            return true;
        }
        if let Fact::Literal(literal) = fact {
            values.set(literal.var(), (!literal.is_negated()).into());
            known.insert(literal.var());
        } else if let Fact::Differs(var, _) = fact
            && tried.insert(var)
            && model.variables()[var.index()].domain().iter().all(|value| facts.contains(&Fact::Differs(var, value)))
        {
            return true;
        }
    }
    let constraints = known.iter().flat_map(|var| definitions.constraints_of(var.index()));
    constraints.into_iter().any(|index| {
        let kind = &model.constraints()[index];
        matches!(kind, Kind::Clause(_) | Kind::Linear { .. })
            && definitions.scope(index).all(|var| known.contains(&model.var(var)))
            && values.truth(model, kind) == Some(false)
    })
}
