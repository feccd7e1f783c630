//! Cliques of tasks that disjunctions keep apart pair by pair.

use conche_model::{IntVar, Model};
use conche_structure::Disjunction;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Clique, SMALLEST_CLIQUE, Usage, is_time, positive};
use crate::cliques::{Edge, Member, cover};

/// Cliques that cover the disjunctions. A task lasts as long as its least gap within its clique.
pub(super) fn cliques(model: &Model, resources: &[Usage]) -> Vec<Clique> {
    let has_resource: FxHashSet<IntVar> = resources.iter().flat_map(Usage::starts).collect();
    let (mut gaps, mut edges) = (FxHashMap::default(), Vec::new());
    let disjunctions = Disjunction::all(model);
    for (&Disjunction { starts: [x, y], sides, is_optional, .. }, place) in disjunctions.iter().zip(0..) {
        // Between tasks that have a resource, a disjunction mostly repeats what the resource says.
        if is_optional || !is_time(model, x) || !is_time(model, y) || [x, y].iter().all(|it| has_resource.contains(it))
        {
            continue;
        }
        // A third term, such as a duration, counts as its least value.
        let Some(forth) = positive(model, &(sides[0].clone() - x + y)) else { continue };
        let Some(back) = positive(model, &(sides[1].clone() - y + x)) else { continue };
        let (from, to) = (x.index() as u32, y.index() as u32);
        // Of two disjunctions on one pair, the last counts.
        gaps.extend([((from, to), forth), ((to, from), back)]);
        edges.push(Edge { from, to: Member::unshifted(to), constraint: place });
    }
    let read = |(seed, members): (u32, Vec<Member>)| {
        let span = |&Member { vertex: start, .. }: &Member| {
            let others = members.iter().filter(|other| other.vertex != start);
            let duration = others.map(|other| gaps[&(start, other.vertex)]).min();
            (model.var(start as usize), duration.expect("a clique has several members"))
        };
        Clique { source: disjunctions[seed as usize].constraint, tasks: members.iter().map(span).collect() }
    };
    cover(edges, SMALLEST_CLIQUE, &mut vec![false; disjunctions.len()]).into_iter().map(read).collect()
}
