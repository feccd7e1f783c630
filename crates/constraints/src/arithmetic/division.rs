//! Division that rounds toward zero, and its remainder: bounds reasoning in constant time.
//!
//! Clauses settle the signs, so that the propagators see only magnitudes.

use conche_engine::{
    Conflict, Context, FAR, Inequalities, IntView, Level, Poster, Propagator, Setup, Status, Store, Trigger,
};

use super::abs::magnitude;
use super::bounds::{INFINITY, lower, raise, upper};

/// Posts `z = x / y`, rounded toward zero, and `y != 0`.
pub fn div(poster: &mut Poster<'_>, x: IntView, y: IntView, z: IntView) {
    poster.clause([y.ne(0)]);
    for (x, y, z) in [(x, y, z), (-x, y, -z), (x, -y, -z), (-x, -y, z)] {
        poster.clause([x.le(-1), y.le(-1), z.ge(0)]);
    }
    let [x, y, z] = [x, y, z].map(|each| magnitude(poster, each));
    poster.add(Quotient { x, y, z });
}

/// Posts that `z` is the remainder of [`div`], which has the sign of `x`, and `y != 0`.
pub fn modulo(poster: &mut Poster<'_>, x: IntView, y: IntView, z: IntView) {
    poster.clause([y.ne(0)]);
    poster.clause([x.le(-1), z.ge(0)]);
    poster.clause([x.ge(1), z.le(0)]);
    let [x, y, z] = [x, y, z].map(|each| magnitude(poster, each));
    poster.add(Remainder { x, y, z });
}

/// `y * z <= x < y * (z + 1)`, where none is negative at the root.
struct Quotient {
    x: IntView,
    y: IntView,
    z: IntView,
}

impl Propagator for Quotient {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&[self.x, self.y, self.z], Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Self { x, y, z } = *self;
        raise(cx, y, 1, &[])?;
        let [(x_min, x_max), (y_min, y_max), (z_min, z_max)] = [x, y, z].map(|each| (cx.min(each), upper(cx, each)));
        let (least, most) = (x_min / y_max, x_max / y_min);
        let mut changed = raise(cx, z, least, &[x.ge(least * y_max), y.le(y_max)])?;
        changed |= raise(cx, x, z_min.saturating_mul(y_min), &[y.ge(y_min), z.ge(z_min)])?;
        if x_max != INFINITY {
            changed |= lower(cx, z, most, &[x.le((most + 1) * y_min - 1), y.ge(y_min)])?;
            if z_min > 0 {
                changed |= lower(cx, y, x_max / z_min, &[x.le(x_max), z.ge(z_min)])?;
            }
        }
        if z_max != INFINITY {
            changed |= lower(cx, x, (z_max + 1).saturating_mul(y_max) - 1, &[y.le(y_max), z.le(z_max)])?;
            changed |= raise(cx, y, x_min / (z_max + 1) + 1, &[x.ge(x_min), z.le(z_max)])?;
        }
        Ok(Status::again_if(changed))
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        let Self { x, y, z } = *self;
        let (least, most) = (store.min(y), store.max(y));
        if most < FAR {
            rows.push([y.ge(least)], [(least, z), (-1, x)], 0);
            rows.push([y.le(most)], [(1, x), (-most, z)], (most - 1).into());
        }
    }
}

/// `z = x mod y`, where none is negative at the root.
struct Remainder {
    x: IntView,
    y: IntView,
    z: IntView,
}

impl Remainder {
    /// With the divisor fixed to `divisor`, which is above every value of `z`.
    fn align(&self, cx: &mut Context<'_>, divisor: i64) -> Result<bool, Conflict> {
        let Self { x, y, z } = *self;
        let (x_min, x_max, z_min, z_max, fixed) = (cx.min(x), upper(cx, x), cx.min(z), cx.max(z), y.eq(divisor));
        // The multiples of the divisor just below each bound.
        let (first, last) = (x_min - x_min % divisor, x_max - x_max % divisor);
        let mut changed = if x_min - first > z_max {
            raise(cx, x, first + divisor, &[fixed, x.ge(first + z_max + 1), z.le(z_max)])?
        } else {
            raise(cx, x, first + z_min, &[fixed, x.ge(first), z.ge(z_min)])?
        };
        if x_max == INFINITY {
            return Ok(changed);
        }
        changed |= if x_max - last < z_min {
            lower(cx, x, last - 1, &[fixed, x.le(last + z_min - 1), z.ge(z_min)])?
        } else {
            lower(cx, x, last + z_max, &[fixed, x.le(last + divisor - 1), z.le(z_max)])?
        };
        if first == last {
            changed |= raise(cx, z, x_min - first, &[fixed, x.ge(x_min), x.le(first + divisor - 1)])?;
            changed |= lower(cx, z, x_max - first, &[fixed, x.ge(first), x.le(x_max)])?;
        }
        Ok(changed)
    }
}

impl Propagator for Remainder {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&[self.x, self.y, self.z], Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Self { x, y, z } = *self;
        let [(x_min, x_max), (y_min, y_max), (z_min, z_max)] = [x, y, z].map(|each| (cx.min(each), upper(cx, each)));
        let mut changed = raise(cx, y, z_min + 1, &[z.ge(z_min)])? | raise(cx, x, z_min, &[z.ge(z_min)])?;
        changed |= lower(cx, z, y_max - 1, &[y.le(y_max)])? | lower(cx, z, x_max, &[x.le(x_max)])?;
        if x_max < y_min {
            changed |= raise(cx, z, x_min, &[x.ge(x_min), x.le(y_min - 1), y.ge(y_min)])?;
            changed |= lower(cx, x, z_max, &[z.le(z_max), x.le(y_min - 1), y.ge(y_min)])?;
        } else if z_max < x_min {
            // The divisor goes into `x - z` at least once.
            changed |= lower(cx, y, x_max - z_min, &[x.le(x_max), z.ge(z_min), x.ge(z_max + 1), z.le(z_max)])?;
        }
        match cx.value(y) {
            Some(divisor) if !changed => self.align(cx, divisor).map(Status::again_if),
            _ => Ok(Status::again_if(changed)),
        }
    }
}
