//! Integer codes for the whole real line, in its order.
//!
//! An even code is one float of a grid, and an odd code the open interval between two neighbours. So each real has
//! exactly one code, and the negation of a bound is a bound. Negating a code negates its reals.
//!
//! All floats would need 65 bits. The grid has each one from 2^-200 to 2^200 in magnitude, and every 16th outside.

const DROPPED_BITS: u32 = 4;
const FIRST_DENSE: u64 = (1023 - 200) << 52;
const END_OF_DENSE: u64 = (1023 + 200) << 52;
const FIRST_DENSE_RANK: u64 = FIRST_DENSE >> DROPPED_BITS;
const END_OF_DENSE_RANK: u64 = FIRST_DENSE_RANK + (END_OF_DENSE - FIRST_DENSE);

/// The code of all that lies beyond the last finite float of the grid.
pub(super) const LAST: i64 = 2 * rank_below(f64::INFINITY.to_bits()) as i64 - 1;

const _: () = assert!(LAST < conche_domain::MAX_VALUE);

const fn rank_below(bits: u64) -> u64 {
    match bits {
        ..FIRST_DENSE => bits >> DROPPED_BITS,
        FIRST_DENSE..END_OF_DENSE => FIRST_DENSE_RANK + (bits - FIRST_DENSE),
        _ => END_OF_DENSE_RANK + ((bits - END_OF_DENSE) >> DROPPED_BITS),
    }
}

fn bits_at(rank: u64) -> u64 {
    match rank {
        ..FIRST_DENSE_RANK => rank << DROPPED_BITS,
        FIRST_DENSE_RANK..END_OF_DENSE_RANK => FIRST_DENSE + (rank - FIRST_DENSE_RANK),
        _ => END_OF_DENSE + ((rank - END_OF_DENSE_RANK) << DROPPED_BITS),
    }
}

/// The code that holds `value`. An infinity gets the last one on its side.
pub(super) fn code(value: f64) -> i64 {
    let bits = value.abs().to_bits();
    let rank = rank_below(bits);
    let magnitude = (2 * rank as i64 + i64::from(bits_at(rank) != bits)).min(LAST);
    if value < 0.0 { -magnitude } else { magnitude }
}

/// The greatest lower bound of the reals of `code`.
pub(super) fn lower(code: i64) -> f64 {
    let rank = code >> 1;
    f64::from_bits(bits_at(rank.unsigned_abs())).copysign(rank as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_ascend_and_hold_their_floats() {
        let anchors = [0.0, 1e-310, 1e-100, 2f64.powi(-200), 0.1, 1.0, 2f64.powi(200), 1e300, f64::MAX];
        let around = |x: f64| (0..80).map(move |step| f64::from_bits((x.to_bits() + step).saturating_sub(40)));
        let mut values: Vec<f64> = anchors.into_iter().flat_map(around).flat_map(|x| [x, -x]).collect();
        values.retain(|x| x.is_finite());
        values.sort_by(f64::total_cmp);
        assert!(values.iter().map(|&x| code(x)).is_sorted());
        for x in values {
            let (low, high) = (lower(code(x)), -lower(-code(x)));
            assert!(if code(x) % 2 == 0 { low == x && x == high } else { low < x && x < high }, "{x:e}");
        }
    }
}
