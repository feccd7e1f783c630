//! Propagators that their owner can reach, and run at a node of its choice.
//!
//! That suits one so dear that a search must choose the nodes at which it pays. Like any other, it has a first run at
//! the root and is woken by what it subscribes to. One that subscribes to nothing costs nothing in between.

use std::any::Any;
use std::marker::PhantomData;

use crate::{BoolView, Conflict, Context, Engine, Propagator};

/// A propagator of type `P` in one engine. See [`Poster::add_on_demand`](crate::Poster::add_on_demand).
#[derive(derive_more::Debug)]
#[debug("OnDemand({_0})")]
pub struct OnDemand<P>(pub(crate) u32, pub(crate) PhantomData<fn() -> P>);

impl<P> Clone for OnDemand<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for OnDemand<P> {}

impl Engine {
    /// The propagator behind a handle.
    ///
    /// # Panics
    /// If the handle is of another engine.
    pub fn on_demand<P: Propagator>(&self, handle: OnDemand<P>) -> &P {
        let propagator: &dyn Any = self.network.propagators.get(handle.0);
        propagator.downcast_ref().expect("the handle is of another engine")
    }

    /// Lets `run` prune in the name of the propagator, which is later asked to explain. The consequences, or the
    /// failure, show at the next [`propagate`](Self::propagate).
    ///
    /// # Panics
    /// If the handle is of another engine, or the engine has not propagated at its root since it was made.
    pub fn run_on_demand<P: Propagator, T>(
        &mut self,
        handle: OnDemand<P>,
        run: impl FnOnce(&mut P, &mut Context<'_>) -> Result<T, Conflict>,
    ) -> Result<T, Conflict> {
        assert!(handle.0 < self.network.propagators.unconnected().start, "the propagator is not yet set up");
        // The run may be long.
        self.network.poller.hasten();
        self.changing(|engine| {
            let (network, id) = (&mut engine.network, handle.0);
            let propagator: &mut dyn Any = &mut *network.propagators.states[id as usize].propagator;
            let mut cx = Context { store: &mut network.store, id, events: Context::ALL_EVENTS, guard: BoolView::TRUE };
            run(propagator.downcast_mut().expect("the handle is of another engine"), &mut cx)
        })
    }
}
