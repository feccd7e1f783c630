//! Looking up the words of a structure once, however many collections it gives.

use super::Compiler;
use crate::machine::{Formula, NONE};
use crate::syntax::{Collection, Each, Key, Measure};
use crate::vocabulary::{Attribute, Discipline, IteratorKind, KeyUse};

/// A collection and its iterator.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) discipline: Discipline,
    pub(super) keys: KeyUse,
    pub(super) is_reversed: bool,
    pub(super) iterator: IteratorKind,
}

impl Shape {
    /// The home of the arcs that a description leaves out.
    pub(super) const LAST_QUEUE: Self = Self {
        discipline: Discipline::Queue,
        keys: KeyUse::Ignored,
        is_reversed: false,
        iterator: IteratorKind { sweeps: false, exhaustive: true, quota: None },
    };

    /// The list that holds a top level of this shape and the last queue. It is as complete as the top level.
    pub(super) fn around_top(self) -> Self {
        let iterator = IteratorKind { sweeps: true, exhaustive: self.iterator.exhaustive, quota: None };
        Self { discipline: Discipline::List, iterator, ..Self::LAST_QUEUE }
    }
}

/// One `each`.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) attribute: Attribute,
    pub(super) shape: Shape,
    pub(super) formula: u32,
}

impl Compiler<'_> {
    pub(super) fn shape(&self, collection: &Collection) -> Shape {
        let vocabulary = &self.description.language.vocabulary;
        let kind = vocabulary.collections.known(&collection.kind);
        Shape {
            discipline: kind.discipline,
            keys: kind.keys,
            is_reversed: collection.reversal.is_some(),
            iterator: vocabulary.iterators.known(&collection.iterator),
        }
    }

    pub(super) fn formula(&mut self, key: Option<&Key>) -> u32 {
        let Some(Key { aggregates, measure, .. }) = key else { return NONE };
        let property = match measure {
            Measure::Size => None,
            Measure::Attribute(name) => Some(self.description.language.vocabulary.attributes.known(name).property),
        };
        let property = property.map(|property| property.compared());
        self.machine.formulas.push(Formula { aggregates: aggregates.clone(), property });
        self.machine.formulas.len() as u32 - 1
    }

    /// The nested `each`, the outermost first.
    pub(super) fn levels(&mut self, each: &Each) -> Vec<Level> {
        let level = |each: &Each| Level {
            attribute: self.description.language.vocabulary.attributes.known(&each.attribute),
            shape: self.shape(&each.collection),
            formula: self.formula(each.key.as_ref()),
        };
        std::iter::successors(Some(each), |each| each.inner.as_deref()).map(level).collect()
    }
}
