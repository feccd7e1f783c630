//! A limit on propagation, for tests on huge domains.

use conche_engine::schedulers::ArcQueue;
use conche_engine::{ArcId, Network, Scheduler, StopFlag};

const MOST_RUNS: u32 = 5000;

/// A scheduler that stops the search after 5000 runs of propagators. In a cycle such as `|x| = x + 6`, bounds creep
/// a step at a time within one node, so no limit on nodes would end that.
#[derive(Debug)]
pub struct Budget {
    order: ArcQueue,
    runs_left: u32,
    stop: StopFlag,
}

impl Budget {
    /// A budget that raises `stop` once it is spent.
    pub fn new(stop: &StopFlag) -> Self {
        Self { order: ArcQueue::default(), runs_left: MOST_RUNS, stop: stop.clone() }
    }
}

impl Scheduler for Budget {
    fn connect(&mut self, network: &Network) {
        self.order.connect(network);
    }

    fn schedule(&mut self, arc: ArcId, network: &Network) {
        self.order.schedule(arc, network);
    }

    fn next(&mut self, network: &Network) -> Option<ArcId> {
        self.runs_left = self.runs_left.saturating_sub(1);
        if self.runs_left == 0 {
            self.stop.raise();
        }
        self.order.next(network)
    }

    fn clear(&mut self) {
        self.order.clear();
    }
}
