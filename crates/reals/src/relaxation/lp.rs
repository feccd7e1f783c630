//! The simplex of a program, kept in step with the bounds and the guards of an engine.
//!
//! A simplex knows only weak inequalities. A strict row is given to it with a margin, so that its points keep off the
//! edge, and so that a system which only its edges satisfy is infeasible and has a Farkas ray.

use conche_domain::RealInterval;
use conche_engine::{Atom, Store};
use conche_simplex::{BasisStatus, Limits, Simplex, Status};

use super::program::{Column, Objective, Program};
use super::row::{Row, Sense, magnitude, middle};

/// The most work of one solve, so that a search can be stopped between two.
pub(super) const WORK_PER_SOLVE: u64 = 1 << 23;
/// The simplex is not told of a bound that is further out, since it could not compute with it. Propagation drives bounds
/// out there when a system without bounds is infeasible.
const FURTHEST_BOUND: f64 = 1e15;
/// The simplex goes beyond the objective's bound by this part of its size or of 1, so that the duals surely refute it.
const OVERSHOOT: f64 = 1e-6;

/// How far a point is to keep inside the inequalities that get no tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Margin {
    /// The distance, as a part of the row's largest coefficient.
    pub(crate) size: f64,
    /// Whether the weak inequalities with a guard get it too, besides the strict ones.
    pub(crate) covers_guarded: bool,
}

impl Margin {
    pub(super) const NONE: Self = Self { size: 0.0, covers_guarded: false };
    /// It is well above the tolerance of the simplex.
    pub(super) const WIDE: Self = Self { size: 1e-5, covers_guarded: false };

    fn covers(self, row: &Row) -> bool {
        match row.sense {
            Sense::Zero => false,
            Sense::NonNegative => self.covers_guarded && row.guard != Atom::TRUE,
            Sense::Positive => true,
        }
    }
}

/// What the simplex has of a row.
#[derive(Clone, Copy, Debug)]
struct Loaded {
    floor: f64,
    /// The number of the last solve in which it had a dual.
    last_used: u64,
}

#[derive(Debug, Default)]
pub(super) struct Lp {
    pub(crate) program: Program,
    pub(crate) simplex: Simplex,
    is_built: bool,
    /// The count of the rows that stay. Those after them are cuts and estimators.
    pub(crate) model_rows: usize,
    /// The equation that defines the objective, with the multiple of it that has been taken off the costs.
    pub(crate) definition: Option<(usize, f64)>,
    pub(crate) largest_cost: f64,
    /// The bounds that the simplex has for each column.
    ranges: Vec<RealInterval>,
    loaded: Vec<Loaded>,
    /// Whether the last solve gave any row a margin.
    pub(crate) has_margin: bool,
    /// The value of each column at the last point that was proposed.
    pub(crate) last_point: Vec<f64>,
    /// The work of the local method so far.
    pub(crate) local_work: u64,
    pub(crate) solves: u64,
    /// The work that is not yet charged to the engine.
    pub(crate) work: u64,
}

impl Lp {
    pub(super) fn new(program: Program) -> Self {
        Self { program, ..Self::default() }
    }

    /// Gives the simplex the program. That waits for the first solve, since propagation makes the big-M rows tighter.
    fn build(&mut self, store: &Store) {
        if std::mem::replace(&mut self.is_built, true) {
            return;
        }
        self.program.add_big_m_rows(store);
        for cost in self.costs() {
            self.simplex.add_column(f64::NEG_INFINITY, f64::INFINITY, cost);
        }
        self.ranges = vec![RealInterval::ENTIRE; self.program.columns.len()];
        self.model_rows = self.program.rows.len();
        std::mem::take(&mut self.program.rows).into_iter().for_each(|row| self.add(row));
    }

    /// Gives the simplex the costs of another objective.
    pub(super) fn renew_costs(&mut self) {
        if self.is_built {
            self.costs().into_iter().enumerate().for_each(|(column, cost)| self.simplex.set_cost(column, cost));
        }
    }

    /// The objective's terms take its place, since a dual simplex stalls if all costs but one are 0.
    fn costs(&mut self) -> Vec<f64> {
        let mut costs = vec![0.0; self.program.columns.len()];
        self.definition = None;
        self.largest_cost = 1.0;
        let Some(Objective { column, is_maximized }) = self.program.objective else { return costs };
        costs[column] = if is_maximized { -1.0 } else { 1.0 };
        let equations = self.program.rows.iter().enumerate();
        let mut equations = equations.filter(|(_, row)| row.sense == Sense::Zero && row.conditions().next().is_none());
        let found = equations.find_map(|(place, row)| Some((place, costs[column] / middle(row.coefficient(column)?))));
        self.definition = found.filter(|&(place, multiple)| multiple.abs() * self.program.rows[place].scale < 1e12);
        if let Some((place, multiple)) = self.definition {
            self.program.rows[place].terms.iter().for_each(|&(other, it)| costs[other] = -multiple * middle(it));
            costs[column] = 0.0;
            self.largest_cost = costs.iter().map(|cost| cost.abs()).fold(1.0, f64::max);
        }
        costs
    }

    /// What the costs lack of the objective.
    fn offset(&self) -> f64 {
        self.definition.map_or(0.0, |(row, multiple)| multiple * middle(self.program.rows[row].least))
    }

    /// The minimised objective at the last point, as a float. It proves nothing.
    pub(super) fn value(&self) -> f64 {
        self.simplex.objective() + self.offset()
    }

    /// The multiplier of each row by which the last solve bounds the objective.
    pub(super) fn duals(&self) -> Vec<f64> {
        let mut duals = self.simplex.duals().to_vec();
        if let Some((row, multiple)) = self.definition {
            duals[row] += multiple;
        }
        duals
    }

    /// The cost from which the simplex need not go on, since the objective's bound refutes the node.
    pub(super) fn cutoff(&self, store: &Store) -> f64 {
        let Some(Objective { column, is_maximized }) = self.program.objective else { return f64::INFINITY };
        let range = self.program.columns[column].range(store);
        let greatest = if is_maximized { -range.lower() } else { range.upper() };
        greatest - self.offset() + OVERSHOOT * greatest.abs().max(1.0)
    }

    /// About the work of a copy of the simplex.
    pub(super) fn size(&self) -> u64 {
        (self.program.rows.iter().map(|row| row.terms.len() + 16).sum::<usize>() + 16 * self.ranges.len()) as u64
    }

    pub(super) fn add(&mut self, row: Row) {
        let terms = row.terms.iter().map(|&(column, coefficient)| (column, middle(coefficient)));
        self.simplex.add_row(terms, f64::NEG_INFINITY, f64::INFINITY);
        self.loaded.push(Loaded { floor: f64::NEG_INFINITY, last_used: self.solves });
        self.program.rows.push(row);
    }

    /// Drops the derived rows that have slack, and have had no dual in the last `age` solves.
    pub(super) fn purge(&mut self, age: u64) {
        let is_idle = |place: usize| {
            self.loaded[place].last_used + age <= self.solves && self.simplex.row_status(place) == BasisStatus::Basic
        };
        let idle: Vec<usize> = (self.model_rows..self.loaded.len()).filter(|&place| is_idle(place)).collect();
        if self.simplex.remove_rows(&idle).is_ok() {
            remove(&mut self.loaded, &idle);
            remove(&mut self.program.rows, &idle);
        }
    }

    /// Solves within all the bounds of the node.
    pub(super) fn solve(&mut self, store: &Store, margin: Margin) -> Status {
        self.solve_within(store, margin, f64::INFINITY, |_, column| column.range(store))
    }

    /// Solves for a bound, and stops once that refutes the node. The floor that the parent gave a real objective is
    /// left out, since the simplex would find no duals on it.
    pub(super) fn solve_for_bound(&mut self, store: &Store, margin: Margin) -> Status {
        self.build(store);
        let objective = self.program.objective.map(|objective| objective.column);
        let status = self.solve_within(store, margin, self.cutoff(store), |place, column| {
            let is_free = Some(place) == objective && !column.is_integer() && !column.is_nonlinear;
            if is_free { column.declared } else { column.range(store) }
        });
        if status == Status::Unbounded { self.solve(store, margin) } else { status }
    }

    /// Solves without the bounds that the reals have gained, except the objective's. Those were rounded outward, which
    /// hides a tie, and in an infeasible system they may have run far out.
    pub(super) fn solve_as_declared(&mut self, store: &Store, margin: Margin) -> Status {
        let objective = self.program.objective.map(|objective| objective.column);
        self.solve_within(store, margin, f64::INFINITY, |place, column| {
            if column.is_integer() || Some(place) == objective { column.range(store) } else { column.declared }
        })
    }

    fn solve_within(
        &mut self,
        store: &Store,
        margin: Margin,
        cutoff: f64,
        range_of: impl Fn(usize, &Column) -> RealInterval,
    ) -> Status {
        self.build(store);
        self.load_columns(range_of);
        self.load_rows(store, margin);
        let before = self.simplex.work();
        let status = self.simplex.solve(Limits::NONE.work(WORK_PER_SOLVE).cutoff(cutoff));
        self.work += self.simplex.work() - before + 4 * (self.ranges.len() + self.loaded.len()) as u64;
        self.solves += 1;
        let derived = self.loaded.iter_mut().zip(self.simplex.duals()).skip(self.model_rows);
        derived.filter(|(_, dual)| **dual != 0.0).for_each(|(loaded, _)| loaded.last_used = self.solves);
        status
    }

    fn load_columns(&mut self, range_of: impl Fn(usize, &Column) -> RealInterval) {
        let near = |lower: f64| if lower < -FURTHEST_BOUND { f64::NEG_INFINITY } else { lower };
        for (place, (column, loaded)) in self.program.columns.iter().zip(&mut self.ranges).enumerate() {
            let range = range_of(place, column);
            let is_beyond_reach = range.lower() > FURTHEST_BOUND || range.upper() < -FURTHEST_BOUND;
            let range = if is_beyond_reach { column.declared } else { range };
            if std::mem::replace(loaded, range) != range {
                self.simplex.set_column_bounds(place, near(range.lower()), -near(-range.upper()));
            }
        }
    }

    fn load_rows(&mut self, store: &Store, margin: Margin) {
        self.has_margin = false;
        for (place, (row, loaded)) in self.program.rows.iter().zip(&mut self.loaded).enumerate() {
            let (least, is_active) = (middle(row.least), row.is_active(store));
            let floor = match is_active {
                false => f64::NEG_INFINITY,
                true if margin.covers(row) => least + margin.size * row.scale.max(1e-4 * magnitude(row.least)),
                true => least,
            };
            self.has_margin |= floor > least;
            if std::mem::replace(&mut loaded.floor, floor) != floor {
                let ceiling = if is_active && row.sense == Sense::Zero { floor } else { f64::INFINITY };
                self.simplex.set_row_bounds(place, floor, ceiling);
            }
        }
    }

    /// The first of `values` within the bounds of their columns at the node, if all are finite.
    pub(super) fn clamped(&self, store: &Store, values: &[f64]) -> Option<Vec<f64>> {
        let clamp = |(column, value): (&Column, &f64)| {
            let range = column.range(store);
            value.is_finite().then(|| value.clamp(range.lower(), range.upper()))
        };
        self.program.columns.iter().zip(values).map(clamp).collect()
    }
}

/// Removes the items at these ascending places.
fn remove<T>(items: &mut Vec<T>, places: &[usize]) {
    let mut all = 0..;
    items.retain(|_| all.next().is_some_and(|place| places.binary_search(&place).is_err()));
}
