//! Propagating a combination: it is one linear inequality, so each term is at least what the others leave to it.
//!
//! For a Farkas ray that is a conflict. For duals it is the bound on the objective, and reduced-cost fixing. The reason
//! is the guards of the rows, and the bound of each column that made its term greatest.

use conche_constraints::real::RealView;
use conche_domain::RealInterval;
use conche_engine::{Atom, Conflict, Context, Reason, Store};

use super::combination::{Combination, Term};
use super::program::{Column, Program};
use super::row::{ZERO, magnitude};

/// A residue that stays below this over its column's root bounds takes those, which are free in a reason.
const HARMLESS: f64 = 1e-12;
/// Beyond this, floats do not tell integers apart.
const LARGEST_INTEGER: f64 = (1_u64 << 52) as f64;

fn takes_root_bounds(term: &Term, column: Column, store: &Store) -> bool {
    term.is_residue && magnitude(term.coefficient * column.root_range(store)) <= HARMLESS
}

/// The numbers up to the most that the term can be.
fn up_to_greatest(term: &Term, column: Column, store: &Store) -> RealInterval {
    let range = if takes_root_bounds(term, column, store) { column.root_range(store) } else { column.range(store) };
    RealInterval::new(f64::NEG_INFINITY, (term.coefficient * range).upper())
}

impl Combination {
    /// The most that the terms add up to, without that of `skipped`.
    fn greatest(&self, program: &Program, store: &Store, skipped: Option<usize>) -> RealInterval {
        let terms = self.terms.iter().filter(|term| Some(term.column) != skipped);
        terms.fold(ZERO, |sum, term| sum + up_to_greatest(term, program.columns[term.column], store))
    }

    pub(super) fn is_broken(&self, program: &Program, store: &Store) -> bool {
        self.is_known_broken || self.exceeds(self.greatest(program, store, None).upper())
    }

    fn exceeds(&self, greatest: f64) -> bool {
        greatest < self.least || (self.is_strict && greatest == self.least)
    }

    fn explain(&self, program: &Program, store: &Store, skipped: Option<usize>, reason: &mut Reason) {
        reason.extend(self.guards.iter().copied());
        for term in self.terms.iter().filter(|term| Some(term.column) != skipped) {
            let column = program.columns[term.column];
            if !takes_root_bounds(term, column, store) {
                if term.coefficient.upper() > 0.0 {
                    reason.extend(column.bound(true, store));
                }
                if term.coefficient.lower() < 0.0 {
                    reason.extend(column.bound(false, store));
                }
            }
        }
    }

    /// Fails, or narrows the objective and the integers. Tells whether it narrowed an integer.
    pub(super) fn propagate(&self, program: &Program, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let objective = program.objective.map(|objective| objective.column);
        let objective_term = self.terms.iter().find(|term| Some(term.column) == objective);
        let others = self.greatest(program, cx, objective);
        let total =
            objective_term.map_or(others, |term| others + up_to_greatest(term, program.columns[term.column], cx));
        if self.is_known_broken || self.exceeds(total.upper()) {
            let why = cx.because(|store, reason| self.explain(program, store, None, reason));
            return Err(cx.fail(why));
        }
        let at_least = RealInterval::new(self.least, f64::INFINITY);

        let integers = self.terms.iter().filter(|term| {
            let column = program.columns[term.column];
            column.is_integer() && !cx.is_fixed(column.view) && !term.is_residue && Some(term.column) != objective
        });
        let fixing = |term: &Term| {
            let column = program.columns[term.column];
            let own = RealInterval::point(up_to_greatest(term, column, cx).upper());
            implied_bound(term, column, at_least - (total - own), cx)
        };
        let fixings: Vec<Atom> =
            if total.upper().is_finite() { integers.filter_map(fixing).collect() } else { Vec::new() };
        let bound =
            objective_term.and_then(|term| implied_bound(term, program.columns[term.column], at_least - others, cx));

        if let Some(bound) = bound {
            let why = cx.because(|store, reason| self.explain(program, store, objective, reason));
            cx.assert(bound, why)?;
        }
        if !fixings.is_empty() {
            let why = cx.because(|store, reason| self.explain(program, store, None, reason));
            for &fixing in &fixings {
                cx.assert(fixing, why)?;
            }
        }
        Ok(!fixings.is_empty())
    }
}

/// The new bound, if there is one, of a column whose term lies in `needed`.
fn implied_bound(term: &Term, column: Column, needed: RealInterval, store: &Store) -> Option<Atom> {
    if term.coefficient.contains(0.0) || needed.is_empty() {
        return None;
    }
    let allowed = needed / term.coefficient;
    let (view, least) =
        if term.coefficient.lower() > 0.0 { (column.view, allowed.lower()) } else { (-column.view, -allowed.upper()) };
    let least = if column.is_integer() {
        (least.abs() < LARGEST_INTEGER).then(|| least.ceil() as i64)?
    } else {
        least.is_finite().then(|| RealView::code(least))?
    };
    (least > store.min(view)).then(|| view.ge(least))
}
