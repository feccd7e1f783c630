//! Made-up data for the larger examples, and their arguments: `[SECONDS] [SEED]`.

use std::ops::RangeInclusive;
use std::time::Duration;

use conche::Limits;

fn argument(place: usize, default: u64) -> Result<u64, String> {
    let parse =
        |text: String| text.parse().map_err(|_| format!("`{text}` is no count; the arguments are [SECONDS] [SEED]"));
    std::env::args().nth(place).map_or(Ok(default), parse)
}

/// The time limit, which is 20 s by default.
pub(crate) fn limits() -> Result<Limits, String> {
    Ok(Limits::new().time(Duration::from_secs(argument(1, 20)?)))
}

/// A linear congruential generator, which is easily written again in another language to get the same data.
pub(crate) struct Random(u64);

impl Random {
    pub(crate) fn new() -> Result<Self, String> {
        argument(2, 1).map(Self)
    }

    pub(crate) fn within(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        range.start() + (self.0 >> 33) as i64 % (range.end() - range.start() + 1)
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.within(0..=count as i64 - 1) as usize
    }
}
