//! The side constraints of a circuit that carry a load or a time from each node to the next.
//!
//! Two forms are read: `next[i] = j -> t[j] >= t[i] + gap`, and `t[next[i]] >= t[i] + gap[i, next[i]]`. Each may also
//! be an equation, or have a constant for one of its variables.

use std::cmp::Reverse;

use conche_model::{Expr, IntVar, Kind, Model, Relation};
use rustc_hash::FxHashMap;

use super::Routing;
use super::guards::for_each_implied;
use super::successors::{Indexed, Successor, root};
use crate::{Definitions, Sum};

/// A larger circuit is left alone, since its links take memory by the square.
const MOST_NODES: usize = 4000;

/// A load, a time or a position at a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct NodeValue {
    pub(super) var: IntVar,
    node: usize,
}

/// If the arc from `tail` to `head` is used, then `to - from` lies within `min_gap..=max_gap`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) tail: u32,
    pub(super) head: u32,
    /// The place of a value of the tail. A missing one stands for 0.
    pub(super) from: Option<u32>,
    /// The same for the head.
    pub(super) to: Option<u32>,
    pub(super) min_gap: i64,
    pub(super) max_gap: i64,
    /// The index of the constraint that says so.
    pub(super) source: u32,
}

impl Link {
    /// The gap of a side that has no bound. Any other gap is smaller.
    pub(super) const OPEN: i64 = 1 << 60;
}

/// The links of one circuit. They hold in every solution.
#[derive(Debug, Default)]
pub(super) struct Links {
    /// By the index of their variable.
    pub(super) values: Vec<NodeValue>,
    pub(super) links: Vec<Link>,
}

/// `sum <= 0`, or `sum = 0`, on at most two decisions of weight ±1, if a successor's variable has `value`.
struct Conditional {
    value: i64,
    sum: Sum,
    is_equation: bool,
    source: u32,
}

/// A conditional as it bears on one arc of a circuit.
#[derive(Clone, Copy)]
struct OnArc<'a> {
    tail: usize,
    head: usize,
    conditional: &'a Conditional,
}

/// What is known of one variable that is a successor.
struct Tail {
    successor: Successor,
    nodes: usize,
    conditionals: Vec<Conditional>,
}

struct Reader<'a> {
    model: &'a Model,
    definitions: &'a Definitions,
    tails: FxHashMap<IntVar, Tail>,
}

impl Links {
    /// Those of each of `routings`.
    pub(super) fn on_circuits(model: &Model, definitions: &Definitions, routings: &[Routing]) -> Vec<Self> {
        let mut reader = Reader { model, definitions, tails: FxHashMap::default() };
        let is_small = |routing: &&Routing| routing.nodes() <= MOST_NODES;
        for Routing { successors, .. } in routings.iter().filter(is_small) {
            let tail = |&successor: &Successor| {
                Some((successor.var?, Tail { successor, nodes: successors.len(), conditionals: Vec::new() }))
            };
            reader.tails.extend(successors.iter().filter_map(tail));
        }
        if !reader.tails.is_empty() {
            reader.read_implications();
            reader.read_elements();
        }
        let links = |routing| if is_small(&routing) { reader.links(&routing.successors) } else { Self::default() };
        routings.iter().map(links).collect()
    }

    /// The links of each group of values that links join, if it has at least `fewest`, which is 2 or more.
    pub(super) fn by_quantity(&self, fewest: usize) -> Vec<Vec<Link>> {
        let mut groups: Vec<usize> = (0..self.values.len()).collect();
        for (from, to) in self.links.iter().filter_map(|link| link.from.zip(link.to)) {
            let (own, other) = (groups[from as usize], groups[to as usize]);
            if own != other {
                groups.iter_mut().filter(|group| **group == other).for_each(|group| *group = own);
            }
        }
        let mut grouped = vec![Vec::new(); groups.len()];
        for link in &self.links {
            if let Some(place) = link.from.or(link.to) {
                grouped[groups[place as usize]].push(*link);
            }
        }
        let mut sizes = vec![0; groups.len()];
        groups.iter().for_each(|&group| sizes[group] += 1);
        grouped.into_iter().zip(sizes).filter(|&(_, size)| size >= fewest).map(|(links, _)| links).collect()
    }
}

impl Reader<'_> {
    fn conditional(&self, value: i64, sum: &Expr, is_equation: bool, source: usize) -> Option<Conditional> {
        let sum = self.definitions.expand_short(self.model, sum)?;
        let is_unit = |&(weight, var): &(i64, IntVar)| {
            weight.unsigned_abs() == 1 && self.definitions.definer(var.index()).is_none()
        };
        let is_link =
            sum.terms.len() <= 2 && sum.terms.iter().all(is_unit) && sum.constant.unsigned_abs() < Link::OPEN as u64;
        is_link.then_some(Conditional { value, sum, is_equation, source: source as u32 })
    }

    fn add(&mut self, var: IntVar, conditionals: impl IntoIterator<Item = Conditional>) {
        if let Some(tail) = self.tails.get_mut(&var) {
            tail.conditionals.extend(conditionals);
        }
    }

    fn read_implications(&mut self) {
        let mut found = Vec::new();
        let settle = |expr: &Expr| {
            let guard = root(self.model, self.definitions, expr)?;
            self.tails.contains_key(&guard.var).then_some((guard, 0))
        };
        for_each_implied(self.model, settle, |guard, comparison, source| {
            found.push((guard.var, self.conditional(guard.value, &comparison.sum, comparison.is_equation, source)));
        });
        found.into_iter().for_each(|(var, conditional)| self.add(var, conditional));
    }

    /// Reads the sums on the results of elements, and the elements whose result is no mere name for their entry.
    fn read_elements(&mut self) {
        let (model, definitions) = (self.model, self.definitions);
        for (source, kind) in model.constraints().iter().enumerate() {
            if let Kind::Linear { sum, relation: relation @ (Relation::AtMost | Relation::Equal), .. } = kind
                && !definitions.is_definition(source)
            {
                self.read_row(sum, None, *relation == Relation::Equal, source);
            } else if let Some(indexed) = Indexed::of(model, definitions, kind)
                && !definitions.is_definition(source)
            {
                self.read_row(indexed.result, Some(indexed), true, source);
            }
        }
    }

    /// Reads `expr`, less the entry of `subtracted`, for each value of the successor that it depends on.
    fn read_row(&mut self, expr: &Expr, subtracted: Option<Indexed<'_>>, is_equation: bool, source: usize) {
        let Some(sum) = self.definitions.expand_short(self.model, expr) else { return };
        let parts: Vec<_> =
            sum.terms.iter().map(|term| Indexed::defining(self.model, self.definitions, term.1)).collect();
        let mut indices = subtracted.iter().chain(parts.iter().flatten()).map(|indexed| indexed.var);
        let Some((&var, tail)) = indices.find_map(|var| self.tails.get_key_value(&var)) else { return };
        if subtracted.as_ref().is_some_and(|indexed| indexed.var != var) {
            return;
        }
        let for_head = |head: usize| {
            let value = tail.successor.value_for(head)?;
            let mut given = Expr::from(sum.constant);
            if let Some(indexed) = &subtracted {
                given -= indexed.entry(value)?;
            }
            for (&(weight, term), part) in sum.terms.iter().zip(&parts) {
                given += weight
                    * match part {
                        Some(indexed) if indexed.var == var => indexed.defined(value)?,
                        _ if term == var => value.into(),
                        _ => term.into(),
                    };
            }
            self.conditional(value, &given, is_equation, source)
        };
        let conditionals: Vec<_> = (0..tail.nodes).filter_map(for_head).collect();
        self.add(var, conditionals);
    }

    /// The conditionals of the arcs of a circuit.
    fn on_arcs(&self, successors: &[Successor]) -> Vec<OnArc<'_>> {
        let mut on_arcs = Vec::new();
        for (tail, successor) in successors.iter().enumerate() {
            let Some(var) = successor.var else { continue };
            for conditional in &self.tails[&var].conditionals {
                if let Some(head) = successor.head(conditional.value)
                    && head < successors.len()
                    && head != tail
                {
                    on_arcs.push(OnArc { tail, head, conditional });
                }
            }
        }
        on_arcs
    }

    fn links(&self, successors: &[Successor]) -> Links {
        let mut on_arcs = self.on_arcs(successors);
        let mut own: Vec<usize> = successors.iter().filter_map(|x| Some(x.var?.index())).collect();
        own.sort_unstable();
        on_arcs.retain(|it| it.conditional.sum.terms.iter().all(|term| own.binary_search(&term.1.index()).is_err()));
        let values = self.values(&on_arcs);
        let links = on_arcs.iter().filter_map(|on_arc| on_arc.link(&values)).collect();
        Links { values, links }
    }

    /// A variable belongs to the node that most of its arcs have in common.
    fn values(&self, on_arcs: &[OnArc<'_>]) -> Vec<NodeValue> {
        let mut counts = FxHashMap::<(usize, usize), u32>::default();
        for OnArc { tail, head, conditional, .. } in on_arcs {
            for (_, var) in &conditional.sum.terms {
                *counts.entry((var.index(), *tail)).or_default() += 1;
                *counts.entry((var.index(), *head)).or_default() += 1;
            }
        }
        let mut ranked: Vec<_> = counts.into_iter().map(|((var, node), count)| (var, Reverse(count), node)).collect();
        ranked.sort_unstable();
        ranked.dedup_by_key(|entry| entry.0);
        ranked.into_iter().map(|(var, _, node)| NodeValue { var: self.model.var(var), node }).collect()
    }
}

impl OnArc<'_> {
    fn link(&self, values: &[NodeValue]) -> Option<Link> {
        let Conditional { sum, is_equation, source, .. } = self.conditional;
        let (mut from, mut to, mut sign) = (None, None, None);
        for &(weight, var) in &sum.terms {
            let place = values.binary_search_by_key(&var.index(), |value| value.var.index()).ok()?;
            let (end, own_sign) = match values[place].node {
                node if node == self.head => (&mut to, weight),
                node if node == self.tail => (&mut from, -weight),
                _ => return None,
            };
            if end.replace(place as u32).is_some() || *sign.get_or_insert(own_sign) != own_sign {
                return None;
            }
        }
        // The sum is `sign * (to - from) + constant`.
        let sign = sign.unwrap_or(1);
        let gap = -sign * sum.constant;
        let (min_gap, max_gap) = match (is_equation, sign) {
            (true, _) => (gap, gap),
            (false, 1) => (-Link::OPEN, gap),
            (false, _) => (gap, Link::OPEN),
        };
        Some(Link { tail: self.tail as u32, head: self.head as u32, from, to, min_gap, max_gap, source: *source })
    }
}
