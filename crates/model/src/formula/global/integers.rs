//! The constraints on integers, with their arguments.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use conche_constraints::Strength;
use conche_constraints::counting::{Cover, Tally};
use conche_constraints::scheduling::{Between, Calendar, Setups};
use conche_constraints::table::{Algorithm, Diagram};
use conche_domain::IntSet;
use conche_engine::{IntView, Poster};

use super::graph::{Subgraph, Topology};
use super::{Routed, Tuples};
use crate::Expr;

/// A constraint on integers, whose arguments are of type `X`. The function of [`constraints`](crate::constraints)
/// that makes a variant says in full what it means. Indices count from 0.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "each variant's line names its fields")]
pub enum Global<X = Expr> {
    /// `function(x, y) = result`
    Function { function: Function, x: X, y: X, result: X },
    /// `abs(x) = result`
    Abs { x: X, result: X },
    /// `result` is the least or the greatest of `xs`.
    Extremum { extreme: Extreme, result: X, xs: Vec<X> },
    /// `index` is the first place of the least or the greatest of `xs`.
    ArgExtremum { extreme: Extreme, index: X, xs: Vec<X> },
    /// `table[index] = result`, on constants.
    Lookup { index: X, result: X, table: Arc<[i64]> },
    /// `xs[index] = result`
    Element { index: X, result: X, xs: Arc<[X]> },
    /// An odd number of `xs` are positive.
    Odd { xs: Vec<X> },
    /// The number of `xs` that equal `value` compares with `n` as `tally` says.
    Count { value: X, tally: Tally, n: X, xs: Vec<X> },
    /// Exactly `n` of `xs` are in `values`.
    Among { n: X, xs: Vec<X>, values: Arc<IntSet> },
    /// Each of `values` occurs in `xs` as often as its entry of `counts` says.
    Cardinality { values: Arc<[i64]>, counts: Vec<X>, xs: Vec<X>, cover: Cover },
    /// Each value of `ranges` occurs in `xs` a number of times that is in the range beside it.
    CardinalityBetween { xs: Vec<X>, ranges: Arc<[(i64, RangeInclusive<i64>)]>, cover: Cover },
    /// No two of `xs` are equal.
    AllDifferent { xs: Vec<X> },
    /// No two of `xs` are equal, unless their value is in `except`.
    AllDifferentExcept { xs: Vec<X>, except: Arc<IntSet> },
    /// `f[i] = j` exactly when `g[j] = i`.
    Inverse { f: Vec<X>, g: Vec<X> },
    /// `xs` take `count` distinct values.
    NValue { count: X, xs: Vec<X> },
    /// `xs` differ, and `total` is the sum of each `weights[i][xs[i]]`.
    Assignment { total: X, xs: Vec<X>, weights: Arc<[Vec<i64>]> },
    /// Each of `xs` is at most the next, or if `is_strict` less.
    Increasing { xs: Vec<X>, is_strict: bool },
    /// `xs` come before `ys` in a dictionary, or unless `is_strict` equal them.
    Lex { xs: Vec<X>, ys: Vec<X>, is_strict: bool },
    /// `values` first occur in `xs` in their order.
    ValuePrecedeChain { values: Arc<[i64]>, xs: Vec<X> },
    /// The values from 1 up first occur in `xs` in their order.
    SeqPrecedeChain { xs: Vec<X> },
    /// No two `rectangles` overlap. Unless `is_strict`, one with a side of 0 may be anywhere.
    Diffn { rectangles: Vec<Placement<X>>, is_strict: bool },
    /// `loads[b]` is the sum of the `weights` of the items whose entry of `bins` is `b`.
    BinPacking { bins: Vec<X>, weights: Arc<[i64]>, loads: Vec<X> },
    /// `next` is one cycle through all the nodes.
    Circuit { next: Vec<X> },
    /// `next` is one cycle through the nodes that are not their own successors.
    Subcircuit { next: Vec<X> },
    /// A rule on the routes that a circuit makes.
    Routed(Box<Routed<X>>),
    /// No two `tasks` overlap. Unless `is_strict`, one of duration 0 may be anywhere.
    Disjunctive { tasks: Vec<Task<X>>, is_strict: bool },
    /// The `tasks` that run at one time demand at most `capacity`.
    Cumulative { capacity: X, tasks: Vec<Task<X>> },
    /// `tasks` run one at a time, with at least their `setups` `between` them. None of duration 0 is inside another.
    Sequence { tasks: Vec<Task<X>>, setups: Arc<Setups>, between: Between },
    /// `total` is the sum of `setups` over the neighbours among the present `tasks`, by start, end and place.
    TotalSetup { total: X, tasks: Vec<Task<X>>, setups: Arc<Setups> },
    /// `next` has the successor of each of `tasks` in that order, and then the first. The number of tasks stands for
    /// none, and an absent task is its own successor.
    Successors { tasks: Vec<Task<X>>, next: Vec<X> },
    /// Any `tasks` that overlap have the same start, the same end and the same entry of `families`.
    Batches { tasks: Vec<Task<X>>, families: Arc<[u32]> },
    /// None of `tasks` overlaps a period of `calendar`.
    Avoid { tasks: Vec<Task<X>>, calendar: Calendar },
    /// `result` is the time from `start` until `work` is done, which pauses in the `breaks`. It is 0 if there is none.
    Elapsed { start: X, work: X, result: X, breaks: Calendar },
    /// `xs` are one of `tuples`. It is propagated by `algorithm`.
    Table { xs: Vec<X>, tuples: Arc<Tuples>, algorithm: Algorithm },
    /// `xs` are none of `tuples`.
    Forbidden { xs: Vec<X>, tuples: Arc<Tuples> },
    /// `diagram` accepts the word `xs`, at a cost of `total` if that is given.
    Diagram { xs: Vec<X>, diagram: Arc<Diagram>, total: Option<X> },
    /// The chosen part of `graph` is what `topology` says.
    Graph { graph: Subgraph<X>, topology: Topology<X> },
    /// A user's own constraint on `args`, of which a reader can know nothing but its `custom` closures.
    Custom { args: Vec<X>, custom: Custom },
}

/// A function of two integers, which may be partial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// The product.
    Times,
    /// The quotient, rounded towards zero.
    Div,
    /// The remainder, with the sign of the dividend.
    Modulo,
    /// The power.
    Pow,
}

/// One end of an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    /// The least.
    Min,
    /// The greatest.
    Max,
}

/// Something that runs from its start up to, and not including, its start plus its duration.
#[derive(Clone, Copy, Debug)]
#[must_use]
#[non_exhaustive]
pub struct Task<X = Expr> {
    /// When it starts.
    pub start: X,
    /// How long it runs.
    pub duration: X,
    /// How much it uses of a cumulative resource.
    pub demand: X,
    /// Positive if it takes place.
    pub present: X,
}

/// The fields of a [`Rectangle`](crate::constraints::Rectangle), each for the two axes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Placement<X = Expr> {
    /// Its least corner.
    pub origin: [X; 2],
    /// Its width and its height.
    pub size: [X; 2],
}

type Post = dyn Fn(&mut Poster<'_>, &[IntView], Strength) + Send + Sync;
type Holds = dyn Fn(&[i64]) -> bool + Send + Sync;

/// What [`Constraint::custom`](crate::Constraint::custom) was given.
#[derive(Clone)]
pub struct Custom {
    pub(crate) name: &'static str,
    pub(crate) post: Arc<Post>,
    pub(crate) holds: Arc<Holds>,
}

impl Custom {
    /// Adds its propagators and clauses, given a view for each argument.
    pub fn post(&self, poster: &mut Poster<'_>, args: &[IntView], strength: Strength) {
        (self.post)(poster, args, strength);
    }
}

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl<X: From<i64> + Clone> Task<X> {
    /// The tasks whose starts, durations and presences come in turn in `fields`.
    pub(crate) fn all_from(fields: &[X]) -> Vec<Self> {
        let task = |[start, duration, present]: [X; 3]| Self { start, duration, demand: 1.into(), present };
        fields.as_chunks().0.iter().cloned().map(task).collect()
    }
}

impl<X> Task<X> {
    /// The same task with each field passed through `f`.
    pub fn map<'a, Y>(&'a self, mut f: impl FnMut(&'a X) -> Y) -> Task<Y> {
        Task { start: f(&self.start), duration: f(&self.duration), demand: f(&self.demand), present: f(&self.present) }
    }
}

impl<X> Placement<X> {
    fn map<'a, Y>(&'a self, f: &mut impl FnMut(&'a X) -> Y) -> Placement<Y> {
        Placement { origin: self.origin.each_ref().map(&mut *f), size: self.size.each_ref().map(f) }
    }
}

pub(super) fn each<'a, X, Y>(xs: &'a [X], f: &mut impl FnMut(&'a X) -> Y) -> Vec<Y> {
    xs.iter().map(f).collect()
}

fn each_task<'a, X, Y>(tasks: &'a [Task<X>], f: &mut impl FnMut(&'a X) -> Y) -> Vec<Task<Y>> {
    tasks.iter().map(|task| task.map(&mut *f)).collect()
}

impl<X> Global<X> {
    /// The same constraint with each argument passed through `convert`, in the order of the fields. Its constant data is
    /// shared, so mapping to `()` visits the arguments cheaply.
    pub fn map<'a, Y>(&'a self, mut convert: impl FnMut(&'a X) -> Y) -> Global<Y> {
        let to = &mut convert;
        match self {
            Self::Function { function, x, y, result } => {
                Global::Function { function: *function, x: to(x), y: to(y), result: to(result) }
            }
            Self::Abs { x, result } => Global::Abs { x: to(x), result: to(result) },
            Self::Extremum { extreme, result, xs } => {
                Global::Extremum { extreme: *extreme, result: to(result), xs: each(xs, to) }
            }
            Self::ArgExtremum { extreme, index, xs } => {
                Global::ArgExtremum { extreme: *extreme, index: to(index), xs: each(xs, to) }
            }
            Self::Lookup { index, result, table } => {
                Global::Lookup { index: to(index), result: to(result), table: table.clone() }
            }
            Self::Element { index, result, xs } => {
                Global::Element { index: to(index), result: to(result), xs: xs.iter().map(to).collect() }
            }
            Self::Odd { xs } => Global::Odd { xs: each(xs, to) },
            Self::Count { value, tally, n, xs } => {
                Global::Count { value: to(value), tally: *tally, n: to(n), xs: each(xs, to) }
            }
            Self::Among { n, xs, values } => Global::Among { n: to(n), xs: each(xs, to), values: values.clone() },
            Self::Cardinality { values, counts, xs, cover } => Global::Cardinality {
                values: values.clone(),
                counts: each(counts, to),
                xs: each(xs, to),
                cover: *cover,
            },
            Self::CardinalityBetween { xs, ranges, cover } => {
                Global::CardinalityBetween { xs: each(xs, to), ranges: ranges.clone(), cover: *cover }
            }
            Self::AllDifferent { xs } => Global::AllDifferent { xs: each(xs, to) },
            Self::AllDifferentExcept { xs, except } => {
                Global::AllDifferentExcept { xs: each(xs, to), except: except.clone() }
            }
            Self::Inverse { f, g } => Global::Inverse { f: each(f, to), g: each(g, to) },
            Self::NValue { count, xs } => Global::NValue { count: to(count), xs: each(xs, to) },
            Self::Assignment { total, xs, weights } => {
                Global::Assignment { total: to(total), xs: each(xs, to), weights: weights.clone() }
            }
            Self::Increasing { xs, is_strict } => Global::Increasing { xs: each(xs, to), is_strict: *is_strict },
            Self::Lex { xs, ys, is_strict } => {
                Global::Lex { xs: each(xs, to), ys: each(ys, to), is_strict: *is_strict }
            }
            Self::ValuePrecedeChain { values, xs } => {
                Global::ValuePrecedeChain { values: values.clone(), xs: each(xs, to) }
            }
            Self::SeqPrecedeChain { xs } => Global::SeqPrecedeChain { xs: each(xs, to) },
            Self::Diffn { rectangles, is_strict } => Global::Diffn {
                rectangles: rectangles.iter().map(|rectangle| rectangle.map(to)).collect(),
                is_strict: *is_strict,
            },
            Self::BinPacking { bins, weights, loads } => {
                Global::BinPacking { bins: each(bins, to), weights: weights.clone(), loads: each(loads, to) }
            }
            Self::Circuit { next } => Global::Circuit { next: each(next, to) },
            Self::Subcircuit { next } => Global::Subcircuit { next: each(next, to) },
            Self::Routed(routed) => Global::Routed(Box::new(routed.map(to))),
            Self::Disjunctive { tasks, is_strict } => {
                Global::Disjunctive { tasks: each_task(tasks, to), is_strict: *is_strict }
            }
            Self::Cumulative { capacity, tasks } => {
                Global::Cumulative { capacity: to(capacity), tasks: each_task(tasks, to) }
            }
            Self::Sequence { tasks, setups, between } => {
                Global::Sequence { tasks: each_task(tasks, to), setups: setups.clone(), between: *between }
            }
            Self::TotalSetup { total, tasks, setups } => {
                Global::TotalSetup { total: to(total), tasks: each_task(tasks, to), setups: setups.clone() }
            }
            Self::Successors { tasks, next } => {
                Global::Successors { tasks: each_task(tasks, to), next: each(next, to) }
            }
            Self::Batches { tasks, families } => {
                Global::Batches { tasks: each_task(tasks, to), families: families.clone() }
            }
            Self::Avoid { tasks, calendar } => {
                Global::Avoid { tasks: each_task(tasks, to), calendar: calendar.clone() }
            }
            Self::Elapsed { start, work, result, breaks } => {
                Global::Elapsed { start: to(start), work: to(work), result: to(result), breaks: breaks.clone() }
            }
            Self::Table { xs, tuples, algorithm } => {
                Global::Table { xs: each(xs, to), tuples: tuples.clone(), algorithm: *algorithm }
            }
            Self::Forbidden { xs, tuples } => Global::Forbidden { xs: each(xs, to), tuples: tuples.clone() },
            Self::Diagram { xs, diagram, total } => {
                Global::Diagram { xs: each(xs, to), diagram: diagram.clone(), total: total.as_ref().map(to) }
            }
            Self::Graph { graph, topology } => Global::Graph { graph: graph.map(to), topology: topology.map(to) },
            Self::Custom { args, custom } => Global::Custom { args: each(args, to), custom: custom.clone() },
        }
    }
}
