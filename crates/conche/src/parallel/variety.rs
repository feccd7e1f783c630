//! The settings of a portfolio's workers, chosen so that each does what the earlier ones do least.

use conche_techniques::Emphasis;

use crate::{Heuristic, Learner, LpMode, Model, Options};

/// The emphasis of a free search, and what it has in place of the model's branching.
type Style = (Emphasis, Option<Heuristic>);

const OPTIMIZING: [Style; 6] = [
    (Emphasis::Balanced, None),
    (Emphasis::Improving, None),
    (Emphasis::Proving, Some(Heuristic::Classic)),
    (Emphasis::Improving, Some(Heuristic::ConflictOrdering)),
    (Emphasis::Branching, None),
    (Emphasis::Improving, Some(Heuristic::Activity)),
];

const SATISFYING: [Style; 6] = [
    (Emphasis::Balanced, None),
    (Emphasis::Branching, Some(Heuristic::Classic)),
    (Emphasis::Branching, None),
    (Emphasis::Proving, Some(Heuristic::ConflictOrdering)),
    (Emphasis::Branching, Some(Heuristic::Activity)),
    (Emphasis::Branching, Some(Heuristic::Impact)),
];

/// The options of the worker at `index` among so many `workers`, when the first has `first`.
pub(super) fn racer(model: &Model, first: &Options, index: usize, workers: usize) -> Options {
    let is_first_free = first.searches_freely(&model.branching);
    if index == 0 {
        // The second worker then improves, so the first can leave that to it.
        let proves = is_first_free && model.objective().is_some() && workers > 1;
        return Options { emphasis: if proves { Emphasis::Proving } else { first.emphasis }, ..first.clone() };
    }
    let styles = if model.objective().is_some() { OPTIMIZING } else { SATISFYING };
    let (emphasis, heuristic) = styles[(index - usize::from(!is_first_free)) % styles.len()];
    let options = Options { emphasis, heuristic, moves: None, restarts: None, lns: None, ..first.clone() };
    let learner = if emphasis == Emphasis::Proving { Learner::Clauses } else { Learner::Auto };
    // A prover by clauses and cores complements the workers that solve the relaxation.
    // Reals have no such prover, and keep theirs.
    let options = if emphasis == Emphasis::Proving && model.declared_reals().len() == 0 {
        options.relaxation(LpMode::Off)
    } else {
        options
    };
    options.free_search(true).learner(learner).seed(first.seed.wrapping_add(index as u64))
}
