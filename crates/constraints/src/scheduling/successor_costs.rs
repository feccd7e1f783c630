//! The total of the setups, from the successors that are fixed.
//!
//! It is at least the setups of the fixed arcs, and the least change out of each present family that no such arc leaves,
//! except the last. A successor that would take that beyond the total is removed. A run takes O(n + f).

use std::sync::Arc;

use conche_engine::{Atom, Conflict, Context, IntView, Poster, Propagator, Setup, Status, Store, Trigger};

use super::gaps::Gaps;
use super::successors::MOST_FILTERED;
use super::timeline::narrow;
use super::{Setups, Task};

/// Posts what follows if `next` are the [`successors`](super::successors()) of `tasks`, and `total` is their
/// [`total_setup`](super::total_setup()). It only adds to the constraints that say so.
pub fn successor_costs(
    poster: &mut Poster<'_>,
    tasks: &[Task],
    next: &[IntView],
    setups: &Arc<Setups>,
    total: IntView,
) {
    let gaps = Gaps::direct(setups, &(0..tasks.len()).collect::<Vec<_>>());
    let exits = gaps.least_changes(|from, to| gaps.of_families(from, to));
    let (next, families) = (next[..tasks.len()].to_vec(), vec![Family::Unknown; exits.len()]);
    poster.add(SuccessorCosts { tasks: tasks.to_vec(), next, gaps, exits, total, families, premises: Vec::new() });
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Unknown,
    /// This task of it is present, and no fixed arc leaves it.
    Open(usize),
    Left,
}

struct SuccessorCosts {
    tasks: Vec<Task>,
    next: Vec<IntView>,
    gaps: Gaps,
    /// The least change out of each family.
    exits: Vec<i64>,
    total: IntView,
    families: Vec<Family>,
    /// What the last bound rests on.
    premises: Vec<Atom>,
}

impl SuccessorCosts {
    fn bound(&mut self, store: &Store) -> i128 {
        self.families.fill(Family::Unknown);
        self.premises.clear();
        let (count, mut sum, mut last) = (self.tasks.len() as i64, 0, None);
        for (a, &next) in self.next.iter().enumerate() {
            let family = self.gaps.family(a);
            if store.is_true(self.tasks[a].present) && self.families[family] == Family::Unknown {
                self.families[family] = Family::Open(a);
            }
            let Some(b) = store.value(next).filter(|&b| b != a as i64 && (0..=count).contains(&b)) else { continue };
            let setup = if b < count { self.gaps.of_tasks(a, b as usize) } else { 0 };
            if b == count {
                last = Some(family);
            }
            if b == count || self.gaps.family(b as usize) != family {
                self.families[family] = Family::Left;
            }
            if b == count || setup > 0 {
                self.premises.push(next.eq(b));
            }
            sum += i128::from(setup);
        }
        let mut dearest = 0;
        for (&family, &exit) in self.families.iter().zip(&self.exits) {
            if let Family::Open(task) = family {
                self.premises.push(self.tasks[task].present.atom());
                sum += i128::from(exit);
                dearest = dearest.max(exit);
            }
        }
        if last.is_some() { sum } else { sum - i128::from(dearest) }
    }
}

impl Propagator for SuccessorCosts {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.next, Trigger::Domain);
        self.tasks.iter().for_each(|task| cx.on(task.present, Trigger::Min));
        cx.on(self.total, Trigger::Max);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(3 * self.tasks.len());
        let least = self.bound(cx);
        if least > cx.min(self.total).into() {
            let why = cx.because(|_, reason| reason.extend(self.premises.iter().copied()));
            cx.set_min(self.total, narrow(least), why)?;
        }
        let (most, mut why, mut changed) = (cx.max(self.total), None, false);
        for (a, &next) in self.next.iter().enumerate() {
            if cx.is_fixed(next) || cx.size(next) > MOST_FILTERED {
                continue;
            }
            let (family, mut value) = (self.gaps.family(a), -1);
            while let Some(b) = cx.next(next, value).filter(|&b| b < self.tasks.len() as i64) {
                cx.charge(1);
                value = b;
                let leaves = matches!(self.families[family], Family::Open(_)) && self.gaps.family(b as usize) != family;
                let extra = self.gaps.of_tasks(a, b as usize) - if leaves { self.exits[family] } else { 0 };
                if b != a as i64 && least + i128::from(extra) > most.into() {
                    let atoms = self.premises.iter().copied().chain([self.total.le(most)]);
                    let why = *why.get_or_insert_with(|| cx.because(|_, reason| reason.extend(atoms)));
                    changed |= cx.remove(next, b, why)?;
                }
            }
        }
        Ok(Status::again_if(changed))
    }
}
