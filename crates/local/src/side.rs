//! Picking out the side constraints: those that a specialised search does not account for, and that it can affect.

use conche_model::{Expr, Global, IntVar, Kind, Model, Objective, Relation, Role};
use conche_structure::Definitions;
use fixedbitset::FixedBitSet;

/// What a search on routes or on schedules makes of a model by itself.
#[derive(Clone, Copy, Debug)]
pub struct Coverage<'a> {
    /// The variables that it gives values to.
    pub inputs: &'a FixedBitSet,
    /// The constraints that those values satisfy.
    pub covered: &'a FixedBitSet,
    /// The definitions of the part of the objective that it prices.
    pub absorbed: &'a [usize],
    /// The other terms of what is minimised.
    pub rest: &'a [(i64, IntVar)],
}

/// Which side constraints are evaluated. The others are left to the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evaluated {
    /// All that are on integers, and not on other routes.
    All,
    /// Those of them that the inputs settle, with no other decision.
    Settled,
    /// None.
    Nothing,
}

/// The side constraints and the rest of the objective, without its constant, for an [`Evaluator`](crate::Evaluator).
#[derive(Debug)]
#[non_exhaustive]
pub struct SideModel {
    /// It has the variables of the whole model.
    pub model: Model,
    /// Whether it leaves something out, which only the engine can then complete.
    pub is_partial: bool,
}

impl SideModel {
    /// What `model` says beyond `coverage`.
    pub fn new(model: &Model, definitions: &Definitions, coverage: Coverage<'_>, evaluated: Evaluated) -> Self {
        let is_open = |&index: &usize| !coverage.covered.contains(index) && !model.is_implied(index);
        let is_foreign = foreign(model, definitions, coverage, evaluated);
        let is_reached = reached(model, definitions, coverage.inputs, |index| {
            is_open(&index) || (!model.is_implied(index) && definitions.is_definition(index))
        });
        let is_ours = |var: usize| {
            evaluated != Evaluated::Nothing
                && !is_foreign[var]
                && (is_reached[var] || model.variables()[var].width() == 0)
        };

        let roots = (0..model.constraint_count()).filter(is_open).filter(may_restrict(model, definitions, coverage));
        let can_evaluate =
            |&index: &usize| !is_beyond(&model.constraints()[index]) && definitions.scope(index).all(is_ours);
        let (mut needed, left): (Vec<usize>, Vec<usize>) = roots.partition(can_evaluate);
        let (terms, unknown): (Vec<(i64, IntVar)>, Vec<_>) =
            coverage.rest.iter().partition(|term| is_ours(term.1.index()));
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
        Self { model: side, is_partial: !left.is_empty() || !unknown.is_empty() }
    }
}

/// Whether it is on routes, sets or reals.
fn is_beyond(kind: &Kind) -> bool {
    matches!(kind.as_global(), Some(Global::Circuit { .. } | Global::Subcircuit { .. } | Global::Routed(_)))
        || !kind.is_on_integers()
}

/// The variables that depend on other routes, which no small change of one decision mends, or on sets or reals. Where
/// only what is settled is evaluated, so are those that depend on any decision but the inputs.
fn foreign(model: &Model, definitions: &Definitions, coverage: Coverage<'_>, evaluated: Evaluated) -> FixedBitSet {
    let is_free =
        |var: usize| !coverage.inputs[var] && definitions.definer(var).is_none() && model.variables()[var].width() > 0;
    let mut is_foreign = FixedBitSet::with_capacity(model.var_count());
    is_foreign.extend(
        (0..model.var_count()).filter(|&var| {
            model.variables()[var].role != Role::Int || (evaluated == Evaluated::Settled && is_free(var))
        }),
    );
    for (index, kind) in model.constraints().iter().enumerate() {
        if !coverage.covered.contains(index) && is_beyond(kind) {
            let is_own =
                |&var: &usize| !coverage.inputs[var] && definitions.definer(var).is_none_or(|definer| definer == index);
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

/// The variables that some chain of the constraints which pass `ties` connects to an input.
fn reached(
    model: &Model,
    definitions: &Definitions,
    inputs: &FixedBitSet,
    ties: impl Fn(usize) -> bool,
) -> FixedBitSet {
    let (mut is_reached, mut waiting): (_, Vec<usize>) = (inputs.clone(), inputs.ones().collect());
    let mut is_seen = FixedBitSet::with_capacity(model.constraint_count());
    while let Some(var) = waiting.pop() {
        for index in definitions.constraints_of(var).filter(|&index| !is_seen.put(index) && ties(index)) {
            waiting.extend(definitions.scope(index).filter(|&other| !is_reached.put(other)));
        }
    }
    is_reached
}

/// Tells the constraints that must hold from the definitions, which matter only if something reads their result. One
/// that nothing at all reads may be there for the domain of its result.
fn may_restrict<'a>(
    model: &'a Model,
    definitions: &'a Definitions,
    coverage: Coverage<'_>,
) -> impl Fn(&usize) -> bool + use<'a> {
    let mut is_spent: FixedBitSet = coverage.absorbed.iter().copied().collect();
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
