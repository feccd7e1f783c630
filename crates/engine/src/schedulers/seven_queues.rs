//! Seven queues by dynamic priority.

use std::collections::VecDeque;

use crate::{ArcId, Network, PropagatorId, Scheduler};

/// `7qd`: a queue for each [dynamic priority](Network::dynamic_priority), read when a propagator starts to wait.
#[derive(Clone, Debug, Default)]
pub struct SevenQueues {
    queues: [VecDeque<(PropagatorId, ArcId)>; 7],
    queued: Vec<bool>,
}

impl Scheduler for SevenQueues {
    fn connect(&mut self, network: &Network) {
        self.queued.resize(network.propagator_count(), false);
    }

    #[inline]
    fn schedule(&mut self, arc: ArcId, network: &Network) {
        let propagator = network.propagator_of(arc);
        if !std::mem::replace(&mut self.queued[propagator.index()], true) {
            self.queues[network.dynamic_priority(propagator) - 1].push_back((propagator, arc));
        }
    }

    #[inline]
    fn next(&mut self, _: &Network) -> Option<ArcId> {
        let (propagator, arc) = self.queues.iter_mut().find_map(VecDeque::pop_front)?;
        self.queued[propagator.index()] = false;
        Some(arc)
    }

    fn clear(&mut self) {
        for queue in &mut self.queues {
            queue.drain(..).for_each(|(propagator, _)| self.queued[propagator.index()] = false);
        }
    }
}
