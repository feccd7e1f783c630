//! The objective as cores rewrite it: always a sum that equals it, whose terms' least values add up to ever more.

use conche_constraints::Strength;
use conche_constraints::linear::{Relation, linear};
use conche_engine::{Atom, IntView, Poster};
use conche_search::State;

use crate::ObjectiveSum;

/// A term with holes and at most so many values becomes a Boolean for each step, so that a core gains a whole step.
const FEW_VALUES: u64 = 8;

/// That the term at `index` is at most `most`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Assumption {
    pub(super) index: usize,
    pub(super) most: i64,
}

/// A sum that has its weight but no variable yet. New propagators come in batches, since each batch has a cost, and
/// since cores that share no weight are easier to find (the weight-aware extraction of Berg and Järvisalo).
struct Waiting {
    weight: i64,
    views: Vec<IntView>,
    least: i64,
}

pub(super) struct Terms {
    objective: IntView,
    constant: i64,
    /// A term keeps its place when it has no weight left.
    pub(super) list: Vec<(i64, IntView)>,
    waiting: Vec<Waiting>,
    /// The goal's decisions, under which the cores hold.
    pub(super) context: Vec<Atom>,
}

/// A new variable that equals the sum of `parts`.
fn define_sum(poster: &mut Poster<'_>, parts: &[IntView]) -> IntView {
    let (min, max) = parts.iter().fold((0, 0), |(min, max), &x| (min + poster.min(x), max + poster.max(x)));
    let sum = poster.new_int(min..=max);
    let terms: Vec<_> = parts.iter().map(|&x| (1, x)).chain([(-1, sum)]).collect();
    linear(poster, &terms, Relation::Equal, 0, Strength::Auto).expect("the objective's terms are small");
    sum
}

impl Terms {
    /// The terms of `original`, for the decisions that are pinned now. It may go back to the root.
    pub(super) fn new(original: &ObjectiveSum, state: &mut State) -> Self {
        let has_steps = |state: &State, x: IntView| state.has_holes(x) && state.size(x) <= FEW_VALUES;
        if original.terms.iter().any(|&(_, x)| has_steps(state, x)) {
            state.backtrack_to(0);
        }
        let (mut list, mut constant) = (Vec::new(), original.constant);
        for &(weight, x) in &original.terms {
            if !has_steps(state, x) {
                list.push((weight, x));
                continue;
            }
            let values: Vec<i64> = state.values(x).collect();
            constant += weight * values[0];
            for pair in values.windows(2) {
                list.push((weight * (pair[1] - pair[0]), state.engine_mut().poster().bool_view(x.ge(pair[1])).int()));
            }
        }
        Self { objective: original.view, constant, list, waiting: Vec::new(), context: state.pinned().to_vec() }
    }

    pub(super) fn atom(&self, assumption: Assumption) -> Atom {
        self.list[assumption.index].1.le(assumption.most)
    }

    pub(super) fn weight(&self, assumption: Assumption) -> i64 {
        self.list[assumption.index].0
    }

    /// That each term which has weight and is not fixed is at its least.
    pub(super) fn open(&self, state: &State) -> impl Iterator<Item = Assumption> {
        let open = self.list.iter().enumerate().filter(|(_, (weight, x))| *weight > 0 && !state.is_fixed(*x));
        open.map(|(index, &(_, x))| Assumption { index, most: state.min(x) })
    }

    pub(super) fn require(&self, state: &mut State, atom: Atom) {
        let _ = state.engine_mut().add_clause(self.context.iter().map(|&assumption| !assumption).chain([atom]));
    }

    /// The bound that the terms give the objective.
    pub(super) fn least(&self, state: &State) -> i64 {
        let of_terms: i64 = self.list.iter().map(|&(weight, x)| weight * state.min(x)).sum();
        self.constant + of_terms + self.waiting.iter().map(|sum| sum.weight * sum.least).sum::<i64>()
    }

    /// Bounds the objective by the terms, and the terms by the objective, which is called hardening. Tells whether
    /// anything changed.
    pub(super) fn tighten(&self, state: &mut State) -> bool {
        let least = self.least(state);
        let slack = (state.max(self.objective) - least).max(0);
        let limits = self.list.iter().filter(|term| term.0 > 0).map(|&(weight, x)| x.le(state.min(x) + slack / weight));
        let news: Vec<Atom> = limits.chain([self.objective.ge(least)]).filter(|&atom| !state.holds(atom)).collect();
        news.iter().for_each(|&atom| self.require(state, atom));
        state.charge(2 * self.list.len() as u64);
        !news.is_empty()
    }

    /// Moves the weight that `members` share to their sum, given that at least `broken` of these assumptions fail.
    pub(super) fn relax(&mut self, members: &[Assumption], broken: i64) {
        let weight = members.iter().map(|&member| self.weight(member)).min().expect("a core has a member");
        members.iter().for_each(|member| self.list[member.index].0 -= weight);
        let least = members.iter().map(|member| member.most).sum::<i64>() + broken;
        let views = members.iter().map(|member| self.list[member.index].1).collect();
        self.waiting.push(Waiting { weight, views, least });
    }

    pub(super) fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Gives each waiting sum its variable, and returns the places of the new terms.
    pub(super) fn reformulate(&mut self, state: &mut State) -> std::ops::Range<usize> {
        state.backtrack_to(0);
        let first = self.list.len();
        for Waiting { weight, views, least } in std::mem::take(&mut self.waiting) {
            let sum = define_sum(&mut state.engine_mut().poster(), &views);
            self.require(state, sum.ge(least));
            self.list.push((weight, sum));
        }
        first..self.list.len()
    }
}
