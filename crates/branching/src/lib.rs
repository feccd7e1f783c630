//! A model's search order, as data.

mod lowered;
mod reals;
mod recipe;
mod sets;

use std::sync::Arc;

use conche_engine::IntView;
use conche_model::Expr;
use conche_search::strategy::{
    Brancher, ConflictOrdering, Greedy, Hints, LastConflict, Operator, Sequence, Strategy, ValueOrder, VarOrder,
};
use conche_search::{Exploration, Heuristic, State};

pub use self::lowered::LoweredBranching;
pub use self::recipe::{Modifier, Recipe};

/// A variable to branch on, in one engine.
#[derive(Clone, Copy)]
struct Choice {
    view: IntView,
    /// How many of the model's constraints it is in, if its part asks for that.
    occurrences: u32,
}

fn views_of(choices: &[Choice]) -> Vec<IntView> {
    choices.iter().map(|choice| choice.view).collect()
}

fn exprs<X: Into<Expr>>(vars: impl IntoIterator<Item = X>) -> Arc<[Expr]> {
    vars.into_iter().map(Into::into).collect()
}

fn needs_occurrences(order: VarOrder) -> bool {
    matches!(order, VarOrder::Occurrence | VarOrder::MostConstrained)
}

/// Selects by the model's constraints, and not by the propagators that they happen to be lowered to.
fn by_occurrences(choices: &[Choice], order: VarOrder) -> impl FnMut(&[IntView], &mut State) -> IntView + use<> {
    let choices = choices.to_vec();
    move |rest: &[IntView], state: &mut State| {
        let open = choices[choices.len() - rest.len()..].iter().filter(|choice| !state.is_fixed(choice.view));
        let size = |x: IntView| if order == VarOrder::MostConstrained { state.size(x) } else { 0 };
        let best = open.min_by_key(|choice| (size(choice.view), std::cmp::Reverse(choice.occurrences)));
        best.map_or(rest[0], |choice| choice.view)
    }
}

type MakeStrategy = dyn Fn(&[Choice]) -> Box<dyn Strategy> + Send + Sync;

#[derive(Clone)]
struct Part<X> {
    /// Expressions of a model, or once it is lowered their choices.
    vars: Arc<[X]>,
    make: Arc<MakeStrategy>,
    exploration: Option<Exploration>,
    /// A value for each variable, if the part is hints.
    hints: Option<Arc<[i64]>>,
    needs_occurrences: bool,
}

impl<X> Part<X> {
    fn new<S: Strategy + 'static>(vars: Arc<[X]>, make: impl Fn(&[Choice]) -> S + Send + Sync + 'static) -> Self {
        let make = Arc::new(move |choices: &[Choice]| Box::new(make(choices)) as _);
        Self { vars, make, exploration: None, hints: None, needs_occurrences: false }
    }

    fn is_hint(&self) -> bool {
        self.hints.is_some()
    }
}

/// Which decisions to make, and in which order. Variables that it leaves out still get values.
#[derive(Clone, Default, derive_more::Debug)]
#[debug("{:?}", parts.iter().map(|part| &part.vars).collect::<Vec<_>>())]
pub struct Branching {
    parts: Vec<Part<Expr>>,
    recipes: Vec<Recipe>,
}

impl Branching {
    fn of(part: Part<Expr>, recipe: Recipe) -> Self {
        Self { parts: vec![part], recipes: vec![recipe] }
    }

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
        let vars = exprs(vars);
        let part = if needs_occurrences(variables) {
            let part = Part::new(Arc::clone(&vars), move |choices| {
                Brancher::new(views_of(choices), by_occurrences(choices, variables), values).operator(operator)
            });
            Part { needs_occurrences: true, ..part }
        } else {
            Part::new(Arc::clone(&vars), move |choices| {
                Brancher::new(views_of(choices), variables, values).operator(operator)
            })
        };
        Self::of(part, Recipe::Integers { vars, variables, values, operator })
    }

    /// A strategy of your own. `make` is called for each solver, with a view for each of `vars`.
    pub fn custom<X: Into<Expr>, S: Strategy + 'static>(
        vars: impl IntoIterator<Item = X>,
        make: impl Fn(Vec<IntView>) -> S + Send + Sync + 'static,
    ) -> Self {
        Self::of(Part::new(exprs(vars), move |choices| make(views_of(choices))), Recipe::Custom)
    }

    /// Branches on `vars` by a black-box strategy.
    pub fn heuristic<X: Into<Expr>>(vars: impl IntoIterator<Item = X>, heuristic: Heuristic) -> Self {
        let vars = exprs(vars);
        let part = Part::new(Arc::clone(&vars), move |choices| heuristic.strategy(views_of(choices)));
        Self::of(part, Recipe::Heuristic { vars, heuristic })
    }

    /// A warm start. If the values are a solution, that is the first. If they are partial or infeasible, the search
    /// looks for one near them for a while. With nothing but hints, the solver still chooses how to search.
    ///
    /// Hints that follow [another branching](Self::then) wait for their turn, unless the search is free.
    pub fn hints<X: Into<Expr>>(hints: impl IntoIterator<Item = (X, i64)>) -> Self {
        let (vars, values): (Vec<Expr>, Vec<i64>) = hints.into_iter().map(|(x, value)| (x.into(), value)).unzip();
        let (vars, hints): (Arc<[Expr]>, Arc<[i64]>) = (vars.into(), values.as_slice().into());
        let part = Part::new(Arc::clone(&vars), move |choices| {
            Hints::new(views_of(choices).into_iter().zip(values.iter().copied()))
        });
        Self::of(Part { hints: Some(Arc::clone(&hints)), ..part }, Recipe::Hints { vars, values: hints })
    }

    /// Never tries the other branch of its decisions. A search that skips a branch proves nothing.
    pub fn greedy(self) -> Self {
        self.wrapped(Greedy).modified_by(Modifier::Greedy)
    }

    /// Stays with a variable that has failed until it has a value.
    pub fn last_conflict(self) -> Self {
        self.wrapped(LastConflict::new).modified_by(Modifier::LastConflict)
    }

    /// Takes the variables that have failed first, the latest before the others.
    pub fn conflict_ordering(self) -> Self {
        self.wrapped(ConflictOrdering::new).modified_by(Modifier::ConflictOrdering)
    }

    /// Visits its part of the tree in this order. With [`then`](Self::then), that makes a sequence of moves.
    pub fn exploration(mut self, exploration: Exploration) -> Self {
        self.parts.iter_mut().for_each(|part| part.exploration = Some(exploration));
        self.modified_by(Modifier::Exploration(exploration))
    }

    /// Makes each run of parts that one move explores a single part, with its strategy passed through `wrap`.
    fn wrapped<S: Strategy + 'static>(self, wrap: fn(Sequence) -> S) -> Self {
        let merge = |run: &[Part<Expr>]| {
            let (inner, vars) = (run.to_vec(), run.iter().flat_map(|part| part.vars.iter().cloned()).collect());
            let make = move |mut choices: &[Choice]| {
                let strategy =
                    |part: &Part<Expr>| (part.make)(choices.split_off(..part.vars.len()).unwrap_or_default());
                wrap(inner.iter().map(strategy).collect())
            };
            let needs_occurrences = run.iter().any(|part| part.needs_occurrences);
            Part {
                exploration: run[0].exploration,
                hints: run
                    .iter()
                    .map(|part| part.hints.as_deref())
                    .collect::<Option<Vec<_>>>()
                    .map(|all| all.concat().into()),
                needs_occurrences,
                ..Part::new(vars, make)
            }
        };
        let runs = self.parts.chunk_by(|a, b| (a.exploration, a.is_hint()) == (b.exploration, b.is_hint()));
        Self { parts: runs.map(merge).collect(), ..self }
    }

    /// This branching, and once it has nothing left to decide, `next`.
    pub fn then(mut self, next: Self) -> Self {
        self.parts.extend(next.parts);
        self.recipes.extend(next.recipes);
        self
    }

    /// The expressions that it decides or hints at.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.parts.iter().flat_map(|part| part.vars.iter())
    }

    /// Whether it is more than hints.
    pub fn decides(&self) -> bool {
        self.parts.iter().any(|part| !part.is_hint())
    }
}
