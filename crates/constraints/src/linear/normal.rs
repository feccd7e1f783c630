//! The normal form of a linear constraint.

use conche_domain::MAX_VALUE;
use conche_engine::{Atom, FAR, IntView, Store};
use num_integer::gcd;
use smallvec::SmallVec;

use super::term::Term;
use super::{Overflow, Relation};

/// No term is fixed or has an offset, no variable occurs twice, and the weights have no common divisor.
#[derive(Clone, Debug)]
pub(super) struct Normal {
    pub(super) terms: SmallVec<[Term; 4]>,
    pub(super) relation: Relation,
    pub(super) constant: i128,
    /// The least and the greatest sum.
    pub(super) range: (i128, i128),
    /// Whether 64 bits hold every partial sum, and no side is unbounded.
    pub(super) is_narrow: bool,
}

impl Normal {
    pub(super) fn new(
        store: &Store,
        given: &[(i64, IntView)],
        relation: Relation,
        constant: i128,
    ) -> Result<Self, Overflow> {
        let (mut terms, mut constant) = fold(store, given, constant).ok_or(Overflow)?;
        let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.weight));
        if divisor > 1 {
            terms.iter_mut().for_each(|term| term.weight /= divisor);
            if relation == Relation::AtMost || constant % i128::from(divisor) == 0 {
                constant = constant.div_euclid(i128::from(divisor));
            } else {
                (terms, constant) = (SmallVec::new(), 1);
            }
        }
        let (mut range, mut magnitude) = ((0, 0), constant.checked_abs().ok_or(Overflow)?);
        for term in &terms {
            let [low, high] =
                [store.min(term.x), store.max(term.x)].map(|end| i128::from(term.weight) * i128::from(end));
            magnitude = magnitude.checked_add(high.max(-low)).filter(|&sum| sum < 1 << 126).ok_or(Overflow)?;
            range = (range.0 + low, range.1 + high);
        }
        Ok(Self { terms, relation, constant, range, is_narrow: magnitude < i128::from(FAR / 2) })
    }

    /// The constraint that holds exactly when this one does not.
    pub(super) fn converse(&self) -> Self {
        match self.relation {
            Relation::AtMost => Self { constant: -self.constant - 1, ..self.negated() },
            Relation::Equal => Self { relation: Relation::Differs, ..self.clone() },
            Relation::Differs => Self { relation: Relation::Equal, ..self.clone() },
        }
    }

    /// The same relation between the negated sum and the negated constant.
    pub(super) fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|term| term.negated()).collect();
        Self { terms, constant: -self.constant, range: (-self.range.1, -self.range.0), ..*self }
    }

    pub(super) fn as_atom(&self) -> Option<Atom> {
        let x = match self.terms[..] {
            [] => IntView::constant(0),
            // A far constant is left to a propagator, so that the store notes if an invented bound decides it.
            [term] if self.constant.abs() < i128::from(FAR) => term.x,
            _ if self.is_narrow => return self.truth().map(|truth| if truth { Atom::TRUE } else { Atom::FALSE }),
            _ => return None,
        };
        let constant = self.constant.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        Some(match self.relation {
            Relation::AtMost => x.le(constant),
            Relation::Equal => x.eq(constant),
            Relation::Differs => x.ne(constant),
        })
    }

    /// The satisfaction test on the bounds.
    fn truth(&self) -> Option<bool> {
        let (too_low, too_high) = (self.constant < self.range.0, self.constant > self.range.1);
        match self.relation {
            Relation::AtMost => (too_low || self.constant >= self.range.1).then_some(!too_low),
            Relation::Equal => (too_low || too_high).then_some(false),
            Relation::Differs => (too_low || too_high).then_some(true),
        }
    }

    /// The views `x` and `y` for which the constraint is `x relation y`, if it is a comparison.
    pub(super) fn as_comparison(&self) -> Option<(IntView, IntView)> {
        match self.terms[..] {
            [a, b] if self.is_narrow && a.weight == 1 && b.weight == 1 => Some((a.x, -b.x + self.constant as i64)),
            _ => None,
        }
    }
}

/// Moves fixed terms and offsets to the constant, and adds up the terms of each variable.
fn fold(store: &Store, given: &[(i64, IntView)], mut constant: i128) -> Option<(SmallVec<[Term; 4]>, i128)> {
    let mut open: SmallVec<[(IntView, i128); 4]> = SmallVec::new();
    for &(weight, x) in given {
        let (weight, value) = (i128::from(weight), store.value(x));
        constant = constant.checked_sub(weight * i128::from(value.unwrap_or(x.offset())))?;
        if value.is_none() {
            open.push((x.var().view(), if x.is_negated() { -weight } else { weight }));
        }
    }
    open.sort_unstable_by_key(|term| term.0.var());
    let mut terms = SmallVec::new();
    for run in open.chunk_by(|a, b| a.0 == b.0) {
        let (x, weight) = (run[0].0, run.iter().map(|term| term.1).sum::<i128>());
        if weight != 0 {
            let magnitude = i64::try_from(weight.abs()).ok().filter(|&magnitude| magnitude <= MAX_VALUE + 1)?;
            terms.push(Term { weight: magnitude, x: if weight < 0 { -x } else { x } });
        }
    }
    Some((terms, constant))
}
