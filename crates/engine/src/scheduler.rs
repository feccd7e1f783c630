//! The interface of a scheduler.

use crate::{ArcId, Halt, Network};

/// The order in which propagators run. It sees arcs: pairs of a propagator and one of its variables.
///
/// ```
/// use conche_engine::{ArcId, Engine, Network, Scheduler};
///
/// /// The arc that was woken last runs first.
/// #[derive(Default)]
/// struct Stack(Vec<ArcId>);
///
/// impl Scheduler for Stack {
///     fn schedule(&mut self, arc: ArcId, _: &Network) {
///         self.0.push(arc);
///     }
///
///     fn next(&mut self, _: &Network) -> Option<ArcId> {
///         self.0.pop()
///     }
///
///     fn clear(&mut self) {
///         self.0.clear();
///     }
/// }
///
/// let engine = Engine::with_scheduler(Box::new(Stack::default()));
/// ```
pub trait Scheduler: Send {
    /// Learns of the arcs, whose numbers have changed. It is called at the root, with nothing scheduled.
    fn connect(&mut self, network: &Network) {
        let _ = network;
    }

    /// Notes that an event has woken `arc`, which may already be waiting.
    fn schedule(&mut self, arc: ArcId, network: &Network);

    /// The arc whose propagator runs next. A propagator that has had no event since its last run is passed over.
    fn next(&mut self, network: &Network) -> Option<ArcId>;

    /// Forgets what is waiting, after a failure.
    fn clear(&mut self);

    /// Whether [`next`](Self::next) only says `None` when no arc waits. If not, the engine runs every propagator
    /// before it accepts a solution.
    fn is_complete(&self) -> bool {
        true
    }

    /// Runs to the fixpoint. The default loop is compiled for each scheduler, so it makes no dynamic call to it.
    fn run(&mut self, network: &mut Network) -> Result<(), Halt> {
        loop {
            network.deliver(|arc, network| self.schedule(arc, network))?;
            let Some(arc) = self.next(network) else { return Ok(()) };
            if network.revise(arc)? {
                self.schedule(arc, network);
            }
        }
    }
}
