//! The constraint network: the store, the clauses, the propagators and the arcs between them.

mod creep;
mod priority;
mod propagators;

pub(crate) use self::propagators::Propagators;
use crate::arcs::Arcs;
use crate::clauses::Clauses;
use crate::creep::Detector;
use crate::interrupt::Poller;
use crate::{Context, Counters, Halt, Level, Source, Status, Store, Var};

/// A propagator of a [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PropagatorId(pub(crate) u32);

impl PropagatorId {
    /// Its number, below [`Network::propagator_count`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A subscription of a propagator to a variable. The arcs of one variable have consecutive numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ArcId(pub(crate) u32);

impl ArcId {
    /// Its number, below the length of [`Network::arcs`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a [`Scheduler`](crate::Scheduler) works on.
#[derive(derive_more::Debug)]
#[debug("Network {{ store: {store:?}, propagators: {} }}", self.propagator_count())]
pub struct Network {
    pub(crate) store: Store,
    pub(crate) clauses: Clauses,
    pub(crate) propagators: Propagators,
    pub(crate) arcs: Arcs,
    pub(crate) poller: Poller,
    pub(crate) counters: Counters,
    pub(crate) detector: Detector,
    /// Whether the framework is the default one.
    pub(crate) tuned: bool,
}

impl Network {
    pub(crate) fn new() -> Self {
        Self {
            store: Store::new(),
            clauses: Clauses::default(),
            propagators: Propagators::default(),
            arcs: Arcs::default(),
            poller: Poller::default(),
            counters: Counters::default(),
            detector: Detector::default(),
            tuned: true,
        }
    }

    /// The variables.
    #[inline]
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Every arc. A variable that was fixed when its propagator was set up has none.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = ArcId> + Clone + use<> {
        (0..self.arcs.all.len() as u32).map(ArcId)
    }

    /// The variable of an arc.
    #[inline]
    pub fn var_of(&self, arc: ArcId) -> Var {
        self.arcs.vars[arc.index()]
    }

    /// The propagator of an arc.
    #[inline]
    pub fn propagator_of(&self, arc: ArcId) -> PropagatorId {
        PropagatorId(self.arcs.all[arc.index()].propagator)
    }

    /// The number of propagators.
    pub fn propagator_count(&self) -> usize {
        self.propagators.states.len()
    }

    /// The level of a propagator.
    #[inline]
    pub fn level(&self, propagator: PropagatorId) -> Level {
        self.propagators.states[propagator.index()].level
    }

    /// The variables of a propagator's arcs, each once.
    #[inline]
    pub fn scope(&self, propagator: PropagatorId) -> &[Var] {
        self.propagators.scope(propagator.0)
    }

    /// The constraint that a propagator came from.
    pub fn source(&self, propagator: PropagatorId) -> Source {
        self.propagators.sources[propagator.index()]
    }

    /// The number of arcs of a variable.
    #[inline]
    pub fn degree(&self, var: Var) -> usize {
        self.arcs.of_var(var).len()
    }

    /// Whether [`revise`](Self::revise) would run this propagator: it is not entailed, and has had an event.
    #[inline]
    pub fn is_woken(&self, propagator: PropagatorId) -> bool {
        let state = &self.propagators.states[propagator.index()];
        !state.entailed && state.events != 0
    }

    /// Runs the clauses, then passes to `wake` each arc that a pending event wakes.
    #[inline]
    pub fn deliver(&mut self, mut wake: impl FnMut(ArcId, &Self)) -> Result<(), Halt> {
        if self.poller.is_due() {
            return Err(Halt::Interrupted);
        }
        if self.store.literals.has_unseen() {
            self.clauses.propagate(&mut self.store)?;
        }
        while let Some(event) = self.store.events.pop::<false>() {
            self.count(event)?;
            for range in self.arcs.woken_by(event) {
                self.counters.visits += range.len() as u64;
                for index in range {
                    let arc = self.arcs.all[index];
                    let state = &mut self.propagators.states[arc.propagator as usize];
                    if let Some(events) = state.hear(arc, event.cause, &mut self.store) {
                        state.events |= events;
                        wake(ArcId(index as u32), self);
                    }
                }
            }
        }
        Ok(())
    }

    /// Runs the propagator of `arc` if it [is woken](Self::is_woken), and tells whether it must be scheduled again.
    #[inline(always)]
    pub fn revise(&mut self, arc: ArcId) -> Result<bool, Halt> {
        let propagator = self.propagator_of(arc);
        if !self.is_woken(propagator) {
            return Ok(false);
        }
        let events = std::mem::take(&mut self.propagators.states[propagator.index()].events);
        let again = self.propagators.run::<true>(propagator.0, events, &mut self.store)? == Status::Again;
        if again {
            self.propagators.states[propagator.index()].events = Context::ALL_EVENTS;
        }
        Ok(again)
    }

    /// Runs every propagator that is set up afresh, over and over, until none changes anything.
    pub(crate) fn sweep(&mut self, mut wake: impl FnMut(ArcId, &Self)) -> Result<(), Halt> {
        loop {
            let (before, mut again) = (self.store.changes, false);
            for id in 0..self.propagators.unconnected().start {
                self.deliver(&mut wake)?;
                if !self.propagators.states[id as usize].entailed {
                    again |= self.propagators.run::<true>(id, Context::FRESH, &mut self.store)? == Status::Again;
                }
            }
            if !again && self.store.changes == before {
                return Ok(());
            }
        }
    }
}
