//! Feasibility jump (Luteberget and Sartor), with the weights of the breakout method (Morris).
//!
//! It keeps a value for every decision, and lowers a weighted sum of violations. A step takes a violated constraint,
//! finds a few decisions that could mend it, and makes the best of their moves. If none gains, the constraint's weight
//! rises, until breaking another one is the lesser evil. The objective is one more constraint: beat the best so far.

mod annealing;
mod blame;
mod completion;
mod moves;

use std::sync::Arc;

use conche_model::{Assignment, Extreme, IntVar};
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

pub use self::annealing::Annealing;
use crate::network::{Cell, Evaluation, Rule};
use crate::{Random, SearchSpace};

/// The decisions that a step tries.
const SAMPLES: usize = 3;
/// The most moves in a chain that starts with one which gains nothing.
const LONGEST_CHAIN: usize = 3;
/// Weights are halved once they have risen by this much for each row, so that old conflicts are forgotten.
const RISE_PER_ROW: usize = 4;
const LEAST_RISE: usize = 1000;

/// New values for some decisions.
type Changes = SmallVec<[(Cell, i64); 4]>;

/// The best move that a step has tried.
#[derive(Default)]
struct Best {
    score: Option<i64>,
    changes: Changes,
    ties: u32,
}

/// Local search on the violations of a model's constraints.
#[derive(Debug)]
pub struct Jump {
    space: Arc<SearchSpace>,
    state: Evaluation,
    /// The values that each cell may take now.
    ranges: Vec<(i64, i64)>,
    /// For each decision's cell that is in a permutation: which one, and its place there.
    places: Vec<Option<(u32, u32)>>,
    /// The greatest value of the objective that is of interest.
    bound: Option<i64>,
    /// How much the weights have risen since they were last halved.
    rise: usize,
    random: Random,
}

impl Jump {
    /// Starts with each decision as near to 0 as it can be, and with each permutation in order.
    pub fn new(space: Arc<SearchSpace>, seed: u64) -> Self {
        let network = &space.network;
        let mut values = vec![0; network.rules.len()];
        let mut places = vec![None; network.decisions().count() + 1];
        for (cell, var) in network.decisions() {
            values[cell as usize] = nearest(&space, var, network.ranges[cell as usize], 0);
        }
        for (permutation, index) in network.permutations.iter().zip(0..) {
            let members = &permutation.members;
            let mut taken: FxHashSet<i64> = members.iter().filter(|x| x.is_constant()).map(|x| x.offset).collect();
            // Members with the same range go on from the value that the last of them took.
            let mut last: Option<((i64, i64), i64)> = None;
            for (x, place) in members.iter().zip(0..).filter(|(x, _)| !x.is_constant()) {
                let (cell, (min, max)) = (x.cell as usize, network.ranges[x.cell as usize]);
                if places[cell].is_none() || permutation.is_circuit {
                    places[cell] = Some((index, place));
                    let first = match last {
                        Some((range, value)) if range == (min, max) && !permutation.is_circuit => value,
                        _ => min,
                    };
                    let next_place = (i64::from(place) + 1) % members.len() as i64;
                    let following = if permutation.is_circuit { x.solve(next_place) } else { None };
                    let wanted = following.into_iter().chain(first..=max);
                    let mut open = wanted.take(members.len() + 1).filter(|&value| !taken.contains(&x.apply(value)));
                    let is_allowed = |&value: &i64| allows(&space, x.cell, (min, max), value);
                    values[cell] = open.find(is_allowed).unwrap_or(values[cell]);
                    last = Some(((min, max), values[cell]));
                }
                taken.insert(x.apply(values[cell]));
            }
        }
        let (state, ranges) = (Evaluation::new(network, values), network.ranges.clone());
        Self { space, state, ranges, places, bound: None, rise: 0, random: Random::seed_from_u64(seed) }
    }

    /// The work so far, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.state.work
    }

    /// Moves to `solution`, and from now on looks for better ones. The weights stay.
    pub fn start_from(&mut self, solution: &Assignment) {
        let SearchSpace { network, vars, .. } = &*self.space;
        let changes: Vec<_> = network.decisions().map(|(cell, var)| (cell, solution.get(vars[var]))).collect();
        self.state.assign(network, &changes);
        self.require_improvement();
    }

    /// Keeps each decision within the bounds that `bounds_of` gives for it, such as those that propagation has found.
    /// The members of permutations are left alone, since moving one would break its permutation.
    pub fn confine(&mut self, bounds_of: impl Fn(IntVar) -> (i64, i64)) {
        let SearchSpace { network, vars, .. } = &*self.space;
        let mut changes = Vec::new();
        for (cell, var) in network.decisions().filter(|&(cell, _)| self.places[cell as usize].is_none()) {
            let ((least, greatest), (min, max)) = (network.ranges[cell as usize], bounds_of(vars[var]));
            let range = (least.clamp(min, max), greatest.clamp(min, max));
            self.ranges[cell as usize] = range;
            changes.push((cell, nearest(&self.space, var, range, self.state.values[cell as usize])));
        }
        self.state.work += 4 * changes.len() as u64;
        self.state.assign(network, &changes);
        self.cap_maximum();
    }

    /// Searches for about this much work, and gives the decisions of the best solution that it met. Without an
    /// objective it stops at the first.
    pub fn run(&mut self, work: u64) -> Option<Vec<(IntVar, i64)>> {
        let (space, end) = (Arc::clone(&self.space), self.work().saturating_add(work));
        let mut found = None;
        while self.work() < end {
            if !self.state.violated.is_empty() {
                self.step(&space);
                continue;
            }
            let value = |(cell, var): (Cell, usize)| (space.vars[var], self.state.values[cell as usize]);
            found = Some(space.network.decisions().map(value).collect());
            self.state.work += 1 + self.places.len() as u64;
            if space.network.objective.is_none() {
                break;
            }
            self.require_improvement();
        }
        found
    }

    fn require_improvement(&mut self) {
        let network = &self.space.network;
        self.bound = network.objective.map(|objective| objective.get(&self.state.values).saturating_sub(1));
        self.state.bound_objective(network, self.bound);
        self.cap_maximum();
    }

    /// If the objective is the greatest of some decisions, each must be within its bound. Lowering them one at a time
    /// would gain nothing until the last.
    fn cap_maximum(&mut self) {
        let (space, network) = (&*self.space, &self.space.network);
        let Some((objective, bound)) = network.objective.filter(|it| it.weight == 1).zip(self.bound) else { return };
        let Rule::Extremum(Extreme::Max, xs) = &network.rules[objective.cell as usize] else { return };
        let mut changes = Vec::new();
        for x in xs.iter().filter(|x| x.weight == 1) {
            let (cell, cap) = (x.cell as usize, bound.saturating_sub(objective.offset).saturating_sub(x.offset));
            if let Some(var) = network.var_of(x.cell)
                && self.places[cell].is_none()
            {
                let (min, max) = self.ranges[cell];
                self.ranges[cell].1 = cap.clamp(min, max);
                changes.push((x.cell, nearest(space, var, self.ranges[cell], self.state.values[cell])));
            }
        }
        self.state.work += xs.len() as u64;
        self.state.assign(network, &changes);
    }

    fn step(&mut self, space: &SearchSpace) {
        let row = self.state.violated[self.random.random_range(0..self.state.violated.len())];
        let (score, mut undo) = (self.state.score, Changes::new());
        let mut target = row;
        for _ in 0..LONGEST_CHAIN {
            let changes = self.best_move(space, target, &undo);
            undo.extend(changes.iter().map(|&(cell, _)| (cell, self.state.values[cell as usize])));
            self.state.assign(&space.network, &changes);
            if self.state.score < score {
                return;
            }
            // The next move mends what this one broke, which is how a search crosses an equation or a full bin.
            match self.state.violated.last() {
                Some(&broken) if broken != target && !changes.is_empty() && self.state.score > score => target = broken,
                _ => break,
            }
        }
        if self.state.score > score {
            undo.reverse();
            self.state.assign(&space.network, &undo);
        }
        self.raise_weight(space, row);
    }

    /// The best of some moves that may mend `row`, and that leave the decisions of `earlier` alone.
    fn best_move(&mut self, space: &SearchSpace, row: u32, earlier: &Changes) -> Changes {
        let (mut best, mut tried) = (Best::default(), SmallVec::<[Cell; SAMPLES]>::new());
        for _ in 0..SAMPLES {
            if let Some((cell, wanted)) = self.blame(&space.network, row)
                && !tried.contains(&cell)
                && earlier.iter().all(|&(moved, _)| moved != cell)
            {
                tried.push(cell);
                // Taking the value that the last decision left makes the chain a swap.
                self.try_moves(space, cell, [wanted, earlier.last().map(|&(_, value)| value)], &mut best);
            }
        }
        best.changes
    }

    fn raise_weight(&mut self, space: &SearchSpace, row: u32) {
        self.state.set_weight(row, self.state.weight(row) + 1);
        self.rise += 1;
        let rows = space.network.rows.len();
        if self.rise > LEAST_RISE + RISE_PER_ROW * rows {
            (0..rows as u32).for_each(|row| self.state.set_weight(row, self.state.weight(row).div_ceil(2)));
            self.rise /= 2;
        }
    }
}

/// Whether the decision in `cell` may have `value`.
fn allows(space: &SearchSpace, cell: Cell, (min, max): (i64, i64), value: i64) -> bool {
    let has = |var: usize| space.structure.model.variables()[var].values.as_ref().is_none_or(|all| all.contains(value));
    (min..=max).contains(&value) && space.network.var_of(cell).is_some_and(has)
}

/// A value of `var` within a range that is near to `value`.
fn nearest(space: &SearchSpace, var: usize, (min, max): (i64, i64), value: i64) -> i64 {
    let value = value.clamp(min, max);
    let Some(values) = &space.structure.model.variables()[var].values else { return value };
    values.at_or_after(value).filter(|&after| after <= max).or(values.at_or_before(value)).unwrap_or(value)
}
