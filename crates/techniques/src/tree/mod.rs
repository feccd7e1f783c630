//! The techniques that need only the engine.

mod cores;
mod probing;
mod runs;
mod symmetry;
mod terms;

use conche_engine::IntView;
use conche_portfolio::{Info, Report, Shared, Strategies, Technique, Turn};
use conche_search::State;
use conche_search::lns::{Lns, RandomNeighborhood, Shape};
use conche_search::moves::{DepthFirst, Move};
use conche_search::strategy::{ConflictDriven, NoCreeping, Sequence};

use self::cores::CoreGuided;
use self::probing::Probing;
use self::runs::Runs;
use self::symmetry::LexLeaders;
use self::terms::TermRuns;
use crate::ObjectiveSum;

/// The failures of the shortest run of the model's search.
const SHORTEST_MODEL_RUN: u64 = 100;
/// What the model's search is worth until there is a solution. Its author often knows how to reach one.
const WORTH_OF_ADVICE: f64 = 0.5;

/// The technique that is one move.
pub(crate) struct TreeSearch<M, R> {
    pub(crate) info: Info,
    pub(crate) mover: M,
    /// How it fares, or nothing while it has nothing to do.
    pub(crate) report: R,
}

impl<M: Move, R: Fn(&State) -> Option<Report> + Send> Technique for TreeSearch<M, R> {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, _: u64) -> Turn {
        match shared.state() {
            Some(state) if (self.report)(state).is_some() => Turn::Search,
            _ => Turn::Idle,
        }
    }

    fn report(&self, state: &State) -> Report {
        (self.report)(state).unwrap_or_default()
    }

    #[inline]
    fn mover(&mut self) -> Option<&mut dyn Move> {
        Some(&mut self.mover)
    }

    fn as_move(&self) -> Option<&dyn Move> {
        Some(&self.mover)
    }
}

/// The strategy that branches on the atoms of recent conflicts, and on what those leave as `strategies` do.
pub(crate) fn by_conflicts(strategies: &Strategies) -> Sequence {
    Sequence::new().then(NoCreeping(ConflictDriven::new())).then(strategies())
}

pub(crate) fn model_search(info: Info, strategy: Sequence, is_advice: bool, leaps: bool) -> Box<dyn Technique> {
    let report = move |state: &State| {
        Some(if state.best().is_some() || !is_advice {
            Report::default()
        } else {
            Report { worth: WORTH_OF_ADVICE, has_gained: true }
        })
    };
    Box::new(TreeSearch { info, mover: Runs::new(strategy, SHORTEST_MODEL_RUN, leaps), report })
}

pub(crate) fn runs(info: Info, strategy: Sequence, shortest: u64, leaps: bool) -> Box<dyn Technique> {
    let report = |_: &State| Some(Report::default());
    Box::new(TreeSearch { info, mover: Runs::new(strategy, shortest, leaps), report })
}

pub(crate) fn symmetry_breaking(info: Info, strategy: Sequence, shortest: u64) -> Box<dyn Technique> {
    Box::new(LexLeaders::new(info, Runs::new(strategy, shortest, false)))
}

pub(crate) fn term_search(info: Info, objective: ObjectiveSum, strategy: Sequence) -> Option<Box<dyn Technique>> {
    if objective.terms.len() < 2 {
        return None;
    }
    Some(Box::new(TermRuns::new(info, objective, strategy)))
}

pub(crate) fn cores(info: Info, objective: ObjectiveSum, strategy: Sequence) -> Option<Box<dyn Technique>> {
    if objective.terms.is_empty() {
        return None;
    }
    Some(Box::new(CoreGuided::new(info, objective, strategy)))
}

pub(crate) fn lns(info: Info, decisions: &[IntView], shape: Shape, strategy: Sequence) -> Option<Box<dyn Technique>> {
    if decisions.is_empty() {
        return None;
    }
    let neighborhood = RandomNeighborhood::new(decisions.iter().copied(), shape).on_backdoor();
    let rounds = Lns::new(DepthFirst::new(strategy), neighborhood);
    Some(Box::new(VariableLns { info, decisions: decisions.to_vec(), rounds }))
}

struct VariableLns {
    info: Info,
    decisions: Vec<IntView>,
    rounds: Lns<DepthFirst<Sequence>, RandomNeighborhood>,
}

impl Technique for VariableLns {
    fn info(&self) -> Info {
        self.info
    }

    fn begin(&mut self, state: &mut State) {
        state.seek_backdoors(std::mem::take(&mut self.decisions));
    }

    fn turn(&mut self, shared: &mut Shared<'_>, _: u64) -> Turn {
        match shared.state() {
            Some(state) if state.best().is_some() => Turn::Search,
            _ => Turn::Idle,
        }
    }

    fn mover(&mut self) -> Option<&mut dyn Move> {
        Some(&mut self.rounds)
    }

    fn as_move(&self) -> Option<&dyn Move> {
        Some(&self.rounds)
    }
}

pub(crate) fn probing(info: Info) -> Box<dyn Technique> {
    Box::new(Probing::new(info))
}
