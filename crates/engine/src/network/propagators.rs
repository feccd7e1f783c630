//! The propagators of a network, with their state, and how one is set up, woken and run.

use crate::arcs::{Arc, Subscription};
use crate::store::{Cause, FarViews};
use crate::{BoolView, Conflict, Context, Level, Notice, Propagator, Setup, Source, Status, Store, Var};

pub(crate) struct PropagatorState {
    pub(crate) propagator: Box<dyn Propagator>,
    /// The abstract events raised since its last run.
    pub(crate) events: u32,
    pub(crate) level: Level,
    pub(crate) entailed: bool,
    /// Whether it has a variable twice, so that its own changes may give it more to do.
    aliased: bool,
    reads_back: bool,
}

impl PropagatorState {
    /// Hears of an event on `arc`. Returns the abstract events that it raises if the propagator must run.
    #[inline(always)]
    pub(crate) fn hear(&mut self, arc: Arc, cause: u32, store: &mut Store) -> Option<u32> {
        if self.entailed {
            return None;
        }
        let events = match arc.advice() {
            Some(index) => self.propagator.notify(&mut Notice { store }, index).then_some(1)?,
            None => arc.word,
        };
        (arc.propagator != cause).then_some(events)
    }
}

#[derive(Default)]
pub(crate) struct Propagators {
    pub(crate) states: Vec<PropagatorState>,
    pub(crate) sources: Vec<Source>,
    /// The scopes, end to end. There is an end for each propagator that has been set up.
    scopes: Vec<Var>,
    scope_ends: Vec<u32>,
    entailed: Vec<u32>,
    level_starts: Vec<usize>,
    pub(crate) runs: u64,
}

impl Propagators {
    pub(crate) fn add(&mut self, propagator: Box<dyn Propagator>, source: Source) {
        assert!(self.states.len() < Cause::MAX_PROPAGATORS as usize, "too many propagators");
        let level = propagator.level();
        self.states.push(PropagatorState {
            propagator,
            events: 0,
            level,
            entailed: false,
            aliased: false,
            reads_back: false,
        });
        self.sources.push(source);
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> &dyn Propagator {
        &*self.states[id as usize].propagator
    }

    #[inline]
    pub(crate) fn scope(&self, id: u32) -> &[Var] {
        let start = id.checked_sub(1).map_or(0, |before| self.scope_ends[before as usize]);
        &self.scopes[start as usize..self.scope_ends[id as usize] as usize]
    }

    /// The propagators that have not been set up.
    #[inline]
    pub(crate) fn unconnected(&self) -> std::ops::Range<u32> {
        self.scope_ends.len() as u32..self.states.len() as u32
    }

    /// Sets up the new propagators, and returns what they subscribe to.
    pub(crate) fn set_up(&mut self, store: &mut Store) -> Vec<Subscription> {
        let mut subscriptions = Vec::new();
        let mut last_subscriber = vec![u32::MAX; store.var_count()];
        for id in self.unconnected() {
            let (state, first) = (&mut self.states[id as usize], subscriptions.len());
            let far_views = FarViews::default();
            let mut setup = Setup { store, subscriptions: &mut subscriptions, id, reads_back: false, far_views };
            state.propagator.setup(&mut setup);
            state.reads_back = setup.reads_back;
            for var in subscriptions[first..].iter().map(|subscription| subscription.var()) {
                if std::mem::replace(&mut last_subscriber[var.index()], id) == id {
                    state.aliased = true;
                } else {
                    self.scopes.push(var);
                }
            }
            self.scope_ends.push(self.scopes.len() as u32);
        }
        subscriptions
    }

    /// Runs a propagator. `TUNED` promises the default framework.
    #[inline(always)]
    pub(crate) fn run<const TUNED: bool>(
        &mut self,
        id: u32,
        mut events: u32,
        store: &mut Store,
    ) -> Result<Status, Conflict> {
        let state = &mut self.states[id as usize];
        self.runs += 1;
        if !TUNED && !store.events.framework.abstract_events {
            events |= Context::ALL_EVENTS;
        }
        if state.reads_back {
            store.events.reader = Some(id);
        }
        let before = store.changes;
        match state.propagator.propagate(&mut Context { store, id, events, guard: BoolView::TRUE })? {
            Status::Entailed if TUNED || store.events.framework.disconnect_entailed => {
                state.entailed = true;
                self.entailed.push(id);
                Ok(Status::Entailed)
            }
            Status::Fixpoint if state.aliased && store.changes != before => Ok(Status::Again),
            status => Ok(status),
        }
    }

    /// Whether more than `least` propagators were entailed at the root since the last time that it said so.
    pub(crate) fn take_root_entailed(&mut self, least: usize) -> bool {
        let enough = self.entailed.len() > least;
        if enough {
            self.entailed.clear();
        }
        enough
    }

    pub(crate) fn push_level(&mut self) {
        self.level_starts.push(self.entailed.len());
    }

    pub(crate) fn backtrack_to(&mut self, level: usize) {
        let start = self.level_starts[level];
        for &id in &self.entailed[start..] {
            self.states[id as usize].entailed = false;
        }
        self.entailed.truncate(start);
        self.level_starts.truncate(level);
    }
}
