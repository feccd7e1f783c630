//! Pools: tasks that each run on one of a group of machines get a cumulative, which sees them before they have chosen.
//!
//! Its capacity is the number of the machines. A machine that has a Boolean which each of its tasks implies, such as
//! "is hired", counts only if that is true.

use std::collections::BTreeMap;

use conche_model::constraints::{Task, cumulative};
use conche_model::{BoolVar, Expr, Kind, Model, Relation};
use conche_structure::{Definitions, Fact, Implications, MachineChoice, MachineOption, Sum};

use super::has_optional_task;
use crate::{Changes, Context, Infeasible, Keeps, Step};

#[derive(Default)]
pub(in crate::steps) struct Pools {
    has_run: bool,
}

impl Step for Pools {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, _: &Kind) -> bool {
        false
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        if std::mem::replace(&mut self.has_run, true) || !has_optional_task(model) {
            return Ok(changes);
        }
        let (definitions, implications) = (Definitions::new(model), Implications::new(model));
        let mut choices = MachineChoice::all(model, &definitions, &implications);
        choices.retain(|choice| least_duration(model, choice) > Some(0));
        for pool in pools(&choices) {
            let mut machines = BTreeMap::<usize, Vec<MachineOption<'_>>>::new();
            for &option in pool.iter().flat_map(|choice| &choice.options) {
                machines.entry(option.machine).or_default().push(option);
            }
            let count = |options: &Vec<_>| is_used(&implications, options).map_or(1.into(), Expr::from);
            let Some(capacity) = Sum::of(model, &machines.values().map(count).sum()) else { continue };
            // Where most tasks have only a few of the machines, those fill up long before the pool does.
            let anywhere = pool.iter().filter(|choice| choice.options.len() >= machines.len()).count();
            let may_bind = !capacity.terms.is_empty() || (2 * anywhere >= pool.len() && pool.len() > machines.len());
            if machines.len() > 1 && may_bind {
                let task =
                    |it: &&MachineChoice<'_>| Some(Task::new(&it.options[0].task.start, least_duration(model, it)?));
                let capacity = as_named(model, &definitions, &capacity).unwrap_or_else(|| Expr::from(&capacity));
                changes.implied.push((pool[0].options[0].machine, cumulative(pool.iter().filter_map(task), capacity)));
            }
        }
        Ok(changes)
    }
}

fn least_duration(model: &Model, choice: &MachineChoice<'_>) -> Option<i64> {
    choice.options.iter().map(|option| Sum::of(model, &option.task.duration)?.least(model)).min()?
}

/// The `choices`, grouped so that no two groups share a machine.
fn pools<'a, 'm>(choices: &'a [MachineChoice<'m>]) -> Vec<Vec<&'a MachineChoice<'m>>> {
    let mut users = BTreeMap::<usize, Vec<usize>>::new();
    for (place, choice) in choices.iter().enumerate() {
        choice.options.iter().for_each(|option| users.entry(option.machine).or_default().push(place));
    }
    let (mut pools, mut is_placed) = (Vec::new(), vec![false; choices.len()]);
    while let Some((_, mut stack)) = users.pop_first() {
        let mut pool = Vec::new();
        while let Some(place) = stack.pop() {
            if !std::mem::replace(&mut is_placed[place], true) {
                pool.push(&choices[place]);
                stack.extend(choices[place].options.iter().filter_map(|it| users.remove(&it.machine)).flatten());
            }
        }
        pools.push(pool);
    }
    pools
}

/// A Boolean that each of the `options` on one machine implies, and that is none of theirs.
fn is_used(implications: &Implications<'_>, options: &[MachineOption<'_>]) -> Option<BoolVar> {
    let mut common = implications.facts(options[0].chosen?);
    for option in options {
        let facts = implications.facts(option.chosen?);
        common.retain(|fact| facts[1..].contains(fact));
    }
    common.into_iter().find_map(|fact| if let Fact::Literal(literal) = fact { Some(literal) } else { None })
}

/// `sum` by the variable that an equation gives it, so that a bound on one is a bound on the other.
fn as_named(model: &Model, definitions: &Definitions, sum: &Sum) -> Option<Expr> {
    let &(weight, first) = sum.terms.first()?;
    definitions.constraints_of(first.index()).find_map(|index| {
        let equation = model.constraints()[index].as_linear(Relation::Equal)?;
        let factor = if Sum::of(model, equation)?.weight(first) == weight { 1 } else { -1 };
        let rest = Sum::of(model, &(Expr::from(sum) - equation.clone() * factor))?;
        matches!(rest.terms[..], [(1 | -1, _)]).then(|| Expr::from(&rest))
    })
}
