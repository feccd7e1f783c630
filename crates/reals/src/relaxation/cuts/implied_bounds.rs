//! Implied bounds: a row may confine a real once a Boolean has one of its values.
//!
//! If `x <= u` at the root, and `x <= v` while `b` is 0, then `x <= v + (u - v)·b`. That takes a capacity row apart
//! into one for each flow, and brings a big M down to the bound that propagation has found.

use conche_domain::RealInterval;

use super::{Round, TOLERANCE, fraction};
use crate::relaxation::row::{Draft, Sense, ZERO, magnitude, middle};

pub(super) fn separate(round: &mut Round<'_>) {
    for (place, row) in round.rows.iter().enumerate() {
        if round.slacks[place].is_none() {
            continue;
        }
        let signs: &[f64] = if row.sense == Sense::Zero { &[1.0, -1.0] } else { &[1.0] };
        for sign in signs.iter().copied().map(RealInterval::point) {
            let terms: Vec<_> = row.terms.iter().map(|&(column, it)| (column, sign * it)).collect();
            round.work += 10 * terms.len() as u64;
            from_row(round, &terms, sign * row.least);
        }
    }
}

/// The cuts of `Σ terms >= least`, by the fractional Boolean with the largest coefficient.
fn from_row(round: &mut Round<'_>, terms: &[(usize, RealInterval)], least: RealInterval) -> Option<()> {
    let is_switch =
        |&&(column, _): &&(usize, RealInterval)| round.is_boolean(column) && fraction(round.point[column]) > TOLERANCE;
    let &(switch, weight) = terms.iter().filter(is_switch).max_by(|a, b| magnitude(a.1).total_cmp(&magnitude(b.1)))?;
    // The switch is off at the value that leaves the other terms least room. Each is then within `room` of its top.
    let is_off_at_zero = middle(weight) > 0.0;
    let mut room = if is_off_at_zero { ZERO } else { weight } - least;
    let greatest = |round: &Round<'_>, column: usize, it: RealInterval| (it * round.ranges[column]).upper();
    for &(column, it) in terms.iter().filter(|term| term.0 != switch) {
        room = room + RealInterval::point(Some(greatest(round, column, it)).filter(|most| most.is_finite())?);
    }
    for &(column, it) in terms.iter().filter(|term| !round.columns[term.0].is_integer() && !term.1.contains(0.0)) {
        // With this sign, the row bounds `sign * x` from above.
        let sign = RealInterval::point(-middle(it).signum());
        let when_off = ((room - RealInterval::point(greatest(round, column, it))) / it.abs()).upper();
        let always = (sign * round.ranges[column]).upper();
        let on = if is_off_at_zero { round.point[switch] } else { 1.0 - round.point[switch] };
        let excess = middle(sign) * round.point[column] - (when_off + (always - when_off) * on);
        if when_off.is_finite() && always.is_finite() && when_off < always && excess > TOLERANCE {
            let [when_off, always] = [when_off, always].map(RealInterval::point);
            let (at_zero, at_one) = if is_off_at_zero { (when_off, always) } else { (always, when_off) };
            round.offer(Draft::new([(column, -sign), (switch, at_one - at_zero)], -at_zero));
        }
    }
    Some(())
}
