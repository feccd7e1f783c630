//! The turns of one technique, and the share of the work that it earns.

use std::sync::{Arc, Mutex};

use conche_engine::Atom;
use conche_search::State;
use conche_search::free::Proposer;
use conche_search::lns::Neighborhood;
use conche_search::moves::Proposal;
use conche_search::strategy::Sequence;

use super::Completion;
use super::problem::{Reader, Solve};
use super::techniques::{Finding, Rounds, Technique};
use crate::lock::lock;

/// A turn takes at least this much work, this part of the technique's work so far, and this many times the work of
/// verifying its last proposal.
const SHORTEST_TURN: u64 = 1_000_000;
const TURNS: u64 = 32;
const WORK_PER_VERIFICATION: u64 = 4;
/// A technique is retired after so many refuted proposals in a row, since it misses a part of the model.
const MOST_REFUTATIONS: u32 = 8;

/// What a technique has done in one solve.
#[derive(Clone, Copy, Debug, Default)]
struct Standing {
    solve: u64,
    /// Whether the model has no use for it, or no more.
    is_retired: bool,
    /// The work that it is given on trust, which is more for a large model.
    trial: u64,
    spent: u64,
    /// What it had spent when it last led to a solution.
    spent_at_gain: u64,
    refutations: u32,
}

pub(super) struct Turns<T: Technique> {
    reader: Reader,
    settings: T::Settings,
    rest: Completion,
    standing: Arc<Mutex<Standing>>,
    technique: Option<T>,
    /// The part of its work that the search has been charged for.
    charged: u64,
    /// The value of the best solution that the technique knows of.
    known: Option<i64>,
    /// The work when the last proposal was made, and what verifying the last one took.
    proposed_at: u64,
    verification: u64,
}

impl<T: Technique> Turns<T> {
    pub(super) fn new(reader: Reader, settings: T::Settings, rest: Completion) -> Self {
        let standing = Arc::default();
        Self {
            reader,
            settings,
            rest,
            standing,
            technique: None,
            charged: 0,
            known: None,
            proposed_at: 0,
            verification: 0,
        }
    }

    /// Its least share starts high, and falls as the work since its last gain outgrows the work before it.
    pub(super) fn shares(&self, scale: f64) -> impl Fn(&State) -> Option<(f64, f64)> + Send + use<T> {
        let (reader, standing) = (self.reader.clone(), Arc::clone(&self.standing));
        move |state| {
            let (solve, _) = reader.long_solve(state).filter(|_| T::is_wanted(state))?;
            let standing = Some(*lock(&standing)).filter(|standing| standing.solve == solve).unwrap_or_default();
            let recency =
                (1 + standing.trial + standing.spent_at_gain) as f64 / (1 + standing.trial + standing.spent) as f64;
            let (floor, start) = T::SHARES;
            // A technique that has long gained nothing gets no more for being favoured.
            let least = f64::max(scale.min(1.0) * floor, scale * (start * recency * recency));
            (!standing.is_retired).then(|| (least, scale.max(1.0) * 2.0 * start))
        }
    }

    /// Lets the technique work for a turn, and gives what it found.
    fn take_turn(&mut self, solve: &Solve, state: &mut State) -> Option<Finding> {
        let mut standing = *lock(&self.standing);
        let structure = self.reader.structure(solve, state);
        let begun = state.work();
        if standing.solve != solve.0 {
            let trial = T::TRIAL + structure.as_ref().map_or(0, |structure| structure.work());
            let seed = state.random_below(u64::MAX);
            self.technique = structure.and_then(|structure| T::new(structure, &self.settings, seed));
            (standing, self.known, self.charged) = (Standing { solve: solve.0, trial, ..Standing::default() }, None, 0);
        }
        let length = SHORTEST_TURN.max(standing.spent / TURNS).max(WORK_PER_VERIFICATION * self.verification);
        let mut finding = None;
        if let Some(technique) = &mut self.technique {
            if self.known != state.best()
                && let Some(solution) = solve.1.best_solution(state)
            {
                self.known = state.best();
                state.charge(4 * solve.1.model.var_count() as u64);
                technique.hear_of(solution);
            }
            technique.prepare(&solve.1, state);
            // The slices are short, so that a stop is seen in time. A first solution is not kept waiting.
            let end = technique.work() + length;
            while technique.work() < end && !state.interrupt().is_due() && !technique.is_done() {
                finding = technique.run(SHORTEST_TURN.min(end - technique.work()), state).or(finding);
                if finding.is_some() && !state.has_solution() {
                    break;
                }
            }
            state.charge(technique.work() - std::mem::replace(&mut self.charged, technique.work()));
        }
        standing.is_retired = self.technique.as_ref().is_none_or(T::is_done);
        standing.spent += state.work() - begun;
        (*lock(&self.standing), self.proposed_at) = (standing, state.work());
        finding
    }
}

impl<T: Technique> Proposer for Turns<T> {
    fn propose(&mut self, state: &mut State) -> Option<Proposal> {
        let solve = self.reader.solve(state)?;
        let (finding, problem) = (self.take_turn(&solve, state)?, &solve.1);
        // An altered variable need not have the model's value in the engine, so that is only tried.
        let (altered, plain): (Vec<_>, Vec<_>) =
            finding.values.iter().copied().partition(|(var, _)| problem.is_altered(*var));
        let atoms = |values: Vec<(_, _)>| values.into_iter().flat_map(|(var, value)| problem.atoms(var, value));
        let mut preferred: Vec<Atom> = atoms(altered).collect();
        let prefer = move |state: &mut State| {
            std::iter::from_fn(|| preferred.pop()).find(|&atom| state.truth(atom).is_none()).map(Into::into)
        };
        let strategy = Sequence::new().then(prefer).then(T::completion(&finding, problem)).then((self.rest)());
        Some(Proposal::new(atoms(plain).collect(), strategy))
    }

    fn hear(&mut self, state: &State, is_accepted: bool) {
        let mut standing = lock(&self.standing);
        self.verification = state.work() - self.proposed_at;
        standing.spent += self.verification;
        if is_accepted {
            (standing.spent_at_gain, standing.refutations) = (standing.spent, 0);
        } else {
            // The technique goes back to the best solution.
            self.known = None;
            standing.refutations += 1;
            standing.is_retired |= standing.refutations >= MOST_REFUTATIONS;
        }
    }
}

/// Rounds as a [`Neighborhood`]: it keeps what they have found, or else nothing, so that the inner move searches the
/// whole tree for a while and may end with a proof.
pub(super) struct Fixing {
    turns: Turns<Rounds>,
    atoms: Vec<Atom>,
    has_proposed: bool,
}

impl Fixing {
    pub(super) fn new(turns: Turns<Rounds>) -> Self {
        Self { turns, atoms: Vec::new(), has_proposed: false }
    }
}

impl Neighborhood for Fixing {
    fn open(&mut self, state: &mut State) {
        self.atoms.clear();
        let Some(solve) = self.turns.reader.solve(state) else { return };
        if self.has_proposed {
            self.turns.hear(state, self.turns.known != state.best());
        }
        let values = self.turns.take_turn(&solve, state).map(|finding| finding.values).unwrap_or_default();
        self.has_proposed = !values.is_empty();
        let plain = values.into_iter().filter(|&(var, _)| !solve.1.is_altered(var));
        self.atoms.extend(plain.flat_map(|(var, value)| solve.1.atoms(var, value)));
    }

    fn fix(&mut self, _: &mut State) -> Option<Atom> {
        self.atoms.pop()
    }

    fn restrict_less(&mut self) {}

    fn is_complete(&self) -> bool {
        self.atoms.is_empty() && self.turns.technique.is_none()
    }
}
