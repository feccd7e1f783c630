//! Activity-based search (Michel and Van Hentenryck) and impact-based search (Refalo).
//!
//! Both measure what each decision does to the domains, branch where that is most, and try the value for which it is
//! least. Both take their first measures by probing. A decision costs time linear in the number of variables.

use conche_engine::{Atom, FAR, IntView, Var};

use super::places::Places;
use super::{Operator, Strategy, ValueOrder, ValueSelector};
use crate::{Decision, State};

/// The values of a wider variable share this many scores.
const BUCKETS: u64 = 32;
/// The probes of the first measures read about this many domains at most.
const PROBING_EFFORT: usize = 2_000_000;
const DECAY: f64 = 0.999;
/// The weight of a new measure in a score.
const RATE: f64 = 1.0 / 8.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Measure {
    /// The share of the variables that a decision narrows.
    Activity,
    /// The share of the search space that it removes.
    Impact,
}

/// What is known of one variable.
#[derive(Debug)]
struct Record {
    first: i64,
    /// The number of values in a bucket.
    width: u64,
    /// For each bucket, the running mean of the measures, from 0 to 1.
    scores: Vec<Option<f64>>,
    activity: f64,
    /// Its size before the decision that is being measured.
    size: u64,
}

impl Record {
    fn new(x: IntView, state: &State) -> Self {
        let (first, span) = (state.root_min(x), state.root_max(x).abs_diff(state.root_min(x)));
        let width = span / BUCKETS + 1;
        Self { first, width, scores: vec![None; (span / width) as usize + 1], activity: 0.0, size: state.size(x) }
    }

    fn bucket(&self, value: i64) -> usize {
        (value.abs_diff(self.first) / self.width) as usize
    }

    /// The least value of `x` in each bucket, with its score.
    fn candidates(&self, x: IntView, state: &State) -> impl Iterator<Item = (i64, f64)> {
        let after = move |&value: &i64| {
            let left = self.width - 1 - value.abs_diff(self.first) % self.width;
            value.checked_add_unsigned(left).filter(|&end| end < state.max(x)).and_then(|end| state.next(x, end))
        };
        std::iter::successors(Some(state.min(x)), after)
            .map(|value| (value, self.scores[self.bucket(value)].unwrap_or(0.0)))
    }
}

/// The decision whose effect is not yet measured.
#[derive(Clone, Copy, Debug)]
struct Pending {
    place: usize,
    value: i64,
    atom: Atom,
    failures: u64,
}

/// Branches by what earlier decisions did to the domains.
#[derive(Debug)]
pub struct Measured {
    measure: Measure,
    views: Vec<IntView>,
    places: Places,
    records: Vec<Record>,
    values: Option<(ValueOrder, Operator)>,
    pending: Option<Pending>,
}

impl Measured {
    fn new(measure: Measure, views: Vec<IntView>) -> Self {
        Self { measure, views, places: Places::default(), records: Vec::new(), values: None, pending: None }
    }

    /// Activity-based search: the variable that was narrowed most often of late, for each value that it has.
    pub fn by_activity(views: impl IntoIterator<Item = IntView>) -> Self {
        Self::new(Measure::Activity, views.into_iter().collect())
    }

    /// Impact-based search: the variable whose values together leave the smallest search space.
    pub fn by_impact(views: impl IntoIterator<Item = IntView>) -> Self {
        Self::new(Measure::Impact, views.into_iter().collect())
    }

    /// Uses the measures for the variable alone.
    pub fn values(self, values: ValueOrder, operator: Operator) -> Self {
        Self { values: Some((values, operator)), ..self }
    }

    fn probe(&mut self, state: &mut State) {
        self.records = self.views.iter().map(|&x| Record::new(x, state)).collect();
        let per_view = (PROBING_EFFORT / self.views.len().pow(2).max(1)).min(BUCKETS as usize);
        for place in 0..self.views.len() {
            let x = self.views[place];
            if state.is_fixed(x) || state.min(x) <= -FAR || state.max(x) >= FAR || state.interrupt().is_due() {
                continue;
            }
            for (value, _) in self.records[place].candidates(x, state).take(per_view).collect::<Vec<_>>() {
                let atom = Operator::Assign.atom(x, value, state);
                state.look_ahead(|state| {
                    let has_failed = !state.try_out(atom);
                    self.learn(place, value, has_failed, state);
                });
            }
        }
    }

    /// Scores a decision by the domains that it has led to.
    fn learn(&mut self, place: usize, value: i64, has_failed: bool, state: &State) {
        let (mut narrowed, mut left) = (0, 1.0);
        for (record, &x) in self.records.iter_mut().zip(&self.views).filter(|(record, _)| record.size > 1) {
            record.activity *= DECAY;
            if !has_failed && state.size(x) < record.size {
                record.activity += 1.0;
                narrowed += 1;
                left *= state.size(x) as f64 / record.size as f64;
            }
        }
        let measure = match self.measure {
            _ if has_failed => 1.0,
            Measure::Activity => f64::from(narrowed) / self.views.len() as f64,
            Measure::Impact => 1.0 - left,
        };
        let record = &mut self.records[place];
        record.activity += f64::from(has_failed);
        let bucket = record.bucket(value);
        record.scores[bucket] = Some(record.scores[bucket].map_or(measure, |old| old + RATE * (measure - old)));
    }

    fn catch_up(&mut self, state: &mut State) {
        if self.records.is_empty() {
            self.probe(state);
        }
        if let Some(Pending { place, value, atom, failures }) = self.pending.take() {
            let has_failed = state.failures() > failures;
            if has_failed || state.path().last().is_some_and(|last| last.atom() == atom) {
                self.learn(place, value, has_failed, state);
            }
        }
        self.records.iter_mut().zip(&self.views).for_each(|(record, &x)| record.size = state.size(x));
    }

    /// The variable with the least key goes first.
    fn key(&self, place: usize, state: &State) -> f64 {
        let record = &self.records[place];
        if self.measure == Measure::Activity {
            return record.size as f64 / (record.activity + 1e-3);
        }
        let candidates = record.candidates(self.views[place], state);
        let (count, left) = candidates.fold((0.0, 0.0), |(count, left), (_, score)| (count + 1.0, left + 1.0 - score));
        record.size as f64 * left / count
    }

    fn branch(&mut self, place: usize, state: &mut State) -> Option<Decision> {
        let x = self.views[place];
        let (value, operator) = match self.values {
            Some((mut values, operator)) => (values.select(x, state), operator),
            None => (self.records[place].candidates(x, state).min_by(|a, b| a.1.total_cmp(&b.1))?.0, Operator::Assign),
        };
        let (atom, value) = (operator.atom(x, value, state), value.clamp(state.min(x), state.max(x)));
        self.pending = Some(Pending { place, value, atom, failures: state.failures() });
        Some(atom.into())
    }
}

impl Strategy for Measured {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        self.catch_up(state);
        let open = (0..self.views.len()).filter(|&place| self.records[place].size > 1);
        let (_, place) = open.map(|place| (self.key(place, state), place)).min_by(|a, b| a.0.total_cmp(&b.0))?;
        self.branch(place, state)
    }

    fn decide_on(&mut self, var: Var, state: &mut State) -> Option<Decision> {
        let place = self.places.of_open(var, &self.views, state)?;
        self.catch_up(state);
        self.branch(place, state)
    }
}
