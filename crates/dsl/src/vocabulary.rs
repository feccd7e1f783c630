//! The attributes, collections and iterators that a description may name.
//!
//! The grammar knows none of them, so a new one is a new entry here.

use indexmap::IndexMap;

use crate::diagnostic::Remark;
use crate::suggest::unknown;
use crate::syntax::Name;

/// What an attribute can be compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueKind {
    Integer,
    Text,
    /// Nothing: it only tells arcs apart.
    Opaque,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Attribute {
    pub(crate) kind: ValueKind,
    /// Whether its value changes during search.
    pub(crate) dynamic: bool,
    pub(crate) property: Property,
}

/// What an attribute reads of an arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Var,
    VarName,
    Cardinality,
    Constraint,
    ConstraintName,
    ConstraintArity,
    Propagator,
    Arity,
    Priority,
    DynamicPriority,
    /// A user's, by its number.
    Own(usize),
}

/// How a collection picks its next item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Discipline {
    Queue,
    List,
    Heap,
    /// A user's, by its number.
    Own(usize),
}

/// What a collection does with the keys of its items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyUse {
    Ignored,
    /// Sorts by them once, if there are any.
    Static,
    /// Needs them, and reads them during search.
    Dynamic,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CollectionKind {
    pub(crate) keys: KeyUse,
    /// The word that turns its order around.
    pub(crate) reversal: Option<&'static str>,
    /// Whether it can be gone through in one pass.
    pub(crate) sweepable: bool,
    pub(crate) discipline: Discipline,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct IteratorKind {
    /// Whether a step is a pass over the collection, rather than one item.
    pub(crate) sweeps: bool,
    /// Whether it repeats until the collection is empty.
    pub(crate) exhaustive: bool,
    /// The number of a user's iterator.
    pub(crate) quota: Option<usize>,
}

/// The names of one kind of thing, in the order that diagnostics list them.
#[derive(Clone, Debug)]
pub(crate) struct Table<T> {
    noun: &'static str,
    entries: IndexMap<String, T>,
}

impl<T: Copy> Table<T> {
    fn new(noun: &'static str) -> Self {
        Self { noun, entries: IndexMap::new() }
    }

    /// Adds a name, or gives it a new meaning.
    pub(crate) fn with(mut self, name: &str, meaning: T) -> Self {
        self.entries.shift_remove(name);
        self.entries.insert(name.to_owned(), meaning);
        self
    }

    pub(crate) fn get(&self, name: &Name) -> Result<T, Remark> {
        self.entries.get(&name.text).copied().ok_or_else(|| unknown(self.noun, name, self.names_where(|_| true)))
    }

    /// The meaning of a name that `resolve` has accepted.
    pub(crate) fn known(&self, name: &Name) -> T {
        self.get(name).expect("the description was resolved")
    }

    pub(crate) fn names_where(&self, wanted: impl Fn(T) -> bool) -> Vec<&str> {
        self.entries.iter().filter(|entry| wanted(*entry.1)).map(|entry| entry.0.as_str()).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    pub(crate) attributes: Table<Attribute>,
    pub(crate) collections: Table<CollectionKind>,
    pub(crate) iterators: Table<IteratorKind>,
}

impl Vocabulary {
    pub(crate) fn standard() -> Self {
        use ValueKind::{Integer, Opaque, Text};

        let fixed = |kind, property| Attribute { kind, dynamic: false, property };
        let changing = |property| Attribute { kind: Integer, dynamic: true, property };
        let collection =
            |discipline, keys, reversal, sweepable| CollectionKind { keys, reversal, sweepable, discipline };
        let iterator = |sweeps, exhaustive| IteratorKind { sweeps, exhaustive, quota: None };
        Self {
            // A bare `var` or `cstr` splits arcs by identity, and compares by name.
            attributes: Table::new("attribute")
                .with("var", fixed(Text, Property::Var))
                .with("var.name", fixed(Text, Property::VarName))
                .with("var.card", changing(Property::Cardinality))
                .with("cstr", fixed(Text, Property::Constraint))
                .with("cstr.name", fixed(Text, Property::ConstraintName))
                .with("cstr.arity", fixed(Integer, Property::ConstraintArity))
                .with("prop", fixed(Opaque, Property::Propagator))
                .with("prop.arity", fixed(Integer, Property::Arity))
                .with("prop.priority", fixed(Integer, Property::Priority))
                .with("prop.prioDyn", changing(Property::DynamicPriority)),
            collections: Table::new("collection")
                .with("queue", collection(Discipline::Queue, KeyUse::Ignored, None, true))
                .with("list", collection(Discipline::List, KeyUse::Static, Some("rev"), true))
                .with("heap", collection(Discipline::Heap, KeyUse::Dynamic, Some("max"), false)),
            iterators: Table::new("iterator")
                .with("one", iterator(false, false))
                .with("wone", iterator(false, true))
                .with("for", iterator(true, false))
                .with("wfor", iterator(true, true)),
        }
    }
}

impl Property {
    /// What it stands for in a comparison or a key.
    pub(crate) fn compared(self) -> Self {
        match self {
            Self::Var => Self::VarName,
            Self::Constraint => Self::ConstraintName,
            other => other,
        }
    }

    pub(crate) fn is_name(self) -> bool {
        matches!(self, Self::VarName | Self::ConstraintName)
    }
}
