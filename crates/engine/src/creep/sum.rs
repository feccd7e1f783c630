//! The exact sum of the inequalities along a cycle, and what follows from it.
//!
//! The multipliers cancel each bound that the cycle passes through, except the one at which it closes. With unit
//! weights that one cancels too, and what is left of `x < y < x` is `0 <= -2`.

use num_integer::gcd;

use super::cycle::Link;
use crate::inequalities::Term;
use crate::{Atom, Conflict, FAR, Inequalities, Store, Var};

/// If all the conditions hold, the terms add up to at most the limit.
pub(super) struct Sum {
    conditions: Vec<Atom>,
    /// On distinct variables.
    terms: Vec<Term>,
    limit: i128,
    /// The variable at which the cycle closes.
    closing: Var,
}

impl Sum {
    /// Nothing if a number grows too large.
    pub(super) fn along(cycle: &[Link], rows: &Inequalities) -> Option<Self> {
        let (mut conditions, mut weights, mut limit) = (Vec::new(), Vec::<(Var, i128)>::new(), 0_i128);
        for (link, multiplier) in cycle.iter().zip(multipliers(cycle, rows)?) {
            let row = &rows.rows[link.row];
            conditions.extend(&rows.conditions[row.conditions.clone()]);
            limit = limit.checked_add(row.limit.checked_mul(multiplier)?)?;
            for &Term { weight, side } in &rows.terms[row.terms.clone()] {
                weights.push((side.var(), weight.checked_mul(multiplier)? * i128::from(side.signed(1))));
            }
        }
        weights.sort_unstable();
        let mut terms = Vec::new();
        for like in weights.chunk_by(|a, b| a.0 == b.0).filter(|like| like[0].0 != Var::ZERO) {
            let (var, weight) = (like[0].0, like.iter().try_fold(0_i128, |sum, term| sum.checked_add(term.1))?);
            let side = if weight < 0 { var.upper() } else { var.lower() };
            terms.extend((weight != 0).then_some(Term { weight: weight.checked_abs()?, side }));
        }
        let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.weight)).max(1);
        terms.iter_mut().for_each(|term| term.weight /= divisor);
        let closing = rows.terms[cycle[0].to].side.var();
        Some(Self { conditions, terms, limit: limit.div_euclid(divisor), closing })
    }

    /// Makes its consequence true, and tells whether it had one.
    pub(super) fn enforce(&self, store: &mut Store) -> Result<bool, Conflict> {
        let Some((atom, reason)) = self.consequence(store) else { return Ok(false) };
        let cause = store.log.give(reason);
        if atom == Atom::FALSE {
            return Err(store.fail(cause, None));
        }
        store.note_atom(atom);
        store.apply(atom, cause).map(|()| true)
    }

    /// A new atom that follows, with its reason: a failure, the negation of the one condition that is still open, or a
    /// bound of the closing variable.
    fn consequence(&self, store: &Store) -> Option<(Atom, Vec<Atom>)> {
        let (mut reason, open): (Vec<Atom>, Vec<Atom>) = self.conditions.iter().partition(|&&atom| store.holds(atom));
        if open.iter().any(|&atom| atom != open[0]) {
            return None;
        }
        if let Some(excess) = self.excess(store, None).filter(|&excess| excess > 0) {
            self.push_bounds(store, None, excess - 1, &mut reason);
            return Some((open.first().map_or(Atom::FALSE, |&atom| !atom), reason));
        }
        let closing = Some(self.closing).filter(|_| open.is_empty());
        let Term { weight, side } = *self.terms.iter().find(|term| Some(term.side.var()) == closing)?;
        let room = self.excess(store, closing)?.checked_neg()?;
        let max = room.div_euclid(weight).clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        self.push_bounds(store, closing, weight - 1 - room.rem_euclid(weight), &mut reason);
        (max < store.max(side.view())).then(|| (side.view().le(max), reason))
    }

    fn terms_without(&self, skipped: Option<Var>) -> impl Iterator<Item = &Term> {
        self.terms.iter().filter(move |term| Some(term.side.var()) != skipped)
    }

    /// The least sum of the terms less the limit, unless a bound may stand for none.
    fn excess(&self, store: &Store, skipped: Option<Var>) -> Option<i128> {
        self.terms_without(skipped).try_fold(self.limit.checked_neg()?, |sum, term| {
            let min = Some(store.min(term.side.view())).filter(|&min| min > -FAR)?;
            sum.checked_add(term.weight.checked_mul(min.into())?)
        })
    }

    /// Pushes the lower bounds of the terms, weakened by `slack` in all.
    fn push_bounds(&self, store: &Store, skipped: Option<Var>, mut slack: i128, reason: &mut Vec<Atom>) {
        for &Term { weight, side } in self.terms_without(skipped) {
            let x = side.view();
            let rise = store.min(x) - store.root_min(x).max(1 - FAR);
            let drop = (slack / weight).min(rise.into());
            slack -= drop * weight;
            reason.push(x.ge(store.min(x) - drop as i64));
        }
    }
}

/// A positive multiplier for each link, by which what it raises cancels what the link before it reads.
fn multipliers(cycle: &[Link], rows: &Inequalities) -> Option<Vec<i128>> {
    let mut multipliers = vec![1_i128];
    for pair in cycle.windows(2) {
        let read = rows.terms[pair[0].from].weight.checked_mul(*multipliers.last()?)?;
        let raised = rows.terms[pair[1].to].weight;
        let common = gcd(read, raised);
        if common != raised {
            for multiplier in &mut multipliers {
                *multiplier = multiplier.checked_mul(raised / common)?;
            }
        }
        multipliers.push(read / common);
    }
    Some(multipliers)
}
