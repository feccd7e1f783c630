//! Cliques of tasks that cannot overlap, each pair for a reason of its own: a resource that is too small for both, or
//! a chain of precedences (Baptiste and Le Pape). No one resource sees such a clique.

use std::cmp::Reverse;

use conche_model::{IntVar, Model, Relation};
use conche_structure::Precedence;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Clique, SMALLEST_CLIQUE, Span, Usage};

/// The graph is a matrix of bits, so only this many of the longest tasks are in it.
const MOST_TASKS: usize = 512;

/// The tasks, by descending duration, and for each those that it cannot overlap.
struct Graph {
    tasks: Vec<Span>,
    places: FxHashMap<IntVar, usize>,
    neighbours: Vec<FixedBitSet>,
}

impl Graph {
    /// A task is a start that several resources share. It lasts as long as it does on all of them.
    fn new(resources: &[Usage]) -> Self {
        let mut users: Vec<Span> = resources.iter().flat_map(|it| it.users.iter().map(|user| user.0)).collect();
        users.sort_unstable_by_key(|&(start, duration)| (start.index(), duration));
        let shared = users.chunk_by(|a, b| a.0 == b.0).filter(|uses| uses.len() > 1);
        let mut tasks: Vec<Span> = shared.map(|uses| uses[0]).collect();
        tasks.sort_by_key(|&(_, duration)| Reverse(duration));
        tasks.truncate(MOST_TASKS);
        let places = tasks.iter().enumerate().map(|(place, &(start, _))| (start, place)).collect();
        Self { neighbours: vec![FixedBitSet::with_capacity(tasks.len()); tasks.len()], tasks, places }
    }

    fn no_tasks(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.tasks.len())
    }

    /// Joins the tasks that do not fit `resource` together. Returns the clique that its own propagator finds.
    fn add_clashes(&mut self, resource: &Usage) -> FixedBitSet {
        let user = |&((start, _), demand): &(Span, i64)| Some((demand, *self.places.get(&start)?));
        let mut users: Vec<(i64, usize)> = resource.users.iter().filter_map(user).collect();
        users.sort_unstable();
        let (mut clashing, mut largest_first) = (self.no_tasks(), users.iter().rev().peekable());
        for &(demand, task) in &users {
            while let Some(&(_, other)) = largest_first.next_if(|&&(theirs, _)| demand + theirs > resource.capacity) {
                clashing.insert(other);
            }
            self.neighbours[task].union_with(&clashing);
        }
        let apart = users.windows(2).rev().take_while(|pair| pair[0].0 + pair[1].0 > resource.capacity).count();
        let mut own = self.no_tasks();
        own.extend(users.iter().rev().take(1 + apart).map(|&(_, task)| task));
        own
    }

    /// For each task, those that a chain of precedences puts after it or before it.
    fn chains(&self, model: &Model) -> Vec<FixedBitSet> {
        let mut next = [(); 2].map(|()| vec![Vec::new(); self.tasks.len()]);
        for kind in model.constraints().iter() {
            if let Some(sum) = kind.as_linear(Relation::AtMost)
                && let Some(gap) = sum.constant()
                && let Some(Precedence { from: Some(from), to: Some(to), .. }) = Precedence::of(sum.terms(), gap)
                && let (Some(&before), Some(&after)) = (self.places.get(&from), self.places.get(&to))
                && gap >= self.tasks[before].1
            {
                next[0][before].push(after);
                next[1][after].push(before);
            }
        }
        // Tasks on a cycle get no place in this order. The model then has no solution anyway.
        let mut waiting: Vec<usize> = next[1].iter().map(Vec::len).collect();
        let mut order: Vec<usize> = (0..self.tasks.len()).filter(|&task| waiting[task] == 0).collect();
        let mut done = 0;
        while let Some(&task) = order.get(done) {
            done += 1;
            for &after in &next[0][task] {
                waiting[after] -= 1;
                if waiting[after] == 0 {
                    order.push(after);
                }
            }
        }
        let [mut later, earlier] = next.map(|next| {
            order.reverse();
            let mut reached = vec![self.no_tasks(); self.tasks.len()];
            for (task, other) in order.iter().flat_map(|&task| next[task].iter().map(move |&other| (task, other))) {
                let [ours, theirs] =
                    reached.get_disjoint_mut([task, other]).expect("no task of the order follows itself");
                ours.union_with(theirs);
                ours.insert(other);
            }
            reached
        });
        later.iter_mut().zip(&earlier).for_each(|(later, earlier)| later.union_with(earlier));
        later
    }

    /// The clique that grows from `seed` by the longest task that fits.
    fn grow(&self, seed: usize) -> FixedBitSet {
        let (mut clique, mut candidates, mut next) = (self.no_tasks(), self.neighbours[seed].clone(), Some(seed));
        while let Some(task) = next {
            clique.insert(task);
            candidates.intersect_with(&self.neighbours[task]);
            candidates.remove(task);
            next = candidates.minimum();
        }
        clique
    }
}

pub(super) fn cliques(model: &Model, resources: &[Usage]) -> Vec<Clique> {
    let mut graph = Graph::new(resources);
    if graph.tasks.len() < SMALLEST_CLIQUE {
        return Vec::new();
    }
    let mut known: Vec<FixedBitSet> = resources.iter().map(|resource| graph.add_clashes(resource)).collect();
    let chains = graph.chains(model);
    graph.neighbours.iter_mut().zip(&chains).for_each(|(neighbours, chained)| neighbours.union_with(chained));

    let (mut cliques, mut covered) = (Vec::new(), graph.no_tasks());
    for seed in 0..graph.tasks.len() {
        if covered.contains(seed) {
            continue;
        }
        let clique = graph.grow(seed);
        covered.union_with(&clique);
        // The precedences already propagate a clique that is mostly a chain.
        let size = clique.count_ones(..);
        let chained: usize = clique.ones().map(|task| chains[task].intersection_count(&clique)).sum();
        let unordered_pairs = (size * (size - 1) - chained) / 2;
        if size >= SMALLEST_CLIQUE && unordered_pairs >= size && !known.iter().any(|other| clique.is_subset(other)) {
            let tasks: Vec<Span> = clique.ones().map(|task| graph.tasks[task]).collect();
            let has_first = |resource: &&Usage| resource.starts().any(|start| start == tasks[0].0);
            let source = resources.iter().find(has_first).expect("a task has a resource").constraint;
            cliques.push(Clique { source, tasks });
            known.push(clique);
        }
    }
    cliques
}
