//! What each turn has gained, and how near the search seems to a proof.

use conche_search::State;

use crate::Tuning;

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
pub(crate) struct Gain {
    pub(crate) work: u64,
    pub(crate) has_improved: bool,
    pub(crate) has_raised_bound: bool,
}

#[derive(Default)]
pub(crate) struct Progress {
    first: Mark,
    last: Mark,
    /// The work when the best solution last changed.
    improved_at: u64,
}

impl Progress {
    pub(crate) fn start(state: &State) -> Self {
        Self { first: Mark::of(state), last: Mark::of(state), improved_at: state.work() }
    }

    /// The work of the solve so far.
    pub(crate) fn work(&self, state: &State) -> u64 {
        state.work() - self.first.work
    }

    /// The work since the last turn was closed.
    #[inline]
    pub(crate) fn unbooked_work(&self, state: &State) -> u64 {
        state.work() - self.last.work
    }

    /// What has happened since the last turn was closed.
    pub(crate) fn close_turn(&mut self, state: &State, tuning: &Tuning) -> Gain {
        let now = Mark::of(state);
        let before = std::mem::replace(&mut self.last, now);
        if now.best != before.best {
            self.improved_at = now.work;
        }
        // Until there is a solution, a better bound brings no answer nearer.
        let has_raised_bound = matches!((now.best, before.bound, now.bound), (Some(best), Some(old), Some(new))
            if new > old && new.abs_diff(old) as f64 >= tuning.least_rise * best.abs_diff(old) as f64);
        // A solution from another worker is no credit to this turn.
        let has_improved = now.best != before.best && now.solutions != before.solutions;
        Gain { work: now.work - before.work, has_improved, has_raised_bound }
    }

    /// It is high when the bound has closed most of the gap and the best solution has long stood, since that solution
    /// is then likely to be optimal and its proof within reach.
    pub(crate) fn price_of_improving(&self, tuning: &Tuning) -> f64 {
        let (Some(best), Some(bound), Some(first)) = (self.last.best, self.last.bound, self.first.bound) else {
            return 1.0;
        };
        let [best, bound, first] = [best, bound, first].map(|value| value as f64);
        // The first bound may be so loose that any other would seem to close the gap.
        let whole_gap = (best - first).min(best.abs().max(bound.abs())).max(1.0);
        let closed = (1.0 - (best - bound) / whole_gap).clamp(0.0, 1.0);
        let (lowest, highest) = tuning.price_of_improving;
        lowest + (highest - lowest) * closed.powi(4) * self.age()
    }

    /// What is left of the worth of a technique that cannot prove. It is low when the best solution has long stood,
    /// since that solution is then optimal or hard to beat. Unlike a price, it leaves the least share as it is.
    pub(crate) fn hope_of_improving(&self, tuning: &Tuning) -> f64 {
        if self.last.best.is_none() {
            return 1.0;
        }
        1.0 - (1.0 - tuning.least_hope) * self.age().powi(2)
    }

    /// The part of the solve for which the best solution has stood.
    fn age(&self) -> f64 {
        (self.last.work - self.improved_at) as f64 / (1 + self.last.work - self.first.work) as f64
    }
}
