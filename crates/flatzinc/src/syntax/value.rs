//! Values as the consumer sees them: names are resolved, and everything is borrowed from the reader.

use super::pool::{Node, Pool, Span};

/// The type of a variable, a parameter or an array's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Bool,
    Int,
    Float,
    IntSet,
    /// Never the type of a variable.
    FloatSet,
}

impl Type {
    /// The type as FlatZinc writes it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Int => "int",
            Self::Float => "float",
            Self::IntSet => "set of int",
            Self::FloatSet => "set of float",
        }
    }
}

/// A declared variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Var {
    pub(super) index: u32,
    pub(crate) ty: Type,
}

impl Var {
    pub(crate) fn new(index: u32, ty: Type) -> Self {
        Self { index, ty }
    }

    /// How many variables, of any type, were handed out before this one.
    pub(crate) fn index(self) -> usize {
        self.index as usize
    }
}

/// An argument, an element or a right-hand side.
///
/// A float may be written as an integer, and an empty set of floats as `{}`; these arrive as `Int` and `IntSet`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Value<'a> {
    Bool(bool),
    Int(i64),
    Float(f64),
    Var(Var),
    /// Inclusive ranges, ascending, with gaps between them. `i64::MIN` and `i64::MAX` stand for the infinities.
    IntSet(&'a [(i64, i64)]),
    /// Inclusive ranges, ascending and disjoint.
    FloatSet(&'a [(f64, f64)]),
    Array(List<'a>),
    String(&'a str),
    Annotation(Annotation<'a>),
}

impl<'a> Value<'a> {
    #[inline]
    pub(super) fn new(pool: &'a Pool<'a>, node: Node) -> Self {
        match node {
            Node::Bool(value) => Self::Bool(value),
            Node::Int(value) => Self::Int(value),
            Node::Float(value) => Self::Float(value),
            Node::Var(var) => Self::Var(var),
            Node::IntSet(span) => Self::IntSet(span.of(&pool.int_ranges)),
            Node::FloatSet(span) => Self::FloatSet(span.of(&pool.float_ranges)),
            Node::Array(span) => Self::Array(List::new(pool, span)),
            Node::String { word } => Self::String(&pool.words[word as usize]),
            Node::Annotation { word, args } => {
                Self::Annotation(Annotation { name: &pool.words[word as usize], args: List::new(pool, args) })
            }
        }
    }

    /// The type of a scalar or a set, constant or variable.
    pub(crate) fn ty(self) -> Option<Type> {
        match self {
            Self::Bool(_) => Some(Type::Bool),
            Self::Int(_) => Some(Type::Int),
            Self::Float(_) => Some(Type::Float),
            Self::Var(var) => Some(var.ty),
            Self::IntSet(_) => Some(Type::IntSet),
            Self::FloatSet(_) => Some(Type::FloatSet),
            Self::Array(_) | Self::String(_) | Self::Annotation(_) => None,
        }
    }

    /// Whether the value may stand where `ty` is declared.
    pub(crate) fn fits(self, ty: Type) -> bool {
        matches!((self, ty), (Self::Int(_), Type::Float) | (Self::IntSet([]), Type::FloatSet)) || self.ty() == Some(ty)
    }

    /// The kind of value, for a message such as "expected int, found ...".
    pub(crate) fn describe(self) -> String {
        match self {
            Self::Var(var) => format!("var {}", var.ty.name()),
            Self::Array(_) => "an array".to_owned(),
            Self::String(_) => "a string".to_owned(),
            _ => self.ty().map_or("an annotation", Type::name).to_owned(),
        }
    }
}

/// `name(args)`, or an atom, which has no arguments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Annotation<'a> {
    pub(crate) name: &'a str,
    pub(crate) args: List<'a>,
}

/// The elements of an array, or the arguments or annotations of an item.
#[derive(Clone, Copy, derive_more::Debug)]
#[debug("{:?}", self.iter().collect::<Vec<_>>())]
pub(crate) struct List<'a> {
    pool: &'a Pool<'a>,
    span: Span,
}

impl<'a> List<'a> {
    pub(super) fn new(pool: &'a Pool<'a>, span: Span) -> Self {
        Self { pool, span }
    }

    pub(crate) fn len(self) -> usize {
        self.span.len()
    }

    /// The element at `index`, from 0.
    pub(crate) fn get(self, index: usize) -> Option<Value<'a>> {
        self.span.of(&self.pool.nodes).get(index).map(|&node| Value::new(self.pool, node))
    }

    pub(crate) fn iter(self) -> impl ExactSizeIterator<Item = Value<'a>> + Clone {
        self.span.of(&self.pool.nodes).iter().map(move |&node| Value::new(self.pool, node))
    }

    /// The elements that are annotations.
    pub(crate) fn annotations(self) -> impl Iterator<Item = Annotation<'a>> {
        self.iter().filter_map(|value| if let Value::Annotation(annotation) = value { Some(annotation) } else { None })
    }
}
