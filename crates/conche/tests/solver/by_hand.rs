//! Structure that a model writes out on Booleans: presolve finds it, and the answers stay those of brute force.

use conche::{BoolVar, Branching, Expr, Learner, Limits, LpMode, Model, Options, Solver, Status, ValueOrder, VarOrder};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::agreement::LEARNERS;

/// Deliveries from place 0. An arc that is `forgotten` does not raise the load, so it can close a subtour.
struct Deliveries {
    distances: Vec<Vec<i64>>,
    demands: Vec<i64>,
    capacity: i64,
    forgotten: Option<(usize, usize)>,
}

impl Deliveries {
    fn new(places: usize, random: &mut Random) -> Self {
        // The depot is far off, so that subtours are tempting.
        let mut distance = |from, to| random.random_range(1..30) + if from == 0 || to == 0 { 40 } else { 0 };
        let distances = (0..places).map(|from| (0..places).map(|to| distance(from, to)).collect()).collect();
        let demands = (0..places).map(|_| random.random_range(1..=4)).collect();
        Self { distances, demands, capacity: random.random_range(5..=4 * places as i64), forgotten: None }
    }

    /// `style` picks one of four ways to say that the load rises.
    fn model(&self, style: u64) -> (Model, Vec<Vec<BoolVar>>) {
        let (places, capacity, mut model) = (self.demands.len(), self.capacity, Model::new());
        let goes: Vec<Vec<BoolVar>> = (0..places).map(|_| model.bools("goes", places)).collect();
        let loads: Vec<_> = self.demands.iter().map(|&demand| model.int("load", demand..=capacity)).collect();
        (0..places).for_each(|place| _ = model.post(!goes[place][place]));
        for from in 1..places {
            model.post(goes[from].iter().sum::<Expr>().eq(1));
            model.post(goes.iter().map(|row| row[from]).sum::<Expr>().eq(1));
            for to in (1..places).filter(|&to| to != from && Some((from, to)) != self.forgotten) {
                let (arc, excess) = (goes[from][to], loads[from] + self.demands[to] - loads[to]);
                match style % 4 {
                    0 => model.post(excess.le(capacity * (1 - arc))),
                    1 => model.post(arc.implies(excess.le(0))),
                    2 => model.post(arc.implies(excess.eq(0))),
                    _ => {
                        let (is_used, rises) = (model.bool(""), model.bool(""));
                        [is_used, rises].into_iter().for_each(|hidden| model.set_output(hidden, false));
                        model.post(is_used.iff(arc.eq(1)));
                        model.post(rises.iff(excess.le(0)));
                        model.post((!is_used).or(rises))
                    }
                };
            }
        }
        let arcs = goes.iter().flatten().zip(self.distances.iter().flatten());
        model.minimize(arcs.map(|(&arc, &distance)| distance * arc).sum::<Expr>());
        (model, goes)
    }

    /// The length with these successors of the customers, if they are allowed.
    fn length(&self, next: &[usize]) -> Option<i64> {
        let customers = 1..next.len();
        let entries = |place| customers.clone().filter(|&from| next[from] == place).count();
        for first in customers.clone() {
            let (mut place, mut load) = (first, self.demands[first]);
            while next[place] != 0 && Some((place, next[place])) != self.forgotten && load <= self.capacity {
                (place, load) = (next[place], load + self.demands[next[place]]);
            }
            (load <= self.capacity && entries(first) <= 1).then_some(())?;
        }
        let from_depot = |place| if entries(place) == 0 { self.distances[0][place] } else { 0 };
        Some(customers.clone().map(|place| self.distances[place][next[place]] + from_depot(place)).sum())
    }

    fn shortest(&self, is_allowed: impl Fn(&[usize]) -> bool) -> Option<i64> {
        let places = self.demands.len();
        let successors = |code: usize| (0..places).map(|at| code * places / places.pow(at as u32) % places).collect();
        let all = (0..places.pow(places as u32 - 1)).map(successors);
        all.filter(|next: &Vec<usize>| is_allowed(next)).filter_map(|next| self.length(&next)).min()
    }
}

fn optimum(solver: &mut Solver) -> Option<i64> {
    let answer = solver.solve();
    assert!(answer.status.is_proved());
    answer.solution?.objective()
}

#[test]
fn routes_on_booleans_keep_their_optimum_in_scopes_and_under_assumptions() {
    let mut cuts = 0;
    for seed in 0..80 {
        let mut deliveries = Deliveries::new(6, &mut Random::seed_from_u64(seed));
        deliveries.forgotten = (seed % 5 == 0).then_some((1, 2));
        let (model, goes) = deliveries.model(seed);
        let options = Options::new().relaxation(LpMode::Always).cutting_planes(conche::CutKinds::ROUTING);
        let mut solver = model.solver_with(options).unwrap();
        let best = deliveries.shortest(|_| true);
        assert_eq!(optimum(&mut solver), best, "seed {seed}");
        solver.push();
        solver.post(goes[3][4]).unwrap();
        assert_eq!(optimum(&mut solver), deliveries.shortest(|next| next[3] == 4), "seed {seed}");
        solver.pop();
        solver.assume([goes[2][1]]).unwrap();
        assert_eq!(optimum(&mut solver), deliveries.shortest(|next| next[2] == 1), "seed {seed}");
        assert!(deliveries.forgotten.is_none() || solver.statistics().lp_cuts == 0, "seed {seed}");
        cuts += solver.statistics().lp_cuts;
    }
    assert!(cuts > 80, "only {cuts} cuts");
}

#[test]
fn a_tour_on_booleans_is_proved_in_each_style() {
    for style in 0..4 {
        let deliveries = Deliveries { capacity: 100, ..Deliveries::new(20, &mut Random::seed_from_u64(style)) };
        let options = Options::new().limits(Limits::new().failures(30_000));
        let mut solver = deliveries.model(style).0.solver_with(options).unwrap();
        assert_eq!(solver.solve().status, Status::Complete, "style {style}");
    }
}

/// The customers lie on rays from the depot, and a vehicle holds those of one ray. Some route must reach the end of
/// each ray, and to change rays is as long as to pass the depot, so it is best to go out and back along each.
fn rays(count: usize, length: usize) -> (Deliveries, i64) {
    let places = 1 + count * length;
    let position =
        |place: usize| place.checked_sub(1).map_or((0, 0), |at| (at % count, (1 + at / count * 3 % length) as i64));
    let distance = |from: usize, to: usize| match (position(from), position(to)) {
        ((ray, near), (other, far)) if ray == other => (near - far).abs(),
        ((_, near), (_, far)) => near + far,
    };
    let distances = (0..places).map(|from| (0..places).map(|to| distance(from, to)).collect()).collect();
    let deliveries = Deliveries { distances, demands: vec![1; places], capacity: length as i64, forgotten: None };
    (deliveries, (2 * count * length) as i64)
}

#[test]
fn the_search_improves_routes_on_booleans_in_each_style() {
    for style in 0..4 {
        let (deliveries, shortest) = rays(4, 10);
        let options = Options::new().relaxation(LpMode::Off).structural_lns(false).limits(Limits::new().nodes(500_000));
        let mut solver = deliveries.model(style).0.solver_with(options).unwrap();
        assert!(solver.solutions().any(|solution| solution.objective() == Some(shortest)), "style {style}");
        let table = solver.history().to_string();
        let row = table.lines().find_map(|line| line.strip_prefix("search on routes"));
        let solutions = row.and_then(|row| row.split_whitespace().nth(1)?.parse::<u64>().ok());
        assert!(solutions > Some(0), "style {style}:\n{table}");
    }
}

#[test]
fn sums_of_a_few_booleans_of_a_choice_are_no_encodings() {
    let mut model = Model::new();
    let flags = model.bools("flag", 200);
    model.post(flags.iter().sum::<Expr>().eq(1));
    for window in flags.windows(3) {
        let x = model.int("", 0..=3);
        model.post(x.eq(Expr::weighted((1..).zip(window))));
    }
    assert!(model.solver().unwrap().statistics().clauses < 1000);
}

#[test]
fn the_relaxation_takes_its_turns_under_each_learner() {
    let deliveries = Deliveries::new(9, &mut Random::seed_from_u64(1));
    let (model, _) = Deliveries { capacity: 6, forgotten: Some((1, 2)), ..deliveries }.model(0);
    let options = Options::new().relaxation(LpMode::Always).cutting_planes(conche::CutKinds::NONE);
    let optima = LEARNERS.map(|learner| optimum(&mut model.solver_with(options.clone().learner(learner)).unwrap()));
    assert!(optima[0].is_some() && optima.iter().all(|&value| value == optima[0]));
}

#[test]
fn an_integer_follows_the_booleans_that_encode_it() {
    for seed in 0..200 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let (x, flags) = (model.int("x", -6..=6), model.bools("flag", 5));
        let values: Vec<i64> = (0..5).map(|_| random.random_range(-7..=7)).collect();
        let (sign, offset, banned) = ([1, -1][seed as usize % 2], random.random_range(-1..=1), values[0]);
        model.post(flags.iter().sum::<Expr>().eq(1));
        model.post((sign * (x + offset)).eq(Expr::weighted(values.iter().copied().zip(&flags))));
        model.post((sign * (x + offset)).ne(banned));
        model.branch(Branching::new(&flags, VarOrder::Input, ValueOrder::Max));

        let mut solver = model.solver_with(Options::new().learner(Learner::None)).unwrap();
        let found: Vec<i64> = solver.solutions().map(|solution| solution[x]).collect();
        let allowed = values.iter().filter(|&&value| value != banned).map(|value| sign * value - offset);
        assert_eq!(found, allowed.filter(|value| (-6..=6).contains(value)).collect::<Vec<_>>(), "seed {seed}");
        assert!(found.is_empty() || solver.statistics().failures == 0, "seed {seed}");
    }
}
