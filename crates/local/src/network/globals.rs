//! The cells and rows of global constraints. One that has no measure of its own is violated by 0 or 1.

use std::sync::Arc;

use conche_constraints::counting::{Cover, Tally};
use conche_domain::IntSet;
use conche_model::{Expr, Function, Global, Job, Relation};

use super::builder::Builder;
use super::{Affine, Linear, Permutation, Rule};

/// How many comparisons of a variable with a value the cells of `global` take.
pub(super) fn comparisons_in(global: &Global) -> usize {
    match global {
        Global::Cardinality { values, xs, .. } => values.len() * xs.len(),
        Global::CardinalityBetween { xs, ranges, .. } => ranges.len() * xs.len(),
        Global::BinPacking { bins, loads, .. } => bins.len() * loads.len(),
        Global::Inverse { f, g } => f.len() * g.len(),
        _ => 0,
    }
}

impl Builder<'_> {
    pub(super) fn add_global(&mut self, global: &Global) {
        if let Global::Function { function: Function::Div | Function::Modulo, y, .. } = global {
            self.require(self.linear(y), Relation::Differs);
        }
        let (result, rule) = match global {
            Global::Function { function, x, y, result } => {
                (result, Rule::Function(*function, self.int(x), self.int(y)))
            }
            Global::Abs { x, result } => (result, Rule::Abs(self.int(x))),
            Global::Extremum { extreme, result, xs } => (result, Rule::Extremum(*extreme, self.ints(xs))),
            Global::Lookup { index, result, table } => {
                (result, Rule::Lookup { index: self.index(index, table.len()), table: Arc::clone(table) })
            }
            Global::Element { index, result, xs } => {
                (result, Rule::Element { index: self.index(index, xs.len()), xs: self.ints(xs) })
            }
            _ => return self.add_relation(global),
        };
        let value = self.cell(rule);
        self.equate(result, value);
    }

    fn add_relation(&mut self, global: &Global) {
        match global {
            Global::Count { value, tally, n, xs } => {
                let differences = xs.iter().map(|x| self.int(&(x.clone() - value))).collect::<Vec<_>>();
                let count = self.occurrences(&differences, 0, std::iter::repeat(1));
                match tally {
                    Tally::AtMost => self.compare(count, 1, n, Relation::AtMost),
                    Tally::AtLeast => self.compare(count, -1, n, Relation::AtMost),
                    Tally::Differs => self.compare(count, 1, n, Relation::Differs),
                    _ => self.equate(n, count),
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
                self.permutation(xs, false);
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
            Global::Disjunctive { tasks, .. } => self.resource(tasks, None),
            Global::Cumulative { capacity, tasks } => self.resource(tasks, Some(capacity)),
            _ => {
                if let Global::Circuit { next } | Global::Subcircuit { next } = global {
                    let next = self.ints(next);
                    self.permutation(next, matches!(global, Global::Circuit { .. }));
                }
                let broken = self.broken(global);
                self.require_at_most_zero(broken);
            }
        }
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
        for x in xs.iter().filter(|_| cover != Cover::Open) {
            let distance = self.distance(x, &values);
            self.require_at_most_zero(distance);
        }
        self.ints(xs)
    }

    fn permutation(&mut self, members: Vec<Affine>, is_circuit: bool) {
        let repeats = self.cell(Rule::Repeats(members.clone()));
        self.require_at_most_zero(repeats);
        if members.iter().all(|x| x.is_constant() || self.network.var_of(x.cell).is_some()) {
            self.network.permutations.push(Permutation { members, is_circuit });
        }
    }

    fn resource(&mut self, tasks: &[Job], capacity: Option<&Expr>) {
        let one = Expr::from(1);
        let task = |task: &Job| {
            let demand = if capacity.is_some() { &task.demand } else { &one };
            [&task.start, &task.duration, demand, &task.present].map(|x| self.int(x))
        };
        let tasks: Vec<_> = tasks.iter().map(task).collect();
        tasks.iter().flat_map(|task| &task[1..3]).for_each(|size| self.require_at_most_zero(size.scaled(-1, 0)));
        let capacity = self.int(capacity.unwrap_or(&one));
        let overload = self.cell(Rule::Overload { capacity, tasks });
        self.require_at_most_zero(overload);
    }
}
