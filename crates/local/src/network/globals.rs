//! The cells and rows of global constraints. One that has no measure of its own is violated by 0 or 1.

use std::sync::Arc;

use conche_constraints::counting::{Cover, Tally};
use conche_domain::IntSet;
use conche_model::{Expr, Function, Global, Relation, Strength};
use conche_structure::Resource;

use super::builder::Builder;
use super::{Affine, Linear, Permutation, Rule};

/// An all-different with more members is always a permutation.
const MOST_PAIRED: usize = 32;

/// How many comparisons of a variable with a value the cells of `global` take.
pub(super) fn comparisons_in(global: &Global) -> usize {
    if let Global::Cardinality { values, xs, .. } = global {
        values.len() * xs.len()
    } else if let Global::CardinalityBetween { xs, ranges, .. } = global {
        ranges.len() * xs.len()
    } else if let Global::BinPacking { bins: xs, loads: values, .. } | Global::Inverse { f: xs, g: values } = global {
        values.len() * xs.len()
    } else {
        0
    }
}

impl Builder<'_> {
    pub(super) fn add_global(&mut self, global: &Global, strength: Strength) {
        match global {
            Global::Function { function, x, y, result } => {
                if let Function::Div | Function::Modulo = function {
                    self.require(self.linear(y), Relation::Differs);
                }
                let rule = Rule::Function(*function, self.int(x), self.int(y));
                self.compute(result, rule);
            }
            Global::Abs { x, result } => {
                let rule = Rule::Abs(self.int(x));
                self.compute(result, rule);
            }
            Global::Extremum { extreme, result, xs } => {
                let rule = Rule::Extremum(*extreme, self.ints(xs));
                self.compute(result, rule);
            }
            Global::Lookup { index, result, table } => {
                let rule = Rule::Lookup { index: self.index(index, table.len()), table: Arc::clone(table) };
                self.compute(result, rule);
            }
            Global::Element { index, result, xs } => {
                let rule = Rule::Element { index: self.index(index, xs.len()), xs: self.ints(xs) };
                self.compute(result, rule);
            }
            Global::Count { value, tally, n, xs } => {
                let differences = xs.iter().map(|x| self.int(&(x.clone() - value))).collect::<Vec<_>>();
                let count = self.occurrences(&differences, 0, std::iter::repeat(1));
                match tally {
                    Tally::AtMost => self.compare(count, 1, n, Relation::AtMost),
                    Tally::AtLeast => self.compare(count, -1, n, Relation::AtMost),
                    Tally::Differs => self.compare(count, 1, n, Relation::Differs),
                    Tally::Exactly => self.equate(n, count),
                }
            }
            Global::Among { n, xs, values } => {
                let is_among = |x| {
                    let distance = self.distance(x, values);
                    (1, self.truth_of(distance))
                };
                let count = Linear::new(xs.iter().map(is_among));
                let count = self.sum(count);
                self.equate(n, count);
            }
            Global::Cardinality { values, counts, xs, cover } => {
                let xs = self.covered(xs, *cover, values.iter().copied().collect());
                for (&value, result) in values.iter().zip(counts) {
                    let count = self.occurrences(&xs, value, std::iter::repeat(1));
                    self.equate(result, count);
                }
            }
            Global::CardinalityBetween { xs, ranges, cover } => {
                let xs = self.covered(xs, *cover, ranges.iter().map(|entry| entry.0).collect());
                for (value, range) in ranges.iter() {
                    let count = self.occurrences(&xs, *value, std::iter::repeat(1));
                    self.require_at_most_zero(count.scaled(-1, *range.start()));
                    self.require_at_most_zero(count.scaled(1, range.end().saturating_neg()));
                }
            }
            Global::BinPacking { bins, weights, loads } => {
                let bins: Vec<_> = bins.iter().map(|bin| self.index(bin, loads.len())).collect();
                for (result, bin) in loads.iter().zip(0..) {
                    let load = self.occurrences(&bins, bin, weights.iter().copied());
                    self.equate(result, load);
                }
            }
            Global::AllDifferent { xs } => {
                let xs = self.ints(xs);
                // Presolve gives this strength to the cliques of a graph to colour. Those overlap, so a swap within one
                // breaks others, and a weight for each pair guides far better.
                if strength == Strength::Value && xs.len() <= MOST_PAIRED {
                    self.differ_pairwise(&xs);
                } else {
                    self.permutation(xs, false);
                }
            }
            Global::Inverse { f, g } => {
                let f: Vec<_> = f.iter().map(|x| self.index(x, g.len())).collect();
                for (result, value) in g.iter().zip(0..) {
                    let place = self.occurrences(&f, value, 0..);
                    self.equate(result, place);
                }
                self.permutation(f, false);
            }
            Global::NValue { count, xs } => {
                let rule = Rule::Repeats(self.ints(xs));
                let distinct = self.cell(rule).scaled(-1, xs.len() as i64);
                self.equate(count, distinct);
            }
            Global::Assignment { total, xs, weights } => {
                let xs: Vec<_> = xs.iter().zip(weights.iter()).map(|(x, row)| self.index(x, row.len())).collect();
                let cost =
                    |(&index, row): (_, &Vec<i64>)| (1, self.cell(Rule::Lookup { index, table: row[..].into() }));
                let sum = Linear::new(xs.iter().zip(weights.iter()).map(cost));
                let sum = self.sum(sum);
                self.equate(total, sum);
                self.permutation(xs, false);
            }
            Global::Increasing { xs, is_strict } => xs.windows(2).for_each(|pair| {
                self.require(self.linear(&(pair[0].clone() - &pair[1] + i64::from(*is_strict))), Relation::AtMost);
            }),
            Global::Disjunctive { .. } | Global::Cumulative { .. } => {
                self.resource(&Resource::of_global(global).expect("both are resources"));
            }
            Global::Sequence { .. } => {
                self.resource(&Resource::of_global(global).expect("it is a resource"));
                self.require_by_definition(global);
            }
            Global::TotalSetup { total, tasks, setups } => {
                let tasks = tasks.iter().map(|task| task.map(|x| self.int(x))).collect();
                self.compute(total, Rule::TotalSetup { tasks, setups: Arc::clone(setups) });
            }
            Global::Avoid { tasks, calendar } => {
                for task in tasks {
                    self.require_by_definition(&Global::Avoid {
                        tasks: vec![task.clone()],
                        calendar: calendar.clone(),
                    });
                }
            }
            Global::Elapsed { start, work, result, breaks } => {
                let rule = Rule::Elapsed { start: self.int(start), work: self.int(work), breaks: breaks.clone() };
                self.compute(result, rule);
            }
            Global::Circuit { next } | Global::Subcircuit { next } => {
                let next = self.ints(next);
                self.permutation(next, matches!(global, Global::Circuit { .. }));
                self.require_by_definition(global);
            }
            Global::ArgExtremum { .. }
            | Global::Odd { .. }
            | Global::AllDifferentExcept { .. }
            | Global::Lex { .. }
            | Global::ValuePrecedeChain { .. }
            | Global::SeqPrecedeChain { .. }
            | Global::Diffn { .. }
            | Global::Successors { .. }
            | Global::Batches { .. }
            | Global::Table { .. }
            | Global::Forbidden { .. }
            | Global::Diagram { .. }
            | Global::Graph { .. }
            | Global::Routed(_)
            | Global::Custom { .. } => self.require_by_definition(global),
        }
    }

    fn compute(&mut self, result: &Expr, rule: Rule) {
        let value = self.cell(rule);
        self.equate(result, value);
    }

    fn require_by_definition(&mut self, global: &Global) {
        let broken = self.broken(global);
        self.require_at_most_zero(broken);
    }

    pub(super) fn broken(&mut self, global: &Global) -> Affine {
        let mut work = 20;
        let domains = if let Global::Custom { .. } = global { self.domains_in(global) } else { Vec::new() };
        let global = global.map(|x| {
            work += 4;
            self.int(x)
        });
        if let Global::Table { tuples, .. } | Global::Forbidden { tuples, .. } = &global {
            work += 4 * tuples.iter().len().max(1).ilog2();
        }
        self.cell(Rule::Broken { global: Box::new(global), domains: domains.into(), work })
    }

    /// An index that must be below `count`.
    fn index(&mut self, index: &Expr, count: usize) -> Affine {
        let index = self.int(index);
        self.require_at_most_zero(index.scaled(-1, 0));
        self.require_at_most_zero(index.scaled(1, 1 - count as i64));
        index
    }

    /// Requires `sign * (count - n) relation 0`.
    fn compare(&mut self, count: Affine, sign: i64, n: &Expr, relation: Relation) {
        let n = self.int(n);
        self.require(Linear::new([(sign, count), (-sign, n)]), relation);
    }

    /// The sum of the weights of those of `xs` that have `value`.
    fn occurrences(&mut self, xs: &[Affine], value: i64, weights: impl Iterator<Item = i64>) -> Affine {
        let sum = Linear::new(xs.iter().zip(weights).map(|(&x, weight)| (weight, self.is(x, value))));
        self.sum(sum)
    }

    fn distance(&mut self, x: &Expr, values: &Arc<IntSet>) -> Affine {
        let rule = Rule::Distance(self.int(x), Arc::clone(values));
        self.cell(rule)
    }

    fn covered(&mut self, xs: &[Expr], cover: Cover, values: IntSet) -> Vec<Affine> {
        let values = Arc::new(values);
        if cover != Cover::Open {
            for x in xs {
                let distance = self.distance(x, &values);
                self.require_at_most_zero(distance);
            }
        }
        self.ints(xs)
    }

    fn differ_pairwise(&mut self, members: &[Affine]) {
        for (place, &x) in members.iter().enumerate() {
            for &y in &members[..place] {
                self.require(Linear::new([(1, x), (-1, y)]), Relation::Differs);
            }
        }
    }

    fn permutation(&mut self, members: Vec<Affine>, is_circuit: bool) {
        let repeats = self.cell(Rule::Repeats(members.clone()));
        self.require_at_most_zero(repeats);
        if members.iter().all(|x| x.is_constant() || self.network.var_of(x.cell).is_some()) {
            self.network.permutations.push(Permutation { members, is_circuit });
        }
    }

    fn resource(&mut self, resource: &Resource<'_>) {
        let mut tasks = Vec::new();
        for task in resource.tasks {
            let mut task = task.map(|x| self.int(x));
            if resource.capacity.is_none() {
                task.demand = Affine::constant(1);
            }
            self.require_at_most_zero(task.duration.scaled(-1, 0));
            self.require_at_most_zero(task.demand.scaled(-1, 0));
            tasks.push(task);
        }
        let capacity = resource.capacity.map_or(Affine::constant(1), |capacity| self.int(capacity));
        let overload = self.cell(Rule::Overload { capacity, tasks });
        self.require_at_most_zero(overload);
    }
}
