//! From a saved constraint on integers to the constraint, by the functions that check its arguments.

use std::sync::Arc;

use conche_domain::MAX_VALUE;

use super::{
    EXTREMES, FUNCTIONS, SavedDiagram, SavedGlobal, SavedGraph, SavedSetups, SavedTask, SavedTopology, TALLIES,
};
use crate::constraints::{self as checked, Cover, Diagram, Subgraph, Task, Transition};
use crate::saved::variables::load_ranges;
use crate::saved::{Reader, Result, SavedSum, TABLE_ALGORITHMS, refuse};
use crate::{Between, Constraint, Expr, Global, Placement, Setups};

impl Reader<'_> {
    pub(in crate::saved) fn global(&self, saved: SavedGlobal) -> Result<Constraint> {
        use {Global as Own, SavedGlobal as Saved};

        let (one, each) = (|sum: SavedSum| self.sum(&sum), |sums: Vec<SavedSum>| self.sums(&sums));
        let cover = |is_closed| if is_closed { Cover::Closed } else { Cover::Open };
        Ok(Constraint::global(match saved {
            Saved::Function { function, x, y, result } => {
                Own::Function { function: FUNCTIONS.case(&function)?, x: one(x)?, y: one(y)?, result: one(result)? }
            }
            Saved::Abs { x, result } => Own::Abs { x: one(x)?, result: one(result)? },
            Saved::Extremum { extreme, xs, result } => {
                Own::Extremum { extreme: EXTREMES.case(&extreme)?, xs: each(xs)?, result: one(result)? }
            }
            Saved::ArgExtremum { extreme, xs, index } => {
                Own::ArgExtremum { extreme: EXTREMES.case(&extreme)?, xs: each(xs)?, index: one(index)? }
            }
            Saved::Lookup { index, table, result } => {
                Own::Lookup { index: one(index)?, table: self.table(table)?, result: one(result)? }
            }
            Saved::Element { index, array, result } => {
                Own::Element { index: one(index)?, xs: self.array(array)?, result: one(result)? }
            }
            Saved::Odd(xs) => Own::Odd { xs: each(xs)? },
            Saved::Count { xs, value, tally, n } => {
                Own::Count { xs: each(xs)?, value: one(value)?, tally: TALLIES.case(&tally)?, n: one(n)? }
            }
            Saved::Among { xs, values, n } => return Ok(checked::among(each(xs)?, load_ranges(&values), one(n)?)),
            Saved::Cardinality { xs, counts, closed } => {
                let counts = counts.into_iter().map(|(value, n)| Ok((value, one(n)?))).collect::<Result<Vec<_>>>()?;
                return Ok(checked::global_cardinality(each(xs)?, counts, cover(closed)));
            }
            Saved::CardinalityBetween { xs, ranges, closed } => {
                let ranges = ranges.into_iter().map(|(value, least, most)| (value, least..=most));
                return Ok(checked::global_cardinality_between(each(xs)?, ranges, cover(closed)));
            }
            Saved::AllDifferent(xs) => Own::AllDifferent { xs: each(xs)? },
            Saved::AllDifferentExcept { xs, except } => {
                return Ok(checked::all_different_except(each(xs)?, load_ranges(&except)));
            }
            Saved::Inverse(f, g) => return Ok(checked::inverse(each(f)?, each(g)?)),
            Saved::NValue { xs, count } => Own::NValue { xs: each(xs)?, count: one(count)? },
            Saved::Assignment { xs, weights, total } => {
                return Ok(checked::assignment(each(xs)?, weights, one(total)?));
            }
            Saved::Increasing { xs, strict } => Own::Increasing { xs: each(xs)?, is_strict: strict },
            Saved::Lex { xs, ys, strict } => Own::Lex { xs: each(xs)?, ys: each(ys)?, is_strict: strict },
            Saved::ValuePrecedeChain { values, xs } => Own::ValuePrecedeChain { values: values.into(), xs: each(xs)? },
            Saved::SeqPrecedeChain(xs) => Own::SeqPrecedeChain { xs: each(xs)? },
            Saved::Diffn { rectangles, strict } => {
                let place = |[x, y, width, height]: [Expr; 4]| Placement { origin: [x, y], size: [width, height] };
                Own::Diffn { rectangles: self.records(rectangles, place)?, is_strict: strict }
            }
            Saved::BinPacking { bins, weights, loads } => {
                return Ok(checked::bin_packing(each(bins)?, &weights, each(loads)?));
            }
            Saved::Circuit(next) => Own::Circuit { next: each(next)? },
            Saved::Subcircuit(next) => Own::Subcircuit { next: each(next)? },
            Saved::Routed(routed) => return self.routed(routed),
            Saved::Disjunctive { tasks, strict } => Own::Disjunctive { tasks: self.tasks(tasks)?, is_strict: strict },
            Saved::Cumulative { tasks, capacity } => {
                Own::Cumulative { tasks: self.tasks(tasks)?, capacity: one(capacity)? }
            }
            Saved::Sequence { tasks, setups, all_pairs } => Own::Sequence {
                setups: setups.load(tasks.len(), if all_pairs { MAX_VALUE } else { Setups::GREATEST })?,
                tasks: self.tasks(tasks)?,
                between: if all_pairs { Between::AllPairs } else { Between::Neighbors },
            },
            Saved::TotalSetup { tasks, setups, total } => Own::TotalSetup {
                setups: setups.load(tasks.len(), Setups::GREATEST)?,
                tasks: self.tasks(tasks)?,
                total: one(total)?,
            },
            Saved::Successors { tasks, next } if next.len() != tasks.len() + 1 => {
                return refuse("there must be a successor for each task, and one more");
            }
            Saved::Successors { tasks, next } => Own::Successors { tasks: self.tasks(tasks)?, next: each(next)? },
            Saved::Batches { tasks, families } if families.len() != tasks.len() => return refuse(NO_FAMILY),
            Saved::Batches { tasks, families } => Own::Batches { tasks: self.tasks(tasks)?, families: families.into() },
            Saved::Avoid { tasks, calendar } => {
                Own::Avoid { tasks: self.tasks(tasks)?, calendar: self.calendar(calendar)? }
            }
            Saved::Elapsed { start, work, calendar, result } => {
                let breaks = self.calendar(calendar)?;
                let mut ends = breaks.periods().iter().flat_map(|period| [period.start, period.end]);
                if ends.any(|end| end.unsigned_abs() > MAX_VALUE as u64) {
                    return refuse(crate::BadArgument::EndlessBreak);
                }
                Own::Elapsed { start: one(start)?, work: one(work)?, breaks, result: one(result)? }
            }
            Saved::Table { xs, tuples, algorithm } => {
                return Ok(checked::table_with(each(xs)?, tuples, TABLE_ALGORITHMS.case(&algorithm)?));
            }
            Saved::Forbidden { xs, tuples } => return Ok(checked::forbidden(each(xs)?, tuples)),
            Saved::Diagram { xs, diagram, total: None } => return Ok(checked::diagram(each(xs)?, &diagram.load())),
            Saved::Diagram { xs, diagram, total: Some(total) } => {
                return Ok(checked::cost_diagram(each(xs)?, &diagram.load(), one(total)?));
            }
            Saved::Graph { graph, topology } => return self.graph(graph, topology),
        }))
    }

    fn records<T>(&self, records: Vec<[SavedSum; 4]>, make: impl Fn([Expr; 4]) -> T) -> Result<Vec<T>> {
        let record =
            |[a, b, c, d]: [SavedSum; 4]| Ok(make([self.sum(&a)?, self.sum(&b)?, self.sum(&c)?, self.sum(&d)?]));
        records.into_iter().map(record).collect()
    }

    fn tasks(&self, tasks: Vec<SavedTask>) -> Result<Vec<Task>> {
        self.records(tasks, |[start, duration, demand, present]| Task { start, duration, demand, present })
    }

    fn graph(&self, saved: SavedGraph, topology: SavedTopology) -> Result<Constraint> {
        let mut graph = Subgraph::directed(&saved.ends, self.sums(&saved.nodes)?, self.sums(&saved.edges)?);
        graph.is_directed = saved.directed;
        if let Some((weights, total)) = saved.weight {
            graph = graph.weighted(&weights, self.sum(&total)?);
        }
        Ok(match topology {
            SavedTopology::Any => checked::subgraph(graph),
            SavedTopology::Acyclic => checked::acyclic(graph),
            SavedTopology::Connected { root: None } => checked::connected(graph),
            SavedTopology::Connected { root: Some(root) } => checked::reachable(graph, self.sum(&root)?),
            SavedTopology::Tree { root: None } => checked::tree(graph),
            SavedTopology::Tree { root: Some(root) } => checked::rooted_tree(graph, self.sum(&root)?),
            SavedTopology::Path { source, target } => checked::path(graph, self.sum(&source)?, self.sum(&target)?),
        })
    }
}

const NO_FAMILY: &str = "there must be a family for each task";

impl SavedSetups {
    /// The setups of so many `tasks`, of which none is above `greatest`.
    pub(in crate::saved) fn load(self, tasks: usize, greatest: i64) -> Result<Arc<Setups>> {
        let Self { families, entries } = self;
        if families.len() != tasks || families.iter().any(|&family| family as usize >= entries.len()) {
            return refuse(NO_FAMILY);
        }
        if entries.iter().any(|row| row.len() != entries.len() || row.iter().any(|it| !(0..=greatest).contains(it))) {
            return refuse(format_args!("the setups must be a square matrix of numbers from 0 to {greatest}"));
        }
        Ok(Arc::new(Setups::new(families, entries.len(), |from, to| entries[from][to])))
    }
}

impl SavedDiagram {
    /// It has only the states that are named, so that no number can make it large.
    fn load(self) -> Diagram {
        let ends = self.transitions.iter().flat_map(|&(from, _, to, _)| [from, to]);
        let mut states: Vec<usize> = ends.chain(self.accepting.iter().copied()).chain([self.start]).collect();
        states.sort_unstable();
        states.dedup();
        let rank = |state: usize| states.partition_point(|&other| other < state);
        let transition =
            |(from, values, to, cost)| Transition::new(rank(from), load_ranges(&values), rank(to)).costing(cost);
        let transitions = self.transitions.into_iter().map(transition);
        Diagram::new(states.len(), rank(self.start), self.accepting.into_iter().map(rank), transitions)
    }
}
