//! Deterministic finite automata.

/// A deterministic automaton whose states and symbols are numbered from 0. A missing transition rejects.
///
/// ```
/// use conche_constraints::table::Automaton;
///
/// let mut no_two_ones = Automaton::new(2, 2, 0);
/// no_two_ones.set_transition(0, 0, 0);
/// no_two_ones.set_transition(0, 1, 1);
/// no_two_ones.set_transition(1, 0, 0);
/// no_two_ones.set_accepting(0);
/// no_two_ones.set_accepting(1);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    pub(super) states: usize,
    pub(super) symbols: usize,
    pub(super) start: usize,
    pub(super) accepting: Vec<bool>,
    targets: Vec<Option<u32>>,
}

impl Automaton {
    /// An automaton with no transition and no accepting state.
    ///
    /// # Panics
    /// If `start` is not one of the states.
    pub fn new(states: usize, symbols: usize, start: usize) -> Self {
        assert!(start < states, "the start is a state");
        Self { states, symbols, start, accepting: vec![false; states], targets: vec![None; states * symbols] }
    }

    /// Makes `symbol` lead from one state to another.
    ///
    /// # Panics
    /// If a state or the symbol is out of range.
    pub fn set_transition(&mut self, from: usize, symbol: usize, to: usize) {
        assert!(from < self.states && to < self.states && symbol < self.symbols, "a transition is out of range");
        self.targets[from * self.symbols + symbol] = Some(to as u32);
    }

    /// Makes `state` accept.
    ///
    /// # Panics
    /// If it is out of range.
    pub fn set_accepting(&mut self, state: usize) {
        self.accepting[state] = true;
    }

    /// Whether `word` leads to an accepting state.
    pub fn accepts(&self, word: &[i64]) -> bool {
        word.iter()
            .try_fold(self.start, |state, &symbol| self.step(state, symbol))
            .is_some_and(|state| self.is_accepting(state))
    }

    /// The state that it starts in.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The state that `symbol` leads to from `state`, if any.
    pub fn step(&self, state: usize, symbol: i64) -> Option<usize> {
        let symbol = usize::try_from(symbol).ok().filter(|&symbol| symbol < self.symbols && state < self.states)?;
        self.targets[state * self.symbols + symbol].map(|to| to as usize)
    }

    /// Whether `state` accepts.
    pub fn is_accepting(&self, state: usize) -> bool {
        self.accepting.get(state) == Some(&true)
    }

    /// The symbol and the target of each transition from `state`.
    pub(super) fn transitions(&self, state: usize) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(&self.targets[state * self.symbols..][..self.symbols]).filter_map(|(symbol, &to)| Some((symbol, to?)))
    }
}
