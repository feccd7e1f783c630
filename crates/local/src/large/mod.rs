//! Large neighbourhood search (Shaw) in which each round is a small model of its own.
//!
//! A round frees some decisions of a solution and keeps the others. Its model has only the constraints that the freed
//! ones can affect. In a schedule, the other tasks keep their order and not their starts. A solution as good as the
//! best is accepted too, so that the search crosses plateaus.

mod bandit;
mod differences;
mod freedom;
mod orders;
mod pattern;
mod round;
mod selection;
mod sequences;
mod submodel;

use std::sync::Arc;

use conche_model::Assignment;
use rand::{Rng, SeedableRng};

use self::bandit::Bandit;
use self::freedom::Freedoms;
pub use self::pattern::Pattern;
pub use self::round::{Round, RoundResult};
use self::selection::Selector;
use crate::{Random, SearchSpace};

/// The most solutions of the best value that rounds start from.
const POOL: usize = 3;

/// Chooses the rounds of a large neighbourhood search, and learns from how they end.
///
/// Give it a solution with [`start_from`](Self::start_from). Then [`open`](Self::open) a round, solve its model with
/// any solver, [`close`](Self::close) it, and repeat.
#[derive(Debug)]
pub struct LargeNeighborhoods {
    space: Arc<SearchSpace>,
    bandit: Bandit,
    freedoms: Freedoms,
    /// Solutions of the same value, the newest last.
    pool: Vec<Assignment>,
    value: i128,
    /// The rounds since that value was reached.
    stalled_rounds: u64,
    random: Random,
}

impl LargeNeighborhoods {
    /// Uses those of `patterns` that the model has a use for. There is none if that leaves none, or if the model has
    /// no objective.
    pub fn new(space: Arc<SearchSpace>, patterns: &[Pattern], seed: u64) -> Option<Self> {
        space.objective.as_ref()?;
        let sizes = patterns.iter().map(|&pattern| (pattern, pattern.population(&space)));
        Some(Self {
            bandit: Bandit::new(sizes.filter(|&(_, population)| population > 0))?,
            freedoms: Freedoms::new(&space),
            space,
            pool: Vec::new(),
            value: i128::MAX,
            stalled_rounds: 0,
            random: Random::seed_from_u64(seed),
        })
    }

    /// Forgets its solutions, and goes on from `solution`, which has a value for every variable.
    pub fn start_from(&mut self, solution: Assignment) {
        self.value = self.value_of(&solution);
        self.stalled_rounds = 0;
        self.pool = vec![solution];
    }

    /// Its newest solution, and that solution's objective as a value to be minimised.
    pub fn best(&self) -> Option<(&Assignment, i128)> {
        self.pool.last().map(|solution| (solution, self.value))
    }

    /// How many rounds have gained nothing since the last that did.
    pub fn stalled_rounds(&self) -> u64 {
        self.stalled_rounds
    }

    /// Makes the next round.
    ///
    /// # Panics
    /// If it has no solution to start from.
    pub fn open(&mut self) -> Round {
        let newest = self.pool.len().checked_sub(1).expect("a round starts from a solution");
        let origin = if self.random.random_ratio(7, 8) { newest } else { self.random.random_range(0..=newest) };
        let (space, solution) = (&*self.space, &self.pool[origin]);
        let (arm, pattern, size) = self.bandit.choose(&mut self.random);
        let selection = Selector::new(space, solution, &mut self.random).select(pattern, size);
        self.freedoms.spread(space, selection);
        let accepts_equal = self.stalled_rounds > 0 && self.random.random();
        let submodel = submodel::extract(space, solution, &self.freedoms);
        Round { submodel, arm, origin, accepts_equal }
    }

    /// Hears how `round`, which is the last that it opened, has ended.
    pub fn close(&mut self, round: Round, result: &RoundResult) {
        let mut gain = 0;
        if let Some(found) = &result.solution {
            let mut solution = if self.pool.len() < POOL || round.origin + 1 < self.pool.len() {
                self.pool[round.origin].clone()
            } else {
                self.pool.remove(round.origin)
            };
            round.submodel.write_back(&self.space, found, &mut solution);
            gain = self.value.saturating_sub(self.value_of(&solution));
            if gain > 0 {
                self.start_from(solution);
            } else {
                self.pool.drain(..(self.pool.len() + 1).saturating_sub(POOL));
                self.pool.push(solution);
            }
        }
        self.stalled_rounds += u64::from(gain <= 0);
        self.bandit.learn(round.arm, gain.max(0) as f64, result.work + round.work(), result.is_exhausted);
    }

    fn value_of(&self, solution: &Assignment) -> i128 {
        self.space.objective.as_ref().and_then(|objective| solution.sum(objective)).unwrap_or(i128::MAX)
    }
}
