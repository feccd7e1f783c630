//! Local search and large neighbourhoods within a search: when they get turns, and how their solutions come back.
//!
//! They work on the model and not on the engine, which only verifies what they propose. The model is read once a
//! solve has done work in proportion to its size, so a short solve pays nothing.

mod arcs;
mod problem;
mod round;
mod techniques;
mod turns;

use std::sync::Arc;

use conche_engine::IntView;
use conche_local::{Annealing, Jump, Pattern, SerialScheme};
use conche_model::Expr;
use conche_presolve::{Plan, Routing};
use conche_search::free::{Emphasis, FreeSearch};
use conche_search::lns;
use conche_search::strategy::Sequence;

use self::arcs::ArcAnnealing;
pub use self::problem::Problem;
use self::problem::Reader;
use self::techniques::{Dive, Rounds, Technique};
use self::turns::{Fixing, Turns};

/// Gives the searches of one engine the techniques that look for solutions outside the tree.
#[derive(Clone, Debug)]
pub struct Improver {
    reader: Reader,
    routing: Option<Arc<Routing>>,
}

impl Improver {
    /// The improver of an engine that was lowered by `plan`.
    pub fn new(plan: &Plan) -> Self {
        Self { reader: Reader::default(), routing: plan.routing.clone().map(Arc::new) }
    }

    /// Tells it, and all that was made from it, what the solve that now begins is about.
    pub fn begin(&self, problem: Problem) {
        self.reader.begin(problem);
    }

    /// The same, for the solves with this objective: the expression that is minimised, and its view.
    pub fn aiming_at(&self, objective: Option<(Expr, IntView)>) -> Self {
        Self { reader: self.reader.aiming_at(objective), routing: self.routing.clone() }
    }

    /// Gives free search the turns of local search. `rest` makes the strategy for what a proposal leaves open.
    pub fn add_local_search(&self, free: FreeSearch, emphasis: Emphasis, rest: &Completion) -> FreeSearch {
        let free = self.add::<SerialScheme>(free, (), emphasis, rest);
        let free = self.add::<Dive>(free, (), emphasis, rest);
        let free = self.add::<Annealing>(free, (), emphasis, rest);
        let routing = self.routing.iter().cloned();
        let free = routing.fold(free, |free, routing| self.add::<ArcAnnealing>(free, routing, emphasis, rest));
        self.add::<Jump>(free, (), emphasis, rest)
    }

    /// Gives free search the turns of the neighbourhoods that are read from the model.
    pub fn add_neighborhoods(&self, free: FreeSearch, emphasis: Emphasis, rest: &Completion) -> FreeSearch {
        self.add::<Rounds>(free, Pattern::ALL.to_vec(), emphasis, rest)
    }

    /// Those with these patterns, as one neighbourhood for [`lns::Lns`].
    pub(crate) fn neighborhood(&self, patterns: Vec<Pattern>) -> impl lns::Neighborhood + use<> {
        Fixing::new(Turns::new(self.reader.clone(), patterns, Arc::new(Sequence::new)))
    }

    fn add<T: Technique>(
        &self,
        free: FreeSearch,
        settings: T::Settings,
        emphasis: Emphasis,
        rest: &Completion,
    ) -> FreeSearch {
        let turns = Turns::<T>::new(self.reader.clone(), settings, Arc::clone(rest));
        let shares = turns.shares(match emphasis {
            Emphasis::Improving => 3.0,
            Emphasis::Proving => 0.1,
            _ => 1.0,
        });
        free.with_proposer(T::NAME, turns, shares)
    }
}

/// Makes the strategy that completes a proposal.
pub type Completion = Arc<dyn Fn() -> Sequence + Send + Sync>;
