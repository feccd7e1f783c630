//! The searches and the bounds without an engine, against brute force, exact rules and planted optima.

mod known;
mod plants;

use std::sync::Arc;

use conche_local::{Jump, SearchSpace};
use conche_model::{Checker, Model};
use conche_presolve::{Settings, presolve};
use conche_scheduling::{Instance, ListSearch, Search, ShopSearch, Tuning};

/// What the searches and the bound make of a model.
#[derive(Debug, PartialEq)]
struct Outcome {
    by_lists: Option<i64>,
    by_tabu: Option<i64>,
    bound: Option<i64>,
}

/// The values are those of the best plan that each search finds in so much work, once that has passed the check.
fn searched(model: &Model, work: u64) -> Option<Outcome> {
    let reduced = presolve(model, &Settings::default()).unwrap();
    let space = Arc::new(SearchSpace::new(&reduced.model)?);
    let instance = Arc::new(Instance::new(space.structure())?);
    assert!(instance.is_whole(), "{}", reduced.model);
    let value = |search: &mut dyn Search| {
        search.run(work);
        let completed = Jump::new(Arc::clone(&space), 0).complete(&search.take_best()?, |work| work < 100_000);
        let mut solution = completed.unwrap_or_else(|| panic!("the plan does not fit {}", reduced.model));
        reduced.postsolve.apply(model, &mut solution);
        assert_eq!(Checker::default().check(model, &solution), Ok(()));
        solution.sum(model.objective()?.expr())?.try_into().ok()
    };
    Some(Outcome {
        by_lists: value(&mut ListSearch::new(Arc::clone(&instance), Tuning::default(), 0)),
        by_tabu: ShopSearch::new(Arc::clone(&instance), Tuning::default(), 0).and_then(|mut search| value(&mut search)),
        bound: instance.lower_bound(),
    })
}
