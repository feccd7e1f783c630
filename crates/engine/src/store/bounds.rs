//! The flat array of bounds, and its undo.

use crate::var::Side;

struct Saved {
    side: Side,
    saved_at: u32,
    min: i64,
}

/// The least value of each side, now and at the root.
#[derive(Default)]
pub(super) struct Bounds {
    current: Vec<i64>,
    root: Vec<i64>,
    saved_at: Vec<u32>,
    undo: Vec<Saved>,
    level_starts: Vec<usize>,
}

impl Bounds {
    pub(super) fn add_var(&mut self, min: i64, max: i64) {
        self.current.extend([min, -max]);
        self.root.extend([min, -max]);
        self.saved_at.extend([0, 0]);
    }

    #[inline(always)]
    pub(super) fn get(&self, side: Side) -> i64 {
        self.current[side.index()]
    }

    #[inline]
    pub(super) fn root(&self, side: Side) -> i64 {
        self.root[side.index()]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, side: Side, min: i64) {
        let level = self.level_starts.len() as u32;
        let (current, saved_at) = (&mut self.current[side.index()], &mut self.saved_at[side.index()]);
        if *saved_at != level {
            self.undo.push(Saved { side, saved_at: *saved_at, min: *current });
            *saved_at = level;
        } else if level == 0 {
            self.root[side.index()] = min;
        }
        *current = min;
    }

    /// Raises a side of a 0/1 variable. Nothing is saved: the literal's own undo calls `unset_boolean`.
    #[inline(always)]
    pub(super) fn set_boolean(&mut self, side: Side) {
        self.current[side.index()] += 1;
        if self.level_starts.is_empty() {
            self.root[side.index()] += 1;
        }
    }

    #[inline(always)]
    pub(super) fn unset_boolean(&mut self, side: Side) {
        self.current[side.index()] -= 1;
    }

    pub(super) fn push_level(&mut self) {
        self.level_starts.push(self.undo.len());
    }

    pub(super) fn backtrack_to(&mut self, level: usize) {
        let start = self.level_starts[level];
        for saved in self.undo[start..].iter().rev() {
            self.current[saved.side.index()] = saved.min;
            self.saved_at[saved.side.index()] = saved.saved_at;
        }
        self.undo.truncate(start);
        self.level_starts.truncate(level);
    }
}
