//! Strategies: which decision to make at a node.

mod brancher;
mod conflict_driven;
mod conflict_first;
mod hints;
mod measured;
mod no_creeping;
mod places;
mod values;
mod variables;

pub use brancher::{Brancher, Operator};
pub use conflict_driven::ConflictDriven;
pub use conflict_first::{ConflictOrdering, LastConflict};
pub use hints::Hints;
pub(crate) use hints::NearHints;
pub use measured::Measured;
pub use no_creeping::NoCreeping;
pub use values::{ValueOrder, ValueSelector};
pub use variables::{VarOrder, VarSelector};

use conche_engine::Var;

use crate::{Decision, State};

/// Chooses decisions. Any closure from the state to a decision is one.
///
/// It is told nothing of failures and solutions: it reads what it needs from the [`State`].
pub trait Strategy: Send {
    /// A decision whose atom is open, or nothing if it has none left. It must not change the path.
    fn decide(&mut self, state: &mut State) -> Option<Decision>;

    /// The decision that it would make on `var`, if that is one of its variables and not fixed. [`LastConflict`] and
    /// [`ConflictOrdering`] ask this, and leave a strategy that never answers as it is.
    fn decide_on(&mut self, var: Var, state: &mut State) -> Option<Decision> {
        let _ = (var, state);
        None
    }

    /// What it is, for people. By default that is the name of its type.
    fn describe(&self) -> String {
        crate::names::of::<Self>()
    }
}

impl<F: FnMut(&mut State) -> Option<Decision> + Send> Strategy for F {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        self(state)
    }
}

impl Strategy for Box<dyn Strategy> {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        (**self).decide(state)
    }

    fn decide_on(&mut self, var: Var, state: &mut State) -> Option<Decision> {
        (**self).decide_on(var, state)
    }

    fn describe(&self) -> String {
        (**self).describe()
    }
}

/// A strategy all of whose decisions are [greedy](Decision::greedy).
#[derive(Debug)]
pub struct Greedy<S>(pub S);

impl<S: Strategy> Strategy for Greedy<S> {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        self.0.decide(state).map(Decision::greedy)
    }

    fn decide_on(&mut self, var: Var, state: &mut State) -> Option<Decision> {
        self.0.decide_on(var, state).map(Decision::greedy)
    }
}

/// Strategies in turn: each decides once those before it have nothing left.
#[derive(Default, derive_more::Debug)]
#[debug("Sequence of {} strategies", _0.len())]
pub struct Sequence(Vec<Box<dyn Strategy>>);

impl Sequence {
    /// A sequence that decides nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a strategy at the end.
    pub fn then(mut self, strategy: impl Strategy + 'static) -> Self {
        self.0.push(Box::new(strategy));
        self
    }
}

impl FromIterator<Box<dyn Strategy>> for Sequence {
    fn from_iter<I: IntoIterator<Item = Box<dyn Strategy>>>(strategies: I) -> Self {
        Self(strategies.into_iter().collect())
    }
}

impl Strategy for Sequence {
    #[inline]
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        self.0.iter_mut().find_map(|strategy| strategy.decide(state))
    }

    fn decide_on(&mut self, var: Var, state: &mut State) -> Option<Decision> {
        self.0.iter_mut().find_map(|strategy| strategy.decide_on(var, state))
    }

    fn describe(&self) -> String {
        self.0.iter().map(|strategy| strategy.describe()).collect::<Vec<_>>().join(", then ")
    }
}
