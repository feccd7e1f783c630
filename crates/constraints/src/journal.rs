//! Notes for explanations that need more than the one word of a payload.

use conche_engine::{Change, Context, Setup};
use conche_trail::Rev;

/// A stack of notes that backtracking shortens. A change's payload is the place of its note.
pub(crate) struct Journal<T> {
    notes: Vec<T>,
    len: Rev<usize>,
}

impl<T: Copy> Journal<T> {
    pub(crate) fn new() -> Self {
        Self { notes: Vec::new(), len: Rev::default() }
    }

    pub(crate) fn setup(&mut self, cx: &mut Setup<'_>) {
        self.len = cx.trail_mut().cell(0);
    }

    /// Keeps `note`, and returns the payload that finds it.
    #[inline]
    pub(crate) fn note(&mut self, cx: &mut Context<'_>, note: T) -> usize {
        // A change at the root is never explained, so its note need not last.
        let place = cx.get(self.len);
        if cx.level() > 0 {
            cx.set(self.len, place + 1);
        }
        self.notes.truncate(place);
        self.notes.push(note);
        place
    }

    pub(crate) fn read(&self, change: Change) -> T {
        self.notes[change.payload()]
    }
}
