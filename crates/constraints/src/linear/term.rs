//! A term of a sum, and the explanation and the inequality that all sums share.

use conche_engine::{BoolView, Change, Inequalities, IntView, Past, Reason};

/// `weight * x`, with a positive weight.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub(super) struct Term {
    pub(super) weight: i64,
    pub(super) x: IntView,
}

impl Term {
    #[inline]
    pub(super) fn negated(self) -> Self {
        Self { weight: self.weight, x: -self.x }
    }

    /// How far `x` may rise for `slack`, which is not negative.
    #[inline(always)]
    pub(super) fn room(self, slack: i64) -> i64 {
        if self.weight == 1 { slack } else { slack / self.weight }
    }
}

/// Explains, for `terms <= limit`, the upper bound of the term at `pruned`, or the failure if there is none.
///
/// The lower bounds usually break the limit by more than is needed, and that slack is used to weaken the reason (as in
/// CP-SAT and Aries). From the last term to the first, a bound is left out if the slack covers its rise since the root.
/// The slack that remains lowers one of the bounds that are kept.
#[inline]
pub(super) fn explain_at_most(
    terms: impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + Clone,
    limit: i64,
    pruned: Option<(usize, Change)>,
    past: &Past<'_>,
    reason: &mut Reason,
) {
    reason.charge(2 * terms.len());
    let mut slack = -limit - 1;
    for (index, term) in terms.clone().enumerate() {
        slack += term.weight
            * match pruned {
                Some((at, change)) if at == index => change.value(term.x) + 1,
                _ => past.min(term.x),
            };
    }
    debug_assert!(slack >= 0, "the bounds do not explain the change");
    let mut weakened = None;
    for (_, term) in terms.enumerate().rev().filter(|&(index, _)| pruned.is_none_or(|(at, _)| at != index)) {
        let min = past.min(term.x);
        let rise = min - past.root_min(term.x);
        if term.weight * rise <= slack {
            slack -= term.weight * rise;
        } else if weakened.is_none() && rise > 1 {
            weakened = Some((term, min));
        } else {
            reason.push(term.x.ge(min));
        }
    }
    if let Some((term, min)) = weakened {
        reason.push(term.x.ge(min - term.room(slack)));
    }
}

/// Adds `guard -> terms <= limit` while the guard is true, since only then does it move their bounds.
pub(super) fn state_at_most(guard: BoolView, terms: impl Iterator<Item = Term>, limit: i128, rows: &mut Inequalities) {
    rows.push([guard.atom()], terms.map(|term| (term.weight, term.x)), limit);
}
