//! What both forms do with an item once it is parsed: check it, record its name and hand it to the consumer.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::cursor::{Halt, Parse, invalid, quoted};
use super::item::{Constraint, Declaration, Goal, Item, OutputItem, Solve};
use super::pool::{Node, Pool, Span};
use super::value::{List, Type, Value, Var};

type Consumer<'c> = &'c mut dyn FnMut(usize, Item<'_>) -> ControlFlow<()>;

/// Where a value stands, which decides what an undeclared name means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    /// It is an error.
    Model,
    /// It is an atom.
    Annotation,
}

/// A [`Declaration`] while it is being read.
#[derive(Default)]
pub(super) struct Header<'s> {
    pub(super) offset: usize,
    pub(super) name: Cow<'s, str>,
    pub(super) domain: Option<Node>,
    pub(super) introduced: bool,
    pub(super) defined: bool,
    pub(super) annotations: Span,
}

impl Header<'_> {
    fn view<'a>(&'a self, pool: &'a Pool<'a>) -> Declaration<'a> {
        Declaration {
            name: &self.name,
            domain: self.domain.map(|domain| Value::new(pool, domain)),
            introduced: self.introduced,
            defined: self.defined,
            annotations: List::new(pool, self.annotations),
        }
    }
}

pub(super) struct Emitter<'s, 'c> {
    pub(super) pool: Pool<'s>,
    names: FxHashMap<Cow<'s, str>, Node>,
    variable_count: u32,
    consumer: Consumer<'c>,
}

impl<'s, 'c> Emitter<'s, 'c> {
    pub(super) fn new(consumer: Consumer<'c>) -> Self {
        Self { pool: Pool::default(), names: FxHashMap::default(), variable_count: 0, consumer }
    }

    #[inline]
    pub(super) fn lookup(&self, name: &str) -> Option<Node> {
        self.names.get(name).copied()
    }

    #[inline]
    pub(super) fn resolve(&self, offset: usize, name: &str) -> Parse<Node> {
        self.lookup(name).map_or_else(|| invalid(offset, format!("{} is not declared", quoted(name))), Ok)
    }

    /// Inside an annotation, a name that is not declared is an atom.
    pub(super) fn resolve_or_atom(&mut self, name: Cow<'s, str>) -> Node {
        self.lookup(&name).unwrap_or_else(|| self.pool.annotation(name, Span::default()))
    }

    /// Checks that `node` may be the value, or an element, of a name declared with type `ty`.
    pub(super) fn check_type(&self, header: &Header<'_>, node: Node, ty: Type, may_vary: bool) -> Parse<()> {
        let value = Value::new(&self.pool, node);
        if value.fits(ty) && (may_vary || !matches!(node, Node::Var(_))) {
            return Ok(());
        }
        invalid(
            header.offset,
            format!("expected {} in {}, found {}", ty.name(), quoted(&header.name), value.describe()),
        )
    }

    pub(super) fn variable(&mut self, mut header: Header<'s>, ty: Type, value: Option<Node>) -> Parse<Node> {
        match (ty, header.domain) {
            (Type::FloatSet, _) => return invalid(header.offset, "a variable cannot be a set of floats"),
            (Type::Float, Some(Node::IntSet(span))) => header.domain = Some(self.pool.float_set_from(span)),
            (Type::Bool | Type::Int | Type::IntSet, Some(Node::FloatSet(_))) => {
                return invalid(header.offset, format!("the domain of a var {} cannot hold floats", ty.name()));
            }
            _ => {}
        }
        if let Some(value) = value {
            self.check_type(&header, value, ty, true)?;
        }
        let var = Var { index: self.variable_count, ty };
        self.variable_count += 1;
        self.bind(&header, Node::Var(var))?;
        let item = Item::Variable(header.view(&self.pool), var, value.map(|value| Value::new(&self.pool, value)));
        emit(self.consumer, header.offset, item)?;
        Ok(Node::Var(var))
    }

    /// Declares a parameter or an array.
    pub(super) fn named_value(&mut self, header: Header<'s>, node: Node) -> Parse<Node> {
        self.bind(&header, node)?;
        self.pool.keep_all();
        let item = match Value::new(&self.pool, node) {
            Value::Array(elements) => Item::Array(header.view(&self.pool), elements),
            value => Item::Parameter(header.view(&self.pool), value),
        };
        emit(self.consumer, header.offset, item)?;
        Ok(node)
    }

    fn bind(&mut self, header: &Header<'s>, node: Node) -> Parse<()> {
        let Entry::Vacant(entry) = self.names.entry(header.name.clone()) else {
            return invalid(header.offset, format!("{} is declared twice", quoted(&header.name)));
        };
        entry.insert(node);
        Ok(())
    }

    pub(super) fn constraint(&mut self, offset: usize, name: &str, args: Span, annotations: Span) -> Parse<()> {
        let (args, annotations) = (List::new(&self.pool, args), List::new(&self.pool, annotations));
        emit(self.consumer, offset, Item::Constraint(Constraint { name, args, annotations }))
    }

    /// Marks a name for output. An array without `index_sets` is indexed from 1.
    pub(super) fn output(&mut self, offset: usize, name: &str, node: Node, index_sets: Option<Span>) -> Parse<()> {
        let value = Value::new(&self.pool, node);
        let dimensions = match (value, index_sets) {
            (Value::Array(array), _) if array.iter().any(|element| element.ty().is_none()) => None,
            (Value::Array(array), Some(sets)) => dimensions(List::new(&self.pool, sets), array.len()),
            (Value::Array(array), None) => Some(vec![(1, array.len() as i64)]),
            (_, None) if value.ty().is_some() => Some(Vec::new()),
            _ => None,
        };
        let Some(dimensions) = &dimensions else {
            let fault = if index_sets.is_some() { "does not fit its index sets" } else { "cannot be printed" };
            return invalid(offset, format!("the output {} {fault}", quoted(name)));
        };
        emit(self.consumer, offset, Item::Output(OutputItem { name, value, dimensions }))
    }

    pub(super) fn solve(&mut self, offset: usize, goal: Goal<Node>, annotations: Span) -> Parse<()> {
        let objective = |node| match Value::new(&self.pool, node) {
            value if matches!(value.ty(), Some(Type::Int | Type::Float)) => Ok(value),
            value => invalid(offset, format!("expected an int or float objective, found {}", value.describe())),
        };
        let goal = match goal {
            Goal::Satisfy => Goal::Satisfy,
            Goal::Minimize(node) => Goal::Minimize(objective(node)?),
            Goal::Maximize(node) => Goal::Maximize(objective(node)?),
        };
        emit(self.consumer, offset, Item::Solve(Solve { goal, annotations: List::new(&self.pool, annotations) }))
    }
}

fn emit(consumer: Consumer<'_>, offset: usize, item: Item<'_>) -> Parse<()> {
    if consumer(offset, item).is_continue() { Ok(()) } else { Err(Box::new(Halt::Aborted)) }
}

/// The bounds of `index_sets`, if they are ranges that together index `length` elements.
fn dimensions(index_sets: List<'_>, length: usize) -> Option<Vec<(i64, i64)>> {
    let bounds = |set| match set {
        Value::IntSet([]) => Some((1, 0)),
        Value::IntSet(&[range]) => Some(range),
        _ => None,
    };
    let ranges: Vec<_> = index_sets.iter().map(bounds).collect::<Option<_>>()?;
    let size = ranges.iter().map(|&(low, high)| i128::from(high) - i128::from(low) + 1).fold(1, i128::saturating_mul);
    (!ranges.is_empty() && size == length as i128).then_some(ranges)
}
