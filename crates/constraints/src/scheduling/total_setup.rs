//! The sum of the setups between neighbours.
//!
//! Present tasks whose order is sure cost at least the shortest ways from each to the next, and once the whole order is
//! sure the sum is known. That takes O(n log n). The [families that are present](super::family_bound) give another bound.

use std::sync::Arc;

use conche_engine::{Conflict, Context, IntView, Level, Poster, Propagator, Setup, Status, Trigger};

use super::family_bound::post_family_bound;
use super::gaps::Gaps;
use super::ranking::{Entry, Ranking};
use super::timeline::narrow;
use super::{Setups, Task};

/// Posts that `total` is the sum of `setups` over the neighbours among the present tasks, in the order of their starts,
/// then of their ends, then of their places. The tasks may overlap.
///
/// # Panics
/// If `setups` is for another number of tasks, or has a negative entry.
pub fn total_setup(poster: &mut Poster<'_>, tasks: &[Task], setups: &Arc<Setups>, total: IntView) {
    assert_eq!(tasks.len(), setups.families().len(), "each task has one family");
    assert!(setups.range().0 >= 0, "no setup is negative");
    poster.clause([total.ge(0)]);
    let mut ways = Gaps::direct(setups, &(0..tasks.len()).collect::<Vec<_>>());
    ways.close(|_| 0);
    post_family_bound(poster, tasks, &ways, total);
    poster.add(TotalSetup { ranking: Ranking::new(tasks), setups: Arc::clone(setups), ways, total, chain: Vec::new() });
}

struct TotalSetup {
    ranking: Ranking,
    setups: Arc<Setups>,
    ways: Gaps,
    total: IntView,
    chain: Vec<Entry>,
}

impl TotalSetup {
    fn bound_by_chain(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.chain.clear();
        for &entry in self.ranking.entries.iter().filter(|entry| entry.is_present) {
            match self.chain.last_mut() {
                // Of two whose order is open, the one that is over sooner leaves room for more.
                Some(last) if entry.high < last.high => *last = entry,
                Some(last) if last.high > entry.low => {}
                _ => self.chain.push(entry),
            }
        }
        let way = |a: &Entry, b: &Entry| self.ways.of_tasks(a.place(), b.place());
        // One task of each run of a family is enough for the reason.
        self.chain.dedup_by(|b, a| self.ways.family(a.place()) == self.ways.family(b.place()) && way(a, b) == 0);
        let least: i128 = self.chain.windows(2).map(|pair| i128::from(way(&pair[0], &pair[1]))).sum();
        if least > cx.min(self.total).into() {
            let why = cx.because(|_, reason| {
                reason.extend(self.chain.iter().map(|entry| self.ranking.tasks[entry.place()].present.atom()));
                self.chain.windows(2).for_each(|pair| self.ranking.push_order(pair[0].high, pair[1].low, reason));
            });
            cx.set_min(self.total, narrow(least), why)?;
        }
        Ok(())
    }
}

impl Propagator for TotalSetup {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.ranking.subscribe(cx);
        cx.on(self.total, Trigger::Fixed);
    }

    fn level(&self) -> Level {
        Level::Subquadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(5 * self.ranking.tasks.len());
        self.ranking.read(cx);
        self.bound_by_chain(cx)?;
        let Ranking { tasks, entries, .. } = &self.ranking;
        if !(0..entries.len()).all(|rank| self.ranking.is_settled(rank)) {
            return Ok(Status::Fixpoint);
        }
        let sum =
            entries.windows(2).map(|pair| i128::from(self.setups.of_tasks(pair[0].place(), pair[1].place()))).sum();
        let why = cx.because(|store, reason| {
            let presence = |task: &Task| if store.is_true(task.present) { task.present } else { !task.present };
            reason.extend(tasks.iter().map(|task| presence(task).atom()));
            entries.windows(2).for_each(|pair| self.ranking.push_order(pair[0].high, pair[1].low, reason));
        });
        cx.set_min(self.total, narrow(sum), why)?;
        cx.set_max(self.total, narrow(sum), why)?;
        Ok(Status::Entailed)
    }
}
