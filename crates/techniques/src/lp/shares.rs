//! The shares of free search that branch and cut, RINS and RENS get.
//!
//! They follow the relaxation's *strength*, which is the part of the gap that it closes. Branch and cut has three claims
//! to a share, and gets the greatest: for its bound, for the nodes that it refutes, and for being on trial.

use conche_search::State;

use super::{Relaxer, Standing, tree};

/// While a relaxation is on trial, its share is this over the work that it has taken.
const TRIAL_WORK: f64 = 2e7;
/// The share of branch and cut when nothing is known of it, when it has no claim, and after a run of gains.
const NEUTRAL_SHARE: f64 = 0.5;
const LEAST_SHARE: f64 = 0.04;
const EARNED_SHARE: f64 = 3.0;

impl Standing {
    /// From 1 towards 0, as the work since the last gain outgrows the work before it and `grace`.
    fn fading(&self, grace: f64) -> f64 {
        ((grace + self.spent_at_gain as f64) / (grace + self.spent as f64)).powi(2)
    }

    /// Whether it finds about half of the failures itself, once there are enough to tell.
    fn refutes(&self) -> Option<bool> {
        (self.dead_ends >= 20).then_some(self.refutations as f64 >= 0.45 * self.dead_ends as f64)
    }

    /// A relaxation whose root is weak may still see what propagation cannot, deeper in the tree.
    fn share_for_refuting(&self) -> f64 {
        if self.refutes() == Some(true) { 2.0 * self.fading(10.0 * TRIAL_WORK) } else { 0.0 }
    }
}

impl Relaxer {
    /// The least and the greatest share of branch and cut, or nothing while it is not ready.
    pub(super) fn share_of_tree(&self, state: &State) -> Option<(f64, f64)> {
        if !self.is_loaded(state) {
            let is_due = (self.is_forced || state.work() >= self.first_turn) && !state.is_short_of_memory();
            let is_affordable = self.affordable_terms(tree::allowance(state)).is_some();
            return (is_due && is_affordable).then_some((NEUTRAL_SHARE, NEUTRAL_SHARE));
        }
        if let Some(share) = self.fixed_share {
            return Some((share, share));
        }
        let (strength, standing) = (self.strength(state), self.standing());
        let claims = [
            self.share_for_bound(&standing, strength, state),
            standing.share_for_refuting(),
            self.share_on_trial(&standing, strength, state),
        ];
        let least = claims.into_iter().fold(LEAST_SHARE, f64::max);
        Some((least, least.max(EARNED_SHARE)))
    }

    /// The same for RINS, which `needs_solution`, or for RENS.
    pub(super) fn share_of_neighborhood(&self, state: &State, needs_solution: bool) -> Option<(f64, f64)> {
        let has_point = self.is_loaded(state) && self.standing().has_root && self.bound(state).is_some();
        let least = match self.strength(state) {
            _ if !has_point || (needs_solution && state.best().is_none()) => return None,
            _ if self.has_resources => 0.01,
            0.7.. if needs_solution => 0.8,
            0.7.. => 0.2,
            0.4.. => 0.05,
            _ => 0.01,
        };
        Some((least, 2.0))
    }

    fn bound(&self, state: &State) -> Option<i64> {
        state.on_demand(self.handle).statistics().bound
    }

    /// The gap is that from the bound without the relaxation to the best solution.
    fn strength(&self, state: &State) -> f64 {
        let (Some(z), Some(bound)) = (state.objective(), self.bound(state)) else { return 0.0 };
        let (first, best) = (self.standing().first_bound as f64, state.best().unwrap_or(state.root_max(z)) as f64);
        // Where other moves have proved more, it is they that close the gap.
        let lag = state.bound().map_or(0.0, |proved| proved as f64 - bound as f64).max(0.0);
        ((bound as f64 - first - 2.0 * lag) / (best - first).max(1.0)).clamp(0.0, 1.0)
    }

    /// A bound that is good but not nearly exact may never lead to a proof, so its share fades sooner without gains.
    fn share_for_bound(&self, standing: &Standing, strength: f64, state: &State) -> f64 {
        let may_prove = !self.has_resources && (self.is_linear || standing.refutes() != Some(false));
        match strength {
            _ if self.is_forced => 8.0,
            // Without a solution there is no gap to measure it by.
            _ if state.objective().is_some() && state.best().is_none() => NEUTRAL_SHARE,
            // Its root alone may refute a model that has no solution.
            _ if !state.has_solution() && !standing.is_solved => standing.fading(20.0 * TRIAL_WORK),
            0.85.. if may_prove => 16.0 * standing.fading(20.0 * TRIAL_WORK),
            0.7.. => 3.0 * standing.fading(TRIAL_WORK),
            0.4.. => 0.6 * standing.fading(TRIAL_WORK),
            _ => 0.0,
        }
    }

    /// Its strength shows only once the root is solved and a dive has had the chance to find a good solution.
    fn share_on_trial(&self, standing: &Standing, strength: f64, state: &State) -> f64 {
        let (bound, spent) = (self.bound(state), standing.spent as f64);
        let leads = bound > Some(standing.first_bound) && bound >= state.bound() && spent < 5.0 * TRIAL_WORK;
        // A poor solution makes even an exact bound look weak, so one that leads gets all of its trial.
        let is_tried = standing.has_dived && !(leads && strength >= 0.2);
        if is_tried || state.objective().is_none() {
            return 0.0;
        }
        (TRIAL_WORK / spent).clamp(if leads { 1.5 } else { 0.0 }, EARNED_SHARE)
    }
}
