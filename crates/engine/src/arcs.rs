//! The subscriptions, in one array that is split by variable and condition, so that an event wakes one slice.

use std::ops::Range;

use crate::store::{Event, EventKind, Interest};
use crate::{IntView, Store, Var};

/// The changes of a view that wake a propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trigger {
    /// It is fixed.
    Fixed,
    /// Its least value rises.
    Min,
    /// Its greatest value falls.
    Max,
    /// Either bound moves.
    Bounds,
    /// It loses any value.
    Domain,
}

/// The conditions of a variable, in the order of their slices. Each event's subscribers are neighbours.
const FIXED: usize = 0;
const MIN: usize = 1;
const BOUNDS: usize = 2;
const DOMAIN: usize = 3;
const MAX: usize = 4;
const CONDITIONS: usize = 5;

const ADVICE: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arc {
    pub(crate) propagator: u32,
    /// The abstract events that it raises, or `ADVICE` and an index.
    pub(crate) word: u32,
}

impl Arc {
    #[inline(always)]
    pub(crate) fn advice(self) -> Option<usize> {
        (self.word & ADVICE != 0).then_some((self.word & !ADVICE) as usize)
    }
}

/// An arc that has no place in the array yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Subscription {
    slice: u32,
    arc: Arc,
}

impl Subscription {
    pub(crate) fn new(store: &Store, propagator: u32, x: IntView, trigger: Trigger, word: u32) -> Self {
        let condition = match (trigger, x.is_negated()) {
            (Trigger::Min, false) | (Trigger::Max, true) => MIN,
            (Trigger::Min, true) | (Trigger::Max, false) => MAX,
            _ if store.is_boolean(x.var()) => BOUNDS,
            (Trigger::Fixed, _) => FIXED,
            (Trigger::Bounds, _) => BOUNDS,
            (Trigger::Domain, _) => DOMAIN,
        };
        Self { slice: (x.var().index() * CONDITIONS + condition) as u32, arc: Arc { propagator, word } }
    }

    pub(crate) fn advice(index: usize) -> u32 {
        assert!(index < ADVICE as usize, "the index of an advice has 31 bits");
        ADVICE | index as u32
    }

    pub(crate) fn var(self) -> Var {
        Var(self.slice / CONDITIONS as u32)
    }
}

#[derive(Default)]
pub(crate) struct Arcs {
    pub(crate) all: Vec<Arc>,
    pub(crate) vars: Vec<Var>,
    /// Where each slice starts, and where the last one ends.
    starts: Vec<u32>,
}

impl Arcs {
    /// Lays out the present arcs and `added`, less those whose propagator `keep` rejects.
    pub(crate) fn rebuild(&mut self, added: &[Subscription], store: &mut Store, keep: impl Fn(u32) -> bool) {
        let old = std::mem::take(self);
        let present = old.starts.windows(2).zip(0..).flat_map(|(ends, slice)| {
            old.all[ends[0] as usize..ends[1] as usize].iter().map(move |&arc| Subscription { slice, arc })
        });
        let kept = present.chain(added.iter().copied()).filter(|subscription| keep(subscription.arc.propagator));

        // A counting sort, which keeps the order of posting. While it fills, each start is one place ahead.
        let mut starts = vec![0_u32; store.var_count() * CONDITIONS + 2];
        kept.clone().for_each(|subscription| starts[subscription.slice as usize + 2] += 1);
        (1..starts.len()).for_each(|slice| starts[slice] += starts[slice - 1]);
        let count = starts[starts.len() - 1] as usize;
        (self.all, self.vars) = (vec![Arc::default(); count], vec![Var::ZERO; count]);
        kept.for_each(|subscription| {
            let place = &mut starts[subscription.slice as usize + 1];
            (self.all[*place as usize], self.vars[*place as usize]) = (subscription.arc, subscription.var());
            *place += 1;
        });
        starts.pop();
        self.starts = starts;
        self.declare_interest(store);
    }

    pub(crate) fn declare_interest(&self, store: &mut Store) {
        let by_kind = store.events.framework.subscribe_by_kind;
        for var in store.vars().take(self.starts.len() / CONDITIONS) {
            let fixed = !self.of_var(var).is_empty();
            let wakes =
                |kind| if by_kind { !self.woken_by(Event { var, kind, cause: 0 })[1].is_empty() } else { fixed };
            let queued = [EventKind::Min, EventKind::Max, EventKind::Removal].map(wakes);
            store.events.set_interest(var, Interest { queued, fixed });
        }
    }

    pub(crate) fn of_var(&self, var: Var) -> Range<usize> {
        let starts = self.starts.get(var.index() * CONDITIONS..=(var.index() + 1) * CONDITIONS);
        starts.map_or(0..0, |starts| starts[0] as usize..starts[CONDITIONS] as usize)
    }

    /// The arcs that `event` wakes. Only an instantiation by the upper bound needs the first range.
    #[inline(always)]
    pub(crate) fn woken_by(&self, event: Event) -> [Range<usize>; 2] {
        let starts = &self.starts[event.var.index() * CONDITIONS..][..=CONDITIONS];
        let slices = |first: usize, last: usize| starts[first] as usize..starts[last + 1] as usize;
        match event.kind {
            EventKind::Min => [0..0, slices(MIN, DOMAIN)],
            EventKind::Max => [0..0, slices(BOUNDS, MAX)],
            EventKind::Removal => [0..0, slices(DOMAIN, DOMAIN)],
            EventKind::FixedByMin => [0..0, slices(FIXED, DOMAIN)],
            EventKind::FixedByMax => [slices(FIXED, FIXED), slices(BOUNDS, MAX)],
            EventKind::FixedByBoth => [0..0, slices(FIXED, MAX)],
        }
    }
}
