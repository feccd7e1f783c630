//! Random clauses on a few integers, their solutions by brute force, and the ways to search them.

use std::sync::Arc;

use conche_engine::{Atom, Engine, IntView, Store};
use conche_search::learn::{AutoLearning, Backjumping, ClauseLearning, Learn, NoLearning};
use conche_search::moves::{DepthFirst, Move, Restarts, Schedule, WithRestarts};
use conche_search::{Exploration, Heuristic, Outcome, Search, Verdict};
use conche_techniques::{BuiltIn, Lineup};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const VARS: usize = 5;
const VALUES: i64 = 4;

pub(crate) type Values = [i64; VARS];

/// The ways to search: each of six moves under each of five learners.
pub(crate) const WAYS: u64 = 30;

pub(crate) struct Problem {
    pub(crate) seed: u64,
    pub(crate) xs: [IntView; VARS],
    clauses: Vec<[Atom; 3]>,
    /// Ascending.
    pub(crate) solutions: Vec<Values>,
}

fn variables(engine: &mut Engine) -> [IntView; VARS] {
    [(); VARS].map(|()| engine.poster().new_int(0..VALUES))
}

impl Problem {
    /// Each way to search on `count` problems, of which some have no solution.
    pub(crate) fn each(count: u64) -> impl Iterator<Item = Self> {
        (0..count * WAYS).map(Self::new)
    }

    fn new(seed: u64) -> Self {
        let (mut random, xs) = (Random::seed_from_u64(seed), variables(&mut Engine::new()));
        let count = random.random_range(15..55);
        let mut atom = |()| {
            let (x, value) = (xs[random.random_range(0..VARS)], random.random_range(1..VALUES));
            [x.ge(value), x.le(value - 1), x.eq(value), x.ne(value)][random.random_range(0..4)]
        };
        let clauses = (0..count).map(|_| [(); 3].map(&mut atom)).collect();
        let mut problem = Self { seed, xs, clauses, solutions: Vec::new() };
        let tuple = |code: i64| std::array::from_fn(|place| code / VALUES.pow((VARS - 1 - place) as u32) % VALUES);
        let is_solution =
            |values: &Values| problem.clauses.iter().all(|clause| clause.iter().any(|&it| problem.accepts(it, values)));
        problem.solutions = (0..VALUES.pow(VARS as u32)).map(tuple).filter(is_solution).collect();
        problem
    }

    pub(crate) fn accepts(&self, atom: Atom, values: &Values) -> bool {
        atom.accepts(values[self.xs.iter().position(|x| x.var() == atom.var()).unwrap()])
    }

    pub(crate) fn values(&self, store: &Store) -> Values {
        self.xs.map(|x| store.value(x).expect("a leaf fixes every variable"))
    }

    pub(crate) fn mover(&self) -> Box<dyn Move> {
        use Heuristic::{Activity, Classic, ConflictDriven, ConflictOrdering, Impact};

        let heuristic = [Classic, ConflictOrdering, Activity, Impact, ConflictDriven][(self.seed / WAYS % 5) as usize];
        let xs = self.xs;
        let strategy = move || heuristic.strategy(xs.into());
        match self.seed % 6 {
            0 => Exploration::DepthFirst.mover(strategy()),
            1 => Exploration::LimitedDiscrepancy(None).mover(strategy()),
            2 => Exploration::DepthBoundedDiscrepancy(None).mover(strategy()),
            3 => Exploration::BestFirst.mover(strategy()),
            4 => Box::new(WithRestarts::new(DepthFirst::new(strategy()), Restarts::new(Schedule::luby(1, 2)))),
            _ => {
                let mut lineup = Lineup::new(Arc::new(strategy));
                lineup.decisions = xs.into();
                Box::new(lineup.free_search(BuiltIn::ALL))
            }
        }
    }

    fn learner(&self) -> Box<dyn Learn> {
        match self.seed / 6 % 5 {
            0 => Box::new(NoLearning),
            1 => Box::new(Backjumping::new()),
            2 => Box::new(Backjumping::dynamic()),
            3 => Box::new(ClauseLearning::new()),
            _ => Box::new(AutoLearning::new(ClauseLearning::new()).first_trial_after(200)),
        }
    }

    /// The search of it that its seed chooses.
    pub(crate) fn search(&self) -> Search {
        let mut engine = Engine::new();
        variables(&mut engine);
        self.clauses.iter().for_each(|&clause| engine.poster().clause(clause));
        let mut search = Search::new(engine);
        search.set_move(self.mover());
        search.set_learner(self.learner());
        search
    }

    /// The solutions up to the next stop, ascending, and that stop.
    pub(crate) fn list_with(
        &self,
        search: &mut Search,
        mut judge: impl FnMut(&mut Engine) -> Verdict,
    ) -> (Vec<Values>, Outcome) {
        let mut found = Vec::new();
        loop {
            match search.advance(&mut judge) {
                Outcome::Solution => found.push(self.values(search.state())),
                outcome => {
                    found.sort_unstable();
                    return (found, outcome);
                }
            }
        }
    }

    pub(crate) fn list(&self, search: &mut Search) -> (Vec<Values>, Outcome) {
        self.list_with(search, |_| Verdict::Accept)
    }

    pub(crate) fn solutions_where(&self, test: impl Fn(&Values) -> bool) -> Vec<Values> {
        self.solutions.iter().copied().filter(test).collect()
    }
}
