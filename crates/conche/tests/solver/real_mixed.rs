//! Fixed charges, decimal rows on integers, and what a real objective has in common with an integer one.

use conche::{Expr, Limits, LpMode, Model, Objective, Options, Portfolio, RealExpr, RealVar, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::agreement::LEARNERS;

/// Lot sizing with a huge big M, and its optimum by the recursion of Wagner and Whitin.
fn lot_sizing(seed: u64, periods: usize) -> (Model, f64) {
    const HOLDING: f64 = 0.7;

    let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
    let mut draw = |most: i32| f64::from(random.random_range(10..10 * most)) / 10.0;
    let (demands, setups): (Vec<f64>, Vec<f64>) = (0..periods).map(|_| (draw(40), draw(120))).unzip();
    let (mut stock, mut costs) = (RealExpr::from(0.0), Vec::new());
    for (&demand, &setup) in demands.iter().zip(&setups) {
        let ([made, left], is_made) = ([(); 2].map(|()| model.real("", 0.0..=f64::INFINITY)), model.bool(""));
        model.post(made.le(1e5 * RealExpr::from(is_made)));
        model.post(left.eq(stock + made - demand));
        costs.push(setup * RealExpr::from(is_made) + HOLDING * left);
        stock = left.into();
    }
    let total = model.real("total", 0.0..=f64::INFINITY);
    model.post(total.eq(costs.into_iter().sum::<RealExpr>()));
    model.minimize_real(total, 0.0);

    let mut least = vec![0.0];
    for end in 1..=periods {
        let held = |start: usize| (start..end).map(|day| HOLDING * (day - start) as f64 * demands[day]).sum::<f64>();
        least.push((0..end).map(|start| least[start] + setups[start] + held(start)).fold(f64::INFINITY, f64::min));
    }
    (model, least[periods])
}

#[test]
fn lot_sizing_is_proved_in_few_nodes_however_large_its_big_m() {
    for seed in 0..4 {
        let (model, least) = lot_sizing(seed, 60);
        let mut solver = model.solver_with(Options::new().limits(Limits::new().nodes(5000))).unwrap();
        let answer = solver.solve();
        let (value, bound) =
            (answer.solution.unwrap().real_objective().unwrap(), solver.real_objective_bound().unwrap());
        assert_eq!(answer.status, Status::Complete);
        assert!(bound <= least && (value - least).abs() < 1e-5, "{value} and {bound}, but {least}");
        assert!(solver.statistics().lp_cuts > 0);
    }
}

#[test]
fn a_real_objective_has_a_bound_with_each_solution_and_on_threads() {
    let (model, least) = lot_sizing(5, 20);
    for solution in model.solver().unwrap().solutions() {
        assert!(solution.real_bound().unwrap() <= least && solution.real_objective().unwrap() >= least - 1e-5);
        assert_eq!((solution.objective(), solution.bound()), (None, None));
    }
    let summary = Portfolio::new(&model, Options::new(), 2).solve().unwrap();
    assert!((least - 1e-5..=least).contains(&summary.real_objective_bound.unwrap()), "{summary:?}");
}

/// Without presolve the rows stay comparisons of reals, and with it they are scaled.
#[test]
fn decimal_rows_have_the_solutions_that_they_have_in_cents() {
    const ITEMS: usize = 12;

    for seed in 0..24 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let taken = model.bools("taken", ITEMS);
        let cents = [(); 3].map(|()| [(); ITEMS].map(|()| [-35, -10, 5, 10, 15, 110][random.random_range(0..6)]));
        let sum_at =
            |row: usize, set: u32| (0..ITEMS).filter(|it| set >> it & 1 == 1).map(|it| cents[row][it]).sum::<i32>();
        let planted = random.random_range(0..1 << ITEMS);
        let sides = [0, 1, 2].map(|row| sum_at(row, planted));
        let [a, b, c] = cents.map(|row| {
            row.iter().zip(&taken).map(|(&cents, &it)| f64::from(cents) / 100.0 * RealExpr::from(it)).sum::<RealExpr>()
        });
        let euros = sides.map(|cents| f64::from(cents) / 100.0);
        model.post(a.eq(euros[0]));
        model.post(b.le(euros[1]));
        model.post(taken[0].iff(c.lt(euros[2])));
        let holds = |&set: &u32| {
            sum_at(0, set) == sides[0] && sum_at(1, set) <= sides[1] && (set & 1 == 1) == (sum_at(2, set) < sides[2])
        };
        let expected = (0..1 << ITEMS).filter(holds).count();
        for presolves in [true, false] {
            let options = Options::new().presolve(presolves).learner(LEARNERS[seed as usize % LEARNERS.len()]);
            let mut solver = model.solver_with(options.relaxation(LpMode::Off)).unwrap();
            assert_eq!(solver.solutions().count(), expected, "seed {seed}");
            assert!(solver.status().is_proved(), "seed {seed}");
        }
    }
}

/// Every price is a multiple of 5 cents, so no choice comes nearer to the budget than 3 cents.
#[test]
fn a_decimal_sum_takes_only_the_values_of_its_lattice() {
    let (mut random, mut model) = (Random::seed_from_u64(1), Model::new());
    let taken = model.bools("taken", 40);
    let spent = model.real("spent", 0.0..=100.03);
    let prices = taken.iter().map(|&it| f64::from(random.random_range(20..200)) / 20.0 * RealExpr::from(it));
    model.post(spent.eq(prices.sum::<RealExpr>()));
    model.maximize_real(spent, 0.0);
    let answer = model.solver_with(Options::new().limits(Limits::new().nodes(20_000))).unwrap().solve();
    assert_eq!((answer.status, answer.solution.unwrap().real_objective()), (Status::Complete, Some(100.0)));
}

/// Up to three trucks of 2.5 tons carry two goods, of which there are 4 and 2.2 tons.
fn trucks() -> (Model, Expr, [RealVar; 3]) {
    let mut model = Model::new();
    let trucks = model.int("trucks", 0..=3);
    let [first, second, load] = [4.0, 2.2, 99.0].map(|most| model.real("", 0.0..=most));
    model.post(load.eq(first + second));
    model.post(load.le(2.5 * RealExpr::from(trucks)));
    (model, trucks.into(), [first, second, load])
}

#[test]
fn real_objectives_are_ranked_among_integer_ones() {
    let (model, trucks, [first, second, load]) = trucks();
    let full =
        model.solver().unwrap().lexicographic([Objective::maximize_real(load), Objective::minimize(&trucks)]).unwrap();
    let best = full.solution.unwrap();
    assert_eq!((full.status, best.get(&trucks), best.objective()), (Status::Complete, Some(3), None));
    assert!((best.real_objective().unwrap() - 6.2).abs() < 2e-6 && best.real_bound().unwrap() >= 6.2);

    let off_two = Objective::minimize((trucks.clone() - 2).abs());
    let ranking = [off_two, Objective::maximize_real(second), Objective::maximize_real(first)];
    let answer = model.solver().unwrap().lexicographic(ranking).unwrap();
    let best = answer.solution.unwrap();
    assert_eq!((answer.status, best.objective()), (Status::Complete, Some(0)));
    assert!((best.real(second).unwrap() - 2.2).abs() < 3e-6 && (best.real(first).unwrap() - 2.8).abs() < 3e-6);
}

#[test]
fn a_ranked_real_objective_gives_up_its_gap_only_once() {
    let mut model = Model::new();
    let x = model.real("x", 0.0..=10.0);
    model.set_precision(x, 1.0);
    let [n, m] = ["n", "m"].map(|name| model.int(name, 0..=10));
    model.post(x.ge(RealExpr::from(n)));
    model.post(x.ge(RealExpr::from(m)));
    let ranking = [Objective::minimize_real(x), Objective::maximize(n), Objective::maximize(m)];
    let best = model.solver().unwrap().lexicographic(ranking).unwrap().solution.unwrap();
    assert_eq!((best[n], best[m]), (1, 1));
}

#[test]
fn a_solver_can_be_given_one_real_objective_after_another() {
    let (model, _, [first, second, load]) = trucks();
    let mut solver = model.solver().unwrap();
    for (var, most) in [(load, 6.2), (second, 2.2), (first, 4.0)] {
        solver.set_objective(Objective::maximize_real(var)).unwrap();
        let answer = solver.solve();
        assert_eq!(answer.status, Status::Complete);
        assert!((answer.solution.unwrap().real_objective().unwrap() - most).abs() < 2e-6);
    }
}
