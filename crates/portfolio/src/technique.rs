//! What a technique is.

use conche_search::State;
use conche_search::moves::Move;

use crate::{Budget, Candidate, Shared};

/// A way to find solutions or to prove bounds, which takes turns with others. It lives for one solve.
///
/// Most techniques work on the model and [propose](Turn::Propose) values. The engine completes and checks those, so
/// such a technique can waste time but cannot cause a wrong answer. Others [search the tree](Turn::Search), or
/// [prove bounds](Turn::Prove).
pub trait Technique: Send {
    /// Its name and its budget. It is asked once.
    fn info(&self) -> Info;

    /// Prepares the search, before any technique has had a turn.
    fn begin(&mut self, state: &mut State) {
        let _ = state;
    }

    /// Works for about `work` steps, and [charges](Shared::charge) for what the engine does not count.
    fn turn(&mut self, shared: &mut Shared<'_>, work: u64) -> Turn;

    /// What it has to say for itself, besides the solutions and the bounds that it is credited with in any case.
    fn report(&self, state: &State) -> Report {
        let _ = state;
        Report::default()
    }

    /// The move that searches in its turns, if it ever returns [`Turn::Search`].
    fn mover(&mut self) -> Option<&mut dyn Move> {
        None
    }

    /// The same move, to be looked at.
    fn as_move(&self) -> Option<&dyn Move> {
        None
    }
}

/// What the scheduler knows of a technique beforehand.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Info {
    /// Its name in the history.
    pub name: &'static str,
    /// Whether it can raise the bound or finish a proof. The others can only find solutions.
    pub can_prove: bool,
    /// How much of the work it may have.
    pub budget: Budget,
}

impl Info {
    /// That of a technique which only finds solutions, with the default budget.
    pub fn new(name: &'static str) -> Self {
        Self { name, can_prove: false, budget: Budget::default() }
    }

    /// Says whether it can prove.
    pub fn proving(self, can_prove: bool) -> Self {
        Self { can_prove, ..self }
    }

    /// Gives it another budget.
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }
}

/// What came of a technique's turn.
#[derive(Debug)]
#[non_exhaustive]
pub enum Turn {
    /// It has nothing to do now. That costs it nothing, and it is asked again later.
    Idle,
    /// It has nothing more to do in this solve.
    Done,
    /// It has worked, and has nothing to propose.
    Worked,
    /// It has found values that may lead to a better solution.
    Propose(Candidate),
    /// It has proved that no solution is below this value of what is minimised. Nothing checks that, so a mistake here
    /// is a wrong answer.
    Prove(i64),
    /// Its [move](Technique::mover) is to search, until the first restart after the turn's work.
    Search,
}

/// A technique's own account of how it fares.
#[derive(Clone, Copy, Debug)]
pub struct Report {
    /// The part of its greatest share that it is worth on this problem, from 0 to 1. The default is 1.
    pub worth: f64,
    /// Whether its last turn gained something of another kind than a solution or a bound, such as narrower domains.
    pub has_gained: bool,
}

impl Default for Report {
    fn default() -> Self {
        Self { worth: 1.0, has_gained: false }
    }
}
