//! The side constraints of a circuit that carry a load or a time from each node to the next.
//!
//! Two forms are read: `next[i] = j -> t[j] >= t[i] + gap`, and `t[next[i]] >= t[i] + gap[i, next[i]]`. Each may also
//! be an equation, or have a constant for one of its variables. If the model also has a circuit of predecessors, the
//! same forms are read on that.

use std::cmp::Reverse;

use conche_model::Relation;
use rustc_hash::FxHashMap;

use super::{Tails, argument_of, given, tails_of};
use crate::adjacency::Adjacency;
use crate::network::{Affine, Cell, Linear, Network, Rule};

/// The gap of a side that has no bound. Sums of a few do not overflow.
const OPEN: i64 = 1 << 60;

/// `to - from` lies within `min_gap..=max_gap` if the arc is used. Each end is the place of a load or a time, or else
/// stands for 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) from: Option<u32>,
    pub(crate) to: Option<u32>,
    pub(crate) min_gap: i64,
    pub(crate) max_gap: i64,
}

/// `sum <= 0`, or `sum = 0`, on at most two decisions, if the arc is used.
struct Conditional {
    tail: usize,
    head: usize,
    sum: Linear,
    is_equation: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Links {
    nodes: usize,
    /// The cells of the loads and times, ascending.
    pub(crate) cells: Vec<Cell>,
    /// The places of each node's own.
    pub(crate) of_node: Adjacency<u32>,
    by_arc: Adjacency<Link>,
    /// Whether the loads or times of each node never depend on those before it, as at a depot.
    pub(crate) is_depot: Vec<bool>,
}

impl Links {
    /// `other` is a second circuit on as many nodes, or else empty. It is read if the model makes it the inverse.
    pub(super) fn new(network: &Network, successors: &[Affine], other: &[Affine]) -> Self {
        let (nodes, tails) = (successors.len(), tails_of(successors));
        let (mut conditionals, backward) = (conditionals_of(network, successors), conditionals_of(network, other));
        if leads_back(&conditionals, other) || leads_back(&backward, successors) {
            let reversed = backward.into_iter().filter(|it| it.head < nodes);
            conditionals.extend(reversed.map(|it| Conditional { tail: it.head, head: it.tail, ..it }));
        }
        conditionals.retain(|it| {
            let is_unit = |&(weight, cell): &(i64, Cell)| {
                weight.unsigned_abs() == 1 && network.var_of(cell).is_some() && !tails.contains_key(&cell)
            };
            let is_small = it.sum.terms.len() <= 2 && it.sum.constant.unsigned_abs() < OPEN as u64;
            it.tail != it.head && it.head < nodes && is_small && it.sum.terms.iter().all(is_unit)
        });

        // A variable belongs to the node that most of its arcs have in common.
        let mut votes: FxHashMap<(Cell, usize), u32> = FxHashMap::default();
        for (it, cell) in conditionals.iter().flat_map(|it| it.sum.terms.iter().map(move |term| (it, term.1))) {
            [it.tail, it.head].into_iter().for_each(|node| *votes.entry((cell, node)).or_default() += 1);
        }
        let mut votes: Vec<_> = votes.into_iter().map(|((cell, node), count)| (cell, Reverse(count), node)).collect();
        votes.sort_unstable();
        votes.dedup_by_key(|&mut (cell, ..)| cell);
        let (cells, owners): (Vec<Cell>, Vec<usize>) = votes.into_iter().map(|(cell, _, node)| (cell, node)).unzip();
        let mut links = Self {
            nodes,
            cells,
            of_node: Adjacency::grouping(nodes, owners.iter().map(|&node| node as u32).zip(0..).collect()),
            by_arc: Adjacency::default(),
            is_depot: vec![true; nodes],
        };
        let mut by_arc = Vec::new();
        for conditional in &conditionals {
            if let Some(link) = links.link(conditional, &owners) {
                links.is_depot[conditional.head] &= link.from.is_none() || link.to.is_none();
                by_arc.push(((conditional.tail * nodes + conditional.head) as u32, link));
            }
        }
        if !by_arc.is_empty() {
            links.by_arc = Adjacency::grouping(nodes * nodes, by_arc);
        }
        links
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.by_arc.len() == 0
    }

    pub(super) fn place_of(&self, cell: Cell) -> Option<usize> {
        self.cells.binary_search(&cell).ok()
    }

    #[inline]
    pub(crate) fn of_arc(&self, tail: usize, head: usize) -> &[Link] {
        if self.is_empty() { &[] } else { &self.by_arc[tail * self.nodes + head] }
    }

    fn link(&self, conditional: &Conditional, owners: &[usize]) -> Option<Link> {
        let (mut from, mut to, mut sign) = (None, None, None);
        for &(weight, cell) in &conditional.sum.terms {
            let place = self.place_of(cell)?;
            let (end, own_sign) = match owners[place] {
                owner if owner == conditional.head => (&mut to, weight),
                owner if owner == conditional.tail => (&mut from, -weight),
                _ => return None,
            };
            if end.replace(place as u32).is_some() || *sign.get_or_insert(own_sign) != own_sign {
                return None;
            }
        }
        // The sum is `sign * (to - from) + constant`.
        let sign = sign.unwrap_or(1);
        let gap = -sign * conditional.sum.constant;
        let (min_gap, max_gap) = match (conditional.is_equation, sign) {
            (true, _) => (gap, gap),
            (false, 1) => (-OPEN, gap),
            (false, _) => (gap, OPEN),
        };
        Some(Link { from, to, min_gap, max_gap })
    }
}

/// What the rows say of each arc of a circuit.
fn conditionals_of(network: &Network, successors: &[Affine]) -> Vec<Conditional> {
    let (tails, mut conditionals) = (tails_of(successors), Vec::new());
    for row in network.rows.iter().filter(|row| row.relation != Relation::Differs && !tails.is_empty()) {
        conditionals.extend(guarded(network, successors, &tails, &row.sum));
        conditionals.extend(indexed(network, successors, &tails, &row.sum, row.relation == Relation::Equal));
    }
    conditionals
}

/// Whether an arc makes its head point back to its tail in the `other` circuit, as `other[next[i]] = i` does.
fn leads_back(conditionals: &[Conditional], other: &[Affine]) -> bool {
    conditionals.iter().any(|it| match (&it.sum.terms[..], other.get(it.head)) {
        (&[(sign @ (1 | -1), cell)], Some(back)) if it.is_equation && cell == back.cell => {
            back.solve(it.tail as i64) == Some(it.sum.constant.wrapping_mul(-sign))
        }
        _ => false,
    })
}

/// Reads a row that says `next[i] = j -> comparison`.
fn guarded(network: &Network, successors: &[Affine], tails: &Tails, row: &Linear) -> Option<Conditional> {
    let (&[(1, cell)], 0) = (&row.terms[..], row.constant) else { return None };
    let Rule::Gate { guard, excess } = network.rules[cell as usize] else { return None };
    let Rule::Is { of, value } = network.rules[guard.cell as usize] else { return None };
    let tail = *tails.get(&of).filter(|_| guard == Affine::of(guard.cell))?;
    let head = usize::try_from(successors[tail].apply(value)).ok()?;
    let (sum, is_equation) = match network.rules[excess.cell as usize] {
        Rule::Abs(inner) if excess == Affine::of(excess.cell) => (inner, true),
        _ => (excess, false),
    };
    Some(Conditional { tail, head, sum: network.expanded([(1, sum)]), is_equation })
}

/// Reads a short row with an element or a lookup that one successor is the index of, for each of its values.
fn indexed(
    network: &Network,
    successors: &[Affine],
    tails: &Tails,
    row: &Linear,
    is_equation: bool,
) -> Vec<Conditional> {
    const LONGEST: usize = 6;

    let is_short = |sum: &Linear| sum.terms.len() <= LONGEST;
    let has_short_terms = row.terms.iter().all(|term| match &network.rules[term.1 as usize] {
        Rule::Sum(sum) => is_short(sum),
        _ => true,
    });
    let Some(sum) = (is_short(row) && has_short_terms).then(|| network.expanded(row.parts())).filter(is_short) else {
        return Vec::new();
    };
    let is_indexed = |cell: Cell| matches!(network.rules[cell as usize], Rule::Element { .. } | Rule::Lookup { .. });
    let mut arguments = sum.terms.iter().filter(|term| is_indexed(term.1)).map(|term| argument_of(network, term.1));
    let Some(&tail) = arguments.find_map(|argument| tails.get(&argument)) else { return Vec::new() };
    let successor = successors[tail];
    let for_head = |head: usize| {
        let value = successor.solve(head as i64)?;
        let part = |(weight, x): (i64, Affine)| match argument_of(network, x.cell) == successor.cell {
            true => Some((weight, given(network, x.cell, value)?)),
            false => Some((weight, x)),
        };
        let parts = sum.parts().map(part).collect::<Option<Vec<_>>>()?;
        Some(Conditional { tail, head, sum: Linear::new(parts), is_equation })
    };
    (0..successors.len()).filter_map(for_head).collect()
}
