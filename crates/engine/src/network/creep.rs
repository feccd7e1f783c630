//! Watching a propagation for bounds that creep, and gathering what the propagators state about them.

use super::Network;
use super::propagators::Propagators;
use crate::creep::{self, Problem};
use crate::store::{Event, EventKind};
use crate::var::Side;
use crate::{Conflict, Inequalities, IntView, Point, Propagator, Var};

impl Propagators {
    /// Those of `ids` that are not entailed.
    fn awake(&self, ids: impl IntoIterator<Item = u32>) -> impl Iterator<Item = &dyn Propagator> {
        ids.into_iter().filter(|&id| !self.states[id as usize].entailed).map(|id| self.get(id))
    }
}

impl Network {
    pub(crate) fn connected(&self) -> std::ops::Range<u32> {
        0..self.propagators.unconnected().start
    }

    /// The [inequalities](Propagator::inequalities) that the propagators state at this node.
    pub fn inequalities(&self) -> Inequalities {
        self.inequalities_of(self.connected())
    }

    fn inequalities_of(&self, ids: impl IntoIterator<Item = u32>) -> Inequalities {
        let mut rows = Inequalities::default();
        self.propagators.awake(ids).for_each(|propagator| propagator.inequalities(&self.store, &mut rows));
        rows
    }

    /// The [cases](Propagator::cases) that they state against the point where each variable has the value at its index.
    ///
    /// # Panics
    /// If a variable has no value.
    pub fn cases(&self, values: &[i64]) -> Inequalities {
        let mut rows = Inequalities::default();
        for propagator in self.propagators.awake(self.connected()) {
            propagator.cases(&self.store, Point(values), &mut rows);
        }
        rows
    }

    /// Counts an event that is about to be delivered, and now and then looks whether bounds creep.
    #[inline(always)]
    pub(crate) fn count(&mut self, event: Event) -> Result<(), Conflict> {
        if self.detector.count() { self.look_for_creep(event.var, event.kind) } else { Ok(()) }
    }

    /// It takes the parts of an event, which can then stay in registers on the common path.
    #[cold]
    #[inline(never)]
    fn look_for_creep(&mut self, var: Var, kind: EventKind) -> Result<(), Conflict> {
        let Some(creeping) = self.detector.look(var, kind, self.store.var_count()) else { return Ok(()) };
        let outcome = if self.store.events.framework.skip_cycles { self.skip_ahead(&creeping) } else { Ok(false) };
        self.detector.resume(outcome);
        // If the change wakes no propagator, nothing else would run the clauses before the fixpoint.
        if outcome? && self.store.literals.has_unseen() {
            self.clauses.propagate(&mut self.store)?;
        }
        Ok(())
    }

    /// Prunes by a cycle, and now and then by cases, which cost more. Tells whether it did.
    fn skip_ahead(&mut self, creeping: &[Side]) -> Result<bool, Conflict> {
        let readers = self.readers_of(creeping);
        let rows = self.inequalities_of(readers.iter().copied());
        let by_cycle = creep::skip_cycle(&rows, creeping, &mut self.store)?;
        let Some((side, budget)) = self.detector.suspect() else { return Ok(by_cycle) };
        let by_cases = self.raise_by_cases(side.view(), readers, &Inequalities::default(), budget);
        self.detector.close_suspect(by_cases != Ok(false));
        Ok(by_cases? || by_cycle)
    }

    /// Raises `x` as far as the cases of the propagators `ids` and `clauses` prove. Tells whether it changed anything.
    pub(crate) fn raise_by_cases(
        &mut self,
        x: IntView,
        ids: impl IntoIterator<Item = u32>,
        clauses: &Inequalities,
        budget: u64,
    ) -> Result<bool, Conflict> {
        let propagators: Vec<_> = self.propagators.awake(ids).collect();
        creep::raise_by_cases(
            x,
            Problem { propagators: &propagators, clauses },
            budget,
            &mut self.poller,
            &mut self.store,
        )
    }

    /// The propagators that a rise of one of `sides` wakes, each once.
    fn readers_of(&self, sides: &[Side]) -> Vec<u32> {
        let arcs = sides.iter().flat_map(|side| {
            let kind = if side.is_upper() { EventKind::Max } else { EventKind::Min };
            self.arcs.woken_by(Event { var: side.var(), kind, cause: 0 }).into_iter().flatten()
        });
        let mut readers: Vec<u32> = arcs.map(|arc| self.arcs.all[arc].propagator).collect();
        readers.sort_unstable();
        readers.dedup();
        readers
    }
}
