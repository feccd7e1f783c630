//! Propagator-oriented propagation.

use std::collections::VecDeque;

use crate::{ArcId, Network, PropagatorId, Scheduler};

/// `prop`: the propagator that has waited longest runs first.
#[derive(Clone, Debug, Default)]
pub struct PropagatorQueue {
    queue: VecDeque<(PropagatorId, ArcId)>,
    queued: Vec<bool>,
}

impl Scheduler for PropagatorQueue {
    fn connect(&mut self, network: &Network) {
        self.queued.resize(network.propagator_count(), false);
    }

    #[inline]
    fn schedule(&mut self, arc: ArcId, network: &Network) {
        let propagator = network.propagator_of(arc);
        if !std::mem::replace(&mut self.queued[propagator.index()], true) {
            self.queue.push_back((propagator, arc));
        }
    }

    #[inline]
    fn next(&mut self, _: &Network) -> Option<ArcId> {
        let (propagator, arc) = self.queue.pop_front()?;
        self.queued[propagator.index()] = false;
        Some(arc)
    }

    fn clear(&mut self) {
        self.queue.drain(..).for_each(|(propagator, _)| self.queued[propagator.index()] = false);
    }
}
