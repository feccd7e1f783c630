//! The inequalities that may put one time after another, and the events that they tie to the starts.

use conche_model::{BoolVar, Expr, Extreme, Global, IntVar, Kind, Model, Relation};
use conche_structure::{Adjacency, Definitions, Sum};
use smallvec::SmallVec;

/// `sum <= 0`, unless one of `excuses` is true.
#[derive(Debug)]
pub(super) struct Inequality {
    /// The constraint that it is all of, or one of the parts of.
    pub(super) constraint: usize,
    pub(super) sum: Sum,
    pub(super) excuses: SmallVec<[BoolVar; 2]>,
    /// Whether it says that a maximum is at least one of its arguments.
    pub(super) is_of_maximum: bool,
}

/// The inequalities of a model, in the order of their constraints. Those that have a part which is no short sum are
/// added to `broken`.
pub(super) fn all(model: &Model, definitions: &Definitions, broken: &mut Vec<usize>) -> Vec<Inequality> {
    let mut found = Vec::new();
    for (constraint, kind) in model.constraints().iter().enumerate().filter(|entry| !model.is_implied(entry.0)) {
        let mut add = |excess: &Expr, excuses: &[BoolVar], is_of_maximum| match definitions.expand_short(model, excess)
        {
            Some(sum) => found.push(Inequality { constraint, sum, excuses: excuses.into(), is_of_maximum }),
            None => broken.push(constraint),
        };
        if let Some(sum) = kind.as_linear(Relation::AtMost) {
            add(sum, &[], false);
        } else if let Some(sum) = kind.as_linear(Relation::Equal) {
            match sum.vars().find(|var| definitions.definer(var.index()) == Some(constraint)) {
                // Only the bounds of its result say something.
                Some(result) => {
                    let (min, max) = model.variables()[result.index()].bounds;
                    if min != i64::MIN {
                        add(&(min - Expr::from(result)), &[], false);
                    }
                    if max != i64::MAX {
                        add(&(result - max), &[], false);
                    }
                }
                None => [sum.clone(), -sum.clone()].iter().for_each(|side| add(side, &[], false)),
            }
        } else if let Kind::Any(parts) = kind
            && let [first, Kind::Clause(excuses)] = &parts[..]
            && let Some(sum) = first.as_linear(Relation::AtMost)
        {
            add(sum, excuses, false);
        } else if let Kind::Reified { holds, inner, both_ways: false } = kind
            && let Some(sum) = inner.as_linear(Relation::AtMost)
        {
            add(sum, &[!*holds], false);
        } else if let Some(Global::Increasing { xs, is_strict }) = kind.as_global() {
            xs.windows(2).for_each(|pair| add(&(pair[0].clone() - &pair[1] + i64::from(*is_strict)), &[], false));
        } else if let Some(Global::Extremum { extreme: Extreme::Max, result, xs }) = kind.as_global() {
            xs.iter().for_each(|x| add(&(x.clone() - result), &[], true));
        }
    }
    found
}

/// The variables that inequalities put after or before a time, and those that are tied so to them. `is_time` has the
/// starts at first. `is_choice` tells the decisions that make modes.
pub(super) fn find_events(
    model: &Model,
    definitions: &Definitions,
    inequalities: &[Inequality],
    is_time: &mut [bool],
    is_choice: impl Fn(IntVar) -> bool,
) -> Vec<IntVar> {
    let is_maximum = |var: IntVar| {
        let definer = definitions.definer(var.index()).and_then(|index| model.constraints()[index].as_global());
        let Some(Global::Extremum { extreme: Extreme::Max, result, xs }) = definer else { return false };
        // An earliness falls as its task is delayed.
        let rises =
            |x: &Expr| definitions.expand_short(model, x).is_some_and(|sum| sum.terms.iter().all(|term| term.0 > 0));
        result.terms() == [(1, var)] && xs.iter().all(rises)
    };
    let is_decision =
        |var: IntVar| definitions.definer(var.index()).is_none() && model.variables()[var.index()].width() > 1;
    let mut entries = Vec::new();
    for (inequality, place) in inequalities.iter().zip(0..).filter(|(it, _)| it.excuses.is_empty()) {
        if inequality.sum.terms.iter().any(|term| !is_time[term.1.index()]) {
            entries.extend(inequality.sum.terms.iter().map(|term| (term.1.index() as u32, place)));
        }
    }
    let of_var: Adjacency<u32> = Adjacency::grouping(model.var_count(), entries);
    let (mut waiting, mut events): (Vec<usize>, _) =
        ((0..is_time.len()).filter(|&var| is_time[var]).collect(), Vec::new());
    let mut is_refused = vec![false; is_time.len()];
    while let Some(time) = waiting.pop() {
        for Inequality { sum, is_of_maximum, .. } in of_var[time].iter().map(|&place| &inequalities[place as usize]) {
            let side = sum.weight(model.var(time));
            let others = || sum.terms.iter().filter(|term| term.0.signum() == -side);
            if side.abs() != 1 || others().any(|term| is_time[term.1.index()]) || (*is_of_maximum && side < 0) {
                continue;
            }
            let mut open = others().filter(|term| !is_choice(term.1) && (*is_of_maximum || is_decision(term.1)));
            let (Some(&(1 | -1, event)), None) = (open.next(), open.next()) else { continue };
            if *is_of_maximum && (is_refused[event.index()] || !is_maximum(event)) {
                is_refused[event.index()] = true;
                continue;
            }
            is_time[event.index()] = true;
            waiting.push(event.index());
            events.push(event);
        }
    }
    events
}
