//! Symmetry breaking alone, so that no other technique finds what it would lose.

use std::sync::Arc;

use conche_engine::Engine;
use conche_lower::{Views, lower};
use conche_model::{Expr, Model};
use conche_portfolio::{Budget, Problem};
use conche_presolve::{Settings, presolve};
use conche_search::learn::ClauseLearning;
use conche_search::{Goal, Heuristic, Outcome, Search, Verdict};
use conche_techniques::{BuiltIn, Lineup};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const JOBS: usize = 5;
const CREWS: usize = 3;

/// The least objective of `model`, and whether the search ever assumed something.
fn solve(model: &Model, learns: bool) -> (Option<i64>, bool) {
    let (reduced, mut engine) = (presolve(model, &Settings::default()).unwrap(), Engine::new());
    let mut bindings = lower(&reduced, &mut engine).unwrap();
    let mut views = Views::new(engine.poster(), &mut bindings);
    let objective = views.int(model.objective().unwrap().expr()).unwrap();
    let decisions: Vec<_> = model.outputs().map(|var| views.var(var)).collect();
    let mut lineup = Lineup::new(Arc::new(move || Heuristic::Classic.strategy(decisions.clone())));
    lineup.budgets.push((BuiltIn::SymmetryBreaking, Budget::steady(1.0)));
    let mut search = Search::new(engine);
    search.set_move(Box::new(lineup.free_search([BuiltIn::SymmetryBreaking])));
    if learns {
        search.set_learner(Box::new(ClauseLearning::new()));
    }
    let problem = Problem::new(model.clone(), bindings).presolved(Arc::new(reduced));
    search.begin(Goal::minimize(objective).about(Arc::new(problem)));
    let mut has_assumed = false;
    loop {
        match search.advance(Verdict::accept) {
            Outcome::Solution => has_assumed |= search.state().pinned().len() > search.state().base(),
            outcome => break assert_eq!(outcome, Outcome::Exhausted),
        }
    }
    (search.state().best(), has_assumed)
}

#[test]
fn crews_that_may_be_alike_get_the_optimum_of_brute_force() {
    let mut broken = 0;
    for seed in 0..300 {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let lengths = [(); JOBS].map(|()| random.random_range(1..=4));
        let wages = [(); CREWS].map(|()| if random.random_ratio(1, 3) { random.random_range(1..=3) } else { 2 });
        let limits = [(); CREWS].map(|()| 6 - i64::from(random.random_ratio(1, 5)));
        let (crews, loads) = (model.ints("crew", JOBS, 0..CREWS as i64), model.ints("load", CREWS, 0..=6));
        for (number, &load) in loads.iter().enumerate() {
            let members = crews.iter().map(|crew| crew.eq(number as i64));
            model.post(Expr::weighted(lengths.into_iter().zip(members)).eq(load));
            model.post(load.le(limits[number]));
        }
        model.minimize(Expr::weighted(wages.into_iter().zip(&loads)));

        let cost = |code: usize| {
            let mut loads = [0; CREWS];
            (0..JOBS).for_each(|job| loads[code / CREWS.pow(job as u32) % CREWS] += lengths[job]);
            let fits = (0..CREWS).all(|crew| loads[crew] <= limits[crew]);
            fits.then(|| (0..CREWS).map(|crew| wages[crew] * loads[crew]).sum::<i64>())
        };
        let (best, has_assumed) = solve(&model, seed % 2 == 0);
        assert_eq!(best, (0..CREWS.pow(JOBS as u32)).filter_map(cost).min(), "{model}");
        broken += usize::from(has_assumed);
    }
    assert!(broken > 200, "{broken}");
}
