//! Constraints on integers, as they are saved.

mod load;
mod save;

use conche_constraints::counting::Tally;
use serde::{Deserialize, Serialize};

use super::names::Word;
use super::routes::SavedRouted;
use super::variables::Ranges;
use super::{Names, SavedSum as Sum};
use crate::{Extreme, Function};

pub(super) const EXTREMES: Names<Extreme> = Names("extreme", &[("min", Extreme::Min), ("max", Extreme::Max)]);

pub(super) const FUNCTIONS: Names<Function> = Names(
    "function",
    &[("times", Function::Times), ("div", Function::Div), ("modulo", Function::Modulo), ("pow", Function::Pow)],
);

const TALLIES: Names<Tally> =
    Names("tally", &[("=", Tally::Exactly), ("<=", Tally::AtMost), (">=", Tally::AtLeast), ("!=", Tally::Differs)]);

/// The start, the duration, the demand and the presence.
type SavedTask = [Sum; 4];

/// The fields are those of [`Global`](crate::Global). A `table`, an `array` and a `calendar` are places among the
/// shared data.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum SavedGlobal {
    Function {
        function: Word,
        x: Sum,
        y: Sum,
        result: Sum,
    },
    Abs {
        x: Sum,
        result: Sum,
    },
    Extremum {
        extreme: Word,
        xs: Vec<Sum>,
        result: Sum,
    },
    ArgExtremum {
        extreme: Word,
        xs: Vec<Sum>,
        index: Sum,
    },
    Lookup {
        index: Sum,
        table: usize,
        result: Sum,
    },
    Element {
        index: Sum,
        array: usize,
        result: Sum,
    },
    Odd(Vec<Sum>),
    Count {
        xs: Vec<Sum>,
        value: Sum,
        tally: Word,
        n: Sum,
    },
    Among {
        xs: Vec<Sum>,
        values: Ranges,
        n: Sum,
    },
    Cardinality {
        xs: Vec<Sum>,
        counts: Vec<(i64, Sum)>,
        closed: bool,
    },
    CardinalityBetween {
        xs: Vec<Sum>,
        ranges: Vec<(i64, i64, i64)>,
        closed: bool,
    },
    AllDifferent(Vec<Sum>),
    AllDifferentExcept {
        xs: Vec<Sum>,
        except: Ranges,
    },
    Inverse(Vec<Sum>, Vec<Sum>),
    NValue {
        xs: Vec<Sum>,
        count: Sum,
    },
    Assignment {
        xs: Vec<Sum>,
        weights: Vec<Vec<i64>>,
        total: Sum,
    },
    Increasing {
        xs: Vec<Sum>,
        strict: bool,
    },
    Lex {
        xs: Vec<Sum>,
        ys: Vec<Sum>,
        strict: bool,
    },
    ValuePrecedeChain {
        values: Vec<i64>,
        xs: Vec<Sum>,
    },
    SeqPrecedeChain(Vec<Sum>),
    /// Each rectangle is its x, its y, its width and its height.
    Diffn {
        rectangles: Vec<[Sum; 4]>,
        strict: bool,
    },
    BinPacking {
        bins: Vec<Sum>,
        weights: Vec<i64>,
        loads: Vec<Sum>,
    },
    Circuit(Vec<Sum>),
    Subcircuit(Vec<Sum>),
    Routed(SavedRouted),
    Disjunctive {
        tasks: Vec<SavedTask>,
        strict: bool,
    },
    Cumulative {
        tasks: Vec<SavedTask>,
        capacity: Sum,
    },
    Sequence {
        tasks: Vec<SavedTask>,
        setups: SavedSetups,
        all_pairs: bool,
    },
    TotalSetup {
        tasks: Vec<SavedTask>,
        setups: SavedSetups,
        total: Sum,
    },
    Successors {
        tasks: Vec<SavedTask>,
        next: Vec<Sum>,
    },
    Batches {
        tasks: Vec<SavedTask>,
        families: Vec<u32>,
    },
    Avoid {
        tasks: Vec<SavedTask>,
        calendar: usize,
    },
    Elapsed {
        start: Sum,
        work: Sum,
        calendar: usize,
        result: Sum,
    },
    Table {
        xs: Vec<Sum>,
        tuples: Vec<Vec<i64>>,
        algorithm: Word,
    },
    Forbidden {
        xs: Vec<Sum>,
        tuples: Vec<Vec<i64>>,
    },
    Diagram {
        xs: Vec<Sum>,
        diagram: SavedDiagram,
        total: Option<Sum>,
    },
    Graph {
        graph: SavedGraph,
        topology: SavedTopology,
    },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedSetups {
    families: Vec<u32>,
    entries: Vec<Vec<i64>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedDiagram {
    start: usize,
    accepting: Vec<usize>,
    /// Each is the state that it leaves, its values, the state that it enters and its cost.
    transitions: Vec<(usize, Ranges, usize, i64)>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedGraph {
    ends: Vec<(usize, usize)>,
    directed: bool,
    nodes: Vec<Sum>,
    edges: Vec<Sum>,
    weight: Option<(Vec<i64>, Sum)>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum SavedTopology {
    Any,
    Acyclic,
    Connected { root: Option<Sum> },
    Tree { root: Option<Sum> },
    Path { source: Sum, target: Sum },
}
