//! The domain, the scheduler and the propagator of `docs/extending`, each beside the built-in that does its job.
//!
//! Both sides of a pair search the same tree, so they differ only in what a node costs.

use conche_constraints::{Strength, distinct, linear};
use conche_dsl::{Description, Names};
use conche_engine::{Engine, IntView, Poster, Representation};
use conche_search::moves::DepthFirst;
use conche_search::strategy::{Brancher, ValueOrder, VarOrder};
use conche_search::{Goal, Outcome, Search};
use example_domain::SparseSet;
use example_propagator::Apart;
use example_scheduler::SmallestFirst;

/// Whose part a search runs on.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    /// Conche's.
    BuiltIn,
    /// The example's.
    Outside,
}

/// A search that lists all solutions, and returns its number of nodes.
pub type Listing = fn(Part) -> u64;

/// Each pair, by the part that is swapped.
pub const PAIRS: [(&str, Listing); 3] = [("domain", domain), ("scheduler", scheduler), ("propagator", propagator)];

const QUEENS: i64 = 9;

/// Both domains store each value, and the engine calls both through the `Domain` trait.
fn domain(part: Part) -> u64 {
    let values = (0..QUEENS).into();
    queens(Engine::new(), |poster| match part {
        Part::BuiltIn => poster.new_int_as(0..QUEENS, Representation::Bucket),
        Part::Outside => poster.new_int_on(|trail| Box::new(SparseSet::new(trail, &values))),
    })
}

/// The built-in is the same order in the engine language.
fn scheduler(part: Part) -> u64 {
    let engine = Engine::with_scheduler(match part {
        Part::BuiltIn => {
            let described = Description::parse("All: true; heap(wone) of { All key var.card }");
            Box::new(described.and_then(|it| it.scheduler(Names::new())).expect("the description is sound"))
        }
        Part::Outside => Box::new(SmallestFirst::default()),
    });
    queens(engine, |poster| poster.new_int(0..QUEENS))
}

/// The built-in is a pair of precedences with a Boolean that chooses one, which is what `or` lowers to.
fn propagator(part: Part) -> u64 {
    const GAP: i64 = 3;

    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let xs: Vec<IntView> = (0..6).map(|_| poster.new_int(0..=17)).collect();
    for (place, &x) in xs.iter().enumerate() {
        for &y in &xs[..place] {
            match part {
                Part::BuiltIn => {
                    let is_first = poster.new_bool();
                    linear::at_most(&mut poster.when(is_first), x + GAP, y);
                    linear::at_most(&mut poster.when(!is_first), y + GAP, x);
                }
                Part::Outside => poster.add(Apart::new(x, y, GAP)),
            }
        }
    }
    list(engine, xs, VarOrder::Input)
}

fn queens(mut engine: Engine, new_column: impl Fn(&mut Poster<'_>) -> IntView) -> u64 {
    let mut poster = engine.poster();
    let columns: Vec<IntView> = (0..QUEENS).map(|_| new_column(&mut poster)).collect();
    for slope in [-1, 0, 1] {
        let lines: Vec<IntView> = columns.iter().zip(0..).map(|(&column, row)| column + slope * row).collect();
        distinct::all_different(&mut poster, &lines, Strength::Value);
    }
    list(engine, columns, VarOrder::FirstFail)
}

fn list(engine: Engine, views: Vec<IntView>, order: VarOrder) -> u64 {
    let mut search = Search::new(engine);
    search.set_move(Box::new(DepthFirst::new(Brancher::new(views, order, ValueOrder::Min))));
    search.begin(Goal::satisfy());
    while search.advance(conche_search::Verdict::accept) == Outcome::Solution {}
    search.state().statistics().nodes
}
