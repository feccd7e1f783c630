//! The fuzzer's input as a source of choices.

use conche::{BuiltIn, CutKinds};

/// Once the bytes run out, every choice is the first.
pub(super) struct Choices<'a> {
    bytes: std::slice::Iter<'a, u8>,
    /// The last bytes choose the relaxation and a technique, so that a mutation can switch one on and leave the model as it is.
    tail: [u8; 3],
}

impl<'a> Choices<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        let (bytes, tail) = bytes.split_last_chunk().unwrap_or((bytes, &[0; 3]));
        Self { bytes: bytes.iter(), tail: *tail }
    }

    /// Whether the case is an integer program.
    pub(super) fn wants_program(&self) -> bool {
        self.tail[0] % 3 == 2
    }

    /// Whether the case is one on decimals.
    pub(super) fn wants_decimals(&self) -> bool {
        self.tail[0] % 6 == 4
    }

    /// Whether it is one on routes.
    pub(super) fn wants_routes(&self) -> bool {
        self.tail[0] >= 192 && self.tail[0] % 2 == 1
    }

    /// Whether it is one on the planner's words.
    pub(super) fn wants_plant(&self) -> bool {
        (144..192).contains(&self.tail[0])
    }

    /// Whether it is one on gates, which presolve rewrites.
    pub(super) fn wants_logic(&self) -> bool {
        self.tail[0] >= 96 && self.tail[0].is_multiple_of(6)
    }

    /// The cuts with which the relaxation is forced on, if it is: one kind, or all.
    pub(super) fn forced_cuts(&self) -> Option<CutKinds> {
        let kind = CutKinds::NAMED.get(usize::from(self.tail[2] % 10)).map_or(CutKinds::ALL, |named| named.1);
        (self.wants_program() || self.tail[1] % 2 == 1).then_some(kind)
    }

    /// The technique that gets the first turn, if one does.
    pub(super) fn favorite(&self) -> BuiltIn {
        BuiltIn::ALL[usize::from(self.tail[1] / 2) % BuiltIn::ALL.len()]
    }

    pub(super) fn below(&mut self, count: usize) -> usize {
        usize::from(self.bytes.next().copied().unwrap_or(0)) % count
    }

    pub(super) fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub(super) fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}
