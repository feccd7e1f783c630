//! Linear inequalities on a product `z = x * y`: if `x >= a` and `y >= b`, then `(x - a) * (y - b) >= 0` (McCormick).

use conche_engine::{FAR, Inequalities, IntView, Point, Store};

/// Adds the inequality of the corner where `x >= a` and `y >= b`.
fn state_corner((x, a): (IntView, i64), (y, b): (IntView, i64), z: IntView, rows: &mut Inequalities) {
    if a.abs() < FAR && b.abs() < FAR {
        rows.push([x.ge(a), y.ge(b)], [(b, x), (a, y), (-1, z)], i128::from(a) * i128::from(b));
    }
}

/// Adds those that tie `z` to one factor, by the sign of that factor and the bounds of the other.
pub(super) fn state_at_bounds([x, y]: [IntView; 2], z: IntView, store: &Store, rows: &mut Inequalities) {
    for (x, y, z) in [(x, y, z), (-x, y, -z), (y, x, z), (-y, x, -z)] {
        if store.min(x) >= 0 {
            state_corner((x, 0), (y, store.min(y)), z, rows);
            state_corner((x, 0), (-y, store.min(-y)), -z, rows);
        }
    }
}

/// Adds those, and the ones that are exact where the narrower factor has its value in `point`.
pub(super) fn state_at_point(
    factors: [IntView; 2],
    z: IntView,
    store: &Store,
    point: Point<'_>,
    rows: &mut Inequalities,
) {
    state_at_bounds(factors, z, store, rows);
    let width = |x: IntView| store.max(x).abs_diff(store.min(x));
    let [x, y] = if width(factors[0]) >= width(factors[1]) { factors } else { [factors[1], factors[0]] };
    let (x, z) = if point.value(x) >= 0 { (x, z) } else { (-x, -z) };
    state_corner((x, 0), (y, point.value(y)), z, rows);
    state_corner((x, 0), (-y, point.value(-y)), -z, rows);
}
