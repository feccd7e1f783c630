//! The top levels.

use std::collections::VecDeque;

/// A complete top level. Its items are numbered from 0 in their static order.
pub(super) trait Top: Default + Send + 'static {
    /// Whether the next item depends only on which ones wait, and an item may be inserted twice.
    const IS_A_SET: bool;

    fn insert(&mut self, place: u32);

    /// Takes out the next item. When there is none, it is ready for the next fixpoint.
    fn pop(&mut self) -> Option<u32>;
}

#[derive(Default)]
pub(super) struct Fifo(VecDeque<u32>);

impl Top for Fifo {
    const IS_A_SET: bool = false;

    #[inline(always)]
    fn insert(&mut self, place: u32) {
        self.0.push_back(place);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u32> {
        self.0.pop_front()
    }
}

/// A list of at most 64 items, under `wfor` if it `SWEEPS` and otherwise under `wone`.
#[derive(Default)]
pub(super) struct ShortList<const SWEEPS: bool> {
    waiting: u64,
    /// The places that the current pass has left behind.
    passed: u64,
}

impl<const SWEEPS: bool> Top for ShortList<SWEEPS> {
    const IS_A_SET: bool = !SWEEPS;

    #[inline(always)]
    fn insert(&mut self, place: u32) {
        self.waiting |= 1 << place;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u32> {
        if SWEEPS && self.waiting & !self.passed == 0 {
            self.passed = 0;
        }
        let ahead = if SWEEPS { self.waiting & !self.passed } else { self.waiting };
        if ahead == 0 {
            return None;
        }
        if SWEEPS {
            self.passed = ahead ^ (ahead - 1);
        }
        self.waiting = if SWEEPS { self.waiting & (!ahead | (ahead - 1)) } else { ahead & (ahead - 1) };
        Some(ahead.trailing_zeros())
    }
}
