//! The side constraints of a circuit that carry a load or a time from each node to the next.
//!
//! Two forms are read: `next[i] = j -> t[j] >= t[i] + gap`, and `t[next[i]] >= t[i] + gap[i, next[i]]`. Each may also
//! be an equation, or have a constant for one of its variables. If the model also has a circuit of predecessors, the
//! same forms are read on that.

use std::cmp::Reverse;

use conche_model::{Expr, Global, IntVar, Kind, Model, Relation};
use rustc_hash::FxHashMap;

use super::guards::for_each_implied;
use super::successors::{Indexed, Successor, root};
use super::{Arcs, Link, Quantity, Routing};
use crate::{Definitions, Sum};

/// A larger circuit is left alone, since its links take memory by the square.
const MOST_NODES: usize = 5000;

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
    is_certain: bool,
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

impl Routing {
    /// The routes of each circuit and subcircuit whose successors have one variable each.
    pub(crate) fn on_successors(model: &Model, definitions: &Definitions) -> Vec<Self> {
        let read = |(constraint, kind): (usize, &Kind)| {
            let (Global::Circuit { next } | Global::Subcircuit { next }) = kind.as_global()? else { return None };
            let successors: Vec<_> =
                next.iter().map(|x| Successor::of(model, definitions, x)).collect::<Option<_>>()?;
            (next.len() <= MOST_NODES).then_some((constraint, successors))
        };
        let circuits: Vec<_> = model.constraints().iter().enumerate().filter_map(read).collect();
        let mut reader = Reader { model, definitions, tails: FxHashMap::default() };
        for (_, successors) in &circuits {
            let tail = |&successor: &Successor| {
                Some((successor.var?, Tail { successor, nodes: successors.len(), conditionals: Vec::new() }))
            };
            reader.tails.extend(successors.iter().filter_map(tail));
        }
        if !reader.tails.is_empty() {
            reader.read_implications();
            reader.read_elements();
        }
        let routing = |(constraint, successors): &(usize, Vec<Successor>)| {
            let other = circuits.iter().find(|other| other.0 != *constraint && other.1.len() == successors.len());
            let (quantities, links) = reader.links(successors, other.map_or(&[], |other| &other.1));
            let arcs = Arcs::Successors { constraint: *constraint, successors: successors.clone() };
            Self::new(successors.len(), arcs, quantities, links)
        };
        circuits.iter().map(routing).collect()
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
                    on_arcs.push(OnArc { tail, head, conditional, is_certain: true });
                }
            }
        }
        on_arcs
    }

    /// `other` is a second circuit on as many nodes, or else empty. It is read if the model makes it the inverse.
    fn links(&self, successors: &[Successor], other: &[Successor]) -> (Vec<Quantity>, Vec<Link>) {
        let (mut on_arcs, backward) = (self.on_arcs(successors), self.on_arcs(other));
        if leads_back(&on_arcs, other) || leads_back(&backward, successors) {
            on_arcs.extend(backward.into_iter().map(|it| OnArc {
                tail: it.head,
                head: it.tail,
                is_certain: false,
                ..it
            }));
        }
        let mut own: Vec<usize> = successors.iter().filter_map(|x| Some(x.var?.index())).collect();
        own.sort_unstable();
        on_arcs.retain(|it| it.conditional.sum.terms.iter().all(|term| own.binary_search(&term.1.index()).is_err()));
        let quantities = self.quantities(&on_arcs);
        let links = on_arcs.iter().filter_map(|on_arc| on_arc.link(&quantities)).collect();
        (quantities, links)
    }

    /// A variable belongs to the node that most of its arcs have in common.
    fn quantities(&self, on_arcs: &[OnArc<'_>]) -> Vec<Quantity> {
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
        let quantity =
            |(var, _, node)| Quantity { var: self.model.var(var), node, bounds: self.model.variables()[var].bounds };
        ranked.into_iter().map(quantity).collect()
    }
}

impl OnArc<'_> {
    fn link(&self, quantities: &[Quantity]) -> Option<Link> {
        let Conditional { sum, is_equation, source, .. } = self.conditional;
        let (mut from, mut to, mut sign) = (None, None, None);
        for &(weight, var) in &sum.terms {
            let place = quantities.binary_search_by_key(&var.index(), |quantity| quantity.var.index()).ok()?;
            let (end, own_sign) = match quantities[place].node {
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
        let source = self.is_certain.then_some(*source);
        Some(Link { tail: self.tail as u32, head: self.head as u32, from, to, min_gap, max_gap, source })
    }
}

/// Whether an arc makes its head point back to its tail in the `other` circuit, as `other[next[i]] = i` does.
fn leads_back(on_arcs: &[OnArc<'_>], other: &[Successor]) -> bool {
    on_arcs.iter().any(|&OnArc { tail, head, conditional: Conditional { sum, is_equation, .. }, .. }| {
        let (&[(sign, var)], Some(back), true) = (&sum.terms[..], other.get(head), is_equation) else { return false };
        back.var == Some(var) && back.value_for(tail) == Some(-sign * sum.constant)
    })
}
