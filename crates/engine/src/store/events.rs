//! The pending events: instantiations on a stack, removals and bounds in two queues (CHOCO kernel, 4.2 and 4.4).

use std::collections::VecDeque;

use super::Cause;
use crate::var::Side;
use crate::{Framework, Var};

const NOT_QUEUED: u32 = u32::MAX;
const REMOVAL: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EventKind {
    Min,
    Max,
    Removal,
    /// An instantiation, by the bounds that it moved.
    FixedByMin,
    FixedByMax,
    FixedByBoth,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub(crate) var: Var,
    pub(crate) kind: EventKind,
    /// The propagator that need not be woken.
    pub(crate) cause: u32,
}

/// The events of a variable that have a subscriber. The others are not queued.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Interest {
    /// For the lower bound, the upper bound and removals.
    pub(crate) queued: [bool; 3],
    pub(crate) fixed: bool,
}

#[derive(Clone, Copy)]
struct Pending {
    /// The cause of each kind of queued event, indexed as [`Interest::queued`].
    causes: [u32; 3],
    interest: Interest,
}

#[derive(Default)]
pub(crate) struct Events {
    pending: Vec<Pending>,
    instantiations: Vec<Event>,
    removals: VecDeque<Var>,
    bounds: VecDeque<Side>,
    /// The last propagator to run that reads back its own changes, and so stays the cause of a strengthened event.
    pub(crate) reader: Option<u32>,
    pub(crate) framework: Framework,
    pub(crate) merged: u64,
}

impl Events {
    pub(super) fn add_var(&mut self) {
        self.pending.push(Pending { causes: [NOT_QUEUED; 3], interest: Interest::default() });
    }

    pub(crate) fn set_interest(&mut self, var: Var, interest: Interest) {
        self.pending[var.index()].interest = interest;
    }

    /// The cause of an event that says more than `who` asked for.
    #[inline]
    pub(super) fn strengthened(&self, who: u32) -> u32 {
        if self.reader == Some(who) { who } else { Cause::NOBODY }
    }

    /// Notes an event, and tells whether it needs a place in its queue.
    #[inline(always)]
    fn note(&mut self, var: Var, kind: usize, who: u32) -> bool {
        let pending = &mut self.pending[var.index()];
        if !pending.interest.queued[kind] {
            return false;
        }
        let cause = &mut pending.causes[kind];
        if *cause == NOT_QUEUED {
            *cause = who;
            return true;
        }
        if *cause != who {
            *cause = Cause::NOBODY;
        }
        self.merged += u64::from(self.framework.merge_events);
        !self.framework.merge_events
    }

    #[inline(always)]
    pub(super) fn post_bound(&mut self, side: Side, who: u32) {
        if self.note(side.var(), usize::from(side.is_upper()), who) {
            self.bounds.push_back(side);
        }
    }

    #[inline]
    pub(super) fn post_removal(&mut self, var: Var, who: u32) {
        if self.framework.removal_events && self.note(var, REMOVAL, who) {
            self.removals.push_back(var);
        }
    }

    /// Without strengthening, the event that was asked for is queued beside the stronger one.
    #[inline]
    pub(super) fn post_weak_bound(&mut self, side: Side, who: u32) {
        if !self.framework.strengthen_events {
            self.post_bound(side, who);
        }
    }

    #[inline]
    pub(super) fn post_weak_removal(&mut self, var: Var, who: u32) {
        if !self.framework.strengthen_events {
            self.post_removal(var, who);
        }
    }

    /// Posts an instantiation, which takes over the variable's queued events.
    #[inline]
    pub(super) fn post_instantiation(&mut self, var: Var, mut moved: [bool; 2], mut who: u32) {
        let pending = &mut self.pending[var.index()];
        if !pending.interest.fixed {
            return;
        }
        if pending.causes != [NOT_QUEUED; 3] && self.framework.merge_events {
            for (kind, cause) in pending.causes.iter_mut().enumerate().filter(|(_, cause)| **cause != NOT_QUEUED) {
                if *cause != who {
                    who = Cause::NOBODY;
                }
                if kind != REMOVAL {
                    moved[kind] = true;
                }
                *cause = NOT_QUEUED;
                self.merged += 1;
            }
        }
        let kind = match moved {
            [true, true] => EventKind::FixedByBoth,
            [true, false] => EventKind::FixedByMin,
            [false, _] => EventKind::FixedByMax,
        };
        self.instantiations.push(Event { var, kind, cause: who });
    }

    /// A 0/1 variable has one event in its life, so there is nothing to merge.
    #[inline(always)]
    pub(super) fn post_boolean(&mut self, side: Side, who: u32) {
        if self.pending[side.var().index()].interest.queued[usize::from(side.is_upper())] {
            let kind = if side.is_upper() { EventKind::Max } else { EventKind::Min };
            self.instantiations.push(Event { var: side.var(), kind, cause: who });
        }
    }

    /// The next event by the paper's levels 0 to 2. `TUNED` promises the default framework.
    #[inline(always)]
    pub(crate) fn pop<const TUNED: bool>(&mut self) -> Option<Event> {
        if let Some(event) = self.instantiations.pop() {
            return Some(event);
        }
        while let Some(var) = self.removals.pop_front() {
            if let Some(cause) = self.take::<TUNED>(var, REMOVAL) {
                return Some(Event { var, kind: EventKind::Removal, cause });
            }
        }
        loop {
            let side = self.bounds.pop_front()?;
            if let Some(cause) = self.take::<TUNED>(side.var(), usize::from(side.is_upper())) {
                let kind = if side.is_upper() { EventKind::Max } else { EventKind::Min };
                return Some(Event { var: side.var(), kind, cause });
            }
        }
    }

    /// The cause of a queued event, unless an instantiation has taken the event over.
    #[inline(always)]
    fn take<const TUNED: bool>(&mut self, var: Var, kind: usize) -> Option<u32> {
        match std::mem::replace(&mut self.pending[var.index()].causes[kind], NOT_QUEUED) {
            NOT_QUEUED => (!TUNED && !self.framework.merge_events).then_some(Cause::NOBODY),
            cause => Some(cause),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.instantiations.clear();
        while let Some(var) = self.removals.pop_front() {
            self.pending[var.index()].causes[REMOVAL] = NOT_QUEUED;
        }
        while let Some(side) = self.bounds.pop_front() {
            self.pending[side.var().index()].causes[usize::from(side.is_upper())] = NOT_QUEUED;
        }
    }
}
