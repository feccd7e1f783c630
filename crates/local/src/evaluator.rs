//! The constraints and the objective of a model, kept up to date while another search sets some of its variables.

use conche_domain::IntSet;
use conche_model::{Expr, IntVar, Model, Relation, Role};
use conche_structure::Definitions;
use smallvec::SmallVec;

use crate::network::{Cell, Evaluation, Network};

/// Each value of a decision is tried if it has at most so many.
const FEW_VALUES: u64 = 8;
/// A row knows this many of the free decisions that it depends on.
const MOST_BLAMED: usize = 4;
/// One settling looks at so many violated rows, and at so many decisions besides theirs.
const MOST_SETTLED: usize = 8;

type Cells = SmallVec<[Cell; MOST_BLAMED]>;

/// A variable that the caller sets.
#[derive(Clone, Copy, Debug)]
pub struct Input(Cell);

/// A decision that is no input.
#[derive(Debug)]
struct Free {
    var: IntVar,
    domain: IntSet,
}

/// Evaluates a model incrementally, in a time that follows what a change affects.
///
/// The decisions that are no inputs, such as a bound on the longest route, are *free*. It can [settle](Self::settle)
/// those by itself.
#[derive(Debug)]
pub struct Evaluator {
    network: Network,
    state: Evaluation,
    changes: Vec<(Cell, i64)>,
    /// They have the first cells, from 1.
    free: Vec<Free>,
    /// For each row, some free decisions that it depends on.
    blamed: Vec<Cells>,
    /// The values that settling has replaced since the last [`keep`](Self::keep).
    replaced: Vec<(Cell, i64)>,
    /// The free decision whose turn it is.
    cursor: usize,
}

impl Evaluator {
    /// Reads `model`, with these `definitions`, which define none of `inputs`. Each decision starts as near to 0 as it
    /// can be. There is none if a constraint is on sets or reals, or is too large to evaluate.
    pub fn new(model: &Model, definitions: &Definitions, inputs: &[IntVar]) -> Option<Self> {
        let objective = model.objective().map(|objective| objective.minimized());
        let mut is_named: Vec<bool> =
            (0..model.var_count()).map(|var| !definitions.occurrences[var].is_empty()).collect();
        objective.iter().flat_map(Expr::vars).for_each(|var| is_named[var.index()] = true);
        let is_decision =
            |&var: &usize| is_named[var] && definitions.definer(var).is_none() && model.variables()[var].width() > 0;
        let mut is_input = vec![false; model.var_count()];
        inputs.iter().for_each(|var| is_input[var.index()] = true);
        let (given, mut decisions): (Vec<_>, Vec<_>) =
            (0..model.var_count()).filter(is_decision).partition(|&var| is_input[var]);
        if decisions.iter().any(|&var| model.variables()[var].role != Role::Int) {
            return None;
        }
        let free: Vec<Free> = decisions
            .iter()
            .map(|&var| Free { var: model.var(var), domain: model.variables()[var].domain() })
            .collect();
        decisions.extend(given);
        let network = Network::new(model, definitions, &decisions, objective.as_ref())?;
        let mut values = vec![0; network.rules.len()];
        for (cell, var) in network.decisions() {
            let domain = model.variables()[var].domain();
            values[cell as usize] = domain.at_or_after(0).or(domain.at_or_before(0))?;
        }
        let (state, blamed) = (Evaluation::new(&network, values), blame(&network, free.len()));
        Some(Self { network, state, changes: Vec::new(), free, blamed, replaced: Vec::new(), cursor: 0 })
    }

    /// The handle of one of the inputs, unless nothing reads it.
    pub fn input(&self, var: IntVar) -> Option<Input> {
        self.network.cell_of(var.index()).map(Input)
    }

    /// Gives an input a value within its bounds. That counts from the next [`update`](Self::update).
    #[inline]
    pub fn set(&mut self, Input(cell): Input, value: i64) {
        if self.state.values[cell as usize] != value {
            self.changes.push((cell, value));
        }
    }

    /// Takes in the values that were set, each input at most once.
    pub fn update(&mut self) {
        self.state.assign(&self.network, &self.changes);
        self.changes.clear();
    }

    /// It is 0 if every constraint holds. Each other adds 1, and as much again for each typical step that it is off.
    #[inline]
    pub fn violation(&self) -> f64 {
        self.state.violation()
    }

    /// What is minimised, or 0.
    #[inline]
    pub fn objective(&self) -> i64 {
        self.network.objective.map_or(0, |objective| objective.get(&self.state.values))
    }

    /// The work so far, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.state.work
    }

    /// Each free decision with its value.
    pub fn free_values(&self) -> impl ExactSizeIterator<Item = (IntVar, i64)> {
        self.free.iter().enumerate().map(|(place, free)| (free.var, self.state.values[place + 1]))
    }

    /// Gives the free decisions these values, in the same order.
    pub fn set_free_values(&mut self, values: impl IntoIterator<Item = i64>) {
        self.changes.extend((1..).zip(values));
        self.update();
        self.keep();
    }

    /// Gives a few free decisions the values that lower `objective + price * violation`: those of violated constraints,
    /// and others in turn.
    pub fn settle(&mut self, price: f64) {
        let rows = self.state.violated.iter().rev().take(MOST_SETTLED);
        let mut cells: SmallVec<[Cell; 16]> = rows.flat_map(|&row| &self.blamed[row as usize]).copied().collect();
        for _ in 0..MOST_SETTLED.min(self.free.len()) {
            self.cursor = self.cursor % self.free.len() + 1;
            cells.push(self.cursor as Cell);
        }
        cells.sort_unstable();
        cells.dedup();
        cells.into_iter().for_each(|cell| self.settle_one(cell, price));
    }

    /// Makes what settling has done stand.
    pub fn keep(&mut self) {
        self.replaced.clear();
    }

    /// Undoes the settling since the last [`keep`](Self::keep).
    pub fn take_back(&mut self) {
        while let Some(change) = self.replaced.pop() {
            self.state.assign(&self.network, &[change]);
        }
    }

    fn settle_one(&mut self, cell: Cell, price: f64) {
        let score = |this: &Self| this.objective() as f64 + price * this.violation();
        let current = self.state.values[cell as usize];
        let (mut best, mut least) = (current, score(self));
        for value in self.promising_values(cell).into_iter().filter(|&value| value != current) {
            self.state.assign(&self.network, &[(cell, value)]);
            if score(self) < least {
                (best, least) = (value, score(self));
            }
        }
        self.state.assign(&self.network, &[(cell, best)]);
        if best != current {
            self.replaced.push((cell, current));
        }
    }

    /// The ends of the room that its rows leave it, and steps by 1 and by the sums of the violated rows that it is in.
    fn promising_values(&mut self, cell: Cell) -> SmallVec<[i64; 8]> {
        let (domain, current) = (&self.free[cell as usize - 1].domain, self.state.values[cell as usize]);
        if domain.size() <= FEW_VALUES {
            return domain.iter().collect();
        }
        let (range, mut values) = (self.network.ranges[cell as usize], SmallVec::<[i64; 8]>::new());
        let (mut lowest, mut highest) = range;
        for &(row, weight) in self.network.rows_of(cell) {
            let room = self.state.sum(row).saturating_neg().div_euclid(weight.saturating_abs());
            match self.network.rows[row as usize].relation {
                Relation::Differs => {}
                Relation::Equal => values.push(current.saturating_add(room.saturating_mul(weight.signum()))),
                Relation::AtMost if weight > 0 => highest = highest.min(current.saturating_add(room)),
                Relation::AtMost => lowest = lowest.max(current.saturating_sub(room)),
            }
        }
        self.state.work += self.network.rows_of(cell).len() as u64;
        values.extend([lowest, highest]);
        let rows = self
            .state
            .violated
            .iter()
            .rev()
            .take(MOST_SETTLED)
            .filter(|&&row| self.blamed[row as usize].contains(&cell));
        for step in rows.take(2).map(|&row| self.state.sum(row)).chain([1]) {
            values.extend([current.saturating_add(step), current.saturating_sub(step)]);
        }
        let nearest = |value: i64| domain.at_or_after(value.clamp(range.0, range.1));
        values.into_iter().filter_map(nearest).collect()
    }
}

fn blame(network: &Network, free: usize) -> Vec<Cells> {
    let union = |below: &[Cells], inputs: &mut dyn Iterator<Item = Cell>| {
        let mut cells = Cells::new();
        for &cell in inputs.flat_map(|input| &below[input as usize]) {
            if cells.len() < MOST_BLAMED && !cells.contains(&cell) {
                cells.push(cell);
            }
        }
        cells
    };
    let mut below: Vec<Cells> = Vec::new();
    for (rule, cell) in network.rules.iter().zip(0..) {
        let mut cells = union(&below, &mut rule.inputs().into_iter().map(|input| input.cell));
        if (1..=free as Cell).contains(&cell) {
            cells.push(cell);
        }
        below.push(cells);
    }
    network.rows.iter().map(|row| union(&below, &mut row.sum.terms.iter().map(|term| term.1))).collect()
}
