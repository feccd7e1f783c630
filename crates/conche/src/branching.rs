//! A model's search order, as data.

use std::fmt;
use std::sync::Arc;

use conche_engine::IntView;
use conche_search::strategy::{Brancher, Sequence, Strategy};

use crate::error::Fault;
use crate::{Expr, Operator, ValueOrder, VarOrder, Views};

type MakeStrategy = dyn Fn(Vec<IntView>) -> Box<dyn Strategy> + Send + Sync;

#[derive(Clone)]
struct Part {
    exprs: Arc<[Expr]>,
    make: Arc<MakeStrategy>,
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
    parts: Vec<Part>,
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
        let exprs = vars.into_iter().map(Into::into).collect();
        Self { parts: vec![Part { exprs, make: Arc::new(move |views| Box::new(make(views))) }] }
    }

    /// This branching, and once it has nothing left to decide, `next`.
    pub fn then(mut self, next: Self) -> Self {
        self.parts.extend(next.parts);
        self
    }

    pub(crate) fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.parts.iter().flat_map(|part| part.exprs.iter())
    }

    pub(crate) fn lower(&self, views: &mut Views<'_>) -> Result<LoweredBranching, Fault> {
        let lower = |part: &Part| Ok((views.ints(&part.exprs)?, Arc::clone(&part.make)));
        self.parts.iter().map(lower).collect::<Result<_, _>>().map(LoweredBranching)
    }
}

impl fmt::Debug for Branching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.parts.iter().map(|part| &part.exprs)).finish()
    }
}

/// A branching on the views of one engine.
#[derive(Clone, Default)]
pub(crate) struct LoweredBranching(Vec<(Vec<IntView>, Arc<MakeStrategy>)>);

impl LoweredBranching {
    pub(crate) fn strategy(&self) -> Sequence {
        self.0.iter().map(|(views, make)| make(views.clone())).collect()
    }

    pub(crate) fn views(&self) -> impl Iterator<Item = IntView> {
        self.0.iter().flat_map(|(views, _)| views.iter().copied())
    }
}
