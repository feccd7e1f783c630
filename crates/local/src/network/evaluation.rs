//! The values of a network's cells, kept up to date as decisions change, and the weighted violation of its rows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use conche_model::Relation;
use rustc_hash::FxHashMap;

use super::{Cell, Network, Reader, Rule};

/// The penalty of a violated row at weight 1 is this, and as much again for each typical step that it is off.
const UNIT: f32 = 64.0;
const GREATEST_PENALTY: f32 = 1e9;

#[derive(Clone, Copy, Debug)]
struct RowState {
    sum: i64,
    /// 0 exactly when it holds.
    penalty: u32,
    weight: u32,
    steps_per_unit: f32,
    relation: Relation,
}

#[derive(Debug)]
pub(crate) struct Evaluation {
    pub(crate) values: Vec<i64>,
    /// What each sum and each count of repeats will be once its turn comes.
    pending: Vec<i64>,
    /// For a count of repeats, how many of its inputs have each value.
    counts: FxHashMap<(Cell, i64), u32>,
    queue: BinaryHeap<Reverse<Cell>>,
    is_queued: Vec<bool>,
    rows: Vec<RowState>,
    /// The violated rows, the newest last, and the place of each there.
    pub(crate) violated: Vec<u32>,
    places: Vec<u32>,
    /// The sum of each row's weight times its penalty.
    pub(crate) score: i64,
    pub(crate) work: u64,
}

impl Evaluation {
    /// Evaluates `network` where each decision has its entry of `values`. The objective has no bound yet.
    pub(crate) fn new(network: &Network, mut values: Vec<i64>) -> Self {
        let (mut counts, mut work) = (FxHashMap::default(), values.len());
        for &cell in &network.live {
            let rule = &network.rules[cell as usize];
            if let Rule::Repeats(xs) = rule {
                xs.iter().for_each(|x| *counts.entry((cell, x.get(&values))).or_default() += 1);
            }
            if !matches!(rule, Rule::Decision(_)) {
                let (value, steps) = rule.evaluate(&values);
                (values[cell as usize], work) = (value, work + steps);
            }
        }
        let rows = network.rows.iter().map(|row| RowState {
            sum: 0,
            penalty: 0,
            weight: 1,
            steps_per_unit: row.scale.recip() as f32,
            relation: row.relation,
        });
        let mut evaluation = Self {
            pending: values.clone(),
            is_queued: vec![false; values.len()],
            values,
            counts,
            queue: BinaryHeap::new(),
            rows: rows.collect(),
            violated: Vec::new(),
            places: vec![0; network.rows.len()],
            score: 0,
            work: (work + network.rows_of.items().len()) as u64,
        };
        for (row, index) in network.rows.iter().zip(0..) {
            evaluation.shift_row(index, row.sum.get(&evaluation.values));
        }
        evaluation.bound_objective(network, None);
        evaluation
    }

    /// Makes the last row say that the objective is at most `bound`.
    pub(crate) fn bound_objective(&mut self, network: &Network, bound: Option<i64>) {
        let Some(objective) = network.objective else { return };
        let sum = bound.map_or(i64::MIN / 2, |bound| objective.get(&self.values).wrapping_sub(bound));
        let last = self.rows.len() - 1;
        self.shift_row(last as u32, sum.wrapping_sub(self.rows[last].sum));
    }

    /// The score, in units of one violated row.
    #[inline]
    pub(crate) fn violation(&self) -> f64 {
        self.score as f64 / f64::from(UNIT)
    }

    /// The value of a row's left side.
    pub(crate) fn sum(&self, row: u32) -> i64 {
        self.rows[row as usize].sum
    }

    /// Whether another input of the count of repeats in `cell` has `value` too.
    pub(crate) fn is_repeated(&self, cell: Cell, value: i64) -> bool {
        self.counts.get(&(cell, value)).is_some_and(|&count| count > 1)
    }

    /// Each value of `cell` that would break a disequality, with that row's weight.
    pub(crate) fn clashes(&self, network: &Network, cell: Cell) -> impl Iterator<Item = (i64, u32)> {
        let current = self.values[cell as usize];
        network.rows_of[cell as usize].iter().filter_map(move |&(row, weight)| {
            let state = &self.rows[row as usize];
            let is_plain = state.relation == Relation::Differs && weight.unsigned_abs() == 1;
            is_plain.then(|| (current.wrapping_sub(state.sum.wrapping_mul(weight)), state.weight))
        })
    }

    pub(crate) fn weight(&self, row: u32) -> u32 {
        self.rows[row as usize].weight
    }

    pub(crate) fn set_weight(&mut self, row: u32, weight: u32) {
        let state = &mut self.rows[row as usize];
        let change = (i64::from(weight) - i64::from(state.weight)).wrapping_mul(state.penalty.into());
        self.score = self.score.wrapping_add(change);
        state.weight = weight;
    }

    /// Gives decisions new values, and brings all that depends on them up to date.
    pub(crate) fn assign(&mut self, network: &Network, changes: &[(Cell, i64)]) {
        changes.iter().for_each(|&(cell, value)| self.write(network, cell, value));
        // A cell reads only earlier ones, so each is evaluated once.
        while let Some(Reverse(cell)) = self.queue.pop() {
            self.is_queued[cell as usize] = false;
            let (value, steps) = match &network.rules[cell as usize] {
                Rule::Sum(_) | Rule::Repeats(_) => (self.pending[cell as usize], 0),
                rule => rule.evaluate(&self.values),
            };
            self.work += 4 + steps as u64;
            self.write(network, cell, value);
        }
    }

    fn write(&mut self, network: &Network, cell: Cell, new: i64) {
        let old = std::mem::replace(&mut self.values[cell as usize], new);
        if old == new {
            return;
        }
        let (change, index) = (new.wrapping_sub(old), cell as usize);
        let (rows, readers, comparisons) =
            (&network.rows_of[index], &network.readers[index], &network.comparisons[index]);
        self.work += (3 + rows.len() + readers.len()) as u64;
        for &(row, weight) in rows {
            self.shift_row(row, weight.wrapping_mul(change));
        }
        for &reader in readers {
            let (Reader::Sum(target, _) | Reader::Repeats(target, _) | Reader::Other(target)) = reader;
            let rise = match (reader, &network.rules[target as usize]) {
                (Reader::Sum(_, weight), _) => weight.wrapping_mul(change),
                (Reader::Repeats(_, place), Rule::Repeats(xs)) => {
                    self.recount(target, xs[place as usize].apply(old), xs[place as usize].apply(new))
                }
                _ => 0,
            };
            self.pending[target as usize] = self.pending[target as usize].wrapping_add(rise);
            if !std::mem::replace(&mut self.is_queued[target as usize], true) {
                self.queue.push(Reverse(target));
            }
        }
        for (value, truth) in [(old, 0), (new, 1)] {
            if let Ok(place) = comparisons.binary_search_by_key(&value, |entry| entry.0) {
                self.write(network, comparisons[place].1, truth);
            }
        }
    }

    /// Moves one input of a count of repeats to another value, and tells how the count changes.
    fn recount(&mut self, cell: Cell, old: i64, new: i64) -> i64 {
        self.work += 6;
        let left = self.counts.remove(&(cell, old)).unwrap_or(1) - 1;
        if left > 0 {
            self.counts.insert((cell, old), left);
        }
        let count = self.counts.entry((cell, new)).or_default();
        *count += 1;
        i64::from(*count > 1) - i64::from(left > 0)
    }

    #[inline]
    fn shift_row(&mut self, row: u32, change: i64) {
        let state = &mut self.rows[row as usize];
        state.sum = state.sum.wrapping_add(change);
        let violation = match state.relation {
            Relation::Differs => (state.sum == 0).into(),
            Relation::Equal => state.sum.saturating_abs(),
            Relation::AtMost => state.sum.max(0),
        };
        if violation == 0 && state.penalty == 0 {
            return;
        }
        let steps = violation as f32 * state.steps_per_unit;
        let penalty = if violation == 0 { 0 } else { (UNIT * (1.0 + steps)).min(GREATEST_PENALTY) as u32 };
        let old = std::mem::replace(&mut state.penalty, penalty);
        self.score = self.score.wrapping_add((i64::from(penalty) - i64::from(old)) * i64::from(state.weight));
        if old == 0 {
            self.places[row as usize] = self.violated.len() as u32;
            self.violated.push(row);
        } else if penalty == 0 {
            let place = self.places[row as usize];
            self.violated.swap_remove(place as usize);
            if let Some(&moved) = self.violated.get(place as usize) {
                self.places[moved as usize] = place;
            }
        }
    }
}
