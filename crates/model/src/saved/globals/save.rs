//! From a constraint on integers to its saved form.

use super::{
    EXTREMES, FUNCTIONS, SavedDiagram, SavedGlobal, SavedGraph, SavedSetups, SavedTask, SavedTopology, TALLIES,
};
use crate::constraints::{Cover, Diagram, Subgraph, Task};
use crate::saved::variables::save_ranges;
use crate::saved::{Result, SavedSum, TABLE_ALGORITHMS, Writer, refuse};
use crate::{Between, Global, Placement, Setups, Topology, Tuples};

impl Writer<'_> {
    pub(in crate::saved) fn global(&mut self, global: &Global) -> Result<SavedGlobal> {
        use {Global as Own, SavedGlobal as Saved};

        // Many elements may read one long array, and mapping would copy that for each.
        if let Own::Element { index, result, xs } = global {
            return Ok(Saved::Element { index: self.sum(index), array: self.array(xs), result: self.sum(result) });
        }
        Ok(match global.map(|x| self.sum(x)) {
            Own::Element { .. } => unreachable!("it has been saved"),
            Own::Function { function, x, y, result } => {
                Saved::Function { function: FUNCTIONS.word(function)?, x, y, result }
            }
            Own::Abs { x, result } => Saved::Abs { x, result },
            Own::Extremum { extreme, result, xs } => Saved::Extremum { extreme: EXTREMES.word(extreme)?, xs, result },
            Own::ArgExtremum { extreme, index, xs } => {
                Saved::ArgExtremum { extreme: EXTREMES.word(extreme)?, xs, index }
            }
            Own::Lookup { index, result, table } => Saved::Lookup { index, table: self.table(&table), result },
            Own::Odd { xs } => Saved::Odd(xs),
            Own::Count { value, tally, n, xs } => Saved::Count { xs, value, tally: TALLIES.word(tally)?, n },
            Own::Among { n, xs, values } => Saved::Among { xs, values: save_ranges(&values), n },
            Own::Cardinality { values, counts, xs, cover } => {
                let counts = values.iter().copied().zip(counts).collect();
                Saved::Cardinality { xs, counts, closed: cover == Cover::Closed }
            }
            Own::CardinalityBetween { xs, ranges, cover } => {
                let ranges = ranges.iter().map(|(value, range)| (*value, *range.start(), *range.end())).collect();
                Saved::CardinalityBetween { xs, ranges, closed: cover == Cover::Closed }
            }
            Own::AllDifferent { xs } => Saved::AllDifferent(xs),
            Own::AllDifferentExcept { xs, except } => Saved::AllDifferentExcept { xs, except: save_ranges(&except) },
            Own::Inverse { f, g } => Saved::Inverse(f, g),
            Own::NValue { count, xs } => Saved::NValue { xs, count },
            Own::Assignment { total, xs, weights } => Saved::Assignment { xs, weights: weights.to_vec(), total },
            Own::Increasing { xs, is_strict } => Saved::Increasing { xs, strict: is_strict },
            Own::Lex { xs, ys, is_strict } => Saved::Lex { xs, ys, strict: is_strict },
            Own::ValuePrecedeChain { values, xs } => Saved::ValuePrecedeChain { values: values.to_vec(), xs },
            Own::SeqPrecedeChain { xs } => Saved::SeqPrecedeChain(xs),
            Own::Diffn { rectangles, is_strict } => {
                let fields = |Placement { origin: [x, y], size: [width, height] }| [x, y, width, height];
                Saved::Diffn { rectangles: rectangles.into_iter().map(fields).collect(), strict: is_strict }
            }
            Own::BinPacking { bins, weights, loads } => Saved::BinPacking { bins, weights: weights.to_vec(), loads },
            Own::Circuit { next } => Saved::Circuit(next),
            Own::Subcircuit { next } => Saved::Subcircuit(next),
            Own::Routed(routed) => Saved::Routed(self.routed(*routed)),
            Own::Disjunctive { tasks, is_strict } => Saved::Disjunctive { tasks: fields(tasks), strict: is_strict },
            Own::Cumulative { capacity, tasks } => Saved::Cumulative { tasks: fields(tasks), capacity },
            Own::Sequence { tasks, setups, between } => Saved::Sequence {
                tasks: fields(tasks),
                setups: SavedSetups::of(&setups),
                all_pairs: between == Between::AllPairs,
            },
            Own::TotalSetup { total, tasks, setups } => {
                Saved::TotalSetup { tasks: fields(tasks), setups: SavedSetups::of(&setups), total }
            }
            Own::Successors { tasks, next } => Saved::Successors { tasks: fields(tasks), next },
            Own::Batches { tasks, families } => Saved::Batches { tasks: fields(tasks), families: families.to_vec() },
            Own::Avoid { tasks, calendar } => Saved::Avoid { tasks: fields(tasks), calendar: self.calendar(&calendar) },
            Own::Elapsed { start, work, result, breaks } => {
                Saved::Elapsed { start, work, calendar: self.calendar(&breaks), result }
            }
            Own::Table { xs, tuples, algorithm } => {
                Saved::Table { xs, tuples: rows(&tuples), algorithm: TABLE_ALGORITHMS.word(algorithm)? }
            }
            Own::Forbidden { xs, tuples } => Saved::Forbidden { xs, tuples: rows(&tuples) },
            Own::Diagram { xs, diagram, total } => Saved::Diagram { xs, diagram: save_diagram(&diagram), total },
            Own::Graph { graph, topology } => {
                Saved::Graph { graph: save_graph(graph), topology: save_topology(topology) }
            }
            Own::Custom { custom, .. } => {
                return refuse(format_args!("it has the custom constraint `{}`, which is code", custom.name));
            }
        })
    }
}

impl SavedSetups {
    pub(in crate::saved) fn of(setups: &Setups) -> Self {
        let families = 0..setups.family_count() as u32;
        let row = |from| families.clone().map(|to| setups.of_families(from, to)).collect();
        Self { families: setups.families().to_vec(), entries: families.clone().map(row).collect() }
    }
}

fn fields(tasks: Vec<Task<SavedSum>>) -> Vec<SavedTask> {
    tasks.into_iter().map(|Task { start, duration, demand, present }| [start, duration, demand, present]).collect()
}

fn rows(tuples: &Tuples) -> Vec<Vec<i64>> {
    tuples.iter().map(<[i64]>::to_vec).collect()
}

fn save_diagram(diagram: &Diagram) -> SavedDiagram {
    let transitions = diagram.transitions().iter().map(|it| (it.from, save_ranges(&it.values), it.to, it.cost));
    SavedDiagram { start: diagram.start, accepting: diagram.accepting.clone(), transitions: transitions.collect() }
}

fn save_graph(Subgraph { ends, is_directed, nodes, edges, weight }: Subgraph<SavedSum>) -> SavedGraph {
    let weight = weight.map(|(weights, total)| (weights.to_vec(), total));
    SavedGraph { ends: ends.to_vec(), directed: is_directed, nodes, edges, weight }
}

fn save_topology(topology: Topology<SavedSum>) -> SavedTopology {
    match topology {
        Topology::Any => SavedTopology::Any,
        Topology::Acyclic => SavedTopology::Acyclic,
        Topology::Connected { root } => SavedTopology::Connected { root },
        Topology::Tree { root } => SavedTopology::Tree { root },
        Topology::Path { source, target } => SavedTopology::Path { source, target },
    }
}
