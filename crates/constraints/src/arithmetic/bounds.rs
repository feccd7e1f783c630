//! Bounds that may be infinite, and changes whose short reason is given at once.

use conche_engine::{Atom, Conflict, Context, FAR, IntView, Store};

/// The upper bound of a side that has none. Saturating arithmetic keeps it.
pub(super) const INFINITY: i64 = i64::MAX;

/// The greatest value of `x`, or [`INFINITY`].
#[inline(always)]
pub(super) fn upper(store: &Store, x: IntView) -> i64 {
    // It is the variable that has no bound, wherever the view's offset puts that.
    if store.max(x) - x.offset() >= FAR && store.min(x) - x.offset() < FAR { INFINITY } else { store.max(x) }
}

/// `dividend / divisor` rounded up, for a positive divisor.
#[inline]
pub(super) fn div_ceil(dividend: i64, divisor: i64) -> i64 {
    dividend / divisor + i64::from(dividend % divisor > 0)
}

/// Makes `x >= min` because of `atoms`.
#[inline]
pub(super) fn raise(cx: &mut Context<'_>, x: IntView, min: i64, atoms: &[Atom]) -> Result<bool, Conflict> {
    if min <= cx.min(x) {
        return Ok(false);
    }
    let why = cx.because(|_, reason| reason.extend(atoms.iter().copied()));
    cx.set_min(x, min, why)
}

/// Makes `x <= max` because of `atoms`.
#[inline]
pub(super) fn lower(cx: &mut Context<'_>, x: IntView, max: i64, atoms: &[Atom]) -> Result<bool, Conflict> {
    raise(cx, -x, max.saturating_neg(), atoms)
}

/// `x` or `-x`, whichever cannot be negative, with its sign.
pub(super) fn known_sign(store: &Store, x: IntView) -> Option<(IntView, i64)> {
    [(x, 1), (-x, -1)].into_iter().find(|&(view, _)| store.min(view) >= 0)
}
