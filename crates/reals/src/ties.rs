//! Deciding strict comparisons whose sides all but tie, in exact rationals.
//!
//! Intervals round outwards, so with `x = 1.1 * n` and `n = 3` they cannot refute `x < 3.3`, and a point within the
//! tolerance of the equation may even pass the check. So where a point nearly ties a strict comparison, the comparisons
//! that are tight around it are put to an exact simplex. If they have no solution, that gives a clause on their guards
//! and integers.

use std::sync::Arc;

use conche_constraints::real::{Comparison, Operation, Token};
use conche_domain::{Number, RealInterval};
use conche_engine::{Atom, IntView, Store, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bisection::Real;
use crate::exact::{Premise, System};
use conche_lower::PostedComparison;
use conche_structure::Form;

/// Sides are tight if they differ by at most this, or by this part of the largest value in them. It is more than a
/// point of the relaxation keeps off an edge, and any choice is sound.
const NEAR: f64 = 1e-4;
const RELATIVELY_NEAR: f64 = 1e-9;
/// A strict comparison is not in doubt if it holds by this many times the largest error at the point.
const CLEAR_MARGIN: f64 = 1e4;

/// Finds the ties of one search.
#[derive(Debug, Default)]
pub(super) struct Ties {
    comparisons: Arc<Vec<PostedComparison>>,
    /// The place of each real among those of the model, and their declared ends.
    places: FxHashMap<Var, usize>,
    ranges: Vec<[Number; 2]>,
    /// What was last analysed in vain. The next point is often next to that one.
    last: Case,
}

/// All that an analysis depends on: the comparisons, the values of their integers, and the places of their reals.
#[derive(Debug, Default, PartialEq)]
struct Case {
    comparisons: Vec<usize>,
    integers: Vec<i64>,
    reals: Vec<usize>,
}

fn has_cases(posted: &PostedComparison) -> bool {
    posted.sides.iter().any(|token| matches!(token, Token::Apply(Operation::Max | Operation::Min | Operation::Abs)))
}

/// By how much a comparison holds at a point, and the largest value in it.
struct Slack {
    amount: f64,
    size: f64,
}

impl Slack {
    fn is_tight(&self) -> bool {
        self.amount <= NEAR.max(RELATIVELY_NEAR * self.size)
    }

    /// By how much it may be broken.
    fn error(&self) -> f64 {
        (-self.amount).max(f64::EPSILON * self.size)
    }
}

fn integers(posted: &PostedComparison) -> impl Iterator<Item = IntView> {
    posted.sides.iter().filter_map(|token| if let Token::Int(x) = token { Some(*x) } else { None })
}

impl Ties {
    pub(super) fn new(comparisons: Arc<Vec<PostedComparison>>, reals: &[Real], ranges: Vec<[Number; 2]>) -> Self {
        let places = reals.iter().map(|real| real.codes.var()).zip(0..).collect();
        Self { comparisons, places, ranges, last: Case::default() }
    }

    pub(super) fn has_comparisons(&self) -> bool {
        !self.comparisons.is_empty()
    }

    /// A true clause that the integers of `store`, which are fixed, break because of a tie near `point`.
    pub(super) fn clause(&mut self, store: &Store, point: &[f64]) -> Option<Vec<Atom>> {
        let case = self.case(store, point).filter(|case| *case != self.last)?;
        let mut system = System::around(point);
        for &place in &case.reals {
            system.add_end(place, self.ranges[place][0], true);
            system.add_end(place, self.ranges[place][1], false);
        }
        let leaf = |token: &Token| match *token {
            Token::Real(real) => Some(Form::var(self.places[&real.codes().var()])),
            Token::Int(x) => store.value(x).map(Form::integer),
            _ => None,
        };
        let posted = case.comparisons.iter().map(|&index| &self.comparisons[index]);
        let Some(premises) = system.refute(posted.collect(), leaf) else {
            self.last = case;
            return None;
        };
        let mut clause = Vec::new();
        for Premise(place) in premises {
            let posted = &self.comparisons[case.comparisons[place]];
            clause.push(!posted.guard);
            clause.extend(integers(posted).flat_map(|x| [x.le(store.min(x) - 1), x.ge(store.max(x) + 1)]));
        }
        Some(clause)
    }

    /// The tight comparisons that reals link to a strict one in doubt, if there is such a one.
    fn case(&self, store: &Store, point: &[f64]) -> Option<Case> {
        let active = |is_strict: bool| {
            let all = self.comparisons.iter().enumerate();
            let active = all.filter(move |(_, posted)| posted.is_strict() == is_strict && store.holds(posted.guard));
            active.filter_map(|(index, posted)| Some((index, self.slack(posted, store, point)?)))
        };
        let strict: Vec<(usize, Slack)> = active(true).filter(|(_, slack)| slack.is_tight()).collect();
        if strict.is_empty() {
            return None;
        }
        let weak: Vec<(usize, Slack)> = active(false).collect();
        let errors = weak.iter().chain(&strict).filter(|(_, slack)| slack.is_tight()).map(|(_, slack)| slack.error());
        let error = errors.fold(0.0, f64::max);
        if strict.iter().all(|(_, slack)| slack.amount > CLEAR_MARGIN * error) {
            return None;
        }

        let mut comparisons: Vec<usize> = strict.iter().map(|entry| entry.0).collect();
        let mut linkable: Vec<usize> = weak.iter().filter(|entry| entry.1.is_tight()).map(|entry| entry.0).collect();
        // Which argument of a maximum is the greater may follow from comparisons that are far from tight.
        if comparisons.iter().chain(&linkable).any(|&index| has_cases(&self.comparisons[index])) {
            linkable = weak.iter().map(|entry| entry.0).collect();
        }
        let mut weak_on: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for index in linkable {
            self.reals_of(index).for_each(|place| weak_on.entry(place).or_default().push(index));
        }
        let (mut reached, mut taken, mut reals) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
        let mut next = 0;
        while let Some(&index) = comparisons.get(next) {
            next += 1;
            for place in self.reals_of(index).filter(|&place| reached.insert(place)) {
                let linked = weak_on.remove(&place).unwrap_or_default();
                comparisons.extend(linked.into_iter().filter(|&other| taken.insert(other)));
                reals.push(place);
            }
        }
        let integers = comparisons.iter().flat_map(|&index| integers(&self.comparisons[index]));
        Some(Case { integers: integers.map(|x| store.min(x)).collect(), comparisons, reals })
    }

    fn reals_of(&self, index: usize) -> impl Iterator<Item = usize> {
        self.comparisons[index].sides.iter().filter_map(|token| match token {
            Token::Real(real) => Some(self.places[&real.codes().var()]),
            _ => None,
        })
    }

    /// There is none where a side is undefined.
    fn slack(&self, posted: &PostedComparison, store: &Store, point: &[f64]) -> Option<Slack> {
        let (mut stack, mut size) = (Vec::<RealInterval>::new(), 0.0_f64);
        for token in posted.sides.iter().chain([&Token::Apply(Operation::Sub)]) {
            let value = match *token {
                Token::Real(real) => RealInterval::point(point[self.places[&real.codes().var()]]),
                Token::Int(x) => store.min(x).into(),
                Token::Constant(number) => number.interval(),
                Token::Apply(operation) => {
                    let last = stack.pop().expect("an operation follows its arguments");
                    let first = if operation.is_binary() { stack.pop().expect("it has two") } else { last };
                    operation.image(first, last)
                }
            };
            if value.is_empty() {
                return None;
            }
            size = size.max(value.abs().lower());
            stack.push(value);
        }
        let amount = match (posted.comparison, posted.is_true) {
            (Comparison::Equal, true) | (Comparison::Differs, false) => -stack[0].abs(),
            (Comparison::Equal, false) | (Comparison::Differs, true) => stack[0].abs(),
            (Comparison::AtMost | Comparison::Less, true) => -stack[0],
            (Comparison::AtMost | Comparison::Less, false) => stack[0],
        };
        Some(Slack { amount: amount.lower(), size })
    }
}
