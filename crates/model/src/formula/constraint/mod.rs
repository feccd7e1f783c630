//! Constraints as data, and the Boolean combinators over them.

mod linear;
mod nested;
mod real;
mod rewrite;
mod set;

use std::ops::Not;
use std::sync::Arc;

use conche_constraints::Strength;
use conche_constraints::linear::Relation;
use conche_domain::IntSet;
use conche_engine::{IntView, Poster};
use smallvec::SmallVec;

pub use self::nested::Nested;
pub use self::real::RealConstraint;
use crate::{BadArgument, BoolVar, Custom, Expr, Fault, Global, IntVar, Part, Routed, SetConstraint, SetVar};

/// A condition on variables. It does nothing until it is [posted](crate::Model::post).
///
/// Any constraints can be combined, up to 1,000 deep: with `!`, the methods here, and a [`BoolVar`] to reify them.
#[derive(Clone, Debug, derive_more::From)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Constraint(pub(crate) Kind);

/// What a [`Constraint`] says, in a form to match on.
#[derive(Clone, Debug)]
pub enum Kind {
    /// `sum relation 0`
    #[non_exhaustive]
    Linear {
        /// The left side.
        sum: Expr,
        /// How it compares with 0.
        relation: Relation,
        /// The propagation that was asked for.
        strength: Strength,
    },
    /// The expression takes a value of the set.
    #[non_exhaustive]
    Member {
        /// The expression.
        expr: Expr,
        /// The set.
        values: Box<IntSet>,
    },
    /// One of these is true. A lone Boolean is a clause of one, and false is a clause of none.
    Clause(SmallVec<[BoolVar; 3]>),
    /// One of these holds.
    Any(Nested<Vec<Kind>>),
    /// Each of these holds: the parts of a form such as a disjunctive with setups. A model never holds one, since
    /// posting makes each part a constraint of its own.
    Parts(Nested<Vec<Kind>>),
    /// This does not hold. A conjunction is a negated disjunction of negations.
    Not(Nested<Arc<Kind>>),
    /// A Boolean implies a constraint.
    Reified {
        /// The Boolean.
        holds: BoolVar,
        /// The constraint.
        inner: Nested<Arc<Kind>>,
        /// Whether the Boolean also follows from the constraint.
        both_ways: bool,
    },
    /// Both hold or neither does.
    Iff(Nested<Box<[Kind; 2]>>),
    /// A constraint on integers beyond a comparison.
    #[non_exhaustive]
    Global {
        /// Which one, with its arguments.
        global: Box<Global>,
        /// The propagation that was asked for.
        strength: Strength,
    },
    /// A constraint on sets.
    Set(Box<SetConstraint>),
    /// A comparison of reals.
    Real(Box<RealConstraint>),
    /// One that could not be made. The error waits for the model, which knows the constraint's name.
    Invalid(Fault),
}

impl Kind {
    fn negated(self) -> Self {
        if let Some(b) = self.as_bool() {
            return Constraint::from(!b).0;
        }
        if let Self::Not(inner) = self { Arc::unwrap_or_clone(inner.into_parts()) } else { self.within(Self::Not) }
    }

    /// The constraints that lie directly within it, and how many combinations lie between it and its deepest part.
    fn nesting(&self) -> (&[Self], usize) {
        match self {
            Self::Any(parts) | Self::Parts(parts) => (parts, parts.depth()),
            Self::Iff(pair) => (&pair[..], pair.depth()),
            Self::Not(inner) | Self::Reified { inner, .. } => (std::slice::from_ref(inner), inner.depth()),
            Self::Linear { .. }
            | Self::Member { .. }
            | Self::Clause(_)
            | Self::Global { .. }
            | Self::Set(_)
            | Self::Real(_)
            | Self::Invalid(_) => (&[], 0),
        }
    }

    /// The constraints that lie directly within it.
    pub fn inner(&self) -> &[Self] {
        self.nesting().0
    }

    pub(crate) fn depth(&self) -> usize {
        self.nesting().1
    }

    fn within(self, combine: impl FnOnce(Nested<Arc<Self>>) -> Self) -> Self {
        let depth = self.depth();
        Nested::build(Arc::new(self), depth, combine)
    }

    /// The global constraint that it is.
    pub fn as_global(&self) -> Option<&Global> {
        if let Self::Global { global, .. } = self { Some(global) } else { None }
    }

    /// The rule on routes that it is.
    pub fn as_routed(&self) -> Option<&Routed> {
        if let Global::Routed(routed) = self.as_global()? { Some(routed) } else { None }
    }

    /// Its sum, if it says that the sum has this relation to 0.
    pub fn as_linear(&self, wanted: Relation) -> Option<&Expr> {
        let Self::Linear { sum, relation, .. } = self else { return None };
        (*relation == wanted).then_some(sum)
    }

    /// The Boolean that it is, if it is a clause of one.
    pub fn as_bool(&self) -> Option<BoolVar> {
        if let Self::Clause(literals) = self { (literals.len() == 1).then(|| literals[0]) } else { None }
    }

    /// Whether it is the constant true, as FlatZinc has it for the result of a clause.
    fn is_true(&self) -> bool {
        matches!(self, Self::Not(inner) if matches!(&***inner, Self::Clause(literals) if literals.is_empty()))
    }

    /// Calls `visit` on it and on each constraint within it.
    pub fn walk(&self, mut visit: impl FnMut(&Self)) {
        let (mut next, mut stack) = (Some(self), SmallVec::<[&Self; 4]>::new());
        while let Some(kind) = next.take().or_else(|| stack.pop()) {
            visit(kind);
            stack.extend(kind.nesting().0);
        }
    }

    /// Calls `visit` on the variables that it names itself, and not on those of constraints within it.
    pub(crate) fn own_vars(&self, mut visit: impl FnMut(IntVar)) {
        match self {
            Self::Linear { sum, .. } => sum.vars().for_each(visit),
            Self::Member { expr, .. } => expr.vars().for_each(visit),
            Self::Clause(literals) => literals.iter().for_each(|literal| visit(literal.var)),
            Self::Reified { holds, .. } => visit(holds.var),
            Self::Global { global, .. } => _ = global.map(|x| x.vars().for_each(&mut visit)),
            Self::Set(constraint) => {
                let parts = |set: SetVar| set.members().chain([set.size]);
                constraint.map(|set| set.var().into_iter().flat_map(parts).for_each(&mut visit), |_| ());
                constraint.map(|_| (), |x| x.vars().for_each(&mut visit));
            }
            Self::Real(constraint) => constraint.for_each_var(visit),
            Self::Any(_) | Self::Parts(_) | Self::Not(_) | Self::Iff(_) | Self::Invalid(_) => {}
        }
    }

    /// Calls `visit` on the integer expressions that it names itself.
    #[inline]
    pub(crate) fn own_exprs(&self, mut visit: impl FnMut(&Expr)) {
        match self {
            Self::Linear { sum, .. } => visit(sum),
            Self::Member { expr, .. } => visit(expr),
            Self::Global { global, .. } => _ = global.map(visit),
            Self::Set(constraint) => _ = constraint.map(|_| (), visit),
            Self::Real(constraint) => {
                for part in &constraint.sides {
                    if let Part::Int(expr) = part {
                        visit(expr);
                    }
                }
            }
            Self::Clause(_)
            | Self::Any(_)
            | Self::Parts(_)
            | Self::Not(_)
            | Self::Reified { .. }
            | Self::Iff(_)
            | Self::Invalid(_) => {}
        }
    }

    /// Calls `visit` on each occurrence of a variable. A set occurs as its members and its size.
    pub fn for_each_var(&self, mut visit: impl FnMut(IntVar)) {
        self.walk(|kind| kind.own_vars(&mut visit));
    }

    /// Whether no part of it is on sets or reals.
    pub fn is_on_integers(&self) -> bool {
        let mut is_on_integers = true;
        self.walk(|part| is_on_integers &= !matches!(part, Self::Set(_) | Self::Real(_)));
        is_on_integers
    }

    /// Whether it compares reals, at any depth.
    pub fn has_reals(&self) -> bool {
        let mut has_reals = false;
        self.walk(|kind| has_reals |= matches!(kind, Self::Real(_)));
        has_reals
    }
}

impl Constraint {
    /// A constraint of your own, on `args`.
    ///
    /// `post` adds its propagators and clauses, given a view for each argument and the strength that was asked for.
    /// It is called once for each solver that needs it. `holds` is the feasibility check on values; it is what lets the
    /// constraint be negated and reified, and every solution is checked against it.
    pub fn custom<X: Into<Expr>>(
        name: &'static str,
        args: impl IntoIterator<Item = X>,
        post: impl Fn(&mut Poster<'_>, &[IntView], Strength) + Send + Sync + 'static,
        holds: impl Fn(&[i64]) -> bool + Send + Sync + 'static,
    ) -> Self {
        let args = args.into_iter().map(Into::into).collect();
        Self::global(Global::Custom { args, custom: Custom { name, post: Arc::new(post), holds: Arc::new(holds) } })
    }

    /// The constraint that `global` is, for code that rewrites models. Unlike the functions of
    /// [`constraints`](crate::constraints), it does not check that the arguments fit together.
    pub fn global(global: Global) -> Self {
        Self(Kind::Global { global: Box::new(global), strength: Strength::Auto })
    }

    pub(crate) fn invalid(fault: Fault) -> Self {
        Self(Kind::Invalid(fault))
    }

    /// The error of arguments that do not go together.
    pub(crate) fn refused(cause: BadArgument) -> Self {
        Self::invalid(cause.into())
    }

    /// Each of `parts` holds, like [`all`](Self::all). Each is posted as a constraint of its own, so that what reads a
    /// model sees a precedence among them as one.
    pub fn parts(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: Vec<Kind> = parts.into_iter().map(|part| part.0).collect();
        let deepest = parts.iter().map(Kind::depth).max().unwrap_or(0);
        Self(Nested::build(parts, deepest, Kind::Parts))
    }

    /// The constraint that always holds, or never.
    ///
    /// A `bool` does not convert to one by itself, or else `post(x != y)` would compile, and compare two handles.
    pub fn constant(holds: bool) -> Self {
        let never = Self(Kind::Clause(SmallVec::new()));
        if holds { !never } else { never }
    }

    /// What it says.
    pub fn kind(&self) -> &Kind {
        &self.0
    }

    /// Asks for a strength of propagation. It applies to a linear or a global constraint, and not to a combination.
    pub fn strength(mut self, wanted: Strength) -> Self {
        if let Kind::Linear { strength, .. } | Kind::Global { strength, .. } = &mut self.0 {
            *strength = wanted;
        }
        self
    }

    /// At least one of `parts` holds. With none, that is false.
    pub fn any<C: Into<Self>>(parts: impl IntoIterator<Item = C>) -> Self {
        let (mut literals, mut others, mut deepest) = (SmallVec::new(), Vec::new(), 0);
        for part in parts {
            let part = part.into().0;
            // The parts of a disjunction move up a level.
            deepest = deepest.max(part.depth() - usize::from(matches!(part, Kind::Any(_))));
            match part {
                Kind::Clause(more) if literals.is_empty() => literals = more,
                Kind::Clause(more) => literals.extend(more),
                Kind::Any(more) if others.is_empty() => others = more.into_parts(),
                Kind::Any(more) => others.extend(more.into_parts()),
                other => others.push(other),
            }
        }
        if others.is_empty() {
            return Self(Kind::Clause(literals));
        }
        if !literals.is_empty() {
            others.push(Kind::Clause(literals));
        }
        Self(if others.len() == 1 { others.remove(0) } else { Nested::build(others, deepest, Kind::Any) })
    }

    /// Each of `parts` holds. With none, that is true.
    pub fn all<C: Into<Self>>(parts: impl IntoIterator<Item = C>) -> Self {
        !Self::any(parts.into_iter().map(|part| !part.into()))
    }
}

macro_rules! combinators {
    ($($operand:ty),*) => {$(
        impl $operand {
            /// Both hold.
            pub fn and(self, other: impl Into<Constraint>) -> Constraint {
                Constraint::all([self.into(), other.into()])
            }

            /// At least one of the two holds.
            pub fn or(self, other: impl Into<Constraint>) -> Constraint {
                Constraint::any([self.into(), other.into()])
            }

            /// Exactly one of the two holds.
            pub fn xor(self, other: impl Into<Constraint>) -> Constraint {
                (!self).iff(other)
            }

            /// If `self` holds, so does `other`. On a Boolean, this is half reification.
            pub fn implies(self, other: impl Into<Constraint>) -> Constraint {
                implies(Constraint::from(self).0, other.into().0)
            }

            /// Both hold or neither does. On a Boolean, this is reification.
            pub fn iff(self, other: impl Into<Constraint>) -> Constraint {
                iff(Constraint::from(self).0, other.into().0)
            }

            /// If `self` holds, so does `then`; if not, `otherwise` does.
            pub fn if_else(self, then: impl Into<Constraint>, otherwise: impl Into<Constraint>) -> Constraint {
                let condition = Constraint::from(self);
                condition.clone().implies(then).and(condition.or(otherwise))
            }
        }
    )*};
}

combinators!(Constraint, BoolVar);

fn implies(premise: Kind, conclusion: Kind) -> Constraint {
    match premise.as_bool() {
        Some(holds) if !matches!(conclusion, Kind::Clause(_)) => Constraint(conclusion.implied_by(holds)),
        _ => Constraint(premise.negated()).or(Constraint(conclusion)),
    }
}

fn iff(left: Kind, right: Kind) -> Constraint {
    match (left.as_bool(), right.as_bool()) {
        (Some(left), Some(right)) => left.eq(right),
        (Some(holds), None) => Constraint(right.within(|inner| Kind::Reified { holds, inner, both_ways: true })),
        (None, Some(_)) => iff(right, left),
        (None, None) if left.is_true() => Constraint(right),
        (None, None) => {
            let deepest = left.depth().max(right.depth());
            Constraint(Nested::build(Box::new([left, right]), deepest, Kind::Iff))
        }
    }
}

impl Not for Constraint {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.negated())
    }
}

impl From<BoolVar> for Constraint {
    #[inline]
    fn from(b: BoolVar) -> Self {
        Self(Kind::Clause([b][..].into()))
    }
}

impl From<&BoolVar> for Constraint {
    fn from(b: &BoolVar) -> Self {
        (*b).into()
    }
}
