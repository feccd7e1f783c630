//! Seven queues by dynamic priority, and the priorities themselves.

use std::collections::VecDeque;

use crate::{ArcId, Level, Network, PropagatorId, Scheduler};

impl Network {
    /// The cost of a propagator from 1 to 7: its arity if that is at most 3, and otherwise 4 for linear time, 5 for
    /// less than quadratic, 6 for quadratic and 7 for more.
    pub fn priority(&self, propagator: PropagatorId) -> usize {
        self.priority_at_arity(propagator, self.scope(propagator).len())
    }

    /// The [`priority`](Self::priority) that counts only the variables that are not fixed.
    #[inline(always)]
    pub fn dynamic_priority(&self, propagator: PropagatorId) -> usize {
        let open = self.scope(propagator).iter().filter(|var| !self.store.is_fixed(var.view()));
        self.priority_at_arity(propagator, open.take(4).count())
    }

    #[inline]
    fn priority_at_arity(&self, propagator: PropagatorId, arity: usize) -> usize {
        if arity <= 3 { arity.max(1) } else { self.level(propagator).max(Level::Linear).number() }
    }
}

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
