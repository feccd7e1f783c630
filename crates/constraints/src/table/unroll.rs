//! From a diagram and a word to a layered graph, whose states and symbols are numbered afresh in each layer.

use std::collections::{BTreeMap, BTreeSet};

use conche_domain::IntSet;
use conche_engine::{IntView, Poster, Store};

use super::cheapest::{self, Cheapest, CostedLayer};
use super::diagram::{Diagram, Transition};
use super::layered::{self, Edge};
use crate::linear::Overflow;

/// Values are their own symbols if they span at most this many.
const WIDEST_ALPHABET: u64 = 256;
/// A class of more values is tied to its variable by bounds alone.
const WIDEST_CLASS: i64 = 64;

/// Posts that `diagram` accepts the word `xs`. It is domain consistent, but for labels that are wide ranges.
pub fn diagram(poster: &mut Poster<'_>, xs: &[IntView], diagram: &Diagram) {
    post_layers(poster, xs, diagram);
}

/// Posts that `diagram` accepts the word `xs`, and that `total` lies between the costs of its cheapest and its dearest
/// run. If the diagram is deterministic, there is only one run. The costs of a run must stay within 2^56.
pub fn cost_diagram(
    poster: &mut Poster<'_>,
    xs: &[IntView],
    diagram: &Diagram,
    total: IntView,
) -> Result<(), Overflow> {
    let Some(layers) = post_layers(poster, xs, diagram) else { return Ok(()) };
    let dearest = |layer: &CostedLayer| layer.edges.iter().map(|(_, cost)| cost.unsigned_abs()).max().unwrap_or(0);
    if layers.iter().map(dearest).fold(0, u64::saturating_add) > cheapest::DEAREST {
        return Err(Overflow);
    }
    let mut negated = layers.clone();
    negated.iter_mut().flat_map(|layer| &mut layer.edges).for_each(|(_, cost)| *cost = -*cost);
    poster.add(Cheapest::new(layers, total));
    poster.add(Cheapest::new(negated, -total));
    Ok(())
}

/// Posts the layered graph, and returns it unless no run is accepted.
fn post_layers(poster: &mut Poster<'_>, xs: &[IntView], diagram: &Diagram) -> Option<Vec<CostedLayer>> {
    let Some(useful) = useful_transitions(poster, xs, diagram) else {
        poster.clause([]);
        return None;
    };
    let mut sources = BTreeMap::from([(diagram.start, 0)]);
    let mut layers = Vec::with_capacity(xs.len());
    for (&x, transitions) in xs.iter().zip(useful) {
        let alphabet = Alphabet::new(poster, x, &transitions);
        let (mut targets, mut edges) = (BTreeMap::new(), Vec::new());
        for transition in transitions {
            let fresh = targets.len() as u32;
            let (from, to) = (sources[&transition.from], *targets.entry(transition.to).or_insert(fresh));
            edges.extend(
                alphabet.symbols(&transition.values).map(|symbol| (Edge { from, symbol, to }, transition.cost)),
            );
        }
        layers.push(CostedLayer { x: alphabet.symbol, symbols: alphabet.firsts.len(), targets: targets.len(), edges });
        sources = targets;
    }
    let states = layers.iter().map(|layer| layer.targets).max().unwrap_or(1);
    let symbols = layers.iter().map(|layer| layer.symbols).max().unwrap_or(0);
    let bare = layers.iter().map(|layer| (layer.x, layer.edges.iter().map(|&(edge, _)| edge).collect()));
    layered::post(poster, bare, states, symbols);
    Some(layers)
}

/// For each place of a word, the transitions that some accepted run takes there, unless there is no such run.
fn useful_transitions<'d>(store: &Store, xs: &[IntView], diagram: &'d Diagram) -> Option<Vec<Vec<&'d Transition>>> {
    let (mut states, mut layers) = (BTreeSet::from([diagram.start]), Vec::with_capacity(xs.len()));
    for &x in xs {
        let domain = store.domain(x);
        // The bounds of an unbounded variable are invented, so they must rule out no transition unnoticed.
        let can_read = |&(low, high): &(i64, i64)| {
            store.has_unbounded() || domain.at_or_after(low).is_some_and(|value| value <= high)
        };
        let leaving = states.iter().flat_map(|&state| diagram.leaving(state));
        let layer: Vec<_> = leaving.filter(|transition| transition.values.ranges().iter().any(can_read)).collect();
        states = layer.iter().map(|transition| transition.to).collect();
        layers.push(layer);
    }
    states = diagram.accepting.iter().copied().collect();
    for layer in layers.iter_mut().rev() {
        layer.retain(|transition| states.contains(&transition.to));
        states = layer.iter().map(|transition| transition.from).collect();
    }
    states.contains(&diagram.start).then_some(layers)
}

/// The symbols of one layer. Each is a range of values that no label tells apart.
struct Alphabet {
    symbol: IntView,
    /// The least value of each symbol.
    firsts: Vec<i64>,
}

impl Alphabet {
    fn new(poster: &mut Poster<'_>, x: IntView, transitions: &[&Transition]) -> Self {
        let ranges = || transitions.iter().flat_map(|transition| transition.values.ranges()).copied();
        let values = IntSet::from_ranges(ranges());
        let (min, max) = values.bounds().expect("a useful transition has a value");
        poster.restrict(x, &values);
        if max.abs_diff(min) < WIDEST_ALPHABET && i32::try_from(min).is_ok() {
            return Self { symbol: x + -min, firsts: (min..=max).collect() };
        }
        let firsts = ranges().flat_map(|(low, high)| [Some(low), (high < max).then(|| high + 1)]).flatten();
        let firsts = Vec::from_iter(firsts.collect::<BTreeSet<_>>());
        // Without the guard, and with the outer classes open-ended, every value of `x` fixes the symbol.
        let mut poster = poster.unguarded();
        let symbol = poster.new_int(0..=firsts.len() as i64 - 1);
        for (class, &first) in (0..).zip(&firsts) {
            if class > 0 {
                poster.clause([x.le(first - 1), symbol.ge(class)]);
                poster.clause([x.ge(first), symbol.le(class - 1)]);
            }
            let last = firsts.get(class as usize + 1).map_or(max, |next| next - 1);
            if last.saturating_sub(first) < WIDEST_CLASS && values.contains(first) {
                (first..=last).for_each(|value| poster.clause([x.ne(value), symbol.eq(class)]));
                let outside = [(first == min).then(|| !x.ge(min)), (last == max).then(|| !x.le(max))];
                let members = (first..=last).map(|value| x.eq(value)).chain(outside.into_iter().flatten());
                poster.clause(members.chain([symbol.ne(class)]));
            }
        }
        Self { symbol, firsts }
    }

    fn symbols(&self, values: &IntSet) -> impl Iterator<Item = u32> {
        values.ranges().iter().flat_map(|&(low, high)| {
            let from = self.firsts.partition_point(|&first| first < low);
            from as u32..self.firsts.partition_point(|&first| first <= high) as u32
        })
    }
}
