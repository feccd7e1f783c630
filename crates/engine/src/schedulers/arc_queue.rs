//! Arc-oriented propagation.

use std::collections::VecDeque;

use crate::{ArcId, Network, Scheduler};

/// `arc`: the arc that has waited longest runs first.
#[derive(Clone, Debug, Default)]
pub struct ArcQueue {
    queue: VecDeque<ArcId>,
    queued: Vec<bool>,
}

impl Scheduler for ArcQueue {
    fn connect(&mut self, network: &Network) {
        self.queued.resize(network.arcs().len(), false);
    }

    #[inline]
    fn schedule(&mut self, arc: ArcId, _: &Network) {
        if !std::mem::replace(&mut self.queued[arc.index()], true) {
            self.queue.push_back(arc);
        }
    }

    #[inline]
    fn next(&mut self, _: &Network) -> Option<ArcId> {
        self.queue.pop_front().inspect(|arc| self.queued[arc.index()] = false)
    }

    fn clear(&mut self) {
        self.queue.drain(..).for_each(|arc| self.queued[arc.index()] = false);
    }
}
