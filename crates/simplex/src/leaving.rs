//! Choosing the leaving variable by dual steepest edge (Forrest and Goldfarb, 1992).
//!
//! The weight of a position is the squared norm of its row of `B⁻¹`, and its merit is `violation² / weight`. The
//! greatest merit leaves. Only violated positions are listed. When even those are many, a choice reads a shortlist of
//! the ones whose merit reaches a threshold.

use crate::lists::Entry;

/// Keeps cancellation in the update from making a position look far better than it is.
const MIN_WEIGHT: f64 = 1e-4;
/// A list this long is cheaper to read than to shorten.
const SHORT: usize = 64;

#[derive(Clone, Copy, Debug, Default)]
struct Candidate {
    merit: f64,
    is_listed: bool,
    is_shortlisted: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Leaving {
    pub weights: Vec<f64>,
    candidates: Vec<Candidate>,
    /// Every violated position, and some that no longer are.
    listed: Vec<usize>,
    /// Every violated position whose merit is above the threshold, and some others.
    shortlist: Vec<usize>,
    threshold: f64,
    /// The length at which the shortlist is drawn up again.
    max_shortlist: usize,
    /// `τ` by position during an update of the weights, and otherwise zeros.
    products: Vec<f64>,
}

impl Leaving {
    /// Adds a position. Its weight is a guess, which is corrected when it is first chosen.
    pub(crate) fn push_position(&mut self) {
        self.weights.push(1.0);
        self.candidates.push(Candidate::default());
        self.products.push(0.0);
    }

    pub(crate) fn forget_violations(&mut self) {
        self.candidates.clear();
        self.candidates.resize(self.weights.len(), Candidate::default());
        self.products.truncate(self.weights.len());
        self.listed.clear();
        self.shortlist.clear();
        self.threshold = 0.0;
    }

    /// Must follow each change of a position's value, bounds or weight.
    #[inline]
    pub(crate) fn set_violation(&mut self, position: usize, violation: f64) {
        let candidate = &mut self.candidates[position];
        candidate.merit = violation * violation / self.weights[position];
        if !candidate.is_shortlisted & (candidate.merit > 0.0) {
            if !std::mem::replace(&mut candidate.is_listed, true) {
                self.listed.push(position);
            }
            if candidate.merit > self.threshold {
                candidate.is_shortlisted = true;
                self.shortlist.push(position);
            }
        }
    }

    /// The position with the greatest merit, if any is violated.
    pub(crate) fn choose(&mut self, work: &mut u64) -> Option<usize> {
        *work += self.shortlist.len() as u64;
        let best = self.best_of_shortlist();
        if self.shortlist.len() > self.max_shortlist.max(2 * SHORT) || (best.is_none() && self.threshold > 0.0) {
            *work += 2 * self.listed.len() as u64;
            self.draw_up_shortlist();
            return self.best_of_shortlist();
        }
        best
    }

    /// Also drops the positions that have fallen below the threshold.
    fn best_of_shortlist(&mut self) -> Option<usize> {
        let (mut best, mut best_merit) = (None, 0.0);
        self.shortlist.retain(|&position| {
            let candidate = &mut self.candidates[position];
            candidate.is_shortlisted = candidate.merit > 0.0 && candidate.merit >= self.threshold;
            if candidate.is_shortlisted && candidate.merit > best_merit {
                (best, best_merit) = (Some(position), candidate.merit);
            }
            candidate.is_shortlisted
        });
        best
    }

    fn draw_up_shortlist(&mut self) {
        self.listed.retain(|&position| {
            let candidate = &mut self.candidates[position];
            (candidate.is_listed, candidate.is_shortlisted) = (candidate.merit > 0.0, false);
            candidate.is_listed
        });
        // The square root balances reading the shortlist at each pivot against drawing it up.
        let length = SHORT.max(2 * self.listed.len().isqrt());
        self.threshold = 0.0;
        if self.listed.len() > length {
            let merit = |position: usize| self.candidates[position].merit;
            let (_, &mut next, _) = self.listed.select_nth_unstable_by(length, |&a, &b| merit(b).total_cmp(&merit(a)));
            self.threshold = merit(next);
        }
        self.shortlist.clear();
        self.shortlist.extend(self.listed.iter().take(length));
        self.shortlist.iter().for_each(|&position| self.candidates[position].is_shortlisted = true);
        self.max_shortlist = 4 * length;
    }

    /// Updates the weights for a pivot at `position`, given the entering `column` `α` and the `products` `τ = B⁻¹ρ`.
    pub(crate) fn update_weights(&mut self, position: usize, pivot: f64, column: &[Entry], products: &[Entry]) {
        products.iter().for_each(|entry| self.products[entry.index] = entry.value);
        let (pivot_weight, inverse_pivot) = (self.weights[position], 1.0 / pivot);
        for entry in column {
            let (ratio, weight) = (entry.value * inverse_pivot, &mut self.weights[entry.index]);
            *weight = (*weight + ratio * (ratio * pivot_weight - 2.0 * self.products[entry.index])).max(MIN_WEIGHT);
        }
        self.weights[position] = (pivot_weight * inverse_pivot * inverse_pivot).max(MIN_WEIGHT);
        products.iter().for_each(|entry| self.products[entry.index] = 0.0);
    }
}
