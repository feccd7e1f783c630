//! The rule that shares out work (stride scheduling, after Waldspurger and Weihl).
//!
//! Each technique has a clock, which advances by its work divided by its share. The one that is furthest behind goes
//! next.

use crate::{Budget, Report};

/// A share of 0 would put a clock out of reach for good.
const LEAST_SHARE: f64 = 1e-6;

#[derive(Debug)]
pub(crate) struct Clock {
    budget: Budget,
    pub(crate) time: f64,
    pub(crate) spent: u64,
    spent_at_gain: u64,
}

impl Clock {
    /// The clock of a technique whose greatest share has the factor `weight`.
    pub(crate) fn new(budget: Budget, weight: f64) -> Self {
        let budget = Budget { least: budget.least * weight.min(1.0), most: budget.most * weight, ..budget };
        Self { budget, time: 0.0, spent: 0, spent_at_gain: 0 }
    }

    /// The formula of [`Budget`]. A number that makes no sense counts as nothing.
    pub(crate) fn share(&self, worth: f64) -> f64 {
        let worth = worth.clamp(0.0, 1.0);
        let trial = 1.0 + self.budget.trial as f64 * worth;
        let recency = (trial + self.spent_at_gain as f64) / (trial + self.spent as f64);
        let earned = self.budget.most * worth * recency * recency;
        let share = earned.max(self.budget.least);
        if share.is_nan() { LEAST_SHARE } else { share.clamp(LEAST_SHARE, 1.0 / LEAST_SHARE) }
    }

    /// Books a turn of this much work, of which each unit counts as `price`.
    pub(crate) fn book(&mut self, work: u64, price: f64, report: Report) {
        self.spent += work;
        if report.has_gained {
            self.spent_at_gain = self.spent;
        }
        self.time += work as f64 * price.max(LEAST_SHARE) / self.share(report.worth);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUDGET: Budget = Budget { least: 0.1, most: 4.0, trial: 999, delay: 0 };

    fn book(clock: &mut Clock, work: u64, has_gained: bool) {
        clock.book(work, 1.0, Report { worth: 1.0, has_gained });
    }

    #[test]
    fn a_share_fades_to_the_least_and_a_gain_restores_it() {
        let mut clock = Clock::new(BUDGET, 1.0);
        assert_eq!(clock.share(1.0), 4.0);
        book(&mut clock, 1000, false);
        assert_eq!((clock.share(1.0), clock.time), (1.0, 1000.0));
        book(&mut clock, 8000, false);
        assert_eq!(clock.share(1.0), 0.1);
        book(&mut clock, 1000, true);
        assert_eq!((clock.share(1.0), clock.share(0.5)), (4.0, 2.0));
        book(&mut clock, 11_000, false);
        assert_eq!(clock.share(1.0), 1.0);
    }

    #[test]
    fn a_weight_raises_only_the_greatest_share() {
        let shares = |weight| {
            let clock = Clock::new(BUDGET, weight);
            (clock.share(0.0), clock.share(1.0))
        };
        assert_eq!([shares(2.0), shares(0.5)], [(0.1, 8.0), (0.05, 2.0)]);
    }

    #[test]
    fn every_turn_advances_the_clock_by_a_finite_time() {
        for share in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            for worth in [0.0, -1.0, 7.0, f64::NAN] {
                for price in [0.0, 1.0] {
                    let mut clock = Clock::new(Budget::steady(share), 1.0);
                    clock.book(1000, price, Report { worth, has_gained: false });
                    assert!(clock.time > 0.0 && clock.time.is_finite(), "{share} {worth} {price}");
                }
            }
        }
    }
}
