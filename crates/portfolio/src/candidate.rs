//! The values that a technique proposes, and how they become a node of the tree.

use conche_engine::Atom;
use conche_model::{IntVar, Role};
use conche_search::State;
use conche_search::moves::Proposal;
use conche_search::strategy::{Brancher, Sequence, ValueOrder, VarOrder};

use crate::Problem;

/// Values for some variables of the model. The search completes them, or refutes them.
#[derive(Clone, Debug, Default)]
pub struct Candidate {
    values: Vec<(IntVar, i64)>,
    starts: Vec<IntVar>,
}

impl Candidate {
    /// The candidate with these values.
    pub fn new(values: impl IntoIterator<Item = (IntVar, i64)>) -> Self {
        Self { values: values.into_iter().collect(), starts: Vec::new() }
    }

    /// Has it completed by always giving the least value to the one of `starts` that can be least.
    pub fn then_earliest(self, starts: impl IntoIterator<Item = IntVar>) -> Self {
        Self { starts: starts.into_iter().collect(), ..self }
    }

    /// Whether its variables are of this model, and its values within their bounds.
    pub(crate) fn fits(&self, problem: &Problem) -> bool {
        self.values.iter().all(|&(var, value)| problem.role(var) == Role::Real || problem.admits(var, value))
    }

    /// The node that is its solution, if so much work can complete it without the engine.
    pub(crate) fn completed(&self, problem: &Problem, work: u64, state: &mut State) -> Option<Proposal> {
        if !self.starts.is_empty() {
            return None;
        }
        Some(Proposal::new(problem.complete(&self.values, work, state)?, Sequence::new()))
    }

    /// The node to search, where `rest` decides what is left.
    pub(crate) fn proposal(&self, problem: &Problem, rest: Sequence) -> Proposal {
        // An altered variable need not have the model's value in the engine, so that is only tried. So is a part
        // of a set, whose constraints local search does not read.
        let mut required: Vec<Atom> = Vec::new();
        let mut preferred: Vec<Atom> = Vec::new();
        for &(var, value) in self.values.iter().filter(|entry| problem.role(entry.0) != Role::Real) {
            let atoms =
                if problem.is_altered(var) || problem.role(var) == Role::Set { &mut preferred } else { &mut required };
            atoms.extend(problem.atoms(var, value));
        }
        let prefer = move |state: &mut State| {
            std::iter::from_fn(|| preferred.pop()).find(|&atom| state.truth(atom).is_none()).map(Into::into)
        };
        let starts: Vec<_> = self.starts.iter().filter_map(|&var| problem.view(var)).collect();
        let earliest = Brancher::new(starts, VarOrder::Smallest, ValueOrder::Min);
        Proposal::new(required, Sequence::new().then(prefer).then(earliest).then(rest))
    }
}
