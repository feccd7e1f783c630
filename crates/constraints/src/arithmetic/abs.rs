//! `z = |x|`: bounds consistent, in constant time.

use conche_engine::{
    Change, Conflict, Context, IntView, Level, Past, Poster, Propagator, Reason, Setup, Status, Trigger,
};

use super::bounds::known_sign;

/// Posts `z = |x|`.
pub fn abs(poster: &mut Poster<'_>, x: IntView, z: IntView) {
    poster.add(Abs { sides: [x, -x], z });
}

/// A view of `|x|`, which is a new variable only if the sign of `x` is open.
pub(super) fn magnitude(poster: &mut Poster<'_>, x: IntView) -> IntView {
    known_sign(poster, x).map(|(view, _)| view).unwrap_or_else(|| {
        let z = poster.new_int(0..=poster.max(x).max(poster.max(-x)));
        abs(&mut poster.unguarded(), x, z);
        z
    })
}

// Payloads. Those that speak of one side add its place.
const CAP_SIDE: usize = 0;
const RAISE_SIDE: usize = 2;
const RAISE_Z: usize = 4;
const CAP_Z: usize = 6;

struct Abs {
    sides: [IntView; 2],
    z: IntView,
}

impl Propagator for Abs {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&[self.sides[0], self.z], Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Immediate
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Self { sides, z } = *self;
        cx.set_min(z, 0, RAISE_Z)?;
        for (place, side) in sides.into_iter().enumerate() {
            cx.set_max(side, cx.max(z), CAP_SIDE + place)?;
        }
        for (place, side) in sides.into_iter().enumerate() {
            if cx.min(side) > -cx.min(z) {
                cx.set_min(side, cx.min(z), RAISE_SIDE + place)?;
            }
            cx.set_min(z, cx.min(side), RAISE_Z + place)?;
        }
        cx.set_max(z, cx.max(sides[0]).max(cx.max(sides[1])), CAP_Z)?;
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (side, z) = (self.sides[change.payload() & 1], self.z);
        match change.payload() & !1 {
            CAP_SIDE => reason.push(z.le(change.value(side))),
            RAISE_SIDE => {
                let gap = change.value(side).max(1 - past.min(side));
                reason.extend([z.ge(gap), side.ge(1 - gap)]);
            }
            RAISE_Z if change.value(z) <= 0 => {}
            RAISE_Z => reason.push(side.ge(change.value(z))),
            _ => reason.extend(self.sides.map(|side| side.le(change.value(z)))),
        }
    }
}
