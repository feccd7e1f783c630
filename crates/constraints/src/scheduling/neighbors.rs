//! Two tasks that are sure to be neighbours leave their whole setup between them.
//!
//! It is needed only where a detour is quicker than a setup, or tasks of duration 0 may tie. It prunes the bounds of
//! starts in O(n log n), and checks a fixed schedule. A reason says where every other task is.

use std::sync::Arc;

use conche_engine::{Conflict, Context, FAR, Level, Propagator, Setup, Status};

use super::ranking::Ranking;
use super::timeline::narrow;
use super::{Setups, Task};

pub(super) struct Neighbors {
    ranking: Ranking,
    setups: Arc<Setups>,
}

impl Neighbors {
    pub(super) fn new(tasks: &[Task], setups: &Arc<Setups>) -> Self {
        Self { ranking: Ranking::new(tasks), setups: Arc::clone(setups) }
    }
}

impl Propagator for Neighbors {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.ranking.subscribe(cx);
    }

    fn level(&self) -> Level {
        Level::Subquadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(4 * self.ranking.tasks.len());
        self.ranking.read(cx);
        let (ranking, mut changed) = (&self.ranking, false);
        for rank in (1..ranking.entries.len()).filter(|&rank| ranking.is_settled(rank - 1) && ranking.is_settled(rank))
        {
            let [a, b] = [rank - 1, rank].map(|rank| ranking.entries[rank].place());
            let (first, second, duration) = (ranking.tasks[a], ranking.tasks[b], ranking.entries[rank - 1].low.1);
            let distance = i128::from(duration) + i128::from(self.setups.of_tasks(a, b));
            for (early, late) in [(first.start, second.start), (-second.start, -first.start)] {
                let from = cx.min(early);
                if i128::from(from) + distance > cx.min(late).into() {
                    if from <= -FAR && cx.has_unbounded() {
                        cx.note_invented_bound();
                    }
                    let why = cx.because(|store, reason| {
                        ranking.push_none_between(|x| store.min(x), (Some(a), Some(b)), reason);
                        reason.extend([early.ge(from), first.duration.ge(duration)]);
                    });
                    changed |= cx.set_min(late, narrow(i128::from(from) + distance), why)?;
                }
            }
        }
        Ok(Status::again_if(changed))
    }
}
