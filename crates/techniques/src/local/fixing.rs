//! The rounds on a model's structure as a neighbourhood, for a search that its user steers.

use conche_engine::Atom;
use conche_local::Pattern;
use conche_portfolio::Problem;
use conche_search::State;
use conche_search::lns::Neighborhood;

use super::SLICE;
use super::rounds::Rounds;
use super::searches::LocalSearch;

/// Each call does this part of the work of the rounds so far, if that is more than a slice.
const CALLS: u64 = 32;

/// It keeps what the rounds have found, or else nothing, so that the inner move searches the whole tree for a while
/// and may end with a proof.
pub(crate) struct Fixing {
    patterns: Vec<Pattern>,
    /// The goal that the rounds are for.
    goal: Option<u64>,
    rounds: Option<Rounds>,
    /// The best value that they have heard of, unless they have since found something.
    known: Option<i64>,
    atoms: Vec<Atom>,
}

impl Fixing {
    pub(crate) fn new(patterns: Vec<Pattern>) -> Self {
        Self { patterns, goal: None, rounds: None, known: None, atoms: Vec::new() }
    }
}

impl Neighborhood for Fixing {
    fn open(&mut self, state: &mut State) {
        self.atoms.clear();
        let Some(problem) = state.subject::<Problem>() else { return };
        if self.goal.replace(state.goal_number()) != Some(state.goal_number()) {
            let seed = state.random_below(u64::MAX);
            self.rounds = problem.search_space(state).and_then(|space| Rounds::new(space, &self.patterns, seed));
            self.known = None;
        }
        let Some(rounds) = &mut self.rounds else { return };
        if self.known != state.best()
            && let Some(solution) = problem.best_solution(state)
        {
            self.known = state.best();
            rounds.hear_of(solution);
        }
        let start = rounds.work();
        let end = start + SLICE.max(start / CALLS);
        while rounds.work() < end && !state.interrupt().is_due() {
            if let Some(values) = rounds.run(SLICE, state.interrupt()) {
                self.atoms = problem.fixing(values);
                self.known = None;
            }
        }
        state.charge(rounds.work() - start);
    }

    fn fix(&mut self, _: &mut State) -> Option<Atom> {
        self.atoms.pop()
    }

    fn restrict_less(&mut self) {}

    fn is_complete(&self) -> bool {
        self.rounds.is_none()
    }
}
