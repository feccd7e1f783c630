//! A model's search order, as data.

use std::fmt;
use std::sync::Arc;

use conche_engine::IntView;
use conche_search::strategy::{Brancher, ConflictOrdering, Greedy, Hints, LastConflict, Sequence, Strategy};

use crate::error::Fault;
use crate::lower::Views;
use crate::{Exploration, Expr, Heuristic, Operator, ValueOrder, VarOrder};

type MakeStrategy = dyn Fn(Vec<IntView>) -> Box<dyn Strategy> + Send + Sync;

#[derive(Clone)]
struct Part<X> {
    /// Expressions of a model, or once it is lowered their views.
    vars: Arc<[X]>,
    make: Arc<MakeStrategy>,
    exploration: Option<Exploration>,
    is_hint: bool,
}

impl<X> Part<X> {
    fn new<S: Strategy + 'static>(vars: Arc<[X]>, make: impl Fn(Vec<IntView>) -> S + Send + Sync + 'static) -> Self {
        Self { vars, make: Arc::new(move |views| Box::new(make(views))), exploration: None, is_hint: false }
    }
}

/// Which decisions to make, and in which order. Variables that it leaves out still get values.
///
/// ```
/// use conche::{Branching, Model, ValueOrder, VarOrder};
///
/// let mut model = Model::new();
/// let xs = model.ints("x", 3, 1..=9);
/// model.branch(Branching::new(&xs, VarOrder::FirstFail, ValueOrder::Max));
/// assert_eq!(model.solver()?.solve().solution.unwrap()[xs[0]], 9);
/// # Ok::<(), conche::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Branching {
    parts: Vec<Part<Expr>>,
}

impl Branching {
    /// Assigns a chosen value to a chosen one of `vars`.
    pub fn new<X: Into<Expr>>(vars: impl IntoIterator<Item = X>, variables: VarOrder, values: ValueOrder) -> Self {
        Self::with_operator(vars, variables, values, Operator::Assign)
    }

    /// Like [`new`](Self::new), with another operator than assignment.
    pub fn with_operator<X: Into<Expr>>(
        vars: impl IntoIterator<Item = X>,
        variables: VarOrder,
        values: ValueOrder,
        operator: Operator,
    ) -> Self {
        Self::custom(vars, move |views| Brancher::new(views, variables, values).operator(operator))
    }

    /// A strategy of your own. `make` is called for each solver, with a view for each of `vars`.
    pub fn custom<X: Into<Expr>, S: Strategy + 'static>(
        vars: impl IntoIterator<Item = X>,
        make: impl Fn(Vec<IntView>) -> S + Send + Sync + 'static,
    ) -> Self {
        Self { parts: vec![Part::new(vars.into_iter().map(Into::into).collect(), make)] }
    }

    /// Branches on `vars` by a black-box strategy.
    pub fn heuristic<X: Into<Expr>>(vars: impl IntoIterator<Item = X>, heuristic: Heuristic) -> Self {
        Self::custom(vars, move |views| heuristic.strategy(views))
    }

    /// A warm start: tries these values first, until there is a solution or they have led to 1000 failures. They may
    /// be partial or infeasible. With nothing but hints, the solver still chooses how to search.
    pub fn hints<X: Into<Expr>>(hints: impl IntoIterator<Item = (X, i64)>) -> Self {
        let (vars, values): (Vec<Expr>, Vec<i64>) = hints.into_iter().map(|(x, value)| (x.into(), value)).unzip();
        let part = Part::new(vars.into(), move |views| Hints::new(views.into_iter().zip(values.iter().copied())));
        Self { parts: vec![Part { is_hint: true, ..part }] }
    }

    /// Never tries the other branch of its decisions. A search that skips a branch proves nothing.
    pub fn greedy(self) -> Self {
        self.wrapped(Greedy)
    }

    /// Stays with a variable that has failed until it has a value.
    pub fn last_conflict(self) -> Self {
        self.wrapped(LastConflict::new)
    }

    /// Takes the variables that have failed first, the latest before the others.
    pub fn conflict_ordering(self) -> Self {
        self.wrapped(ConflictOrdering::new)
    }

    /// Visits its part of the tree in this order. With [`then`](Self::then), that makes a sequence of moves.
    pub fn exploration(mut self, exploration: Exploration) -> Self {
        self.parts.iter_mut().for_each(|part| part.exploration = Some(exploration));
        self
    }

    /// Makes each run of parts that one move explores a single part, with its strategy passed through `wrap`.
    fn wrapped<S: Strategy + 'static>(self, wrap: fn(Sequence) -> S) -> Self {
        let merge = |run: &[Part<Expr>]| {
            let (inner, vars) = (run.to_vec(), run.iter().flat_map(|part| part.vars.iter().cloned()).collect());
            let make = move |mut views: Vec<IntView>| {
                wrap(inner.iter().map(|part| (part.make)(views.drain(..part.vars.len()).collect())).collect())
            };
            Part { exploration: run[0].exploration, is_hint: run[0].is_hint, ..Part::new(vars, make) }
        };
        let runs = self.parts.chunk_by(|a, b| (a.exploration, a.is_hint) == (b.exploration, b.is_hint));
        Self { parts: runs.map(merge).collect() }
    }

    /// This branching, and once it has nothing left to decide, `next`.
    pub fn then(mut self, next: Self) -> Self {
        self.parts.extend(next.parts);
        self
    }

    pub(crate) fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.parts.iter().flat_map(|part| part.vars.iter())
    }

    pub(crate) fn lower(&self, views: &mut Views<'_>) -> Result<LoweredBranching, Fault> {
        let lower = |part: &Part<Expr>| {
            let Part { exploration, is_hint, .. } = *part;
            Ok(Part { vars: views.ints(&part.vars)?.into(), make: Arc::clone(&part.make), exploration, is_hint })
        };
        self.parts.iter().map(lower).collect::<Result<_, _>>().map(LoweredBranching)
    }
}

impl fmt::Debug for Branching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.parts.iter().map(|part| &part.vars)).finish()
    }
}

/// A branching on the views of one engine.
#[derive(Clone, Default)]
pub(crate) struct LoweredBranching(Vec<Part<IntView>>);

fn strategy_of(parts: &[Part<IntView>]) -> Sequence {
    parts.iter().map(|part| (part.make)(part.vars.to_vec())).collect()
}

impl LoweredBranching {
    pub(crate) fn strategy(&self) -> Sequence {
        strategy_of(&self.0)
    }

    /// The strategy of each move in the sequence, with its exploration if it names one.
    pub(crate) fn stages(&self) -> Vec<(Option<Exploration>, Sequence)> {
        let runs = self.0.chunk_by(|a, b| a.exploration == b.exploration);
        runs.map(|run| (run[0].exploration, strategy_of(run))).collect()
    }

    /// Whether it is more than hints.
    pub(crate) fn decides(&self) -> bool {
        self.0.iter().any(|part| !part.is_hint)
    }

    /// The views that it decides.
    pub(crate) fn views(&self) -> impl Iterator<Item = IntView> {
        self.0.iter().filter(|part| !part.is_hint).flat_map(|part| part.vars.iter().copied())
    }

    /// Its hints, and then `heuristic` on each of `groups` in turn.
    pub(crate) fn replaced_by(&self, heuristic: Heuristic, groups: [Vec<IntView>; 2]) -> Self {
        let hints = self.0.iter().filter(|part| part.is_hint).cloned();
        // The first is kept even if it is empty, since a heuristic may decide atoms of its own.
        let groups = groups.into_iter().enumerate().filter(|(place, views)| *place == 0 || !views.is_empty());
        let parts = groups.map(|(_, views)| Part::new(views.into(), move |views| heuristic.strategy(views)));
        Self(hints.chain(parts).collect())
    }
}
