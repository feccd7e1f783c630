//! The rows of each global constraint.

use conche_constraints::counting::Tally;
use conche_model::{Extreme, Function, Global};
use conche_relax::{Sum, Tier, Usage};
use conche_structure::Resource;

use super::counting::occurrences;
use super::{Arg, Rows};

impl Rows<'_> {
    pub(super) fn require_global(&mut self, global: &Global<Arg>) {
        // Where an argument has no atoms or no bounds, the rest of its rows are left out.
        let _ = self.write_global(global);
    }

    fn write_global(&mut self, global: &Global<Arg>) -> Option<()> {
        match global {
            Global::Function { function: Function::Times, x, y, result } => {
                self.product(&x.sum(), &y.sum(), &result.sum());
                if self.bounds(&(x.sum() - y.sum())) == Some((0, 0)) {
                    self.power(&x.sum(), 2, result)?;
                }
            }
            Global::Function { function: Function::Pow, x, y, result } => {
                let (exponent, _) = self.bounds(&y.sum()).filter(|(min, max)| min == max)?;
                self.power(&x.sum(), u32::try_from(exponent).ok()?, result)?;
            }
            Global::Function { function: Function::Div, x, y, result } => {
                self.quotient(&x.sum(), &y.sum(), &result.sum())?
            }
            Global::Abs { x, result } => self.maximum(&[x.sum(), x.sum() * -1], &result.sum())?,
            Global::Extremum { extreme, result, xs } => {
                let sign = if *extreme == Extreme::Max { 1 } else { -1 };
                self.maximum(&xs.iter().map(|x| x.sum() * sign).collect::<Vec<_>>(), &(result.sum() * sign))?;
            }
            Global::Lookup { index, result, table } => self.lookup(index, table, result)?,
            Global::Element { index, result, xs } => self.element(index, xs, result)?,
            Global::Count { value, tally, n, xs } => {
                let (value, _) = self.bounds(&value.sum()).filter(|(min, max)| min == max)?;
                let count = occurrences(xs, value)?;
                match tally {
                    Tally::Exactly => self.equal(count, n.sum(), Tier::Core),
                    Tally::AtMost => self.at_most(count, n.sum(), Tier::Core),
                    Tally::AtLeast => self.at_most(n.sum(), count, Tier::Core),
                    Tally::Differs => {}
                }
            }
            Global::Among { n, xs, values } => {
                let count: Sum = xs.iter().map(|x| Some(self.membership(x, values)?.sum())).sum::<Option<_>>()?;
                self.equal(count, n.sum(), Tier::Core);
            }
            Global::Cardinality { values, counts, xs, .. } => {
                for (&value, count) in values.iter().zip(counts) {
                    self.equal(occurrences(xs, value).filter(|_| !self.is_full())?, count.sum(), Tier::Core);
                }
            }
            Global::CardinalityBetween { xs, ranges, .. } => {
                for (value, range) in ranges.iter() {
                    let count = occurrences(xs, *value).filter(|_| !self.is_full())?;
                    self.at_most(*range.start(), &count, Tier::Core);
                    self.at_most(count, *range.end(), Tier::Core);
                }
            }
            Global::AllDifferent { xs } => self.all_different(xs, None)?,
            Global::AllDifferentExcept { xs, except } => self.all_different(xs, Some(except))?,
            Global::Inverse { f, g } => self.inverse(f, g)?,
            Global::NValue { count, xs } => self.n_value(xs, count)?,
            Global::Assignment { total, xs, weights } => {
                self.all_different(xs, None)?;
                let costs = xs.iter().zip(weights.iter()).flat_map(|(x, row)| {
                    (0..).zip(row).map(|(column, &weight)| Some(Sum::from(x.equals(column)?) * weight))
                });
                self.equal(costs.sum::<Option<Sum>>()?, total.sum(), Tier::Core);
            }
            Global::Increasing { xs, is_strict } => {
                xs.windows(2)
                    .for_each(|pair| self.at_most(pair[0].sum() + i64::from(*is_strict), pair[1].sum(), Tier::Core));
            }
            Global::BinPacking { bins, weights, loads } => self.bin_packing(bins, weights, loads)?,
            Global::Circuit { next } | Global::Subcircuit { next } => self.circuit(next)?,
            Global::Routed(routed) => self.routed(routed)?,
            Global::Disjunctive { .. } | Global::Cumulative { .. } | Global::Sequence { .. } => {
                self.resource(&Resource::of_global(global)?)?
            }
            Global::Table { xs, tuples, .. } => self.table(xs, tuples)?,
            Global::Forbidden { xs, tuples } => self.forbidden(xs, tuples.iter())?,
            Global::Diagram { xs, diagram, total } => self.diagram(xs, diagram, total.as_ref())?,
            Global::Graph { graph, topology } => self.graph(graph, topology)?,
            Global::Function { function: Function::Modulo, .. }
            | Global::ArgExtremum { .. }
            | Global::Odd { .. }
            | Global::Lex { .. }
            | Global::ValuePrecedeChain { .. }
            | Global::SeqPrecedeChain { .. }
            | Global::Diffn { .. }
            | Global::TotalSetup { .. }
            | Global::Successors { .. }
            | Global::Batches { .. }
            | Global::Avoid { .. }
            | Global::Elapsed { .. }
            | Global::Custom { .. } => {}
        }
        Some(())
    }

    /// The tasks' energy fits between the earliest start and the latest end. Narrower windows are left to the cuts.
    fn resource(&mut self, resource: &Resource<'_, Arg>) -> Option<()> {
        let limit = resource.read_capacity(|capacity| self.program.range(&capacity.sum())[1])?;
        let (mut usages, mut energy, mut span) = (Vec::new(), Sum::default(), Some((i64::MAX, i64::MIN)));
        for task in resource.tasks {
            let demand = resource.read_demand(task, |demand| self.program.range(&demand.sum())[0]);
            let (duration, presence) = (self.program.range(&task.duration.sum())[0], task.present.is_positive());
            let (&Arg::View(start), Some(duration @ 0..), Some(demand @ 1..), Some(presence)) =
                (&task.start, duration, demand, presence)
            else {
                continue;
            };
            usages.push(Usage { start, duration, demand, presence });
            let is_sure = self.program.range(&presence.into())[0] == Some(1);
            energy = energy + if is_sure { task.duration.sum() } else { Sum::from(presence) * duration } * demand;
            let ends = self.program.range(&start.into())[0].zip(self.program.range(&(task.duration.sum() + start))[1]);
            span = span.zip(ends).map(|((first, last), (start, end))| (first.min(start), last.max(end)));
        }
        if self.conditions.is_empty() {
            self.program.resource(&usages, limit);
        }
        let (first, last) = span.filter(|(first, last)| first <= last)?;
        self.at_most(energy, resource.capacity.map_or(1.into(), Arg::sum) * (last - first), Tier::Lazy);
        Some(())
    }
}
