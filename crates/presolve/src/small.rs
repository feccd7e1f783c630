//! The numbers that presolve computes with. It leaves larger ones alone.

/// No sum of numbers up to this size comes near the range of the integers, and no sum of their products overflows 128
/// bits.
pub(super) const LARGEST: i64 = 1 << 40;

pub(super) fn is_small(value: i64) -> bool {
    (-LARGEST..=LARGEST).contains(&value)
}
