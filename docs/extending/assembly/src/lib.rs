//! A solver of your own, from the layers: presolve, lowering, the relaxation, and the techniques that you choose.
//!
//! ```
//! use conche_model::{Expr, Model};
//! use conche_portfolio::Budget;
//! use conche_techniques::BuiltIn;
//!
//! let mut model = Model::new();
//! let taken = model.bools("taken", 5);
//! let total = |amounts: [i64; 5]| taken.iter().zip(amounts).map(|(&item, amount)| amount * item).sum::<Expr>();
//! model.post(total([12, 7, 11, 8, 9]).le(26));
//! model.maximize(total([24, 13, 23, 15, 16]));
//!
//! let equal_shares = [BuiltIn::FeasibilityJump, BuiltIn::BranchAndCut].map(|it| (it, Budget::steady(1.0)));
//! let run = example_assembly::solve(&model, &equal_shares, 10_000_000)?;
//! assert!(run.is_proved);
//! assert_eq!(run.best.unwrap().sum(model.objective().unwrap().expr()), Some(51));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::error::Error;
use std::sync::Arc;

use conche_engine::{Engine, IntView};
use conche_lower::{Lowered, Views, lower};
use conche_model::{Assignment, Checker, Model};
use conche_portfolio::{Budget, Problem};
use conche_presolve::{Settings, presolve};
use conche_relax::LpMode;
use conche_search::learn::ClauseLearning;
use conche_search::{Goal, Heuristic, History, Limits, Outcome, Search, Verdict};
use conche_techniques::{BuiltIn, Lineup, ObjectiveSum, Relaxer};

/// The end of a solve.
#[derive(Debug)]
pub struct Run {
    /// The best solution.
    pub best: Option<Assignment>,
    /// Whether there is no better one.
    pub is_proved: bool,
    /// Which technique did what.
    pub history: History,
}

/// Optimises a model of integers by `techniques`, for about this much work.
pub fn solve(model: &Model, techniques: &[(BuiltIn, Budget)], work: u64) -> Result<Run, Box<dyn Error>> {
    let reduced = Arc::new(presolve(model, &Settings::default())?);
    let mut engine = Engine::new();
    let mut bindings = lower(&reduced, &mut engine)?;
    let relaxer = Relaxer::new(Lowered::new(&reduced.model, &[], &bindings), &mut engine, LpMode::Auto);

    let mut views = Views::new(engine.poster(), &mut bindings);
    let cost = model.objective().ok_or("the model has no objective")?.minimized();
    let cost_view = views.int(&cost)?;
    let outputs: Vec<IntView> = model.outputs().map(|var| views.var(var)).collect();
    let searched = outputs.clone();
    let mut lineup = Lineup::new(Arc::new(move || Heuristic::Classic.strategy(searched.clone())));
    lineup.decisions = outputs;
    lineup.objective = Some(ObjectiveSum::new(model, &cost, cost_view, &mut views));
    lineup.relaxer = relaxer.map(|relaxer| relaxer.minimizing(cost_view, &cost, &mut views));
    lineup.budgets = techniques.to_vec();

    let mut search = Search::new(engine);
    search.set_learner(Box::new(ClauseLearning::new()));
    search.set_move(Box::new(lineup.free_search(techniques.iter().map(|&(technique, _)| technique))));
    search.set_limits(Limits::new().when(move |statistics| statistics.work > work));
    let problem = Problem::new(model.clone(), bindings.clone()).presolved(Arc::clone(&reduced));
    search.begin(Goal::minimize(cost_view).about(Arc::new(problem)));

    let mut best = None;
    loop {
        let outcome = search.advance(Verdict::accept);
        if outcome != Outcome::Solution {
            return Ok(Run { best, is_proved: outcome == Outcome::Exhausted, history: search.state().history() });
        }
        let mut values = Assignment::new(model);
        bindings.read(search.state(), &mut values);
        reduced.postsolve.apply(model, &mut values);
        Checker::default().check(model, &values).map_err(|violation| format!("a wrong solution: {violation:?}"))?;
        best = Some(values);
    }
}
