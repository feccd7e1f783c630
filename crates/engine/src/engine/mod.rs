//! The engine as search drives it: propagate, decide, backtrack.

mod creep;
mod explain;
mod learning;
mod on_demand;
mod poster;

use std::ops::Deref;

pub use self::on_demand::OnDemand;
pub use self::poster::Poster;
use crate::arcs::Subscription;
use crate::store::{Cause, Origin};
use crate::{
    Atom, Conflict, Context, Counters, Framework, Halt, Inequalities, Interrupt, Layered, Literal, Network, Reason,
    Scheduler, Status, StopFlag, Store, Var,
};

/// A [`Network`] and its [`Scheduler`]. It dereferences to its [`Store`].
#[derive(derive_more::Debug)]
#[debug("Engine {{ network: {network:?}, failed: {failed} }}")]
pub struct Engine {
    pub(crate) network: Network,
    scheduler: Box<dyn Scheduler>,
    /// Whether the current level has failed.
    failed: bool,
    /// The counts of decided literals and of changes when the clauses were last simplified.
    simplified_at: (usize, u64),
    pub(crate) reason: Reason,
    pub(crate) literals: Vec<Literal>,
    atoms: Vec<Atom>,
    /// The clauses that were posted, apart from those that search has added, for reasoning by cases.
    posted: Inequalities,
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl Engine {
    /// An empty engine with the [`Layered`] scheduler.
    pub fn new() -> Self {
        Self::with_scheduler(Box::new(Layered::default()))
    }

    /// An empty engine with another scheduler.
    pub fn with_scheduler(scheduler: Box<dyn Scheduler>) -> Self {
        let (reason, literals, atoms, posted) = Default::default();
        Self {
            network: Network::new(),
            scheduler,
            failed: false,
            simplified_at: (0, 0),
            reason,
            literals,
            atoms,
            posted,
        }
    }

    /// Replaces the scheduler, for one that needs to know the variables before it is made.
    ///
    /// # Panics
    /// If a propagator has already been set up.
    pub fn set_scheduler(&mut self, scheduler: Box<dyn Scheduler>) {
        assert!(self.network.propagators.unconnected().start == 0, "the scheduler is chosen before propagation");
        self.scheduler = scheduler;
    }

    /// Switches optimisations of the [`Layered`] scheduler off or on.
    pub fn set_framework(&mut self, framework: Framework) {
        self.network.store.events.framework = framework;
        self.network.tuned = framework == Framework::default();
        self.network.arcs.declare_interest(&mut self.network.store);
    }

    /// What interrupts propagation. Other long work on this engine should heed it too.
    pub fn interrupt(&self) -> &Interrupt {
        &self.network.poller.interrupt
    }

    /// The same, to change or replace.
    pub fn interrupt_mut(&mut self) -> &mut Interrupt {
        self.network.poller.hasten();
        &mut self.network.poller.interrupt
    }

    /// The flag of its [interrupt](Self::interrupt).
    pub fn stop_flag(&self) -> &StopFlag {
        self.interrupt().flag()
    }

    /// Starts adding variables and constraints.
    ///
    /// # Panics
    /// If the engine is not at its root.
    pub fn poster(&mut self) -> Poster<'_> {
        assert_eq!(self.level(), 0, "variables and propagators are added at the root");
        Poster::new(self)
    }

    /// The propagators and their arcs.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The reversible memory, to make and write cells in. Its levels are the engine's to push and undo.
    #[inline]
    pub fn trail_mut(&mut self) -> &mut conche_trail::Trail {
        &mut self.network.store.trail
    }

    /// The work done so far.
    pub fn counters(&self) -> Counters {
        let Network { store, clauses, propagators, counters, detector, .. } = &self.network;
        let (changes, merged_events) = (store.changes, store.events.merged);
        Counters {
            changes,
            events: detector.events(),
            steps: store.steps + self.reason.steps,
            merged_events,
            propagations: propagators.runs,
            clause_visits: clauses.visits,
            ..*counters
        }
    }

    /// The number of clauses that were added and are not learnt.
    pub fn clause_count(&self) -> usize {
        self.network.clauses.count
    }

    /// Runs clauses and propagators until none has more to do.
    #[inline]
    pub fn propagate(&mut self) -> Result<(), Halt> {
        self.halting(|engine| {
            engine.network.detector.start_propagation();
            engine.network.clauses.settle(&mut engine.network.store)?;
            engine.scheduler.run(&mut engine.network)?;
            if engine.level() == 0 { engine.connect_new_propagators() } else { Ok(()) }
        })
    }

    /// Does what an incomplete scheduler has left undone. Call it before taking fixed variables for a solution.
    #[inline]
    pub fn complete(&mut self) -> Result<(), Halt> {
        if self.scheduler.is_complete() {
            return Ok(());
        }
        self.propagate_afresh()
    }

    /// Gives a [fresh](Context::is_fresh) run to every propagator that is not entailed, until none changes anything.
    ///
    /// It must follow a [`propagate`](Self::propagate) that succeeded. At a true fixpoint it changes nothing.
    pub fn propagate_afresh(&mut self) -> Result<(), Halt> {
        self.halting(|Self { network, scheduler, .. }| network.sweep(|arc, network| scheduler.schedule(arc, network)))?;
        self.scheduler.clear();
        Ok(())
    }

    #[inline(always)]
    fn halting(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<(), Halt> {
        if self.failed {
            return Err(Halt::Conflict);
        }
        let outcome = work(self);
        if outcome == Err(Halt::Conflict) {
            self.note_failure();
        }
        outcome
    }

    fn note_failure(&mut self) {
        self.failed = true;
        self.clear_queues();
    }

    fn clear_queues(&mut self) {
        self.network.store.events.clear();
        self.scheduler.clear();
    }

    fn connect_new_propagators(&mut self) -> Result<(), Halt> {
        self.complete()?;
        let new = self.network.propagators.unconnected();
        if new.is_empty() {
            return Ok(());
        }
        let subscriptions = self.network.propagators.set_up(&mut self.network.store);
        self.rebuild_arcs(&subscriptions);
        drop(subscriptions);
        let mut first_arcs = vec![None; new.len()];
        for arc in self.network.arcs() {
            if let Some(offset) = self.network.propagator_of(arc).index().checked_sub(new.start as usize) {
                first_arcs[offset].get_or_insert(arc);
            }
        }
        for (id, arc) in new.zip(first_arcs) {
            let Network { propagators, store, .. } = &mut self.network;
            if let Some(arc) = arc {
                propagators.states[id as usize].events = Context::FRESH;
                self.scheduler.schedule(arc, &self.network);
            } else {
                while propagators.run::<true>(id, Context::FRESH, store)? == Status::Again {}
            }
        }
        self.scheduler.run(&mut self.network)?;
        self.complete()
    }

    fn rebuild_arcs(&mut self, added: &[Subscription]) {
        let Network { arcs, store, propagators, .. } = &mut self.network;
        arcs.rebuild(added, store, |id| !propagators.states[id as usize].entailed);
        self.scheduler.connect(&self.network);
    }

    /// Drops the propagators and clauses that the root has satisfied, if they are enough to be worth the pass.
    ///
    /// It must follow a [`propagate`](Self::propagate) that succeeded. Above the root it does nothing.
    pub fn simplify(&mut self) {
        if self.level() > 0 || self.failed {
            return;
        }
        let least = self.network.propagator_count() / 8;
        if self.network.propagators.take_root_entailed(least) {
            self.rebuild_arcs(&[]);
        }
        let now = (self.network.store.literals.decided_count(), self.network.store.changes);
        let (decided, changes) = (now.0 - self.simplified_at.0, now.1 - self.simplified_at.1);
        // One fact may retire the last clauses on a variable, and with them the upkeep of its literals.
        let is_cheap = changes > 64 * (self.literal_pairs() + self.network.clauses.word_count()) as u64;
        if decided > self.literal_pairs() / 32 + 1 || (decided > 0 && is_cheap) {
            self.simplified_at = now;
            self.network.clauses.collect(&mut self.network.store, |_| true);
        }
    }

    /// Opens a level and makes `atom` true. If it already is, the level is empty.
    ///
    /// The last [`propagate`](Self::propagate) must have succeeded, with no change since.
    ///
    /// # Panics
    /// If `atom` is false, or the current level has failed.
    #[inline]
    pub fn decide(&mut self, atom: Atom) {
        assert!(!self.failed, "a decision after a failure needs a backtrack first");
        self.network.store.push_level();
        self.network.propagators.push_level();
        self.network.store.apply(atom, Cause::DECISION).expect("a decision is not false");
    }

    /// Makes `atom` true at this level, as a consequence of all the decisions so far.
    #[inline]
    pub fn deduce(&mut self, atom: Atom) -> Result<(), Conflict> {
        self.changing(|engine| engine.network.store.apply(atom, Cause::REFUTATION))
    }

    /// Makes `atom` true at this level, as a consequence of the atoms of `reason`, which hold.
    pub fn imply(&mut self, atom: Atom, reason: impl IntoIterator<Item = Atom>) -> Result<(), Conflict> {
        if self.holds(atom) {
            return Ok(());
        }
        let cause = self.network.store.log.give(reason);
        self.changing(|engine| engine.network.store.apply(atom, cause))
    }

    /// Adds the clause that one of `atoms` holds, at any level. Backtracking does not remove it.
    pub fn add_clause(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Result<(), Conflict> {
        let Network { store, clauses, .. } = &mut self.network;
        let at_root = store.level() == 0;
        self.atoms.clear();
        for atom in atoms {
            store.note_atom(atom);
            match store.truth(atom) {
                Some(true) if at_root => return Ok(()),
                Some(false) if at_root => {}
                _ => self.atoms.push(atom),
            }
        }
        if let (&[atom], true) = (&self.atoms[..], at_root) {
            return self.deduce(atom);
        }
        self.literals.clear();
        self.literals.extend(self.atoms.iter().map(|&atom| store.intern(atom)));
        self.literals.sort_unstable();
        self.literals.dedup();
        if self.literals.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(());
        }
        clauses.cover(store);
        if self.failed {
            // The failure must stay as it is for `explain_conflict`, so the clause waits for the backtrack.
            clauses.postpone(&self.literals);
        }
        self.changing(|Self { network, literals, .. }| network.clauses.add(literals, &mut network.store))
    }

    #[inline(always)]
    pub(crate) fn changing<T>(&mut self, change: impl FnOnce(&mut Self) -> Result<T, Conflict>) -> Result<T, Conflict> {
        if self.failed {
            return Err(Conflict::new());
        }
        change(self).inspect_err(|_| self.note_failure())
    }

    /// Undoes the levels above `level`.
    #[inline]
    pub fn backtrack_to(&mut self, level: usize) {
        if level < self.level() {
            if !std::mem::take(&mut self.failed) {
                self.clear_queues();
            }
            self.network.store.backtrack_to(level);
            self.network.propagators.backtrack_to(level);
        }
    }

    /// Whether the current level has failed. A failure at the root is for good.
    #[inline]
    pub fn has_failed(&self) -> bool {
        self.failed
    }

    /// Calls `visit` with the variables of the constraint that failed last, before backtracking.
    pub fn for_each_culprit(&self, mut visit: impl FnMut(Var)) {
        let (cause, wanted) = self.network.store.failure;
        if let Some(id) = cause.propagator_id() {
            return self.network.propagators.scope(id).iter().copied().for_each(visit);
        }
        match cause.origin() {
            Origin::Clause(clause) => {
                self.network.clauses.literals(clause).for_each(|each| visit(self.atom(each).var()))
            }
            Origin::Implication(premise) => visit(self.atom(premise).var()),
            _ => {}
        }
        wanted.into_iter().for_each(|atom| visit(atom.var()));
    }
}

impl Deref for Engine {
    type Target = Store;

    #[inline(always)]
    fn deref(&self) -> &Store {
        &self.network.store
    }
}
