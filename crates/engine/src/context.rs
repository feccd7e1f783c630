//! What a propagator is handed when it is set up, when it runs and when it is notified.

use std::ops::Deref;

use conche_trail::{Rev, Trail, Word};

use crate::arcs::Subscription;
use crate::store::{Cause, FarViews};
use crate::{Atom, BoolView, Conflict, IntView, Reason, Store, Trigger, Var};

/// The word that goes with a change, and comes back as [`Change::payload`](crate::Change::payload).
///
/// Pass a `usize` below 2^31 - 1, or what [`Context::because`] returned.
#[derive(Clone, Copy, Debug)]
pub struct Why(u32);

impl From<usize> for Why {
    #[inline(always)]
    fn from(payload: usize) -> Self {
        debug_assert!(payload < Cause::GIVEN as usize, "a payload has 31 bits");
        Self(payload as u32)
    }
}

/// The store, as a propagator sees it in [`Propagator::setup`](crate::Propagator::setup).
#[derive(Debug)]
pub struct Setup<'a> {
    pub(crate) store: &'a mut Store,
    pub(crate) subscriptions: &'a mut Vec<Subscription>,
    pub(crate) id: u32,
    pub(crate) reads_back: bool,
    pub(crate) far_views: FarViews,
}

impl Setup<'_> {
    /// Runs the propagator when `x` changes as `trigger` says.
    pub fn on(&mut self, x: impl Into<IntView>, trigger: Trigger) {
        self.on_tagged(x, trigger, 1);
    }

    /// [`on`](Self::on) for each of `xs`.
    pub fn on_each<X: Into<IntView> + Copy>(&mut self, xs: &[X], trigger: Trigger) {
        xs.iter().for_each(|&x| self.on(x, trigger));
    }

    /// Like [`on`](Self::on), and raises the abstract events whose bits are in `events`: see [`Context::raised`].
    ///
    /// # Panics
    /// If `events` is 0.
    pub fn on_tagged(&mut self, x: impl Into<IntView>, trigger: Trigger, events: u16) {
        assert!(events != 0, "a subscription raises at least one abstract event");
        self.subscribe(x.into(), trigger, u32::from(events));
    }

    /// Calls [`Propagator::notify`](crate::Propagator::notify) with `index` when `x` changes as `trigger` says.
    ///
    /// Changes may be merged into one call. A 0/1 variable gives exactly one.
    pub fn advise(&mut self, x: impl Into<IntView>, trigger: Trigger, index: usize) {
        self.subscribe(x.into(), trigger, Subscription::advice(index));
    }

    fn subscribe(&mut self, x: IntView, trigger: Trigger, word: u32) {
        self.store.note_subscription(x, &mut self.far_views);
        if !self.store.is_fixed(x) {
            self.subscriptions.push(Subscription::new(self.store, self.id, x, trigger, word));
        }
    }

    /// Promises that [`Status::Fixpoint`](crate::Status::Fixpoint) also covers changes that turn out stronger than
    /// asked, so that they do not wake it. That is so for a propagator that reaches domain consistency.
    pub fn reads_back(&mut self) {
        self.reads_back = true;
    }

    /// The reversible memory, to make cells in.
    pub fn trail_mut(&mut self) -> &mut Trail {
        &mut self.store.trail
    }
}

/// The store, as a propagator sees it in [`Propagator::notify`](crate::Propagator::notify): it cannot prune.
#[derive(Debug)]
pub struct Notice<'a> {
    pub(crate) store: &'a mut Store,
}

impl Notice<'_> {
    /// Writes a reversible cell.
    #[inline]
    pub fn set<T: Word>(&mut self, cell: Rev<T>, value: T) {
        self.store.trail.set(cell, value);
    }

    /// The reversible memory.
    #[inline]
    pub fn trail_mut(&mut self) -> &mut Trail {
        &mut self.store.trail
    }
}

/// The store, as a propagator sees it when it runs. Each change tells whether it changed anything.
#[derive(Debug)]
pub struct Context<'a> {
    pub(crate) store: &'a mut Store,
    pub(crate) id: u32,
    pub(crate) events: u32,
    /// What a reason given at once must also hold.
    pub(crate) guard: BoolView,
}

impl Context<'_> {
    /// The events of a first run.
    pub(crate) const FRESH: u32 = u32::MAX;
    /// Every abstract event.
    pub(crate) const ALL_EVENTS: u32 = u16::MAX as u32;

    #[inline(always)]
    fn cause(&self, why: impl Into<Why>) -> Cause {
        Cause::propagator(self.id, why.into().0)
    }

    /// Makes `x >= min`.
    #[inline(always)]
    pub fn set_min(&mut self, x: IntView, min: i64, why: impl Into<Why>) -> Result<bool, Conflict> {
        if min <= self.min(x) {
            return Ok(false);
        }
        self.store.tighten(x.side, min.saturating_sub(x.offset), self.cause(why)).map(|()| true)
    }

    /// Makes `x <= max`.
    #[inline(always)]
    pub fn set_max(&mut self, x: IntView, max: i64, why: impl Into<Why>) -> Result<bool, Conflict> {
        if max >= self.max(x) {
            return Ok(false);
        }
        self.store.tighten(x.side.opposite(), x.offset.saturating_sub(max), self.cause(why)).map(|()| true)
    }

    /// Makes `x = value`.
    #[inline]
    pub fn fix(&mut self, x: IntView, value: i64, why: impl Into<Why>) -> Result<bool, Conflict> {
        if self.value(x) == Some(value) {
            return Ok(false);
        }
        self.store.instantiate(x.var(), x.eq(value).raw, self.cause(why)).map(|()| true)
    }

    /// Makes `x != value`.
    #[inline(always)]
    pub fn remove(&mut self, x: IntView, value: i64, why: impl Into<Why>) -> Result<bool, Conflict> {
        if !self.contains(x, value) {
            return Ok(false);
        }
        self.store.remove(x.var(), x.side.signed(value - x.offset), self.cause(why)).map(|()| true)
    }

    /// Makes `b` true. To make it false, pass `!b`.
    #[inline(always)]
    pub fn set_true(&mut self, b: BoolView, why: impl Into<Why>) -> Result<bool, Conflict> {
        if self.is_true(b) {
            return Ok(false);
        }
        self.store.tighten(b.0, b.bound_when_true(), self.cause(why)).map(|()| true)
    }

    /// Makes `atom` true.
    #[inline]
    pub fn assert(&mut self, atom: Atom, why: impl Into<Why>) -> Result<bool, Conflict> {
        let before = self.store.changes;
        self.store.apply(atom, self.cause(why)).map(|()| self.store.changes != before)
    }

    /// Reports that the constraint cannot hold: `return Err(cx.fail(why))`.
    #[inline]
    pub fn fail(&mut self, why: impl Into<Why>) -> Conflict {
        self.store.fail(self.cause(why), None)
    }

    /// Gives a reason at once, for changes made later in this run. Use it where the reason would be dear to find
    /// again. `give` is only called while learning is on.
    #[inline]
    pub fn because(&mut self, give: impl FnOnce(&Store, &mut Reason)) -> Why {
        if !self.store.log.is_recording() {
            return Why(0);
        }
        let number = self.store.log.start_given();
        let mut reason = std::mem::take(&mut self.store.log.given);
        let before = reason.atoms.len();
        give(self.store, &mut reason);
        self.charge(2 * (reason.atoms.len() - before) + std::mem::take(&mut reason.steps) as usize);
        if self.guard != BoolView::TRUE {
            reason.push(self.guard);
        }
        self.store.log.given = reason;
        Why(Cause::GIVEN | number)
    }

    /// Reports that the run may take the stand-in of an unbounded side for a true bound: see [`FAR`](crate::FAR). The
    /// search goes on, but claims no proof.
    pub fn note_invented_bound(&mut self) {
        self.store.note_far(Var::ZERO);
    }

    /// Tells the engine of the work of a long run, in steps of a few nanoseconds. Search shares out its effort by
    /// such counts, and not by the clock. It is only a hint.
    #[inline]
    pub fn charge(&mut self, steps: usize) {
        self.store.steps += steps as u64;
    }

    /// Whether any of these abstract events was raised since the last run. See [`Setup::on_tagged`].
    ///
    /// All are raised on a fresh run and after [`Status::Again`](crate::Status::Again).
    #[inline(always)]
    pub fn raised(&self, events: u16) -> bool {
        self.events & u32::from(events) != 0
    }

    /// Whether it must look at everything, and not only at what it was notified of.
    ///
    /// The first run is fresh. A guarded propagator has a fresh run each time that its guard becomes true, so it
    /// must ask this, and not keep a flag of its own.
    #[inline(always)]
    pub fn is_fresh(&self) -> bool {
        self.events == Self::FRESH
    }

    /// Writes a reversible cell.
    #[inline]
    pub fn set<T: Word>(&mut self, cell: Rev<T>, value: T) {
        self.store.trail.set(cell, value);
    }

    /// The reversible memory.
    #[inline]
    pub fn trail_mut(&mut self) -> &mut Trail {
        &mut self.store.trail
    }
}

macro_rules! deref_to_store {
    ($($handle:ident),*) => {$(
        impl Deref for $handle<'_> {
            type Target = Store;

            #[inline(always)]
            fn deref(&self) -> &Store {
                self.store
            }
        }
    )*};
}

deref_to_store!(Setup, Notice, Context);
