//! Core-guided lower bounds for an objective that is a sum (OLL, as Gange, Berg, Demirović and Stuckey fit it to CP).
//!
//! A run assumes that the heavy terms are all at their least. A set of them that cannot be is a core: its sum is
//! then greater by at least 1, so that sum becomes a term of its own, and takes over weight from the core's terms.

use conche_constraints::Strength;
use conche_constraints::linear::{Relation, linear};
use conche_engine::{Atom, IntView, Poster};
use conche_search::moves::Move;
use conche_search::strategy::{Sequence, Strategy};
use conche_search::{DeadEnd, State};

use crate::ObjectiveSum;

/// The failures of the first run. A run that meets its limit makes the next one longer.
const FIRST_LENGTH: u64 = 100;

/// A new variable that equals the sum of `parts`.
fn define_sum(poster: &mut Poster<'_>, parts: &[IntView]) -> IntView {
    let (min, max) = parts.iter().fold((0, 0), |(min, max), &x| (min + poster.min(x), max + poster.max(x)));
    let sum = poster.new_int(min..=max);
    let terms: Vec<_> = parts.iter().map(|&x| (1, x)).chain([(-1, sum)]).collect();
    linear(poster, &terms, Relation::Equal, 0, Strength::Auto).expect("the objective's terms are small");
    sum
}

/// A sum that has its weight but no variable yet. New propagators come in batches, since each batch has a cost.
struct Core {
    weight: i64,
    views: Vec<IntView>,
    least: i64,
}

pub(super) struct CoreGuided {
    original: ObjectiveSum,
    /// The objective, less the cores that wait.
    terms: Vec<(i64, IntView)>,
    cores: Vec<Core>,
    /// The goal's decisions, under which the cores hold.
    context: Vec<Atom>,
    /// Only terms of this weight or more are assumed.
    stratum: i64,
    /// The terms that this run assumes, each with its least value, once the run has reached its first fixpoint.
    assumed: Option<Vec<(usize, i64)>>,
    strategy: Sequence,
    length: u64,
    end: u64,
    solutions: u64,
}

impl CoreGuided {
    pub(super) fn new(original: ObjectiveSum, strategy: Sequence) -> Self {
        Self {
            original,
            terms: Vec::new(),
            cores: Vec::new(),
            context: Vec::new(),
            stratum: 0,
            assumed: None,
            strategy,
            length: FIRST_LENGTH,
            end: 0,
            solutions: 0,
        }
    }

    fn open_run(&mut self, state: &State) {
        self.assumed = None;
        self.end = state.failures().saturating_add(self.length);
        self.solutions = state.solutions();
    }

    fn require(&self, state: &mut State, atom: Atom) {
        let _ = state.engine_mut().add_clause(self.context.iter().map(|&assumption| !assumption).chain([atom]));
    }

    /// Bounds the objective by the terms, and the terms by the objective. Tells whether anything changed.
    fn tighten(&self, state: &mut State) -> bool {
        let of_terms: i64 = self.terms.iter().map(|&(weight, x)| weight * state.min(x)).sum();
        let least =
            self.original.constant + of_terms + self.cores.iter().map(|core| core.weight * core.least).sum::<i64>();
        let slack = state.max(self.original.view) - least;
        let limits =
            self.terms.iter().filter(|term| term.0 > 0).map(|&(weight, x)| x.le(state.min(x) + slack.max(0) / weight));
        let news: Vec<Atom> = limits.chain([self.original.view.ge(least)]).filter(|&atom| !state.holds(atom)).collect();
        news.iter().for_each(|&atom| self.require(state, atom));
        !news.is_empty()
    }

    fn assume(&mut self, state: &mut State) {
        let is_open = |&(weight, x): &(i64, IntView)| weight > 0 && !state.is_fixed(x);
        let heaviest = self.terms.iter().filter(|term| is_open(term)).map(|term| term.0).max().unwrap_or(1);
        self.stratum = self.stratum.min(heaviest);
        let chosen =
            (0..self.terms.len()).filter(|&index| is_open(&self.terms[index]) && self.terms[index].0 >= self.stratum);
        let assumed: Vec<_> = chosen.map(|index| (index, state.min(self.terms[index].1))).collect();
        assumed.iter().for_each(|&(index, least)| state.pin(self.terms[index].1.le(least)));
        self.assumed = Some(assumed);
    }

    /// Takes the core behind the assumption at `depth`, which is false.
    fn take_core(&mut self, state: &mut State, depth: usize) {
        let (floor, refuted) = (self.context.len(), state.pinned()[depth - 1]);
        let Some(assumed) = self.assumed.take() else { return };
        if state.level() != depth - 1 || !state.holds(!refuted) {
            return;
        }
        let levels = state.levels_behind(Some(!refuted)).into_iter().chain([depth]);
        let members: Vec<(usize, i64)> =
            levels.filter(|&level| level > floor).map(|level| assumed[level - floor - 1]).collect();
        if let [(index, least)] = members[..] {
            state.backtrack_to(floor);
            return self.require(state, self.terms[index].1.ge(least + 1));
        }
        let weight = members.iter().map(|&(index, _)| self.terms[index].0).min().expect("a core has a member");
        members.iter().for_each(|&(index, _)| self.terms[index].0 -= weight);
        let least = members.iter().map(|&(_, least)| least).sum::<i64>() + 1;
        self.cores.push(Core { weight, views: members.iter().map(|&(index, _)| self.terms[index].1).collect(), least });
    }

    /// Gives each waiting core its variable.
    fn reformulate(&mut self, state: &mut State) {
        state.backtrack_to(0);
        self.terms.retain(|term| term.0 > 0);
        for core in std::mem::take(&mut self.cores) {
            let sum = define_sum(&mut state.engine_mut().poster(), &core.views);
            self.require(state, sum.ge(core.least));
            self.terms.push((core.weight, sum));
        }
    }
}

impl Move for CoreGuided {
    fn start(&mut self, state: &mut State) {
        if self.terms.is_empty() || self.context != state.pinned() {
            self.terms = self.original.terms.clone();
            self.context = state.pinned().to_vec();
            self.stratum = i64::MAX;
            self.cores.clear();
        }
        self.open_run(state);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        // Below a decision that a learner has made, the bounds say nothing of the whole problem.
        if self.assumed.is_none() && state.level() == self.context.len() {
            if !self.tighten(state) {
                self.assume(state);
            }
            return true;
        }
        self.strategy.decide(state).map(|decision| state.decide(decision)).is_some()
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let floor = self.context.len();
        let is_satisfied = state.solutions() != self.solutions;
        let is_too_long = state.failures() >= self.end;
        match state.take_other_branch(dead_end) {
            Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) if depth <= floor => return Err(last),
            Err(DeadEnd::Refuted(depth)) if !is_satisfied => self.take_core(state, depth),
            Ok(()) if !is_satisfied && !is_too_long => return Ok(()),
            _ => {}
        }
        state.restart(floor);
        if is_too_long {
            self.length += self.length / 4;
        }
        if (is_satisfied || is_too_long) && !self.cores.is_empty() {
            self.reformulate(state);
        } else if is_satisfied {
            let lighter = self.terms.iter().map(|term| term.0).filter(|&weight| weight < self.stratum).max();
            self.stratum = lighter.unwrap_or(1).min(self.stratum - self.stratum / 3).max(1);
        }
        self.open_run(state);
        Ok(())
    }
}
