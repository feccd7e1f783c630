//! The precedences that lie on long chains, posted as one graph.

use conche_constraints::scheduling::precedence_graph;
use conche_engine::IntView;
use conche_model::{IntVar, Model, Relation};
use conche_structure::{Adjacency, Precedence, is_small};
use fixedbitset::FixedBitSet;

use super::Views;

/// On a shorter chain, a propagator for each precedence is quicker.
const LONG_CHAIN: u32 = 40;

struct Arc {
    constraint: usize,
    from: usize,
    gap: i64,
    to: usize,
}

fn arcs(model: &Model) -> Vec<Arc> {
    let is_time = |var: IntVar| {
        let variable = &model.variables()[var.index()];
        variable.width() > 1 && is_small(variable.bounds.0) && is_small(variable.bounds.1)
    };
    let mut arcs = Vec::new();
    for (constraint, kind) in model.constraints().iter().enumerate() {
        if let Some(sum) = kind.as_linear(Relation::AtMost)
            && let Some(gap) = sum.constant().filter(|&gap| is_small(gap))
            && let Some(Precedence { from: Some(from), to: Some(to), .. }) = Precedence::of(sum.terms(), gap)
            && is_time(from)
            && is_time(to)
        {
            arcs.push(Arc { constraint, from: from.index(), gap, to: to.index() });
        }
    }
    arcs
}

/// The variables in a topological order, which leaves out those on or after a cycle.
fn in_order(arcs: &[Arc], leaving: &Adjacency<u32>, count: usize) -> Vec<usize> {
    let mut waiting = vec![0_u32; count];
    arcs.iter().for_each(|arc| waiting[arc.to] += 1);
    let mut ready: Vec<usize> = (0..count).rev().filter(|&var| waiting[var] == 0 && !leaving[var].is_empty()).collect();
    let mut order = Vec::new();
    while let Some(var) = ready.pop() {
        order.push(var);
        for arc in leaving[var].iter().map(|&arc| &arcs[arc as usize]) {
            waiting[arc.to] -= 1;
            if waiting[arc.to] == 0 {
                ready.push(arc.to);
            }
        }
    }
    order
}

impl Views<'_> {
    /// Returns the constraints of `model` that it has posted.
    pub(super) fn post_long_chains(&mut self, model: &Model) -> FixedBitSet {
        let (arcs, count) = (arcs(model), model.var_count());
        let mut posted = FixedBitSet::with_capacity(model.constraint_count());
        if arcs.len() < LONG_CHAIN as usize {
            return posted;
        }
        let mut tails = Adjacency::default();
        arcs.iter().for_each(|arc| tails.push([arc.from as u32]));
        let leaving = tails.transposed(count);
        let order = in_order(&arcs, &leaving, count);
        let mut is_ordered = vec![false; count];
        order.iter().for_each(|&var| is_ordered[var] = true);
        let all = order.iter().flat_map(|&var| &leaving[var]).map(|&arc| &arcs[arc as usize]);
        let mut acyclic: Vec<&Arc> = all.filter(|arc| is_ordered[arc.to]).collect();

        let (mut before, mut after) = (vec![0_u32; count], vec![0_u32; count]);
        acyclic.iter().for_each(|arc| before[arc.to] = before[arc.to].max(before[arc.from] + 1));
        acyclic.iter().rev().for_each(|arc| after[arc.from] = after[arc.from].max(after[arc.to] + 1));
        acyclic.retain(|arc| before[arc.from] + 1 + after[arc.to] >= LONG_CHAIN);
        if acyclic.is_empty() {
            return posted;
        }
        let (mut times, mut places) = (Vec::<IntView>::new(), vec![0; count]);
        for var in order.into_iter().filter(|&var| before[var] + after[var] >= LONG_CHAIN) {
            places[var] = times.len();
            times.push(self.var(model.var(var)));
        }
        let graph: Vec<_> = acyclic.iter().map(|arc| (places[arc.from], arc.gap, places[arc.to])).collect();
        precedence_graph(&mut self.poster, &times, &graph);
        posted.extend(acyclic.iter().map(|arc| arc.constraint));
        posted
    }
}
