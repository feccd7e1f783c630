//! `z = x ^ y`: bounds consistent once the exponent is fixed and positive, and bounds reasoning on a positive base
//! before that. It takes constant time.

use conche_engine::{Conflict, Context, IntView, Level, Poster, Propagator, Setup, Status, Trigger};

use super::bounds::{INFINITY, lower, raise, upper};

/// Posts `z = x ^ y`, where `0 ^ 0 = 1`. For a negative `y`, `z = 1 / x ^ -y` rounded toward zero, and `x != 0`.
pub fn pow(poster: &mut Poster<'_>, x: IntView, y: IntView, z: IntView) {
    poster.clause([y.ne(0), z.eq(1)]);
    if poster.min(y) < 0 {
        for atom in [x.ne(0), z.ge(-1), z.le(1)] {
            poster.clause([y.ge(0), atom]);
        }
        poster.clause([y.ge(0), x.le(1), z.eq(0)]);
        poster.clause([y.ge(0), x.ge(-1), z.eq(0)]);
    }
    poster.add(Power { x, y, z });
}

/// `base ^ exponent`, saturated. A negative exponent counts as its magnitude.
fn power(base: i64, exponent: i64) -> i64 {
    // Beyond 64, only the parity matters.
    let exponent = exponent.unsigned_abs();
    base.saturating_pow(exponent.min(64 + exponent % 2) as u32)
}

/// The greatest integer whose power is at most `value`, which is negative only if the positive `exponent` is odd.
fn floor_root(value: i64, exponent: i64) -> i64 {
    match (value, exponent) {
        (INFINITY, _) | (_, 1) => value,
        (..0, _) => -floor_root(-value - 1, exponent) - 1,
        (_, 2) => value.isqrt(),
        _ => (0..21).rev().fold(0, |root, bit| root | i64::from(power(root | 1 << bit, exponent) <= value) << bit),
    }
}

struct Power {
    x: IntView,
    y: IntView,
    z: IntView,
}

impl Power {
    fn odd(&self, cx: &mut Context<'_>, exponent: i64) -> Result<bool, Conflict> {
        let (fixed, mut changed) = (self.y.eq(exponent), false);
        for (x, z) in [(self.x, self.z), (-self.x, -self.z)] {
            changed |= lower(cx, x, floor_root(upper(cx, z), exponent), &[fixed, z.le(cx.max(z))])?;
            changed |= lower(cx, z, power(upper(cx, x), exponent), &[fixed, x.le(cx.max(x))])?;
        }
        Ok(changed)
    }

    fn even(&self, cx: &mut Context<'_>, exponent: i64) -> Result<bool, Conflict> {
        let (z, fixed) = (self.z, self.y.eq(exponent));
        let mut changed = raise(cx, z, 0, &[fixed])?;
        // `x` is within `most` of 0, and further than `too_near`.
        let most = floor_root(upper(cx, z), exponent);
        let too_near = if cx.min(z) > 0 { floor_root(cx.min(z) - 1, exponent) } else { -1 };
        if too_near >= 0 {
            changed |= raise(cx, z, power(too_near + 1, exponent), &[fixed, z.ge(power(too_near, exponent) + 1)])?;
        }
        for x in [self.x, -self.x] {
            changed |= lower(cx, x, most, &[fixed, z.le(power(most.saturating_add(1), exponent) - 1)])?;
            if too_near >= 0 && cx.min(x) >= -too_near {
                changed |= raise(cx, x, too_near + 1, &[fixed, x.ge(-too_near), z.ge(power(too_near, exponent) + 1)])?;
            }
            changed |= raise(cx, z, power(cx.min(x).max(0), exponent), &[fixed, x.ge(cx.min(x))])?;
        }
        let furthest = upper(cx, self.x).max(upper(cx, -self.x));
        Ok(changed | lower(cx, z, power(furthest, exponent), &[fixed, self.x.le(furthest), self.x.ge(-furthest)])?)
    }

    fn open_exponent(&self, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let Self { x, y, z } = *self;
        let (furthest, y_max) = (upper(cx, x).max(upper(cx, -x)).max(1), upper(cx, y).max(0));
        let (most, within) = (power(furthest, y_max), [x.le(furthest), x.ge(-furthest), y.le(y_max)]);
        let mut changed = lower(cx, z, most, &within)? | raise(cx, z, -most, &within)?;
        let (x_min, y_min) = (cx.min(x), cx.min(y));
        if x_min >= 0 {
            changed |= raise(cx, z, 0, &[x.ge(0)])?;
        }
        if x_min < 1 || y_min < 0 {
            return Ok(changed);
        }
        changed |= raise(cx, z, power(x_min, y_min), &[x.ge(x_min), y.ge(y_min)])?;
        let (z_min, z_max) = (cx.min(z), upper(cx, z));
        if y_min > 0 {
            changed |= lower(cx, x, floor_root(z_max, y_min), &[x.ge(1), y.ge(y_min), z.le(z_max)])?;
        }
        if x_min > 1 && z_max != INFINITY {
            changed |= lower(cx, y, z_max.ilog(x_min).into(), &[x.ge(x_min), z.le(z_max)])?;
        }
        if furthest > 1 && z_min > 1 {
            let least = i64::from((z_min - 1).ilog(furthest)) + 1;
            changed |= raise(cx, y, least, &[x.ge(1), x.le(furthest), z.ge(z_min)])?;
        }
        Ok(changed)
    }
}

impl Propagator for Power {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&[self.x, self.y, self.z], Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        match (cx.value(self.x), cx.value(self.y)) {
            (_, Some(0)) => Ok(Status::Entailed),
            (Some(base @ (-1 | 1)), Some(exponent @ ..0)) => {
                cx.fix(self.z, power(base, exponent), 0).map(|_| Status::Entailed)
            }
            (_, Some(..0)) => Ok(Status::Fixpoint),
            (_, Some(exponent)) if exponent % 2 == 1 => self.odd(cx, exponent).map(Status::again_if),
            (_, Some(exponent)) => self.even(cx, exponent).map(Status::again_if),
            (_, None) => self.open_exponent(cx).map(Status::again_if),
        }
    }
}
