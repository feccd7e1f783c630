//! Picking out the side constraints: those that an instance does not account for, and that a plan can affect.

use conche_model::{Expr, Global, IntVar, Kind, Model, Objective, Relation, Role};
use conche_structure::Structure;
use fixedbitset::FixedBitSet;

use crate::instance::{Instance, Target};

/// A model of the side constraints and of the rest of the objective, without its constant.
pub(super) struct Extract {
    pub(super) model: Model,
    /// Those of each output of the instance. No two have the same variable.
    pub(super) targets: Vec<Vec<Option<Target>>>,
    /// Whether it leaves something out, which only the engine can then complete.
    pub(super) is_partial: bool,
}

impl Extract {
    /// Unless it `takes_any`, it leaves them all to the engine.
    pub(super) fn new(structure: &Structure, instance: &Instance, takes_any: bool) -> Self {
        let Structure { model, definitions, .. } = structure;
        let inputs = instance.outputs.iter().flat_map(|output| output.targets.iter().flatten());
        let mut is_input = FixedBitSet::with_capacity(model.var_count());
        inputs.for_each(|target| is_input.insert(target.var.index()));
        let is_open = |&index: &usize| !instance.covered.contains(index) && !model.is_implied(index);
        let is_foreign = foreign(structure, instance, &is_input);
        let is_reached = reached(structure, &is_input, |index| is_open(&index));
        let is_ours =
            |var: usize| takes_any && !is_foreign[var] && (is_reached[var] || model.variables()[var].width() == 0);

        let roots = (0..model.constraint_count()).filter(is_open).filter(may_restrict(structure, instance));
        let can_evaluate =
            |&index: &usize| !is_beyond(&model.constraints()[index]) && definitions.scope(index).all(is_ours);
        let (mut needed, left): (Vec<usize>, Vec<usize>) = roots.partition(can_evaluate);
        let (terms, unknown): (Vec<(i64, IntVar)>, Vec<_>) =
            instance.rest.terms.iter().partition(|term| is_ours(term.1.index()));
        needed.extend(terms.iter().filter_map(|term| definitions.definer(term.1.index())));
        let mut is_needed = FixedBitSet::with_capacity(model.constraint_count());
        while let Some(index) = needed.pop() {
            if !is_needed.put(index) {
                needed.extend(definitions.scope(index).filter_map(|var| definitions.definer(var)));
            }
        }

        let mut side = model.clone();
        side.trace_callers(false);
        side.retain_constraints(|index| is_needed[index]);
        side.set_objective(Some(Objective::minimize(Expr::weighted(terms)))).expect("the terms are flat");
        let targets = distinct_targets(instance, &mut side);
        let is_partial = !left.is_empty() || !unknown.is_empty();
        Self { model: side, targets, is_partial }
    }
}

/// Whether it is on routes, sets or reals.
fn is_beyond(kind: &Kind) -> bool {
    let mut is_beyond =
        matches!(kind.as_global(), Some(Global::Circuit { .. } | Global::Subcircuit { .. } | Global::Routed(_)));
    kind.walk(|part| is_beyond |= matches!(part, Kind::Set(_) | Kind::Real(_)));
    is_beyond
}

/// The variables that depend on other routes, which no small change of one decision mends, or on sets or reals.
fn foreign(
    Structure { model, definitions, .. }: &Structure,
    instance: &Instance,
    is_input: &FixedBitSet,
) -> FixedBitSet {
    let mut is_foreign = FixedBitSet::with_capacity(model.var_count());
    is_foreign.extend((0..model.var_count()).filter(|&var| model.variables()[var].role != Role::Int));
    for (index, kind) in model.constraints().iter().enumerate() {
        if is_beyond(kind) && !instance.covered.contains(index) {
            let is_own =
                |&var: &usize| !is_input[var] && definitions.definer(var).is_none_or(|definer| definer == index);
            is_foreign.extend(definitions.scope(index).filter(is_own));
        }
    }
    for &var in &definitions.order {
        let mut inputs = definitions.definer(var as usize).into_iter().flat_map(|definer| definitions.scope(definer));
        let depends = inputs.any(|input| is_foreign[input]);
        is_foreign.set(var as usize, depends);
    }
    is_foreign
}

/// The variables that some chain of the constraints which pass `is_open` ties to an input.
fn reached(structure: &Structure, is_input: &FixedBitSet, is_open: impl Fn(usize) -> bool) -> FixedBitSet {
    let (mut is_reached, mut waiting): (_, Vec<usize>) = (is_input.clone(), is_input.ones().collect());
    let mut is_seen = FixedBitSet::with_capacity(structure.model.constraint_count());
    while let Some(var) = waiting.pop() {
        for index in structure.definitions.constraints_of(var).filter(|&index| is_open(index) && !is_seen.put(index)) {
            waiting.extend(structure.definitions.scope(index).filter(|&other| !is_reached.put(other)));
        }
    }
    is_reached
}

/// Tells the constraints that must hold from the definitions, which matter only if something reads their result. One
/// that nothing at all reads may be there for the domain of its result.
fn may_restrict<'a>(structure: &'a Structure, instance: &Instance) -> impl Fn(&usize) -> bool + use<'a> {
    let Structure { model, definitions, .. } = structure;
    let mut is_spent: FixedBitSet = instance.absorbed.iter().copied().collect();
    let objective = model.objective().into_iter().flat_map(|objective| objective.expr().vars());
    is_spent.extend(objective.filter_map(|var| definitions.definer(var.index())));
    move |&index: &usize| {
        let kind = &model.constraints()[index];
        let mut results = definitions.scope(index).filter(|&var| definitions.definer(var) == Some(index)).peekable();
        if results.peek().is_none() {
            return true;
        }
        let is_total = model.owner(model.constraint_id(index)).is_none() || matches!(kind, Kind::Reified { .. });
        let is_unread = |var: usize| definitions.occurrences[var].len() == 1;
        let has_one_result = kind.as_linear(Relation::Equal).is_some() || results.clone().count() == 1;
        !is_total && !is_spent.contains(index) && (!has_one_result || results.any(is_unread))
    }
}

/// Presolve gives one variable to values that must be equal. Each later one gets its own again, and an equation.
fn distinct_targets(instance: &Instance, side: &mut Model) -> Vec<Vec<Option<Target>>> {
    let mut is_taken = FixedBitSet::with_capacity(side.var_count());
    let mut own = |target: Target| {
        if !is_taken.put(target.var.index()) {
            return target;
        }
        let copy = side.int("", side.variables()[target.var.index()].domain());
        side.post(copy.eq(target.var));
        target.on(copy)
    };
    instance.outputs.iter().map(|output| output.targets.iter().map(|target| target.map(&mut own)).collect()).collect()
}
