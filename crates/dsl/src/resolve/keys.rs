//! Keys: each can be evaluated on its item, and those of one collection can be compared.

use super::Resolver;
use crate::diagnostic::Remark;
use crate::syntax::{Aggregate, Collection, Each, Element, Key, Measure, Span};
use crate::vocabulary::{Attribute, CollectionKind, KeyUse, ValueKind};

pub(super) struct KeyType {
    kind: ValueKind,
    dynamic: bool,
}

/// An item, as the collection that ranks it sees it.
pub(super) struct Item<'a> {
    span: Span,
    key: Option<&'a Key>,
    /// The number of collections down to its arcs.
    height: usize,
    /// The attribute that is the same for all its arcs, and for all time.
    constant: Option<&'a str>,
    /// Whether its key also ranks its own arcs, and so is of use whatever the parent.
    ranks_own_arcs: bool,
}

impl<'a> Item<'a> {
    pub(super) fn listed(element: &'a Element) -> Self {
        Self {
            span: element.span(),
            key: element.key(),
            height: element.height(),
            constant: None,
            ranks_own_arcs: false,
        }
    }

    pub(super) fn split(each: &'a Each, kind: CollectionKind) -> Result<Self, Remark> {
        let name = &each.collection.kind;
        let ranks_own_arcs = each.inner.is_none() && kind.keys == KeyUse::Dynamic;
        if ranks_own_arcs && !matches!(each.key, Some(Key { measure: Measure::Attribute(_), .. })) {
            return Err(Remark::new(name.span, format!("this `{}` needs an attribute to rank its arcs", name.text))
                .help("add a key after it, such as `key min.var.card`"));
        }
        let constant = Some(each.attribute.text.as_str());
        Ok(Self { span: name.span, key: each.key.as_ref(), height: each.height(), constant, ranks_own_arcs })
    }

    fn is_ranked_by_constant(&self) -> bool {
        matches!(self.key, Some(Key { measure: Measure::Attribute(name), .. }) if self.constant == Some(&name.text))
    }
}

impl Resolver<'_> {
    pub(super) fn ranking(&mut self, parent: &Collection, items: &[Item<'_>]) -> Result<(), Remark> {
        let key_use = self.vocabulary.collections.get(&parent.kind)?.keys;
        let parent = &parent.kind.text;
        let needs_keys = match key_use {
            KeyUse::Ignored => false,
            KeyUse::Static => items.iter().any(|item| item.key.is_some()),
            KeyUse::Dynamic => true,
        };
        let mut shared_kind = None;
        for item in items {
            let Some(key) = item.key else {
                if needs_keys {
                    return Err(Remark::new(item.span, format!("the enclosing `{parent}` needs a key for this item"))
                        .help(format!("add one after it, such as `key {}prop.arity`", "any.".repeat(item.height))));
                }
                continue;
            };
            let value = self.key(key, item.height)?;
            if needs_keys && *shared_kind.get_or_insert(value.kind) != value.kind {
                return Err(Remark::new(key.span, "this key cannot be compared with the keys before it"));
            }
            let complaint = match key_use {
                _ if item.ranks_own_arcs => continue,
                KeyUse::Ignored => "ignores this key",
                KeyUse::Static if value.dynamic && !item.is_ranked_by_constant() => {
                    "is sorted once, but this key changes during search"
                }
                _ => continue,
            };
            let warning = Remark::new(key.span, format!("the enclosing `{parent}` {complaint}"));
            self.warnings.push(warning.help("a `heap` ranks its items as their keys change"));
        }
        Ok(())
    }

    /// The type of `key` on an item that is `height` collections above its arcs.
    pub(super) fn key(&self, key: &Key, height: usize) -> Result<KeyType, Remark> {
        let (value, levels) = match &key.measure {
            Measure::Size => (KeyType { kind: ValueKind::Integer, dynamic: true }, key.aggregates.len() + 1),
            Measure::Attribute(name) => {
                let Attribute { kind, dynamic, .. } = self.vocabulary.attributes.get(name)?;
                (KeyType { kind, dynamic }, key.aggregates.len())
            }
        };
        if levels > height {
            return Err(Remark::new(key.span, "this key goes below the arcs").help(format!(
                "`any`, `min`, `max`, `sum` and `size` each take one level of collections, and this item has {height}"
            )));
        }
        if value.kind != ValueKind::Integer && key.aggregates.contains(&Aggregate::Sum) {
            return Err(Remark::new(key.span, "`sum` needs an attribute that is an integer"));
        }
        Ok(value)
    }
}
