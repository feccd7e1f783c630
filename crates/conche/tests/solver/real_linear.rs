//! Linear and mixed models with reals, against Fourier-Motzkin elimination in exact integers and against known optima.

use conche::{
    BoolVar, Constraint, IntVar, Learner, Limits, Model, Options, Portfolio, RealExpr, RealVar, Solution, Status,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::agreement::LEARNERS;

const INFINITY: f64 = f64::INFINITY;
/// The first real is the objective.
const REALS: usize = 4;

fn checked() -> Options {
    Options::new().limits(Limits::new().nodes(20_000))
}

/// The weighted reals plus the constant are at least 0, or above it.
#[derive(Clone, Copy, Debug)]
struct Inequality {
    weights: [i128; REALS],
    constant: i128,
    is_strict: bool,
}

impl Inequality {
    fn mirrored(self, is_strict: bool) -> Self {
        Self { weights: self.weights.map(|weight| -weight), constant: -self.constant, is_strict }
    }
}

/// The infimum of the first real, if there is a solution.
fn infimum(mut system: Vec<Inequality>) -> Option<f64> {
    let mut least = -INFINITY;
    for var in (0..REALS).rev() {
        let with_sign = |sign: i128| system.iter().filter(move |it| it.weights[var].signum() == sign);
        if var == 0 {
            least = with_sign(1).map(|it| -it.constant as f64 / it.weights[0] as f64).fold(least, f64::max);
        }
        let sum = |low: &Inequality, high: &Inequality| {
            let (a, b) = (-high.weights[var], low.weights[var]);
            Inequality {
                weights: std::array::from_fn(|place| a * low.weights[place] + b * high.weights[place]),
                constant: a * low.constant + b * high.constant,
                is_strict: low.is_strict || high.is_strict,
            }
        };
        let sums = with_sign(1).flat_map(|low| with_sign(-1).map(move |high| sum(low, high)));
        system = sums.chain(with_sign(0).copied()).collect();
    }
    system.iter().all(|it| it.constant >= i128::from(it.is_strict)).then_some(least)
}

/// A comparison of `sum + weight * n` with 0, whose truth may be a Boolean's.
#[derive(Clone, Copy, Debug)]
struct Row {
    sum: Inequality,
    weight: i128,
    is_equation: bool,
    truth: Option<BoolVar>,
}

impl Row {
    /// The systems, one of which holds when it has this truth value.
    fn cases(self, n: i128, is_true: bool) -> Vec<Vec<Inequality>> {
        let sum = Inequality { constant: self.sum.constant + self.weight * n, ..self.sum };
        match (self.is_equation, is_true) {
            (true, true) => vec![vec![sum, sum.mirrored(false)]],
            (true, false) => vec![vec![Inequality { is_strict: true, ..sum }], vec![sum.mirrored(true)]],
            (false, true) => vec![vec![sum]],
            (false, false) => vec![vec![sum.mirrored(!sum.is_strict)]],
        }
    }
}

struct Case {
    model: Model,
    reals: [RealVar; REALS],
    n: IntVar,
    bounds: Vec<Inequality>,
    rows: Vec<Row>,
}

impl Case {
    /// Exactly one of its Booleans is true, if it has any.
    fn random(random: &mut Random) -> Self {
        let (mut model, mut bounds) = (Model::new(), Vec::new());
        let reals: [RealVar; REALS] = std::array::from_fn(|var| {
            let mut side = |sign: i128| {
                let reach = (var > 0 && random.random_bool(0.6)).then(|| random.random_range(0..6))?;
                let weights = std::array::from_fn(|place| if place == var { sign } else { 0 });
                bounds.push(Inequality { weights, constant: reach, is_strict: false });
                Some(reach as f64)
            };
            model.real("", -side(1).unwrap_or(INFINITY)..=side(-1).unwrap_or(INFINITY))
        });
        let (n, mut rows) = (model.int("n", 0..=2), Vec::new());
        for place in 0..random.random_range(2..=5) {
            let mut small = || [0, 0, 0, 1, -1, 1, -1, 3, -3, 7, -5][random.random_range(0..11)];
            let (mut weights, constant, weight) = ([0, small(), small(), small()], small(), small());
            weights[0] = i128::from(place == 0);
            let is_equation = random.random_bool(if place == 0 { 0.7 } else { 0.25 });
            let sum = Inequality { weights, constant, is_strict: !is_equation && random.random_bool(0.3) };
            let truth = (place > 0 && random.random_bool(0.35)).then(|| model.bool(""));
            let left: RealExpr = weights.iter().zip(reals).map(|(&weight, x)| weight as f64 * x).sum();
            let (left, right) = (left + weight as i64 * n, -constant as f64);
            let constraint = match (is_equation, sum.is_strict) {
                (true, _) => left.eq(right),
                (false, true) => left.gt(right),
                (false, false) => left.ge(right),
            };
            model.post(truth.map_or(constraint.clone(), |truth| truth.iff(constraint)));
            rows.push(Row { sum, weight, is_equation, truth });
        }
        let truths: Vec<BoolVar> = rows.iter().filter_map(|row| row.truth).collect();
        if !truths.is_empty() {
            model.post(truths.into_iter().sum::<conche::Expr>().eq(1));
        }
        Self { model, reals, n, bounds, rows }
    }

    fn infimum(&self) -> Option<f64> {
        let reified: Vec<usize> = (0..self.rows.len()).filter(|&place| self.rows[place].truth.is_some()).collect();
        let mut infima = Vec::new();
        for (n, choice) in (0..=2).flat_map(|n| (0..reified.len().max(1)).map(move |choice| (n, choice))) {
            let mut systems = vec![self.bounds.clone()];
            for (place, row) in self.rows.iter().enumerate() {
                let cases = row.cases(n, row.truth.is_none() || reified[choice] == place);
                systems =
                    systems.iter().flat_map(|old| cases.iter().map(move |new| [&old[..], new].concat())).collect();
            }
            infima.extend(systems.into_iter().filter_map(infimum));
        }
        infima.into_iter().reduce(f64::min)
    }

    fn is_solved_by(&self, solution: &Solution) -> bool {
        let point = self.reals.map(|x| solution.real(x).unwrap());
        let holds = |it: &Inequality| {
            let sum =
                it.weights.iter().zip(point).map(|(&weight, x)| weight as f64 * x).sum::<f64>() + it.constant as f64;
            if it.is_strict { sum > 0.0 } else { sum >= -1e-6 }
        };
        self.bounds.iter().all(holds)
            && self.rows.iter().all(|row| {
                let cases = row.cases(solution[self.n].into(), row.truth.is_none_or(|truth| solution[truth]));
                cases.iter().any(|system| system.iter().all(holds))
            })
    }
}

#[test]
fn random_mixed_programs_end_as_exact_elimination_says() {
    let (mut wrong, mut kinds) = (Vec::new(), std::collections::HashSet::new());
    for seed in 0..600_u64 {
        let mut case = Case::random(&mut Random::seed_from_u64(seed));
        let (truth, objective) = (case.infimum(), case.reals[0]);
        let options = checked().learner(LEARNERS[seed as usize % LEARNERS.len()]);
        let first = case.model.solver_with(options.clone()).unwrap().solve();
        case.model.minimize_real(objective, 0.0);
        let best = case.model.solver_with(options).unwrap().solve();

        let expected = match truth {
            None => (Status::Infeasible, Status::Infeasible),
            Some(f64::NEG_INFINITY) => (Status::Satisfied, Status::Unbounded),
            Some(_) => (Status::Satisfied, Status::Complete),
        };
        kinds.insert(expected);
        let is_optimal = |(least, best): (f64, &Solution)| {
            best.interval(objective).unwrap().lower() <= least && (best.real(objective).unwrap() - least).abs() <= 2e-6
        };
        if (first.status, best.status) != expected
            || !first.solution.iter().chain(&best.solution).all(|solution| case.is_solved_by(solution))
            || !truth.filter(|least| least.is_finite()).zip(best.solution.as_ref()).is_none_or(is_optimal)
        {
            let shown: Vec<_> = case.model.constraints().iter().map(|kind| case.model.show(kind)).collect();
            wrong.push(format!("seed {seed}: {truth:?}, but {first:?} and {best:?} for {shown:?}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert_eq!(kinds.len(), 3);
}

#[track_caller]
fn assert_optimum(model: &Model, objective: RealVar, optimum: f64) {
    let alone = LEARNERS.map(|learner| model.solver_with(checked().learner(learner)).unwrap().solve());
    let team = Portfolio::new(model, checked(), 2).solve().unwrap();
    for (status, solution) in alone.into_iter().map(|it| (it.status, it.solution)).chain([(team.status, team.solution)])
    {
        let value = solution.and_then(|solution| solution.real(objective));
        assert!(status == Status::Complete && (value.unwrap() - optimum).abs() <= 2e-6, "{status:?} at {value:?}");
    }
}

/// Dantzig's transport problem, from *Linear Programming and Extensions*, whose optimum is 153.675.
#[test]
fn the_canneries_ship_at_the_published_cost() {
    let (distances, mut model) = ([[2.5, 1.7, 1.8], [2.5, 1.8, 1.4]], Model::new());
    let cases = distances.map(|row| row.map(|_| model.real("", 0.0..=INFINITY)));
    for (from, supply) in cases.iter().zip([350.0, 600.0]) {
        model.post(from.iter().sum::<RealExpr>().le(supply));
    }
    for (market, demand) in [325.0, 300.0, 275.0].into_iter().enumerate() {
        model.post((cases[0][market] + cases[1][market]).ge(demand));
    }
    let cost = model.real("cost", -INFINITY..=INFINITY);
    let freight =
        distances.as_flattened().iter().zip(cases.as_flattened()).map(|(&miles, &x)| x * miles * 90.0 / 1000.0);
    model.post(cost.eq(freight.sum::<RealExpr>()));
    model.minimize_real(cost, 0.0);
    assert_optimum(&model, cost, 153.675);
}

/// A point and duals are planted so that they are complementary, which makes the point optimal. No column has an upper
/// bound, and some have none at all.
#[test]
fn a_large_program_ends_at_its_planted_optimum() {
    const COLUMNS: usize = 200;
    const ROWS: usize = 100;
    const BASIC: usize = 60;

    let (mut random, mut model) = (Random::seed_from_u64(1), Model::new());
    let mut draw = |is_zero: bool| if is_zero { 0.0 } else { f64::from(random.random_range(1..100)) / 8.0 };
    let point: Vec<f64> = (0..COLUMNS).map(|column| draw(column >= BASIC)).collect();
    let mut costs: Vec<f64> = (0..COLUMNS).map(|column| draw(column < BASIC)).collect();
    let xs: Vec<_> =
        (0..COLUMNS).map(|column| model.real("", if column < 10 { -INFINITY } else { 0.0 }..=INFINITY)).collect();
    for row in 0..ROWS {
        let (dual, slack) = (draw(row >= BASIC), draw(row < BASIC));
        let weights: Vec<f64> = (0..COLUMNS).map(|_| if draw(false) < 3.0 { draw(false) - 6.0 } else { 0.0 }).collect();
        costs.iter_mut().zip(&weights).for_each(|(cost, weight)| *cost += dual * weight);
        let activity: f64 = weights.iter().zip(&point).map(|(weight, x)| weight * x).sum();
        let terms = weights.iter().zip(&xs).filter(|term| *term.0 != 0.0).map(|(&weight, &x)| weight * x);
        model.post(terms.sum::<RealExpr>().ge(activity - slack));
    }
    let total = model.real("total", -INFINITY..=INFINITY);
    model.post(total.eq(costs.iter().zip(&xs).map(|(&cost, &x)| cost * x).sum::<RealExpr>()));
    model.minimize_real(total, 0.0);
    assert_optimum(&model, total, costs.iter().zip(&point).map(|(cost, x)| cost * x).sum());
}

/// Without capacities each customer goes to the nearest open site, so trying every set of sites gives the optimum.
#[test]
fn facility_location_is_solved_however_a_site_is_closed() {
    const SITES: usize = 8;
    const CUSTOMERS: usize = 12;

    let mut random = Random::seed_from_u64(2);
    let rents = [(); SITES].map(|()| random.random_range(20.0..60.0));
    let fares = [(); CUSTOMERS].map(|()| [(); SITES].map(|()| random.random_range(1.0..40.0)));
    let cost_of = |open: u32| {
        let sites = || (0..SITES).filter(move |site| open >> site & 1 == 1);
        let fare = |fares: &[f64; SITES]| sites().map(|site| fares[site]).fold(INFINITY, f64::min);
        sites().map(|site| rents[site]).sum::<f64>() + fares.iter().map(fare).sum::<f64>()
    };
    let links: [fn(BoolVar, RealVar) -> Constraint; 4] = [
        |open, share| share.le(open),
        |open, share| (!open).implies(share.eq(0.0)),
        |open, share| share.le(0.0).or(open),
        |open, share| (share * open).eq(share),
    ];
    for link in links {
        let mut model = Model::new();
        let open = rents.map(|_| model.bool(""));
        let mut costs: Vec<RealExpr> =
            rents.iter().zip(open).map(|(&rent, open)| rent * RealExpr::from(open)).collect();
        for fares in fares {
            let shares = fares.map(|_| model.real("", 0.0..=1.0));
            model.post(shares.iter().sum::<RealExpr>().eq(1.0));
            open.iter().zip(shares).for_each(|(&open, share)| _ = model.post(link(open, share)));
            costs.extend(fares.iter().zip(shares).map(|(&fare, share)| fare * share));
        }
        let total = model.real("total", -INFINITY..=INFINITY);
        model.post(total.eq(costs.into_iter().sum::<RealExpr>()));
        model.minimize_real(total, 0.0);
        assert_optimum(&model, total, (1..1 << SITES).map(cost_of).fold(INFINITY, f64::min));
    }
}

#[test]
fn the_least_sum_of_distances_is_at_the_median() {
    let (places, mut model) = ([0.3, 1.7, 2.2, 5.9, 11.1, 12.0, 40.5], Model::new());
    let [x, total] = ["x", "total"].map(|name| model.real(name, -INFINITY..=INFINITY));
    let distances = places.map(|place| {
        let distance = model.real("", -INFINITY..=INFINITY);
        model.post((x - place).abs().eq(distance));
        distance
    });
    model.post(total.eq(distances.into_iter().sum::<RealExpr>()));
    model.minimize_real(total, 0.0);
    assert_optimum(&model, total, places.iter().map(|place| (place - 5.9_f64).abs()).sum());
}

#[test]
fn a_cycle_with_a_strict_step_is_refuted_and_named() {
    for range in [0.0..=1.0, -INFINITY..=INFINITY] {
        let mut model = Model::new();
        let [x, y, z] = ["x", "y", "z"].map(|name| model.real(name, range.clone()));
        let cycle =
            [(0.1 * x).le(0.7 * y), (0.7 * y + 0.1).le(z / 3.0), (z / 3.0).lt(0.1 * x + 0.1)].map(|it| model.post(it));
        model.post((x + y).le(2.0));
        for learner in LEARNERS {
            assert_eq!(model.solver_with(checked().learner(learner)).unwrap().solve().status, Status::Infeasible);
        }
        let solver = model.solver_with(checked().learner(Learner::Clauses)).unwrap();
        assert_eq!(solver.minimal_conflict().unwrap().conflict.unwrap().constraints, cycle);
    }
}

/// Only a tie refutes this system, so a point may pass by the tolerance of its posted equations and weak inequalities.
#[test]
fn a_tie_is_never_settled_against_a_strict_or_a_reified_comparison() {
    let mut case = Case::random(&mut Random::seed_from_u64(3154));
    assert_eq!(case.infimum(), None);
    case.model.minimize_real(case.reals[0], 0.0);
    for learner in LEARNERS {
        let Some(best) = case.model.solver_with(checked().learner(learner)).unwrap().solve().solution else { continue };
        let [_, _, y, z] = case.reals.map(|x| best.real(x).unwrap());
        // These are `7y > 1` and the reified `z - y >= 1`, without a rounding that could change their truth.
        assert!(y.mul_add(7.0, -1.0) > 0.0 && z - 1.0 >= y && case.is_solved_by(&best), "{y} and {z}");
    }
}
