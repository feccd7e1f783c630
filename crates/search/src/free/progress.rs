//! What each turn of free search has gained, and how near the search seems to a proof.

use super::emphasis::Stage;
use crate::State;

/// The search has stalled when its best solution is older than this much work, and than two thirds of all the work.
const SHORTEST_STALL: u64 = 250_000_000;
/// A rise of the bound counts as a gain from this part of the gap.
const LEAST_RISE: f64 = 0.005;
/// What a unit of work costs a move that can only improve, when a proof is far off and when it seems certain.
const LOWEST_PRICE: f64 = 0.7;
const HIGHEST_PRICE: f64 = 9.0;

/// Where things stood at one moment.
#[derive(Clone, Copy, Default)]
struct Mark {
    work: u64,
    solutions: u64,
    best: Option<i64>,
    bound: Option<i64>,
}

impl Mark {
    fn of(state: &State) -> Self {
        Self { work: state.work(), solutions: state.solutions(), best: state.best(), bound: state.bound() }
    }
}

/// What a turn took and gained.
pub(super) struct Turn {
    pub(super) work: u64,
    pub(super) has_improved: bool,
    pub(super) has_raised_bound: bool,
}

#[derive(Default)]
pub(super) struct Progress {
    first: Mark,
    last: Mark,
    /// The work when the best solution last changed.
    improved_at: u64,
}

impl Progress {
    pub(super) fn start(state: &State) -> Self {
        Self { first: Mark::of(state), last: Mark::of(state), improved_at: state.work() }
    }

    /// The work when the last turn was closed.
    pub(super) fn booked_work(&self) -> u64 {
        self.last.work
    }

    /// What has happened since the last turn was closed.
    pub(super) fn close_turn(&mut self, state: &State) -> Turn {
        let (before, now) = (std::mem::replace(&mut self.last, Mark::of(state)), Mark::of(state));
        if now.best != before.best {
            self.improved_at = now.work;
        }
        // Until there is a solution, a better bound brings no answer nearer.
        let has_raised_bound = matches!((now.best, before.bound, now.bound), (Some(best), Some(old), Some(new))
            if new > old && new.abs_diff(old) as f64 >= LEAST_RISE * best.abs_diff(old) as f64);
        // A solution from another worker is no credit to this turn.
        let has_improved = now.best != before.best && now.solutions != before.solutions;
        Turn { work: now.work - before.work, has_improved, has_raised_bound }
    }

    pub(super) fn stage(&self) -> Stage {
        let (age, before) = (self.last.work - self.improved_at, self.improved_at - self.first.work);
        match self.last.best {
            None => Stage::Seeking,
            Some(_) if age > SHORTEST_STALL.max(2 * before) => Stage::Stalled,
            Some(_) => Stage::Improving,
        }
    }

    /// It is high when the bound has closed most of the gap and the best solution has long stood, since that solution
    /// is then likely to be optimal and its proof within reach.
    pub(super) fn price_of_improving(&self) -> f64 {
        let (Some(best), Some(bound), Some(first)) = (self.last.best, self.last.bound, self.first.bound) else {
            return 1.0;
        };
        let [best, bound, first] = [best, bound, first].map(|value| value as f64);
        // The first bound may be so loose that any other would seem to close the gap.
        let whole_gap = (best - first).min(best.abs().max(bound.abs())).max(1.0);
        let closed = (1.0 - (best - bound) / whole_gap).clamp(0.0, 1.0);
        let age = (self.last.work - self.improved_at) as f64 / (1 + self.last.work - self.first.work) as f64;
        LOWEST_PRICE + (HIGHEST_PRICE - LOWEST_PRICE) * closed.powi(4) * age
    }
}
