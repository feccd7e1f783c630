//! Finding a direction in which linear constraints keep holding and a cost falls, which shows that it has no bound.
//!
//! The simplex proposes a direction. It is moved onto the rows that it touches in exact rationals, and then every row
//! is checked exactly. A rational direction has an integer multiple, so it serves for integer variables too.

use conche_simplex::{Limits, Simplex, Status};
use num_traits::{Signed, Zero};

use super::combination::CANCELLED;
use super::rational::{Rational, Terms, dot, merged, nearest, solve_near};
use super::row::Sense;

/// The most steps of the simplex, and of exact arithmetic.
const MOST_WORK: u64 = 1 << 28;
/// A direction that keeps this far inside the inequalities needs exact arithmetic only for the equations.
const MARGIN: f64 = 1e-5;

/// The directions that some linear constraints allow.
#[derive(Debug, Default)]
pub(crate) struct Cone {
    /// The least and the greatest step of each column.
    steps: Vec<(f64, f64)>,
    rows: Vec<(Terms, Sense)>,
}

impl Cone {
    /// Adds a column, and returns its number.
    pub(crate) fn column(&mut self, may_fall: bool, may_rise: bool) -> usize {
        self.steps.push((-f64::from(may_fall), f64::from(may_rise)));
        self.steps.len() - 1
    }

    /// Allows only the directions that keep a sum of columns as `sense` says: it must stay, or must not fall.
    pub(crate) fn keep(&mut self, terms: impl IntoIterator<Item = (usize, Rational)>, sense: Sense) {
        let terms = merged(terms);
        if !terms.is_empty() {
            self.rows.push((terms, sense));
        }
    }

    /// Whether it is proved that `cost` falls in one of the directions.
    pub(crate) fn lowers(&self, cost: impl IntoIterator<Item = (usize, Rational)>) -> bool {
        let cost = merged(cost);
        let is_ray = |ray: Vec<Rational>| self.contains(&ray) && dot(&cost, &ray).is_negative();
        [MARGIN, 0.0].into_iter().any(|margin| self.propose(&cost, margin).is_some_and(is_ray))
    }

    fn contains(&self, ray: &[Rational]) -> bool {
        let is_allowed = |(step, &(least, greatest)): (&Rational, &(f64, f64))| {
            (least < 0.0 || !step.is_negative()) && (greatest > 0.0 || !step.is_positive())
        };
        let keeps = |(terms, sense): &(Terms, Sense)| {
            let change = dot(terms, ray);
            change.is_zero() || (change.is_positive() && *sense != Sense::Zero)
        };
        ray.iter().zip(&self.steps).all(is_allowed) && self.rows.iter().all(keeps)
    }

    fn propose(&self, cost: &Terms, margin: f64) -> Option<Vec<Rational>> {
        let floats = |terms: &Terms| terms.iter().map(|(column, it)| (*column, nearest(it))).collect::<Vec<_>>();
        let mut simplex = Simplex::new();
        self.steps.iter().for_each(|&(least, greatest)| _ = simplex.add_column(least, greatest, 0.0));
        floats(cost).into_iter().for_each(|(column, cost)| simplex.set_cost(column, cost));
        for (terms, sense) in &self.rows {
            let (least, greatest) = if *sense == Sense::Zero { (0.0, 0.0) } else { (margin, f64::INFINITY) };
            simplex.add_row(floats(terms), if terms.len() > 1 { least } else { 0.0 }, greatest);
        }
        if simplex.solve(Limits::NONE.work(MOST_WORK)) != Status::Optimal || simplex.objective() >= 0.0 {
            return None;
        }
        let guess: Vec<f64> = simplex.values().iter().map(|&it| if it.abs() > 1e-14 { it } else { 0.0 }).collect();
        let is_touched = |(terms, sense): &&(Terms, Sense)| {
            let products = floats(terms).into_iter().map(|(column, it)| it * guess[column]);
            let (sum, size) = products.fold((0.0, 0.0), |(sum, size), it: f64| (sum + it, size + it.abs()));
            *sense == Sense::Zero || sum <= CANCELLED * size
        };
        solve_near(self.rows.iter().filter(is_touched).map(|row| row.0.clone()).collect(), &guess, &mut { MOST_WORK })
    }
}
