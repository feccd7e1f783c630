//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi) on the decisions of any model.
//!
//! Every other search asks for a better solution than the best, and so stays near it. This one walks through worse and
//! infeasible ones. Its energy is the objective plus a price on the violations, which adapts so that the walk is
//! feasible about half of the time. Each run starts from the best solution, at a heat that is drawn from what moves
//! cost there, and cools for longer than the last.

use std::sync::Arc;

use conche_model::{Assignment, IntVar};
use rand::Rng;

use super::{Changes, Jump, allows, nearest};
use crate::SearchSpace;
use crate::network::Cell;

/// The moves of the first run for each decision, and the factor by which each run is longer.
const FIRST_MOVES: u64 = 50;
const GROWTH: f64 = 1.4;
/// The moves that are tried to measure what they cost.
const SAMPLES: usize = 200;
/// A run ends at this part of the least of those costs.
const FROZEN: f64 = 0.1;
/// The temperature and the price change after so many moves, the price by this factor.
const MOVES_PER_STAGE: u64 = 50;
const PRICE_STEP: f64 = 1.1;
/// The most changes that follow a move, to mend what it broke.
const MOST_REPAIRS: usize = 2;
/// One move in so many swaps the values of two decisions.
const MOVES_PER_SWAP: u32 = 4;

/// Local search on the objective, which can leave a local optimum.
#[derive(Debug)]
pub struct Annealing {
    /// It keeps the values, and finds the decisions behind a violation.
    walk: Jump,
    /// The decisions of the best solution that it knows, and the value of that.
    best: Vec<(Cell, i64)>,
    record: i64,
    /// The stages that this run has left, and the moves that the next one has.
    stages: u64,
    length: f64,
    temperature: f64,
    cooling: f64,
    /// What one violated row costs.
    price: f64,
    greatest_price: f64,
    /// The best value in the cooler half of this run, which has so many stages.
    reached: Option<i64>,
    half: u64,
    /// The value of the last run that came twice as near to the record as the one noted before it.
    milestone: Option<i64>,
    is_closing_in: bool,
}

impl Annealing {
    /// There is none without an objective, or for routes and schedules, which single changes do not improve.
    pub fn new(space: Arc<SearchSpace>, seed: u64) -> Option<Self> {
        if space.objective.is_none() || space.decisions.is_empty() || space.graph.is_some() || space.starts().len() > 0
        {
            return None;
        }
        Some(Self {
            length: (FIRST_MOVES * space.decisions.len() as u64) as f64,
            walk: Jump::new(space, seed),
            best: Vec::new(),
            record: i64::MAX,
            stages: 0,
            temperature: 1.0,
            cooling: 1.0,
            price: 1.0,
            greatest_price: 1.0,
            reached: None,
            half: 0,
            milestone: None,
            is_closing_in: false,
        })
    }

    /// The work so far, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.walk.work()
    }

    /// Takes `solution` for the best. The current run goes on, and the next starts from there.
    pub fn hear_of(&mut self, solution: &Assignment) {
        let SearchSpace { network, vars, objective, .. } = &*self.walk.space;
        self.best = network.decisions().map(|(cell, var)| (cell, solution.get(vars[var]))).collect();
        let value = objective.as_ref().and_then(|objective| solution.sum(objective));
        self.record = value.and_then(|value| value.try_into().ok()).unwrap_or(i64::MAX);
    }

    /// Whether the last [`run`](Self::run) has halved the distance from where its walks end to the best solution.
    /// Longer walks may then beat that.
    pub fn is_closing_in(&self) -> bool {
        self.is_closing_in
    }

    /// Searches for about this much work, and gives the decisions of the best solution that it met, if that is better
    /// than all that it knew.
    pub fn run(&mut self, work: u64) -> Option<Vec<(IntVar, i64)>> {
        let (space, end, record) = (Arc::clone(&self.walk.space), self.work().saturating_add(work), self.record);
        self.is_closing_in = false;
        while self.work() < end {
            if self.stages == 0 {
                self.note_result();
                self.reheat(&space);
            }
            self.stage(&space);
        }
        let named = |&(cell, value): &(Cell, i64)| Some((space.vars[space.network.var_of(cell)?], value));
        (self.record < record).then(|| self.best.iter().filter_map(named).collect())
    }

    fn objective(&self, space: &SearchSpace) -> i64 {
        space.network.objective.map_or(0, |objective| objective.get(&self.walk.state.values))
    }

    fn energy(&self, space: &SearchSpace) -> f64 {
        self.objective(space) as f64 + self.price * self.walk.state.violation()
    }

    fn reheat(&mut self, space: &SearchSpace) {
        self.walk.state.work += self.best.len() as u64;
        self.walk.state.assign(&space.network, &self.best);
        let (before, mut costs) = (self.objective(space), Vec::new());
        for _ in 0..SAMPLES {
            let mut undo = Changes::new();
            let cell = self.any_decision(space);
            self.change(space, cell, None, &mut undo);
            costs.push(self.objective(space).abs_diff(before) as f64);
            self.take_back(space, undo);
        }
        costs.retain(|&cost| cost > 0.0);
        costs.sort_unstable_by(f64::total_cmp);
        let (least, median) =
            (costs.first().copied().unwrap_or(1.0), costs.get(costs.len() / 2).copied().unwrap_or(1.0));
        // A mild heat shakes the best solution, and a strong one forgets it.
        let cold = FROZEN * least;
        let span = libm::log(median / cold) * self.walk.random.random_range(0.4..1.0);
        self.stages = 1 + self.length as u64 / MOVES_PER_STAGE;
        self.half = self.stages / 2;
        self.length *= GROWTH;
        self.temperature = cold * libm::exp(span);
        self.cooling = libm::exp(-span / self.stages as f64);
        self.greatest_price = 100.0 * costs.last().unwrap_or(&1.0);
        self.price = self.greatest_price;
    }

    fn note_result(&mut self) {
        let Some(reached) = self.reached.take() else { return };
        let distance = |value: i64| value.abs_diff(self.record);
        if self.milestone.is_none_or(|milestone| distance(reached) < distance(milestone).div_ceil(2)) {
            self.is_closing_in = self.milestone.is_some();
            self.milestone = Some(reached);
        }
    }

    fn stage(&mut self, space: &SearchSpace) {
        let mut feasible = 0;
        for _ in 0..MOVES_PER_STAGE {
            self.step(space);
            if !self.walk.state.violated.is_empty() {
                continue;
            }
            feasible += 1;
            let value = self.objective(space);
            if self.stages <= self.half {
                self.reached = Some(self.reached.map_or(value, |reached| reached.min(value)));
            }
            if value < self.record {
                let values = &self.walk.state.values;
                self.best = space.network.decisions().map(|(cell, _)| (cell, values[cell as usize])).collect();
                self.walk.state.work += self.best.len() as u64;
                self.record = value;
            }
        }
        let factor = if 2 * feasible < MOVES_PER_STAGE { PRICE_STEP } else { PRICE_STEP.recip() };
        // Beyond these limits the price would change no decision, and would take long to come back.
        self.price = (self.price * factor).clamp(self.temperature, self.greatest_price);
        self.temperature *= self.cooling;
        self.stages -= 1;
    }

    /// Makes one move, and keeps it by Metropolis's rule.
    fn step(&mut self, space: &SearchSpace) {
        let limit = self.energy(space) - self.temperature * libm::log(1.0 - self.walk.random.random::<f64>());
        let (score, mut undo) = (self.walk.state.score, Changes::new());
        let violated = &self.walk.state.violated;
        let mut row = None;
        if !violated.is_empty() && self.walk.random.random() {
            row = Some(violated[self.walk.random.random_range(0..violated.len())]);
        }
        self.walk.state.work += 15;
        for _ in 0..=MOST_REPAIRS {
            let (cell, wanted) = match row {
                Some(row) => match self.culprit(space, row, &undo) {
                    Some(blamed) => blamed,
                    None => break,
                },
                None => (self.any_decision(space), None),
            };
            self.change(space, cell, wanted, &mut undo);
            if self.energy(space) <= limit {
                return;
            }
            row = self.walk.state.violated.last().copied();
            if self.walk.state.score <= score {
                break;
            }
        }
        self.take_back(space, undo);
    }

    /// A decision behind `row` that this move has not changed, and the value that would mend the row if that is known.
    fn culprit(&mut self, space: &SearchSpace, row: u32, undo: &Changes) -> Option<(Cell, Option<i64>)> {
        const ATTEMPTS: usize = 4;

        let is_new = |blamed: &(Cell, _)| undo.iter().all(|&(moved, _)| moved != blamed.0);
        (0..ATTEMPTS).find_map(|_| self.walk.blame(&space.network, row).filter(is_new))
    }

    fn take_back(&mut self, space: &SearchSpace, mut undo: Changes) {
        undo.reverse();
        self.walk.state.assign(&space.network, &undo);
    }

    fn any_decision(&mut self, space: &SearchSpace) -> Cell {
        1 + self.walk.random.random_range(0..space.decisions.len() as Cell)
    }

    /// Gives the decision in `cell` another value, which is `wanted` if it can be, and adds the way back to `undo`.
    fn change(&mut self, space: &SearchSpace, cell: Cell, wanted: Option<i64>, undo: &mut Changes) {
        let (current, range) = (self.walk.state.values[cell as usize], self.walk.ranges[cell as usize]);
        let mut value = match wanted {
            Some(wanted) if allows(space, cell, range, wanted) => wanted,
            _ => self.other_value(space, cell),
        };
        let mut changes = Changes::new();
        if let Some((permutation, place)) = self.walk.places[cell as usize] {
            let members = &space.network.permutations[permutation as usize].members;
            let own = members[place as usize];
            self.walk.state.work += members.len() as u64 / 4;
            let holder = members.iter().find(|x| x.get(&self.walk.state.values) == own.apply(value));
            changes.extend(holder.and_then(|holder| Some((holder.cell, holder.solve(own.apply(current))?))));
        } else if wanted.is_none() && range.1.abs_diff(range.0) > 1 && self.walk.random.random_ratio(1, MOVES_PER_SWAP)
        {
            let other = self.any_decision(space);
            let taken = self.walk.state.values[other as usize];
            if taken != current && allows(space, cell, range, taken) {
                value = taken;
                changes.push((other, current));
            }
        }
        changes.retain(|&mut (other, value)| allows(space, other, self.walk.ranges[other as usize], value));
        changes.push((cell, value));
        undo.extend(changes.iter().map(|&(cell, _)| (cell, self.walk.state.values[cell as usize])));
        self.walk.state.assign(&space.network, &changes);
    }

    /// A value at a distance of any scale, so that a wide decision takes both small steps and leaps.
    fn other_value(&mut self, space: &SearchSpace, cell: Cell) -> i64 {
        const NARROW: u64 = 16;

        let (current, range @ (min, max)) = (self.walk.state.values[cell as usize], self.walk.ranges[cell as usize]);
        let random = &mut self.walk.random;
        let Some(var) = space.network.var_of(cell).filter(|_| min < max) else { return current };
        let value = if max.abs_diff(min) < NARROW || random.random_ratio(1, 3) {
            let drawn = random.random_range(min..max);
            drawn + i64::from(drawn >= current)
        } else {
            let reach = 1_i64 << random.random_range(0..=max.abs_diff(min).ilog2().min(61));
            current.saturating_add(random.random_range(1..=reach) * if random.random() { 1 } else { -1 })
        };
        nearest(space, var, range, value)
    }
}
