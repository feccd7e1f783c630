//! The layered scheduler of the CHOCO kernel (Laburthe and the OCRE team, section 4.3).
//!
//! Clauses run first. Then come the events, each of which runs its immediate propagators and marks the others.
//! When no event is left, the oldest marked propagator of the lowest level runs.

use std::collections::VecDeque;

use crate::arcs::Arc;
use crate::network::Propagators;
use crate::store::{Cause, Event};
use crate::{ArcId, Conflict, Context, Framework, Halt, Level, Network, Scheduler, Status, Store};

/// Once immediate propagators have asked so often to run again, events go first. Two of them could otherwise creep
/// without delivering any, which is where creeping is noticed.
const MOST_REPEATS: u32 = 64;

/// The default scheduler: eight levels, each run only when the lower ones are at their fixpoint.
#[derive(Clone, Debug, Default)]
pub struct Layered {
    queues: [VecDeque<(u32, ArcId)>; Level::COUNT],
    /// A bit for each queue that is not empty.
    occupied: u32,
    marked: Vec<bool>,
    /// Under the depth-first policy: how many propagators the last run has woken. They go before all older ones.
    children: usize,
}

impl Layered {
    #[inline(always)]
    fn mark(&mut self, propagator: u32, arc: ArcId, level: Level) {
        if !std::mem::replace(&mut self.marked[propagator as usize], true) {
            self.queues[level as usize].push_back((propagator, arc));
            self.occupied |= 1 << level as u32;
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(u32, ArcId)> {
        let level = self.occupied.trailing_zeros() as usize;
        let queue = self.queues.get_mut(level)?;
        let (propagator, arc) = queue.pop_front()?;
        if queue.is_empty() {
            self.occupied &= self.occupied - 1;
        }
        self.marked[propagator as usize] = false;
        Some((propagator, arc))
    }

    /// `TUNED` promises the default framework, and compiles its switches away.
    fn fixpoint<const TUNED: bool>(&mut self, network: &mut Network) -> Result<(), Halt> {
        let mut repeats = 0;
        loop {
            if network.poller.is_due() {
                return Err(Halt::Interrupted);
            }
            if network.store.literals.has_unseen() {
                network.clauses.propagate(&mut network.store)?;
            }
            // An immediate propagator that waits, as for its first run, stands for an event older than any queued.
            if (self.occupied & 1 == 0
                || repeats == MOST_REPEATS
                || (!TUNED && network.store.events.framework.depth_first))
                && let Some(event) = network.store.events.pop::<TUNED>()
            {
                self.dispatch::<TUNED>(event, network)?;
                continue;
            }
            if !TUNED {
                self.children = 0;
            }
            let Some((id, arc)) = self.pop() else { return Ok(()) };
            let state = &mut network.propagators.states[id as usize];
            let events = std::mem::take(&mut state.events);
            if !state.entailed && events != 0 {
                self.execute::<TUNED>(id, arc, events, &mut network.propagators, &mut network.store)?;
                if self.occupied & 1 != 0 && self.marked[id as usize] {
                    repeats = repeats % MOST_REPEATS + 1;
                }
            }
        }
    }

    #[inline(always)]
    fn dispatch<const TUNED: bool>(&mut self, event: Event, network: &mut Network) -> Result<(), Conflict> {
        network.count(event)?;
        let Network { store, propagators, arcs, counters, .. } = network;
        let framework = if TUNED { Framework::default() } else { store.events.framework };
        let cause = if framework.skip_cause { event.cause } else { Cause::NOBODY };
        let woken = arcs.woken_by(event);
        if !framework.subscribe_by_kind {
            // Advice stays exact, since propagators count on it.
            for index in arcs.of_var(event.var).filter(|index| !woken.iter().any(|range| range.contains(index))) {
                counters.visits += 1;
                if arcs.all[index].advice().is_none() {
                    self.wake::<TUNED>(arcs.all[index], index, cause, propagators, store)?;
                }
            }
        }
        let [mut range, mut rest] = woken;
        if range.is_empty() {
            std::mem::swap(&mut range, &mut rest);
        }
        while !range.is_empty() {
            counters.visits += range.len() as u64;
            for (&arc, index) in arcs.all[range.clone()].iter().zip(range.start..) {
                self.wake::<TUNED>(arc, index, cause, propagators, store)?;
            }
            range = std::mem::take(&mut rest);
        }
        Ok(())
    }

    #[inline(always)]
    fn wake<const TUNED: bool>(
        &mut self,
        arc: Arc,
        index: usize,
        cause: u32,
        propagators: &mut Propagators,
        store: &mut Store,
    ) -> Result<(), Conflict> {
        let state = &mut propagators.states[arc.propagator as usize];
        let Some(events) = state.hear(arc, cause, store) else { return Ok(()) };
        let event_directed = TUNED || store.events.framework.event_directed;
        if state.level == Level::Immediate && !TUNED && store.events.framework.depth_first {
            state.events |= events;
            self.queues[0].insert(self.children, (arc.propagator, ArcId(index as u32)));
            (self.children, self.occupied) = (self.children + 1, self.occupied | 1);
            return Ok(());
        }
        if state.level == Level::Immediate && event_directed {
            let events = events | std::mem::take(&mut state.events);
            return self.execute::<TUNED>(arc.propagator, ArcId(index as u32), events, propagators, store);
        }
        state.events |= events;
        self.mark(arc.propagator, ArcId(index as u32), if event_directed { state.level } else { Level::Tuples });
        Ok(())
    }

    #[inline(always)]
    fn execute<const TUNED: bool>(
        &mut self,
        id: u32,
        arc: ArcId,
        events: u32,
        propagators: &mut Propagators,
        store: &mut Store,
    ) -> Result<(), Conflict> {
        if propagators.run::<TUNED>(id, events, store)? == Status::Again {
            let state = &mut propagators.states[id as usize];
            state.events |= Context::ALL_EVENTS;
            self.mark(id, arc, state.level);
        }
        Ok(())
    }
}

impl Scheduler for Layered {
    fn connect(&mut self, network: &Network) {
        self.marked.resize(network.propagator_count(), false);
    }

    fn schedule(&mut self, arc: ArcId, network: &Network) {
        let propagator = network.propagator_of(arc);
        self.mark(propagator.0, arc, network.level(propagator));
    }

    fn next(&mut self, _: &Network) -> Option<ArcId> {
        self.pop().map(|(_, arc)| arc)
    }

    fn clear(&mut self) {
        while self.pop().is_some() {}
        self.children = 0;
    }

    fn run(&mut self, network: &mut Network) -> Result<(), Halt> {
        if network.tuned { self.fixpoint::<true>(network) } else { self.fixpoint::<false>(network) }
    }
}
