//! Automatic learning and free search, on problems that are large enough for them to change course many times.

use std::collections::BTreeSet;

use conche::constraints::all_different;
use conche::search::learn::{AutoLearning, ClauseLearning, Learn};
use conche::search::{DeadEnd, State};
use conche::{Branching, Expr, Learner, Limits, Model, Options, Status, ValueOrder, VarOrder};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::searches::{COMBINATIONS, combination};

fn eager_trials(work: u64) -> Options {
    Options::new().custom_learner(move || AutoLearning::default().first_trial_after(work))
}

fn queens(count: usize) -> (Model, Vec<conche::IntVar>) {
    let mut model = Model::new();
    let rows = model.ints("q", count, 1..=count as i64);
    for slope in [-1, 0, 1] {
        model.post(all_different(rows.iter().zip(0..).map(|(&row, column)| row + slope * column)));
    }
    (model, rows)
}

#[test]
fn nine_queens_have_352_solutions_however_often_the_mode_changes() {
    for (work, order) in
        [1, 300, 5000, 70_000].into_iter().flat_map(|work| [None, Some(VarOrder::DomWDeg)].map(|order| (work, order)))
    {
        let (mut model, rows) = queens(9);
        order.into_iter().for_each(|order| model.branch(Branching::new(&rows, order, ValueOrder::Median)));
        let mut solver = model.solver_with(eager_trials(work)).unwrap();
        let found: Vec<Vec<i64>> =
            solver.solutions().map(|solution| rows.iter().map(|&row| solution[row]).collect()).collect();
        assert_eq!((found.len(), found.iter().collect::<BTreeSet<_>>().len()), (352, 352), "{work}, {order:?}");
        assert!(solver.statistics().nogoods > 0);
    }
}

#[test]
fn learning_is_turned_on_where_the_search_thrashes() {
    let mut model = Model::new();
    let (idle, pigeons) = (model.ints("idle", 40, 0..=2), model.ints("pigeon", 4, 1..=3));
    model.post(all_different(&pigeons).strength(conche::Strength::Value));
    model.branch(Branching::new(idle.iter().chain(&pigeons), VarOrder::Input, ValueOrder::Min));
    let status = |learner| {
        let options = Options::new().learner(learner).limits(Limits::new().failures(100_000));
        model.solver_with(options).unwrap().solve().status
    };
    assert_eq!((status(Learner::Auto), status(Learner::None)), (Status::Infeasible, Status::LimitReached));
}

#[test]
fn learning_stays_off_where_it_does_not_pay() {
    let (mut model, rows) = queens(11);
    model.branch(Branching::new(&rows, VarOrder::FirstFail, ValueOrder::Min));
    let mut solver = model.solver().unwrap();
    assert_eq!(solver.solutions().count(), 2680);
    assert!(solver.statistics().nogoods * 10 < solver.statistics().failures, "{}", solver.statistics());
}

#[test]
fn a_small_subtree_does_not_turn_learning_on_among_dense_solutions() {
    let (mut model, rows) = queens(9);
    model.branch(Branching::new(&rows, VarOrder::FirstFail, ValueOrder::Min));
    for work in (1..=40).map(|step| step * 25_000) {
        let mut solver = model.solver_with(eager_trials(work)).unwrap();
        assert_eq!(solver.solutions().count(), 352);
        assert!(solver.statistics().nogoods * 10 < solver.statistics().failures, "{work}: {}", solver.statistics());
    }
}

/// The least cost of a random weighted cover, by trying every assignment, and its model.
fn cover(seed: u64) -> (Model, Option<i64>) {
    const ITEMS: usize = 10;

    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut row = |low: i64, high: i64| [0; ITEMS].map(|_| random.random_range(low..=high));
    let costs = row(-4, if seed.is_multiple_of(2) { 3 } else { 60 });
    let needs: Vec<[i64; ITEMS]> = (0..6).map(|_| row(-3, 6)).collect();
    let mut model = Model::new();
    let xs = model.ints("x", ITEMS, 0..=2);
    let sum = |weights: &[i64]| Expr::weighted(weights.iter().copied().zip(&xs));
    needs.iter().for_each(|need| _ = model.post(sum(need).is_in(9..=22)));
    let total = model.int("total", -1000..=2000);
    model.post(total.eq(sum(&costs)));
    model.minimize(total);

    let value = |weights: &[i64], code: i64| {
        weights.iter().zip(0..).map(|(weight, place)| weight * (code / 3_i64.pow(place) % 3)).sum()
    };
    let feasible =
        (0..3_i64.pow(ITEMS as u32)).filter(|&code| needs.iter().all(|need| (9..=22).contains(&value(need, code))));
    (model, feasible.map(|code| value(&costs, code)).min())
}

#[test]
fn free_search_proves_the_optimum_of_weighted_covers() {
    for seed in 0..150 {
        let (model, best) = cover(seed);
        let learners = [Learner::Auto, Learner::Clauses, Learner::None, Learner::Backjumping];
        for options in learners.map(|learner| Options::new().learner(learner)).into_iter().chain([eager_trials(100)]) {
            let mut solver = model.solver_with(options.seed(seed)).unwrap();
            let answer = solver.solve();
            assert!(answer.status.is_proved());
            assert_eq!(answer.solution.and_then(|solution| solution.objective()), best, "seed {seed}");
            let mut solutions = solver.into_solutions();
            while let Some(solution) = solutions.next() {
                assert!(solutions.solver().objective_bound() <= best && best <= solution.objective(), "seed {seed}");
            }
            assert!(best.is_none() || solutions.solver().objective_bound() == best, "seed {seed}");
        }
    }
}

/// Clause learning that uses its rights: after a restart it decides on its own, or later switches the log off.
struct Meddling {
    clauses: ClauseLearning,
    decides: bool,
    restarts: u64,
}

impl Learn for Meddling {
    fn start(&mut self, state: &mut State) {
        self.clauses.start(state);
    }

    fn record(&mut self, state: &mut State) -> DeadEnd {
        if state.is_logging() { self.clauses.record(state) } else { DeadEnd::Refuted(state.level()) }
    }

    fn resume(&mut self, state: &mut State) -> bool {
        if self.restarts == state.restarts() {
            return false;
        }
        self.restarts = state.restarts();
        if self.decides {
            let open = state.vars().map(|var| var.view()).find(|&x| !state.is_fixed(x));
            return open.map(|x| state.decide(x.ge(state.max(x)))).is_some();
        }
        state.backtrack_to(0);
        let on = !state.is_logging();
        state.engine_mut().set_logging(on);
        true
    }
}

#[test]
fn cores_hold_whatever_the_learner_does_between_restarts() {
    for seed in 0..100 {
        let (model, best) = cover(seed);
        for decides in [true, false] {
            let learner = move || Meddling { clauses: ClauseLearning::new(), decides, restarts: 0 };
            let answer = model.solver_with(Options::new().custom_learner(learner)).unwrap().solve();
            assert!(answer.status.is_proved());
            assert_eq!(answer.solution.and_then(|solution| solution.objective()), best, "seed {seed}, {decides}");
        }
    }
}

#[test]
fn trials_and_interruptions_at_any_moment_lose_nothing() {
    for seed in (0..6 * COMBINATIONS).step_by(13) {
        let (mut case, mut options) = combination(seed);
        if case.random.random_bool(0.25) {
            options = Options::new().free_search(true).seed(seed).limits(Limits::new().nodes(3_000_000));
        }
        let (work, mut best) = (case.random.random_range(1..3000), None);
        options = options.custom_learner(move || AutoLearning::default().first_trial_after(work));
        if case.random.random_bool(0.5) {
            let (objective, value) = case.sum();
            case.model.maximize(objective);
            best = case.brute_force(&case.truths).iter().map(|values| value(values)).max();
            case.truths.push(std::sync::Arc::new(move |values| Some(value(values)) == best));
            options = options.walking();
        }
        let mut solver = case.model.solver_with(options).unwrap();
        let (stop, mut random) = (solver.stop_flag(), Xoshiro256PlusPlus::seed_from_u64(seed));
        solver.add_monitor(move |_, _, _: &State| {
            if random.random_bool(0.02) {
                stop.raise();
            }
        });
        let mut found: Vec<_> = solver.solutions().collect();
        while solver.status() == Status::Interrupted {
            found.extend(solver.resume());
        }
        assert!(solver.status().is_proved(), "seed {seed}");
        found.retain(|solution| solution.objective() == best);
        case.assert_lists(found.into_iter(), &case.expected(&case.truths), &format!("seed {seed}"));
    }
}
