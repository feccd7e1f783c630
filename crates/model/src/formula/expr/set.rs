//! Sets as the arguments of constraints.

use conche_domain::{IntSet, MAX_VALUE};

use crate::{BadArgument, SetVar};

/// The most elements that a set variable may choose from, and that a constant in a constraint on sets may have.
pub const MAX_SET_SIZE: u64 = 1 << 20;

/// A set variable or a constant set. Constraints take anything that converts to one.
#[derive(Clone, Debug)]
pub struct SetTerm(pub(crate) Term);

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Var(SetVar),
    Constant(IntSet),
}

impl SetTerm {
    /// The variable that it is, unless it is a constant.
    pub fn var(&self) -> Option<SetVar> {
        if let Term::Var(var) = self.0 { Some(var) } else { None }
    }

    /// The constant that it is, unless it is a variable.
    pub fn constant(&self) -> Option<&IntSet> {
        if let Term::Constant(elements) = &self.0 { Some(elements) } else { None }
    }
}

impl From<SetVar> for SetTerm {
    fn from(var: SetVar) -> Self {
        Self(Term::Var(var))
    }
}

impl From<&SetVar> for SetTerm {
    fn from(var: &SetVar) -> Self {
        (*var).into()
    }
}

impl<T: Into<IntSet>> From<T> for SetTerm {
    fn from(elements: T) -> Self {
        Self(Term::Constant(elements.into()))
    }
}

/// Why `elements` cannot be spelled out one by one, if so.
pub(crate) fn refusal(elements: &IntSet) -> Option<BadArgument> {
    if elements.size() > MAX_SET_SIZE {
        return Some(BadArgument::SetTooLarge(MAX_SET_SIZE));
    }
    let is_too_far = elements.bounds().is_some_and(|(min, max)| min < -MAX_VALUE || max > MAX_VALUE);
    is_too_far.then_some(BadArgument::ElementOutOfRange)
}
