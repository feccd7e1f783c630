//! A local method for points: successive linear programming, in a trust region that shrinks with each step.
//!
//! Each step replaces the nonlinear terms by their tangents at the last point, and solves that linear program. At a
//! vertex this is Newton's method. A tangent may be missed at a price, so that a poor start leads somewhere. Nothing
//! here proves anything: the point goes to the check like any other.

use conche_engine::Store;
use conche_simplex::{Limits, Simplex, Status};

use super::estimators::inside;
use super::{Function, Nonlinear};
use crate::relaxation::lp::{Lp, WORK_PER_SOLVE};
use crate::relaxation::row::middle;

const MOST_STEPS: i32 = 20;
/// The trust region is at first this part of a width to each side, and then this part of what it was.
const FIRST_REACH: f64 = 0.5;
const SHRINKAGE: f64 = 0.35;
const MOST_WORK: u64 = 8 * WORK_PER_SOLVE;
/// The price of missing a tangent by 1, over the largest cost.
const PENALTY: f64 = 1e4;
/// It has converged once no tangent is off by more than this, or by this part of its term.
const ABSOLUTE_ERROR: f64 = 1e-9;
const RELATIVE_ERROR: f64 = 1e-14;

/// The result of a term is `Σ slopes·arguments + constant`.
struct Tangent {
    slopes: [f64; 2],
    constant: f64,
}

impl Lp {
    /// Values for the columns at which the nonlinear terms should hold, near `start`. It goes by the bounds and the
    /// basis of the last solve.
    pub(crate) fn follow_tangents(&mut self, store: &Store, start: &[f64]) -> Option<Vec<f64>> {
        let terms: Vec<Nonlinear> = self.program.nonlinear.iter().copied().filter(|it| store.holds(it.guard)).collect();
        let mut base = self.simplex.clone();
        for row in self.model_rows..self.program.rows.len() {
            base.set_row_bounds(row, f64::NEG_INFINITY, f64::INFINITY);
        }
        let end = self.work + MOST_WORK;
        let mut point = self.clamped(store, start)?;
        for step in 0..MOST_STEPS {
            let tangents: Vec<Tangent> = terms.iter().map(|term| self.tangent(term, store, &point)).collect();
            let mut simplex = base.clone();
            for (term, tangent) in terms.iter().zip(&tangents) {
                self.add_tangent(&mut simplex, term, tangent);
                self.confine(&mut simplex, term, store, &point, FIRST_REACH * SHRINKAGE.powi(step));
            }
            let status = simplex.solve(Limits::NONE.work(WORK_PER_SOLVE));
            self.work += simplex.work() - base.work() + self.size();
            if status != Status::Optimal || self.work > end {
                return None;
            }
            point = self.clamped(store, simplex.values())?;
            let is_close = |(term, tangent): (&Nonlinear, &Tangent)| {
                let ([x, y], [a, b], value) = (term.arguments, tangent.slopes, term.value(&point));
                let error = value - (a * point[x] + b * point[y] + tangent.constant);
                error.abs() <= ABSOLUTE_ERROR.max(RELATIVE_ERROR * value.abs())
            };
            if terms.iter().zip(&tangents).all(is_close) {
                break;
            }
        }
        Some(point)
    }

    fn tangent(&self, term: &Nonlinear, store: &Store, point: &[f64]) -> Tangent {
        let [x, y] = term.arguments.map(|column| point[column]);
        let Function::Curve(curve) = term.function else { return Tangent { slopes: [y, x], constant: -x * y } };
        let at = inside(curve, self.program.columns[term.arguments[0]].range(store), x);
        let slope = middle(curve.slope(at));
        Tangent { slopes: [slope, 0.0], constant: middle(curve.value(at)) - slope * middle(at) }
    }

    fn add_tangent(&self, simplex: &mut Simplex, term: &Nonlinear, tangent: &Tangent) {
        let [above, below] = [(); 2].map(|()| simplex.add_column(0.0, f64::INFINITY, PENALTY * self.largest_cost));
        let ([x, y], [a, b]) = (term.arguments, tangent.slopes);
        let terms = [(term.result, 1.0), (x, -a), (y, -b), (above, -1.0), (below, 1.0)];
        simplex.add_row(terms, tangent.constant, tangent.constant);
    }

    /// Keeps the arguments of `term` within this part of their width from `point`.
    fn confine(&self, simplex: &mut Simplex, term: &Nonlinear, store: &Store, point: &[f64], part: f64) {
        if term.is_piecewise_linear() {
            return;
        }
        for column in term.arguments {
            let (range, value) = (self.program.columns[column].range(store), point[column]);
            let reach = part * (range.upper() - range.lower()).min(10.0 * value.abs().max(10.0));
            simplex.set_column_bounds(column, range.lower().max(value - reach), range.upper().min(value + reach));
        }
    }
}
