//! Each technique finds an optimum by itself. The optima come from exact methods, or from an argument beside the model.

use conche_model::constraints::{Task, circuit, cumulative, disjunctive};
use conche_model::expressions::{element, max, sum};
use conche_model::{Expr, Model};
use conche_portfolio::Budget;
use conche_techniques::BuiltIn;
use example_assembly::{Run, solve};

const WORK: u64 = 20_000_000;

/// A model, and the least value of its objective.
type Case = (Model, i64);

fn scattered(a: usize, b: usize) -> i64 {
    ((a * a * 37 + a * b * 11 + b * b * 53 + 7 * a + 3) % 89 + 5) as i64
}

/// Profits follow the two weights, which makes the choice hard. The optimum is by dynamic programming.
fn knapsack(count: usize) -> Case {
    let room = 18 * count;
    let weights = |row: usize| (0..count).map(move |item| scattered(item, row));
    let profits = || (0..count).map(|item| 3 * (scattered(item, 1) + scattered(item, 2)) + scattered(item, 3));
    let mut model = Model::new();
    let taken = model.bools("taken", count);
    for row in [1, 2] {
        model.post(sum(weights(row).zip(&taken).map(|(weight, &is_taken)| weight * is_taken)).le(room as i64));
    }
    model.minimize(-sum(profits().zip(&taken).map(|(profit, &is_taken)| profit * is_taken)));

    let mut best = vec![vec![0; room + 1]; room + 1];
    for ((first, second), profit) in weights(1).zip(weights(2)).zip(profits()) {
        for a in (first as usize..=room).rev() {
            for b in (second as usize..=room).rev() {
                best[a][b] = best[a][b].max(best[a - first as usize][b - second as usize] + profit);
            }
        }
    }
    (model, -best[room][room])
}

fn tour() -> Case {
    const CITIES: usize = 9;
    fn shortest(at: usize, left: usize) -> i64 {
        let next = (1..CITIES).filter(|city| left >> city & 1 == 1);
        next.map(|city| scattered(at, city) + shortest(city, left ^ 1 << city)).min().unwrap_or(scattered(at, 0))
    }
    let mut model = Model::new();
    let next = model.ints("next", CITIES, 0..CITIES as i64);
    model.post(circuit(&next));
    model.minimize(sum((0..CITIES).map(|from| element(next[from], (0..CITIES).map(|to| scattered(from, to))))));
    (model, shortest(0, (1 << CITIES) - 2))
}

/// The lengths add up to 48, and split evenly between two workers: 9 + 8 + 7 = 6 + 5 + 5 + 4 + 4. If they `tire`, a
/// task that starts after 30 takes longer.
fn two_workers(tire: bool) -> Case {
    let mut model = Model::new();
    let (mut tasks, mut ends) = (Vec::new(), Vec::new());
    for least in [9, 6, 5, 8, 5, 7, 4, 4] {
        let start = model.int("", 0..=60);
        let length: Expr = if tire { least + Expr::from(start.gt(30)) } else { least.into() };
        ends.push(start + length.clone());
        tasks.push(Task::new(start, length));
    }
    model.post(cumulative(tasks, 2));
    model.minimize(max(ends));
    (model, 24)
}

/// Checks that `technique` finds the optimum. Any `helper` gets one turn at the start, and next to nothing after it.
fn finds(technique: BuiltIn, helper: Option<BuiltIn>, (model, optimum): Case) -> Run {
    let mut techniques = vec![(technique, Budget::steady(1.0))];
    if let Some(helper) = helper {
        techniques.push((helper, Budget::steady(0.001)));
    }
    let run = solve(&model, &techniques, WORK).unwrap();
    let found = run.history.solutions.last().unwrap();
    assert_eq!((found.technique, found.value), (technique.name(), optimum));
    assert_eq!(run.best.as_ref().unwrap().sum(model.objective().unwrap().expr()), Some(optimum.into()));
    run
}

#[test]
fn each_complete_search_finds_and_proves() {
    use BuiltIn::*;
    for technique in [ModelSearch, ConflictDriven, Cores, BranchAndCut] {
        assert!(finds(technique, None, knapsack(16)).is_proved, "{technique:?}");
    }
}

#[test]
fn feasibility_jump() {
    finds(BuiltIn::FeasibilityJump, None, knapsack(16));
}

/// It needs a solution to start from.
#[test]
fn simulated_annealing() {
    finds(BuiltIn::Annealing, Some(BuiltIn::ModelSearch), knapsack(20));
}

#[test]
fn search_on_routes() {
    finds(BuiltIn::RouteSearch, None, tour());
}

/// On a line, the tour goes to the last city and back. Its window lets the dynamic program run.
#[test]
fn bounds_on_routes_prove_a_tour() {
    let mut model = Model::new();
    let routes = model.routes("next", 13, 1);
    let distance = |from: usize, to: usize| from.abs_diff(to) as i64;
    model.route_times("time", &routes, |_| 0..=26, distance);
    model.minimize(routes.cost(distance));
    let budgets = [BuiltIn::RouteSearch, BuiltIn::RouteBounds].map(|technique| (technique, Budget::steady(1.0)));
    let run = solve(&model, &budgets, WORK).unwrap();
    assert!(run.is_proved);
    assert_eq!(run.best.unwrap().sum(model.objective().unwrap().expr()), Some(24));
}

#[test]
fn list_scheduling() {
    finds(BuiltIn::ListScheduling, None, two_workers(false));
}

#[test]
fn tabu_search_finds_and_the_bounds_on_the_schedule_prove() {
    // The first machine has 3 + 5 + 1 + 6 + 7 to do, and the least that can follow is 2. Johnson's order reaches that.
    let jobs = [[3, 4], [5, 2], [1, 2], [6, 6], [7, 5]];
    let mut model = Model::new();
    let steps = jobs.map(|job| job.map(|length| model.interval("", 0..=60, length)));
    for machine in 0..2 {
        model.post(disjunctive(steps.iter().map(|job| &job[machine])));
    }
    steps.iter().for_each(|[first, second]| _ = model.post(first.before(second)));
    model.minimize(max(steps.iter().map(|job| job[1].end())));
    assert!(finds(BuiltIn::TabuSearch, Some(BuiltIn::ScheduleBounds), (model, 24)).is_proved);
}

#[test]
fn earliest_start_dive() {
    finds(BuiltIn::EarliestStart, None, two_workers(true));
}

#[test]
fn lns_on_variables() {
    finds(BuiltIn::VariableLns, None, knapsack(16));
}

#[test]
fn lns_on_structure() {
    finds(BuiltIn::StructuralLns, None, tour());
}

#[test]
fn the_searches_that_need_the_root_of_branch_and_cut() {
    for technique in [BuiltIn::Rins, BuiltIn::Rens, BuiltIn::LpConflicts] {
        finds(technique, Some(BuiltIn::BranchAndCut), knapsack(36));
    }
}

/// Each value of `x` leads by propagation to a contradiction, but none does before it is tried.
#[test]
fn probing_proves_that_there_is_no_solution() {
    let mut model = Model::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| model.int(name, 0..=1));
    for (a, b) in [(x, y), (y, z), (z, x)] {
        model.post((2 * a + 3 * b).ne(0));
        model.post((2 * a + 3 * b).ne(5));
    }
    model.minimize(x);
    let run = solve(&model, &[(BuiltIn::Probing, Budget::steady(1.0))], WORK).unwrap();
    assert!(run.is_proved && run.best.is_none());
    assert_eq!(run.history.accounts.last().unwrap().technique, "probing");
}
