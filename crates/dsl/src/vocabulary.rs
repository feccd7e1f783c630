//! The attributes, collections and iterators that a description may name.
//!
//! The grammar knows none of them, so a new one is a new entry here.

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
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct IteratorKind {
    /// Whether a step is a pass over the collection, rather than one item.
    pub(crate) sweeps: bool,
    /// Whether it repeats until the collection is empty.
    pub(crate) exhaustive: bool,
}

/// The names of one kind of thing, in the order that diagnostics list them.
#[derive(Clone, Debug)]
pub(crate) struct Table<T> {
    noun: &'static str,
    entries: Vec<(String, T)>,
}

impl<T: Copy> Table<T> {
    fn new(noun: &'static str) -> Self {
        Self { noun, entries: Vec::new() }
    }

    /// Adds a name, or gives it a new meaning.
    pub(crate) fn with(mut self, name: &str, meaning: T) -> Self {
        self.entries.retain(|entry| entry.0 != name);
        self.entries.push((name.to_owned(), meaning));
        self
    }

    pub(crate) fn get(&self, name: &Name) -> Result<T, Remark> {
        let entry = self.entries.iter().find(|entry| entry.0 == name.text);
        entry.map(|entry| entry.1).ok_or_else(|| unknown(self.noun, name, self.names_where(|_| true)))
    }

    pub(crate) fn names_where(&self, wanted: impl Fn(T) -> bool) -> Vec<&str> {
        self.entries.iter().filter(|entry| wanted(entry.1)).map(|entry| entry.0.as_str()).collect()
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
        let fixed = |kind| Attribute { kind, dynamic: false };
        let changing = Attribute { kind: ValueKind::Integer, dynamic: true };
        Self {
            // A bare `var` or `cstr` splits arcs by identity, and compares by name.
            attributes: Table::new("attribute")
                .with("var", fixed(ValueKind::Text))
                .with("var.name", fixed(ValueKind::Text))
                .with("var.card", changing)
                .with("cstr", fixed(ValueKind::Text))
                .with("cstr.name", fixed(ValueKind::Text))
                .with("cstr.arity", fixed(ValueKind::Integer))
                .with("prop", fixed(ValueKind::Opaque))
                .with("prop.arity", fixed(ValueKind::Integer))
                .with("prop.priority", fixed(ValueKind::Integer))
                .with("prop.prioDyn", changing),
            collections: Table::new("collection")
                .with("queue", CollectionKind { keys: KeyUse::Ignored, reversal: None, sweepable: true })
                .with("list", CollectionKind { keys: KeyUse::Static, reversal: Some("rev"), sweepable: true })
                .with("heap", CollectionKind { keys: KeyUse::Dynamic, reversal: Some("max"), sweepable: false }),
            iterators: Table::new("iterator")
                .with("one", IteratorKind { sweeps: false, exhaustive: false })
                .with("wone", IteratorKind { sweeps: false, exhaustive: true })
                .with("for", IteratorKind { sweeps: true, exhaustive: false })
                .with("wfor", IteratorKind { sweeps: true, exhaustive: true }),
        }
    }
}
