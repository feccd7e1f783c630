//! `z = |x|`: bounds consistent, in constant time.

use conche_engine::{
    Change, Conflict, Context, Inequalities, IntView, Level, Past, Point, Poster, Propagator, Reason, Setup, Status,
    Store, Trigger,
};

use super::bounds::known_sign;
use crate::payload::rules;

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

rules! {
    /// The place is that of a side.
    enum Rule { CapSide, RaiseSide, RaiseZ, CapZ }
}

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
        cx.set_min(z, 0, Rule::RaiseZ)?;
        for (place, side) in sides.into_iter().enumerate() {
            cx.set_max(side, cx.max(z), Rule::CapSide.at(place))?;
        }
        for (place, side) in sides.into_iter().enumerate() {
            if cx.min(side) > -cx.min(z) {
                cx.set_min(side, cx.min(z), Rule::RaiseSide.at(place))?;
            }
            cx.set_min(z, cx.min(side), Rule::RaiseZ.at(place))?;
        }
        cx.set_max(z, cx.max(sides[0]).max(cx.max(sides[1])), Rule::CapZ)?;
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (rule, place) = Rule::of(change);
        let (side, z) = (self.sides[place], self.z);
        match rule {
            Rule::CapSide => reason.push(z.le(change.value(side))),
            Rule::RaiseSide => {
                let gap = change.value(side).max(1 - past.min(side));
                reason.extend([z.ge(gap), side.ge(1 - gap)]);
            }
            Rule::RaiseZ if change.value(z) <= 0 => {}
            Rule::RaiseZ => reason.push(side.ge(change.value(z))),
            Rule::CapZ => reason.extend(self.sides.map(|side| side.le(change.value(z)))),
        }
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        self.sides.into_iter().for_each(|side| rows.push_at_most([], side, self.z));
        let [x, negated] = self.sides;
        let higher = if store.max(x) >= store.max(negated) { x } else { negated };
        rows.push_at_most([higher.ge(0)], self.z, higher);
    }

    fn cases(&self, _: &Store, _: Point<'_>, rows: &mut Inequalities) {
        self.sides.into_iter().for_each(|side| rows.push_at_most([], side, self.z));
        rows.push_any([], self.sides.map(|side| [self.z, -side]));
    }
}
