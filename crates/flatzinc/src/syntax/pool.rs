//! Flat storage for values, used as a stack: what has a name stays, and the rest is dropped after its item.

use std::borrow::Cow;

use super::number::Number;
use super::ranges::RangeBuffer;
use super::value::Var;

/// A run of one of the pool's vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) start: u32,
    end: u32,
}

impl Span {
    pub(super) fn of<T>(self, all: &[T]) -> &[T] {
        &all[self.start as usize..self.end as usize]
    }

    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    fn append<T>(all: &mut Vec<T>, new: impl Iterator<Item = T>) -> Self {
        let start = all.len() as u32;
        all.extend(new);
        Self { start, end: all.len() as u32 }
    }
}

/// A stored value. [`Value`](super::Value) is its borrowed view.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Bool(bool),
    Int(i64),
    Float(f64),
    Var(Var),
    IntSet(Span),
    FloatSet(Span),
    Array(Span),
    String { word: u32 },
    Annotation { word: u32, args: Span },
}

impl From<Number> for Node {
    fn from(number: Number) -> Self {
        match number {
            Number::Int(value) => Self::Int(value),
            Number::Float(value) => Self::Float(value),
        }
    }
}

/// The lengths of the pool's vectors at some moment.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub(super) nodes: usize,
    int_ranges: usize,
    float_ranges: usize,
    words: usize,
}

#[derive(Default)]
pub(super) struct Pool<'s> {
    pub(super) nodes: Vec<Node>,
    pub(super) int_ranges: Vec<(i64, i64)>,
    pub(super) float_ranges: Vec<(f64, f64)>,
    pub(super) words: Vec<Cow<'s, str>>,
    /// What lies below stays until the end of the read.
    pub(super) kept: Mark,
    /// Elements of the lists still open. They wait here so that each list ends up contiguous in `nodes`.
    pub(super) open: Vec<Node>,
    pub(super) open_set: RangeBuffer,
}

impl<'s> Pool<'s> {
    /// Makes a list of the open elements from position `first` on.
    pub(super) fn close_list(&mut self, first: usize) -> Span {
        Span::append(&mut self.nodes, self.open.drain(first..))
    }

    pub(super) fn close_set(&mut self, force_floats: bool) -> Node {
        if self.open_set.normalize(force_floats) {
            Node::FloatSet(Span::append(&mut self.float_ranges, self.open_set.floats.drain(..)))
        } else {
            Node::IntSet(Span::append(&mut self.int_ranges, self.open_set.ints.drain(..)))
        }
    }

    /// The same bounds, read as floats.
    pub(super) fn float_set_from(&mut self, int_set: Span) -> Node {
        self.open_set.ints.extend_from_slice(int_set.of(&self.int_ranges));
        self.close_set(true)
    }

    pub(super) fn string(&mut self, text: Cow<'s, str>) -> Node {
        Node::String { word: self.word(text) }
    }

    pub(super) fn annotation(&mut self, name: Cow<'s, str>, args: Span) -> Node {
        Node::Annotation { word: self.word(name), args }
    }

    fn word(&mut self, text: Cow<'s, str>) -> u32 {
        self.words.push(text);
        self.words.len() as u32 - 1
    }

    pub(super) fn keep_all(&mut self) {
        self.kept = Mark {
            nodes: self.nodes.len(),
            int_ranges: self.int_ranges.len(),
            float_ranges: self.float_ranges.len(),
            words: self.words.len(),
        };
    }

    pub(super) fn drop_unkept(&mut self) {
        self.nodes.truncate(self.kept.nodes);
        self.int_ranges.truncate(self.kept.int_ranges);
        self.float_ranges.truncate(self.kept.float_ranges);
        self.words.truncate(self.kept.words);
    }
}
