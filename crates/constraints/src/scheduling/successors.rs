//! The successor of each task, in the order of the tasks' times.
//!
//! Neighbours whose order is sure fix a successor, a fixed successor orders two starts, and a successor that cannot
//! come later is removed. The successors also form a subcircuit. A run takes O(n log n), since only variables with few
//! values are filtered.

use std::sync::Arc;

use conche_engine::{
    Change, Conflict, Context, Inequalities, IntView, Level, Past, Poster, Propagator, Reason, Setup, Status, Store,
    Trigger,
};

use super::ranking::Ranking;
use super::timeline::narrow;
use super::{Setups, Task};
use crate::Strength;
use crate::journal::Journal;
use crate::routing::subcircuit;
use crate::stand_ins::StandIns;

/// A successor is filtered once it has at most this many values.
pub(super) const MOST_FILTERED: u64 = 64;

/// Posts that `next` has the successor of each task, in the order of their starts, then of their ends, then of their
/// places, and then has the first task. The number of tasks stands for none, and an absent task is its own successor.
///
/// With a `machine`, each task also ends at least its setup before its successor starts.
///
/// # Panics
/// If `next` is not one longer than `tasks`.
pub fn successors(poster: &mut Poster<'_>, tasks: &[Task], next: &[IntView], machine: Option<&Arc<Setups>>) {
    assert_eq!(next.len(), tasks.len() + 1, "there is a successor for each task, and a first task");
    let none = tasks.len() as i64;
    next.iter().for_each(|&next| poster.restrict(next, &(0..=none).into()));
    for ((task, successor), place) in tasks.iter().zip(next).zip(0..) {
        poster.clause([task.present.atom(), successor.eq(place)]);
        poster.clause([!task.present.atom(), successor.ne(place)]);
        poster.clause([!task.present.atom(), next[tasks.len()].ne(none)]);
    }
    subcircuit(poster, next, Strength::Auto);
    poster.add(Successors {
        ranking: Ranking::new(tasks),
        next: next.to_vec(),
        machine: machine.cloned(),
        journal: Journal::new(),
        stand_ins: StandIns::default(),
    });
}

struct Successors {
    ranking: Ranking,
    next: Vec<IntView>,
    machine: Option<Arc<Setups>>,
    /// The neighbours that fixed a successor. Their reason is long, so it is given late.
    journal: Journal<(Option<usize>, Option<usize>)>,
    stand_ins: StandIns,
}

impl Successors {
    fn fix_neighbors(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let (entries, none) = (&self.ranking.entries, self.ranking.tasks.len());
        for rank in 0..=entries.len() {
            let pair = [rank.checked_sub(1), (rank < entries.len()).then_some(rank)];
            if pair.iter().flatten().all(|&rank| self.ranking.is_settled(rank)) {
                let [first, second] = pair.map(|rank| rank.map(|rank| entries[rank].place()));
                let (next, value) = (self.next[first.unwrap_or(none)], second.unwrap_or(none) as i64);
                if cx.value(next) != Some(value) {
                    let why = self.journal.note(cx, (first, second));
                    cx.fix(next, value, why)?;
                }
            }
        }
        Ok(())
    }

    /// What lies between the start of `a` and that of its successor `b`: a view and a constant.
    fn distance(&self, a: usize, b: usize) -> (IntView, i64) {
        match &self.machine {
            Some(setups) => (self.ranking.tasks[a].duration, setups.of_tasks(a, b)),
            None => (IntView::constant(0), 0),
        }
    }

    /// Makes `b` start late enough to follow `a`, or else not follow it.
    fn follow(&self, a: usize, b: usize, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let (first, second, arc) = (self.ranking.tasks[a], self.ranking.tasks[b], self.next[a].eq(b as i64));
        let (length, setup) = self.distance(a, b);
        let (least, mut changed) = (cx.min(length), false);
        for (early, late) in [(first.start, second.start), (-second.start, -first.start)] {
            let from = cx.min(early);
            let bound = narrow(i128::from(from) + i128::from(least) + i128::from(setup));
            if cx.holds(arc) && bound > cx.min(late) {
                let why = cx.because(|_, reason| reason.extend([arc, early.ge(from), length.ge(least)]));
                changed |= cx.set_min(late, bound, why)?;
            } else if bound > cx.max(late) {
                let why = cx.because(|_, reason| reason.extend([late.le(bound - 1), early.ge(from), length.ge(least)]));
                return cx.remove(self.next[a], b as i64, why);
            }
        }
        Ok(changed)
    }
}

impl Propagator for Successors {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.ranking.subscribe(cx);
        cx.on_each(&self.next, Trigger::Domain);
        self.journal.setup(cx);
        self.stand_ins = StandIns::among(cx, self.ranking.tasks.iter().flat_map(|task| [task.start, task.duration]));
    }

    fn level(&self) -> Level {
        Level::Linear
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let count = self.ranking.tasks.len();
        cx.charge(5 * count);
        self.stand_ins.check(cx);
        self.ranking.read(cx);
        self.fix_neighbors(cx)?;
        let mut changed = false;
        for a in self.ranking.entries.iter().map(|entry| entry.place()) {
            if cx.size(self.next[a]) > MOST_FILTERED {
                continue;
            }
            let mut value = -1;
            while let Some(b) = cx.next(self.next[a], value).filter(|&b| b < count as i64) {
                cx.charge(3);
                if b as usize != a {
                    changed |= self.follow(a, b as usize, cx)?;
                }
                value = b;
            }
        }
        Ok(Status::again_if(changed))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        self.ranking.push_none_between(|x| past.min(x), self.journal.read(change), reason);
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        let tasks = &self.ranking.tasks;
        for (a, &next) in self.next[..tasks.len()].iter().enumerate() {
            let Some(b) = store.value(next).and_then(|b| usize::try_from(b).ok()) else { continue };
            if b != a && b < tasks.len() {
                let (length, setup) = self.distance(a, b);
                let terms = [(1, tasks[a].start), (1, length), (-1, tasks[b].start)];
                rows.push([next.eq(b as i64)], terms, (-setup).into());
            }
        }
    }
}
