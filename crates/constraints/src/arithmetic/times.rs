//! `z = x * y`, by interval arithmetic in constant time (Apt and Zoeteweij, "An analysis of arithmetic constraints
//! on integer intervals").
//!
//! It is bounds consistent over the reals while no factor straddles 0, and over the integers for a square or a 0/1
//! factor. For a fixed product that rule is trial division. If the signs of the factors are known when it is posted,
//! they jump to the product's divisors after a few steps.

use conche_engine::{
    Change, Conflict, Context, Inequalities, IntView, Level, Past, Point, Poster, Propagator, Reason, Setup, Status,
    Store, Trigger,
};

use super::bounds::{INFINITY, div_ceil, known_sign, lower, raise, upper};
use super::divisors::divisors;
use super::envelope::{state_at_bounds, state_at_point};
use super::pow;
use crate::payload::rules;

/// Posts `z = x * y`.
pub fn times(poster: &mut Poster<'_>, x: IntView, y: IntView, z: IntView) {
    let is_boolean = |x| poster.min(x) >= 0 && poster.max(x) <= 1;
    match (is_boolean(x), is_boolean(y), known_sign(poster, x), known_sign(poster, y)) {
        (true, true, ..) => {
            poster.restrict(z, &(0..=1).into());
            poster.clause([x.le(0), y.le(0), z.ge(1)]);
            poster.clause([z.le(0), x.ge(1)]);
            poster.clause([z.le(0), y.ge(1)]);
        }
        _ if x == y => pow(poster, x, IntView::constant(2), z),
        (true, ..) => poster.add(Switched { switch: x, y, z }),
        (_, true, ..) => poster.add(Switched { switch: y, y: x, z }),
        (.., Some((x, x_sign)), Some((y, y_sign))) => {
            poster.add(NonNegative {
                factors: [x, y],
                z: if x_sign == y_sign { z } else { -z },
                steps: 0,
                divisors: Vec::new(),
            });
        }
        _ => poster.add(Signed { x, y, z }),
    }
}

rules! {
    /// The place is that of a factor, or for [`Switched`] 1 if `y` and `z` are negated.
    enum Rule { RaiseFactor, LowerFactor, RaiseZ, LowerZ }
}

/// The factors are not negative at the root.
struct NonNegative {
    factors: [IntView; 2],
    z: IntView,
    /// The runs in a row that have moved a factor.
    steps: u32,
    /// Those of the last product that was factored, ascending.
    divisors: Vec<i64>,
}

/// Factoring the product takes about as long as this many steps.
const STEPS_BEFORE_FACTORING: u32 = 256;

impl NonNegative {
    #[cold]
    fn jump_to_divisors(&mut self, cx: &mut Context<'_>, product: i64) -> Result<(), Conflict> {
        if self.divisors.last() != Some(&product) {
            self.divisors = divisors(product);
        }
        for x in self.factors {
            let place = self.divisors.partition_point(|&divisor| divisor < cx.min(x));
            if let [.., passed, next] = self.divisors[..self.divisors.len().min(place + 1)]
                && passed < cx.min(x)
            {
                raise(cx, x, next, &[self.z.ge(product), self.z.le(product), x.ge(passed + 1)])?;
            }
        }
        Ok(())
    }
}

impl Propagator for NonNegative {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&[self.factors[0], self.factors[1], self.z], Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Immediate
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Self { factors: [x, y], z, .. } = *self;
        cx.set_min(z, cx.min(x).saturating_mul(cx.min(y)), Rule::RaiseZ)?;
        cx.set_max(z, upper(cx, x).saturating_mul(upper(cx, y)), Rule::LowerZ)?;
        let (least, most, mut changed) = (cx.min(z), upper(cx, z), false);
        // A product tells whether the division, which is far dearer, would prune.
        for (place, (x, y)) in [(x, y), (y, x)].into_iter().enumerate() {
            if cx.max(x).saturating_mul(cx.min(y)) > most {
                changed |= cx.set_max(x, most / cx.min(y), Rule::LowerFactor.at(place))?;
            }
            if cx.min(x).saturating_mul(upper(cx, y)) < least && cx.max(y) > 0 {
                changed |= cx.set_min(x, div_ceil(least, upper(cx, y)), Rule::RaiseFactor.at(place))?;
            }
        }
        self.steps = if changed { self.steps.saturating_add(1) } else { 0 };
        if self.steps >= STEPS_BEFORE_FACTORING && least == most && least > 0 {
            self.jump_to_divisors(cx, least)?;
        }
        let vanishes = cx.max(z) == 0 && (cx.max(x) == 0 || cx.max(y) == 0);
        Ok(if changed { Status::Again } else { Status::entailed_if(vanishes) })
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (rule, place) = Rule::of(change);
        let (x, y, z) = (self.factors[place], self.factors[1 - place], self.z);
        match rule {
            Rule::RaiseFactor if change.value(x) == 1 => reason.push(z.ge(1)),
            Rule::RaiseFactor => reason.extend([y.le(past.max(y)), z.ge((change.value(x) - 1) * past.max(y) + 1)]),
            Rule::LowerFactor => {
                let too_much = (change.value(x) + 1).saturating_mul(past.min(y));
                reason.extend([y.ge(past.min(y)), z.le(too_much - 1)]);
            }
            Rule::RaiseZ if change.value(z) <= 0 => {}
            Rule::RaiseZ => {
                let x_min = div_ceil(change.value(z), past.min(y));
                reason.extend([x.ge(x_min), y.ge(div_ceil(change.value(z), x_min))]);
            }
            Rule::LowerZ if past.max(x) == 0 => reason.push(x.le(0)),
            Rule::LowerZ if past.max(y) == 0 => reason.push(y.le(0)),
            Rule::LowerZ => {
                let x_max = change.value(z) / past.max(y);
                reason.extend([x.le(x_max), y.le(change.value(z) / x_max)]);
            }
        }
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        state_at_bounds(self.factors, self.z, store, rows);
    }

    fn cases(&self, store: &Store, point: Point<'_>, rows: &mut Inequalities) {
        state_at_point(self.factors, self.z, store, point, rows);
    }
}

/// `z = y` if `switch` is 1, and `z = 0` if it is 0.
struct Switched {
    switch: IntView,
    y: IntView,
    z: IntView,
}

impl Propagator for Switched {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&[self.switch, self.y, self.z], Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Immediate
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let (switch, sides) = (self.switch, [(self.y, self.z), (-self.y, -self.z)]);
        for (y, z) in sides {
            if cx.min(z) > 0 {
                raise(cx, switch, 1, &[z.ge(1)])?;
            }
            if cx.min(z) > cx.max(y) {
                lower(cx, switch, 0, &[y.le(cx.max(y)), z.ge(cx.max(y) + 1)])?;
            }
        }
        for (place, (y, z)) in sides.into_iter().enumerate() {
            match cx.value(switch) {
                Some(0) => cx.set_min(z, 0, Rule::RaiseZ.at(place))?,
                Some(_) => {
                    cx.set_min(y, cx.min(z), Rule::RaiseFactor.at(place))?
                        | cx.set_min(z, cx.min(y), Rule::RaiseZ.at(place))?
                }
                None => cx.set_min(z, cx.min(y).min(0), Rule::RaiseZ.at(place))?,
            };
        }
        // The switch may be an atom on `y` or `z`, and so have fallen halfway through.
        Ok(Status::entailed_if(cx.max(switch) == 0 && cx.value(self.z) == Some(0)))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (rule, place) = Rule::of(change);
        let (y, z) = if place == 0 { (self.y, self.z) } else { (-self.y, -self.z) };
        if rule == Rule::RaiseFactor {
            reason.push(z.ge(change.value(y)));
            reason.extend((change.value(y) <= 0 || past.min(z) <= 0).then(|| self.switch.ge(1)));
        } else if change.value(z) > 0 {
            reason.extend([self.switch.ge(1), y.ge(change.value(z))]);
        } else {
            reason.push(if past.min(y) >= change.value(z) { y.ge(change.value(z)) } else { self.switch.le(0) });
        }
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        state_at_bounds([self.switch, self.y], self.z, store, rows);
    }

    fn cases(&self, store: &Store, point: Point<'_>, rows: &mut Inequalities) {
        state_at_point([self.switch, self.y], self.z, store, point, rows);
    }
}

/// A factor may have either sign.
struct Signed {
    x: IntView,
    y: IntView,
    z: IntView,
}

impl Signed {
    /// Caps `z` by the greatest product of two bounds.
    fn cap_product(cx: &mut Context<'_>, x: IntView, y: IntView, z: IntView) -> Result<bool, Conflict> {
        let ends = |x: IntView| [-upper(cx, -x), upper(cx, x)];
        let ([a, b], [c, d]) = (ends(x), ends(y));
        let most = a.saturating_mul(c).max(a.saturating_mul(d)).max(b.saturating_mul(c)).max(b.saturating_mul(d));
        lower(cx, z, most, &[x.ge(a), x.le(b), y.ge(c), y.le(d)])
    }

    /// Caps `x = z / y`.
    fn cap_factor(cx: &mut Context<'_>, x: IntView, y: IntView, z: IntView) -> Result<bool, Conflict> {
        let (y, z) = if cx.max(y) < 0 { (-y, -z) } else { (y, z) };
        let (least, most) = (cx.min(y), upper(cx, z));
        if least > 0 {
            return match most {
                INFINITY => Ok(false),
                0.. => lower(cx, x, most / least, &[y.ge(least), z.le(most)]),
                _ => lower(cx, x, most.div_euclid(upper(cx, y)), &[y.ge(1), y.le(upper(cx, y)), z.le(most)]),
            };
        }
        // A product that is not 0 is at least as far from 0 as its factors.
        let Some(z) = [z, -z].into_iter().find(|&z| cx.min(z) > 0) else { return Ok(false) };
        let why = cx.because(|_, reason| reason.push(z.ge(1)));
        Ok(cx.remove(y, 0, why)? | lower(cx, x, cx.max(z), &[z.ge(1), z.le(cx.max(z))])?)
    }
}

impl Propagator for Signed {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&[self.x, self.y, self.z], Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Self { x, y, z } = *self;
        Self::cap_product(cx, x, y, z)?;
        Self::cap_product(cx, -x, y, -z)?;
        let mut changed = false;
        for (x, y, z) in [(x, y, z), (-x, y, -z), (y, x, z), (-y, x, -z)] {
            changed |= Self::cap_factor(cx, x, y, z)?;
        }
        Ok(Status::again_if(changed))
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        state_at_bounds([self.x, self.y], self.z, store, rows);
    }

    fn cases(&self, store: &Store, point: Point<'_>, rows: &mut Inequalities) {
        state_at_point([self.x, self.y], self.z, store, point, rows);
    }
}
