//! Automata that may be nondeterministic and have costs, of which a decision diagram is one without cycles.

use conche_domain::IntSet;

/// States, counted from 0, and transitions that each read one value. It accepts a word that some run reads from the
/// start to an accepting state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagram {
    /// How many states there are.
    pub states: usize,
    /// The state that a run starts in.
    pub start: usize,
    /// The states that a run may end in.
    pub accepting: Vec<usize>,
    /// In the order of the states that they leave.
    transitions: Vec<Transition>,
}

/// An edge of a [`Diagram`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The state that it leaves.
    pub from: usize,
    /// It reads any one of these.
    pub values: IntSet,
    /// The state that it enters.
    pub to: usize,
    /// What it adds to the cost of a run.
    pub cost: i64,
}

impl Diagram {
    /// A diagram with these parts, each in any order.
    pub fn new(
        states: usize,
        start: usize,
        accepting: impl IntoIterator<Item = usize>,
        transitions: impl IntoIterator<Item = Transition>,
    ) -> Self {
        let mut transitions = Vec::from_iter(transitions);
        transitions.sort_by_key(|transition| transition.from);
        Self { states, start, accepting: Vec::from_iter(accepting), transitions }
    }

    /// All its transitions.
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// The transitions from `state`.
    pub fn leaving(&self, state: usize) -> impl Iterator<Item = &Transition> {
        let first = self.transitions.partition_point(|transition| transition.from < state);
        self.transitions[first..].iter().take_while(move |transition| transition.from == state)
    }
}

impl Transition {
    /// A transition that costs nothing.
    pub fn new(from: usize, values: impl Into<IntSet>, to: usize) -> Self {
        Self { from, values: values.into(), to, cost: 0 }
    }

    /// The same at `cost`, which may be negative.
    #[must_use]
    pub fn costing(self, cost: i64) -> Self {
        Self { cost, ..self }
    }
}
