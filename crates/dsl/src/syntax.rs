//! The syntax tree. It holds names as written; `resolve` checks that each one means something.

/// A line ends with either of these, or with the two in this order.
pub(crate) const LINE_ENDS: [char; 2] = ['\r', '\n'];

/// A range of bytes in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

/// A word, a dotted path such as `var.card`, or a quoted name without its quotes.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    /// An arc belongs to the first group that accepts it.
    pub(crate) groups: Vec<Group>,
    pub(crate) top: Structure,
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) name: Name,
    pub(crate) predicate: Predicate,
}

#[derive(Clone, Debug)]
pub(crate) enum Predicate {
    True,
    /// The arcs of these variables, arrays or constraints of the model.
    In(Vec<Name>),
    Compare {
        attribute: Name,
        operator: Comparison,
        value: Literal,
        value_span: Span,
    },
    Not(Box<Predicate>),
    And(Vec<Predicate>),
    Or(Vec<Predicate>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Integer(i64),
    Text(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Structure {
    pub(crate) collection: Collection,
    pub(crate) contents: Contents,
    /// Ranks this structure within its parent.
    pub(crate) key: Option<Key>,
}

#[derive(Clone, Debug)]
pub(crate) enum Contents {
    /// In extension: `list(wone) of { A, B }`.
    Listed(Vec<Element>),
    /// In intension: `A as list(wone) of { each ... }`.
    Split { group: Name, each: Box<Each> },
}

#[derive(Clone, Debug)]
pub(crate) enum Element {
    /// The arcs of a group, each an item of the enclosing collection.
    Group {
        name: Name,
        key: Option<Key>,
    },
    Structure(Box<Structure>),
}

/// One collection for each value of an attribute.
#[derive(Clone, Debug)]
pub(crate) struct Each {
    pub(crate) attribute: Name,
    pub(crate) collection: Collection,
    /// How each collection is split further. Without it, the collection holds arcs.
    pub(crate) inner: Option<Box<Each>>,
    /// Ranks each collection within its parent. In a heap that holds arcs, its attribute also ranks those.
    pub(crate) key: Option<Key>,
}

/// `rev list(wfor)`.
#[derive(Clone, Debug)]
pub(crate) struct Collection {
    pub(crate) reversal: Option<Name>,
    pub(crate) kind: Name,
    pub(crate) iterator: Name,
}

/// `any.min.var.card`. Each aggregate goes down one level; where they run out above the arcs, `any` is meant.
#[derive(Clone, Debug)]
pub(crate) struct Key {
    pub(crate) aggregates: Vec<Aggregate>,
    pub(crate) measure: Measure,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Any,
    Min,
    Max,
    Sum,
}

#[derive(Clone, Debug)]
pub(crate) enum Measure {
    /// The number of items in a collection.
    Size,
    Attribute(Name),
}

impl Structure {
    /// The number of collections on the longest way down to an arc, this one included.
    pub(crate) fn height(&self) -> usize {
        1 + match &self.contents {
            Contents::Listed(elements) => elements.iter().map(Element::height).max().unwrap_or(0),
            Contents::Split { each, .. } => each.height(),
        }
    }
}

impl Element {
    pub(crate) fn height(&self) -> usize {
        match self {
            Self::Group { .. } => 0,
            Self::Structure(structure) => structure.height(),
        }
    }

    pub(crate) fn key(&self) -> Option<&Key> {
        match self {
            Self::Group { key, .. } => key.as_ref(),
            Self::Structure(structure) => structure.key.as_ref(),
        }
    }

    /// The place that a diagnostic about the whole element points to.
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Group { name, .. } => name.span,
            Self::Structure(structure) => structure.collection.kind.span,
        }
    }
}

impl Each {
    pub(crate) fn height(&self) -> usize {
        1 + self.inner.as_deref().map_or(0, Self::height)
    }
}
