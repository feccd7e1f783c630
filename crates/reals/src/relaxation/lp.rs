//! The simplex of a program, kept in step with the bounds and the guards of an engine.
//!
//! A simplex knows only weak inequalities. A strict row is given to it with a margin, so that its points keep off the
//! edge, and so that a system which only its edges satisfy is infeasible and has a Farkas ray.

use conche_domain::RealInterval;
use conche_engine::{Atom, Store};
use conche_simplex::{Limits, Simplex, Status};

use super::program::{Column, Program, Row, Sense, middle};

/// The most work of one solve, so that a search can be stopped between two.
const WORK_PER_SOLVE: u64 = 1 << 23;
/// The simplex is not told of a bound that is further out, since it could not compute with it. Propagation drives bounds
/// out there when a system without bounds is infeasible.
const FURTHEST_BOUND: f64 = 1e15;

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

#[derive(Debug)]
pub(super) struct Lp {
    pub(crate) program: Program,
    pub(crate) simplex: Simplex,
    /// The bounds that the simplex has for each column, and the lower one that it has for each row.
    ranges: Vec<RealInterval>,
    floors: Vec<f64>,
    /// Whether the last solve gave any row a margin.
    pub(crate) has_margin: bool,
    pub(crate) solves: u64,
    /// The work that is not yet charged to the engine.
    pub(crate) work: u64,
}

impl Lp {
    pub(super) fn new(program: Program) -> Self {
        let (simplex, ranges, floors) = Default::default();
        Self { program, simplex, ranges, floors, has_margin: false, solves: 0, work: 0 }
    }

    /// Gives the simplex the program. That waits for the first solve, since propagation makes the big-M rows tighter.
    fn build(&mut self, store: &Store) {
        self.program.add_big_m_rows(store);
        for column in 0..self.program.columns.len() {
            let objective = self.program.objective.filter(|objective| objective.column == column);
            let cost = objective.map_or(0.0, |objective| if objective.is_maximized { -1.0 } else { 1.0 });
            self.simplex.add_column(f64::NEG_INFINITY, f64::INFINITY, cost);
        }
        for row in &self.program.rows {
            let terms = row.enclosed_terms.iter().map(|&(column, coefficient)| (column, middle(coefficient)));
            self.simplex.add_row(terms, f64::NEG_INFINITY, f64::INFINITY);
        }
        self.ranges = vec![RealInterval::ENTIRE; self.program.columns.len()];
        self.floors = vec![f64::NEG_INFINITY; self.program.rows.len()];
    }

    pub(super) fn solve(&mut self, store: &Store, margin: Margin) -> Status {
        self.solve_within(store, margin, |column| column.range(store))
    }

    /// Solves without the bounds that the reals have gained, except the objective's. Those were rounded outward, which
    /// hides a tie, and in an infeasible system they may have run far out.
    pub(super) fn solve_as_declared(&mut self, store: &Store, margin: Margin) -> Status {
        let objective = self.program.objective.map(|objective| self.program.columns[objective.column].view);
        let is_kept = |column: &Column| column.is_integer() || Some(column.view) == objective;
        self.solve_within(store, margin, |column| if is_kept(column) { column.range(store) } else { column.declared })
    }

    fn solve_within(&mut self, store: &Store, margin: Margin, range_of: impl Fn(&Column) -> RealInterval) -> Status {
        if self.solves == 0 {
            self.build(store);
        }
        self.load_columns(range_of);
        self.load_rows(store, margin);
        let before = self.simplex.work();
        let status = self.simplex.solve(Limits::NONE.work(WORK_PER_SOLVE));
        self.work += self.simplex.work() - before + 4 * (self.ranges.len() + self.floors.len()) as u64;
        self.solves += 1;
        status
    }

    fn load_columns(&mut self, range_of: impl Fn(&Column) -> RealInterval) {
        let near = |lower: f64| if lower < -FURTHEST_BOUND { f64::NEG_INFINITY } else { lower };
        for (place, (column, loaded)) in self.program.columns.iter().zip(&mut self.ranges).enumerate() {
            let is_within_reach = |range: &RealInterval| range.abs().lower() <= FURTHEST_BOUND;
            let range = Some(range_of(column)).filter(is_within_reach).unwrap_or(column.declared);
            if std::mem::replace(loaded, range) != range {
                self.simplex.set_column_bounds(place, near(range.lower()), -near(-range.upper()));
            }
        }
    }

    fn load_rows(&mut self, store: &Store, margin: Margin) {
        self.has_margin = false;
        for (place, (row, loaded)) in self.program.rows.iter().zip(&mut self.floors).enumerate() {
            let (least, is_active) = (middle(row.enclosed_least), store.holds(row.guard));
            let floor = match is_active {
                false => f64::NEG_INFINITY,
                true if margin.covers(row) => least + margin.size * row.scale.max(1e-4 * least.abs()),
                true => least,
            };
            self.has_margin |= floor > least;
            if std::mem::replace(loaded, floor) != floor {
                let ceiling = if is_active && row.sense == Sense::Zero { floor } else { f64::INFINITY };
                self.simplex.set_row_bounds(place, floor, ceiling);
            }
        }
    }
}
