//! Linear rows and nonlinear terms over the real and integer variables of an engine.

use conche_constraints::real::RealView;
use conche_domain::RealInterval;
use conche_engine::{Atom, BoolView, FAR, IntView, Poster, Store, Var};
use conche_structure::Form;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::nonlinear::{Curve, Function, Nonlinear};
use super::rational::{merged, whole};
use super::row::{Accuracy, Exact, Row, Sense};

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub(crate) view: IntView,
    is_real: bool,
    /// Whether a nonlinear term has it.
    pub(crate) is_nonlinear: bool,
    /// Its range when it was made a column, which for most is before any propagation.
    pub(crate) declared: RealInterval,
}

impl Column {
    fn new(var: Var, store: &Store) -> Self {
        let (view, is_real) = (var.view(), store.is_ordinal(var));
        let column = Self { view, is_real, is_nonlinear: false, declared: RealInterval::ENTIRE };
        Self { declared: column.root_range(store), ..column }
    }

    pub(super) fn is_integer(self) -> bool {
        !self.is_real
    }

    #[inline]
    pub(super) fn range(self, store: &Store) -> RealInterval {
        self.between(store.min(self.view), store.max(self.view))
    }

    #[inline]
    pub(super) fn root_range(self, store: &Store) -> RealInterval {
        self.between(store.root_min(self.view), store.root_max(self.view))
    }

    /// Its current upper bound, or else its lower one, unless the root has that too.
    pub(super) fn bound(self, is_upper: bool, store: &Store) -> Option<Atom> {
        let view = if is_upper { -self.view } else { self.view };
        (store.min(view) > store.root_min(view)).then(|| view.ge(store.min(view)))
    }

    /// The stand-in for an integer's missing bound must not be taken for a number.
    #[inline]
    fn between(self, min: i64, max: i64) -> RealInterval {
        let least = |min: i64| if min <= -FAR { f64::NEG_INFINITY } else { RealInterval::from(min).lower() };
        if self.is_real { RealView::decode(min, max) } else { RealInterval::new(least(min), -least(-max)) }
    }
}

/// The values of a real or an integer at the root.
pub(crate) fn range_of(var: Var, store: &Store) -> RealInterval {
    Column::new(var, store).declared
}

/// The column that is minimised, or maximised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Objective {
    pub(crate) column: usize,
    pub(crate) is_maximized: bool,
}

/// What a [`RealRelaxation`](super::RealRelaxation) is made of. An ordinal is a real, and the rest are integers.
#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    pub(super) nonlinear: Vec<Nonlinear>,
    pub(super) objective: Option<Objective>,
    /// Each row that has a guard, until it has got its big-M row.
    pub(super) guarded: Vec<(usize, BoolView)>,
    column_of: FxHashMap<Var, usize>,
}

impl Program {
    /// The variables that are in a row.
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> {
        self.columns.iter().map(|column| column.view.var())
    }

    /// Minimises `objective`, if its variable is in a row by now.
    pub(crate) fn minimize(&mut self, objective: IntView) {
        self.objective = self.objective_for(objective);
    }

    pub(super) fn objective_for(&self, view: IntView) -> Option<Objective> {
        Some(Objective { column: *self.column_of.get(&view.var())?, is_maximized: view.is_negated() })
    }

    /// Whether it can tell more than the propagators of its rows do, each alone.
    pub(crate) fn is_worth_solving(&self) -> bool {
        self.rows.len() > 1 || !self.nonlinear.is_empty() || self.rows.iter().any(|row| row.terms.is_empty())
    }

    /// Says that `form` is as `sense` says whenever `guard` holds.
    ///
    /// The row keeps even a guard that is known to hold, since the check gives such a comparison no tolerance.
    pub(crate) fn add(
        &mut self,
        poster: &mut Poster<'_>,
        form: &Form<Var>,
        sense: Sense,
        guard: Atom,
        accuracy: Accuracy,
    ) {
        let form = form.clone().merged_by(|var| var.index());
        let holds_of_constant = match sense {
            Sense::Zero => form.constant.is_zero(),
            Sense::NonNegative => !form.constant.is_negative(),
            Sense::Positive => form.constant.is_positive(),
        };
        if form.terms.is_empty() && holds_of_constant {
            return;
        }
        let terms = merged(form.terms.into_iter().map(|(var, coefficient)| (self.column(poster, var), coefficient)));
        let exact = Exact { terms, least: -form.constant, accuracy };
        let Some(row) = Row::new(exact, sense, guard) else { return };
        if !poster.holds(guard) {
            self.guarded.push((self.rows.len(), poster.bool_view(guard)));
        }
        self.rows.push(row);
    }

    /// Says that `result` is `function` of `arguments` whenever `guard` holds. A curve has its argument twice.
    pub(crate) fn add_nonlinear(
        &mut self,
        store: &Store,
        function: Function,
        arguments: [Var; 2],
        result: Var,
        guard: Atom,
    ) {
        let [x, y, result] = [arguments[0], arguments[1], result].map(|var| self.column(store, var));
        for column in [x, y, result] {
            self.columns[column].is_nonlinear = true;
        }
        self.nonlinear.push(Nonlinear { function, arguments: [x, y], result, guard });
        if function == Function::Curve(Curve::ABS) {
            self.add_pieces(x, result);
        }
    }

    /// The rows of `result = |x|`: it is at least `x` and `-x`, and at most the one that is not negative.
    fn add_pieces(&mut self, x: usize, result: usize) {
        let view = self.columns[x].view;
        for (sign, premise) in [(1, view.ge(0)), (-1, view.le(0))] {
            for (side, premises) in [(1, Vec::new()), (-1, vec![premise])] {
                let terms = merged([(result, whole(side)), (x, whole(-side * sign))]);
                let exact = Exact { terms, least: whole(0), accuracy: Accuracy::Exact };
                let mut row = Row::new(exact, Sense::NonNegative, Atom::TRUE).expect("its numbers are small");
                row.premises = premises;
                self.rows.push(row);
            }
        }
    }

    pub(super) fn column(&mut self, store: &Store, var: Var) -> usize {
        *self.column_of.entry(var).or_insert_with(|| {
            self.columns.push(Column::new(var, store));
            self.columns.len() - 1
        })
    }
}
