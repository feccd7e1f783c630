//! The point where the tableau stands, and the statements that it breaks.
//!
//! This only chooses what to branch on, so its saturating sums cannot make an answer wrong.

use num_integer::gcd;

use super::GiveUp;
use super::inequality::Inequality;
use super::tableau::{Tableau, first_value};
use crate::inequalities::{Row, Term};
use crate::var::Side;
use crate::{Atom, Comparison, FAR, Inequalities, Point, Store, Var};

/// While `facts` hold, as they do in the store, one of `cases` does.
pub(super) struct Statement {
    pub(super) facts: Vec<Atom>,
    /// Each with how far the vertex is from it.
    pub(super) cases: Vec<(i128, Inequality)>,
}

/// The value of each variable is its floor plus its rest over the common denominator.
pub(super) struct Vertex {
    floors: Vec<i64>,
    rests: Vec<i128>,
    denominator: i128,
}

impl Vertex {
    pub(super) fn new(store: &Store) -> Self {
        let floors = store.vars().map(|var| first_value(store, var.view())).collect();
        Self { floors, rests: vec![0; store.var_count()], denominator: 1 }
    }

    pub(super) fn read(&mut self, tableau: &Tableau<'_>) -> Result<(), GiveUp> {
        self.denominator = 1;
        for (_, _, denominator) in tableau.values() {
            let factor = denominator / gcd(self.denominator, denominator);
            self.denominator = self.denominator.checked_mul(factor).ok_or(GiveUp)?;
        }
        for (var, numerator, denominator) in tableau.values() {
            let floor = numerator.div_euclid(denominator);
            // Out there, a propagator could take the stand-in for an unbounded side for a true bound.
            if floor.abs() >= FAR.into() {
                return Err(GiveUp);
            }
            self.floors[var.index()] = floor as i64;
            self.rests[var.index()] = numerator.rem_euclid(denominator) * (self.denominator / denominator);
        }
        Ok(())
    }

    /// The values, rounded down.
    pub(super) fn point(&self) -> Point<'_> {
        Point(&self.floors)
    }

    pub(super) fn is_fractional(&self, var: Var) -> bool {
        self.rests[var.index()] != 0
    }

    /// By how much `terms` exceed `limit`, times the denominator.
    fn excess(&self, terms: &[Term], limit: i128) -> i128 {
        let (mut whole, mut rest) = (limit.saturating_neg(), 0_i128);
        for &Term { weight, side } in terms {
            let (weight, var) = (weight * i128::from(side.signed(1)), side.var().index());
            whole = whole.saturating_add(weight * i128::from(self.floors[var]));
            if self.rests[var] != 0 {
                rest = rest.saturating_add(weight.saturating_mul(self.rests[var]));
            }
        }
        whole.saturating_mul(self.denominator).saturating_add(rest)
    }

    /// By how much `side` is short of `least`, likewise.
    fn shortfall(&self, side: Side, least: i64) -> i128 {
        self.excess(&[Term { weight: 1, side: side.opposite() }], -i128::from(least))
    }

    /// Bounds of which one holds wherever `condition` is false.
    fn escapes(&self, condition: Atom) -> impl Iterator<Item = (Side, i64)> + use<> {
        let (var, value) = (condition.var(), condition.value());
        let escapes = match condition.comparison() {
            Comparison::AtLeast | Comparison::AtMost => [Some(((!condition).side(), (!condition).raw)), None],
            Comparison::Equal => [Some((var.lower(), value + 1)), Some((var.upper(), 1 - value))],
            // Half of the equation is enough to rule the vertex out.
            Comparison::Differs if self.floors[var.index()] < value => [Some((var.lower(), value)), None],
            Comparison::Differs => [Some((var.upper(), -value)), None],
        };
        escapes.into_iter().flatten()
    }

    /// The statements of `all` that it breaks.
    pub(super) fn broken_among(&self, all: &Inequalities, store: &Store) -> impl Iterator<Item = Statement> {
        let may_hold =
            |&atom: &Atom| store.holds(atom) || self.escapes(atom).all(|(side, least)| self.shortfall(side, least) > 0);
        let is_broken = |row: &Row| self.excess(&all.terms[row.terms.clone()], row.limit) > 0;
        all.statements()
            .filter(move |(conditions, rows)| conditions.iter().all(may_hold) && rows.iter().all(is_broken))
            .filter_map(|(conditions, rows)| self.split(conditions, rows, &all.terms, store))
    }

    /// The rows of `all` that it lies on and whose conditions hold in the store.
    pub(super) fn tight_among(&self, all: &Inequalities, store: &Store) -> impl Iterator<Item = Statement> {
        let is_tight = |row: &Row| self.excess(&all.terms[row.terms.clone()], row.limit) == 0;
        all.statements()
            .filter(move |(conditions, rows)| {
                matches!(rows, [row] if is_tight(row)) && conditions.iter().all(|&atom| store.holds(atom))
            })
            .filter_map(|(conditions, rows)| self.split(conditions, rows, &all.terms, store))
    }

    fn split(&self, conditions: &[Atom], rows: &[Row], terms: &[Term], store: &Store) -> Option<Statement> {
        let mut statement = Statement { facts: Vec::new(), cases: Vec::new() };
        for &condition in conditions {
            if store.is_ordinal(condition.var()) || condition.value().abs() >= FAR {
                return None;
            }
            if store.holds(condition) {
                statement.facts.push(condition);
                continue;
            }
            for (side, least) in self.escapes(condition) {
                statement.cases.push((self.shortfall(side, least), Inequality::bound(side, least)));
            }
        }
        for row in rows {
            let terms = &terms[row.terms.clone()];
            statement.cases.push((self.excess(terms, row.limit), Inequality::at_most(terms, row.limit)?));
        }
        Some(statement)
    }

    /// Adds that `var` is not in the gap of its domain where the vertex has it, if it does.
    pub(super) fn state_gap(&self, var: Var, store: &Store, rows: &mut Inequalities) {
        let (x, value) = (var.view(), self.floors[var.index()]);
        if store.contains(x, value) {
            return;
        }
        let (Some(below), Some(above)) = (store.previous(x, value), store.next(x, value)) else { return };
        // The values of the gap that are not in the log were gone at the root.
        let removed = store.log.chain(x.ne(0)).iter().filter(|link| below < link.value && link.value < above);
        rows.push_nogood(removed.map(|link| x.ne(link.value)).chain([x.ge(below + 1), x.le(above - 1)]));
    }
}
