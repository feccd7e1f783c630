//! At-most-ones in the objective (Ignatiev, Morgado and Marques-Silva, "RC2").
//!
//! Of `k` terms of which no two can be at their least, `k - 1` are above it. Cores would find that one pair at a time,
//! and in sums of sums. Propagation under each term's least value gives the pairs, and cliques cover them greedily.

use std::cmp::Reverse;

use conche_search::State;

use super::terms::{Assumption, Terms};

/// The work that finding the pairs may take, and then as much again for the cliques.
const MOST_WORK: u64 = 10_000_000;

/// For each of `open`, the places of the others that cannot hold with it, ascending.
fn exclusions(terms: &Terms, open: &[Assumption], state: &mut State) -> Vec<Vec<usize>> {
    let atoms: Vec<_> = open.iter().map(|&assumption| terms.atom(assumption)).collect();
    let (level, end) = (state.level(), state.work() + MOST_WORK);
    let mut neighbors = vec![Vec::new(); open.len()];
    for (place, &atom) in atoms.iter().enumerate() {
        if state.work() > end {
            break;
        }
        let engine = state.engine_mut();
        engine.decide(atom);
        // A term that fails by itself is a core, which the first run finds.
        if engine.propagate().is_ok() {
            for other in (0..atoms.len()).filter(|&other| engine.holds(!atoms[other])) {
                neighbors[place].push(other);
                neighbors[other].push(place);
            }
        }
        engine.backtrack_to(level);
        state.charge(atoms.len() as u64 / 2);
    }
    for list in &mut neighbors {
        list.sort_unstable();
        list.dedup();
    }
    neighbors
}

/// Moves weight to the sums of such cliques. The engine is at a fixpoint, under the context of `terms` alone.
pub(super) fn relax(terms: &mut Terms, state: &mut State) {
    // A probe may come to rest on the stand-in for an unbounded side, which would cost the proof.
    if state.has_unbounded() {
        return;
    }
    let open: Vec<Assumption> = terms.open(state).collect();
    let neighbors = exclusions(terms, &open, state);
    // A term with few neighbours has few cliques to be in, so it chooses first.
    let mut seeds: Vec<usize> = (0..open.len()).collect();
    seeds.sort_by_key(|&place| (Reverse(terms.weight(open[place])), neighbors[place].len()));
    let end = state.work() + MOST_WORK;
    for seed in seeds {
        while terms.weight(open[seed]) > 0 && state.work() < end {
            let mut candidates = neighbors[seed].clone();
            candidates.retain(|&place| terms.weight(open[place]) > 0);
            candidates.sort_by_key(|&place| (terms.weight(open[place]), Reverse(neighbors[place].len())));
            let mut clique = vec![open[seed]];
            while let Some(member) = candidates.pop() {
                clique.push(open[member]);
                state.charge(4 * candidates.len() as u64);
                candidates.retain(|other| neighbors[member].binary_search(other).is_ok());
            }
            if clique.len() == 1 {
                break;
            }
            terms.relax(&clique, clique.len() as i64 - 1);
        }
    }
}
