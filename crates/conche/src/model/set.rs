//! Set variables: declaring them, and comparing them.

use std::sync::Arc;

use conche_constraints::set::{self, SetView};
use conche_engine::{IntView, Poster};

use super::constraint::Kind;
use super::variables::Role;
use crate::error::Fault;
use crate::{Constraint, Error, Expr, IntSet, IntVar, MAX_VALUE, Model};

/// The most elements that a set variable may choose from, and that a constant in a constraint on sets may have.
pub const MAX_SET_SIZE: u64 = 1 << 20;
/// Each possible element is a variable, so a few short declarations could otherwise fill the memory.
const MAX_TOTAL_SIZE: u64 = 1 << 22;

/// A variable whose value is a set of integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SetVar {
    /// The Booleans of its elements are the variables that follow this one.
    pub(crate) size: IntVar,
    pub(crate) capacity: u32,
}

impl SetVar {
    /// Its number of elements.
    pub fn size(self) -> IntVar {
        self.size
    }

    /// The 0/1 variable of each element of its envelope, ascending.
    pub(crate) fn members(self) -> impl Iterator<Item = IntVar> + Clone {
        (1..=self.capacity).map(move |offset| IntVar { index: self.size.index + offset, ..self.size })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct DeclaredSet {
    pub(crate) var: SetVar,
    pub(crate) name: String,
    pub(crate) envelope: IntSet,
}

/// A set variable or a constant set. Constraints take anything that converts to one.
#[derive(Clone, Debug)]
pub struct SetTerm(pub(crate) Term);

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Var(SetVar),
    Constant(IntSet),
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

type Post = dyn Fn(&mut Poster<'_>, &[SetView], &[IntView], bool) -> Result<(), Fault> + Send + Sync;

#[derive(Clone)]
pub(crate) struct SetConstraint {
    pub(crate) name: &'static str,
    pub(crate) sets: Vec<SetTerm>,
    pub(crate) ints: Vec<Expr>,
    /// Posts that it is true, or that it is false.
    pub(crate) post: Arc<Post>,
}

impl SetConstraint {
    pub(crate) fn vars(&self) -> impl Iterator<Item = IntVar> {
        let sets = self.sets.iter().filter_map(|set| if let Term::Var(var) = set.0 { Some(var) } else { None });
        sets.flat_map(|set| set.members().chain([set.size])).chain(self.ints.iter().flat_map(Expr::vars))
    }
}

impl std::fmt::Debug for SetConstraint {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple(self.name).field(&self.sets).field(&self.ints).finish()
    }
}

/// Why `elements` cannot be spelled out one by one, if so.
fn refusal(elements: &IntSet) -> Option<String> {
    if elements.size() > MAX_SET_SIZE {
        return Some(format!("a set may have at most {MAX_SET_SIZE} possible elements"));
    }
    let is_too_far = elements.bounds().is_some_and(|(min, max)| min < -MAX_VALUE || max > MAX_VALUE);
    is_too_far.then(|| format!("the elements of a set must lie within ±{MAX_VALUE}"))
}

impl Constraint {
    pub(crate) fn on_sets(
        name: &'static str,
        sets: Vec<SetTerm>,
        ints: Vec<Expr>,
        post: impl Fn(&mut Poster<'_>, &[SetView], &[IntView], bool) -> Result<(), Fault> + Send + Sync + 'static,
    ) -> Self {
        match sets.iter().find_map(|set| if let Term::Constant(elements) = &set.0 { refusal(elements) } else { None }) {
            Some(cause) => Self::invalid(cause),
            None => Self(Kind::Set(Box::new(SetConstraint { name, sets, ints, post: Arc::new(post) }))),
        }
    }
}

impl Model {
    /// Makes a variable that may be any subset of `envelope`, which has at most [`MAX_SET_SIZE`] elements.
    pub fn set(&mut self, name: &str, envelope: impl Into<IntSet>) -> SetVar {
        let mut envelope = envelope.into();
        let total = self.variables.set_elements.saturating_add(envelope.size());
        let too_many = || format!("the sets of a model may have {MAX_TOTAL_SIZE} possible elements in all");
        if let Some(cause) = refusal(&envelope).or((total > MAX_TOTAL_SIZE).then(too_many)) {
            self.error.get_or_insert(Error::Model(format!("variable {name}: {cause}")));
            envelope = IntSet::from([]);
        }
        let mut part =
            |label: String, max| self.declare_as(if name.is_empty() { "" } else { &label }, (0, max), Role::Set);
        let var = SetVar { size: part(format!("|{name}|"), envelope.size() as i64), capacity: envelope.size() as u32 };
        envelope.iter().for_each(|element| _ = part(format!("({element} in {name})"), 1));
        let variables = Arc::make_mut(&mut self.variables);
        variables.set_elements += envelope.size();
        variables.arrays.push((name.to_owned(), var.members().chain([var.size]).collect()));
        variables.sets.push(DeclaredSet { var, name: name.to_owned(), envelope });
        var
    }

    /// Makes an array of set variables, named as in [`ints`](Self::ints).
    pub fn sets(&mut self, name: &str, count: usize, envelope: impl Into<IntSet>) -> Vec<SetVar> {
        let envelope = envelope.into();
        let sets: Vec<SetVar> =
            (0..count).map(|index| self.set(&format!("{name}[{index}]"), envelope.clone())).collect();
        self.name_array(name, sets.iter().copied());
        sets
    }
}

type Relation = fn(&mut Poster<'_>, &SetView, &SetView);

fn relation(name: &'static str, a: impl Into<SetTerm>, b: impl Into<SetTerm>, ways: [Relation; 2]) -> Constraint {
    Constraint::on_sets(name, vec![a.into(), b.into()], Vec::new(), move |poster, s, _, is_true| {
        ways[usize::from(!is_true)](poster, &s[0], &s[1]);
        Ok(())
    })
}

macro_rules! comparisons {
    ($($operand:ty => $receiver:ty),*) => {$(
        impl $operand {
            /// The constraint that `element` is in it.
            pub fn contains(self: $receiver, element: impl Into<Expr>) -> Constraint {
                Constraint::on_sets("contains", vec![self.into()], vec![element.into()], |poster, s, x, is_true| {
                    (if is_true { set::contains } else { set::excludes })(poster, &s[0], x[0]);
                    Ok(())
                })
            }

            /// The constraint `self = other`.
            pub fn eq(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                relation("set_eq", self, other, [set::equal, set::differs])
            }

            /// The constraint `self != other`.
            pub fn ne(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                !self.eq(other)
            }

            /// The constraint `self ⊆ other`.
            pub fn is_subset(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                relation("is_subset", self, other, [set::subset, set::not_subset])
            }

            /// The constraint `self ⊇ other`.
            pub fn is_superset(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                other.into().is_subset(self)
            }

            /// The constraint that the two have no element in common.
            pub fn is_disjoint(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                self.shares_at_most(other, 0)
            }

            /// The constraint that the two have at most `limit` elements in common.
            pub fn shares_at_most(self: $receiver, other: impl Into<SetTerm>, limit: usize) -> Constraint {
                let sets = vec![self.into(), other.into()];
                Constraint::on_sets("shares_at_most", sets, Vec::new(), move |poster, s, _, is_true| {
                    (if is_true { set::share_at_most } else { set::share_more_than })(poster, &s[0], &s[1], limit);
                    Ok(())
                })
            }

            /// The constraint that its ascending list of elements comes before that of `other` in a dictionary:
            /// `{} < {1} < {1, 2} < {1, 3} < {2}`.
            pub fn lt(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                relation("set_lt", self, other, [set::less, |poster, a, b| set::less_eq(poster, b, a)])
            }

            /// The constraint `self <= other`, in the order of [`lt`](Self::lt).
            pub fn le(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                !other.into().lt(self)
            }

            /// The constraint `self > other`, in the order of [`lt`](Self::lt).
            pub fn gt(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                other.into().lt(self)
            }

            /// The constraint `self >= other`, in the order of [`lt`](Self::lt).
            pub fn ge(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                !self.lt(other)
            }
        }
    )*};
}

comparisons!(SetTerm => Self, SetVar => &Self);
