//! The numbers by which work is shared out.

/// How much of the work a technique may have.
///
/// Techniques get work in proportion to their *shares*. After a gain, a technique's share is `most`, times the
/// [worth](crate::Report::worth) that it reports. From there the share fades, as its work since that gain outgrows its
/// work before it:
///
/// ```text
/// share = most * worth * ((trial * worth + work at the last gain) / (trial * worth + work))²
/// ```
///
/// It never falls below `least`. Conflict-driven search, which is the yardstick, has from 2 to 4.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Budget {
    /// Its share when it has long gained nothing.
    pub least: f64,
    /// Its share at the start, and after a gain.
    pub most: f64,
    /// The work that it is given on trust.
    pub trial: u64,
    /// The work that a solve does before its first turn, so that a short solve does not pay for setting it up. It does
    /// not count while the engine has no constraints.
    pub delay: u64,
}

impl Budget {
    /// This share from the first node on, whatever it gains.
    pub const fn steady(share: f64) -> Self {
        Self { least: share, most: share, trial: 0, delay: 0 }
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self { least: 0.05, most: 2.0, trial: 10_000_000, delay: 0 }
    }
}

/// The numbers of the scheduler that are the same for all techniques. Work is in the steps of
/// [`State::work`](conche_search::State::work).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tuning {
    /// A turn is offered this part of the work so far, for each unit of its technique's share.
    pub turn_per_share: f64,
    /// It is offered at least this much, once the solve has lasted for `early_turns` such turns.
    pub shortest_turn: u64,
    /// See `shortest_turn`.
    pub early_turns: u64,
    /// It is offered at least so many times the work of checking the technique's last candidate.
    pub turn_per_check: u64,
    /// A turn in the tree is paused after this much work, for the techniques that do not need the engine. On a large
    /// model one dive can take minutes.
    pub work_before_pause: u64,
    /// In a pause, the others catch up as if the paused technique had at least this share. One with less runs far
    /// ahead of those that wait for the engine, and their part must not be given away.
    pub least_paused_share: f64,
    /// While the engine has no constraints, the techniques that need none share this much work for each variable and
    /// constraint of the model, and more for routes and resources. It is about what posting and the first propagation
    /// take.
    pub work_before_posting: u64,
    /// A rise of the bound is a gain from this part of the gap.
    pub least_rise: f64,
    /// A candidate is given up after so many failures.
    pub failures_per_candidate: u64,
    /// A technique is retired after so many refuted candidates in a row, since it misses a part of the model.
    pub most_refutations: u32,
    /// The factor on the greatest share of each technique that cannot prove. One below 1 also lowers the least.
    pub weight_of_improving: f64,
    /// What a unit of work counts as for such a technique, when a proof is far off and when it seems certain.
    pub price_of_improving: (f64, f64),
    /// The factor on the worth of such a technique when the best solution has stood for all of the solve.
    pub least_hope: f64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            turn_per_share: 1.0 / 400.0,
            shortest_turn: 50_000,
            early_turns: 8,
            turn_per_check: 4,
            work_before_pause: 4_000_000,
            least_paused_share: 0.7,
            work_before_posting: 500,
            least_rise: 0.005,
            failures_per_candidate: 50,
            most_refutations: 8,
            weight_of_improving: 1.0,
            price_of_improving: (0.7, 9.0),
            least_hope: 0.2,
        }
    }
}
