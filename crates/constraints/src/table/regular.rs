//! A word of a regular language: the automaton is unrolled into a layered graph.

use conche_engine::{IntView, Poster, Store};

use super::automaton::Automaton;
use super::layered::{self, Edge};

/// Posts that `automaton` accepts the word `xs`. Symbols count from 0: shift the views of an alphabet that does not.
pub fn regular(poster: &mut Poster<'_>, xs: &[IntView], automaton: &Automaton) {
    let Some(edges) = unroll(poster, xs, automaton) else { return poster.clause([]) };
    xs.iter().for_each(|&x| poster.restrict(x, &(0..automaton.symbols as i64).into()));
    layered::post(poster, xs.iter().copied().zip(edges), automaton.states, automaton.symbols);
}

/// The edges of each layer that lie on an accepting path, unless there is no such path.
fn unroll(store: &Store, xs: &[IntView], automaton: &Automaton) -> Option<Vec<Vec<Edge>>> {
    let mut reached = vec![false; automaton.states];
    reached[automaton.start] = true;
    let mut layers: Vec<Vec<Edge>> = Vec::with_capacity(xs.len());
    for &x in xs {
        let leaving =
            |from| automaton.transitions(from).map(move |(symbol, to)| Edge { from: from as u32, symbol, to });
        let edges = (0..automaton.states).filter(|&state| reached[state]).flat_map(leaving);
        let edges: Vec<Edge> = edges.filter(|edge| store.contains(x, edge.symbol.into())).collect();
        reached.fill(false);
        edges.iter().for_each(|edge| reached[edge.to as usize] = true);
        layers.push(edges);
    }
    let mut leads_on = automaton.accepting.clone();
    for edges in layers.iter_mut().rev() {
        edges.retain(|edge| leads_on[edge.to as usize]);
        leads_on.fill(false);
        edges.iter().for_each(|edge| leads_on[edge.from as usize] = true);
    }
    leads_on[automaton.start].then_some(layers)
}
