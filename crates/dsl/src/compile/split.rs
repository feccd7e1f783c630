//! `each`: a collection for every value of an attribute.
//!
//! A static attribute splits the arcs once. A dynamic one makes a bucket for each value that it may take; the
//! buckets share their items, and a router picks an item's bucket when it starts to wait.

use std::ops::{Range, RangeInclusive};

use conche_engine::ArcId;

use super::Compiler;
use super::plan::{Level, Shape};
use crate::machine::{Item, NONE, Router};
use crate::vocabulary::{Discipline, KeyUse, Property};

/// The most buckets that a dynamic `each` makes, and that directly nested ones make together.
const MOST_BUCKETS: i64 = 64;
const MOST_NESTED_BUCKETS: i64 = 4096;

impl Compiler<'_> {
    /// Lays out a collection of `arcs`, split by `levels`. `formula` is its key.
    pub(super) fn collection(
        &mut self,
        shape: Shape,
        levels: &[Level],
        arcs: &mut [ArcId],
        formula: u32,
    ) -> Option<Item> {
        let (start, arc) = (self.pending.len(), *arcs.first()?);
        let (dynamic, rest) = levels.split_at(levels.iter().take_while(|level| level.attribute.dynamic).count());
        let Some(innermost) = dynamic.last() else {
            self.push_items(shape, rest, arcs, formula);
            return self.close(shape, start, formula);
        };
        self.push_items(innermost.shape, rest, arcs, innermost.formula);
        let members = self.place(innermost.shape, start, NONE);
        let values: Vec<_> = dynamic.iter().map(|level| self.values(level.attribute.property, arcs)).collect();
        let router = self.push_buckets(dynamic, &values, &members, arc, MOST_NESTED_BUCKETS);
        members.for_each(|member| self.machine.items[member as usize].router = router);
        self.close(shape, start, formula)
    }

    /// Makes pending the items of a collection whose first level, if any, is static.
    fn push_items(&mut self, shape: Shape, levels: &[Level], arcs: &mut [ArcId], formula: u32) {
        let Some((level, inner)) = levels.split_first() else {
            return self.push_arcs(arcs, if shape.keys == KeyUse::Dynamic { formula } else { NONE });
        };
        // One run of a propagator serves all its arcs, so their order is of no account: they share an item.
        let merges = level.attribute.property == Property::Propagator
            && inner.is_empty()
            && !self.description.uses.single_arcs
            && !matches!(level.shape.discipline, Discipline::Own(_));
        let mut start = 0;
        for end in self.sort_into_runs(level.attribute.property, arcs) {
            let run = &mut arcs[std::mem::replace(&mut start, end)..end];
            if merges {
                run[1..].iter().for_each(|&arc| self.merged.push((arc, run[0])));
                self.pending.push(Item::of_arc(run[0], level.formula));
            } else {
                let item = self.collection(level.shape, inner, run, level.formula);
                self.pending.extend(item);
            }
        }
    }

    /// Sorts `arcs` stably by `property`, and returns where each run of equal values ends.
    fn sort_into_runs(&self, property: Property, arcs: &mut [ArcId]) -> Vec<usize> {
        let values = self.machine.reader.read_all(property, arcs, self.network);
        let run_ends = |sorted: &[i64]| {
            let lengths = sorted.chunk_by(i64::eq).map(<[i64]>::len);
            lengths.scan(0, |end, length| Some(std::mem::replace(end, *end + length) + length)).collect()
        };
        if values.is_sorted() {
            return run_ends(&values);
        }
        let (least, most) = values.iter().fold((i64::MAX, i64::MIN), |(min, max), &v| (min.min(v), max.max(v)));
        if most.abs_diff(least) > 4 * arcs.len() as u64 {
            let mut keyed: Vec<_> = values.into_iter().zip(arcs.iter().copied()).collect();
            keyed.sort_by_key(|&(value, _)| value);
            let (values, sorted): (Vec<_>, Vec<_>) = keyed.into_iter().unzip();
            arcs.copy_from_slice(&sorted);
            return run_ends(&values);
        }
        let mut places = vec![0; (most - least) as usize + 1];
        values.iter().for_each(|&value| places[(value - least) as usize] += 1);
        places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
        let unsorted = arcs.to_vec();
        for (value, arc) in values.into_iter().zip(unsorted) {
            let place = &mut places[(value - least) as usize];
            arcs[*place] = arc;
            *place += 1;
        }
        places.dedup();
        places
    }

    /// The values that a dynamic property may take on `arcs`. A cardinality only falls during search.
    fn values(&self, property: Property, arcs: &[ArcId]) -> RangeInclusive<i64> {
        match property {
            Property::Own(index) => self.description.language.attributes[index].1.clone(),
            Property::DynamicPriority => 1..=7,
            _ => 1..=arcs.iter().map(|&arc| self.machine.reader.read(property, arc, self.network)).max().unwrap_or(1),
        }
    }

    /// Makes pending the buckets of the first of `levels`, and returns their router.
    fn push_buckets(
        &mut self,
        levels: &[Level],
        values: &[RangeInclusive<i64>],
        members: &Range<u32>,
        arc: ArcId,
        room: i64,
    ) -> u32 {
        let (Level { attribute, shape, formula }, least) = (levels[0], *values[0].start());
        let count = values[0].end().saturating_sub(least).clamp(0, room.min(MOST_BUCKETS) - 1) + 1;
        let mut targets = Vec::new();
        for value in least..=least + (count - 1) {
            let (node, router) = if levels.len() == 1 {
                (self.add_node(shape, members.clone(), true), NONE)
            } else {
                let start = self.pending.len();
                let router = self.push_buckets(&levels[1..], &values[1..], members, arc, room / count);
                (self.close(shape, start, formula).expect("there is a bucket").node, router)
            };
            self.machine.nodes[node as usize].bucket = Some((attribute.property, value));
            self.pending.push(Item { arc, node, home: NONE, router: NONE, formula });
            targets.push((node, router));
        }
        self.machine.routers.push(Router { property: attribute.property, least, targets });
        self.machine.routers.len() as u32 - 1
    }
}
