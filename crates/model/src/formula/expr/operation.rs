//! The parts of an expression that are not linear.
//!
//! Cloning an expression shares its operations, and two are equal only if they are shared. Dropping and flattening one
//! recurse, so one that would be too deep is never built: an error takes its place.

use std::hash::{Hash, Hasher};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::formula::Measure;
use crate::{Calendar, Expr, Extreme, Fault, Function, Kind, Setups};

/// How deep operations, and the constraints within them, may nest.
const MAX_DEPTH: usize = 200;

#[derive(Debug)]
pub(crate) enum Operator {
    /// A product, a quotient or a remainder of two arguments.
    Function(Function),
    Abs,
    Extremum(Extreme),
    /// The first argument is an index into the others.
    Element,
    /// 1 if the constraint holds, and else 0. It has no arguments.
    Truth(Kind),
    /// Some number above the distance between any two arguments, for a form to which it does not matter which.
    Span,
    /// The number of one node of some routes. It has no arguments.
    Measure(Arc<Measure>, usize),
    /// The time from the first argument until the second, which is work, is done.
    Elapsed(Calendar),
    /// The sum of the setups between neighbours. Each task has three arguments: its start, duration and presence.
    TotalSetup(Arc<Setups>),
    Invalid(Fault),
}

/// An operator with its arguments.
#[derive(Debug)]
pub(crate) struct Operation {
    pub(crate) operator: Operator,
    pub(crate) args: Vec<Expr>,
    depth: usize,
}

fn depth(expr: &Expr) -> usize {
    expr.operations().iter().map(|term| term.1.depth).max().unwrap_or(0)
}

impl Operation {
    pub(super) fn new(operator: Operator, args: Vec<Expr>) -> Self {
        let mut deepest = args.iter().map(depth).max().unwrap_or(0);
        if let Operator::Truth(kind) = &operator {
            kind.walk(|part| part.own_exprs(|expr| deepest = deepest.max(depth(expr))));
            deepest += kind.depth();
        }
        Self { operator, args, depth: deepest + 1 }.unless_too_deep()
    }

    pub(super) fn push(&mut self, arg: Expr) {
        self.depth = self.depth.max(depth(&arg) + 1);
        self.args.push(arg);
        if self.depth > MAX_DEPTH {
            *self = Self::too_deep();
        }
    }

    fn unless_too_deep(self) -> Self {
        if self.depth > MAX_DEPTH { Self::too_deep() } else { self }
    }

    fn too_deep() -> Self {
        Self { operator: Operator::Invalid(Fault::TooDeep(MAX_DEPTH)), args: Vec::new(), depth: 1 }
    }
}

impl PartialEq for Operation {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Operation {}

impl Hash for Operation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

// Nothing changes a shared operation, and the closures of a custom constraint within it are `Sync`.
impl UnwindSafe for Operation {}
impl RefUnwindSafe for Operation {}
