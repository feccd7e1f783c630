//! What each variable of a model is in an engine.

use std::ops::Index;
use std::sync::Arc;

use conche_constraints::real::{Comparison, RealView, Token};
use conche_engine::{Atom, IntView, Store};
use conche_model::{Assignment, BoolVar, IntVar, Model, RealVar};
use conche_presolve::Alias;
use fixedbitset::FixedBitSet;

/// What a variable of the model is in the engine.
#[derive(Clone, Copy, Debug)]
pub enum Binding {
    /// A view of a variable, or a constant.
    View(IntView),
    /// `low`, plus 1 if the atom holds. It gets a slot only once a propagator needs one.
    Atom {
        /// What decides it.
        atom: Atom,
        /// Its value when the atom is false.
        low: i64,
    },
}

impl Binding {
    /// The binding of a variable whose root has this one.
    pub(crate) fn through(self, alias: Alias) -> Self {
        match self {
            Self::View(view) => Self::View(if alias.sign == 1 { view } else { -view } + alias.offset),
            Self::Atom { atom, low } if alias.sign == 1 => Self::Atom { atom, low: low + alias.offset },
            Self::Atom { atom, low } => Self::Atom { atom: !atom, low: alias.offset - low - 1 },
        }
    }

    /// Its value in a solution.
    #[inline]
    pub fn value(self, store: &Store) -> i64 {
        match self {
            Self::View(view) => store.min(view),
            Self::Atom { atom, low } => low + i64::from(store.holds(atom)),
        }
    }
}

/// A comparison of reals that has this truth value while its guard holds.
#[derive(Clone, Debug)]
pub struct PostedComparison {
    /// The two sides, in postfix order.
    pub sides: Vec<Token>,
    /// How they are compared.
    pub comparison: Comparison,
    /// Whether the comparison holds or fails.
    pub is_true: bool,
    /// The atom under which it does.
    pub guard: Atom,
}

impl PostedComparison {
    /// Whether it fails where its sides are equal.
    pub fn is_strict(&self) -> bool {
        matches!(self.comparison, Comparison::Less | Comparison::Differs) == self.is_true
    }

    /// Whether one of its constants is only near the number that was meant.
    pub fn is_rounded(&self) -> bool {
        self.sides.iter().any(|token| matches!(token, Token::Constant(number) if number.is_rounded()))
    }
}

/// The binding of each variable of a model. Index it with the variable.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    pub(crate) list: Vec<Binding>,
    /// The model without its constraints.
    pub(crate) model: Model,
    /// The reifications of the lowered model that need nothing more, since their Boolean became an atom.
    pub(crate) bound: Arc<FixedBitSet>,
    /// Whether its long chains of precedences are yet to be posted as one graph, and those that have been.
    pub(crate) may_group: bool,
    pub(crate) grouped: Arc<FixedBitSet>,
    /// How many of its constraints have been posted.
    pub(crate) posted: usize,
    /// The comparisons of reals so far.
    pub(crate) comparisons: Arc<Vec<PostedComparison>>,
}

impl Bindings {
    /// The atom that holds when `b` is true.
    #[inline]
    pub(crate) fn atom(&self, b: BoolVar) -> Atom {
        let atom = match self[b.var()] {
            Binding::View(view) => view.ge(1),
            Binding::Atom { atom, .. } => atom,
        };
        if b.is_negated() { !atom } else { atom }
    }

    /// The model that they are of, without its constraints.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The binding of each variable, in the model's order.
    pub fn iter(&self) -> impl Iterator<Item = Binding> {
        self.list.iter().copied()
    }

    /// The comparisons of reals that have been posted.
    pub fn comparisons(&self) -> &Arc<Vec<PostedComparison>> {
        &self.comparisons
    }

    /// The view of a real variable.
    pub fn real(&self, var: RealVar) -> RealView {
        let Binding::View(codes) = self[var.codes()] else { unreachable!("a real is never an atom") };
        RealView::from_codes(codes)
    }

    /// Writes the value of each integer and set in a solution. The caller must then set each real.
    pub fn read(&self, store: &Store, values: &mut Assignment) {
        values.set_all(self.list.iter().map(|binding| binding.value(store)));
    }
}

impl Index<IntVar> for Bindings {
    type Output = Binding;

    #[inline]
    fn index(&self, var: IntVar) -> &Binding {
        &self.list[var.index()]
    }
}
